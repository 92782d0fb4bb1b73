//! A request that was admitted, and what its access contract lets it do.

use chartrier_core::logbook::Origin;
use chartrier_core::{Core, Refusal, Result};
use chartrier_finding::Language;
use chartrier_holdings::Requester;
use chartrier_holdings::referential::AccessContract;
use chartrier_holdings::unit::Usage;
use chartrier_ports::Tenant;

use crate::messages;

/// An admitted request. What users can ask of the archive are its methods.
#[derive(Clone)]
pub struct Caller {
    pub core: Core,
    /// Who asks, and the id of the operation that the request may start.
    pub origin: Origin,
    /// None on a route that needs none; nothing is then visible.
    pub contract: Option<AccessContract>,
    pub language: Language,
}

impl Caller {
    pub fn core(&self) -> &Core {
        &self.core
    }

    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    pub fn tenant(&self) -> Tenant {
        self.origin.tenant
    }

    pub fn language(&self) -> Language {
        self.language
    }

    /// For the referentials, which are not holdings and are guarded by permissions.
    pub fn requester(&self) -> Requester {
        Requester { core: self.core.clone(), origin: self.origin.clone(), language: self.language }
    }

    pub fn context_id(&self) -> &str {
        self.origin.context.as_deref().unwrap_or_default()
    }

    /// Refuses unless the contract allows writing, and for `management` more than descriptions.
    pub fn may_write(&self, management: bool) -> Result<()> {
        let finding = match &self.contract {
            None => messages::access_contract_missing(),
            Some(contract) if !contract.writing_permission => {
                messages::writing_denied(&contract.identifier)
            }
            Some(contract) if management && contract.writing_restricted_desc => {
                messages::writing_restricted(&contract.identifier)
            }
            Some(_) => return Ok(()),
        };
        Err(Refusal::Denied.with(finding))
    }

    /// Whether the contract lets it read objects of this usage.
    pub fn may_read(&self, usage: Usage) -> bool {
        self.contract.as_ref().is_some_and(|contract| {
            contract.every_data_object_version || contract.data_object_version.contains(&usage)
        })
    }
}
