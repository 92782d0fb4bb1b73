//! What each referential adds to the common mechanism.

mod agencies;
mod contexts;
mod contracts;
mod end_dates;
pub(super) mod formats;
pub(super) mod ontology;
pub(super) mod pastis;
mod permissions;
pub(super) mod preservation;
mod profiles;
pub(super) mod rules;
mod schema;

use std::collections::BTreeMap;

use chartrier_core::Result;
use chartrier_core::commit::Change;
use chartrier_ports::{Collection, Fault};
use chartrier_query::{Facet, FieldType, Filter, Search};

use super::review::Review;
use super::revision::Revision;
use super::{BUILT_IN_AGENCY, Kind};
use crate::HoldingsCapability;

pub(crate) use end_dates::{move_end_dates, rewrite_end_dates};
pub(in crate::referential) use formats::import_containers;
pub use formats::{delete_format, format_identifier};
pub(crate) use ontology::{ontology, ontology_types};
pub use profiles::{archive_profile_schema, attach_profile_file, profile_file};
pub use schema::unit_paths;
pub(crate) use schema::unit_schema;

/// The most values in one query.
const VALUES_AT_ONCE: usize = 2000;

/// Checks the candidates against each other and against the rest of the archive.
pub(super) async fn check(review: &mut Review) -> Result<(), Fault> {
    match review.kind {
        Kind::Agencies => agencies::check(review)?,
        Kind::Rules | Kind::Formats => {}
        Kind::Ontologies => ontology::check(review)?,
        Kind::Schema => schema::check(review).await?,
        Kind::IngestContracts => contracts::check_ingest(review).await?,
        Kind::AccessContracts => contracts::check_access(review).await?,
        Kind::ManagementContracts => contracts::check_management(review)?,
        Kind::Profiles => profiles::check_archive_profiles(review)?,
        Kind::ArchiveUnitProfiles => profiles::check_unit_profiles(review).await?,
        Kind::Contexts => contexts::check_contexts(review).await?,
        Kind::SecurityProfiles => contexts::check_security_profiles(review)?,
        Kind::Griffins => preservation::check_griffins(review)?,
        Kind::PreservationScenarios => preservation::check_scenarios(review).await?,
    }
    Ok(())
}

/// Whether a record stays although a file that replaces all of them lacks it.
pub(super) fn is_permanent(review: &Review, identifier: &str) -> bool {
    match review.kind {
        Kind::Agencies => {
            identifier == BUILT_IN_AGENCY
                && HoldingsCapability::of(&review.core).referentials.built_in
        }
        Kind::Ontologies => ontology::is_seda(identifier),
        _ => false,
    }
}

/// Whether a unit, or an ingest that is under way, could rely on something that the revision takes away.
pub(super) fn concerns_units(review: &Review, revision: &Revision) -> Result<bool, Fault> {
    let removes = !revision.report.removed.is_empty();
    Ok(match review.kind {
        Kind::Agencies => removes,
        Kind::Rules => {
            removes || revision.changed(review).any(|(old, new)| rules::differ(old, new))
        }
        Kind::Ontologies => !ontology::retyped(review, revision)?.is_empty(),
        _ => false,
    })
}

/// Refuses the removals and changes that the holdings forbid, and warns of others.
pub(super) async fn check_impact(review: &mut Review, revision: &Revision) -> Result<(), Fault> {
    match review.kind {
        Kind::Agencies => agencies::check_impact(review, revision).await,
        Kind::Rules => rules::check_impact(review, revision).await,
        Kind::Formats => formats::check_impact(review, revision).await,
        Kind::Ontologies => ontology::check_impact(review, revision).await,
        Kind::Griffins => preservation::check_griffins_in_use(review, revision).await,
        _ => Ok(()),
    }
}

/// Writes what follows from the revision, in the same operation.
pub(super) async fn apply(
    change: &mut Change,
    review: &mut Review,
    revision: &Revision,
) -> Result<()> {
    match review.kind {
        Kind::Rules => end_dates::recompute(change, review, revision).await?,
        Kind::Ontologies => ontology::plan_reindexing(change, review, revision)?,
        Kind::Schema => schema::add_terms(change, review).await?,
        _ => {}
    }
    Ok(())
}

impl Review {
    /// How many of the tenant's units have each of `values` in one of `fields`, if any has.
    async fn uses(
        &self,
        fields: &[String],
        values: &[&str],
    ) -> Result<BTreeMap<String, u64>, Fault> {
        let mut uses = BTreeMap::new();
        for values in values.chunks(VALUES_AT_ONCE) {
            let filter = Filter::any(fields.iter().map(|field| Filter::keywords(field, values)));
            let size = self.stored.records().len();
            let facets =
                fields.iter().map(|field| Facet::terms("", field, FieldType::Keyword, size));
            let search = Search { limit: 0, facets: facets.collect(), ..Search::new(filter) };
            let found = self.core.search(self.tenant(), Collection::Units, search).await?;
            let wanted: std::collections::HashSet<_> = values.iter().copied().collect();
            for bucket in found.facets.into_iter().flat_map(|facet| facet.buckets) {
                if wanted.contains(bucket.value.as_str()) {
                    *uses.entry(bucket.value).or_default() += bucket.count;
                }
            }
        }
        Ok(uses)
    }
}
