//! The contract of [`Index`].

mod random;

use chartrier_query::{Document, Facet, FieldType, Filter, Hits, Search, Sort, evaluate};
use serde_json::{Map, Value, json};

use crate::{Collection, Index, Scope, Tenant};

const UNITS: Scope = Scope { tenant: Tenant(1), collection: Collection::Units };

/// Empties the index first.
pub async fn check(index: &dyn Index) {
    index.clear().await.expect("clear");
    scopes_are_apart(index).await;
    the_highest_version_stays(index).await;
    large_documents_are_found(index).await;
    large_searches_are_answered(index).await;
    random_searches_match_the_evaluator(index).await;
}

fn document(id: &str, version: u64, json: &Value) -> Document {
    Document::new(id.to_owned(), version, json, &random::types)
}

async fn put(index: &dyn Index, scope: Scope, documents: &[Document]) {
    index.put(scope, documents.to_vec()).await.expect("put");
    index.flush().await.expect("flush");
}

async fn delete(index: &dyn Index, ids: Vec<String>) {
    index.delete(UNITS, ids).await.expect("delete");
    index.flush().await.expect("flush");
}

async fn found(index: &dyn Index, scope: Scope, filter: Filter) -> Vec<String> {
    let hits = index.search(scope, &Search::new(filter)).await.expect("search");
    hits.hits.into_iter().map(|hit| hit.id).collect()
}

async fn compare(index: &dyn Index, search: &Search, documents: &[Document], label: &str) -> Hits {
    let hits = index.search(UNITS, search).await.unwrap_or_else(|fault| panic!("{label}: {fault}"));
    assert_eq!(hits, evaluate(search, documents), "{label}");
    hits
}

async fn scopes_are_apart(index: &dyn Index) {
    let groups = Scope { collection: Collection::Groups, ..UNITS };
    let neighbour = Scope { tenant: Tenant(10), ..UNITS };
    let faceted = Search {
        sort: vec![Sort::ascending("Title")],
        facets: vec![Facet::terms("tags", "Tag", FieldType::Keyword, 5)],
        ..Search::new(Filter::everything())
    };
    compare(index, &faceted, &[], "a scope that was never written").await;
    for (scope, id) in [(UNITS, "a"), (groups, "a"), (neighbour, "b/é \"c\"")] {
        put(index, scope, &[document(id, 0, &json!({"Tag": "x"}))]).await;
    }
    assert_eq!(found(index, UNITS, Filter::everything()).await, ["a"]);
    delete(index, vec!["a".into(), "b/é \"c\"".into(), "absent".into()]).await;
    assert!(found(index, UNITS, Filter::everything()).await.is_empty());
    assert_eq!(found(index, groups, !Filter::exists("Title")).await, ["a"]);
    assert_eq!(found(index, neighbour, Filter::keyword("Tag", "x")).await, ["b/é \"c\""]);
    index.clear().await.expect("clear");
    assert!(found(index, groups, Filter::everything()).await.is_empty());
}

async fn the_highest_version_stays(index: &dyn Index) {
    let tagged = |version, tag: &str| [document("a", version, &json!({"Tag": tag}))];
    for (version, tag, kept) in [(1, "a", "a"), (1, "b", "b"), (3, "c", "c"), (2, "d", "c")] {
        put(index, UNITS, &tagged(version, tag)).await;
        assert_eq!(found(index, UNITS, Filter::keyword("Tag", kept)).await, ["a"]);
        assert!(found(index, UNITS, !Filter::keyword("Tag", kept)).await.is_empty());
    }
    delete(index, vec!["a".into()]).await;
    put(index, UNITS, &tagged(0, "again")).await;
    assert_eq!(found(index, UNITS, Filter::keyword("Tag", "again")).await, ["a"]);
    index.clear().await.expect("clear");
}

