use std::fs;
use std::ops::Range;
use std::sync::Arc;

use chartrier_ports::{Collection, Index, Scope, Tenant, contract};
use chartrier_query::{Document, FieldType, Filter, Search};
use serde_json::json;

use crate::TantivyIndex;

const SCOPE: Scope = Scope { tenant: Tenant(0), collection: Collection::Units };

async fn write(index: &TantivyIndex, ids: Range<u32>, tag: &str) {
    let document = |id: u32| {
        Document::new(id.to_string(), 0, &json!({"Tag": tag}), &|_: &str| FieldType::Keyword)
    };
    index.put(SCOPE, ids.map(document).collect()).await.unwrap();
    index.flush().await.unwrap();
}

async fn count(index: &TantivyIndex, tag: &str) -> u64 {
    index.search(SCOPE, &Search::new(Filter::keyword("Tag", tag))).await.unwrap().total
}

#[tokio::test]
async fn meets_the_contract() {
    let folder = tempfile::tempdir().unwrap();
    contract::index::check(&TantivyIndex::open(&folder).unwrap()).await;
}

#[tokio::test]
async fn a_long_list_of_terms_finds_its_own_however_they_are_spread() {
    let folder = tempfile::tempdir().unwrap();
    let index = TantivyIndex::open(&folder).unwrap();
    let document = |id: u32| {
        let tag = json!({"Tag": format!("{:05}", id * 2)});
        Document::new(id.to_string(), 0, &tag, &|_: &str| FieldType::Keyword)
    };
    for ids in [0..1500, 1500..3000] {
        index.put(SCOPE, ids.map(document).collect()).await.unwrap();
        index.flush().await.unwrap();
    }
    for step in [1, 3, 127, 128, 129, 1001] {
        let wanted = (0..6500).step_by(step);
        let tags: Vec<_> = wanted.clone().rev().map(|tag| format!("{tag:05}")).collect();
        let search = Search::new(Filter::keywords("Tag", &tags));
        let hits = index.search(SCOPE, &search).await.unwrap().hits;
        let mut found: Vec<u32> =
            hits.iter().map(|hit| hit.id.parse::<u32>().unwrap() * 2).collect();
        found.sort_unstable();
        assert_eq!(
            found,
            Vec::from_iter(wanted.filter(|tag| tag % 2 == 0 && *tag < 6000)),
            "{step}"
        );
    }
}

#[tokio::test]
async fn a_wide_range_asked_again_follows_the_changes() {
    let folder = tempfile::tempdir().unwrap();
    let index = TantivyIndex::open(&folder).unwrap();
    let before = async |end| {
        let search = Search::new(Filter::keyword_range("Tag", "a"..end));
        index.search(SCOPE, &search).await.unwrap().total
    };
    write(&index, 0..1500, "b").await;
    write(&index, 1500..3000, "d").await;
    assert_eq!([before("c").await, before("e").await, before("c").await], [1500, 3000, 1500]);
    write(&index, 0..100, "z").await;
    assert_eq!([before("c").await, before("e").await], [1400, 2900]);
}

#[tokio::test]
async fn flushed_changes_outlive_the_process_and_a_torn_line() {
    let folder = tempfile::tempdir().unwrap();
    let index = TantivyIndex::open(&folder).unwrap();
    write(&index, 0..1200, "old").await;
    write(&index, 0..5, "new").await;
    index.delete(SCOPE, vec!["1".into(), "9".into()]).await.unwrap();
    index.flush().await.unwrap();
    assert!(
        TantivyIndex::open(&folder).is_err_and(|fault| fault.cause.contains("another process"))
    );
    drop(index);

    let journal = folder.path().join("journal.jsonl");
    fs::write(&journal, fs::read_to_string(&journal).unwrap() + "[1,[[\"0.un").unwrap();
    write(&TantivyIndex::open(&folder).unwrap(), 2000..2001, "new").await;
    let index = TantivyIndex::open(&folder).unwrap();
    assert_eq!((count(&index, "old").await, count(&index, "new").await), (1194, 5));
    drop(index);

    fs::write(&journal, "x".to_owned() + &fs::read_to_string(&journal).unwrap()).unwrap();
    assert!(TantivyIndex::open(&folder).is_err_and(|fault| fault.cause.contains("damaged")));
}

#[tokio::test]
async fn a_journal_left_by_a_crash_after_a_commit_undoes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let journal = folder.path().join("journal.jsonl");
    let index = TantivyIndex::open(&folder).unwrap();
    write(&index, 0..5, "old").await;
    let before = fs::read(&journal).unwrap();
    write(&index, 1..1200, "new").await;
    drop(index);
    fs::write(&journal, before).unwrap();
    let index = TantivyIndex::open(&folder).unwrap();
    assert_eq!((count(&index, "old").await, count(&index, "new").await), (1, 1199));
}

#[tokio::test(flavor = "multi_thread")]
async fn concurrent_callers_read_their_writes_across_commits_and_merges() {
    let folder = tempfile::tempdir().unwrap();
    let index = Arc::new(TantivyIndex::open(&folder).unwrap());
    let mut callers = tokio::task::JoinSet::new();
    for caller in 0..32 {
        let index = Arc::clone(&index);
        callers.spawn(async move {
            for round in 0..5 {
                let tag = format!("{caller}-{round}");
                write(&index, caller * 1000..caller * 1000 + 60 * (round + 1), &tag).await;
                assert_eq!(count(&index, &tag).await, u64::from(60 * (round + 1)));
            }
        });
    }
    callers.join_all().await;
    drop(index);
    let all = Search::new(Filter::everything());
    let hits = TantivyIndex::open(&folder).unwrap().search(SCOPE, &all).await.unwrap();
    assert_eq!((hits.total, hits.hits.len()), (9600, 9600));
    assert!(hits.hits.is_sorted_by(|a, b| a.id < b.id));
}

#[tokio::test]
async fn a_search_that_is_asked_again_follows_recent_and_committed_changes() {
    let folder = tempfile::tempdir().unwrap();
    let index = TantivyIndex::open(&folder).unwrap();
    let facets = vec![chartrier_query::Facet::terms("tags", "Tag", FieldType::Keyword, 5)];
    let search = Search { limit: 1, facets, ..Search::new(Filter::keyword("Tag", "old")) };
    let expect = async |first: &str, total: u64| {
        for _ in 0..2 {
            let found = index.search(SCOPE, &search).await.unwrap();
            assert_eq!(
                (&*found.hits[0].id, found.total, found.facets[0].buckets[0].count),
                (first, total, total)
            );
        }
    };
    write(&index, 10_000..15_000, "old").await;
    expect("10000", 5000).await;
    write(&index, 10_000..10_001, "new").await;
    expect("10001", 4999).await;
    write(&index, 10_001..11_500, "new").await;
    expect("11500", 3500).await;
}
