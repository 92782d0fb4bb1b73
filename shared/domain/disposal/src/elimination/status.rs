//! What goes and what stays, once children and shared groups are counted, and the report of it.

mod vitam;

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use chartrier_core::commit::{BATCH, Change};
use chartrier_core::logbook::Event;
use chartrier_core::operation::JobRun;
use chartrier_holdings::unit::{Group, Unit};
use chartrier_ports::{Collection, Fault, GroupId, UnitId};
use chartrier_query::{Filter, Search};
use jiff::civil::Date;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::review::AnalysedUnit;
use super::verdict::GlobalStatus;
use crate::report::Report;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub(super) enum Status {
    /// An analysis says that it would go.
    Destroyable,
    Deleted,
    GlobalStatusKeep,
    GlobalStatusConflict,
    NonDestroyableHasChildUnits,
    /// A group that other units still use.
    PartialDetachment,
    /// A unit of a transfer that was gone before the reply came.
    AlreadyDeleted,
}

#[derive(Serialize)]
struct Summary {
    date: Date,
    units: BTreeMap<Status, u64>,
    groups: u64,
    objects: u64,
    bytes: u64,
}

#[derive(Serialize)]
struct UnitLine<'a> {
    status: Status,
    #[serde(flatten)]
    unit: &'a AnalysedUnit,
}

pub(super) struct EliminationStatus {
    /// The units that go, with their groups.
    to_destroy: BTreeMap<UnitId, Option<GroupId>>,
    reported: BTreeMap<UnitId, Status>,
    /// Why each of the reported units that stay does.
    pub(super) reasons: BTreeMap<UnitId, String>,
    /// How the report calls what goes.
    gone: Status,
    summary: Summary,
    report: Report,
}

impl EliminationStatus {
    pub(super) fn new(date: Date, gone: Status) -> Self {
        let summary = Summary { date, units: BTreeMap::new(), groups: 0, objects: 0, bytes: 0 };
        Self {
            to_destroy: BTreeMap::new(),
            reported: BTreeMap::new(),
            reasons: BTreeMap::new(),
            gone,
            summary,
            report: Report::default(),
        }
    }

    /// Takes in the units whose rules allow their destruction.
    pub(super) fn propose(&mut self, analysed: &[AnalysedUnit]) {
        let allowed =
            analysed.iter().filter(|it| it.analysis.global_status == GlobalStatus::Destroy);
        self.to_destroy.extend(allowed.map(|unit| (unit.id, unit.group)));
    }

    /// Keeps every ancestor of a unit that stays, whether or not the caller may see that unit.
    pub(super) async fn spare_parents(&mut self, run: &JobRun) -> Result<(), Fault> {
        for parents in self.units().chunks(BATCH) {
            let mut after = None;
            loop {
                // A spared parent leaves the search, so its other children are never read.
                let left = parents.iter().filter(|id| self.to_destroy.contains_key(id));
                let children = Filter::keywords("#unitups", left.map(UnitId::as_str));
                let search = Search { limit: BATCH, after, ..Search::new(children) };
                let hits = run.core.search(run.tenant(), Collection::Units, search).await?.hits;
                let ids = hits.iter().filter_map(|hit| hit.id.parse().ok());
                let staying: Vec<UnitId> =
                    ids.filter(|id| !self.to_destroy.contains_key(id)).collect();
                for child in run.core.load::<Unit>(run.tenant(), &staying).await? {
                    for ancestor in child.lineage.ancestors.keys() {
                        self.to_destroy.remove(ancestor);
                    }
                }
                after = hits.get(BATCH - 1).map(|last| last.cursor.clone());
                if after.is_none() {
                    break;
                }
            }
        }
        Ok(())
    }

    pub(super) fn units(&self) -> Vec<UnitId> {
        self.to_destroy.keys().copied().collect()
    }

