//! Referentials: their import, their files, and what they guard.

mod agencies;
mod amendments;
mod commands;
mod contracts;
mod files;
mod formats;
mod forms;
mod ontology;
mod profiles;
mod rules;
mod unit_profiles;

use serde_json::{Value, json};

use crate::support::{Answer, Sip, TestArchive, unit_with};

const RULES_HEADER: &str =
    "RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement\n";

fn route(name: &str) -> String {
    format!("/admin-external/v1/{name}")
}

async fn upload(archive: &TestArchive, path: &str, file: impl Into<Vec<u8>>) -> Answer {
    let request = archive.request("POST", path).header("X-Filename", "list");
    archive.send(request, file.into()).await
}

async fn import(archive: &TestArchive, name: &str, file: impl Into<Vec<u8>>) -> Answer {
    upload(archive, &route(name), file).await
}

async fn dry_run(archive: &TestArchive, name: &str, file: impl Into<Vec<u8>>) -> Answer {
    upload(archive, &format!("/chartrier/v1/referentials/{name}/check"), file).await
}

/// Imports a file that must be accepted, and returns the report.
async fn imported(archive: &TestArchive, name: &str, file: impl Into<Vec<u8>>) -> Value {
    let answer = import(archive, name, file).await;
    assert_eq!(answer.status, 201, "{}", answer.text());
    answer.json()["report"].take()
}

async fn record(archive: &TestArchive, path: &str) -> Value {
    archive.call("GET", &route(path), Value::Null).await.results().remove(0)
}

/// One field of the records that a query finds.
async fn found(archive: &TestArchive, name: &str, field: &str, request: Value) -> Vec<Value> {
    let records = archive.call("GET", &route(name), request).await.results();
    records.iter().map(|record| record[field].clone()).collect()
}

async fn set(archive: &TestArchive, path: &str, fields: Value) -> Answer {
    archive.call("PUT", &route(path), json!({"$action": [{"$set": fields}]})).await
}

async fn exported(archive: &TestArchive, name: &str) -> String {
    archive.download(&format!("/chartrier/v1/referentials/{name}/export")).await.text()
}

/// Each finding of a refusal, as `LINE FIELD CODE` less what it lacks.
#[track_caller]
fn faults(answer: &Answer) -> Vec<String> {
    assert!((400..500).contains(&answer.status), "{} {}", answer.status, answer.text());
    let brief = |finding: &Value| {
        let parts = [&finding["place"]["line"], &finding["place"]["field"], &finding["code"]];
        let parts = parts.into_iter().filter(|part| !part.is_null());
        parts.map(|part| part.to_string().replace('"', "")).collect::<Vec<_>>().join(" ")
    };
    answer.json()["findings"].as_array().unwrap().iter().map(brief).collect()
}

/// The `outDetail` of each event of the operation that a request started, and its last message.
async fn logged(archive: &TestArchive, answer: &Answer) -> (Vec<String>, String) {
    let logbook = archive.logbook(&answer.operation()).await;
    let events = logbook["events"].as_array().unwrap();
    let details = events.iter().map(|event| event["outDetail"].as_str().unwrap().to_owned());
    let message = events.last().unwrap()["outMessg"].as_str().unwrap().to_owned();
    (details.filter(|detail| !detail.contains("STARTED")).collect(), message)
}

/// A package of one unit.
fn described(title: &str, management: &str, content: &str) -> Sip {
    Sip::of_units(&unit_with("only", management, &format!("<Title>{title}</Title>{content}"), ""))
}

/// The titles of the units that a query finds, in order.
async fn titles(archive: &TestArchive, query: Value) -> Vec<Value> {
    let request =
        json!({"$query": [query], "$filter": {"$orderby": {"Title": 1}}, "$projection": {}});
    let units = archive.call("GET", "/access-external/v1/units", request).await.results();
    units.iter().map(|unit| unit["Title"].clone()).collect()
}
