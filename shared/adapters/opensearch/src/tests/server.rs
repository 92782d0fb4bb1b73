//! Tests against the OpenSearch at `CHARTRIER_TEST_SEARCH_URL`.

use chartrier_ports::{Index, contract};
use chartrier_query::{Document, Facet, FieldType, Filter, Search, Sort, evaluate};
use opensearch::http::Method;
use serde_json::{Value, json};

use super::SCOPE;
use crate::OpenSearchIndex;

struct Server {
    index: OpenSearchIndex,
    url: String,
    prefix: String,
}

impl Server {
    fn new() -> Option<Self> {
        let Ok(url) = std::env::var("CHARTRIER_TEST_SEARCH_URL") else {
            println!("skipped: CHARTRIER_TEST_SEARCH_URL names no OpenSearch");
            return None;
        };
        let prefix = format!("test-{}", fastrand::u64(..));
        Some(Self {
            index: OpenSearchIndex::new(&url, &prefix).unwrap().sharded(2, 1),
            url,
            prefix,
        })
    }

    /// `path` follows the prefix.
    async fn ask(&self, method: Method, path: &str, body: Option<Value>) -> Value {
        let path = format!("{}-{path}", self.prefix);
        self.index.client.json(method, &path, body.as_ref()).await.unwrap()
    }

    async fn drop_indexes(&self) {
        self.ask(Method::Delete, "*", None).await;
    }

    /// `Tag` and `Type` have a column, the others have none. No unit has the last two.
    async fn check_sorts_and_facets(&self) {
        let unit = |n: usize| {
            let values: Vec<_> = (0..n % 3).map(|more| ((n + more * 3) % 7).to_string()).collect();
            let json = json!({"Tag": values, "Parish": values});
            Document::new(format!("{n:02}"), 0, &json, &|_: &str| FieldType::Keyword)
        };
        let units: Vec<_> = (0..30).map(unit).collect();
        self.index.put(SCOPE, units.clone()).await.unwrap();
        self.index.flush().await.unwrap();
        for field in ["Tag", "Parish", "Type", "zzz"] {
            for sort in [Sort::ascending(field), Sort::descending(field)] {
                let facets = vec![Facet::terms("values", field, FieldType::Keyword, 4)];
                let all = Search::new(Filter::everything());
                let mut search = Search { sort: vec![sort], limit: 12, facets, ..all };
                for _page in 0..3 {
                    let hits = self.index.search(SCOPE, &search).await.unwrap();
                    assert_eq!(hits, evaluate(&search, &units), "{field}");
                    search.after = hits.hits.last().map(|hit| hit.cursor.clone());
                }
            }
        }
    }
}

#[tokio::test]
async fn meets_the_contract() {
    let Some(server) = Server::new() else { return };
    contract::index::check(&server.index).await;
    server.drop_indexes().await;
}

#[tokio::test]
async fn a_released_index_serves_until_a_rebuild_puts_a_new_one_behind_its_name() {
    let Some(server) = Server::new() else { return };
    let first = serde_json::from_str(include_str!("first-mapping.json")).unwrap();
    server.ask(Method::Put, "units", Some(first)).await;
    server.check_sorts_and_facets().await;

    for (generation, shards) in [(1, 3), (2, 1)] {
        let rebuilder = OpenSearchIndex::new(&server.url, &server.prefix).unwrap();
        rebuilder.sharded(shards, 2).clear().await.unwrap();
        server.check_sorts_and_facets().await;
        let indexes = server.ask(Method::Get, "units*/_settings", None).await;
        assert_eq!(indexes.as_object().unwrap().len(), 1, "{indexes}");
        let index = &indexes[format!("{}-units-v2-{generation}", server.prefix)];
        assert_eq!(index["settings"]["index"]["number_of_shards"], shards.to_string());
        assert_eq!(index["settings"]["index"]["auto_expand_replicas"], "0-2");
    }
    server.drop_indexes().await;
}

#[tokio::test]
async fn an_index_that_was_removed_comes_back_with_its_mapping() {
    let Some(server) = Server::new() else { return };
    server.check_sorts_and_facets().await;
    server.drop_indexes().await;
    let fault = server.index.put(SCOPE, super::documents(1, &json!({}))).await.unwrap_err();
    assert!(fault.is_transient(), "{fault}");
    server.check_sorts_and_facets().await;
    server.drop_indexes().await;
}
