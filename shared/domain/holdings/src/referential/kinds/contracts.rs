//! Ingest, access and management contracts.

use std::collections::HashSet;

use chartrier_ports::Fault;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::referential::read::Candidate;
use crate::referential::review::{Faults, Review};
use crate::referential::snapshot::current_referential;
use crate::referential::{
    AccessContract, CheckParentLink, IngestContract, IntermediaryVersion, Kind, ManagementContract,
    RetentionPolicy, UsagePolicy, messages,
};
use crate::unit::{Unit, Usage};

/// The archive has one store, and so one strategy.
const STRATEGY: &str = "default";

pub(super) async fn check_ingest(review: &mut Review) -> Result<(), Fault> {
    let profiles = |contract: IngestContract| contract.archive_profiles;
    let formats = |contract: IngestContract| contract.format_type;
    let management = |contract: IngestContract| Vec::from_iter(contract.management_contract_id);
    let link_parent = |contract: IngestContract| Vec::from_iter(contract.link_parent_id);
    let allowed_parents = |contract: IngestContract| contract.check_parent_id;
    review
        .require_known("ArchiveProfiles", profiles, Kind::Profiles, messages::profile_not_found)
        .await?;
    review.require_known("FormatType", formats, Kind::Formats, messages::format_not_found).await?;
    let unknown = messages::management_contract_not_found;
    review
        .require_known("ManagementContractId", management, Kind::ManagementContracts, unknown)
        .await?;
    require_units(review, "LinkParentId", link_parent).await?;
    require_units(review, "CheckParentId", allowed_parents).await?;
    for candidate in &mut review.candidates {
        let faults = &mut review.faults;
        complete_signature_policy(candidate, faults);
        let contract: IngestContract = candidate.record()?;
        match (contract.every_format_type, contract.format_type.is_empty()) {
            (true, false) => faults.add_at(
                candidate,
                "FormatType",
                messages::list_beside_flag("FormatType", "EveryFormatType"),
            ),
            (false, true) => faults.add_at(
                candidate,
                "FormatType",
                messages::list_needed("FormatType", "EveryFormatType"),
            ),
            _ => {}
        }
        if contract.check_parent_link == CheckParentLink::Unauthorized
            && !contract.check_parent_id.is_empty()
        {
            faults.add_at(candidate, "CheckParentId", messages::parents_without_attachment());
        }
    }
    Ok(())
}

/// Its flags are false by default, and have no place where signed documents are forbidden.
fn complete_signature_policy(candidate: &mut Candidate, faults: &mut Faults) {
    const FLAGS: [&str; 3] = ["DeclaredSignature", "DeclaredTimestamp", "DeclaredAdditionalProof"];
    let Some(Value::Object(policy)) = candidate.row.get_mut("SignaturePolicy") else { return };
    if policy.get("SignedDocument").is_none_or(|choice| choice != "FORBIDDEN") {
        for flag in FLAGS {
            policy.entry(flag).or_insert(false.into());
        }
    } else if let Some(flag) = FLAGS.into_iter().find(|flag| policy.contains_key(*flag)) {
        faults.add_at(
            candidate,
            &format!("SignaturePolicy.{flag}"),
            messages::signature_flag_forbidden(flag),
        );
    }
}

pub(super) async fn check_access(review: &mut Review) -> Result<(), Fault> {
    check_agencies(review).await?;
    require_units(review, "RootUnits", |contract: AccessContract| contract.root_units).await?;
    require_units(review, "ExcludedRootUnits", |contract: AccessContract| {
        contract.excluded_root_units
    })
    .await
}

/// An unknown agency opens nothing, so it is only a fault if the contract names no known one.
async fn check_agencies(review: &mut Review) -> Result<(), Fault> {
    const FIELD: &str = "OriginatingAgencies";
    let agencies = current_referential(&review.core, Kind::Agencies, review.tenant()).await?;
    for candidate in &review.candidates {
        let contract: AccessContract = candidate.record()?;
        let is_useful = contract.originating_agencies.iter().any(|id| agencies.get(id).is_some());
        let mut unknown = review
            .new_values(candidate, |contract: AccessContract| contract.originating_agencies)?;
        unknown.retain(|agency| agencies.get(agency).is_none());
        if !is_useful {
            for agency in unknown {
                review.faults.add_at(candidate, FIELD, messages::agency_not_found(agency));
            }
        } else if !unknown.is_empty() {
            review
                .warnings
                .push(messages::agencies_partly_unknown(contract.identifier, unknown.join(", ")));
        }
    }
    Ok(())
}

