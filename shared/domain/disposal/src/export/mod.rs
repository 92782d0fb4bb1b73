//! Export: a selection leaves as a zip, for a reader or for another archive.

mod envelope;
pub(crate) mod finding_aid;
mod folders;
mod inherited_rules;
mod inventory;
mod items;
mod package;
mod request;
mod storage;
mod transfer;

use async_trait::async_trait;
use chartrier_core::commit::{BATCH, Change};
use chartrier_core::logbook::{Label, Logbook, Outcome, Process};
use chartrier_core::operation::{Download, Job, JobRun};
use chartrier_core::{Refusal, Result};
use chartrier_holdings::unit::{Group, Unit};
use chartrier_policy as policy;
use chartrier_policy::{Access, Caller};
use chartrier_ports::{OperationId, UnitId};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::report::Report;
use crate::request::{disposal_request, parse_selection, start_disposal};
use crate::{DisposalCapability, DisposalJob, messages};
use inventory::Inventory;
use request::Request;

pub(crate) use storage::{delete_package, expire_exports, withdraw_exports};
pub(crate) use transfer::transferred_units;

const FILES: Label = Label::new("EXPORT_FILES", "Export of files", "Export de fichiers");
const STEP: Label = Label::new("STP_CREATE_MANIFEST", "Export", "Export");
const TASK: Label = Label::new("CREATE_MANIFEST", "Writing of the package", "Écriture du paquet");

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum PackageKind {
    /// A DIP.
    Delivery,
    /// A SIP, which another archive can ingest.
    Transfer,
}

impl PackageKind {
    fn operation(self) -> (Process, Label) {
        match self {
            Self::Delivery => {
                (Process::ExportDip, Label::new("EXPORT_DIP", "Export of a DIP", "Export d'un DIP"))
            }
            Self::Transfer => (
                Process::ArchiveTransfer,
                Label::new("ARCHIVE_TRANSFER", "Export of a transfer", "Export d'un transfert"),
            ),
        }
    }
}

/// Starts an export of `{dslRequest, ...}`.
pub async fn start_export(caller: &Caller, kind: PackageKind, body: &Value) -> Result<()> {
    let request = Request::read(kind, body)?;
    parse_selection(caller, &request.selection).await?;
    if let Some(usage) =
        request.usages.iter().flatten().find(|usage| !caller.read().has_usage(**usage))
    {
        return Err(Refusal::Denied.with(messages::export_usage_denied(usage)));
    }
    let (process, label) = kind.operation();
    let label = if request.as_folders { FILES } else { label };
    let logbook = Logbook::open(caller.origin.clone(), process, label);
    start_disposal(caller, logbook, DisposalJob::Export, &request).await
}

pub async fn exported_package(
    caller: &Caller,
    kind: PackageKind,
    id: OperationId,
) -> Result<Download> {
    check_own_export(caller, kind, id).await?;
    let package = caller.core.download(storage::package(caller.tenant(), id)).await?;
    let days = DisposalCapability::of(&caller.core).settings.days;
    let gone = || Refusal::NotFound.with(messages::export_gone(id, days));
    package.filter(|_| !storage::has_expired(id, days)).ok_or_else(gone)
}

/// Frees the room of a package that is no longer wanted.
pub async fn discard_package(caller: &Caller, kind: PackageKind, id: OperationId) -> Result<()> {
    check_own_export(caller, kind, id).await?;
    Ok(delete_package(&caller.core, caller.tenant(), id).await?)
}

/// A package belongs to the access contract under which it was made.
async fn check_own_export(caller: &Caller, kind: PackageKind, id: OperationId) -> Result<()> {
    let logbook = caller.operations().operation(id).await?.logbook;
    if logbook.process != kind.operation().0 || !logbook.is_committed() {
        return Err(Refusal::NotFound.with(messages::export_without_package(id)));
    }
    if logbook.origin.access_contract != caller.origin.access_contract {
        return Err(Refusal::Denied.with(messages::export_of_another_contract(id)));
    }
    Ok(())
}

pub(crate) struct Export;

#[async_trait]
impl Job for Export {
    async fn plan(&self, run: &JobRun) -> Result<u32> {
        // An archive that no server runs is tidied nowhere else.
        expire_exports(&run.core).await?;
        Inventory::take(run, &disposal_request(run).await?).await.map(|()| 1)
    }

    async fn work(&self, run: &JobRun, _batch: u32) -> Result<()> {
        let (request, inventory) = (disposal_request(run).await?, Inventory::of(run).await?);
        run.core.put_json(storage::contents(run.tenant(), run.id()), &inventory.units).await?;
        let written = package::write(run, &request, inventory).await;
        if written.is_err() {
            run.core.blobs().delete_folder(&storage::folder(run.tenant(), run.id())).await?;
            // An object that is missing because it was eliminated meanwhile is no fault.
            refuse_if_eliminated(run, &Inventory::of(run).await?.units).await?;
        }
        written?;
        log_access(run).await
    }

    /// Under the lock, so that an elimination either is seen here or sees the package.
    async fn finish(&self, run: &JobRun, change: &mut Change) -> Result<()> {
        let Inventory { units, summary, .. } = Inventory::of(run).await?;
        refuse_if_eliminated(run, &units).await?;
        let detail =
            ExportDetail { units: summary.units, objects: summary.objects, bytes: summary.bytes };
        let mut warnings = summary.warnings.clone();
        let request: Request = disposal_request(run).await?;
        if request.kind == PackageKind::Transfer {
            let sent_before =
                transfer::record_transfer(run, change, &units, &request.selection).await?;
            if sent_before > 0 && run.core.settings().vitam_answers {
                warnings.insert(0, transfer::transfer_repeated(sent_before));
            }
        }
        let outcome = if warnings.is_empty() { Outcome::Ok } else { Outcome::Warning };
        let event = TASK.event(outcome).with_detail(detail).with_findings(warnings);
        change.logbook.log_step(STEP, vec![event]);
        Ok(Report::default().attach(change, &summary).await?)
    }
}

/// Each file that leaves counts as read.
async fn log_access(run: &JobRun) -> Result<()> {
    let (caller, inventory) =
        (policy::caller_of(&run.core, &run.origin).await?, Inventory::of(run).await?);
    for batch in &inventory.group_batches {
        let mut accesses = Vec::new();
        for group in run.core.get_json::<Vec<Group>>(batch).await? {
            let Some(unit) = group.units.iter().find(|unit| inventory.has_unit(unit)) else {
                continue;
            };
            let files = group.objects.iter().filter(|object| object.file.is_some());
            accesses.extend(files.map(|object| Access::of(*unit, group.id, object)));
        }
        caller.log_access(&accesses).await?;
    }
    Ok(())
}

async fn refuse_if_eliminated(run: &JobRun, units: &[UnitId]) -> Result<()> {
    for ids in units.chunks(BATCH) {
        if run.core.load::<Unit>(run.tenant(), ids).await?.len() < ids.len() {
            run.core.blobs().delete_folder(&storage::folder(run.tenant(), run.id())).await?;
            return Err(messages::export_overtaken().into());
        }
    }
    Ok(())
}

#[derive(Serialize)]
struct ExportDetail {
    units: u64,
    objects: u64,
    bytes: u64,
}
