//! The stages that an analysis and an action share: select the units, and analyse them in batches.

use std::collections::HashSet;

use chartrier_core::commit::BATCH;
use chartrier_core::error::broken;
use chartrier_core::logbook::Process;
use chartrier_core::operation::JobRun;
use chartrier_core::store::{decode, layout};
use chartrier_core::{Moment, Result};
use chartrier_holdings::unit::{Group, LifeCycle, Unit};
use chartrier_holdings::{description, inheritance};
use chartrier_policy as policy;
use chartrier_policy::Alteration;
use chartrier_ports::{Fault, GroupId, OperationId, UnitId};
use serde::{Deserialize, Serialize};

use super::status::Status;
use super::transfer_reply::accepted_units;
use super::verdict::Verdict;
use super::{Candidates, Request};
use crate::report::REPORT;
use crate::request::{disposal_request, select_at_most, visible_among};

/// A unit, and what its rules say.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct AnalysedUnit {
    pub(super) id: UnitId,
    pub(super) originating_agency: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) group: Option<GroupId>,
    pub(super) analysis: Verdict,
}

/// Stages the selection, and returns its number of batches.
pub(super) async fn select(run: &JobRun, request: &Request) -> Result<u32> {
    select_up_to(run, request, run.core.settings().limits.selected_units).await
}

pub(super) async fn select_up_to(run: &JobRun, request: &Request, most: u64) -> Result<u32> {
    let caller = policy::caller_of(&run.core, &run.origin).await?;
    let ids = match &request.units {
        Candidates::Selected(query) => select_at_most(&caller, query, most).await?,
        Candidates::Transferred => accepted_units(run, &caller).await?,
        Candidates::Approved { request, .. } => {
            super::procedure::approved_units(&caller, *request).await?
        }
        Candidates::Announced(analysis) => {
            visible_among(&caller, &announced(run, *analysis).await?).await?
        }
    };
    for (batch, ids) in ids.chunks(BATCH).enumerate() {
        run.core.put_json(run.staged(format!("selected-{batch}")), &ids).await?;
    }
    Ok(ids.len().div_ceil(BATCH) as u32)
}

async fn announced(run: &JobRun, analysis: OperationId) -> Result<Vec<UnitId>> {
    #[derive(Deserialize)]
    struct Reported {
        r#type: String,
        id: Option<UnitId>,
        status: Option<Status>,
    }
    let logbook = run.core.known_operation(run.tenant(), analysis).await?.logbook;
    let file = logbook.file(REPORT).ok_or_else(|| broken(format!("{analysis} has no report")))?;
    let mut ids = Vec::new();
    let mut take = |line: &[u8]| {
        let line: Reported = decode(line, REPORT)?;
        ids.extend(
            line.id.filter(|_| line.r#type == "unit" && line.status == Some(Status::Destroyable)),
        );
        Ok(())
    };
    run.core.read_stored_lines(&layout::operation(run.tenant(), analysis), file, &mut take).await?;
    Ok(ids)
}

pub(super) async fn analyse_batch(run: &JobRun, batch: u32) -> Result<()> {
    let request: Request = disposal_request(run).await?;
    let ids: Vec<UnitId> = run.core.get_json(&run.staged(format!("selected-{batch}"))).await?;
    let analysed = analyse_units(run, &ids, &request).await?;
    Ok(run.core.put_json(run.staged(format!("judged-{batch}")), &analysed).await?)
}

pub(super) async fn analysed_batch(run: &JobRun, batch: u32) -> Result<Vec<AnalysedUnit>, Fault> {
    run.core.get_json(&run.staged(format!("judged-{batch}"))).await
}

/// Analyses those of the units that still exist and are visible, as they are now.
pub(super) async fn analyse_units(
    run: &JobRun,
    ids: &[UnitId],
    request: &Request,
) -> Result<Vec<AnalysedUnit>> {
    let caller = policy::caller_of(&run.core, &run.origin).await?;
    let (units, restrictions) = caller.write(Alteration::Description)?.units(ids).await?;
    let rules = inheritance::inherited_rules(&run.core, run.tenant(), &units).await?;
    let checker = description::unit_checker(&run.core, run.tenant()).await?;
    let enlarged = match request.units {
        Candidates::Approved { drafted, .. } => enlarged_since(run, &units, drafted).await?,
        _ => HashSet::new(),
    };
    let analysed = units.into_iter().zip(rules).map(|(unit, rules)| {
        let vetoes = checker.check_removal(&unit).iter().map(|veto| veto.code.clone()).collect();
        let mut analysis = match request.units {
            Candidates::Transferred => Verdict::whatever_the_rules(vetoes),
            _ => Verdict::of(&unit, &rules, vetoes, request.date),
        };
        if restrictions.refusal(unit.id, Alteration::Content).is_some() {
            analysis.block_as_read_only();
        }
        if enlarged.contains(&unit.id) {
            analysis.block_as_enlarged();
        }
        AnalysedUnit { id: unit.id, originating_agency: unit.agency, group: unit.group, analysis }
    });
    Ok(analysed.collect())
}

/// The units to which an ingest has since added objects, which nobody has approved for destruction.
async fn enlarged_since(
    run: &JobRun,
    units: &[Unit],
    since: Moment,
) -> Result<HashSet<UnitId>, Fault> {
    let is_enlarged = |life: &LifeCycle| {
        life.steps.iter().any(|step| step.process == Process::Ingest && step.at >= since)
    };
    let groups: Vec<Group> = run
        .core
        .load(run.tenant(), &Vec::from_iter(units.iter().filter_map(|it| it.group)))
        .await?;
    let through_groups =
        groups.into_iter().filter(|it| is_enlarged(&it.lifecycle)).flat_map(|it| it.units);
    Ok(through_groups
        .chain(units.iter().filter(|it| is_enlarged(&it.lifecycle)).map(|it| it.id))
        .collect())
}
