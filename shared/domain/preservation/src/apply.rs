//! The last stage, under the tenant's lock: stores the new files, and writes groups and units.

use std::collections::{BTreeMap, BTreeSet};

use chartrier_core::Result;
use chartrier_core::commit::{BATCH, Change, altered};
use chartrier_core::operation::JobRun;
use chartrier_core::store::layout;
use chartrier_holdings::description::{self, UnitChecker};
use chartrier_holdings::unit::{
    Accession, Group, LifeEvent, LifeStep, LifeTask, Object, Totals, Unit, Usage,
};
use chartrier_policy::{Alteration, Caller};
use chartrier_ports::{Checksum, Fault, GroupId, Move, ObjectId, UnitId};
use futures_util::{StreamExt, TryStreamExt, stream};
use serde_json::{Map, Value, json};

use crate::batch::{results_key, staged_file};
use crate::effect::{Done, Effect, Problem, Step};
use crate::messages;
use crate::plan::{Plan, Task};
use crate::report::Report;

const READS_AT_ONCE: usize = 16;

pub(crate) async fn apply(
    run: &JobRun,
    change: &mut Change,
    plan: &Plan,
    report: &mut Report<'_>,
) -> Result<()> {
    let caller = chartrier_policy::caller_of(&run.core, &run.origin).await?;
    plan.target.into_iter().try_for_each(|usage| caller.read().require_usage(usage))?;
    let checker = description::unit_checker(&run.core, run.tenant()).await?;
    let mut added = BTreeMap::<String, Totals>::new();
    for (number, batches) in (0..).zip(&plan.parts) {
        let read =
            |batch| async move { run.core.get_json::<Vec<Done>>(&results_key(run, batch)).await };
        let mut done: Vec<Done> =
            stream::iter(batches.clone()).map(read).buffered(READS_AT_ONCE).try_concat().await?;
        let mut part = Part::load(&caller, &checker, plan, &done).await?;
        for Done { task, steps } in &mut done {
            steps.iter_mut().for_each(|step| part.apply(task, step));
        }
        done.iter().for_each(|done| report.add(change, done));
        for (agency, size) in part.write(change, number).await? {
            let totals = added.entry(agency).or_default();
            totals.objects.ingested += 1;
            totals.bytes.ingested += size;
        }
    }
    let entry = |(agency, totals): (&String, &Totals)| {
        Accession::of_preservation(&run.origin, agency, *totals)
    };
    Ok(change.write(&Vec::from_iter(added.iter().map(entry))).await?)
}

/// An entry as it is being changed, with the events that say how.
struct Edited<T> {
    entry: T,
    events: Vec<LifeEvent>,
}

struct NewFile {
    id: ObjectId,
    checksum: Checksum,
    sha512: String,
    agency: String,
}

/// Up to a thousand groups, as they now stand.
struct Part<'a> {
    plan: &'a Plan,
    checker: &'a UnitChecker,
    groups: BTreeMap<GroupId, Edited<Group>>,
    units: BTreeMap<UnitId, Edited<Unit>>,
    files: Vec<NewFile>,
    /// New files that have no group to go to.
    dropped: Vec<ObjectId>,
}

impl<'a> Part<'a> {
    async fn load(
        caller: &Caller,
        checker: &'a UnitChecker,
        plan: &'a Plan,
        done: &[Done],
    ) -> Result<Self> {
        let scope = caller.write(Alteration::Content)?;
        let ids = Vec::from_iter(done.iter().map(|it| it.task.group).collect::<BTreeSet<_>>());
        let groups = scope
            .groups(&ids)
            .await?
            .into_iter()
            .map(|entry| (entry.id, Edited { entry, events: Vec::new() }));
        let sets_fields =
            |it: &&Done| it.steps.iter().any(|step| matches!(step.result, Ok(Effect::Fields(_))));
        let ids = Vec::from_iter(
            done.iter().filter(sets_fields).flat_map(|it| it.task.units.iter().copied()),
        );
        let mut units = BTreeMap::new();
        for ids in ids.chunks(BATCH) {
            let found = scope.units(ids).await?.0.into_iter();
            units.extend(found.map(|entry| (entry.id, Edited { entry, events: Vec::new() })));
        }
        Ok(Self {
            plan,
            checker,
            groups: groups.collect(),
            units,
            files: Vec::new(),
            dropped: Vec::new(),
        })
    }

