//! The steps of a request as SEDA's messages.

use chartrier_core::store::Download;
use chartrier_core::{Refusal, Result};
use chartrier_policy::Caller;
use chartrier_ports::OperationId;
use chartrier_seda::{Authorization, AuthorizationMessage as Message, AuthorizationReply};

use super::list::{List, spared};
use super::{Act, Step, messages, request};

fn reply(step: &Step) -> AuthorizationReply {
    let refused = step.taken_out.iter().map(|id| format!("Refused: {id}"));
    AuthorizationReply {
        date: step.at.to_string(),
        is_granted: step.extent.units > 0,
        comments: [step.author().to_owned(), step.comment.clone()]
            .into_iter()
            .chain(refused)
            .collect(),
    }
}

/// `name` is `producer-request`, `producer-reply`, `control-request`, `control-reply` or `destruction`.
pub async fn seda_message(caller: &Caller, id: OperationId, name: &str) -> Result<Download> {
    let (core, tenant, request) = (&caller.core, caller.tenant(), request(caller, id).await?);
    let absent = || Refusal::NotFound.with(messages::elimination_paper_absent());
    let act = match name {
        "producer-request" => Act::Submission,
        "producer-reply" | "control-request" => Act::Agreement,
        "control-reply" => Act::Visa,
        "destruction" => Act::Destruction,
        _ => return Err(absent()),
    };
    let (step, list) = (request.step(act).ok_or_else(absent)?, List::of(core, tenant, id).await?);
    let kept = if act == Act::Destruction {
        spared(core, tenant, step.operation).await?
    } else {
        Default::default()
    };
    let standings = list.standings(&request, act);
    let units = &Vec::from_iter(
        list.listed(&standings).filter(|it| !kept.contains_key(&it.id)).map(|it| it.id.to_string()),
    );
    let message = match name {
        "producer-reply" => Message::ProducerReply(reply(step)),
        "control-reply" => Message::ControlReply(reply(step)),
        // The others must name a unit.
        _ if step.extent.units == 0 => return Err(absent()),
        "producer-request" => Message::ProducerRequest { date: step.at.to_string(), units },
        "control-request" => Message::ControlRequest { agreement: reply(step), units },
        _ => Message::Destruction { date: step.at.to_string(), units },
    };
    let parties = Authorization {
        id: id.as_str(),
        archival_agency: &request.archive,
        originating_agency: &request.agency,
        control_authority: &request.authority,
        reason: request.step(Act::Submission).map_or("", |step| &step.comment),
    };
    Ok(Download::of(parties.write(&message)?.into()))
}
