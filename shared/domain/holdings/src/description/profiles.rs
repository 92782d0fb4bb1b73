//! A tenant's unit profiles, each compiled when a unit first names it.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use chartrier_core::Core;
use chartrier_finding::Finding;
use chartrier_ports::{Fault, Tenant};
use chartrier_profile::UnitProfile;
use serde_json::{Value, json};

use super::checker::{Objection, UnitCheck, against_profile};
use super::messages;
use crate::HoldingsCapability;
use crate::referential::{self, List, UnitProfileRecord};
use crate::unit::Unit;

const FIELD: &str = "ArchiveUnitProfile";

#[derive(Default)]
pub(super) struct Cache(Mutex<HashMap<Tenant, Arc<UnitProfiles>>>);

pub(super) struct UnitProfiles {
    records: Arc<List<UnitProfileRecord>>,
    schemas: HashMap<String, OnceLock<Result<UnitProfile, Finding>>>,
}

pub(super) async fn compiled_profiles(
    core: &Core,
    tenant: Tenant,
) -> Result<Arc<UnitProfiles>, Fault> {
    let records = referential::unit_profiles(core, tenant).await?;
    let cache = &HoldingsCapability::of(core).descriptions.profiles.0;
    let mut cache = cache.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(same) = cache.get(&tenant).filter(|known| Arc::ptr_eq(&known.records, &records)) {
        return Ok(same.clone());
    }
    let schemas = records.iter().map(|record| (record.identifier.clone(), OnceLock::new()));
    let profiles = Arc::new(UnitProfiles { schemas: schemas.collect(), records });
    cache.insert(tenant, profiles.clone());
    Ok(profiles)
}

impl UnitProfiles {
    pub(super) fn scheme_of(&self, profile: &str) -> Option<&str> {
        self.records.get(profile)?.description_scheme.as_deref().filter(|id| !id.is_empty())
    }

    pub(super) fn check(&self, unit: &Unit, out: &mut Vec<Objection>) {
        let Some(id) = &unit.profile else { return };
        let mut refuse = |variant, fault: Finding| {
            out.push(UnitCheck::Profile.objects(variant)(fault.at_field(FIELD)));
        };
        let Some((record, compiled)) = self.records.get(id).zip(self.schemas.get(id)) else {
            return refuse("NOT_FOUND", messages::unit_profile_unknown(id));
        };
        if !record.status.is_active() {
            return refuse("INACTIVE_STATUS", messages::unit_profile_inactive(id));
        }
        let source = record.control_schema.as_deref().unwrap_or_default().trim();
        if source.is_empty() || source == "{}" {
            return;
        }
        match compiled.get_or_init(|| UnitProfile::parse(source)) {
            Ok(schema) => {
                out.extend(
                    schema.validate(&as_profiles_see(unit)).into_iter().map(against_profile),
                );
            }
            Err(fault) => refuse("NOT_AU_JSON_VALID", fault.clone()),
        }
    }
}

fn as_profiles_see(unit: &Unit) -> Value {
    let mut fields = unit.content.clone();
    chartrier_seda::without_attributes(&mut fields);
    fields.insert(FIELD.into(), json!(unit.profile));
    fields.insert("#management".into(), json!(unit.management));
    fields.into()
}
