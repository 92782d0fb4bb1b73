//! A tenant's requests, and whether it requires the procedure.

use chartrier_core::commit::Change;
use chartrier_core::logbook::{Label, Logbook, Process};
use chartrier_core::{Core, Moment, Refusal, Result};
use chartrier_policy::Caller;
use chartrier_ports::{Fault, OperationId, Tenant};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{EliminationRequest, messages};

const MOST_OPEN: usize = 1000;
const SETTING: Label = Label::new(
    "ELIMINATION_SETTINGS",
    "Setting of the elimination procedure",
    "Réglage de la procédure d'élimination",
);

#[derive(Clone, Copy, Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Settings {
    /// Whether nothing may be eliminated without a request that has its visa.
    pub procedure_required: bool,
}

/// The newest first.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
pub struct Requests {
    pub settings: Settings,
    pub requests: Vec<EliminationRequest>,
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Register {
    id: String,
    version: u64,
    settings: Settings,
    pub(super) open: Vec<OperationId>,
    closed: Vec<OperationId>,
}

chartrier_core::named_entry!(Register);

impl Register {
    pub(super) async fn of(core: &Core, tenant: Tenant) -> Result<Self, Fault> {
        let id = format!("{tenant}/elimination-requests");
        Ok(core
            .load_named(std::slice::from_ref(&id))
            .await?
            .pop()
            .unwrap_or(Self { id, ..Self::default() }))
    }

    async fn save(mut self, change: &mut Change) -> Result<(), Fault> {
        self.version += 1;
        change.write(&[self]).await
    }

    /// Adds the request that `change` drafts. Gives its number, which counts an agency's alone.
    pub(super) async fn add(mut self, change: &mut Change, agency: &str) -> Result<String> {
        if self.open.len() >= MOST_OPEN {
            return Err(Refusal::Conflict.with(messages::elimination_too_many_open(MOST_OPEN)));
        }
        let year_of =
            |id: &OperationId| Moment::from_millis(id.unix_millis() as i64).civil().year();
        let year = year_of(&change.id());
        let same_year = Vec::from_iter(
            self.open.iter().chain(&self.closed).copied().filter(|id| year_of(id) == year),
        );
        let earlier = EliminationRequest::load(change.core(), change.tenant(), &same_year).await?;
        self.open.push(change.id());
        self.save(change).await?;
        Ok(format!("{year}-{}", earlier.iter().filter(|it| it.agency == agency).count() + 1))
    }
}

pub(super) async fn close(change: &mut Change, request: OperationId) -> Result<(), Fault> {
    let mut register = Register::of(change.core(), change.tenant()).await?;
    register.open.retain(|id| *id != request);
    register.closed.push(request);
    register.save(change).await
}

pub(in crate::elimination) async fn refuse_if_required(core: &Core, tenant: Tenant) -> Result<()> {
    match Register::of(core, tenant).await?.settings.procedure_required {
        true => Err(Refusal::Conflict.with(messages::elimination_needs_visa())),
        false => Ok(()),
    }
}

/// Those that are open, or else those that are over.
pub async fn requests(caller: &Caller, are_open: bool) -> Result<Requests> {
    let Register { settings, open, closed, .. } =
        Register::of(&caller.core, caller.tenant()).await?;
    let mut requests = EliminationRequest::load(
        &caller.core,
        caller.tenant(),
        if are_open { &open } else { &closed },
    )
    .await?;
    requests.retain(|request| caller.read().has_fonds(&request.agency));
    requests.reverse();
    Ok(Requests { settings, requests })
}

pub async fn set_settings(caller: &Caller, settings: Settings) -> Result<Settings> {
    caller.operations().require_whole_tenant()?;
    let logbook = Logbook::open(caller.origin.clone(), Process::EliminationRequest, SETTING)
        .with_detail(settings);
    let mut change = caller.core.begin(logbook).await?;
    let result = async {
        let register = Register::of(&caller.core, caller.tenant()).await?;
        Register { settings, ..register }.save(&mut change).await?;
        Ok(settings)
    };
    let result = result.await;
    change.end(result).await
}
