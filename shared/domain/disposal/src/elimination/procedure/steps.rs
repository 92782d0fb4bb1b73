//! The steps from a draft to the visa. Each is an operation, under the tenant's lock.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use chartrier_core::commit::Change;
use chartrier_core::logbook::{Label, Logbook, Process};
use chartrier_core::store::encode;
use chartrier_core::{Refusal, Result};
use chartrier_policy::{Alteration, Caller};
use chartrier_ports::{OperationId, UnitId};
use jiff::civil::Date;
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::json;
use sha2::{Digest, Sha512};

use super::list::List;
use super::papers::{self, SIGNED, SLIP};
use super::{Act, EliminationRequest, SignedPaper, Standing, State, Step, messages, request};
use crate::holds::today;

pub const LARGEST_PAPER: usize = 20 << 20;
const LONGEST_TEXT: usize = 10_000;
const LONGEST_NAME: usize = 200;
const MOST_TAKEN_OUT: usize = 10_000;
const AMENDMENT: Label = Label::new(
    "ELIMINATION_REQUEST_AMENDMENT",
    "Change of an elimination request",
    "Modification d'une demande d'élimination",
);
const SUBMISSION: Label = Label::new(
    "ELIMINATION_REQUEST_SUBMISSION",
    "Submission of an elimination request",
    "Envoi d'une demande d'élimination",
);
const AGREEMENT: Label = Label::new(
    "ELIMINATION_REQUEST_AGREEMENT",
    "Producer's decision on an elimination",
    "Décision du service producteur sur une élimination",
);
const VISA: Label = Label::new(
    "ELIMINATION_REQUEST_VISA",
    "Controller's decision on an elimination",
    "Décision du contrôle sur une élimination",
);
const WITHDRAWAL: Label = Label::new(
    "ELIMINATION_REQUEST_WITHDRAWAL",
    "Withdrawal of an elimination request",
    "Retrait d'une demande d'élimination",
);

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Amendment {
    version: u64,
    #[serde(default)]
    #[schemars(with = "Vec<String>")]
    take_out: Vec<UnitId>,
    #[serde(default)]
    #[schemars(with = "Vec<String>")]
    put_back: Vec<UnitId>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Submission {
    version: u64,
    /// The archive that asks.
    archive: String,
    /// The authority that gives the visa.
    authority: String,
    /// The text that justifies the elimination.
    #[serde(default)]
    reason: String,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Decision {
    version: u64,
    granted: bool,
    /// The units that a granted decision refuses, each with all that lies under it.
    #[serde(default)]
    #[schemars(with = "Vec<String>")]
    refused: Vec<UnitId>,
    /// Required for any refusal.
    #[serde(default)]
    comment: String,
    paper: Option<Scan>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Scan {
    signatory: String,
    #[schemars(with = "String")]
    date: Date,
    file_name: String,
    /// In base 64.
    content: String,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Withdrawal {
    version: u64,
    #[serde(default)]
    comment: String,
}

fn text(field: &str, text: &str, lengths: std::ops::RangeInclusive<usize>) -> Result<String> {
    match lengths.contains(&text.trim().chars().count()) {
        true => Ok(text.trim().into()),
        false => Err(messages::elimination_text_length(lengths.start(), lengths.end())
            .at_field(field)
            .into()),
    }
}

pub(super) async fn current(
    caller: &Caller,
    id: OperationId,
    version: u64,
) -> Result<EliminationRequest> {
    let found = request(caller, id).await?;
    match found.version == version {
        true => Ok(found),
        false => Err(Refusal::Conflict.with(messages::elimination_request_changed(&found.number))),
    }
}

async fn take_step(
    caller: &Caller,
    (id, version): (OperationId, u64),
    label: Label,
    step: impl AsyncFnOnce(&mut EliminationRequest, &List, &mut Change) -> Result<()>,
) -> Result<EliminationRequest> {
    current(caller, id, version).await?;
    let list = List::of(&caller.core, caller.tenant(), id).await?;
    let logbook = Logbook::open(caller.origin.clone(), Process::EliminationRequest, label);
    let mut change = caller.core.begin(logbook.with_detail(json!({"requestId": id}))).await?;
    let result = async {
        let mut request = current(caller, id, version).await?;
        step(&mut request, &list, &mut change).await?;
        request.save(&mut change).await?;
        Ok(request)
    };
    let result = result.await;
    change.end(result).await
}

fn check_picks(list: &List, standings: &[Standing], ids: &[UnitId], field: &str) -> Result<()> {
    match ids
        .iter()
        .find(|id| list.place(id).is_none_or(|place| standings[place] != Standing::Listed))
    {
        Some(id) => Err(messages::elimination_unit_not_listed(id).at_field(field).into()),
        None if ids.len() > MOST_TAKEN_OUT => {
            Err(messages::elimination_too_many_picks(MOST_TAKEN_OUT).at_field(field).into())
        }
        None => Ok(()),
    }
}

pub async fn amend(
    caller: &Caller,
    id: OperationId,
    wanted: Amendment,
) -> Result<EliminationRequest> {
    caller.write(Alteration::Content)?;
    take_step(caller, (id, wanted.version), AMENDMENT, async |request, list, _| {
        request.require(State::Draft)?;
        let mut picks = std::mem::take(&mut request.steps[0].taken_out);
        let mut standings = list.standings(request, Act::Drafting);
        for id in &wanted.put_back {
            let place = picks.iter().position(|picked| picked == id);
            picks.swap_remove(
                place.ok_or_else(|| {
                    messages::elimination_unit_not_taken_out(id).at_field("putBack")
                })?,
            );
        }
        picks.extend(wanted.take_out);
        picks.sort_unstable();
        picks.dedup();
        check_picks(list, &standings, &picks, "takeOut")?;
        list.take_out(&mut standings, &picks, Standing::TakenOut);
        // Whoever shapes the list asks for it, and so may not decide on it.
        if !request.steps.iter().any(|step| step.person == caller.origin.person) {
            request.steps.push(Step::new(Act::Amendment, &caller.origin, request.extent()));
        }
        request.steps[0].taken_out = picks;
        let extent = list.listed(&standings).collect();
        request.steps.iter_mut().for_each(|step| step.extent = extent);
        Ok(())
    })
    .await
}

pub async fn submit(
    caller: &Caller,
    id: OperationId,
    wanted: Submission,
) -> Result<EliminationRequest> {
    caller.write(Alteration::Content)?;
    let archive = text("archive", &wanted.archive, 1..=LONGEST_NAME)?;
    let authority = text("authority", &wanted.authority, 1..=LONGEST_NAME)?;
    let comment = text("reason", &wanted.reason, 0..=LONGEST_TEXT)?;
    take_step(caller, (id, wanted.version), SUBMISSION, async |request, list, change| {
        request.require(State::Draft)?;
        if request.extent().units == 0 {
            return Err(messages::elimination_request_empty().into());
        }
        request
            .steps
            .push(Step { comment, ..Step::new(Act::Submission, &caller.origin, request.extent()) });
        (request.archive, request.authority, request.state) =
            (archive, authority, State::AwaitsAgreement);
        Ok(change.attach(SLIP, encode(&papers::draw_up(caller, request, list).await?)?).await?)
    })
    .await
}

/// `act` is the agreement or the visa. Without a paper, the caller decides in their own name.
pub async fn decide(
    caller: &Caller,
    id: OperationId,
    act: Act,
    decision: Decision,
) -> Result<EliminationRequest> {
    let (label, permission, before, after) = match act {
        Act::Agreement => {
            (AGREEMENT, "eliminationrequests:agree", State::AwaitsAgreement, State::AwaitsVisa)
        }
        _ => (VISA, "eliminationrequests:visa", State::AwaitsVisa, State::AwaitsDestruction),
    };
    let Decision { version, granted, refused, comment, paper } = decision;
    let own = caller.origin.person.as_ref().filter(|_| caller.rights.may(permission));
    let (login, name) = match (&paper, own) {
        (Some(paper), _) if caller.rights.may("eliminationrequests:record") => {
            (String::new(), paper.signatory.clone())
        }
        (None, Some(person)) => (person.login.clone(), person.name.clone()),
        _ => return Err(Refusal::Denied.with(messages::elimination_decider_needed())),
    };
    let comment =
        text("comment", &comment, usize::from(!granted || !refused.is_empty())..=LONGEST_TEXT)?;
    let paper = paper.map(Scan::read).transpose()?;
    take_step(caller, (id, version), label, async |request, list, change| {
        request.require(before)?;
        if request.involves(&login, &name) {
            return Err(Refusal::Conflict.with(messages::elimination_same_person(&name)));
        }
        let mut standings = list.standings(request, act);
        check_picks(list, &standings, &refused, "refused")?;
        list.take_out(&mut standings, &refused, Standing::TakenOut);
        let extent = list.listed(&standings).filter(|_| granted).collect();
        let mut step =
            Step { comment, taken_out: refused, ..Step::new(act, &caller.origin, extent) };
        if let Some((signed, bytes)) = paper {
            change.attach(SIGNED, bytes.into()).await?;
            step.signed = Some(signed);
        }
        request.state = if step.extent.units > 0 { after } else { State::Refused };
        request.steps.push(step);
        Ok(())
    })
    .await
}

impl Scan {
    fn read(self) -> Result<(SignedPaper, Vec<u8>)> {
        let bytes = STANDARD
            .decode(&self.content)
            .ok()
            .filter(|bytes| (1..=LARGEST_PAPER).contains(&bytes.len()));
        let bytes = bytes.ok_or_else(|| {
            messages::elimination_paper_unreadable(LARGEST_PAPER >> 20).at_field("paper.content")
        })?;
        // A day ahead is today somewhere.
        if self.date.year() < 1000 || self.date.yesterday().is_ok_and(|eve| eve > today()) {
            return Err(messages::elimination_paper_date(self.date).at_field("paper.date").into());
        }
        let signed = SignedPaper {
            signatory: text("paper.signatory", &self.signatory, 1..=LONGEST_NAME)?,
            date: self.date.to_string(),
            file_name: text(
                "paper.fileName",
                self.file_name.rsplit(['/', '\\']).next().unwrap_or_default(),
                1..=255,
            )?,
            sha512: hex::encode(Sha512::digest(&bytes)),
        };
        Ok((signed, bytes))
    }
}

pub async fn withdraw(
    caller: &Caller,
    id: OperationId,
    wanted: Withdrawal,
) -> Result<EliminationRequest> {
    caller.write(Alteration::Content)?;
    let comment = text("comment", &wanted.comment, 0..=LONGEST_TEXT)?;
    take_step(caller, (id, wanted.version), WITHDRAWAL, async |request, _, _| {
        if !request.state.is_open() {
            return Err(
                Refusal::Conflict.with(messages::elimination_step_out_of_turn(&request.number))
            );
        }
        request
            .steps
            .push(Step { comment, ..Step::new(Act::Withdrawal, &caller.origin, request.extent()) });
        request.state = State::Withdrawn;
        Ok(())
    })
    .await
}
