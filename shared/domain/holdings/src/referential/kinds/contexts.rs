//! Contexts, which stand for applications, and the security profiles that say what each may do.

use std::collections::HashSet;

use chartrier_ports::{Fault, Tenant};
use serde_json::Value;

use super::permissions::is_vitams;
use crate::referential::built_in::ADMINISTRATOR_PROFILE;
use crate::referential::edition::current_referential;
use crate::referential::review::Review;
use crate::referential::{
    ADMINISTRATOR_CONTEXT, Kind, Row, is_set, messages, objects, text, texts,
};

const CONTRACTS: [(&str, Kind); 2] =
    [("AccessContracts", Kind::AccessContracts), ("IngestContracts", Kind::IngestContracts)];

fn tenant_of(permissions: &Row) -> Option<Tenant> {
    let number = permissions.get("tenant").and_then(Value::as_u64)?;
    number.try_into().ok().map(Tenant)
}

pub(super) async fn check_contexts(review: &mut Review) -> Result<(), Fault> {
    let unknown = messages::security_profile_not_found;
    review.require_known("SecurityProfile", Kind::SecurityProfiles, unknown).await?;
    let config = review.core.settings();
    for candidate in &review.candidates {
        let (context, faults, mut seen) = (&candidate.row, &mut review.faults, HashSet::new());
        for permissions in objects(context, "Permissions") {
            let Some(tenant) = tenant_of(permissions) else { continue };
            if !config.tenants.contains(&tenant) {
                faults.blame(candidate, "Permissions.tenant", messages::tenant_not_found(tenant));
            } else if !seen.insert(tenant) {
                faults.blame(candidate, "Permissions.tenant", messages::value_repeated(tenant));
            } else {
                for (field, kind) in CONTRACTS {
                    let known = current_referential(&review.core, kind, tenant).await?;
                    for contract in
                        texts(permissions, field).into_iter().filter(|id| known.get(id).is_none())
                    {
                        let finding = messages::contract_not_found(contract, tenant);
                        faults.blame(candidate, &format!("Permissions.{field}"), finding);
                    }
                }
            }
        }
        if text(context, "Identifier") == ADMINISTRATOR_CONTEXT {
            let is_shut_out =
                is_set(context, "EnableControl") && !seen.contains(&config.admin_tenant);
            let harms = [
                ("Status", text(context, "Status") == "INACTIVE"),
                (
                    "SecurityProfile",
                    !["", ADMINISTRATOR_PROFILE].contains(&text(context, "SecurityProfile")),
                ),
                ("Permissions", is_shut_out),
            ];
            for (field, _) in harms.into_iter().filter(|(_, harms)| *harms) {
                faults.blame(candidate, field, messages::administrator_locked_out());
            }
        }
    }
    Ok(())
}

pub(super) fn check_security_profiles(review: &mut Review) {
    for candidate in &review.candidates {
        let (profile, faults) = (&candidate.row, &mut review.faults);
        let permissions = texts(profile, "Permissions");
        match (is_set(profile, "FullAccess"), permissions.is_empty()) {
            (true, false) => faults.blame(
                candidate,
                "Permissions",
                messages::list_beside_flag("Permissions", "FullAccess"),
            ),
            (false, true) => faults.blame(
                candidate,
                "Permissions",
                messages::list_needed("Permissions", "FullAccess"),
            ),
            (false, _) if text(profile, "Identifier") == ADMINISTRATOR_PROFILE => {
                faults.blame(candidate, "FullAccess", messages::administrator_locked_out());
            }
            _ => {}
        }
        for permission in permissions {
            match is_vitams(permission) {
                _ if review.permissions.contains(&permission) => {}
                true => review.warnings.push(messages::permission_idle(permission)),
                false => {
                    faults.blame(candidate, "Permissions", messages::permission_unknown(permission))
                }
            }
        }
    }
}
