//! Finds the units that damage touches. Reports keep their ids alone, as a title must go with its
//! unit when that is eliminated.

use std::collections::{BTreeSet, HashMap};

use bytes::Bytes;
use chartrier_core::commit::Table;
use chartrier_holdings::unit::Group;
use chartrier_ports::Fault;

use super::Inspection;
use crate::entry::{StoredLine, objects_in};

impl Inspection<'_> {
    /// Ties each problem with an object to its group, among those of a batch.
    pub(super) async fn name_groups(&mut self, batch: Bytes) -> Result<(), Fault> {
        if self.notes.problems.is_empty() {
            return Ok(());
        }
        let mut groups = HashMap::new();
        for line in StoredLine::read_all(batch).await? {
            let objects = objects_in(&line.bytes)?.into_iter();
            groups.extend(objects.map(|(object, _)| (object, line.id.clone())));
        }
        for problem in &mut self.notes.problems {
            problem.group = problem.object().and_then(|object| groups.get(&object)).cloned();
        }
        Ok(())
    }

    /// Gives each problem with a group the units that now use it.
    pub(super) async fn name_units(&mut self) -> Result<(), Fault> {
        let groups: BTreeSet<_> = self.notes.problems.iter().flat_map(|it| &it.group).collect();
        let keys: Vec<_> = groups.iter().map(|id| Table::Groups.key(self.tenant, id)).collect();
        let records = self.core.records().get(&keys).await?.into_iter().flatten();
        // A record may be the very thing that is damaged.
        let groups = records.filter_map(|it| serde_json::from_slice::<Group>(&it.body).ok());
        let users: HashMap<_, _> = groups.map(|it| (it.id.to_string(), it.units)).collect();
        for problem in &mut self.notes.problems {
            problem
                .units
                .extend(problem.group.as_ref().and_then(|id| users.get(id)).into_iter().flatten());
        }
        Ok(())
    }
}