    /// `None` for a unit that goes, and else the code of why it stays.
    pub(super) fn reason_to_stay(&self, unit: &AnalysedUnit) -> Option<String> {
        let status = || json!(self.status_of(unit)).as_str().unwrap_or_default().to_owned();
        (!self.to_destroy.contains_key(&unit.id))
            .then(|| unit.analysis.first_reason().unwrap_or_else(status))
    }

    fn status_of(&self, unit: &AnalysedUnit) -> Status {
        match unit.analysis.global_status {
            GlobalStatus::Keep => Status::GlobalStatusKeep,
            GlobalStatus::Conflict => Status::GlobalStatusConflict,
            GlobalStatus::Destroy if self.to_destroy.contains_key(&unit.id) => self.gone,
            GlobalStatus::Destroy => Status::NonDestroyableHasChildUnits,
        }
    }

    /// The objects that go, and their bytes.
    pub(super) fn objects_and_bytes(&self) -> (u64, u64) {
        (self.summary.objects, self.summary.bytes)
    }

    /// The groups that lose a unit.
    pub(super) fn groups(&self) -> Vec<GroupId> {
        self.to_destroy.values().flatten().copied().collect::<BTreeSet<_>>().into_iter().collect()
    }

    pub(super) fn report_units(&mut self, analysed: &[AnalysedUnit]) -> Result<(), Fault> {
        for unit in analysed {
            let status = self.status_of(unit);
            self.reasons.extend(self.reason_to_stay(unit).map(|reason| (unit.id, reason)));
            *self.summary.units.entry(status).or_default() += 1;
            self.reported.insert(unit.id, status);
            self.report.add("unit", &UnitLine { status, unit })?;
        }
        Ok(())
    }

    pub(super) async fn stage_report(&mut self, change: &Change) -> Result<(), Fault> {
        self.report.stage_if_large(change).await
    }

    /// Reports those of `ids` that the analysis did not find.
    pub(super) fn report_missing(&mut self, ids: &[UnitId]) -> Result<(), Fault> {
        for id in ids {
            if let Entry::Vacant(entry) = self.reported.entry(*id) {
                let status = *entry.insert(Status::AlreadyDeleted);
                *self.summary.units.entry(status).or_default() += 1;
                self.report.add("unit", &json!({"status": status, "id": id}))?;
            }
        }
        Ok(())
    }

    /// Takes the units to destroy off the group, and reports it. A group left without any goes.
    pub(super) fn report_group(&mut self, group: &mut Group) -> Result<(), Fault> {
        group.units.retain(|unit| !self.to_destroy.contains_key(unit));
        let goes = group.units.is_empty();
        let mut objects: Vec<Value> = Vec::new();
        for object in group.objects.iter().filter(|_| goes) {
            let (size, sha512) = object.file.as_ref().map(|file| (file.size, &file.sha512)).unzip();
            self.summary.objects += 1;
            self.summary.bytes += size.unwrap_or(0);
            objects.push(json!({"id": object.id, "version": object.version(), "size": size, "sha512": sha512}));
        }
        self.summary.groups += u64::from(goes);
        let status = if goes { self.gone } else { Status::PartialDetachment };
        self.report.add("group", &json!({"id": group.id, "status": status, "objects": objects}))
    }

    /// How many of the reported units stay.
    pub(super) fn kept(&self) -> u64 {
        let stays = |status: &&Status| ![self.gone, Status::AlreadyDeleted].contains(status);
        self.reported.values().filter(stays).count() as u64
    }

    pub(super) fn counted_in(&self, event: Event) -> Event {
        let Summary { ref units, groups, objects, bytes, .. } = self.summary;
        event.with_detail(CountsDetail { units, groups, objects, bytes })
    }

    pub(super) async fn attach_report(self, change: &mut Change) -> Result<(), Fault> {
        if self.gone == Status::Deleted && change.core().settings().vitam_answers {
            self.attach_vitam_report(change).await?;
        }
        self.report.attach(change, &self.summary).await
    }
}

#[derive(Serialize)]
struct CountsDetail<'a> {
    units: &'a BTreeMap<Status, u64>,
    groups: u64,
    objects: u64,
    bytes: u64,
}
