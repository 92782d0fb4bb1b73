//! Contexts, which stand for applications, and the security profiles that say what each may do.

use std::collections::HashSet;

use chartrier_ports::{Fault, Tenant};
use serde::Deserialize;

use super::permissions::is_vitams;
use crate::referential::built_in::ADMINISTRATOR_PROFILE;
use crate::referential::review::Review;
use crate::referential::snapshot::current_referential;
use crate::referential::{ADMINISTRATOR_CONTEXT, Context, Kind, SecurityProfile, messages};

/// The tenants of a candidate. [`Context`] would read a faulty one as tenant 0.
#[derive(Deserialize)]
struct GivenTenants {
    #[serde(default, rename = "Permissions")]
    permissions: Vec<GivenTenant>,
}

#[derive(Deserialize)]
struct GivenTenant {
    tenant: Option<Tenant>,
}

pub(super) async fn check_contexts(review: &mut Review) -> Result<(), Fault> {
    let unknown = messages::security_profile_not_found;
    let profile = |context: Context| {
        Vec::from_iter(Some(context.security_profile).filter(|id| !id.is_empty()))
    };
    review.require_known("SecurityProfile", profile, Kind::SecurityProfiles, unknown).await?;
    let config = review.core.settings();
    for candidate in &review.candidates {
        let context: Context = candidate.record()?;
        let (faults, mut seen) = (&mut review.faults, HashSet::new());
        let given: GivenTenants = candidate.record()?;
        for (permissions, given) in context.permissions.iter().zip(given.permissions) {
            let Some(tenant) = given.tenant else { continue };
            if !config.tenants.contains(&tenant) {
                faults.add_at(candidate, "Permissions.tenant", messages::tenant_not_found(tenant));
            } else if !seen.insert(tenant) {
                faults.add_at(candidate, "Permissions.tenant", messages::value_repeated(tenant));
            } else {
                let lists = [
                    ("AccessContracts", Kind::AccessContracts, &permissions.access_contracts),
                    ("IngestContracts", Kind::IngestContracts, &permissions.ingest_contracts),
                ];
                for (field, kind, contracts) in lists {
                    let known = current_referential(&review.core, kind, tenant).await?;
                    for contract in contracts.iter().filter(|id| known.get(id).is_none()) {
                        let finding = messages::contract_not_found(contract, tenant);
                        faults.add_at(candidate, &format!("Permissions.{field}"), finding);
                    }
                }
            }
        }
        if context.identifier == ADMINISTRATOR_CONTEXT {
            let is_shut_out = context.enable_control && !seen.contains(&config.admin_tenant);
            let harms = [
                ("Status", candidate.has("Status") && !context.status.is_active()),
                (
                    "SecurityProfile",
                    !["", ADMINISTRATOR_PROFILE].contains(&context.security_profile.as_str()),
                ),
                ("Permissions", is_shut_out),
            ];
            for (field, _) in harms.into_iter().filter(|(_, harms)| *harms) {
                faults.add_at(candidate, field, messages::administrator_locked_out());
            }
        }
    }
    Ok(())
}

pub(super) fn check_security_profiles(review: &mut Review) -> Result<(), Fault> {
    for candidate in &review.candidates {
        let profile: SecurityProfile = candidate.record()?;
        let faults = &mut review.faults;
        match (profile.full_access, profile.permissions.is_empty()) {
            (true, false) => faults.add_at(
                candidate,
                "Permissions",
                messages::list_beside_flag("Permissions", "FullAccess"),
            ),
            (false, true) => faults.add_at(
                candidate,
                "Permissions",
                messages::list_needed("Permissions", "FullAccess"),
            ),
            (false, _) if profile.identifier == ADMINISTRATOR_PROFILE => {
                faults.add_at(candidate, "FullAccess", messages::administrator_locked_out());
            }
            _ => {}
        }
        for permission in profile.permissions.iter().map(String::as_str) {
            match is_vitams(permission, review.core.settings().strict) {
                _ if review.permissions.contains(&permission) => {}
                true => review.warnings.push(messages::permission_idle(permission)),
                false => faults.add_at(
                    candidate,
                    "Permissions",
                    messages::permission_unknown(permission),
                ),
            }
        }
    }
    Ok(())
}
