//! Times the index on generated units: `cargo run --release --example measure -- UNITS`.

use std::error::Error;
use std::time::{Duration, Instant};

use chartrier_ports::{Collection, Index, Scope, Tenant};
use chartrier_query::{Document, Facet, FieldType, Filter, Search, Sort};
use chartrier_tantivy::TantivyIndex;
use serde_json::json;

type Outcome = Result<(), Box<dyn Error>>;

const UNITS: Scope = Scope { tenant: Tenant(0), collection: Collection::Units };
const RUNS: usize = 100;

fn types(path: &str) -> FieldType {
    match path {
        "Title" | "Description" => FieldType::Text,
        "StartDate" => FieldType::Date,
        _ => FieldType::Keyword,
    }
}

fn id(number: usize) -> String {
    format!("aeaqaaaaaahgausqab7boak55nw{number:09}")
}

/// Low ranks are the common words.
fn word(rank: usize) -> String {
    let syllables = ["ba", "co", "di", "fu", "go", "li", "mo", "na", "pi", "ro"];
    format!("{rank:02}").bytes().map(|digit| syllables[usize::from(digit - b'0')]).collect()
}

fn unit(number: usize) -> Document {
    let mut random = fastrand::Rng::with_seed(number as u64);
    let mut text = |words| -> String {
        (0..words).map(|_| word(20_000_f64.powf(random.f64()) as usize) + " ").collect()
    };
    let ups = [number / 100 * 100, number / 10_000 * 10_000, 0].map(id);
    let unit = json!({
        "#id": id(number), "#unitups": [ups[0]], "#allunitups": ups, "#opi": id(number / 100_000),
        "#unitType": "INGEST", "#originating_agencies": [format!("AGENCY-{}", number / 1000 % 50)],
        "DescriptionLevel": if number.is_multiple_of(100) { "File" } else { "Item" },
        "Title": format!("{}{number}", text(4)), "Description": text(12),
        "StartDate": format!("{}-{:02}-{:02}", 1800 + number % 199, 1 + number % 12, 1 + number % 23),
    });
    Document::new(id(number), 0, &unit, &types)
}

fn report(name: &str, mut times: Vec<Duration>) {
    let first = times[0];
    times.sort();
    println!(
        "{name}: first {first:.1?}, median {:.1?}, p95 {:.1?}",
        times[RUNS / 2],
        times[RUNS * 95 / 100]
    );
}

async fn time(index: &TantivyIndex, name: &str, search: impl Fn(usize) -> Search) -> Outcome {
    let mut times = Vec::new();
    for search in (1..=RUNS).map(search) {
        let start = Instant::now();
        index.search(UNITS, &search).await?;
        times.push(start.elapsed());
    }
    report(name, times);
    Ok(())
}

async fn searches(index: &TantivyIndex) -> Outcome {
    let page = |filter| Search { limit: 25, ..Search::new(filter) };
    let all = || page(Filter::everything());
    let facet = |field| Facet::terms(field, field, FieldType::Keyword, 10);
    let facets = vec![facet("DescriptionLevel"), facet("#originating_agencies")];
    time(index, "word", |run| page(Filter::words_anywhere(&word(run)))).await?;
    time(index, "subtree", |run| page(Filter::keyword("#allunitups", id(run % 20 * 10_000))))
        .await?;
    time(index, "two facets", |_| Search { facets: facets.clone(), ..all() }).await?;
    time(index, "sorted by title", |_| Search { sort: vec![Sort::ascending("Title")], ..all() })
        .await?;
    let (start, mut walk) = (Instant::now(), Search { limit: 1000, ..all() });
    while let Some(last) = index.search(UNITS, &walk).await?.hits.pop() {
        walk.after = Some(last.cursor);
    }
    println!("every hit, by pages of 1,000: {:.1?}", start.elapsed());
    Ok(())
}

async fn small_writes(index: &TantivyIndex, first: usize) -> Outcome {
    let mut times = Vec::new();
    for run in 0..RUNS {
        let start = Instant::now();
        for collection in Collection::ALL {
            let documents = (0..3).map(|place| unit(first + run * 3 + place)).collect();
            index.put(Scope { collection, ..UNITS }, documents).await?;
        }
        index.flush().await?;
        times.push(start.elapsed());
    }
    report("12 documents in 4 scopes, flushed", times);
    Ok(())
}

#[tokio::main]
async fn main() -> Outcome {
    let units: usize = std::env::args().nth(1).map_or(Ok(200_000), |text| text.parse())?;
    let folder = tempfile::tempdir()?;
    let (index, start) = (TantivyIndex::open(&folder)?, Instant::now());
    for first in (0..units).step_by(1000) {
        index.put(UNITS, (first..units.min(first + 1000)).map(unit).collect()).await?;
    }
    index.flush().await?;
    println!("{units} units made and indexed: {:.1?}", start.elapsed());
    drop(index);
    println!("and merged: {:.1?}", start.elapsed());
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    status.lines().filter(|line| line.starts_with("VmHWM")).for_each(|line| println!("{line}"));
    small_writes(&TantivyIndex::open(&folder)?, units).await?;
    let start = Instant::now();
    let index = TantivyIndex::open(&folder)?;
    println!("opened: {:.1?}", start.elapsed());
    searches(&index).await
}
