//! What a unit's description is checked against, and the schemes that present it.

mod code;
mod commands;
mod dictionary;
mod profiles;
mod rules;
mod schemes;
mod values;

use serde_json::{Value, json};

use crate::support::{Answer, Sip, TestArchive, unit_with};

const INVALID: &str = "CHECK_UNIT_SCHEMA.INVALID_UNIT.KO";
const AGAINST_PROFILE: &str = "CHECK_ARCHIVE_UNIT_PROFILE.NOT_AU_JSON_VALID.KO";

/// A package of one unit with this title, then these fields.
fn described(title: &str, fields: &str) -> Sip {
    Sip::of_units(&unit_with("u", "", &format!("<Title>{title}</Title>{fields}"), ""))
}

/// The same under a unit profile.
fn profiled(profile: &str, title: &str, fields: &str) -> Sip {
    let named = format!("id=\"u\"><ArchiveUnitProfile>{profile}</ArchiveUnitProfile>");
    described(title, fields).replace("id=\"u\">", &named)
}

async fn import(archive: &TestArchive, referential: &str, records: Value) {
    let answer = archive.call("POST", &format!("/admin-external/v1/{referential}"), records).await;
    assert!(answer.status < 300, "{answer:?}");
}

/// Imports a unit profile that does nothing but name a scheme, and has its id.
async fn name_scheme(archive: &TestArchive, scheme: &str) {
    let notice = json!({"Identifier": scheme, "Name": scheme, "Status": "ACTIVE", "DescriptionScheme": scheme});
    import(archive, "archiveunitprofiles", json!([notice])).await;
}

/// Asserts that each package is refused with this code, at its field.
async fn refused_at(archive: &TestArchive, detail: &str, cases: Vec<(Sip, &str)>) {
    for (sip, field) in cases {
        let reply = archive.ingest(&sip).await.refused(detail).reply;
        assert!(reply.contains(&format!("{field}: ")), "no {field} in {reply}");
    }
}

async fn update(archive: &TestArchive, title: &str, action: Value) -> Answer {
    let path = format!("/access-external/v1/units/{}", archive.unit_id(title).await);
    archive.call("PUT", &path, json!({"$action": [action]})).await
}

/// The code and the field of a refusal's only finding.
#[track_caller]
fn fault(answer: &Answer) -> (String, String) {
    let findings = answer.json()["findings"].as_array().cloned().unwrap_or_default();
    assert!(answer.status >= 400 && findings.len() == 1, "{answer:?}");
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    (text(&findings[0]["code"]), text(&findings[0]["place"]["field"]))
}

async fn titles_where(archive: &TestArchive, condition: Value) -> Vec<String> {
    let query = json!({"$query": [condition], "$projection": {}});
    let units = archive.call("GET", "/access-external/v1/units", query).await.results();
    let mut titles: Vec<String> =
        units.iter().map(|unit| unit["Title"].as_str().unwrap().into()).collect();
    titles.sort();
    titles
}

async fn get(archive: &TestArchive, path: &str, language: &str) -> Value {
    let request = archive.request("GET", &format!("/chartrier/v1/{path}"));
    let answer = archive.send(request.header("Accept-Language", language), "").await;
    assert_eq!(answer.status, 200, "{answer:?}");
    answer.json()
}

async fn presented(archive: &TestArchive, title: &str, language: &str) -> Value {
    get(archive, &format!("units/{}/description", archive.unit_id(title).await), language).await
}

/// A page's rows as lines of text, each under its parents' labels.
fn lines(rows: &Value) -> Vec<String> {
    let of_row = |row: &Value| {
        let label = row["label"].as_str().unwrap().to_owned();
        let values = row["values"].as_array().unwrap().iter();
        let own = values.map(|value| format!("{label}: {}", value.as_str().unwrap()));
        let inner = row["groups"].as_array().unwrap().iter().flat_map(lines);
        own.chain(inner.map(|line| format!("{label} > {line}"))).collect::<Vec<_>>()
    };
    rows.as_array().unwrap().iter().flat_map(of_row).collect()
}

/// One member of each object of a list.
fn column<'a>(list: &'a Value, member: &str) -> Vec<&'a str> {
    list.as_array().unwrap().iter().map(|item| item[member].as_str().unwrap()).collect()
}
