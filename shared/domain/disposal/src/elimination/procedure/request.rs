//! A request as it is stored, and the order of its steps.

use chartrier_core::commit::Change;
use chartrier_core::logbook::{Actor, Origin};
use chartrier_core::{Core, Moment, Refusal, Result};
use chartrier_policy::Caller;
use chartrier_ports::{Fault, OperationId, Tenant, UnitId};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{messages, register};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum State {
    Draft,
    AwaitsAgreement,
    AwaitsVisa,
    AwaitsDestruction,
    Destroyed,
    Refused,
    Withdrawn,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum Act {
    Drafting,
    /// The first change to the draft by somebody else.
    Amendment,
    Submission,
    Agreement,
    Visa,
    Destruction,
    Withdrawal,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Extent {
    pub units: u64,
    pub objects: u64,
    pub bytes: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Step {
    pub act: Act,
    #[schemars(with = "String")]
    pub operation: OperationId,
    pub at: Moment,
    /// `None` for an application.
    pub person: Option<Actor>,
    pub context: Option<String>,
    pub comment: String,
    /// If the decision was recorded from one.
    pub signed: Option<SignedPaper>,
    /// The units that it took out, each with all that lies under it.
    #[schemars(with = "Vec<String>")]
    pub taken_out: Vec<UnitId>,
    /// What the request covered after it.
    pub extent: Extent,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct SignedPaper {
    pub signatory: String,
    pub date: String,
    pub file_name: String,
    pub sha512: String,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct EliminationRequest {
    pub(super) id: String,
    /// Each step names the one that it answers, so that none applies to what nobody saw.
    pub version: u64,
    /// The operation that drafted it, by which routes name it.
    #[schemars(with = "String")]
    pub operation: OperationId,
    /// Such as `2026-3`.
    pub number: String,
    pub agency: String,
    pub agency_name: String,
    pub archive: String,
    pub authority: String,
    pub state: State,
    pub steps: Vec<Step>,
}

chartrier_core::named_entry!(EliminationRequest);

impl State {
    pub fn is_open(self) -> bool {
        !matches!(self, Self::Destroyed | Self::Refused | Self::Withdrawn)
    }
}

impl Step {
    pub(super) fn new(act: Act, origin: &Origin, extent: Extent) -> Self {
        Self {
            act,
            operation: origin.id,
            at: Moment::now(),
            person: origin.person.clone(),
            context: origin.context.clone(),
            comment: String::new(),
            signed: None,
            taken_out: Vec::new(),
            extent,
        }
    }

    /// The name of whoever answers for it.
    pub fn author(&self) -> &str {
        let signatory = self.signed.as_ref().map(|paper| &paper.signatory);
        signatory
            .or(self.person.as_ref().map(|it| &it.name))
            .or(self.context.as_ref())
            .map_or("", String::as_str)
    }
}

impl EliminationRequest {
    pub(super) fn entry_id(tenant: Tenant, operation: OperationId) -> String {
        format!("{tenant}/elimination-requests/{operation}")
    }

    pub(super) async fn load(
        core: &Core,
        tenant: Tenant,
        ids: &[OperationId],
    ) -> Result<Vec<Self>, Fault> {
        core.load_named(&Vec::from_iter(ids.iter().map(|id| Self::entry_id(tenant, *id)))).await
    }

    pub fn step(&self, act: Act) -> Option<&Step> {
        self.steps.iter().find(|step| step.act == act)
    }

    /// What it covers now.
    pub fn extent(&self) -> Extent {
        self.steps.last().map(|step| step.extent).unwrap_or_default()
    }

    /// Whether this person has already asked or decided, and so may decide nothing more.
    pub fn involves(&self, login: &str, name: &str) -> bool {
        let is_same_name =
            |other: &str| chartrier_table::fold(other) == chartrier_table::fold(name);
        self.steps.iter().any(|step| match (&step.signed, &step.person) {
            (Some(paper), _) => is_same_name(&paper.signatory),
            (None, Some(person)) => {
                person.login == login || login.is_empty() && is_same_name(&person.name)
            }
            (None, None) => false,
        })
    }

    pub(super) fn require(&self, state: State) -> Result<()> {
        (self.state == state).then_some(()).ok_or_else(|| {
            Refusal::Conflict.with(messages::elimination_step_out_of_turn(&self.number))
        })
    }

    pub(super) async fn save(&mut self, change: &mut Change) -> Result<(), Fault> {
        self.version += 1;
        change.logbook.name = Some(format!("{} · {}", self.number, self.agency_name));
        if !self.state.is_open() {
            register::close(change, self.operation).await?;
        }
        change.write(std::slice::from_ref(self)).await
    }
}

/// Its papers speak of a whole fonds, so it is not found by a caller who sees only a part.
pub async fn request(caller: &Caller, id: OperationId) -> Result<EliminationRequest> {
    let found = EliminationRequest::load(&caller.core, caller.tenant(), &[id]).await?.pop();
    let found = found.filter(|request| caller.read().has_fonds(&request.agency));
    found.ok_or_else(|| Refusal::NotFound.with(messages::elimination_request_unknown(id)))
}