    /// A step whose effect cannot be applied becomes a failure.
    fn apply(&mut self, task: &Task, step: &mut Step) {
        let Ok(effect) = &step.result else { return };
        if let Err(problem) = self.try_apply(task, &step.program, effect) {
            if let Effect::File { id, .. } = effect {
                self.dropped.push(*id);
            }
            step.result = Err(problem);
        }
    }

    fn try_apply(&mut self, task: &Task, program: &str, effect: &Effect) -> Result<(), Problem> {
        let overtaken = || Problem::warning(messages::preservation_overtaken());
        let Edited { entry: group, events } =
            self.groups.get_mut(&task.group).ok_or_else(overtaken)?;
        let source =
            group.objects.iter_mut().find(|it| it.id == task.object).ok_or_else(overtaken)?;
        let (version, griffin) =
            (source.version(), &self.plan.treatments[task.treatment].griffin.identifier);
        let event = |kind, object| LifeEvent { object: Some(object), ..LifeEvent::ok(kind) };
        let named = |kind, object| {
            event(kind, object)
                .with_detail(json!({"source": version, "griffin": griffin, "program": program}))
        };
        let updated = || named(LifeTask::PreservationIndexing, task.object);
        match effect {
            Effect::File { id, name, file, crc32, format } => {
                let usage = self.plan.target.unwrap_or(Usage::Dissemination);
                let rank =
                    group.object(usage, None).map_or(1, |latest| latest.rank.saturating_add(1));
                let metadata = [
                    ("FormatIdentification".into(), json!(format)),
                    ("FileInfo".into(), json!({"Filename": name})),
                ];
                let mut object =
                    Object::new(*id, usage, rank, Some(file.clone()), Map::from_iter(metadata));
                object.source = Some(version.clone());
                group.objects.insert(group.objects.partition_point(|it| it.usage <= usage), object);
                events.extend(
                    [LifeTask::CopyIdentification, LifeTask::CopyDigest]
                        .map(|kind| event(kind, *id)),
                );
                events.extend([
                    named(LifeTask::CopyStorage, *id),
                    event(LifeTask::PreservationIndexing, *id),
                ]);
                let (checksum, agency) = (
                    Checksum { size: file.size, crc32: *crc32 },
                    group.agency.clone().unwrap_or_default(),
                );
                self.files.push(NewFile { id: *id, checksum, sha512: file.sha512.clone(), agency });
            }
            Effect::Verdict(verdict) if source.validity.as_ref() != Some(verdict) => {
                source.validity = Some(verdict.clone());
                events.push(updated().with_detail(json!({"#validity": verdict})));
            }
            Effect::Format(format) if source.puid() != format.format_id => {
                let changes = [
                    json!({"field": "FormatId", "before": source.puid(), "after": format.format_id}),
                ];
                events.push(updated().with_detail(json!({"changes": changes})));
                source.metadata.insert("FormatIdentification".into(), json!(format));
            }
            Effect::Metadata(lists) => {
                let mut metadata = source.metadata.clone();
                add_to_lists(metadata.entry("OtherMetadata").or_insert(json!({})), lists);
                if let Some(finding) = self.checker.check_object(&mut metadata).pop() {
                    return Err(finding.into());
                }
                if metadata != source.metadata && !lists.is_empty() {
                    source.metadata = metadata;
                    events.push(updated());
                }
            }
            Effect::Fields(fields) => {
                let units = task.units.iter().filter_map(|id| self.units.get(id));
                let revised: Vec<_> = units
                    .map(|unit| with_fields(&unit.entry, fields, self.checker))
                    .collect::<Result<_, _>>()?;
                for (unit, changes) in
                    revised.into_iter().filter(|(_, changes)| !changes.is_empty())
                {
                    let Some(edited) = self.units.get_mut(&unit.id) else { continue };
                    edited.entry = unit;
                    edited.events.push(
                        LifeEvent::ok(LifeTask::UnitUpdate)
                            .with_detail(json!({"changes": changes})),
                    );
                }
                events.push(named(LifeTask::DescriptionExtraction, task.object));
            }
            Effect::Verdict(_) | Effect::Format(_) => {}
        }
        Ok(())
    }

