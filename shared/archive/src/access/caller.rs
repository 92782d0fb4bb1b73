//! The one place that decides whether a request may go on.

use chartrier_finding::Language;
use chartrier_ports::{Collection, OperationId, Tenant, UnitId};
use chartrier_query::{Filter, MultipleQuery};

use crate::logbook::Origin;
use crate::referential::{ADMINISTRATOR_CONTEXT, AccessContract};
use crate::unit::Unit;
use crate::{Archive, Result};

#[derive(Clone)]
#[non_exhaustive]
pub enum Credential {
    Missing,
    /// The process that holds the data folder, which acts as the administrator.
    Owner,
    Token(String),
    /// In PEM. The TLS layer has checked that the client holds its key.
    Certificate(String),
}

/// What a route asks of its caller besides a permission.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Need {
    Tenant,
    AdminTenant,
    AccessContract,
    IngestContract,
}

/// What a request says of itself.
#[non_exhaustive]
pub struct Demand {
    pub id: OperationId,
    pub tenant: Tenant,
    /// Such as `units:read`.
    pub permission: &'static str,
    pub need: Need,
    pub access_contract: Option<String>,
    pub application: Option<String>,
    pub language: Option<Language>,
}

impl Demand {
    pub fn new(id: OperationId, tenant: Tenant, permission: &'static str, need: Need) -> Self {
        Self {
            id,
            tenant,
            permission,
            need,
            access_contract: None,
            application: None,
            language: None,
        }
    }
}

/// An admitted request. What users can ask of the archive are its methods.
#[derive(Clone)]
pub struct Caller {
    pub(crate) archive: Archive,
    /// Who asks, and the id of the operation that the request may start.
    pub(crate) origin: Origin,
    /// None on a route that needs none; nothing is then visible.
    pub(crate) contract: Option<AccessContract>,
    pub(crate) language: Language,
}

// SKELETON: every body from here on. The signatures are relied on by others.
impl Archive {
    pub async fn admit(&self, _credential: Credential, demand: Demand) -> Result<Caller> {
        self.open().await?;
        let mut origin = Origin::system(demand.tenant, demand.id);
        origin.context = Some(ADMINISTRATOR_CONTEXT.into());
        Ok(Caller {
            archive: self.clone(),
            origin,
            contract: None,
            language: demand.language.unwrap_or(self.config().language),
        })
    }

    /// For a job: the caller that started it, under its access contract as that now stands.
    pub(crate) async fn caller_of(&self, origin: &Origin) -> Result<Caller> {
        Ok(Caller {
            archive: self.clone(),
            origin: origin.clone(),
            contract: None,
            language: self.config().language,
        })
    }
}

impl Caller {
    pub fn archive(&self) -> &Archive {
        &self.archive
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

    /// Refuses unless the contract allows writing, and for `management` more than descriptions.
    pub(crate) fn may_write(&self, _management: bool) -> Result<()> {
        Ok(())
    }

    /// Whether the contract lets it read objects of this usage.
    pub(crate) fn may_read(&self, _usage: crate::unit::Usage) -> bool {
        true
    }

    /// The ids of all the units that the query finds and the contract allows, within any `$limit`
    /// that it gives. Refuses more than its `$threshold`.
    pub(crate) async fn select_units(&self, query: &MultipleQuery) -> Result<Vec<UnitId>> {
        let filter = Filter::all(query.steps.iter().map(|step| step.filter.clone()));
        let ids = self.archive.search_ids(self.tenant(), Collection::Units, filter).await?;
        Ok(ids.iter().filter_map(|id| id.parse().ok()).collect())
    }

    /// A unit that the contract hides is not found.
    pub(crate) async fn visible_unit(&self, id: &str) -> Result<Unit> {
        let unit = self.archive.load_one(self.tenant(), id).await?;
        unit.ok_or_else(|| crate::Refusal::NotFound.with(crate::messages::unknown_operation(id)))
    }
}
