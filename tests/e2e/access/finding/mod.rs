//! The search box, the text inside documents, and reading them.

mod contents;
mod parsers;
mod reading;
pub(crate) mod samples;
mod search_box;

use serde_json::{Value, json};

use super::*;
use crate::support::{Chartrier, Server, unit};

const OWN: &str = "/chartrier/v1";

fn request(find: Value) -> Value {
    json!({"$find": find, "$projection": {}})
}

fn inside(text: &str) -> Value {
    json!({"text": text, "contents": true})
}

async fn find(archive: &TestArchive, find: Value) -> Answer {
    archive.call("GET", &format!("{OWN}/search"), request(find)).await
}

/// The titles of the results, which must be for the words as they were typed.
async fn found(archive: &TestArchive, words: Value) -> Vec<String> {
    let answer = find(archive, words).await;
    if answer.json()["$context"]["$corrected"].is_null() { titles(&answer) } else { Vec::new() }
}

/// Each match of a result as `field: text`, with what is highlighted in brackets.
fn matches(result: &Value) -> Vec<String> {
    let shown = |found: &Value| {
        let pieces = found["passage"].as_array().unwrap().iter().map(|it| it.as_str().unwrap());
        let marked = pieces
            .enumerate()
            .map(|(n, it)| if n % 2 == 1 { format!("[{it}]") } else { it.into() });
        format!("{}: {}", found["field"].as_str().unwrap(), marked.collect::<String>())
    };
    result["#matches"].as_array().into_iter().flatten().map(shown).collect()
}

/// Under `Box`, a unit of each title with its file.
fn package(files: &[(&str, Vec<u8>)]) -> Sip {
    let uses = |n: usize| Sip::uses(&format!("g{n}"));
    let units =
        files.iter().enumerate().map(|(n, (title, _))| unit(&format!("u{n}"), title, &uses(n)));
    let sip = Sip::of_units(&unit("box", "Box", &units.collect::<String>()));
    files.iter().enumerate().fold(sip, |sip, (n, (_, bytes))| {
        sip.with_group(&format!("g{n}"), &[(&format!("o{n}"), "BinaryMaster_1", bytes)])
    })
}

/// Runs an extraction, and returns its logbook.
pub(super) async fn extract(archive: &TestArchive, body: Value) -> Value {
    let started = archive.call("POST", &format!("{OWN}/extractions"), body).await;
    assert_eq!(started.status, 202, "{started:?}");
    archive.idle().await;
    archive
        .call("GET", &format!("{OWN}/logbooks/{}", started.operation()), Value::Null)
        .await
        .json()
}

async fn holding(files: &[(&str, Vec<u8>)]) -> TestArchive {
    let archive = TestArchive::new().await;
    archive.ingest(&package(files)).await.accepted();
    archive
}

async fn reader(archive: &TestArchive) -> User {
    user(archive, "ALL", json!({"EveryOriginatingAgency": true, "EveryDataObjectVersion": true}))
        .await
}

async fn page(archive: &TestArchive, user: &User, path: &str) -> Answer {
    archive.signed_in(&user.token, &user.contract).await.page(path).await
}
