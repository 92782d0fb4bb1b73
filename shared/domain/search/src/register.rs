//! Reading the accession register: a detail for each ingest, a summary for each agency.

use std::collections::BTreeMap;

use chartrier_core::Result;
use chartrier_core::commit::BATCH;
use chartrier_core::logbook::register_type;
use chartrier_holdings::unit::Accession;
use chartrier_policy::Caller;
use chartrier_ports::Collection;
use chartrier_query::{Document, Filter, SingleQuery, evaluate};
use serde_json::{Value, json};

use crate::logbooks::find_within_scope;
use crate::register_totals::sums;
use crate::{Page, page};

/// The details that a query finds, of one agency or of all.
pub async fn search_accessions(
    caller: &Caller,
    agency: Option<&str>,
    body: &Value,
) -> Result<Page> {
    let mut query = SingleQuery::parse(body, &register_type)?;
    let of_agency = agency.map(|agency| Filter::keyword("OriginatingAgency", agency));
    query.search.filter = Filter::all([query.search.filter, of_agency.unwrap_or_default()]);
    let (mut page, ids) = find_within_scope(caller, Collection::Accessions, query.search).await?;
    for ids in ids.chunks(BATCH) {
        for accession in caller.core.load::<Accession>(caller.tenant(), ids).await? {
            page.push(accession.to_json(caller.tenant()), &query.projection)?;
            if page.ends_after(accession.id.as_str(), page::budget(caller, body)) {
                return Ok(page);
            }
        }
    }
    Ok(page)
}

/// The summaries that a query finds. They add up the details that the caller may see.
pub async fn search_accession_summaries(caller: &Caller, body: &Value) -> Result<Page> {
    let query = SingleQuery::parse(body, &register_type)?;
    let mut summaries = BTreeMap::new();
    for (agency, (since, totals)) in sums(caller).await?.agencies.clone() {
        let mut summary = json!({
            "#id": agency, "#tenant": caller.tenant(), "OriginatingAgency": agency, "CreationDate": since,
        });
        totals.write_into(&mut summary);
        summaries.insert(agency, summary);
    }
    let document = |(id, json): (&String, _)| Document::new(id.clone(), 0, json, &register_type);
    let documents: Vec<Document> = summaries.iter().map(document).collect();
    let (mut page, ids) = Page::of(&query.search, evaluate(&query.search, &documents));
    for summary in ids.iter().filter_map(|agency| summaries.remove(agency)) {
        page.push(summary, &query.projection)?;
    }
    Ok(page)
}

/// By day of entry, in UTC, the units that remain of the accessions that the caller may see.
pub async fn growth(caller: &Caller) -> Result<BTreeMap<String, u64>> {
    Ok(sums(caller).await?.days.iter().map(|(day, units)| (day.to_string(), *units)).collect())
}
