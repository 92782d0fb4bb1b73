//! Deletes chosen versions from groups that stay. Their files are destroyed after the commit.

mod retention;

use std::collections::{BTreeMap, BTreeSet, HashMap};

use async_trait::async_trait;
use chartrier_core::commit::{BATCH, Change};
use chartrier_core::logbook::{Label, Logbook, Outcome, Process};
use chartrier_core::operation::{Job, JobRun};
use chartrier_core::vitam_report::VitamReport;
use chartrier_core::{Core, Result};
use chartrier_finding::Finding;
use chartrier_holdings::inheritance;
use chartrier_holdings::unit::{Group, LifeEvent, LifeStep, LifeTask, Object, Unit, Usage};
use chartrier_policy::{Alteration, Caller};
use chartrier_ports::{Fault, GroupId, ObjectId, OperationId, UnitId};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::erasure::{Erasure, complete_elimination, purge};
use super::register::Removals;
use crate::holds::{running_holds, today};
use crate::request::{Members, check_deliberate, disposal_request, select_at_most, start_disposal};
use crate::{DisposalJob, messages};
use retention::Retention;

const DELETION: Label =
    Label::new("DELETE_GOT_VERSIONS", "Deletion of versions", "Suppression de versions");
const STEP: Label = Label::new("STP_DELETE_GOT_VERSIONS_ACTION", "Deletion", "Suppression");
const TASK: Label = Label::new(
    "DELETE_GOT_VERSIONS_ACTION",
    "Deletion of the versions",
    "Suppression des versions",
);
const GROUPS: &str = "groups.json";
const MOST_UNITS: u64 = 100_000;
const MOST_VERSIONS: usize = 100;

chartrier_finding::catalogue! {
    deletion_usage_unknown(usage) {
        en: "“{usage}” is not a usage.", "Write one such as Dissemination or Thumbnail.",
        fr: "« {usage} » n'est pas un usage.", "Écrivez par exemple Dissemination ou Thumbnail.",
    }
    deletion_versions_invalid(most) {
        en: "The list must have from 1 to {most} versions, each once.", "Write it as [1, 2].",
        fr: "La liste doit compter de 1 à {most} versions, chacune une fois.", "Écrivez-la comme [1, 2].",
    }
    deletion_usage_absent(usage) {
        en: "The group has no object of the usage {usage}.", "Leave its units out of the selection.",
        fr: "Le groupe n'a aucun objet de l'usage {usage}.", "Retirez ses unités de la sélection.",
    }
    deletion_group_read_only() {
        en: "The access contract cannot alter every unit that uses this group.", "Use a contract that can.",
        fr: "Le contrat d'accès ne peut modifier toutes les unités qui utilisent ce groupe.", "Utilisez un contrat qui le peut.",
    }
}

#[derive(Serialize, Deserialize)]
struct Request {
    selection: Value,
    usage: String,
    ranks: Vec<u32>,
}

impl Request {
    /// As in Vitam, a request that is wrong in these ways is accepted, and its operation fails.
    fn usage(&self) -> Result<Usage, Finding> {
        let distinct = BTreeSet::from_iter(&self.ranks).len();
        if distinct != self.ranks.len() || !(1..=MOST_VERSIONS).contains(&distinct) {
            return Err(deletion_versions_invalid(MOST_VERSIONS).at_field("SpecificVersions"));
        }
        Usage::parse(&self.usage)
            .ok_or_else(|| deletion_usage_unknown(&self.usage).at_field("UsageName"))
    }
}

/// Starts the deletion of `{DslQuery, UsageName, SpecificVersions}`.
pub async fn start_version_deletion(caller: &Caller, body: &Value) -> Result<()> {
    caller.write(Alteration::Content)?;
    let members = Members::of(body, "", &["DslQuery", "UsageName", "SpecificVersions"])?;
    let request = Request {
        selection: members.require("DslQuery")?.clone(),
        usage: members.read("UsageName")?.unwrap_or_default(),
        ranks: members.read("SpecificVersions")?.unwrap_or_default(),
    };
    check_deliberate(caller, &request.selection).await?;
    Usage::parse(&request.usage)
        .into_iter()
        .try_for_each(|usage| caller.read().require_usage(usage))?;
    let logbook = Logbook::open(caller.origin.clone(), Process::DeleteGotVersions, DELETION);
    start_disposal(caller, logbook, DisposalJob::VersionDeletion, &request).await
}