    /// Returns the agency and the size of each new file.
    async fn write(self, change: &mut Change, number: u32) -> Result<Vec<(String, u64)>, Fault> {
        let (core, tenant) = (change.core().clone(), change.tenant());
        // An earlier try may have stored them.
        if !self.dropped.is_empty() {
            core.blobs()
                .delete(self.dropped.iter().map(|id| layout::object(tenant, *id)).collect())
                .await?;
        }
        let mut log = String::new();
        for files in self.files.chunks(BATCH) {
            let moves = files.iter().map(|it| Move {
                from: staged_file(tenant, it.id),
                to: layout::object(tenant, it.id),
                size: it.checksum.size,
            });
            for (file, stored) in files.iter().zip(core.blobs().relocate(moves.collect()).await?) {
                let key = layout::object(tenant, file.id);
                if stored != file.checksum {
                    return Err(altered(&key));
                }
                log += &format!(
                    "{}\n",
                    json!({"id": file.id, "key": key.path, "size": stored.size, "sha512": file.sha512})
                );
            }
        }
        if !log.is_empty() {
            change.attach(&layout::write_log(number), log.into()).await?;
        }
        let groups = self.groups.into_values().filter(|it| !it.events.is_empty()).map(
            |Edited { mut entry, events }| {
                entry.version += 1;
                entry.lifecycle.steps.push(LifeStep::of(change, events));
                entry
            },
        );
        let groups = Vec::from_iter(groups);
        let units = self.units.into_values().filter(|it| !it.events.is_empty()).map(
            |Edited { mut entry, events }| {
                entry.version += 1;
                entry.lifecycle.steps.push(LifeStep::of(change, events));
                entry
            },
        );
        let units = Vec::from_iter(units);
        change.write(&groups).await?;
        change.write(&units).await?;
        Ok(self.files.into_iter().map(|file| (file.agency, file.checksum.size)).collect())
    }
}

fn add_to_lists(known: &mut Value, lists: &Map<String, Value>) {
    if !known.is_object() {
        *known = json!({});
    }
    for (name, given) in lists {
        let mut values = match known[name].take() {
            Value::Array(values) => values,
            Value::Null => Vec::new(),
            single => vec![single],
        };
        let mut seen: BTreeSet<String> = values.iter().map(Value::to_string).collect();
        values.extend(
            given
                .as_array()
                .into_iter()
                .flatten()
                .filter(|it| seen.insert(it.to_string()))
                .cloned(),
        );
        known[name] = values.into();
    }
}

/// The unit with these fields, if it still passes the checks of an update, and what has changed.
fn with_fields(
    unit: &Unit,
    fields: &Map<String, Value>,
    checker: &UnitChecker,
) -> Result<(Unit, Vec<Value>), Problem> {
    let mut revised = unit.clone();
    revised.content.extend(fields.clone());
    if let Some(objection) = checker.check_update(unit, &mut revised).pop() {
        return Err(objection.finding.into());
    }
    let changed =
        revised.content.iter().filter(|(name, after)| unit.content.get(*name) != Some(after));
    let changes = changed.map(|(name, after)| json!({"field": name, "before": unit.content.get(name), "after": after})).collect();
    Ok((revised, changes))
}
