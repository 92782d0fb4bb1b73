//! The third stage, for a batch of units: checks each and writes them as they will be stored.

use chartrier_core::logbook::Outcome;
use chartrier_core::store::blocking;
use chartrier_core::{Moment, Result};
use chartrier_holdings::description::{self, Objection};
use chartrier_holdings::unit::{LifeEvent, LifeStep, LifeTask, Unit};
use chartrier_ports::Fault;
use chartrier_seda::{Management, ReplyUnit, rewrite_references};

use crate::batch::{Batch, Checked, TaskIssues};
use crate::plan::{Plan, PlannedUnit};
use crate::spool::ItemKind;
use crate::task::Task;
use crate::{Transfer, messages, signatures};

const LIFE: [LifeTask; 5] = [
    LifeTask::Manifest,
    LifeTask::Creation,
    LifeTask::UnitSchema,
    LifeTask::Rules,
    LifeTask::UnitIndexing,
];

pub(crate) async fn check(transfer: Transfer, batch: Batch) -> Result<()> {
    let plan: Plan<PlannedUnit> = transfer.core.get_json(&transfer.plan_key(batch)).await?;
    let lines = transfer
        .fetch(ItemKind::Units, plan.items.iter().map(|unit| unit.location).collect())
        .await?;
    let checker = description::unit_checker(&transfer.core, transfer.tenant()).await?;
    let contract = transfer.contract().await?.ok_or_else(messages::contract_missing)?;
    let naming = transfer.naming(&contract).await?;
    // The units of a scheme describe no document.
    let policy = contract.signature_policy.filter(|_| transfer.ingest.workflow.takes_objects());
    let (transfer, checked) = blocking(move || {
        let (mut checked, mut units) = (Checked::default(), Vec::with_capacity(plan.items.len()));
        for planned in &plan.items {
            let read: chartrier_seda::Unit = lines.get(planned.location)?;
            let (answer, line) = (
                ReplyUnit {
                    id: read.id.clone(),
                    system_id: Some(planned.id.to_string()),
                    events: Vec::new(),
                },
                read.line,
            );
            let mut issues = TaskIssues::new();
            if read.update_operation.is_none() {
                let mut unit = transfer.place(read, planned, &plan);
                let mut objections = checker.check(&mut unit);
                objections.extend(signatures::objections(policy.unwrap_or_default(), &unit));
                for objection in objections {
                    transfer.object_to(objection, line, &mut checked, &mut issues);
                }
                naming.name_unit(&mut unit);
                units.push(unit);
            } else if transfer.ingest.transaction.is_some() && planned.group.is_some() {
                // A transaction must keep the stand-in that brings objects to a unit of the archive.
                let mut unit = transfer.place(read, planned, &plan);
                unit.management
                    .other
                    .insert("UpdateOperation".into(), serde_json::json!({"SystemId": planned.id}));
                units.push(unit);
            }
            checked.answers.units.push((answer, issues));
        }
        checked.add_entries(batch, &units)?;
        Ok::<_, Fault>((transfer, checked))
    })
    .await?;
    Ok(transfer.leave(batch, checked).await?)
}

impl Transfer {
    fn place(
        &self,
        read: chartrier_seda::Unit,
        planned: &PlannedUnit,
        plan: &Plan<PlannedUnit>,
    ) -> Unit {
        let (mut unit, workflow) = (
            Unit::from_manifest(planned.id, read, self.ingest.version.unwrap_or_default()),
            self.ingest.workflow,
        );
        (unit.kind, unit.group, unit.agency) =
            (workflow.kind(), planned.group, self.agency().map(str::to_owned));
        unit.lineage = plan.lineage_under(&planned.parents, self.agency());
        if !plan.citations.is_empty() {
            rewrite_references(&mut unit.content, |id| plan.citations.get(id).cloned());
        }
        if planned.is_root {
            take_rules(&mut unit.management, &self.ingest.header.management);
        }
        let events = LIFE.map(LifeEvent::ok).into();
        unit.lifecycle.steps.push(LifeStep {
            operation: self.id(),
            process: workflow.process(),
            at: Moment::now(),
            events,
        });
        unit
    }

    fn object_to(
        &self,
        Objection { check, variant, finding }: Objection,
        line: u64,
        checked: &mut Checked,
        issues: &mut TaskIssues,
    ) {
        let (task, life_task) = Task::of_check(check);
        let (task, finding) = (
            self.ingest.workflow.shows_as(task),
            finding.in_file(&self.ingest.manifest_name).at_line(line),
        );
        checked.note.verdicts.note(task, Outcome::Ko, variant, finding.clone());
        match issues.iter_mut().find(|(_, event)| event.task == life_task) {
            Some((_, event)) => event.findings.push(finding),
            None => {
                let event = LifeEvent::new(life_task, Outcome::Ko);
                issues.push((
                    task,
                    LifeEvent {
                        variant: variant.map(str::to_owned),
                        findings: vec![finding],
                        ..event
                    },
                ));
            }
        }
    }
}

/// A root unit takes the rules of its package as it would a parent's: its own prevail.
fn take_rules(own: &mut Management, package: &Management) {
    for (category, given) in &package.categories {
        let Some(rules) = own.categories.get_mut(category) else {
            own.categories.insert(*category, given.clone());
            continue;
        };
        let blocks = rules.inheritance.clone().unwrap_or_default();
        if blocks.prevent_inheritance == Some(true) {
            continue;
        }
        let is_taken = |id: &String| {
            !blocks.prevent_rules_id.contains(id) && rules.rules.iter().all(|own| own.rule != *id)
        };
        let taken: Vec<_> =
            given.rules.iter().filter(|rule| is_taken(&rule.rule)).cloned().collect();
        rules.rules.extend(taken);
        if let Some(given) = &given.inheritance {
            let merged = rules.inheritance.get_or_insert_default();
            merged.prevent_inheritance = merged.prevent_inheritance.max(given.prevent_inheritance);
            merged.prevent_rules_id.extend(
                given
                    .prevent_rules_id
                    .iter()
                    .filter(|id| !blocks.prevent_rules_id.contains(id))
                    .cloned(),
            );
        }
        rules.final_action = rules.final_action.or(given.final_action);
        rules.need_reassessing_authorization =
            rules.need_reassessing_authorization.or(given.need_reassessing_authorization);
        for (own, given) in [
            (&mut rules.classification_audience, &given.classification_audience),
            (&mut rules.classification_level, &given.classification_level),
            (&mut rules.classification_owner, &given.classification_owner),
            (&mut rules.classification_reassessing_date, &given.classification_reassessing_date),
        ] {
            *own = own.take().or_else(|| given.clone());
        }
    }
    own.need_authorization = own.need_authorization.or(package.need_authorization);
}
