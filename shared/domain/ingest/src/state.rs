//! What the record of an operation keeps about its ingest, and how that leads from stage to stage.

use std::collections::BTreeMap;

use chartrier_core::Core;
use chartrier_core::logbook::{Logbook, Origin};
use chartrier_core::operation::{Failure, Operation, Work};
use chartrier_core::store::layout;
use chartrier_ports::{Fault, Key, OperationId, Service, Stage, Tenant};
use chartrier_seda::{Header, SedaVersion};
use serde::{Deserialize, Serialize};

use crate::batch::{Batches, Staged};
use crate::seda1::Delivery;
use crate::task::Task;
use crate::verdict::Verdicts;
use crate::{Submission, Workflow, log};

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Counts {
    /// New units, then all the units of the manifest, whose positions number the new ones.
    pub(crate) units: u64,
    pub(crate) unit_positions: u64,
    pub(crate) groups: u64,
    pub(crate) objects: u64,
    pub(crate) bytes: u64,
    pub(crate) existing_units: u64,
    pub(crate) existing_groups: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Ingest {
    pub(crate) workflow: Workflow,
    pub(crate) name: Option<String>,
    pub(crate) package: Key,
    /// The zip or the plain tar that the stages read, with its size.
    pub(crate) container: Option<(Key, u64)>,
    /// The algorithm and the value that the sender gave.
    pub(crate) manifest_digest: Option<(String, String)>,
    pub(crate) manifest: Option<Staged>,
    pub(crate) manifest_name: String,
    /// Set if the manifest is in SEDA 1.0 or 0.2. `version` is then that of its conversion.
    #[serde(default)]
    pub(crate) seda1: Option<Delivery>,
    pub(crate) version: Option<SedaVersion>,
    pub(crate) header: Header,
    pub(crate) header_lines: BTreeMap<String, u64>,
    pub(crate) counts: Counts,
    pub(crate) batches: Batches,
    /// The findings of batches are in their notes.
    pub(crate) verdicts: Verdicts,
    /// The sum of the versions of the units above the package, before it was indexed.
    #[serde(default)]
    pub(crate) ancestry_version: u64,
    /// Whether placement writes the records of units, which it did not in earlier releases.
    #[serde(default)]
    pub(crate) has_unit_records: bool,
    /// The collect transaction that takes the units.
    #[serde(default)]
    pub(crate) transaction: Option<OperationId>,
    /// Whether the package stays when the ingest ends.
    #[serde(default)]
    pub(crate) is_lent: bool,
    furthest: Stage,
    failed_in: Option<Stage>,
}

impl Ingest {
    pub(crate) fn new(submission: Submission) -> Self {
        let Submission { package, workflow, name, manifest_digest, transaction, is_lent, .. } =
            submission;
        Self {
            workflow,
            name,
            package,
            container: None,
            manifest_digest,
            manifest: None,
            manifest_name: String::new(),
            seda1: None,
            version: None,
            header: Header::default(),
            header_lines: BTreeMap::new(),
            counts: Counts::default(),
            batches: Batches::default(),
            verdicts: Verdicts::default(),
            ancestry_version: 0,
            has_unit_records: true,
            transaction,
            is_lent,
            furthest: Stage::Container,
            failed_in: None,
        }
    }

    pub(crate) fn next_stage(&self, stage: Stage) -> (Stage, u32) {
        let (all, described) = (self.batches.count(), self.batches.described().count() as u32);
        match stage {
            Stage::Container if !self.verdicts.is_refusal() => (Stage::Manifest, 1),
            Stage::Container | Stage::Manifest if all > 0 => (Stage::Digest, all),
            _ if self.verdicts.is_refusal() || !self.workflow.keeps_anything() => (Stage::Reply, 1),
            Stage::Digest => (Stage::Placement, described),
            Stage::Placement => (Stage::Indexing, described),
            _ => (Stage::Reply, 1),
        }
    }

    /// Notes the end of the stage `left`, and shows it in the logbook.
    pub(crate) fn enter(&mut self, next: Stage, left: Stage, failed: bool, logbook: &mut Logbook) {
        use Task::*;
        if failed {
            self.failed_in.get_or_insert(left);
            return;
        }
        self.verdicts.all_ran(match left {
            Stage::Digest if self.batches.described().next().is_none() => &[Antivirus],
            Stage::Digest => &[
                Antivirus,
                Digests,
                Sizes,
                Formats,
                GroupSchema,
                UnitSchema,
                UnitProfile,
                Classification,
                Rules,
            ],
            Stage::Placement => &[ObjectStorage],
            Stage::Indexing => &[
                GroupIndexing,
                UnitIndexing,
                GroupLifeCycles,
                GroupStorage,
                UnitLifeCycles,
                UnitStorage,
            ],
            _ => &[],
        });
        if next != Stage::Reply {
            self.furthest = self.furthest.max(next);
        }
        log::lay_out(self, &self.verdicts, logbook);
    }

    pub(crate) fn has_placed(&self) -> bool {
        self.furthest >= Stage::Placement
    }

    /// How many ids of units and of groups may be in the records and the index.
    pub(crate) fn indexed(&self) -> (u64, u64) {
        if self.has_placed() { (self.counts.unit_positions, self.counts.groups) } else { (0, 0) }
    }

    /// The verdicts, with a fault laid at the door of the task that it stopped.
    pub(crate) fn verdicts_after(&self, failure: &Failure) -> Verdicts {
        let mut verdicts = self.verdicts.clone();
        let has_objects = self.counts.objects > 0;
        let fault = if let Failure::Fault(fault) = failure {
            Some((fault.service, fault.is_transient()))
        } else {
            None
        };
        let task = match (fault, self.failed_in.unwrap_or(Stage::Reply)) {
            _ if matches!(failure, Failure::Cancelled) => return verdicts,
            (Some((Service::Antivirus, _)), _) => Task::Antivirus,
            (Some((Service::Store, true)), _) => Task::Availability,
            (_, Stage::Container) => Task::Container,
            (_, Stage::Manifest) => Task::Seda,
            (_, Stage::Digest) if has_objects => Task::Digests,
            (_, Stage::Digest) => Task::UnitSchema,
            (_, Stage::Placement) if has_objects => Task::ObjectStorage,
            (_, Stage::Placement) => Task::UnitStorage,
            (Some((Service::Index, _)), _) | (_, Stage::Indexing) if has_objects => {
                Task::GroupIndexing
            }
            (Some((Service::Index, _)), _) | (_, Stage::Indexing) => Task::UnitIndexing,
            _ => Task::Accession,
        };
        for finding in failure.findings() {
            verdicts.refuse(task, finding);
        }
        verdicts
    }

    /// For a failure whose reply cannot be stored yet.
    pub(crate) fn log_without_reply(&self, failure: &Failure, logbook: &mut Logbook) {
        let mut verdicts = self.verdicts_after(failure);
        verdicts.all_ran(&[Task::Notification, Task::CollectEnd]);
        log::lay_out(self, &verdicts, logbook);
    }
}

/// An ingest, as one of its stages works on it.
#[derive(Clone)]
pub(crate) struct Transfer {
    pub(crate) core: Core,
    pub(crate) origin: Origin,
    pub(crate) ingest: Ingest,
}

impl Transfer {
    pub(crate) fn new(core: &Core, origin: &Origin, ingest: &Ingest) -> Self {
        Self { core: core.clone(), origin: origin.clone(), ingest: ingest.clone() }
    }

    pub(crate) fn tenant(&self) -> Tenant {
        self.origin.tenant
    }

    pub(crate) fn id(&self) -> OperationId {
        self.origin.id
    }

    pub(crate) fn staged(&self, name: impl std::fmt::Display) -> Key {
        layout::staging(self.tenant(), self.id()).join(name)
    }

    /// None for a holding scheme, whose units belong to nobody.
    pub(crate) fn agency(&self) -> Option<&str> {
        self.ingest
            .header
            .originating_agency
            .as_deref()
            .filter(|_| self.ingest.workflow != Workflow::HoldingScheme)
    }

    /// Edits the recorded ingest, unless it has gone past `stage` meanwhile.
    pub(crate) async fn record(
        &self,
        stage: Stage,
        mut edit: impl FnMut(&mut Ingest, &mut Logbook) + Send,
    ) -> Result<(), Fault> {
        let amend = |Operation { logbook, progress, .. }: &mut Operation| {
            let Some(progress) = progress.as_mut().filter(|now| now.stage == stage) else { return };
            if let Some(mut ingest) = Ingest::recorded_in(progress) {
                edit(&mut ingest, logbook);
                if let Ok(work) = Work::long(Ingest::KIND, &ingest) {
                    progress.work = work;
                }
            }
        };
        self.core.amend(self.tenant(), self.id(), amend).await.map(drop)
    }
}