pub(crate) struct VersionDeletion;

#[async_trait]
impl Job for VersionDeletion {
    async fn plan(&self, run: &JobRun) -> Result<u32> {
        let request: Request = disposal_request(run).await?;
        request.usage()?;
        let caller = chartrier_policy::caller_of(&run.core, &run.origin).await?;
        let units = select_at_most(&caller, &request.selection, MOST_UNITS).await?;
        let groups = caller.read().groups_used_by(&units).await?;
        run.core.put_json(run.staged(GROUPS), &groups).await?;
        Ok(0)
    }

    /// There is no batch: what may go is decided under the lock.
    async fn work(&self, _run: &JobRun, _batch: u32) -> Result<()> {
        Ok(())
    }

    async fn finish(&self, run: &JobRun, change: &mut Change) -> Result<()> {
        let request: Request = disposal_request(run).await?;
        let selected: BTreeMap<GroupId, Vec<UnitId>> =
            run.core.get_json(&run.staged(GROUPS)).await?;
        let caller = chartrier_policy::caller_of(&run.core, &run.origin).await?;
        let mut deletion = Deletion::new(request.usage()?, request.ranks);
        caller.read().require_usage(deletion.usage)?;
        for ids in Vec::from_iter(selected.keys().copied()).chunks(BATCH) {
            let mut groups = caller.write(Alteration::Content)?.groups(ids).await?;
            for id in ids.iter().filter(|id| groups.binary_search_by_key(*id, |it| it.id).is_err())
            {
                deletion.report(
                    *id,
                    &selected[id],
                    &[],
                    vec![deletion_group_read_only()],
                    Outcome::Ko,
                );
            }
            let (retention, holds) = (
                Retention::of(&run.core, run.tenant(), &groups).await?,
                holds_on(run, &groups).await?,
            );
            groups.retain_mut(|group| {
                let hold = group.units.iter().find_map(|unit| holds.get(unit));
                deletion.apply(change, (&selected[&group.id], hold), group, &retention)
            });
            change.write(&groups).await?;
        }
        Ok(deletion.conclude(change).await?)
    }

    async fn follow_up(&self, core: &Core, logbook: &Logbook) -> Result<(), Fault> {
        complete_elimination(core, logbook).await?;
        let has_deleted = logbook.files.iter().any(|file| file.batch.is_some());
        if has_deleted { purge(core).await } else { Ok(()) }
    }
}

/// A running hold of each held unit that uses one of these groups.
async fn holds_on(run: &JobRun, groups: &[Group]) -> Result<HashMap<UnitId, String>, Fault> {
    let mut holds = HashMap::new();
    for ids in Vec::from_iter(groups.iter().flat_map(|group| &group.units)).chunks(BATCH) {
        let units: Vec<Unit> = run.core.load(run.tenant(), ids).await?;
        let rules = inheritance::inherited_rules(&run.core, run.tenant(), &units).await?;
        for (unit, rules) in units.iter().zip(&rules) {
            holds.extend(
                running_holds(rules, today()).next().map(|hold| (unit.id, hold.rule.clone())),
            );
        }
    }
    Ok(holds)
}

struct Deletion {
    usage: Usage,
    ranks: Vec<u32>,
    removals: Removals,
    /// By the operation that stored them.
    files: BTreeMap<OperationId, Vec<ObjectId>>,
    deleted: usize,
    findings: Vec<Finding>,
    outcomes: BTreeSet<Outcome>,
    report: VitamReport,
}

