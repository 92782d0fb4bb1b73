//! The elimination itself. It decides under the tenant's lock, and destroys after its commit.

use async_trait::async_trait;
use chartrier_core::commit::{BATCH, Change};
use chartrier_core::logbook::{Label, Logbook, Outcome};
use chartrier_core::operation::{Job, JobRun};
use chartrier_core::{Core, Result};
use chartrier_holdings::unit::{Group, LifeEvent, LifeStep, LifeTask, Unit};
use chartrier_policy::Alteration;
use chartrier_ports::{Fault, UnitId};

use super::erasure::{Erasure, complete_elimination, purge};
use super::redaction::Described;
use super::register::Removals;
use super::review::{self, AnalysedUnit};
use super::status::{EliminationStatus, Status};
use super::transfer_reply::{delete_accepted_package, record_reply};
use super::verdict::GlobalStatus;
use super::{Candidates, Request, procedure};
use crate::holds::today;
use crate::messages;
use crate::regroup::regroup;
use crate::request::disposal_request;

const DELETION: Label =
    Label::new("STP_ELIMINATION_ACTION_DELETE_UNIT", "Destruction", "Destruction");
const UNITS: Label = Label::new(
    "ELIMINATION_ACTION_DELETE_UNIT",
    "Elimination of the units",
    "Élimination des unités",
);
const GROUPS: Label = Label::new(
    "ELIMINATION_ACTION_DELETE_OBJECT_GROUP",
    "Elimination of the groups left unused",
    "Élimination des groupes devenus inutiles",
);
const REGISTER: Label = Label::new(
    "ELIMINATION_ACTION_ACCESSION_REGISTER_UPDATE",
    "Update of the accession register",
    "Mise à jour du registre des fonds",
);

pub(crate) struct Action;

#[async_trait]
impl Job for Action {
    async fn plan(&self, run: &JobRun) -> Result<u32> {
        let request: Request = disposal_request(run).await?;
        if request.date > today() {
            let finding = messages::elimination_in_future(request.date, today());
            return Err(finding.at_field("date").into());
        }
        review::select(run, &request).await
    }

    async fn work(&self, run: &JobRun, batch: u32) -> Result<()> {
        review::analyse_batch(run, batch).await
    }

    async fn finish(&self, run: &JobRun, change: &mut Change) -> Result<()> {
        let request: Request = disposal_request(run).await?;
        if !matches!(request.units, Candidates::Approved { .. }) {
            procedure::refuse_if_required(&run.core, run.tenant()).await?;
        }
        let mut elimination = decide(run, change, &request).await?;
        let mut removals = Removals::default();
        let mut described = request.redact_manifests.then(Described::default);
        for ids in elimination.units().chunks(BATCH) {
            ids.iter().for_each(|id| removals.count_unit(*id));
            let units: Vec<Unit> = run.core.load(run.tenant(), ids).await?;
            if let Some(described) = &mut described {
                units.iter().for_each(|unit| described.add(unit.id, &unit.lifecycle));
            }
            let erasure = Erasure::of_units(ids.to_vec());
            erasure.prepare(change, &units, |unit| &unit.lifecycle).await?;
        }
        for ids in elimination.groups().chunks(BATCH) {
            let mut groups: Vec<Group> = run.core.load(run.tenant(), ids).await?;
            groups.iter_mut().try_for_each(|group| elimination.report_group(group))?;
            let (unused, shared): (Vec<_>, _) =
                groups.into_iter().partition(|it| it.units.is_empty());
            unused.iter().for_each(|group| removals.count_group(group));
            if let Some(described) = &mut described {
                unused.iter().for_each(|group| described.add(group.id, &group.lifecycle));
            }
            Erasure::of_groups(&unused).prepare(change, &unused, |it| &it.lifecycle).await?;
            detach_groups(change, shared).await?;
            elimination.stage_report(change).await?;
        }
        removals.record(change).await?;
        if let Some(described) = described {
            described.prepare(change).await?;
        }
        if matches!(request.units, Candidates::Transferred) {
            record_reply(run, change, &mut elimination).await?;
        }
        if let Candidates::Approved { request, .. } = request.units {
            procedure::certify(change, request, &elimination).await?;
        }
        log(&elimination, &mut change.logbook);
        Ok(elimination.attach_report(change).await?)
    }

    async fn follow_up(&self, core: &Core, logbook: &Logbook) -> Result<(), Fault> {
        complete_elimination(core, logbook).await?;
        delete_accepted_package(core, logbook).await?;
        let has_destroyed = logbook.files.iter().any(|file| file.batch.is_some());
        if has_destroyed { purge(core).await } else { Ok(()) }
    }
}

/// Analyses again what the batches would destroy: a hold or a child may have come since.
async fn decide(run: &JobRun, change: &Change, request: &Request) -> Result<EliminationStatus> {
    chartrier_policy::caller_of(&run.core, &run.origin).await?.write(Alteration::Content)?;
    let mut elimination = EliminationStatus::new(request.date, Status::Deleted);
    let confirmed_key = |batch| run.staged(format_args!("confirmed-{batch}"));
    let destroys = |unit: &AnalysedUnit| unit.analysis.global_status == GlobalStatus::Destroy;
    for batch in 0..run.batches {
        let analysed = review::analysed_batch(run, batch).await?;
        let (allowed, kept): (Vec<_>, Vec<_>) = analysed.into_iter().partition(destroys);
        elimination.report_units(&kept)?;
        let ids: Vec<UnitId> = allowed.iter().map(|unit| unit.id).collect();
        let confirmed = review::analyse_units(run, &ids, request).await?;
        elimination.propose(&confirmed);
        elimination.stage_report(change).await?;
        run.core.put_json(confirmed_key(batch), &confirmed).await?;
    }
    elimination.spare_parents(run).await?;
    for batch in 0..run.batches {
        let confirmed: Vec<AnalysedUnit> = run.core.get_json(&confirmed_key(batch)).await?;
        elimination.report_units(&confirmed)?;
        elimination.stage_report(change).await?;
    }
    Ok(elimination)
}

async fn detach_groups(change: &mut Change, mut groups: Vec<Group>) -> Result<(), Fault> {
    regroup(change, &mut groups, |_| None).await?;
    for group in &mut groups {
        group.version += 1;
        let event = LifeEvent::ok(LifeTask::GroupDetachment);
        group.lifecycle.steps.push(LifeStep::of(change, vec![event]));
    }
    change.write(&groups).await
}

fn log(elimination: &EliminationStatus, logbook: &mut Logbook) {
    let warning = match elimination.kept() {
        0 => elimination.units().is_empty().then(messages::disposal_nothing_selected),
        kept => Some(messages::elimination_units_kept(kept)),
    };
    let outcome = if warning.is_some() { Outcome::Warning } else { Outcome::Ok };
    let units = elimination.counted_in(UNITS.event(outcome)).with_findings(Vec::from_iter(warning));
    logbook.log_step(DELETION, vec![units, GROUPS.event(Outcome::Ok), REGISTER.event(Outcome::Ok)]);
}
