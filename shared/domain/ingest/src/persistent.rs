//! The ARK identifiers that a management contract gives to units and objects.

use chartrier_holdings::referential::{
    self, IngestContract, IntermediaryVersion, PersistentIdentifierPolicy,
};
use chartrier_holdings::unit::{Object, Unit};
use chartrier_ports::Fault;
use serde_json::{Map, Value, json};

use crate::Transfer;

#[derive(Default)]
pub(crate) struct Naming(Vec<PersistentIdentifierPolicy>);

impl Transfer {
    pub(crate) async fn naming(&self, contract: &IngestContract) -> Result<Naming, Fault> {
        // What goes to a collect transaction does not have its final ids yet.
        let id =
            contract.management_contract_id.as_ref().filter(|_| self.ingest.transaction.is_none());
        let Some(id) = id else { return Ok(Naming::default()) };
        let contracts = referential::management_contracts(&self.core, self.tenant()).await?;
        Ok(Naming(
            contracts
                .get(id)
                .map(|contract| contract.persistent_identifier_policy.clone())
                .unwrap_or_default(),
        ))
    }
}

impl Naming {
    pub(crate) fn name_unit(&self, unit: &mut Unit) {
        for policy in self.0.iter().filter(|policy| policy.persistent_identifier_unit) {
            add_ark(policy, unit.id.as_str(), &mut unit.content);
        }
    }

    /// The objects are those of one group, by usage and rank.
    pub(crate) fn name_objects(&self, objects: &mut [Object]) {
        for policy in &self.0 {
            for versions in objects.chunk_by_mut(|one, other| one.usage == other.usage) {
                let usages = &policy.persistent_identifier_usages;
                let Some(wanted) =
                    usages.iter().find(|wanted| wanted.usage_name == Some(versions[0].usage))
                else {
                    continue;
                };
                let last = versions.len() - 1;
                for (position, object) in versions.iter_mut().enumerate() {
                    let is_named = match wanted.versions.intermediary_version {
                        _ if position == 0 => wanted.versions.initial_version,
                        IntermediaryVersion::All => true,
                        IntermediaryVersion::Last => position == last,
                        IntermediaryVersion::None => false,
                    };
                    if is_named {
                        add_ark(policy, object.id.as_str(), &mut object.metadata);
                    }
                }
            }
        }
    }
}

/// What came with an ARK of this authority gets no second one.
fn add_ark(policy: &PersistentIdentifierPolicy, id: &str, metadata: &mut Map<String, Value>) {
    let authority = &policy.persistent_identifier_authority;

    let prefix = format!("ark:/{authority}/");
    let is_ours = |known: &Value| {
        known["PersistentIdentifierContent"].as_str().is_some_and(|ark| ark.starts_with(&prefix))
    };
    if let Value::Array(known) = metadata.entry("PersistentIdentifier").or_insert(json!([]))
        && !known.iter().any(is_ours)
    {
        known.push(json!({
            "PersistentIdentifierType": "ark",
            "PersistentIdentifierOrigin": "Chartrier",
            "PersistentIdentifierReference": authority,
            "PersistentIdentifierContent": prefix + id,
        }));
    }
}
