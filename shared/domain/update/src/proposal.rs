//! What an update would make of each unit of a batch, as long as nothing else changes it.

use std::collections::HashMap;

use chartrier_core::Result;
use chartrier_core::operation::JobRun;
use chartrier_core::store::blocking;
use chartrier_holdings::description::{self, UnitChecker};
use chartrier_holdings::unit::Unit;
use chartrier_policy::{Alteration, Restrictions};
use chartrier_ports::UnitId;
use serde::{Deserialize, Serialize};

use crate::difference::{self, Difference};
use crate::edit::Edit;
use crate::plan::Batch;
use crate::report::{Line, Status};
use crate::{document, messages};

#[derive(Serialize, Deserialize)]
pub(crate) struct Proposal {
    /// The version that was edited. None if the unit was gone.
    version: Option<u64>,
    /// None if the unit stays as it is.
    pub(crate) edited: Option<(Unit, Vec<Difference>)>,
    pub(crate) lines: Vec<Line>,
}

impl Proposal {
    /// Rules and profiles may be imported while a job runs, so what rests on them is made anew too.
    fn holds_for(&self, unit: Option<&Unit>) -> bool {
        let mut differences = self.edited.iter().flat_map(|(_, differences)| differences);
        self.version == unit.map(|unit| unit.version)
            && !differences.any(|difference| document::is_management(&difference.field))
    }
}

/// A proposal for each unit as it now stands. Those of `earlier` are kept where they still hold.
pub(crate) async fn propose(
    run: &JobRun,
    batch: Batch,
    earlier: Vec<Proposal>,
) -> Result<Vec<Proposal>> {
    let ids: Vec<_> = batch.units.iter().map(|(id, _)| *id).collect();
    let caller = chartrier_policy::caller_of(&run.core, &run.origin).await?;
    let (units, restrictions) = caller.write(Alteration::Description)?.units(&ids).await?;
    let checker = description::unit_checker(&run.core, run.tenant()).await?;
    blocking(move || {
        let mut units: HashMap<_, _> = units.into_iter().map(|unit| (unit.id, unit)).collect();
        let (mut earlier, mut edits, mut proposals) = (earlier.into_iter(), Vec::new(), Vec::new());
        for (id, places) in &batch.units {
            let unit = units.remove(id);
            let is_writable = restrictions.refusal(*id, Alteration::Description).is_none();
            if let Some(kept) =
                earlier.next().filter(|kept| is_writable && kept.holds_for(unit.as_ref()))
            {
                proposals.push(kept);
                continue;
            }
            if edits.is_empty() {
                for (instruction, query) in &batch.instructions {
                    edits.push((instruction.read()?, *query));
                }
            }
            let edits = places.iter().filter_map(|place| edits.get(*place));
            proposals.push(match unit {
                Some(unit) => for_unit(unit, edits, &checker, &restrictions)?,
                None => for_missing_unit(*id, edits),
            });
        }
        Ok(proposals)
    })
    .await
}

fn for_unit<'a>(
    mut unit: Unit,
    edits: impl Iterator<Item = &'a (Edit, Option<usize>)>,
    checker: &UnitChecker,
    restrictions: &Restrictions,
) -> Result<Proposal> {
    let (original, mut lines) = (document::of(&unit), Vec::new());
    for (edit, query) in edits {
        if let Edit::Revert(revert) = edit {
            revert.check_latest(&unit)?;
        }
        let applied = match restrictions.refusal(unit.id, edit.alteration_of(&unit)) {
            Some(refusal) => Err(vec![refusal]),
            None => edit.apply(&mut unit, checker),
        };
        let (status, differences, faults) = match applied {
            Ok(differences) if differences.is_empty() => (Status::Unchanged, differences, vec![]),
            Ok(differences) => (Status::Updated, differences, vec![]),
            Err(faults) => (Status::Refused, vec![], faults),
        };
        let fields = differences.into_iter().map(|difference| difference.field).collect();
        lines.push(Line { fields, ..Line::new(Some(unit.id), *query, status, faults) });
    }
    let (version, differences) =
        (Some(unit.version), difference::between(&original, &document::of(&unit)));
    let edited = (!differences.is_empty()).then_some((unit, differences));
    Ok(Proposal { version, edited, lines })
}

fn for_missing_unit<'a>(
    id: UnitId,
    edits: impl Iterator<Item = &'a (Edit, Option<usize>)>,
) -> Proposal {
    let line = |(_, query): &(Edit, Option<usize>)| {
        Line::new(Some(id), *query, Status::NotFound, vec![messages::update_unit_gone()])
    };
    Proposal { version: None, edited: None, lines: edits.map(line).collect() }
}
