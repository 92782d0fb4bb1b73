//! Reads the body of a reclassification.

use std::collections::BTreeSet;

use chartrier_finding::Finding;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::messages;
use crate::request::Members;

const MOST_ORDERS: usize = 1000;
/// The most parents that one order adds and pulls.
const MOST_PARENTS: usize = 1000;
const PARENTS: &str = "#unitups";

/// Some units, and the parents that they gain and lose.
#[derive(Serialize, Deserialize)]
pub(super) struct Instruction {
    pub(super) selection: Value,
    pub(super) attach: BTreeSet<String>,
    pub(super) detach: BTreeSet<String>,
}

impl Instruction {
    pub(super) fn read_all(body: &Value) -> Result<Vec<Self>, Finding> {
        let instructions =
            body.as_array().filter(|instructions| (1..=MOST_ORDERS).contains(&instructions.len()));
        let instructions =
            instructions.ok_or_else(|| messages::reclassification_not_a_list(MOST_ORDERS))?;
        instructions
            .iter()
            .enumerate()
            .map(|(rank, instruction)| Self::read(instruction, rank))
            .collect()
    }

    fn read(instruction: &Value, rank: usize) -> Result<Self, Finding> {
        let path = format!("[{rank}].$action");
        let mut selection = instruction.clone();
        let actions = selection.as_object_mut().and_then(|members| members.shift_remove("$action"));
        let mut instruction = Self { selection, attach: BTreeSet::new(), detach: BTreeSet::new() };
        for action in actions.iter().filter_map(Value::as_array).flatten() {
            let action = Members::of(action, &path, &["$add", "$pull"])?;
            for (verb, ids) in
                [("$add", &mut instruction.attach), ("$pull", &mut instruction.detach)]
            {
                let Some(fields) = action.get(verb) else { continue };
                let path = format!("{path}.{verb}");
                let fields = Members::of(fields, &path, &[PARENTS])?;
                ids.extend(fields.read::<Vec<String>>(PARENTS)?.unwrap_or_default());
            }
        }
        if (1..=MOST_PARENTS).contains(&(instruction.attach.len() + instruction.detach.len())) {
            Ok(instruction)
        } else {
            Err(messages::reclassification_without_parents(MOST_PARENTS).at_field(path))
        }
    }
}
