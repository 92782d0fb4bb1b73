//! What an elimination takes off the accession register.

use std::collections::BTreeMap;

use chartrier_core::commit::{BATCH, Change};
use chartrier_holdings::unit::{Accession, Group, Object, Totals};
use chartrier_ports::{Fault, OperationId, UnitId};

/// By ingest. A group and its objects may have come in with different ones.
#[derive(Default)]
pub(super) struct Removals(BTreeMap<OperationId, Totals>);

impl Removals {
    pub(super) fn count_unit(&mut self, id: UnitId) {
        self.0.entry(id.origin()).or_default().units.deleted += 1;
    }

    pub(super) fn count_group(&mut self, group: &Group) {
        self.0.entry(group.id.origin()).or_default().groups.deleted += 1;
        group.objects.iter().for_each(|object| self.count_object(group, object));
    }

    /// It came with an ingest or with a preservation, so only one of the two entries exists.
    pub(super) fn count_object(&mut self, group: &Group, object: &Object) {
        let (origin, agency) = (object.id.origin(), group.agency.as_deref().unwrap_or_default());
        for entry in [origin, Accession::id_for_agency(origin, agency)] {
            let totals = self.0.entry(entry).or_default();
            totals.objects.deleted += 1;
            totals.bytes.deleted += object.file.as_ref().map_or(0, |file| file.size);
        }
    }

    /// Holding schemes have no entry, and are passed over.
    pub(super) async fn record(self, change: &mut Change) -> Result<(), Fault> {
        for ingests in Vec::from_iter(self.0.keys()).chunks(BATCH) {
            let mut entries: Vec<Accession> = change.core().load(change.tenant(), ingests).await?;
            for entry in &mut entries {
                entry.version += 1;
                entry.totals += self.0.get(&entry.id).copied().unwrap_or_default();
                entry.operations.push(change.id());
            }
            change.write(&entries).await?;
        }
        Ok(())
    }
}
