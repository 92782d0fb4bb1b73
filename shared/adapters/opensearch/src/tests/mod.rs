mod server;

use std::sync::{Arc, Mutex};

use chartrier_ports::{Collection, Index, Scope, Tenant};
use chartrier_query::{Document, FieldType, Filter, Search};
use serde_json::{Value, json};
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::TcpListener;

use crate::OpenSearchIndex;

const SCOPE: Scope = Scope { tenant: Tenant(0), collection: Collection::Units };

/// The heads and bodies that a scripted server received.
type Requests = Arc<Mutex<Vec<(String, String)>>>;

/// Gives `answer` each request's body, apart from the one that looks for the index.
async fn serve(
    mut answer: impl FnMut(&str) -> (u16, Value) + Send + 'static,
) -> (OpenSearchIndex, Requests) {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    let requests = Requests::default();
    let received = Arc::clone(&requests);
    tokio::spawn(async move {
        while let Ok((stream, _)) = listener.accept().await {
            let (mut stream, mut head) = (BufReader::new(stream), String::new());
            while stream.read_line(&mut head).await.unwrap() > 2 {}
            let length = head.lines().find_map(|line| line.strip_prefix("content-length: "));
            let mut body = vec![0; length.map_or(0, |length| length.parse().unwrap())];
            stream.read_exact(&mut body).await.unwrap();
            let body = String::from_utf8(body).unwrap();
            let (status, json) = if head.starts_with("POST /test-units/_field_caps") {
                (200, json!({"indices": ["test-units-v2-0"]}))
            } else {
                received.lock().unwrap().push((head, body.clone()));
                answer(&body)
            };
            let reply = format!("HTTP/1.1 {status} X\r\nconnection: close\r\n\r\n{json}");
            stream.write_all(reply.as_bytes()).await.unwrap();
        }
    });
    (OpenSearchIndex::new(&url, "Test").unwrap(), requests)
}

async fn serve_in_order(answers: Vec<(u16, Value)>) -> (OpenSearchIndex, Requests) {
    let mut answers = answers.into_iter().cycle();
    serve(move |_| answers.next().unwrap()).await
}

fn documents(count: usize, json: &Value) -> Vec<Document> {
    let document =
        |id: usize| Document::new(id.to_string(), 0, json, &|_: &str| FieldType::Keyword);
    (0..count).map(document).collect()
}

fn items(statuses: &[u16]) -> (u16, Value) {
    let item = |status| json!({"index": {"status": status, "error": {"type": "because"}}});
    (200, json!({"items": statuses.iter().map(item).collect::<Vec<_>>()}))
}

#[tokio::test]
async fn only_throttled_and_just_deleted_items_are_sent_again() {
    let found = (200, json!({"docs": [{"found": true}, {"found": false}]}));
    let answers = vec![(429, json!({})), items(&[201, 429, 409, 409]), found, items(&[201, 201])];
    let (index, requests) = serve_in_order(answers).await;
    index.put(SCOPE, documents(4, &json!({}))).await.unwrap();
    let (head, body) = requests.lock().unwrap()[3].clone();
    assert!(head.starts_with("POST /test-units/_bulk "));
    let sent = |key: &str| body.contains(&format!(r#""_id":"{key}""#));
    assert_eq!(["0/0", "0/1", "0/2", "0/3"].map(sent), [false, true, false, true]);
}

#[tokio::test]
async fn failures_are_transient_or_permanent() {
    for (answer, transient) in [
        (items(&[429]), true),
        (items(&[400]), false),
        ((403, json!({})), false),
        ((403, json!("403 Request throttled due to too many requests")), true),
        ((403, json!({"error": {"type": "cluster_block_exception"}})), true),
        (items(&[]), false),
    ] {
        let (index, _) = serve_in_order(vec![answer]).await;
        let fault = index.put(SCOPE, documents(1, &json!({}))).await.unwrap_err();
        assert_eq!(fault.is_transient(), transient, "{fault}");
    }
    let partial = json!({"_shards": {"failed": 1}, "hits": {"total": {"value": 0}, "hits": []}});
    let (index, _) = serve_in_order(vec![(200, partial)]).await;
    assert!(
        index.search(SCOPE, &Search::new(Filter::everything())).await.unwrap_err().is_transient()
    );
    assert!(index.flush().await.unwrap_err().is_transient());
}

#[tokio::test]
async fn writes_are_cut_below_the_size_of_a_request() {
    let (index, requests) = serve(|body| items(&vec![201; body.lines().count() / 2])).await;
    let tags: Vec<String> = (0..500).map(|tag| format!("{tag:01000}")).collect();
    index.put(SCOPE, documents(24, &json!({"Tag": tags}))).await.unwrap();
    let sizes: Vec<usize> = requests.lock().unwrap().iter().map(|(_, body)| body.len()).collect();
    assert!(sizes.iter().sum::<usize>() > 12_000_000 && sizes.iter().all(|size| *size < 6_000_000));
}

#[tokio::test]
async fn searches_stay_below_the_limits_on_clauses_terms_and_hits() {
    let nothing = json!({"hits": {"total": {"value": 0}, "hits": []}});
    let (index, requests) = serve_in_order(vec![(200, nothing)]).await;
    let ranges = || (0..2000).map(|n| Filter::keyword_range(&format!("F{n}"), "a".."b"));
    let values = Filter::keywords("Tag", (0..70_000).map(|n| n.to_string()));
    let filter = Filter::all([!Filter::any(ranges()), values].into_iter().chain(ranges()));
    index.search(SCOPE, &Search { offset: 50_000, ..Search::new(filter) }).await.unwrap();
    let mut ranges = 0;
    for (_, body) in requests.lock().unwrap().iter() {
        let in_request = body.matches(r#""range""#).count();
        assert!(in_request < 1024 && body.contains(r#""size":10000}"#));
        assert!(body.split('[').all(|list| list.matches("Tag=").count() <= 65_536));
        ranges += in_request;
    }
    assert!(ranges > 2000);
}

#[test]
fn a_bad_address_or_prefix_is_refused() {
    assert!(OpenSearchIndex::new("search:9200", "a").is_err());
    assert!(OpenSearchIndex::new("http://127.0.0.1", "a,*").is_err());
}

#[cfg(feature = "sigv4")]
#[tokio::test]
async fn requests_are_signed() {
    let (index, requests) = serve_in_order(vec![(200, json!({}))]).await;
    let credentials = aws_credential_types::Credentials::new("KEY", "secret", None, None, "test");
    index.signed("eu-west-3", credentials).unwrap().flush().await.unwrap();
    let head = &requests.lock().unwrap()[0].0;
    assert!(head.contains("AWS4-HMAC-SHA256 Credential=KEY/"), "{head}");
    assert!(head.contains("/eu-west-3/es/aws4_request"), "{head}");
}
