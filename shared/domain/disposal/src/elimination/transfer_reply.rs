//! Another archive's reply to a transfer. If it took the package, the units are eliminated here,
//! whatever their rules.

use bytes::Bytes;
use chartrier_core::commit::{BATCH, Change};
use chartrier_core::logbook::{Label, Logbook, Process};
use chartrier_core::operation::JobRun;
use chartrier_core::store::{blocking, layout};
use chartrier_core::{Core, Result};
use chartrier_finding::Finding;
use chartrier_holdings::unit::Unit;
use chartrier_policy::{Alteration, Caller};
use chartrier_ports::{BlobsExt, Fault, OperationId, UnitId};
use quick_xml::events::Event;
use serde::{Deserialize, Serialize};

use super::status::EliminationStatus;
use super::{Candidates, Request};
use crate::DisposalJob;
use crate::export::{delete_package, transferred_units};
use crate::holds::today;
use crate::request::start_disposal;

const REPLY: Label =
    Label::new("TRANSFER_REPLY", "Reply to a transfer", "Acquittement d'un transfert");
const FILE: &str = "transfer-reply.xml";
const ACCEPTED: &str = "accepted.json";

chartrier_finding::catalogue! {
    transfer_reply_unreadable(cause) {
        en: "The file is not an ArchiveTransferReply ({cause}).", "Send the reply that the other archive gave.",
        fr: "Le fichier n'est pas un ArchiveTransferReply ({cause}).", "Envoyez la réponse donnée par l'autre archive.",
    }
    transfer_not_accepted(code) {
        en: "The other archive did not take the transfer: its ReplyCode is “{code}”.", "Correct what it refused, and transfer the units again.",
        fr: "L'autre archive n'a pas pris le transfert en charge : son ReplyCode vaut « {code} ».", "Corrigez ce qu'elle a refusé, et transférez de nouveau les unités.",
    }
    transfer_unknown(id) {
        en: "The reply is to “{id}”, which is not a transfer that succeeded here.", "Check the reply, the tenant and the access contract.",
        fr: "La réponse porte sur « {id} », qui n'est pas un transfert réussi de cette archive.", "Vérifiez la réponse, le tenant et le contrat d'accès.",
    }
    transfer_beyond_contract(id) {
        en: "The access contract hides some units of the transfer {id}.", "Send the reply under a contract that opens them all.",
        fr: "Le contrat d'accès masque des unités du transfert {id}.", "Envoyez la réponse sous un contrat qui les ouvre toutes.",
    }
}

/// The transfer that a reply accepts, as the reply's logbook names it.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Accepted {
    transfer_id: OperationId,
}

/// A reply that cannot be obeyed ends its operation as `KO`.
pub async fn start_transfer_reply(caller: &Caller, reply: Bytes) -> Result<()> {
    caller.write(Alteration::Content)?;
    // Anybody can write a reply, so it would be a way round the visa.
    super::procedure::refuse_if_required(&caller.core, caller.tenant()).await?;
    let staged = layout::staging(caller.tenant(), caller.origin.id).join(FILE);
    caller.core.blobs().put_one(staged, reply).await?;
    let logbook = Logbook::open(caller.origin.clone(), Process::TransferReply, REPLY);
    let request =
        Request { date: today(), units: Candidates::Transferred, redact_manifests: false };
    start_disposal(caller, logbook, DisposalJob::Elimination, &request).await
}

/// Its `ReplyCode` and its `MessageRequestIdentifier`.
fn read_reply(reply: &[u8]) -> Result<[String; 2], Finding> {
    const WANTED: [&[u8]; 2] = [b"ReplyCode", b"MessageRequestIdentifier"];
    let mut reader = quick_xml::Reader::from_reader(chartrier_seda::utf8_reader(reply));
    let (mut buffer, mut values) = (Vec::new(), [String::new(), String::new()]);
    let (mut depth, mut inside) = (0usize, None);
    loop {
        match reader.read_event_into(&mut buffer).map_err(transfer_reply_unreadable)? {
            Event::Start(tag)
                if depth == 0 && tag.local_name().as_ref() != b"ArchiveTransferReply" =>
            {
                return Err(transfer_reply_unreadable(String::from_utf8_lossy(
                    tag.local_name().as_ref(),
                )));
            }
            Event::Start(tag) => {
                inside =
                    WANTED.iter().position(|name| depth == 1 && *name == tag.local_name().as_ref());
                depth += 1;
            }
            Event::Text(text) => {
                inside.into_iter().for_each(|at| values[at] += &String::from_utf8_lossy(&text))
            }
            Event::End(_) if depth <= 1 => return Ok(values.map(|value| value.trim().into())),
            Event::End(_) => (depth, inside) = (depth - 1, None),
            Event::Eof => return Err(transfer_reply_unreadable("EOF")),
            _ => {}
        }
        buffer.clear();
    }
}

/// The units of the transfer that the reply accepts, those that are gone included.
pub(super) async fn accepted_units(run: &JobRun, caller: &Caller) -> Result<Vec<UnitId>> {
    let reply = run.core.blobs().get(&run.staged(FILE)).await?;
    let [code, named] = blocking(move || Ok::<_, Fault>(read_reply(&reply))).await??;
    if !["OK", "WARNING"].contains(&&*code) {
        return Err(transfer_not_accepted(code).at_field("ReplyCode").into());
    }
    let unknown = || transfer_unknown(&named).at_field("MessageRequestIdentifier");
    let transfer_id = named.parse().map_err(|_| unknown())?;
    let transfer = caller.operations().operation_if_any(transfer_id).await?.ok_or_else(unknown)?;
    let units = transferred_units(&run.core, &transfer.logbook).await?.ok_or_else(unknown)?;
    for ids in units.chunks(BATCH) {
        if caller.read().units(ids).await?.len()
            < run.core.load::<Unit>(run.tenant(), ids).await?.len()
        {
            return Err(transfer_beyond_contract(transfer_id).into());
        }
    }
    run.core.put_json(run.staged(ACCEPTED), &(Accepted { transfer_id }, &units)).await?;
    Ok(units)
}

/// Keeps the reply, and reports the units that were gone before it.
pub(super) async fn record_reply(
    run: &JobRun,
    change: &mut Change,
    elimination: &mut EliminationStatus,
) -> Result<(), Fault> {
    let (accepted, units): (Accepted, Vec<UnitId>) =
        run.core.get_json(&run.staged(ACCEPTED)).await?;
    change.logbook.opening.add_detail(accepted);
    elimination.report_missing(&units)?;
    change.attach(FILE, run.core.blobs().get(&run.staged(FILE)).await?).await
}

/// Deletes the package that a committed reply accepted. Does nothing for another logbook.
pub(super) async fn delete_accepted_package(core: &Core, logbook: &Logbook) -> Result<(), Fault> {
    match logbook.opening.read_detail() {
        Some(Accepted { transfer_id }) => {
            delete_package(core, logbook.origin.tenant, transfer_id).await
        }
        None => Ok(()),
    }
}
