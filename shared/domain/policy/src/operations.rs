//! The read scope for operations: their state, their logbooks and the files that they left.

use chartrier_core::logbook::Logbook;
use chartrier_core::messages::unknown_operation;
use chartrier_core::operation::Operation;
use chartrier_core::{Refusal, Result};
use chartrier_holdings::referential::AccessContract;
use chartrier_ports::OperationId;
use chartrier_query::Filter;
use serde_json::json;

use crate::{Caller, contract, messages};

/// The key of an ingest's logbook that names its ingest contract.
const AGREEMENT: &str = "ArchivalAgreement";

/// An operation that it hides is not found.
pub struct OperationScope<'a> {
    caller: &'a Caller,
    /// The one that the request names, or else all that its context may use.
    /// `None` for a context that is not controlled, as it could choose any.
    contracts: Option<Vec<&'a AccessContract>>,
}

impl<'a> OperationScope<'a> {
    pub(crate) fn of(caller: &'a Caller) -> Self {
        let contracts = match (&caller.contract, &caller.usable_contracts) {
            (Some(named), _) => Some(vec![named]),
            (None, Some(all)) => Some(all.iter().collect()),
            (None, None) => None,
        };
        Self { caller, contracts }
    }

    fn any_contract(&self, test: impl Fn(&AccessContract) -> bool) -> bool {
        self.contracts.as_ref().is_none_or(|contracts| contracts.iter().any(|it| test(it)))
    }

    pub fn is_whole_tenant(&self) -> bool {
        self.any_contract(contract::opens_every_unit)
    }

    /// For what spans the tenant, such as seals and verifications.
    pub fn require_whole_tenant(&self) -> Result<()> {
        let denied = || Refusal::Denied.with(messages::whole_tenant_needed());
        self.is_whole_tenant().then_some(()).ok_or_else(denied)
    }

    /// For what counts the tenant's files, whatever their usage.
    pub fn require_every_object(&self) -> Result<()> {
        self.require_whole_tenant()?;
        let opens = |it: &_| contract::opens_every_unit(it) && contract::opens_every_usage(it);
        let denied = || Refusal::Denied.with(messages::every_object_needed());
        self.any_contract(opens).then_some(()).ok_or_else(denied)
    }

    /// For what reaches other tenants, where a controlled context's contracts are not looked at.
    pub fn require_every_tenant(&self) -> Result<()> {
        let denied = || Refusal::Denied.with(messages::whole_tenant_needed());
        self.contracts.is_none().then_some(()).ok_or_else(denied)
    }

    /// The operations that it holds. [`Self::contains`] makes the same test on a record.
    pub fn filter(&self) -> Filter {
        let Some(contracts) = &self.contracts else { return Filter::everything() };
        let ran_under = |it: &&AccessContract| json!({"AccessContract": it.identifier}).to_string();
        let dropped = Filter::all([
            !Filter::exists("agIdApp"),
            Filter::keywords(&format!("evDetData.{AGREEMENT}"), self.inbox_contracts()),
        ]);
        Filter::any(contracts.iter().map(|it| contract::logbooks(it)).chain([
            Filter::keywords("agIdApp", &self.caller.origin.context),
            Filter::keywords("rightsStatementIdentifier", contracts.iter().map(ran_under)),
            dropped,
        ]))
    }

    pub fn contains(&self, logbook: &Logbook) -> bool {
        self.has_a_part_in(logbook) || self.any_contract(|it| contract::opens_logbook(it, logbook))
    }

    fn is_own(&self, logbook: &Logbook) -> bool {
        logbook.origin.context.is_some() && logbook.origin.context == self.caller.origin.context
    }

    /// Whether the caller's context started it, or may have.
    fn has_a_part_in(&self, logbook: &Logbook) -> bool {
        let Logbook { origin, opening, .. } = logbook;
        let is_agreed = |id: &String| opening.detail.get(AGREEMENT).is_some_and(|it| it == id);
        self.is_own(logbook)
            || self.any_contract(|it| origin.access_contract.as_ref() == Some(&it.identifier))
            || origin.context.is_none() && self.inbox_contracts().any(is_agreed)
    }

    /// A package from the inbox has no context. A context that only deposits follows those that
    /// name its ingest contracts; one that has access contracts sees what these open.
    fn inbox_contracts(&self) -> impl Iterator<Item = &'a String> {
        let (context, tenant) = (self.caller.context(), self.caller.tenant());
        let grants = context.permissions.iter().filter(move |on| on.tenant == tenant);
        grants.filter(|on| on.access_contracts.is_empty()).flat_map(|on| &on.ingest_contracts)
    }

    async fn find(&self, id: OperationId, test: impl Fn(&Logbook) -> bool) -> Result<Operation> {
        let found = self.caller.core.operation(self.caller.tenant(), id).await?;
        let found = found.filter(|operation| test(&operation.logbook));
        found.ok_or_else(|| Refusal::NotFound.with(unknown_operation(id)))
    }

    pub async fn operation(&self, id: OperationId) -> Result<Operation> {
        self.find(id, |logbook| self.contains(logbook)).await
    }

    /// The same, where its absence is no error.
    pub async fn operation_if_any(&self, id: OperationId) -> Result<Option<Operation>> {
        let found = self.caller.core.operation(self.caller.tenant(), id).await?;
        Ok(found.filter(|operation| self.contains(&operation.logbook)))
    }

    /// A logbook that a search of the logbooks could find.
    pub async fn logbook(&self, id: OperationId) -> Result<Logbook> {
        let is_open = |logbook: &Logbook| {
            self.is_own(logbook) || self.any_contract(|it| contract::opens_logbook(it, logbook))
        };
        Ok(self.find(id, is_open).await?.logbook)
    }

    /// For a manifest, a reply or a write log, which name objects of every usage.
    pub async fn operation_with_objects(&self, id: OperationId) -> Result<Operation> {
        let operation = self.operation(id).await?;
        let logbook = &operation.logbook;
        let opens =
            |it: &_| contract::opens_logbook(it, logbook) && contract::opens_every_usage(it);
        match self.has_a_part_in(logbook) || self.any_contract(opens) {
            true => Ok(operation),
            false => Err(Refusal::Denied.with(messages::every_usage_needed(id))),
        }
    }

    /// Refuses unless the caller may pause, resume and cancel the operation.
    pub async fn check_steering(&self, id: OperationId) -> Result<()> {
        let logbook = self.operation(id).await?.logbook;
        let writes = |it: &AccessContract| {
            it.writing_permission
                && !it.writing_restricted_desc
                && contract::opens_logbook(it, &logbook)
        };
        match self.has_a_part_in(&logbook) || self.any_contract(writes) {
            true => Ok(()),
            false => Err(Refusal::Denied.with(messages::steering_denied(id))),
        }
    }
}
