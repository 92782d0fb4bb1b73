//! Admitting a request.

use chartrier_finding::Language;
use chartrier_policy::{Identity, Need};
use chartrier_ports::Tenant;

use crate::access::{Credential, Demand};
use crate::logbook::Origin;
use crate::{Archive, Result};

/// An admitted request. What users can ask of the archive are its methods.
#[derive(Clone)]
pub struct Caller {
    archive: Archive,
    pub(super) scopes: chartrier_policy::Caller,
}

impl Archive {
    /// Refuses the request unless its credential, its permission and its contract allow it.
    pub async fn admit(&self, credential: Credential, demand: Demand) -> Result<Caller> {
        self.open().await?;
        let identity = match demand.need {
            Need::Nothing => Identity::Nobody,
            _ => chartrier_people::authenticate(&self.core, &credential).await?,
        };
        let scopes = chartrier_policy::admit(&self.core, identity, demand).await?;
        Ok(Caller { archive: self.clone(), scopes })
    }
}

impl Caller {
    /// The whole archive, with no access control. Routes and pages must not use it.
    pub fn archive(&self) -> &Archive {
        &self.archive
    }

    /// Who asks, and the id of the operation that the request may start.
    pub fn origin(&self) -> &Origin {
        &self.scopes.origin
    }

    /// Whether the archive adds Vitam's refusals of harmless input.
    #[doc(hidden)]
    pub fn is_strict(&self) -> bool {
        self.archive.config().strict
    }

    pub fn tenant(&self) -> Tenant {
        self.scopes.tenant()
    }

    pub fn language(&self) -> Language {
        self.scopes.language
    }
}