async fn large_documents_are_found(index: &dyn Index) {
    let long = "é".repeat(70_000);
    let mut fields: Map<_, _> = (0..1500).map(|n| (format!("Free{n}"), json!(n))).collect();
    fields.extend([
        ("Tag".into(), json!(long)),
        ("Title".into(), json!(long)),
        (long.clone(), json!(1)),
    ]);
    put(index, UNITS, &[document("a", 0, &fields.into())]).await;
    let filter = Filter::all([
        Filter::words("Free1499", "1499"),
        Filter::keyword("Tag", &long),
        !Filter::keyword("Tag", format!("{long}s")),
        Filter::exact_text("Title", &long),
        Filter::words_anywhere(&long),
        Filter::exists(&long),
    ]);
    assert_eq!(found(index, UNITS, filter).await, ["a"]);
    index.clear().await.expect("clear");
}

async fn large_searches_are_answered(index: &dyn Index) {
    let id = |number: usize| format!("{:06}", number * 7919 % 1_000_000);
    let unit = |number| document(&id(number), 0, &json!({"#id": id(number)}));
    let documents: Vec<Document> = (0..10_500).map(unit).collect();
    put(index, UNITS, &documents).await;
    put(index, UNITS, &[document(&id(1), 1, &json!({"#id": id(1)}))]).await;
    put(index, UNITS, &[document(&id(1), 0, &json!({"Tag": "stale"}))]).await;

    let all = Search::new(Filter::everything());
    let long_page = Search { limit: 10_400, offset: 50, ..all.clone() };
    let hits = compare(index, &long_page, &documents, "a page longer than 10,000").await;
    let rest = Search { after: hits.hits.last().map(|hit| hit.cursor.clone()), ..all.clone() };
    assert_eq!(compare(index, &rest, &documents, "the next page").await.hits.len(), 50);
    let far = Search { offset: 10_490, sort: vec![Sort::descending("#id")], ..all };
    compare(index, &far, &documents, "an offset past 10,000").await;

    let page = |filter| Search { limit: 20, ..Search::new(filter) };
    let many = Filter::keywords("#id", (5000..105_000).map(id));
    assert_eq!(compare(index, &page(many), &documents, "100,000 values").await.total, 5500);
    let wide = Filter::keyword_range("#id", "1".."9");
    compare(index, &page(wide), &documents, "a range of many values").await;
    let ids: Vec<String> = (0..1100).map(id).collect();
    let ranges = ids.iter().map(|id| Filter::keyword_range("#id", id.as_str()..=id.as_str()));
    assert_eq!(found(index, UNITS, Filter::any(ranges)).await.len(), 1100);
    index.clear().await.expect("clear");
}

/// Small and large writes alternate, as an adapter may keep them in different places.
async fn random_searches_match_the_evaluator(index: &dyn Index) {
    let mut source = random::Source::new(2024);
    let mut documents: Vec<Document> = Vec::new();
    let (mut searches, mut fruitful) = (0, 0);
    for (round, added) in [60, 1100, 30].into_iter().enumerate() {
        let doomed = (0..documents.len() / 40).map(|n| documents.swap_remove(n * 30).id).collect();
        delete(index, doomed).await;
        let mut written: Vec<Document> = (0..added).map(|_| source.unit()).collect();
        for old in documents.iter_mut().step_by(25) {
            *old = source.revision(old);
            written.push(old.clone());
        }
        put(index, UNITS, &written).await;
        documents.extend(written.into_iter().take(added));
        for _ in 0..if round == 0 { 200 } else { 60 } {
            let (request, mut search) = source.search();
            let first = compare(index, &search, &documents, &request.to_string()).await;
            search.after = first.hits.last().map(|hit| hit.cursor.clone());
            search.facets.clear();
            compare(index, &search, &documents, &format!("the second page of {request}")).await;
            searches += 1;
            fruitful += usize::from(0 < first.total && first.total < documents.len() as u64);
        }
    }
    assert!(fruitful * 2 > searches, "only {fruitful} searches told documents apart");
}
