//! Refuses to work on a store, records or an index that do not go together.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

use chartrier_ports::{Fault, OperationId, Service};

use super::{Position, StoreState, messages};
use crate::store::{Commit, Format};
use crate::{Boxed, Core, Error, Result};

/// How long a process relies on a check, unless it sees the records go back.
const CHECK_INTERVAL: Duration = Duration::from_secs(5);
/// How long a later check may hold up a request, which may not need the service that is slow.
const RECHECK_WAIT: Duration = Duration::from_secs(2);

/// The last check that this process passed.
#[derive(Default)]
pub(crate) struct LastCheck(Mutex<Option<Passed>>);

#[derive(Clone, Copy)]
struct Passed {
    build: OperationId,
    /// The highest version of the position since.
    version: u64,
    /// The wall clock is the only one sure to advance while Lambda freezes the process.
    at: SystemTime,
}

impl LastCheck {
    fn lock(&self) -> MutexGuard<'_, Option<Passed>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn saw(&self, version: u64) {
        self.lock().iter_mut().for_each(|passed| passed.version = passed.version.max(version));
    }

    /// `None` if no check has passed on records that lead to these.
    fn age(&self, position: &Position) -> Option<Duration> {
        let passed = (*self.lock())?;
        self.saw(position.version);
        (passed.build == position.build && passed.version <= position.version)
            .then(|| passed.at.elapsed().unwrap_or(Duration::MAX))
    }
}

/// A store or an index that is unavailable must not keep the archive from logging that it is.
fn unless_unavailable(checked: Result<()>) -> Result<()> {
    match checked {
        Err(Error::Fault(fault)) if matches!(fault.service, Service::Store | Service::Index) => {
            Ok(())
        }
        other => other,
    }
}

impl Core {
    /// Makes a new archive, or checks that this one can be used. Most calls cost one small read.
    pub fn open(&self) -> Boxed<'_, Result<(), Fault>> {
        Box::pin(async move {
            let last_check = &self.0.last_check;
            let position = match self.position_if_any().await? {
                Some(position) if position.ready => position,
                _ => self.set_up().await.map_err(Error::into_fault)?,
            };
            let check = async {
                unless_unavailable(self.check_store_and_records(&position).await)?;
                unless_unavailable(self.check_index(&position).await)
            };
            let checked = match last_check.age(&position) {
                Some(age) if age < CHECK_INTERVAL => return Ok(()),
                Some(_) => tokio::time::timeout(RECHECK_WAIT, check).await.unwrap_or(Ok(())),
                None => check.await,
            };
            let Position { build, version, .. } = position;
            *last_check.lock() =
                checked.is_ok().then(|| Passed { build, version, at: SystemTime::now() });
            checked.map_err(Error::into_fault)
        })
    }

    /// The whole check, here and now. A restore is never undone, so if this passes, what was read
    /// before it was current too.
    pub async fn check_current(&self) -> Result<(), Fault> {
        let check = async {
            let position = self.position().await?;
            self.check_store_and_records(&position).await?;
            self.check_index(&position).await
        };
        check.await.map_err(|error| self.stop_trusting(error))
    }

    /// After a failed check, the next request checks for itself.
    pub(super) fn stop_trusting(&self, error: Error) -> Fault {
        if matches!(error, Error::Refused(..)) {
            *self.0.last_check.lock() = None;
        }
        error.into_fault()
    }

    async fn check_store_and_records(&self, position: &Position) -> Result<()> {
        self.check_identity(position).await?;
        if !self.store_reaches(position).await? {
            return Err(messages::store_behind().into());
        }
        let mut last = position.commit;
        while self.known_commit(last + 1).await?.is_some() {
            last += 1;
        }
        let (archive, commit) = (position.archive, position.commit);
        self.check_replicas(StoreState { archive, commit, is_new: false }).await
    }

    pub(super) async fn check_identity(&self, position: &Position) -> Result<()> {
        Err(match Format::read(&**self.blobs()).await?.map(|format| format.archive) {
            Some(Some(archive)) if archive == position.archive => return Ok(()),
            Some(None) if position.upgraded => messages::store_behind(),
            Some(_) => messages::store_foreign(),
            None => messages::store_missing(),
        }
        .into())
    }

    /// Whether the store has the last commit that the records saw. Damage is left to `verify`.
    pub(super) async fn store_reaches(&self, position: &Position) -> Result<bool, Fault> {
        if position.commit == 0 {
            return Ok(true);
        }
        let bytes = self.blobs().read(&Commit::key(position.commit), None).await?;
        Ok(bytes.is_some_and(|bytes| {
            let stored = Commit::parse(&bytes, position.commit).map(|commit| commit.operation);
            stored.zip(position.operation).is_none_or(|(stored, seen)| stored == seen)
        }))
    }

    /// The operation of this commit, if there is one. Records that are current have seen it come
    /// that far, since it says so there before it takes a number.
    pub(super) async fn known_commit(&self, number: u64) -> Result<Option<OperationId>> {
        let Some(bytes) = self.blobs().read(&Commit::key(number), None).await? else {
            return Ok(None);
        };
        let commit = Commit::parse(&bytes, number).ok_or_else(messages::records_behind)?;
        match self.operation(commit.tenant, commit.operation).await? {
            Some(known) if known.progress.as_ref().is_none_or(|progress| progress.concluding) => {
                Ok(Some(commit.operation))
            }
            _ => Err(messages::records_behind().into()),
        }
    }

    pub(super) async fn check_replicas(&self, store: StoreState) -> Result<()> {
        for capability in self.capabilities() {
            capability.check_replicas(self, store).await?;
        }
        Ok(())
    }
}
