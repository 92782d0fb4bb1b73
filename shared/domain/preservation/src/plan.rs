//! Chooses the files and the griffin of each, and cuts the work into batches of one format.
//!
//! Groups are taken a thousand at a time. Each such part is staged, and later written, as one.

use std::ops::Range;

use chartrier_core::Result;
use chartrier_core::commit::BATCH;
use chartrier_core::operation::JobRun;
use chartrier_holdings::referential::{self, ActionType, Griffin, GriffinChoice, Scenario};
use chartrier_holdings::unit::{Group, Object, StoredObject, Usage};
use chartrier_policy::{Alteration, Caller};
use chartrier_ports::{Collection, Fault, GroupId, Key, ObjectId, UnitId};
use serde::{Deserialize, Serialize};

use crate::griffin::IDENTIFIER;
use crate::job::{Request, Version};
use crate::ready::Ready;
use crate::{PreservationCapability, messages};

const PLAN: &str = "plan.json";
/// A batch ends once its files weigh this much.
const BATCH_BYTES: u64 = 256 << 20;
/// Identification starts no program, and reads little of each file.
const IDENTIFIED_AT_ONCE: usize = 200;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Treatment {
    pub(crate) griffin: Griffin,
    pub(crate) choice: GriffinChoice,
}

/// One file to give to a griffin.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Task {
    /// Among all the tasks of the operation.
    pub(crate) position: u64,
    /// Its place in [`Plan::treatments`].
    pub(crate) treatment: usize,
    pub(crate) group: GroupId,
    /// The selected units that use the group.
    pub(crate) units: Vec<UnitId>,
    pub(crate) object: ObjectId,
    pub(crate) file: StoredObject,
    pub(crate) name: String,
    pub(crate) puid: String,
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Plan {
    /// `None` if the request names an unknown one.
    pub(crate) scenario: Option<Scenario>,
    pub(crate) treatments: Vec<Treatment>,
    pub(crate) target: Option<Usage>,
    /// The batches of each part.
    pub(crate) parts: Vec<Range<u32>>,
    pub(crate) batches: u32,
    pub(crate) files: u64,
    pub(crate) units: u64,
    pub(crate) read_only_groups: u64,
}

fn part_key(run: &JobRun, part: usize) -> Key {
    run.staged(format_args!("part-{part}.json"))
}

impl Plan {
    pub(crate) async fn of(run: &JobRun) -> Result<Self, Fault> {
        run.core.get_json(&run.staged(PLAN)).await
    }

    pub(crate) async fn tasks(&self, run: &JobRun, batch: u32) -> Result<Vec<Task>, Fault> {
        let part = self.parts.partition_point(|batches| batches.end <= batch);
        let mut batches: Vec<Vec<Task>> = run.core.get_json(&part_key(run, part)).await?;
        Ok(batches.swap_remove((batch - self.parts[part].start) as usize))
    }

    pub(crate) async fn draw(run: &JobRun, request: &Request) -> Result<Self> {
        let caller = chartrier_policy::caller_of(&run.core, &run.origin).await?;
        let mut plan = Self::default();
        let ready = plan.read_scenario(run, request).await?;
        if plan.scenario.is_some() {
            plan.choose_target(&caller, request, ready)?;
            plan.stage_tasks(run, &caller, request, ready).await?;
        }
        run.core.put_json(run.staged(PLAN), &plan).await?;
        Ok(plan)
    }