async fn require_units<T: DeserializeOwned>(
    review: &mut Review,
    field: &str,
    ids: fn(T) -> Vec<String>,
) -> Result<(), Fault> {
    let named = review.candidates.iter().map(|candidate| review.new_values(candidate, ids));
    let named = named.collect::<Result<Vec<_>, _>>()?;
    let distinct =
        Vec::from_iter(named.iter().flatten().map(String::as_str).collect::<HashSet<_>>());
    let mut found = HashSet::new();
    for ids in distinct.chunks(chartrier_core::commit::BATCH) {
        let units: Vec<Unit> = review.core.load(review.tenant(), ids).await?;
        found.extend(units.into_iter().map(|unit| unit.id.to_string()));
    }
    for (candidate, ids) in review.candidates.iter().zip(&named) {
        for id in ids.iter().filter(|id| !found.contains(*id)) {
            review.faults.add_at(candidate, field, messages::unit_not_found(id));
        }
    }
    Ok(())
}

pub(super) fn check_management(review: &mut Review) -> Result<(), Fault> {
    for candidate in &review.candidates {
        let contract: ManagementContract = candidate.record()?;
        let faults = &mut review.faults;
        let strategies = [
            ("Storage.UnitStrategy", contract.storage.unit_strategy),
            ("Storage.ObjectGroupStrategy", contract.storage.object_group_strategy),
            ("Storage.ObjectStrategy", contract.storage.object_strategy),
        ];
        for (field, strategy) in strategies {
            if let Some(unknown) = strategy.filter(|name| name != STRATEGY) {
                faults.add_at(candidate, field, messages::strategy_not_found(unknown, STRATEGY));
            }
        }
        check_retention(candidate, &contract.version_retention_policy, faults);
        for policy in &contract.persistent_identifier_policy {
            let (field, authority) =
                ("PersistentIdentifierPolicy", &policy.persistent_identifier_authority);
            if !authority.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
                faults.add_at(candidate, field, messages::authority_invalid(authority));
            }
            refuse_repeated_usages(candidate, field, &policy.persistent_identifier_usages, faults);
        }
    }
    let mut fields =
        review.faults.list.iter().filter_map(|(_, fault)| fault.place.field.as_deref());
    if review.core.settings().vitam_answers
        && fields.any(|it| it.contains("VersionRetentionPolicy"))
    {
        review.faults.variant = Some("VERSION_RETENTION_POLICY_ERROR");
    }
    Ok(())
}

/// The first and the last version of a master must be kept, and so must those of any other usage
/// that has no policy of its own.
fn check_retention(candidate: &Candidate, policy: &RetentionPolicy, faults: &mut Faults) {
    refuse_repeated_usages(candidate, "VersionRetentionPolicy.Usages", &policy.usages, faults);
    let masters =
        policy.usages.iter().filter(|usage| usage.usage_name == Some(Usage::BinaryMaster));
    let masters =
        masters.map(|usage| ("VersionRetentionPolicy.Usages.BinaryMaster", &usage.versions));
    for (place, kept) in masters.chain([("VersionRetentionPolicy", &policy.versions)]) {
        if !kept.initial_version {
            faults.add_at(
                candidate,
                &format!("{place}.InitialVersion"),
                messages::version_must_be_kept("true"),
            );
        }
        if kept.intermediary_version == IntermediaryVersion::None {
            faults.add_at(
                candidate,
                &format!("{place}.IntermediaryVersion"),
                messages::version_must_be_kept("LAST, ALL"),
            );
        }
    }
}

fn refuse_repeated_usages(
    candidate: &Candidate,
    field: &str,
    policies: &[UsagePolicy],
    faults: &mut Faults,
) {
    let mut seen = HashSet::new();
    for usage in policies.iter().filter_map(|policy| policy.usage_name) {
        if !seen.insert(usage) {
            faults.add_at(candidate, field, messages::value_repeated(usage));
        }
    }
}
