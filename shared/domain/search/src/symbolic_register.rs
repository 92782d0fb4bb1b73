//! The symbolic register: for each agency, what is filed under its units and belongs to another.

use std::collections::BTreeMap;

use chartrier_core::commit::BATCH;
use chartrier_core::logbook::register_type;
use chartrier_core::{Moment, Refusal, Result};
use chartrier_policy::Caller;
use chartrier_ports::Collection;
use chartrier_query::{Document, Facet, FieldType, Filter, Search, SingleQuery, evaluate};
use serde::Serialize;
use serde_json::{Value, json};

use crate::{Page, messages};

const OWN: &str = "#originating_agency";
const ALL: &str = "#originating_agencies";
const MOST_AGENCIES: usize = 20_000;
/// Groups are read to add up their files, which the index cannot do.
const MOST_GROUPS: u64 = 100_000;

#[derive(Default, Serialize)]
#[serde(rename_all = "PascalCase")]
struct Tallies {
    archive_unit: u64,
    object_group: u64,
    binary_object: u64,
    binary_object_size: u64,
}

/// The entries that a query finds, as they stand now. The query tests their agency and date.
pub async fn search_symbolic_register(caller: &Caller, body: &Value) -> Result<Page> {
    let mut query = SingleQuery::parse(body, &register_type)?;
    let scope = caller.read().filter(Collection::Accessions).await?;
    query.search.filter = Filter::all([query.search.filter, scope]);
    let units = foreign_counts(caller, Collection::Units).await?;
    let groups = foreign_counts(caller, Collection::Groups).await?;
    let now = Moment::now();
    let heading = |agency: &str| json!({"#id": agency, "#tenant": caller.tenant(), "OriginatingAgency": agency, "CreationDate": now});
    let agencies = units.keys().chain(groups.keys().filter(|agency| !units.contains_key(*agency)));
    let document =
        |agency: &String| Document::new(agency.clone(), 0, &heading(agency), &register_type);
    let documents: Vec<Document> = agencies.map(document).collect();
    let (mut page, agencies) = Page::of(&query.search, evaluate(&query.search, &documents));
    if agencies.iter().filter_map(|agency| groups.get(agency)).sum::<u64>() > MOST_GROUPS {
        return Err(Refusal::TooLarge.with(messages::too_many_shared_groups(MOST_GROUPS)));
    }
    for agency in agencies {
        let mut tallies = group_tallies(caller, &agency).await?;
        tallies.archive_unit = units.get(&agency).copied().unwrap_or(0);
        let mut entry = chartrier_core::logbook::object(heading(&agency));
        entry.extend(chartrier_core::logbook::object(json!(tallies)));
        page.push(entry.into(), &query.projection)?;
    }
    Ok(page)
}

/// For each agency that has some, how many entries name it without being its own.
async fn foreign_counts(caller: &Caller, collection: Collection) -> Result<BTreeMap<String, u64>> {
    let facets =
        [ALL, OWN].map(|field| Facet::terms(field, field, FieldType::Keyword, MOST_AGENCIES));
    let scope = caller.read().filter(collection).await?;
    let search = Search { limit: 0, facets: facets.into(), ..Search::new(scope) };
    let mut counts = BTreeMap::<String, u64>::new();
    for facet in caller.core.search(caller.tenant(), collection, search).await?.facets {
        for bucket in facet.buckets {
            let count = counts.entry(bucket.value).or_default();
            *count =
                if facet.name == ALL { bucket.count } else { count.saturating_sub(bucket.count) };
        }
    }
    counts.retain(|_, count| *count > 0);
    Ok(counts)
}

async fn group_tallies(caller: &Caller, agency: &str) -> Result<Tallies> {
    let scope = caller.read().filter(Collection::Groups).await?;
    let filter = Filter::all([Filter::keyword(ALL, agency), !Filter::keyword(OWN, agency), scope]);
    let mut tallies = Tallies::default();
    for ids in
        caller.core.search_ids(caller.tenant(), Collection::Groups, filter).await?.chunks(BATCH)
    {
        for group in
            caller.read().groups(ids).await?.iter().filter(|it| it.agencies.contains(agency))
        {
            tallies.object_group += 1;
            for file in group.objects.iter().filter_map(|object| object.file.as_ref()) {
                tallies.binary_object += 1;
                tallies.binary_object_size += file.size;
            }
        }
    }
    Ok(tallies)
}
