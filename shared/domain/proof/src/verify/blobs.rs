//! Compares every copy of a blob with the digest that it must have.

use bytes::Bytes;
use chartrier_core::Core;
use chartrier_core::commit::StoredFile;
use chartrier_core::store::{blocking, layout};
use chartrier_finding::Finding;
use chartrier_holdings::unit::StoredObject;
use chartrier_ports::{Fault, Key, ObjectId, OperationId};

use super::Inspection;
use crate::copies::{CONCURRENCY, WINDOW, digest, run_concurrently, sha512};
use crate::entry::objects_brought;
use crate::messages;
use crate::report::{Problem, Repair};
use crate::safeguards::store_copies;

/// Large objects read at a time: enough to keep the cores busy, few enough to bound memory.
const LARGE_FILE_CONCURRENCY: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Depth {
    Existence,
    Integrity,
}

#[derive(PartialEq)]
pub(super) enum State {
    Intact,
    Missing,
    Altered,
    Unreadable(String),
}

type Expected<'a> = (Key, &'a StoredObject);
/// The state of a blob in each copy.
type Found = (Key, Vec<State>);

impl State {
    /// `found` tells whether what was read is right, if there was anything. Only a fault that may
    /// pass stops the check: a permanent one is what a dying disk looks like.
    pub(super) fn of(found: Result<Option<bool>, Fault>) -> Result<Self, Fault> {
        match found {
            Ok(Some(true)) => Ok(Self::Intact),
            Ok(Some(false)) => Ok(Self::Altered),
            Ok(None) => Ok(Self::Missing),
            Err(fault) if fault.is_transient() => Err(fault),
            Err(fault) => Ok(Self::Unreadable(fault.cause)),
        }
    }
}

async fn copy_states(core: &Core, key: Key, sha512: &str, depth: Depth) -> Result<Found, Fault> {
    let mut states = Vec::new();
    for copy in store_copies(core) {
        let found = match depth {
            Depth::Existence => copy.blobs.size(&key).await.map(|size| size.map(|_| true)),
            Depth::Integrity => {
                digest(&*copy.blobs, &key).await.map(|found| found.map(|found| found == sha512))
            }
        };
        states.push(State::of(found).map_err(|fault| copy.name_in(fault))?);
    }
    Ok((key, states))
}

impl Inspection<'_> {
    /// Notes a problem with one copy of a blob, which the copy `from` may repair.
    pub(super) fn report(&mut self, finding: Finding, key: &Key, copy: usize, from: Option<usize>) {
        let replica = store_copies(self.core)[copy].replica.clone();
        let finding = match &replica {
            Some(name) => finding.at_field(format!("replica {name}")),
            None => finding,
        };
        let repair = from.map(|from| Repair { key: key.clone(), from, to: copy });
        let finding = finding.in_file(&key.path);
        self.notes.problems.push(Problem { copy: replica, repair, ..finding.into() });
    }

    pub(super) fn report_state(
        &mut self,
        state: &State,
        key: &Key,
        copy: usize,
        from: Option<usize>,
    ) {
        let finding = match state {
            State::Intact => return,
            State::Missing => messages::file_missing(),
            State::Altered => messages::file_altered(),
            State::Unreadable(cause) => messages::file_unreadable(cause),
        };
        self.report(finding, key, copy, from);
    }

    pub(super) fn report_copies(&mut self, (key, states): Found) {
        let intact = states.iter().position(|state| *state == State::Intact);
        for (copy, state) in states.iter().enumerate() {
            self.report_state(state, &key, copy, intact);
        }
    }

    pub(super) async fn check_file(&mut self, key: Key, sha512: &str) -> Result<(), Fault> {
        self.check_files(vec![(key, sha512)]).await
    }

    /// Each file comes with the digest that it must have.
    pub(super) async fn check_files(&mut self, files: Vec<(Key, &str)>) -> Result<(), Fault> {
        self.notes.tally.files += files.len() as u64;
        let mut reads = Vec::new();
        for (key, sha512) in files {
            reads.push(copy_states(self.core, key, sha512, Depth::Integrity));
        }
        for states in run_concurrently(CONCURRENCY, reads).await? {
            self.report_copies(states);
        }
        Ok(())
    }

    /// One call to each copy reads them all, and one thread hashes them.
    async fn states_of_small(&self, objects: &[Expected<'_>]) -> Result<Vec<Found>, Fault> {
        let mut found: Vec<Found> = objects.iter().map(|(key, _)| (key.clone(), vec![])).collect();
        for copy in store_copies(self.core) {
            // One byte more shows a file that has grown.
            let starts = objects.iter().map(|(key, object)| (key.clone(), object.size + 1));
            let read = copy.blobs.read_each(starts.collect()).await;
            let digest = |read: Result<Option<Bytes>, Fault>| Ok(read?.as_deref().map(sha512));
            let digests = move || Ok::<Vec<_>, Fault>(read.into_iter().map(digest).collect());
            let each = blocking(digests).await?.into_iter().zip(objects).zip(&mut found);
            for ((digest, (_, object)), (_, states)) in each {
                let is_right = digest.map(|read| read.map(|digest| digest == object.sha512));
                states.push(State::of(is_right).map_err(|fault| copy.name_in(fault))?);
            }
        }
        Ok(found)
    }

    pub(crate) async fn check_objects(
        &mut self,
        objects: &[(ObjectId, StoredObject)],
        depth: Depth,
    ) -> Result<(), Fault> {
        let (mut others, mut small) = (Vec::new(), Vec::new());
        let mut by_size: Vec<_> = objects.iter().collect();
        // The largest first, so that none is left to run alone at the end.
        by_size.sort_by_key(|(_, object)| std::cmp::Reverse(object.size / WINDOW));
        for (id, object) in by_size {
            self.notes.tally.objects += 1;
            self.notes.tally.bytes += object.size;
            let key = layout::object(self.tenant, *id);
            if self.suspects.as_ref().is_none_or(|keys| keys.contains(&key.path)) {
                match depth == Depth::Integrity && object.size <= WINDOW / 2 {
                    true => small.push((key, object)),
                    false => others.push(copy_states(self.core, key, &object.sha512, depth)),
                }
            }
        }
        let width = if depth == Depth::Integrity { LARGE_FILE_CONCURRENCY } else { CONCURRENCY };
        let mut found = run_concurrently(width, others).await?;
        let mut rest = &small[..];
        while !rest.is_empty() {
            let mut bytes = 0;
            let fitting = rest.iter().take_while(|(_, object)| {
                bytes += object.size;
                bytes <= 2 * WINDOW
            });
            let (together, later) = rest.split_at(fitting.count());
            found.extend(self.states_of_small(together).await?);
            rest = later;
        }
        found.sort_unstable_by(|a, b| a.0.cmp(&b.0));
        found.into_iter().for_each(|states| self.report_copies(states));
        Ok(())
    }

    /// Shares go by position, which an elimination between two of them does not change.
    pub(super) async fn check_share(
        &mut self,
        operation: OperationId,
        file: &StoredFile,
        share: usize,
        shares: usize,
    ) -> Result<(), Fault> {
        let Some(batch) = self.read_batch(operation, file).await?.into_best() else {
            return Ok(());
        };
        let mut objects = objects_brought(operation, batch.clone()).await?;
        let deleted = self.core.redactions(self.tenant, operation).await?.deleted_objects;
        objects.retain(|(id, _)| id.position() as usize % shares == share && !deleted.contains(id));
        self.check_objects(&objects, Depth::Integrity).await?;
        self.name_groups(batch).await
    }
}
