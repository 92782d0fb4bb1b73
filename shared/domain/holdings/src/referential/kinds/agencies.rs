//! Agencies: the producers and the senders of archives.

use std::collections::HashSet;

use chartrier_finding::Finding;
use chartrier_ports::Fault;

use crate::referential::review::Review;
use crate::referential::revision::Revision;
use crate::referential::snapshot::current_referential;
use crate::referential::{AccessContract, Agency, Kind, messages};

pub(super) fn check(review: &mut Review) -> Result<(), Fault> {
    for candidate in &review.candidates {
        let agency: Agency = candidate.record()?;
        if agency.to_date.is_some() && agency.to_date < agency.from_date {
            let warning = messages::existence_reversed(agency.identifier);
            review.warnings.push(candidate.line.into_iter().fold(warning, Finding::at_line));
        }
    }
    Ok(())
}

pub(super) async fn check_impact(review: &mut Review, revision: &Revision) -> Result<(), Fault> {
    let removed: Vec<_> = revision.report.removed.iter().map(String::as_str).collect();
    for (agency, units) in review.uses(&["#originating_agency".into()], &removed).await? {
        review.faults.variant = Some("DELETION");
        review.faults.add(messages::agency_in_use(agency, units));
    }
    let removed: HashSet<_> = removed.into_iter().collect();
    let contracts =
        current_referential(&review.core, Kind::AccessContracts, review.tenant()).await?;
    for contract in contracts.typed_records::<AccessContract>()? {
        let mut lost = contract.originating_agencies;
        lost.retain(|agency| removed.contains(agency.as_str()));
        if !lost.is_empty() {
            let warning = messages::contract_names_removed(contract.identifier, lost.join(", "));
            review.warnings.push(warning);
        }
    }
    Ok(())
}
