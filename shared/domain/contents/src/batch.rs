//! One batch of an extraction: reads the files of some units, then stores and indexes their text.

use std::collections::{BTreeSet, HashSet};
use std::time::{Duration, Instant};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use chartrier_core::Result;
use chartrier_core::commit::STAGE_LOCK_WAIT;
use chartrier_core::operation::JobRun;
use chartrier_core::store::layout;
use chartrier_finding::Finding;
use chartrier_holdings::extracts::{self, Extract, Skip, TEXT_BYTES};
use chartrier_holdings::reindexing;
use chartrier_holdings::unit::{Group, Object, Unit};
use chartrier_ports::{Fault, GroupId, ObjectId, UnitId};
use serde::{Deserialize, Serialize};

use crate::parser::{Output, Parsed, Task, parse};
use crate::{ContentsCapability, messages};

/// After this a batch opens no more files, so that it ends within a function's time.
const LONGEST_BATCH: Duration = Duration::from_secs(240);
/// The files that are read before their text is stored. This bounds a batch's memory.
const FILES_PER_ROUND: usize = 25;

/// What an extraction did. Its step in the logbook has this as its detail.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Tally {
    pub files_read: u64,
    /// Damaged, encrypted or beyond a limit.
    pub files_skipped: u64,
    pub files_without_reader: u64,
    /// The units that still have a file to read.
    pub units_left: u64,
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, later: Self) {
        self.files_read += later.files_read;
        self.files_skipped += later.files_skipped;
        self.files_without_reader += later.files_without_reader;
        self.units_left = later.units_left;
    }
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Done {
    pub(crate) tally: Tally,
    pub(crate) findings: Vec<Finding>,
}

impl Done {
    pub(crate) fn add(&mut self, other: Self) {
        self.tally += other.tally;
        self.findings.extend(other.findings);
    }

    /// A finding names ids alone, as a logbook outlives the elimination of what it speaks of.
    fn note(&mut self, run: &JobRun, file: &File, extract: &Extract) {
        let finding = match extract.skip {
            Some(Skip::Unsupported) => return self.tally.files_without_reader += 1,
            Some(skip) => {
                self.tally.files_skipped += 1;
                Some(messages::of_skip(skip, &ContentsCapability::of(&run.core).settings))
            }
            None => {
                self.tally.files_read += 1;
                extract.is_cut.then(|| messages::contents_cut(TEXT_BYTES >> 20))
            }
        };
        let placed =
            |it: Finding| it.in_file(file.unit.to_string()).at_field(file.object.version());
        self.findings.extend(finding.map(placed));
    }
}

struct File {
    unit: UnitId,
    group: GroupId,
    object: Object,
}

/// What it has no time for stays marked in the index, for the next operation.
pub(crate) async fn extract(
    run: &JobRun,
    units: &[UnitId],
    retry: bool,
    may_go_on: &(dyn Fn() -> bool + Sync),
) -> Result<Done> {
    let (started, mut done) = (Instant::now(), Done::default());
    if !may_go_on() {
        return Ok(done);
    }
    for files in files_of(run, units).await?.chunks(FILES_PER_ROUND) {
        let ids: Vec<ObjectId> = files.iter().map(|file| file.object.id).collect();
        let known = extracts::load(&run.core, run.tenant(), &ids).await?;
        let mut read = Vec::new();
        for (file, known) in files.iter().zip(known) {
            let is_due = known.is_none_or(|known| retry && known.has_failed());
            if is_due && may_go_on() && started.elapsed() < LONGEST_BATCH {
                let extract = read_file(run, &file.object).await?;
                done.note(run, file, &extract);
                read.push((file, extract));
            }
        }
        if !read.is_empty() {
            with_lock(run, store(run, read)).await?;
        }
    }
    with_lock(run, reindexing::reindex_units(&run.core, run.tenant(), units)).await?;
    Ok(done)
}

/// A group that several units share is read once.
async fn files_of(run: &JobRun, units: &[UnitId]) -> Result<Vec<File>, Fault> {
    let units: Vec<Unit> = run.core.load(run.tenant(), units).await?;
    let ids = Vec::from_iter(units.iter().filter_map(|unit| unit.group).collect::<BTreeSet<_>>());
    let mut files = Vec::new();
    for group in run.core.load::<Group>(run.tenant(), &ids).await? {
        let Some(unit) = units.iter().find(|unit| unit.group == Some(group.id)) else { continue };
        let file =
            |object: &Object| File { unit: unit.id, group: group.id, object: object.clone() };
        files.extend(extracts::readable(&group.objects).map(file));
    }
    Ok(files)
}

async fn read_file(run: &JobRun, object: &Object) -> Result<Extract> {
    let skipped = |skip| Extract { skip: Some(skip), ..Extract::default() };
    let stored = run.core.download(layout::object(run.tenant(), object.id)).await?;
    let size = object.file.as_ref().map(|file| file.size);
    let Some(file) = stored.filter(|file| Some(file.size()) == size) else {
        return Ok(skipped(Skip::Missing));
    };
    Ok(match parse(&run.core, Task::Extract, file).await? {
        Parsed::Done(Output { head, body }) if head.is_picture => {
            Extract { thumbnail: Some(STANDARD.encode(body)), ..Extract::default() }
        }
        Parsed::Done(Output { head, body }) => {
            let mut text = String::from_utf8_lossy(&body).into_owned();
            text.truncate(text.floor_char_boundary(TEXT_BYTES));
            Extract { is_cut: head.is_cut || text.len() < body.len(), text, ..Extract::default() }
        }
        Parsed::Skipped(skip) => skipped(skip),
        Parsed::NoSuchPart => skipped(Skip::Damaged),
    })
}

/// So that this cannot undo what an update or an elimination commits meanwhile.
async fn with_lock(
    run: &JobRun,
    work: impl Future<Output = Result<(), Fault>>,
) -> Result<(), Fault> {
    let lock = run.core.lock_tenant(run.tenant(), run.id(), STAGE_LOCK_WAIT).await?;
    let result = work.await;
    lock.release(true).await;
    result
}

/// Drops the text of what was eliminated while it was being read.
async fn store(run: &JobRun, read: Vec<(&File, Extract)>) -> Result<(), Fault> {
    let ids = Vec::from_iter(read.iter().map(|(file, _)| file.group).collect::<BTreeSet<_>>());
    let groups: Vec<Group> = run.core.load(run.tenant(), &ids).await?;
    let existing: HashSet<ObjectId> =
        groups.iter().flat_map(|it| &it.objects).map(|it| it.id).collect();
    let mut read =
        Vec::from_iter(read.into_iter().map(|(file, extract)| (file.object.id, extract)));
    read.retain(|(id, _)| existing.contains(id));
    extracts::store(&run.core, run.tenant(), &read).await
}
