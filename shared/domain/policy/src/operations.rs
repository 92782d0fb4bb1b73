//! The operations that a caller may know of.

use chartrier_core::logbook::{Logbook, Process};
use chartrier_core::operation::Operation;
use chartrier_core::{Refusal, Result, messages};
use chartrier_holdings::referential::{self, ADMINISTRATOR_CONTEXT, Context};
use chartrier_ports::{Collection, OperationId};
use chartrier_query::Filter;

use crate::Caller;

fn shares(context: &Context, logbook: &Logbook) -> bool {
    let tenant = logbook.origin.tenant;
    let agreement = logbook.opening.detail.get("ArchivalAgreement").and_then(|id| id.as_str());
    match (&logbook.origin.access_contract, agreement) {
        _ if !context.enable_control || context.identifier == ADMINISTRATOR_CONTEXT => true,
        (Some(contract), _) => context.allows_access_contract(tenant, contract),
        (None, Some(contract)) => context.allows_ingest_contract(tenant, contract),
        // What the archive does by itself, such as an audit, spans the whole tenant.
        (None, None) => logbook.process == Process::Masterdata,
    }
}

impl Caller {
    /// An operation that the contract hides is not found.
    pub async fn visible_operation(&self, id: OperationId) -> Result<Operation> {
        let operation = self.core.known_operation(self.tenant(), id).await?;
        // The index learns of an operation late, and its own author must be able to follow it.
        let own =
            self.contract.is_some() && operation.logbook.origin.context == self.origin.context;
        if own || self.sees_everything() {
            return Ok(operation);
        }
        let filter = Filter::all([
            Filter::keyword("#id", id.as_str()),
            self.perimeter(Collection::Operations).await?,
        ]);
        if self.core.count(self.tenant(), Collection::Operations, filter).await? > 0 {
            return Ok(operation);
        }
        Err(Refusal::NotFound.with(messages::unknown_operation(id)))
    }

    /// Another context's operation is not found, unless the two share what it ran under.
    pub async fn readable_operation(&self, id: OperationId) -> Result<Operation> {
        let operation = self.core.known_operation(self.tenant(), id).await?;
        let contexts = referential::contexts(&self.core).await?;
        let shared =
            contexts.get(self.context_id()).is_some_and(|own| shares(own, &operation.logbook));
        if shared || operation.logbook.origin.context == self.origin.context {
            return Ok(operation);
        }
        Err(Refusal::NotFound.with(chartrier_core::messages::unknown_operation(id)))
    }
}
