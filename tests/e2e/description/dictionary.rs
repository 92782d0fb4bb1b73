//! The administrator's dictionary.

use serde_json::{Value, json};

use super::{
    AGAINST_PROFILE, INVALID, column, described, fault, get, lines, name_scheme, presented,
    profiled, refused_at, titles_where,
};
use crate::support::{Answer, TestArchive};

const PATH: &str = "/chartrier/v1/dictionary";

async fn put(archive: &TestArchive, name: &str, field: Value) -> Answer {
    archive.call("PUT", &format!("{PATH}/{name}"), field).await
}

#[tokio::test]
async fn a_change_is_logged_kept_and_shared_by_the_tenants() {
    let mut archive = TestArchive::with_config("tenants = [0, 1]").await;
    let added = put(&archive, "Shelf", json!({"type": "LONG", "label": "Shelf number"})).await;
    let logbook = archive.logbook(&added.operation()).await;
    let closing = logbook["events"].as_array().unwrap().last().unwrap();
    assert_eq!(closing["outDetail"], "UPDATE_DICTIONARY.OK");
    assert!(closing["evDetData"].as_str().unwrap().contains("Shelf"));
    put(&archive, "Room", json!({})).await;
    put(&archive, "Shelf", json!({"type": "LONG", "label": "Shelf"})).await;
    archive = archive.reopen().await;
    archive.tenant = 1;
    let dictionary = get(&archive, "dictionary", "en").await;
    assert_eq!(column(&dictionary["fields"], "label"), ["Shelf", "Room"]);
    assert_eq!(put(&archive, "Aisle", json!({})).await.status, 401);
    archive.tenant = 0;
    let remove = async || archive.call("DELETE", &format!("{PATH}/Shelf"), json!({})).await;
    assert_eq!(column(&remove().await.json()["fields"], "name"), ["Room"]);
    assert_eq!(remove().await.status, 404);
    let restored = archive.call("PUT", PATH, dictionary.clone()).await.json();
    assert_eq!((&restored["fields"], &restored["version"]), (&dictionary["fields"], &json!(5)));
}

#[tokio::test]
async fn a_faulty_field_is_refused_and_changes_nothing() {
    let archive = TestArchive::new().await;
    for (name, field, code) in [
        ("Box", json!({"type": "OBJECT"}), "DICTIONARY_NOT_SCALAR"),
        ("Box.Lid", json!({}), "DICTIONARY_NOT_SCALAR"),
        ("Title", json!({}), "DICTIONARY_NAME_TAKEN"),
        ("two%20words", json!({}), "FIELD_NAME_INVALID"),
        ("_id", json!({}), "FIELD_NAME_INVALID"),
        ("Box", json!({"type": "COLOUR"}), "DICTIONARY_UNREADABLE"),
        ("Box", json!({"facets": {"pattern": "[a-"}}), "DICTIONARY_UNREADABLE"),
        ("Box", json!("TEXT"), "DICTIONARY_UNREADABLE"),
        ("Box", json!({"type": "DATE", "default": "soon"}), "DEFAULT_REFUSED"),
        (
            "Box",
            json!({"type": "LONG", "choices": [{"value": "a", "name": "A"}]}),
            "DICTIONARY_CHOICE_REFUSED",
        ),
        ("BirthDate", json!({"type": "LONG"}), "FIELD_TYPED_OTHERWISE"),
        ("OldestDate", json!({"type": "TEXT"}), "FIELD_TYPED_OTHERWISE"),
    ] {
        assert_eq!(fault(&put(&archive, name, field).await).0, code, "{name}");
    }
    let many: Vec<Value> = (0..1001).map(|rank| json!({"name": format!("F{rank}")})).collect();
    for (body, code) in [
        (json!({"fields": [{"name": "A"}, {"name": "A"}]}), "FIELD_DUPLICATE"),
        (json!({"fields": many}), "DICTIONARY_TOO_LARGE"),
        (json!([]), "DICTIONARY_FIELDS_MISSING"),
    ] {
        assert_eq!(fault(&archive.call("PUT", PATH, body).await).0, code);
    }
    assert_eq!(get(&archive, "dictionary", "en").await["version"], 0);
}

#[tokio::test]
async fn it_checks_every_unit_but_only_requires_where_a_profile_names_it() {
    let archive = TestArchive::new().await;
    let shelf = json!({"type": "LONG", "label": "Shelf number", "cardinality": "ONE_REQUIRED", "facets": {"maximum": 99}});
    put(&archive, "Shelf", shelf).await;
    put(&archive, "Room", json!({"default": "Cellar"})).await;
    name_scheme(&archive, "dictionary").await;
    refused_at(&archive, INVALID, vec![(described("Wrong", "<Shelf>100</Shelf>"), "Shelf")]).await;
    refused_at(&archive, AGAINST_PROFILE, vec![(profiled("dictionary", "Wrong", ""), "Shelf")])
        .await;
    archive.ingest(&described("Loose", "")).await.accepted();
    archive.ingest(&profiled("dictionary", "Shelved", "<Shelf>7</Shelf>")).await.accepted();
    assert_eq!(archive.unit("Loose").await["Room"], json!(null));
    let page = lines(&presented(&archive, "Shelved", "en").await["rows"]);
    assert_eq!(page[2..], ["Shelf number: 7", "Room: Cellar"]);
}

#[tokio::test]
async fn units_that_came_before_a_field_are_searched_by_its_type() {
    let mut archive = TestArchive::with_config("tenants = [0, 1]").await;
    archive.tenant = 1;
    for (title, shelf) in [("Low", "9"), ("High", "10"), ("Odd", "top")] {
        archive.ingest(&described(title, &format!("<Shelf>{shelf}</Shelf>"))).await.accepted();
    }
    for (kind, condition, found) in [
        ("LONG", json!({"$gt": {"Shelf": 9}}), "High"),
        ("KEYWORD", json!({"$wildcard": {"Shelf": "t*"}}), "Odd"),
    ] {
        archive.tenant = 0;
        assert_eq!(put(&archive, "Shelf", json!({"type": kind})).await.status, 200);
        archive.idle().await;
        archive.tenant = 1;
        assert_eq!(titles_where(&archive, condition).await, [found]);
    }
}

#[tokio::test]
async fn the_scheme_named_extension_adds_to_it_and_replaces_in_it() {
    let config = r#"[schemes.extension]
        type = "json"
        schema = '{"properties": {"Room": {"enum": ["Attic"]}, "Aisle": {"type": "integer"}}}'"#;
    let archive = TestArchive::with_config(config).await;
    let dictionary = put(&archive, "Room", json!({})).await.json();
    assert_eq!(column(&dictionary["extension"], "name"), ["Room", "Aisle"]);
    assert_eq!(get(&archive, "schemes", "en").await.as_array().unwrap().len(), 3);
    let fields = &get(&archive, "schemes/dictionary", "en").await["fields"];
    assert_eq!(column(fields, "type"), ["ENUM", "LONG"]);
    refused_at(&archive, INVALID, vec![(described("Wrong", "<Room>Cellar</Room>"), "Room")]).await;
}
