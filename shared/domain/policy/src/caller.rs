//! An admitted request, and the scopes that it is given.

use std::sync::Arc;

use chartrier_core::logbook::Origin;
use chartrier_core::{Core, Result};
use chartrier_finding::Language;
use chartrier_holdings::Requester;
use chartrier_holdings::referential::{AccessContract, Context};
use chartrier_ports::Tenant;

use crate::{Alteration, OperationScope, ReadScope, Rights, WriteScope};

/// An admitted request.
#[derive(Clone)]
pub struct Caller {
    pub core: Core,
    /// Who asks, and the id of the operation that the request may start.
    pub origin: Origin,
    pub language: Language,
    /// The one that the request names. Without one, no unit is visible.
    pub(crate) contract: Option<AccessContract>,
    pub rights: Arc<Rights>,
    /// For a controlled context whose request names no contract.
    pub(crate) usable_contracts: Option<Vec<AccessContract>>,
}

impl Caller {
    pub fn tenant(&self) -> Tenant {
        self.origin.tenant
    }

    pub fn context(&self) -> &Context {
        &self.rights.context
    }

    pub fn read(&self) -> ReadScope<'_> {
        ReadScope { core: &self.core, origin: &self.origin, contract: self.contract.as_ref() }
    }

    /// The part of the read scope that covers operations, with their logbooks and files.
    pub fn operations(&self) -> OperationScope<'_> {
        OperationScope::of(self)
    }

    /// Refuses a caller whose contract allows no alteration of this kind.
    pub fn write(&self, alteration: Alteration) -> Result<WriteScope<'_>> {
        WriteScope::of(self.read(), alteration)
    }

    /// For the referentials, which permissions guard.
    pub fn requester(&self) -> Requester {
        Requester {
            core: self.core.clone(),
            origin: self.origin.clone(),
            language: self.language,
            sees_whole_tenant: self.operations().is_whole_tenant(),
        }
    }
}
