//! What an update would do to the first of its units. Nothing is stored or logged.

use chartrier_core::Result;
use chartrier_finding::Finding;
use chartrier_holdings::description;
use chartrier_policy::{Alteration, Caller};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::plan::Plan;
use crate::request::{UpdateKind, read_update};

const SHOWN_UNITS: usize = 50;

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct Preview {
    /// All that the update selects.
    pub total: u64,
    pub units: Vec<PreviewedUnit>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
pub struct PreviewedUnit {
    pub id: String,
    /// Each with its `field`, and its value `before` and `after`.
    pub changes: Vec<Value>,
    /// Why the unit would be left as it is.
    #[schemars(with = "Vec<serde_json::Map<String, Value>>")]
    pub findings: Vec<Finding>,
}

/// For a mass update, or one of rules, which have one instruction for all their units.
pub async fn preview_update(caller: &Caller, kind: UpdateKind, body: &Value) -> Result<Preview> {
    let mut plan = Plan::of_first_units(caller, SHOWN_UNITS);
    plan.draw(read_update(caller, kind, body).await?, body).await?;
    let mut preview = Preview { total: plan.total, units: Vec::new() };
    let Some(batch) = plan.batches.first() else { return Ok(preview) };
    let ids = Vec::from_iter(batch.units.iter().map(|(id, _)| *id));
    let (units, restrictions) = caller.write(Alteration::Description)?.units(&ids).await?;
    let (edit, checker) = (
        batch.instructions[0].0.read()?,
        description::unit_checker(&caller.core, caller.tenant()).await?,
    );
    for mut unit in units {
        let applied = match restrictions.refusal(unit.id, edit.alteration_of(&unit)) {
            Some(refusal) => Err(vec![refusal]),
            None => edit.apply(&mut unit, &checker),
        };
        let changes = applied.iter().flatten().map(|difference| json!(difference)).collect();
        preview.units.push(PreviewedUnit {
            id: unit.id.to_string(),
            changes,
            findings: applied.err().unwrap_or_default(),
        });
    }
    Ok(preview)
}
