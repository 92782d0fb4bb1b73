//! Ingest, access and management contracts.

use std::collections::HashSet;

use chartrier_ports::Fault;

use crate::referential::edition::current_referential;
use crate::referential::read::Candidate;
use crate::referential::review::{Faults, Review};
use crate::referential::{Kind, Row, is_set, messages, objects, text, texts};
use crate::unit::Unit;

/// The archive has one store, and so one strategy.
const STRATEGY: &str = "default";

pub(super) async fn check_ingest(review: &mut Review) -> Result<(), Fault> {
    review.require_known("ArchiveProfiles", Kind::Profiles, messages::profile_not_found).await?;
    review.require_known("FormatType", Kind::Formats, messages::format_not_found).await?;
    let unknown = messages::management_contract_not_found;
    review.require_known("ManagementContractId", Kind::ManagementContracts, unknown).await?;
    require_units(review, "LinkParentId").await?;
    require_units(review, "CheckParentId").await?;
    for candidate in &review.candidates {
        let (row, faults) = (&candidate.row, &mut review.faults);
        match (is_set(row, "EveryFormatType"), texts(row, "FormatType").is_empty()) {
            (true, false) => faults.blame(
                candidate,
                "FormatType",
                messages::list_beside_flag("FormatType", "EveryFormatType"),
            ),
            (false, true) => faults.blame(
                candidate,
                "FormatType",
                messages::list_needed("FormatType", "EveryFormatType"),
            ),
            _ => {}
        }
        if text(row, "CheckParentLink") == "UNAUTHORIZED" && !texts(row, "CheckParentId").is_empty()
        {
            faults.blame(candidate, "CheckParentId", messages::parents_without_attachment());
        }
    }
    Ok(())
}

pub(super) async fn check_access(review: &mut Review) -> Result<(), Fault> {
    check_agencies(review).await?;
    require_units(review, "RootUnits").await?;
    require_units(review, "ExcludedRootUnits").await
}

/// An unknown agency opens nothing, so it is only a fault if the contract names no known one.
async fn check_agencies(review: &mut Review) -> Result<(), Fault> {
    const FIELD: &str = "OriginatingAgencies";
    let agencies = current_referential(&review.core, Kind::Agencies, review.tenant()).await?;
    for candidate in &review.candidates {
        let is_useful = texts(&candidate.row, FIELD).iter().any(|id| agencies.get(id).is_some());
        let mut unknown = review.new_values(candidate, FIELD);
        unknown.retain(|agency| agencies.get(agency).is_none());
        if !is_useful {
            for agency in unknown {
                review.faults.blame(candidate, FIELD, messages::agency_not_found(agency));
            }
        } else if !unknown.is_empty() {
            let contract = text(&candidate.row, "Identifier");
            review.warnings.push(messages::agencies_partly_unknown(contract, unknown.join(", ")));
        }
    }
    Ok(())
}

async fn require_units(review: &mut Review, field: &str) -> Result<(), Fault> {
    let named = review.candidates.iter().flat_map(|candidate| review.new_values(candidate, field));
    let named = Vec::from_iter(named.collect::<HashSet<_>>());
    let mut found = HashSet::new();
    for ids in named.chunks(chartrier_core::commit::BATCH) {
        let units: Vec<Unit> = review.core.load(review.tenant(), ids).await?;
        found.extend(units.into_iter().map(|unit| unit.id.to_string()));
    }
    for candidate in &review.candidates {
        for id in review.new_values(candidate, field).into_iter().filter(|id| !found.contains(*id))
        {
            review.faults.blame(candidate, field, messages::unit_not_found(id));
        }
    }
    Ok(())
}

pub(super) fn check_management(review: &mut Review) {
    for candidate in &review.candidates {
        let faults = &mut review.faults;
        for (field, strategy) in objects(&candidate.row, "Storage").into_iter().flatten() {
            if let Some(unknown) = strategy.as_str().filter(|name| *name != STRATEGY) {
                faults.blame(
                    candidate,
                    &format!("Storage.{field}"),
                    messages::strategy_not_found(unknown, STRATEGY),
                );
            }
        }
        for policy in objects(&candidate.row, "VersionRetentionPolicy") {
            check_retention(candidate, policy, faults);
        }
        for policy in objects(&candidate.row, "PersistentIdentifierPolicy") {
            let (field, authority) =
                ("PersistentIdentifierPolicy", text(policy, "PersistentIdentifierAuthority"));
            if !authority.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
                faults.blame(candidate, field, messages::authority_invalid(authority));
            }
            refuse_repeated_usages(
                candidate,
                field,
                &objects(policy, "PersistentIdentifierUsages"),
                faults,
            );
        }
    }
}

/// The first and the last version of a master must be kept, and so must those of any other usage
/// that has no policy of its own.
fn check_retention(candidate: &Candidate, policy: &Row, faults: &mut Faults) {
    let usages = objects(policy, "Usages");
    refuse_repeated_usages(candidate, "VersionRetentionPolicy.Usages", &usages, faults);
    let masters = usages.iter().filter(|usage| text(usage, "UsageName") == "BinaryMaster");
    let masters = masters.map(|usage| ("VersionRetentionPolicy.Usages.BinaryMaster", *usage));
    for (place, policy) in masters.chain([("VersionRetentionPolicy", policy)]) {
        if policy.get("InitialVersion").is_some_and(|kept| kept == false) {
            faults.blame(
                candidate,
                &format!("{place}.InitialVersion"),
                messages::version_must_be_kept("true"),
            );
        }
        if text(policy, "IntermediaryVersion") == "NONE" {
            faults.blame(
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
    usages: &[&Row],
    faults: &mut Faults,
) {
    let mut seen = HashSet::new();
    for name in usages.iter().map(|usage| text(usage, "UsageName")) {
        if !name.is_empty() && !seen.insert(name) {
            faults.blame(candidate, field, messages::value_repeated(name));
        }
    }
}
