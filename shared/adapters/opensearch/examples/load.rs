//! Fills an index with made-up units and times searches on it, for the benchmark.
//!
//!     load URL UNITS SHARDS REQUESTS
//!
//! It prints one JSON line for each measure, with its times in seconds.

use std::error::Error;
use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

use chartrier_opensearch::OpenSearchIndex;
use chartrier_ports::{Collection, Fault, Index, Scope, Tenant};
use chartrier_query::{Document, Facet, FieldType, Filter, Search};
use fastrand::Rng;
use serde_json::json;
use tokio::task::JoinSet;

const UNITS: Scope = Scope { tenant: Tenant(0), collection: Collection::Units };
const WRITERS: usize = 2;
const BATCH: usize = 1000;
const UNITS_PER_FILE: usize = 100;
const UNITS_PER_SERIES: usize = 10_000;
const VOCABULARY: f64 = 20_000.0;

fn types(path: &str) -> FieldType {
    match path {
        "Title" | "Description" | "#title" | "#titles" => FieldType::Text,
        "TransactedDate" | "#approximate_creation_date" => FieldType::Date,
        _ => FieldType::Keyword,
    }
}

fn id(number: usize) -> String {
    format!("a3o5xkq2222benchmark2units22u{number:07}")
}

/// A word's frequency is the inverse of its rank, as in real text.
fn words(rng: &mut Rng, count: usize) -> String {
    let word = |_| format!("mot{}c", VOCABULARY.powf(rng.f64()) as u32);
    (0..count).map(word).collect::<Vec<_>>().join(" ")
}

/// With the fields that an ingest gives an item in a file, in a series.
fn unit(number: usize) -> Document {
    let rng = &mut Rng::with_seed(number as u64);
    let above = [UNITS_PER_FILE, UNITS_PER_SERIES].map(|size| id(number - number % size));
    let (title, operation) = (words(rng, 4), id(0));
    let level = if number.is_multiple_of(UNITS_PER_FILE) { "File" } else { "Item" };
    let unit = json!({
        "DescriptionLevel": level, "Title": title, "Description": words(rng, 10),
        "Tag": format!("tag-{}", rng.u8(..50)), "Parish": format!("parish-{}", rng.u8(..50)),
        "TransactedDate": format!("{}-03-04", rng.u32(1950..2026)),
        "#id": id(number), "#object": id(number).replace("22u", "22g"), "#tenant": 0,
        "#version": 0, "#opi": operation, "#operations": [operation], "#unitType": "INGEST",
        "#approximate_creation_date": "2026-01-01", "#storage": {"strategyId": "default"},
        "#unitups": [above[0]], "#allunitups": above, "#min": 1, "#minDepth": 3, "#max": 3,
        "#lineage": [format!("{}:1", above[0]), format!("{}:2", above[1])],
        "#originating_agency": "TOWN", "#originating_agencies": ["TOWN"], "#sedaVersion": "2.2",
        "#title": title, "#titles": [title],
    });
    Document::new(id(number), 0, &unit, &types)
}

async fn put(index: &OpenSearchIndex, numbers: Range<usize>) -> Result<(), Fault> {
    index.put(UNITS, numbers.map(unit).collect()).await
}

async fn fill(index: &Arc<OpenSearchIndex>, units: usize) -> Result<(), Box<dyn Error>> {
    let mut writers = JoinSet::new();
    for writer in 0..WRITERS {
        let index = Arc::clone(index);
        writers.spawn(async move {
            for first in (writer * BATCH..units).step_by(WRITERS * BATCH) {
                put(&index, first..units.min(first + BATCH)).await?;
            }
            Ok(())
        });
    }
    writers.join_all().await.into_iter().collect::<Result<(), Fault>>()?;
    Ok(index.flush().await?)
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Request {
    Word,
    Subtree,
    FacetsOfWord,
    FacetsOfAll,
    FacetsAfterCommit,
    FreeFacetOfWord,
}

impl Request {
    fn search(self, rng: &mut Rng, units: usize) -> Search {
        let word = Filter::words("Title", &words(rng, 1));
        let series = id(rng.usize(..units) / UNITS_PER_SERIES * UNITS_PER_SERIES);
        let usual = ["Tag", "DescriptionLevel"];
        let (filter, fields): (_, &[&str]) = match self {
            Self::Word => (word, &[]),
            Self::Subtree => (Filter::all([Filter::keyword("#allunitups", series), word]), &[]),
            Self::FacetsOfWord | Self::FacetsAfterCommit => (word, &usual),
            Self::FacetsOfAll => (Filter::everything(), &usual),
            Self::FreeFacetOfWord => (word, &["Parish"]),
        };
        let facet = |field: &&str| Facet::terms(*field, field, FieldType::Keyword, 10);
        Search { limit: 20, facets: fields.iter().map(facet).collect(), ..Search::new(filter) }
    }
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    use Request::*;

    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [url, units, shards, requests] = &arguments[..] else {
        return Err("usage: load URL UNITS SHARDS REQUESTS".into());
    };
    let (units, requests): (usize, usize) = (units.parse()?, requests.parse()?);
    let index = Arc::new(OpenSearchIndex::new(url, "bench")?.sharded(shards.parse()?, 0));
    let start = Instant::now();
    fill(&index, units).await?;
    println!("{}", json!({"name": "Indexing", "seconds": [start.elapsed().as_secs_f64()]}));

    let rng = &mut Rng::with_seed(1);
    for request in [Word, Subtree, FacetsOfWord, FacetsOfAll, FacetsAfterCommit, FreeFacetOfWord] {
        let mut seconds = Vec::new();
        // The first half warms the JVM.
        for round in 0..2 * requests {
            if request == FacetsAfterCommit {
                put(&index, units + 5 * round..units + 5 * (round + 1)).await?;
                index.flush().await?;
            }
            let (search, start) = (request.search(rng, units), Instant::now());
            index.search(UNITS, &search).await?;
            seconds.push(start.elapsed().as_secs_f64());
        }
        println!("{}", json!({"name": format!("{request:?}"), "seconds": seconds[requests..]}));
    }
    Ok(())
}
