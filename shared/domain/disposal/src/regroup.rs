//! Keeps a group's ancestry in step with the units that use it.

use std::collections::{BTreeSet, HashMap};

use chartrier_core::commit::{BATCH, Change};
use chartrier_holdings::unit::{Group, Lineage, Unit};
use chartrier_ports::{Fault, UnitId};

/// Makes each group's ancestors and agencies again from its `units`.
/// `moved` gives the lineage of a unit that the change rewrites.
pub(crate) async fn regroup(
    change: &Change,
    groups: &mut [Group],
    moved: impl Fn(UnitId) -> Option<Lineage> + Sync,
) -> Result<(), Fault> {
    let mut users: HashMap<UnitId, Vec<usize>> = HashMap::new();
    for (place, group) in groups.iter_mut().enumerate() {
        group.units.iter().for_each(|unit| users.entry(*unit).or_default().push(place));
        group.ancestors.clear();
        group.agencies = BTreeSet::from_iter(group.agency.clone());
    }
    let mut attach = |unit: UnitId, lineage: &Lineage| {
        for &place in users.get(&unit).into_iter().flatten() {
            groups[place].attach(unit, lineage);
        }
    };
    let mut unmoved = Vec::new();
    for &unit in users.keys() {
        match moved(unit) {
            Some(lineage) => attach(unit, &lineage),
            None => unmoved.push(unit),
        }
    }
    for ids in unmoved.chunks(BATCH) {
        for unit in change.core().load::<Unit>(change.tenant(), ids).await? {
            attach(unit.id, &unit.lineage);
        }
    }
    Ok(())
}
