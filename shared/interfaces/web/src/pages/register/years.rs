//! The first and the last year of the records of each accession.
//!
//! They are asked for year by year, as an archive has far fewer years than accessions.

use std::collections::HashMap;

use serde_json::{Value, json};

use crate::failure::Result;
use crate::json::Read;
use crate::rest::Found;
use crate::visit::Visit;

const MOST_YEARS: u64 = 10_000;

/// By ingest. One whose units have no date, or are hidden or gone, is absent.
pub(super) async fn covering_years(
    visit: &Visit,
    ingests: &[&str],
) -> Result<HashMap<String, (u16, u16)>> {
    let search = Search { visit, ingests };
    let mut covered = HashMap::new();
    let mut note = |found: &Found, year: u16| {
        for (ingest, _) in found.buckets("values") {
            let (first, last) = covered.entry(ingest.to_owned()).or_insert((year, year));
            (*first, *last) = (year.min(*first), year.max(*last));
        }
    };
    let dated = search.count(json!({"$exists": "#id"}), "#year", MOST_YEARS).await?;
    for (text, _) in dated.buckets("values") {
        if let Ok(year) = text.parse() {
            note(&search.by_ingest(json!({"$eq": {"#year": text}})).await?, year);
        }
    }
    // `#year` is that of a unit's start.
    let (mut left, mut done) = (json!({"$exists": "EndDate"}), u16::MAX);
    while done > 0
        && let Some(written) = search.last_end(left).await?
    {
        // With an offset, a date can be indexed in the year before the one that it is written in.
        let year = written.min(done - 1);
        done = year;
        let start = format!("{year:04}-01-01");
        let within = json!({"$range": {"EndDate": {"$gte": start, "$lte": format!("{year:04}-12-31T23:59:59.999")}}});
        note(&search.by_ingest(within).await?, year);
        left = json!({"$lt": {"EndDate": start}});
    }
    Ok(covered)
}

struct Search<'a> {
    visit: &'a Visit,
    ingests: &'a [&'a str],
}

impl Search<'_> {
    fn query(&self, condition: Value) -> Value {
        json!({"$query": [{"$and": [{"$in": {"#opi": self.ingests}}, condition]}], "$filter": {"$limit": 1}, "$projection": {"$fields": {"EndDate": 1}}})
    }

    async fn count(&self, condition: Value, field: &str, most: u64) -> Result<Found> {
        let mut query = self.query(condition);
        query["$facets"] = json!([{"$name": "values", "$terms": {"$field": field, "$size": most, "$order": "DESC"}}]);
        self.visit.find_units(query).await
    }

    async fn by_ingest(&self, condition: Value) -> Result<Found> {
        self.count(condition, "#opi", self.ingests.len() as u64).await
    }

    async fn last_end(&self, condition: Value) -> Result<Option<u16>> {
        let mut query = self.query(condition);
        query["$filter"]["$orderby"] = json!({"EndDate": -1});
        let found = self.visit.find_units(query).await?;
        Ok(found.results.first().and_then(|unit| unit.text("EndDate").get(..4)?.parse().ok()))
    }
}
