//! Named people: their rights, their sessions, and what is kept of what they do.

mod grants;
mod pages;
mod record;
mod sign_in;
mod wording;

use serde_json::{Value, json};

use crate::support::{PASSWORD, Sip, TestArchive, Visitor, unit};

const UNITS: &str = "/access-external/v1/units";

/// `Harbour` of the port, with `Tides` and its file under it, and `Council` of the town.
async fn two_agencies(config: &str) -> TestArchive {
    let archive = TestArchive::with_config(config).await;
    let agencies = "Identifier,Name,Description\nPORT,Harbour office,\nTOWN,Town hall,\n";
    assert_eq!(archive.post_file("/admin-external/v1/agencies", agencies).await.status, 201);
    let harbour = Sip::of_units(&unit("h", "Harbour", &unit("t", "Tides", &Sip::uses("g"))));
    let harbour = harbour.with_group("g", &[("tides", "BinaryMaster_1", b"High water.\n")]);
    archive.ingest(&harbour.with_agency("PORT")).await.accepted();
    archive.ingest(&Sip::of_units(&unit("c", "Council", "")).with_agency("TOWN")).await.accepted();
    archive
}

async fn titles(visitor: &Visitor<'_>) -> Vec<Value> {
    let query = json!({"$filter": {"$orderby": {"#title": 1}}, "$projection": {}});
    visitor
        .call("GET", UNITS, query)
        .await
        .results()
        .iter()
        .map(|unit| unit["Title"].clone())
        .collect()
}

async fn sign_in<'a>(
    archive: &'a TestArchive,
    login: &str,
    password: &str,
    code: &str,
) -> Result<Visitor<'a>, String> {
    archive
        .visitor("")
        .open_session("password", json!({"login": login, "password": password, "code": code}))
        .await
}

async fn change(archive: &TestArchive, login: &str, form: Value) {
    let changed = archive.call("PUT", &format!("/chartrier/v1/people/{login}"), form).await;
    assert_eq!(changed.status, 200, "{changed:?}");
}
