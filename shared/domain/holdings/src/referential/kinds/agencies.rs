//! Agencies: the producers and the senders of archives.

use std::collections::HashSet;

use chartrier_finding::Finding;
use chartrier_ports::Fault;

use crate::referential::edition::current_referential;
use crate::referential::review::Review;
use crate::referential::revision::Revision;
use crate::referential::{Kind, messages, text, texts};

pub(super) fn check(review: &mut Review) {
    for candidate in &review.candidates {
        let (from, to) = (text(&candidate.row, "FromDate"), text(&candidate.row, "ToDate"));
        if !to.is_empty() && to < from {
            let warning = messages::existence_reversed(text(&candidate.row, "Identifier"));
            review.warnings.push(candidate.line.into_iter().fold(warning, Finding::at_line));
        }
    }
}

pub(super) async fn weigh(review: &mut Review, revision: &Revision) -> Result<(), Fault> {
    let removed: Vec<_> = revision.report.removed.iter().map(String::as_str).collect();
    for (agency, units) in review.uses(&["#originating_agency".into()], &removed).await? {
        review.faults.variant = Some("DELETION");
        review.faults.add(messages::agency_in_use(agency, units));
    }
    let removed: HashSet<_> = removed.into_iter().collect();
    let contracts =
        current_referential(&review.core, Kind::AccessContracts, review.tenant()).await?;
    for contract in contracts.records() {
        let mut lost = texts(contract, "OriginatingAgencies");
        lost.retain(|agency| removed.contains(agency));
        if !lost.is_empty() {
            let warning =
                messages::contract_names_removed(text(contract, "Identifier"), lost.join(", "));
            review.warnings.push(warning);
        }
    }
    Ok(())
}
