//! The evidence audit: each unit and group is the same in the records, the store and its seal.

mod vitam;

use async_trait::async_trait;
use chartrier_core::Result;
use chartrier_core::commit::{Change, Table};
use chartrier_core::logbook::{Label, Outcome};
use chartrier_core::operation::{Job, JobRun};
use chartrier_policy::{Caller, ReadScope};
use chartrier_ports::Record;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::prover::{Prover, SealedLine};
use super::{Verdict, conclude};
use crate::entry::{author, objects_in};
use crate::selection::{batch_key, groups_of, selected_units, stage_batches, start_audit};
use crate::verify::notes_of;
use crate::{ProofJob, messages};

pub(super) const AUDIT: Label =
    Label::new("EVIDENCE_AUDIT", "Evidence audit", "Audit de cohérence");
const STEP: Label = Label::new(
    "STP_EVIDENCE_AUDIT_PREPARE_GENERATE_REPORTS",
    "Comparison with the seals",
    "Comparaison avec les journaux sécurisés",
);
const TASK: Label =
    Label::new("EVIDENCE_AUDIT_PREPARE_REPORT", "Report of the audit", "Rapport de l'audit");

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct EvidenceAudit;

/// Starts an evidence audit of the units that a query finds, and of their groups.
pub async fn audit_evidence(caller: &Caller, query: &Value) -> Result<()> {
    start_audit(caller, ProofJob::Evidence(EvidenceAudit), AUDIT, query, query).await
}

async fn examine(
    run: &JobRun,
    scope: ReadScope<'_>,
    prover: &mut Prover<'_>,
    (table, id): &(Table, String),
    record: &Record,
) -> Result<Verdict> {
    let mut verdict = Verdict::new(if *table == Table::Units { "unit" } else { "group" }, id);
    let Some(operation) = author(&record.body) else {
        verdict.note(Outcome::Ko, messages::record_stray(id));
        return Ok(verdict);
    };
    let stored = prover.stored(*table, id, operation).await?;
    let Some((line, file)) = verdict.accept(stored, Outcome::Ko) else { return Ok(verdict) };
    if line.bytes != record.body {
        verdict.note(Outcome::Ko, messages::record_differs(id));
    }

    let seal = prover.seal_of_line(&line, operation, file).await?;
    let seal = verdict.accept(seal, Outcome::Warning);
    verdict.add_detail(EntryDetail { version: line.version, sha512: &line.digest(), seal });
    if *table == Table::Groups {
        let visible = scope.groups(&[id]).await?.into_iter().flat_map(|group| group.objects);
        let visible: Vec<_> = visible.map(|object| object.id).collect();
        let mut objects = objects_in(&line.bytes)?;
        objects.retain(|(id, _)| visible.contains(id));
        verdict.check_objects(run, &objects).await?;
    }
    Ok(verdict)
}

#[async_trait]
impl Job for EvidenceAudit {
    async fn plan(&self, run: &JobRun) -> Result<u32> {
        let units = selected_units(run).await?;
        let groups = groups_of(run, &units).await?.into_iter().map(|id| (Table::Groups, id));
        let units = units.iter().map(|id| (Table::Units, id.to_string()));
        let entries: Vec<_> = units.chain(groups).collect();
        stage_batches(run, &entries).await
    }

    async fn work(&self, run: &JobRun, batch: u32) -> Result<()> {
        let entries: Vec<(Table, String)> = run.core.get_json(&batch_key(run, batch)).await?;
        let keys: Vec<_> = entries.iter().map(|(table, id)| table.key(run.tenant(), id)).collect();
        let caller = chartrier_policy::caller_of(&run.core, &run.origin).await?;
        let (mut prover, mut verdicts) = (Prover::new(&run.core, run.tenant()), Vec::new());
        for (entry, record) in entries.iter().zip(run.core.records().get(&keys).await?) {
            // One that has no record was eliminated since it was selected.
            if let Some(record) = record {
                verdicts.push(examine(run, caller.read(), &mut prover, entry, &record).await?);
            }
        }
        vitam::stage_lines(run, batch, caller.read(), &verdicts).await?;
        Ok(run.core.put_json(notes_of(run, batch), &verdicts).await?)
    }

    async fn finish(&self, run: &JobRun, change: &mut Change) -> Result<()> {
        conclude(run, change, (STEP, TASK), Outcome::Warning).await?;
        vitam::attach_report(run, change).await
    }

    fn needs_lock(&self) -> bool {
        false
    }
}

#[derive(Serialize)]
struct EntryDetail<'a> {
    version: u64,
    sha512: &'a str,
    seal: Option<SealedLine>,
}
