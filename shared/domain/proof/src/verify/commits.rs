//! Checks one folder of the list of commits, in every copy.

use chartrier_core::store::{COMMITS_PER_FOLDER, Commit};
use chartrier_ports::{Fault, Key};

use super::Inspection;
use super::blobs::State;
use crate::safeguards::store_copies;

/// More than any file of the list weighs.
const LONGEST: u64 = 1 << 10;

impl Inspection<'_> {
    /// `first` is a multiple of the size of a folder.
    pub(super) async fn check_commits(&mut self, first: u64) -> Result<(), Fault> {
        let last = self.core.last_commit().await?.min(first + COMMITS_PER_FOLDER - 1);
        let numbers = Vec::from_iter(first.max(1)..=last);
        let mut found: Vec<(Key, Vec<State>)> =
            numbers.iter().map(|number| (Commit::key(*number), Vec::new())).collect();
        for copy in store_copies(self.core) {
            let starts = found.iter().map(|(key, _)| (key.clone(), LONGEST)).collect();
            let each = copy.blobs.read_each(starts).await.into_iter().zip(&numbers).zip(&mut found);
            for ((read, number), (_, states)) in each {
                let is_right =
                    read.map(|read| read.map(|it| Commit::parse(&it, *number).is_some()));
                states.push(State::of(is_right).map_err(|fault| copy.name_in(fault))?);
            }
        }
        found.into_iter().for_each(|states| self.report_copies(states));
        self.look_for_strays(&Commit::folder(first), |key| Commit::number_of(key).is_some()).await
    }
}