    async fn read_scenario(
        &mut self,
        run: &JobRun,
        request: &Request,
    ) -> Result<Option<&'static Ready>> {
        let imported = referential::scenarios(&run.core, run.tenant()).await?;
        let (scenario, ready) =
            match (imported.get(&request.scenario_id), Ready::named(&request.scenario_id)) {
                (Some(scenario), _) => (scenario.clone(), None),
                (None, Some(ready)) => (ready.scenario(&run.core).await?, Some(ready)),
                (None, None) => return Ok(None),
            };
        let griffins = referential::griffins(&run.core).await?;
        for choice in scenario.choices().cloned() {
            let griffin = ready
                .map(Ready::griffin)
                .or_else(|| griffins.get(&choice.griffin_identifier).cloned());
            let griffin = griffin
                .ok_or_else(|| messages::scenario_griffin_unknown(&choice.griffin_identifier))?;
            self.treatments.push(Treatment { griffin, choice });
        }
        self.scenario = Some(scenario);
        Ok(ready)
    }

    fn choose_target(
        &mut self,
        caller: &Caller,
        request: &Request,
        ready: Option<&Ready>,
    ) -> Result<()> {
        let mut actions = self.treatments.iter().flat_map(|it| &it.choice.action_detail);
        if actions.any(|detail| detail.action == ActionType::Generate) {
            let target =
                request.target_usage.or_else(|| ready?.target).unwrap_or(Usage::Dissemination);
            caller.read().require_usage(target)?;
            self.target = Some(target);
        }
        Ok(())
    }

    async fn stage_tasks(
        &mut self,
        run: &JobRun,
        caller: &Caller,
        request: &Request,
        ready: Option<&Ready>,
    ) -> Result<()> {
        let settings = &PreservationCapability::of(&run.core).settings;
        let selection = request.selection(caller).await?;
        if caller.read().selection(Collection::Units, &selection).await?.1 > settings.units {
            return Err(messages::preservation_too_many_units(settings.units).into());
        }
        let units = caller.read().select_units(&selection).await?;
        self.units = units.len() as u64;
        let users = caller.read().groups_used_by(&units).await?;
        for ids in Vec::from_iter(users.keys().copied()).chunks(BATCH) {
            let mut groups = caller.write(Alteration::Content)?.groups(ids).await?;
            self.read_only_groups += (ids.len() - groups.len()) as u64;
            groups.iter_mut().for_each(|group| caller.read().drop_withheld_objects(group));
            let mut tasks = Vec::new();
            for group in &groups {
                let sources = self.sources(group, request, ready);
                tasks.extend(
                    sources.filter_map(|object| self.task(group.id, &users[&group.id], object)),
                );
            }
            if !tasks.is_empty() && self.target == Some(Usage::PhysicalMaster) {
                return Err(messages::preservation_physical_target()
                    .at_field("targetUsage")
                    .into());
            }
            let batches = self.cut(tasks, settings.batch_files.get());
            run.core.put_json(part_key(run, self.parts.len()), &batches).await?;
            self.parts.push(self.batches..self.batches + batches.len() as u32);
            self.batches += batches.len() as u32;
        }
        Ok(())
    }

    /// A ready scenario passes over a file that has its copy, so that it can be run again.
    fn sources<'a>(
        &self,
        group: &'a Group,
        request: &Request,
        ready: Option<&Ready>,
    ) -> impl Iterator<Item = &'a Object> {
        let takes_all =
            request.source_usage.is_none() && ready.is_some_and(|it| it.target.is_none());
        let usage = request.source_usage.unwrap_or(Usage::BinaryMaster);
        let chosen = match request.version {
            Some(Version::First) => group.objects.iter().find(|object| object.usage == usage),
            _ => group.object(usage, None),
        };
        let copied_to = self.target.filter(|_| ready.is_some());
        let has_copy = move |source: &Object| {
            let mut copies = group.objects.iter().filter(|it| Some(it.usage) == copied_to);
            copies
                .any(|copy| copy.source.as_ref().is_none_or(|version| *version == source.version()))
        };
        group.objects.iter().filter(move |object| {
            takes_all || chosen.is_some_and(|chosen| chosen.id == object.id && !has_copy(chosen))
        })
    }

    fn task(&self, group: GroupId, units: &[UnitId], object: &Object) -> Option<Task> {
        let (scenario, puid) = (self.scenario.as_ref()?, object.puid());
        let listed = &scenario.griffin_by_format;
        let by_format =
            listed.iter().position(|choice| choice.format_list.iter().any(|it| it == puid));
        Some(Task {
            position: 0,
            treatment: by_format.or(scenario.default_griffin.as_ref().map(|_| listed.len()))?,
            group,
            units: units.into(),
            object: object.id,
            file: object.file.clone()?,
            name: object.name().into(),
            puid: puid.into(),
        })
    }

    fn cut(&mut self, mut tasks: Vec<Task>, most_files: usize) -> Vec<Vec<Task>> {
        tasks.sort_by(|one, other| one.puid.cmp(&other.puid));
        // A few files are spread over the cores too.
        let share = tasks.len().div_ceil(crate::cores());
        let (mut batches, mut bytes) = (Vec::<Vec<Task>>::new(), 0);
        for mut task in tasks {
            (task.position, self.files) = (self.files, self.files + 1);
            let identifies = self.treatments[task.treatment].griffin.executable_name == IDENTIFIER;
            let most = if identifies { IDENTIFIED_AT_ONCE } else { most_files.min(share) };
            bytes += task.file.size;
            match batches.last_mut() {
                Some(last)
                    if last.len() < most && last[0].puid == task.puid && bytes <= BATCH_BYTES =>
                {
                    last.push(task)
                }
                _ => {
                    bytes = task.file.size;
                    batches.push(vec![task]);
                }
            }
        }
        batches
    }
}
