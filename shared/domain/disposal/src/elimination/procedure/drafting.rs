//! Drafting a request: an analysis of what is due at one producer, kept as a list.

use std::collections::{HashMap, HashSet};

use async_trait::async_trait;
use chartrier_core::commit::Change;
use chartrier_core::logbook::{Label, Logbook, Process};
use chartrier_core::operation::{Job, JobRun};
use chartrier_core::store::encode;
use chartrier_core::{Moment, Refusal, Result};
use chartrier_holdings::referential;
use chartrier_holdings::unit::{Group, Unit};
use chartrier_policy::{Alteration, Caller};
use chartrier_ports::{GroupId, UnitId};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::list::{Item, LIST, List};
use super::register::Register;
use super::{Act, EliminationRequest, State, Step, messages};
use crate::DisposalJob;
use crate::elimination::review::{self, AnalysedUnit};
use crate::elimination::status::{EliminationStatus, Status};
use crate::elimination::{Candidates, Request};
use crate::holds::today;
use crate::request::{disposal_request, parse_selection, start_disposal};

const DRAFTING: Label = Label::new(
    "ELIMINATION_REQUEST",
    "Drafting of an elimination request",
    "Préparation d'une demande d'élimination",
);
/// The list of a request is read whole for each of its pages.
const MOST_UNITS: u64 = 100_000;
const APPRAISAL: &str = "#computedInheritedRules.AppraisalRule";

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct NewRequest {
    /// The producer.
    agency: String,
    /// A condition of the query language, to request only a part of what is due.
    condition: Option<Value>,
}

/// The stages of an analysis read it as their own request.
#[derive(Serialize, Deserialize)]
struct Staged {
    #[serde(flatten)]
    analysis: Request,
    agency: String,
    started: Moment,
}

pub async fn draft(caller: &Caller, NewRequest { agency, condition }: NewRequest) -> Result<()> {
    caller.write(Alteration::Content)?;
    if !caller.read().has_fonds(&agency) {
        return Err(Refusal::Denied.with(messages::elimination_fonds_needed(&agency)));
    }
    let due = [
        json!({"$eq": {"#originating_agency": agency}}),
        json!({"$lt": {format!("{APPRAISAL}.MaxEndDate"): today()}}),
        json!({"$eq": {format!("{APPRAISAL}.FinalAction"): "Destroy"}}),
    ];
    let selection = json!({"$query": [{"$and": Vec::from_iter(due.into_iter().chain(condition))}]});
    parse_selection(caller, &selection).await?;
    let logbook = Logbook::open(caller.origin.clone(), Process::EliminationRequest, DRAFTING);
    let analysis =
        Request { date: today(), units: Candidates::Selected(selection), redact_manifests: false };
    start_disposal(
        caller,
        logbook,
        DisposalJob::EliminationRequest,
        &Staged { analysis, agency, started: Moment::now() },
    )
    .await
}

pub(crate) struct Drafting;

#[async_trait]
impl Job for Drafting {
    async fn plan(&self, run: &JobRun) -> Result<u32> {
        let most = run.core.settings().limits.selected_units.min(MOST_UNITS);
        review::select_up_to(run, &disposal_request(run).await?, most).await
    }

    async fn work(&self, run: &JobRun, batch: u32) -> Result<()> {
        review::analyse_batch(run, batch).await
    }

    async fn finish(&self, run: &JobRun, change: &mut Change) -> Result<()> {
        let Staged { analysis, agency, started } = disposal_request(run).await?;
        let register = Register::of(&run.core, run.tenant()).await?;
        let requested = requested_elsewhere(run, &register, &agency).await?;
        let (mut elimination, mut batches) =
            (EliminationStatus::new(analysis.date, Status::Destroyable), Vec::new());
        for batch in 0..run.batches {
            let mut analysed = review::analysed_batch(run, batch).await?;
            analysed.retain(|unit| !requested.contains(&unit.id));
            elimination.propose(&analysed);
            batches.push(analysed);
        }
        elimination.spare_parents(run).await?;
        let going = HashSet::from_iter(elimination.units());
        let (mut items, mut counted) = (Vec::new(), HashSet::new());
        for analysed in &batches {
            items.extend(itemise(run, analysed, &elimination, &going, &mut counted).await?);
        }
        if items.is_empty() {
            return Err(messages::elimination_nothing_due(&agency).into());
        }
        let extent = items.iter().filter(|item| item.obstacle.is_none()).collect();
        change.attach(LIST, encode(&items)?).await?;
        let names = referential::agencies(&run.core, run.tenant()).await?;
        let mut request = EliminationRequest {
            id: EliminationRequest::entry_id(run.tenant(), run.id()),
            version: 0,
            operation: run.id(),
            number: register.add(change, &agency).await?,
            agency_name: names.get(&agency).map_or(&agency, |it| &it.name).clone(),
            agency,
            archive: String::new(),
            authority: String::new(),
            state: State::Draft,
            steps: vec![Step { at: started, ..Step::new(Act::Drafting, &run.origin, extent) }],
        };
        Ok(request.save(change).await?)
    }
}

/// The units that the agency's other open requests would destroy.
async fn requested_elsewhere(
    run: &JobRun,
    register: &Register,
    agency: &str,
) -> Result<HashSet<UnitId>> {
    let (open, mut ids) =
        (EliminationRequest::load(&run.core, run.tenant(), &register.open).await?, HashSet::new());
    for request in open.iter().filter(|request| request.agency == agency) {
        let list = List::of(&run.core, run.tenant(), request.operation).await?;
        ids.extend(list.listed(&list.standings(request, Act::Visa)).map(|item| item.id));
    }
    Ok(ids)
}

async fn itemise(
    run: &JobRun,
    analysed: &[AnalysedUnit],
    elimination: &EliminationStatus,
    going: &HashSet<UnitId>,
    counted: &mut HashSet<GroupId>,
) -> Result<Vec<Item>> {
    let ids = Vec::from_iter(analysed.iter().map(|unit| unit.id));
    let group_ids = Vec::from_iter(analysed.iter().filter_map(|unit| unit.group));
    let (units, groups) = tokio::try_join!(
        run.core.load::<Unit>(run.tenant(), &ids),
        run.core.load::<Group>(run.tenant(), &group_ids)
    )?;
    let groups: HashMap<_, _> = groups
        .iter()
        .filter(|it| it.units.iter().all(|id| going.contains(id)))
        .map(|it| (it.id, it))
        .collect();
    let analysed: HashMap<_, _> = analysed.iter().map(|unit| (unit.id, unit)).collect();
    let item = |unit: Unit| {
        let group =
            unit.group.and_then(|id| groups.get(&id)).filter(|group| counted.insert(group.id));
        let objects = group.map_or(&[][..], |group| &group.objects);
        Item {
            id: unit.id,
            objects: objects.len() as u64,
            bytes: objects.iter().filter_map(|object| Some(object.file.as_ref()?.size)).sum(),
            dates: unit.period(),
            obstacle: analysed.get(&unit.id).and_then(|it| elimination.reason_to_stay(it)),
            parents: unit.lineage.parents,
        }
    };
    Ok(units.into_iter().map(item).collect())
}