impl Deletion {
    fn new(usage: Usage, ranks: Vec<u32>) -> Self {
        Self {
            usage,
            ranks,
            removals: Removals::default(),
            files: BTreeMap::new(),
            deleted: 0,
            findings: Vec::new(),
            outcomes: BTreeSet::new(),
            report: VitamReport::new("DELETE_GOT_VERSIONS"),
        }
    }

    /// Tells whether the group has changed.
    fn apply(
        &mut self,
        change: &Change,
        (units, hold): (&[UnitId], Option<&String>),
        group: &mut Group,
        retention: &Retention,
    ) -> bool {
        let usage = self.usage;
        if group.object(usage, None).is_none() {
            self.report(group.id, units, &[], vec![deletion_usage_absent(usage)], Outcome::Ko);
            return false;
        }
        let (mut objections, mut allowed) = (Vec::new(), Vec::new());
        for &rank in &self.ranks {
            match retention.objection(group, usage, rank, hold.map(String::as_str)) {
                Some(objection) => objections.push(objection),
                None => allowed.push(rank),
            }
        }
        let gone: Vec<Object> = group
            .objects
            .extract_if(.., |it| it.usage == usage && allowed.contains(&it.rank))
            .collect();
        self.report(group.id, units, &gone, objections, Outcome::Warning);
        for object in &gone {
            self.removals.count_object(group, object);
            if object.file.is_some() {
                self.files.entry(object.id.origin()).or_default().push(object.id);
            }
        }
        let event = |object: &Object| {
            let event =
                LifeEvent { object: Some(object.id), ..LifeEvent::ok(LifeTask::VersionDeletion) };
            event.with_detail(json!({"DataObjectVersion": object.version()}))
        };
        group.version += 1;
        group.lifecycle.steps.push(LifeStep::of(change, gone.iter().map(event).collect()));
        !gone.is_empty()
    }

    /// `status` is that of each objection.
    fn report(
        &mut self,
        group: GroupId,
        units: &[UnitId],
        gone: &[Object],
        objections: Vec<Finding>,
        status: Outcome,
    ) {
        let version = |object: &Object| {
            let size = object.file.as_ref().map(|file| file.size);
            json!({"id": object.id, "DataObjectVersion": object.version(), "Size": size, "opi": object.id.origin()})
        };
        let done = (!gone.is_empty()).then(|| json!({"status": Outcome::Ok, "deletedVersions": Vec::from_iter(gone.iter().map(version))}));
        let left = objections
            .iter()
            .map(|it| json!({"status": status, "outCome": it.cause.en, "finding": it}));
        let results: Vec<Value> = done.into_iter().chain(left).collect();
        self.report
            .add(json!({"objectGroupId": group, "unitIds": units, "objectGroupGlobal": results}));
        let outcome = if objections.is_empty() { Outcome::Ok } else { status };
        self.report.results.add(outcome);
        self.outcomes.insert(outcome);
        self.deleted += gone.len();
        self.findings.extend(objections.into_iter().map(|it| it.in_file(group.as_str())));
    }

    async fn conclude(mut self, change: &mut Change) -> Result<(), Fault> {
        let mut entries = Vec::new();
        for (origin, objects) in &self.files {
            let mut entry = change.core().redactions(change.tenant(), *origin).await?;
            entry.version += 1;
            entry.deleted_objects.extend(objects);
            entries.push(entry);
        }
        change.write(&entries).await?;
        if !self.files.is_empty() {
            Erasure::of_objects(self.files.into_values().flatten().collect())
                .attach(change)
                .await?;
        }
        self.removals.record(change).await?;
        // A group that fails does not hold back the others.
        let outcome = match Vec::from_iter(self.outcomes)[..] {
            [only] => only,
            [] => {
                self.findings.push(messages::disposal_nothing_selected());
                Outcome::Warning
            }
            _ => Outcome::Warning,
        };
        let task = TASK.event(outcome).with_detail(json!({"objects": self.deleted}));
        change.logbook.log_step(STEP, vec![task.with_findings(self.findings)]);
        self.report.context = json!({"UsageName": self.usage, "SpecificVersions": self.ranks});
        self.report.attach_alone(change).await
    }
}
