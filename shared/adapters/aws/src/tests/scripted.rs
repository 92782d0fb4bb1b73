use chartrier_ports::{Area, Blobs, Checksum, Key, Move, Record, RecordKey, Records};
use serde_json::{Value, json};
use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::TcpListener;
use tokio::task::JoinHandle;

use super::{connect, one_bucket};
use crate::{Connection, DynamoRecords, S3Blobs};

/// Sends the answers in order, then returns the bodies of the requests.
async fn serve(answers: Vec<(u16, String)>) -> (Connection, JoinHandle<Vec<Value>>) {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let connection = connect(format!("http://{}", listener.local_addr().unwrap()));
    let server = tokio::spawn(async move {
        let mut requests = Vec::new();
        for (status, answer) in answers {
            let mut socket = BufReader::new(listener.accept().await.unwrap().0);
            let mut head = String::new();
            while !head.ends_with("\r\n\r\n") {
                assert_ne!(socket.read_line(&mut head).await.unwrap(), 0);
            }
            let length = head.lines().find_map(|line| line.strip_prefix("content-length: "));
            let mut body = vec![0; length.map_or(0, |length| length.parse().unwrap())];
            socket.read_exact(&mut body).await.unwrap();
            requests.push(serde_json::from_slice(&body).unwrap_or_default());
            let length = answer.len();
            let head =
                format!("HTTP/1.1 {status} X\r\ncontent-length: {length}\r\nconnection: close");
            socket.write_all(format!("{head}\r\n\r\n{answer}").as_bytes()).await.unwrap();
        }
        requests
    });
    (connection, server)
}

fn item(partition: &str) -> Value {
    json!({"pk": {"S": partition}, "sk": {"S": "/"}, "version": {"N": "1"}, "body": {"B": "e30="}})
}

fn record(partition: &str) -> Record {
    Record { key: RecordKey::single(partition), version: 1, body: "{}".into() }
}

fn refusal(kind: &str) -> (u16, String) {
    (400, json!({"__type": format!("com.amazonaws.dynamodb.v20120810#{kind}")}).to_string())
}

#[tokio::test]
async fn throttled_and_unprocessed_writes_are_sent_again() {
    let left = json!({"table": [{"PutRequest": {"Item": item("b")}}]});
    let (connection, server) = serve(vec![
        refusal("ProvisionedThroughputExceededException"),
        (200, json!({"UnprocessedItems": left}).to_string()),
        (200, "{}".into()),
    ])
    .await;
    let records = DynamoRecords::new(&connection, "table".into());
    records.put(vec![record("a"), record("b")]).await.unwrap();
    assert_eq!(connection.take_usage()["DynamoDB:BatchWriteItem"], 3.0);
    assert_eq!(server.await.unwrap()[2]["RequestItems"], left);
}

#[tokio::test]
async fn unprocessed_keys_are_read_again_consistently() {
    let left = json!({"table": {"Keys": [{"pk": {"S": "a"}, "sk": {"S": "/"}}]}});
    let (connection, server) = serve(vec![
        (200, json!({"Responses": {"table": [item("b")]}, "UnprocessedKeys": left}).to_string()),
        (200, json!({"Responses": {"table": [item("a")]}}).to_string()),
    ])
    .await;
    let records = DynamoRecords::new(&connection, "table".into());
    let found = records.get(&[RecordKey::single("a"), RecordKey::single("b")]).await.unwrap();
    assert_eq!(found, [Some(record("a")), Some(record("b"))]);
    assert_eq!(server.await.unwrap()[1]["RequestItems"]["table"]["ConsistentRead"], true);
}

#[tokio::test]
async fn endless_throttling_is_a_transient_fault_and_a_denial_a_permanent_one() {
    let stalled = json!({"UnprocessedItems": {"table": [{"PutRequest": {"Item": item("a")}}]}});
    let mut answers = vec![(200, stalled.to_string()); 8];
    answers.push(refusal("AccessDeniedException"));
    let records = DynamoRecords::new(&serve(answers).await.0, "table".into());
    assert!(records.put(vec![record("a")]).await.unwrap_err().is_transient());
    let denied = records.put(vec![record("a")]).await.unwrap_err();
    assert_eq!(denied.cause, "cannot write to table: 400 AccessDeniedException");
    assert!(!denied.is_transient());
}

#[tokio::test]
async fn a_copy_that_reports_its_checksum_costs_one_request() {
    let answer = "<CopyObjectResult><ChecksumCRC32>y/Q5Jg==</ChecksumCRC32></CopyObjectResult>";
    let (connection, _) = serve(vec![(200, answer.into())]).await;
    let one = Move { from: Key::new(Area::Staging, "a"), to: Key::new(Area::Store, "b"), size: 9 };
    let checksums = S3Blobs::new(&connection, one_bucket("bucket")).relocate(vec![one]).await;
    assert_eq!(checksums.unwrap(), [Checksum::of(b"123456789")]);
    assert_eq!(Vec::from_iter(connection.take_usage()), [("S3:CopyObject".to_owned(), 1.0)]);
}

#[tokio::test]
async fn a_delete_that_fails_for_one_key_is_a_fault() {
    let answer =
        "<DeleteResult><Error><Key>a</Key><Code>InternalError</Code></Error></DeleteResult>";
    let blobs = S3Blobs::new(&serve(vec![(200, answer.into())]).await.0, one_bucket("bucket"));
    let fault = blobs.delete(vec![Key::new(Area::Staging, "a")]).await.unwrap_err();
    assert!(fault.is_transient() && fault.cause.contains("s3://bucket/a"), "{fault}");
}
