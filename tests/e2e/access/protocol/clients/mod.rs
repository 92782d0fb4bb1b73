//! What Vitam's Java client and Vitam UI rely on, and the answers that `vitam_answers` changes.

mod administration;
mod disposal;
mod ingests;
mod logbooks;
mod policies;
mod protocol;
mod referentials;
mod updates;

use std::io::{Cursor, Read};

use serde_json::{Value, json};

use crate::access::*;

const VITAM: &str = "vitam_answers = true";
const STRICT: &str = "strict = true";

async fn admin(archive: &TestArchive, method: &str, route: &str, body: Value) -> Answer {
    archive.call(method, &format!("{ADMIN}/{route}"), body).await
}

async fn access(archive: &TestArchive, method: &str, route: &str, body: Value) -> Answer {
    archive.call(method, &format!("{ACCESS}/{route}"), body).await
}

/// An archive that holds `Council`, and under it `Budget` and `Harbour`; and the id of that ingest.
async fn holding_sample(config: &str) -> (TestArchive, String) {
    let archive = TestArchive::with_config(config).await;
    let ingest = archive.ingest(&Sip::sample()).await.accepted().operation;
    (archive, ingest)
}

fn titled(titles: &[&str]) -> Value {
    json!({"$query": [{"$in": {"Title": titles}}]})
}

fn in_string(json: &Value) -> Value {
    serde_json::from_str(json.as_str().unwrap()).unwrap()
}

/// The `outDetail` of each event of the operation that this answer started, once it has ended.
async fn details(archive: &TestArchive, started: &Answer) -> Vec<String> {
    let logbook = archive.logbook(&started.operation()).await;
    let events = logbook["events"].as_array().unwrap().iter();
    events.map(|event| event["outDetail"].as_str().unwrap().into()).collect()
}

async fn outcome(archive: &TestArchive, started: &Answer) -> Value {
    archive.logbook(&started.operation()).await["#outcome"].take()
}

/// The lines of the report of the operation that this answer started.
async fn report(archive: &TestArchive, started: &Answer) -> Vec<Value> {
    archive.idle().await;
    let file = archive.download(&format!("{ADMIN}/batchreport/{}", started.operation())).await;
    assert_eq!(file.status, 200, "{started:?} {file:?}");
    file.text().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The name and the text of each file.
fn unzipped(zip: &[u8]) -> Vec<(String, String)> {
    let entries = chartrier_container::list(Cursor::new(zip), false).unwrap();
    let read = |entry: &chartrier_container::Entry| {
        let mut text = String::new();
        entry.open(Cursor::new(zip)).unwrap().read_to_string(&mut text).unwrap();
        (entry.name.clone(), text)
    };
    entries.iter().map(read).collect()
}
