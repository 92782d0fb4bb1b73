//! Seals the logbooks, the life cycles and the writes of the operations that have ended, and the
//! access log.

mod accesses;
mod chain;
mod earlier;
mod lines;
mod lookup;
mod parts;
mod plan;

use async_trait::async_trait;
use chartrier_core::commit::{Change, StoredFile, altered};
use chartrier_core::logbook::{Event, Label, Logbook, Origin, Outcome, Process};
use chartrier_core::operation::{Job, JobRun};
use chartrier_core::store::encode;
use chartrier_core::{Core, Moment, Refusal, Result};
use chartrier_ports::Move;
use serde::{Deserialize, Serialize};

use crate::{ProofJob, messages};
use accesses::COVERED_ACCESSES;
use parts::Zips;
use plan::{Plan, plan_seal};

pub(crate) use accesses::{AccessLine, access_log_page, unsealed_accesses};
pub(crate) use chain::{
    COVERED, Covered, Log, Part, SUMMARY, Signer, Summary, last_seal, note_seal, open_part,
    seals_until, stored_seal,
};
pub(crate) use lines::{LifeLine, OBJECT_WRITES, OperationLine, log_lines, read_lines};
pub(crate) use lookup::{locate, sealed_lives};

pub(crate) const SEALING: Label =
    Label::new("STP_OP_SECURISATION", "Sealing of the logs", "Sécurisation des journaux");
const TIMESTAMP: Label = Label::new("OP_SECURISATION_TIMESTAMP", "Timestamp", "Horodatage");
const STORAGE: Label =
    Label::new("OP_SECURISATION_STORAGE", "Storage of the seals", "Stockage des scellés");
const PLAN: &str = "plan.json";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Sealing;

pub(crate) async fn start_seal(core: &Core, origin: Origin) -> Result<()> {
    let logbook = Logbook::open(origin, Process::Traceability, SEALING);
    ProofJob::Seal(Sealing).start(core, logbook).await
}

/// Adds what Vitam logs about a seal, and who signed.
fn described(event: Event, part: &Part) -> Event {
    let kind = match part.log {
        Log::Operations => "OPERATION",
        Log::Lifecycles => "LIFECYCLE",
        Log::Writes => "STORAGE",
        Log::Accesses => "ACCESS",
    };
    event.with_detail(PartDetail {
        log_type: kind,
        start_date: part.start,
        end_date: part.end,
        hash: &part.hash,
        number_of_elements: part.entries,
        file_name: &part.file,
        size: part.size,
        securisation_version: "V1",
        digest_algorithm: "SHA512",
        signer: &part.signer,
    })
}

/// Moves staged zips into the operation's folder, and returns their descriptions.
async fn store(run: &JobRun, change: &mut Change, zips: Zips) -> Result<Vec<Part>> {
    for (part, (digest, checksum)) in zips.parts.iter().zip(zips.staged) {
        let to = change.folder().join(&part.file);
        let step = Move { from: run.staged(&digest), to: to.clone(), size: checksum.size };
        if run.core.blobs().relocate(vec![step]).await? != [checksum] {
            return Err(altered(&to).into());
        }
        change.logbook.files.push(StoredFile::with_digest(&part.file, digest));
    }
    Ok(zips.parts)
}

#[async_trait]
impl Job for Sealing {
    async fn plan(&self, run: &JobRun) -> Result<u32> {
        let plan = plan_seal(&run.core, run.tenant()).await?;
        run.core.put_json(run.staged(PLAN), &plan).await?;
        Ok(plan.logs().len() as u32)
    }

    async fn work(&self, run: &JobRun, batch: u32) -> Result<()> {
        let plan: Plan = run.core.get_json(&run.staged(PLAN)).await?;
        let log = Log::ALL[batch as usize];
        let zips = Zips::make(run, &plan, log).await?;
        Ok(run.core.put_json(run.staged(log.name()), &zips).await?)
    }

    async fn finish(&self, run: &JobRun, change: &mut Change) -> Result<()> {
        let plan: Plan = run.core.get_json(&run.staged(PLAN)).await?;
        let logs = plan.logs();
        let Plan { at, full, earlier, tips, operations, accesses } = plan;
        if logs.is_empty() {
            let nothing = vec![messages::nothing_to_seal()];
            change.logbook.closing = Some(SEALING.event(Outcome::Warning).with_findings(nothing));
            return Ok(());
        }
        if last_seal(&run.core, run.tenant()).await?.map(|seal| seal.id) != earlier.previous {
            return Err(Refusal::Conflict.with(messages::sealed_meanwhile()));
        }
        let (mut covered, mut parts, mut warnings) = (Covered::new(), Vec::new(), Vec::new());
        for waiting in operations {
            covered.insert(waiting.logbook.origin.id, waiting.file.sha512);
            warnings.extend(waiting.damage);
        }
        for log in logs {
            let mut zips: Zips = run.core.get_json(&run.staged(log.name())).await?;
            zips.warnings.retain(|warning| !warnings.contains(warning));
            warnings.append(&mut zips.warnings);
            parts.extend(store(run, change, zips).await?);
        }
        let (tips, operations) = (chain::tips_after(&tips.previous, &parts), covered.len() as u64);
        let (id, accesses_settled) = (run.id(), accesses.settled);
        let summary = Summary { id, at, operations, full, earlier, parts, tips, accesses_settled };
        if !accesses.keys.is_empty() {
            change.attach(COVERED_ACCESSES, encode(&accesses.keys)?).await?;
        }
        change.attach(COVERED, encode(&covered)?).await?;
        change.attach(SUMMARY, encode(&summary)?).await?;
        let stamped =
            summary.parts.iter().map(|part| described(TIMESTAMP.event(Outcome::Ok), part));
        change.logbook.log_step(STORAGE, stamped.collect());
        let outcome = if warnings.is_empty() { Outcome::Ok } else { Outcome::Warning };
        change.logbook.closing = summary.parts.first().map(|part| {
            described(SEALING.event(outcome), part)
                .with_detail(SealDetail {
                    time_stamp_token: &part.token,
                    max_entries_reached: full,
                })
                .with_findings(warnings)
        });
        Ok(())
    }
}

#[derive(Serialize)]
#[serde(rename_all = "PascalCase")]
struct PartDetail<'a> {
    log_type: &'a str,
    start_date: Moment,
    end_date: Moment,
    hash: &'a str,
    number_of_elements: u64,
    file_name: &'a str,
    size: u64,
    securisation_version: &'a str,
    digest_algorithm: &'a str,
    signer: &'a Signer,
}

#[derive(Serialize)]
#[serde(rename_all = "PascalCase")]
struct SealDetail<'a> {
    time_stamp_token: &'a str,
    max_entries_reached: bool,
}
