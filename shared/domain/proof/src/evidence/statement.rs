//! The statement of probative value: an object is today what its sealed ingest says that it was.

mod checks;
mod vitam;

use async_trait::async_trait;
use chartrier_core::commit::{Change, Table};
use chartrier_core::logbook::{Label, Outcome};
use chartrier_core::operation::{Job, JobRun};
use chartrier_core::{Refusal, Result};
use chartrier_holdings::unit::{Group, Object, Usage};
use chartrier_policy::Caller;
use chartrier_ports::{Fault, GroupId, OperationId};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::prover::{Prover, SealedLine};
use super::{Verdict, conclude};
use crate::entry::objects_in;
use crate::safeguards::store_copies;
use crate::selection::{batch_key, groups_of, selected_units, stage_batches, start_audit};
use crate::verify::notes_of;
use crate::{ProofJob, messages};

const EXPORT: Label = Label::new(
    "EXPORT_PROBATIVE_VALUE",
    "Statement of probative value",
    "Relevé de valeur probante",
);
const STEP: Label = Label::new(
    "STP_PROBATIVE_VALUE_GENERATE_REPORT",
    "Making of the statement",
    "Établissement du relevé",
);
const TASK: Label =
    Label::new("PROBATIVE_VALUE_CHECK_OBJECT_GROUP", "Check of the objects", "Contrôle des objets");

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Statement {
    usage: Usage,
    /// The latest of its usage if there is none.
    rank: Option<u32>,
}

/// Starts a statement from Vitam's `{dslQuery, usage, version}`.
pub async fn state_probative_value(caller: &Caller, request: &Value) -> Result<()> {
    let wrong = |field, expected: &str| messages::bad_audit_field(expected).at_field(field);
    let usage = match &request["usage"] {
        Value::Null => Some(Usage::BinaryMaster),
        other => other.as_str().and_then(Usage::parse),
    };
    let usage = usage.filter(|usage| *usage != Usage::PhysicalMaster);
    let usage = usage
        .ok_or_else(|| wrong("usage", "BinaryMaster, Dissemination, Thumbnail, TextContent"))?;
    if !caller.read().has_usage(usage) {
        return Err(Refusal::Denied.with(messages::usage_not_allowed(usage)));
    }
    let rank = match &request["version"] {
        Value::Null => None,
        Value::String(text) => Some(text.trim().parse()),
        other => Some(other.to_string().parse()),
    };
    let rank = rank.transpose().map_err(|_| wrong("version", "1, 2, 3…"))?;
    if !request["dslQuery"].is_object() {
        return Err(wrong("dslQuery", "{\"$query\": […]}").into());
    }
    let job = ProofJob::Statement(Statement { usage, rank });
    start_audit(caller, job, EXPORT, &request["dslQuery"], request).await
}

async fn examine(
    run: &JobRun,
    prover: &mut Prover<'_>,
    group: &Group,
    object: &Object,
) -> Result<Option<Verdict>, Fault> {
    let Some(file) = &object.file else { return Ok(None) };
    let (mut verdict, ingest) = (Verdict::new("object", object.id), object.id.origin());
    let recorded = (object.id, file.clone());
    verdict.check_objects(run, std::slice::from_ref(&recorded)).await?;
    let stored = prover.stored(Table::Groups, group.id.as_str(), ingest).await?;
    let mut seal_of_digest = None;
    if let Some((line, name)) = verdict.accept(stored, Outcome::Ko) {
        if !objects_in(&line.bytes)?.contains(&recorded) {
            verdict.note(Outcome::Ko, messages::record_differs(group.id));
        }
        seal_of_digest =
            verdict.accept(prover.seal_of_line(&line, ingest, name).await?, Outcome::Ko);
    }
    let seal_of_ingest = verdict.accept(prover.seal_of_logbook(ingest).await?, Outcome::Ko);
    verdict.add_detail(ObjectDetail {
        group: group.id,
        version: object.version(),
        size: file.size,
        sha512: &file.sha512,
        ingest,
        copies: store_copies(&run.core).len(),
        digest_seal: seal_of_digest,
        ingest_seal: seal_of_ingest,
    });
    Ok(Some(verdict))
}

#[async_trait]
impl Job for Statement {
    async fn plan(&self, run: &JobRun) -> Result<u32> {
        stage_batches(run, &groups_of(run, &selected_units(run).await?).await?).await
    }

    async fn work(&self, run: &JobRun, batch: u32) -> Result<()> {
        let ids: Vec<String> = run.core.get_json(&batch_key(run, batch)).await?;
        let (mut prover, mut verdicts) = (Prover::new(&run.core, run.tenant()), Vec::new());
        let mut entries = vitam::Entries::default();
        let caller = chartrier_policy::caller_of(&run.core, &run.origin).await?;
        for group in caller.read().groups(&ids).await? {
            if let Some(object) = group.object(self.usage, self.rank)
                && let Some(verdict) = examine(run, &mut prover, &group, object).await?
            {
                entries.add(run, &mut prover, (&group, object), verdict.status).await?;
                verdicts.push(verdict);
            }
        }
        entries.stage(run, batch).await?;
        Ok(run.core.put_json(notes_of(run, batch), &verdicts).await?)
    }

    async fn finish(&self, run: &JobRun, change: &mut Change) -> Result<()> {
        conclude(run, change, (STEP, TASK), Outcome::Ko).await?;
        vitam::attach_report(run, change).await
    }

    fn needs_lock(&self) -> bool {
        false
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct ObjectDetail<'a> {
    group: GroupId,
    version: String,
    size: u64,
    sha512: &'a str,
    ingest: OperationId,
    copies: usize,
    digest_seal: Option<SealedLine>,
    ingest_seal: Option<SealedLine>,
}
