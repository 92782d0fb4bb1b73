//! Vitam's audit of objects: that each copy exists, or that it has its digest.

mod vitam;

use async_trait::async_trait;
use chartrier_core::Result;
use chartrier_core::commit::Change;
use chartrier_core::logbook::Label;
use chartrier_core::operation::{Job, JobRun};
use chartrier_holdings::unit::{Group, StoredObject};
use chartrier_policy::Caller;
use chartrier_ports::ObjectId;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::report::Notes;
use crate::selection::{batch_key, groups_of, selected_units, stage_batches, start_audit};
use crate::verify::{Depth, Inspection, gathered, notes_of};
use crate::{ProofJob, messages};

pub(crate) const AUDIT: Label = Label::new("PROCESS_AUDIT", "Audit of objects", "Audit des objets");
const STEP: Label = Label::new("STP_AUDIT", "Audit", "Audit");
const CHECK: Label =
    Label::new("AUDIT_CHECK_OBJECT", "Check of the objects", "Contrôle des objets");

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ObjectAudit(Depth);

fn depth(actions: &Value) -> Result<Depth> {
    let expected = || messages::bad_audit_field("AUDIT_FILE_EXISTING, AUDIT_FILE_INTEGRITY");
    let mut depth = Depth::Existence;
    for action in actions.as_str().unwrap_or_default().split(',') {
        match action.trim() {
            "AUDIT_FILE_EXISTING" => {}
            "AUDIT_FILE_INTEGRITY" => depth = Depth::Integrity,
            _ => return Err(expected().at_field("auditActions").into()),
        }
    }
    Ok(depth)
}

/// Starts an audit from Vitam's `{auditActions, auditType, objectId or query}`.
pub async fn audit_objects(caller: &Caller, request: &Value) -> Result<()> {
    let depth = depth(&request["auditActions"])?;
    let wrong =
        |field, expected: &str| Err(messages::bad_audit_field(expected).at_field(field).into());
    let (subject, tenant) = (&request["objectId"], caller.tenant().to_string());
    let query = match &*request["auditType"].as_str().unwrap_or_default().to_lowercase() {
        "dsl" if request["query"].is_object() => request["query"].clone(),
        "dsl" => return wrong("query", "{\"$query\": […]}"),
        "originatingagency" if subject.is_string() => {
            json!({"$query": [{"$eq": {"#originating_agency": subject}}]})
        }
        "originatingagency" => return wrong("objectId", "\"AGENCY\""),
        "tenant" if subject.is_null() || *subject == tenant || *subject == caller.tenant().0 => {
            json!({"$query": [{"$exists": "#object"}]})
        }
        "tenant" => return wrong("objectId", &tenant),
        _ => return wrong("auditType", "originatingagency, tenant, dsl"),
    };
    start_audit(caller, ProofJob::Audit(ObjectAudit(depth)), AUDIT, &query, request).await
}

async fn open_groups(run: &JobRun, ids: &[String]) -> Result<Vec<Group>> {
    chartrier_policy::caller_of(&run.core, &run.origin).await?.read().groups(ids).await
}

fn objects_of(groups: Vec<Group>) -> Vec<(ObjectId, StoredObject)> {
    let objects = groups.into_iter().flat_map(|group| group.objects);
    objects.filter_map(|object| Some((object.id, object.file?))).collect()
}

#[async_trait]
impl Job for ObjectAudit {
    async fn plan(&self, run: &JobRun) -> Result<u32> {
        stage_batches(run, &groups_of(run, &selected_units(run).await?).await?).await
    }

    async fn work(&self, run: &JobRun, batch: u32) -> Result<()> {
        let groups: Vec<String> = run.core.get_json(&batch_key(run, batch)).await?;
        let mut inspection = Inspection::new(run);
        inspection.check_objects(&objects_of(open_groups(run, &groups).await?), self.0).await?;
        let mut notes: Notes = inspection.notes;
        if !notes.problems.is_empty() {
            // What was eliminated meanwhile is not missing.
            let held = open_groups(run, &groups).await?;
            notes.problems.retain_mut(|problem| {
                let id = problem.object();
                let group = held.iter().find(|it| it.objects.iter().any(|it| Some(it.id) == id));
                group.map(|group| problem.units.clone_from(&group.units)).is_some()
            });
        }
        vitam::stage_lines(run, batch, &groups, &notes.problems).await?;
        notes.tally.entries = groups.len() as u64;
        Ok(run.core.put_json(notes_of(run, batch), &notes.counted()).await?)
    }

    async fn finish(&self, run: &JobRun, change: &mut Change) -> Result<()> {
        let mut notes = gathered(run).await?;
        if run.batches == 0 {
            notes.warn(messages::nothing_selected());
        }
        let action = match self.0 {
            Depth::Existence => "AUDIT_FILE_EXISTING",
            Depth::Integrity => "AUDIT_FILE_INTEGRITY",
        };
        change
            .logbook
            .log_step(STEP, vec![CHECK.event(notes.outcome()).with_detail(AuditDetail { action })]);
        vitam::attach_report(run, change, action).await?;
        Ok(notes.conclude(change).await?)
    }

    fn needs_lock(&self) -> bool {
        false
    }
}

#[derive(Serialize)]
struct AuditDetail {
    action: &'static str,
}
