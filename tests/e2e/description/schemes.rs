//! Schemes in JSON Schema, the built-in ones, and what they do to a unit.

use chartrier_archive::Config;
use serde_json::json;

use super::{
    AGAINST_PROFILE, INVALID, column, described, fault, get, lines, name_scheme, presented,
    profiled, refused_at, titles_where, update,
};
use crate::support::{TestArchive, material};

const PERMITS: &str = r#"
[schemes.permits]
label = "Building permits"
type = "json"
schema = '''
{"requiredProperties": ["number"], "properties": {
  "number": {"title": "Number", "type": "name", "readonly": true, "facets": {"pattern": "^PC-[0-9]+$"}},
  "verdict": {"title": "Verdict", "enum": ["Y", "N"], "enumNames": ["Granted", "Refused"], "default": "Y"},
  "floors": {"type": "string"},
  "plots": {"title": "Plot", "type": "array", "items": {"required": ["area"], "properties": {
    "area": {"title": "Area", "type": "number", "facets": {"minExclusive": 0}},
    "listed": {"title": "Listed", "type": "boolean", "default": false}}}}}}'''
extension = { type = "json", schema = '{"properties": {"floors": {"title": "Floors", "type": "integer"}, "decided": {"type": "date"}}}' }
"#;

async fn with_permits() -> TestArchive {
    let archive = TestArchive::with_config(PERMITS).await;
    name_scheme(&archive, "permits").await;
    for (title, fields) in [
        ("Barn", "<number>PC-1</number><floors>2</floors><plots><area>90</area></plots>"),
        (
            "Tower",
            "<number>PC-12</number><floors>10</floors><verdict>N</verdict><decided>2024-05-01</decided>",
        ),
    ] {
        archive.ingest(&profiled("permits", title, fields)).await.accepted();
    }
    archive
}

#[tokio::test]
async fn a_scheme_validates_the_units_of_its_profiles_and_no_other() {
    let archive = with_permits().await;
    let permit = |more: &str| profiled("permits", "Wrong", &format!("<number>PC-2</number>{more}"));
    let cases = vec![
        (profiled("permits", "Wrong", ""), "number"),
        (profiled("permits", "Wrong", "<number>2</number>"), "number"),
        (permit("<verdict>Granted</verdict>"), "verdict"),
        (permit("<plots><area>5</area></plots><plots><area>0</area></plots>"), "plots.1.area"),
        (permit("<plots><listed>true</listed></plots>"), "plots.area"),
    ];
    refused_at(&archive, AGAINST_PROFILE, cases).await;
    refused_at(&archive, INVALID, vec![(permit("<floors>two</floors>"), "floors")]).await;
    archive.ingest(&described("Free", "<floors>two</floors>")).await.accepted();
    let notice = json!([{"Identifier": "P", "Name": "P", "DescriptionScheme": "permit"}]);
    let answer = archive.call("POST", "/admin-external/v1/archiveunitprofiles", notice).await;
    assert_eq!(fault(&answer).1, "[P].DescriptionScheme");
}

#[tokio::test]
async fn an_update_obeys_the_scheme_and_leaves_read_only_fields() {
    let archive = with_permits().await;
    for (action, code, field) in [
        (json!({"$set": {"number": "PC-9"}}), "FIELD_READ_ONLY", "number"),
        (json!({"$set": {"verdict": ["Y", "N"]}}), "FIELD_TOO_MANY", "verdict"),
        (json!({"$set": {"floors": "2.5"}}), "NOT_AN_INTEGER", "floors"),
    ] {
        assert_eq!(fault(&update(&archive, "Barn", action).await), (code.into(), field.into()));
    }
    let as_a_form_sends = json!({"$set": {"number": "PC-1", "plots": {"area": "7.5"}}});
    assert_eq!(update(&archive, "Barn", as_a_form_sends).await.status, 200);
    assert_eq!(update(&archive, "Barn", json!({"$unset": ["verdict"]})).await.status, 200);
    let barn = archive.unit("Barn").await;
    assert_eq!(json!([barn["plots"], barn["verdict"]]), json!([[{"area": [7.5]}], null]));
}

#[tokio::test]
async fn a_scheme_types_its_fields_for_search() {
    let archive = with_permits().await;
    for (condition, found) in [
        (json!({"$gt": {"floors": 9}}), "Tower"),
        (json!({"$lt": {"plots.area": 100}}), "Barn"),
        (json!({"$eq": {"plots.listed": false}}), "Barn"),
        (json!({"$eq": {"verdict": "Y"}}), "Barn"),
        (json!({"$wildcard": {"number": "PC-1?"}}), "Tower"),
        (json!({"$gte": {"decided": "2024-04-30T23:00:00Z"}}), "Tower"),
    ] {
        assert_eq!(titles_where(&archive, condition.clone()).await, [found], "{condition}");
    }
}

#[tokio::test]
async fn a_scheme_draws_the_page_and_the_form() {
    let archive = with_permits().await;
    let schemes = get(&archive, "schemes", "en").await;
    assert_eq!(column(&schemes, "id"), ["dictionary", "seda2", "seda1", "permits"]);
    let more = json!({"$set": {"Title_": {"fr": "Grange"}, "Note": {"By": "x"}, "Tag": "rural"}});
    assert_eq!(update(&archive, "Barn", more).await.status, 200);
    let barn = presented(&archive, "Barn", "fr").await;
    assert_eq!(barn["scheme"]["label"], "Building permits");
    let page = [
        "Intitulé: Barn",
        "Intitulé (fr): Grange",
        "Niveau de description: Pièce",
        "Number: PC-1",
        "Verdict: Granted",
        "Floors: 2",
        "Plot > Area: 90",
        "Plot > Listed: Non",
        "Étiquette: rural",
        "Note > By: x",
    ];
    assert_eq!(lines(&barn["rows"]), page);
    assert_eq!(
        column(&barn["fields"], "name").join(" "),
        "Title Title_ Description DescriptionLevel StartDate EndDate number verdict floors plots decided Tag Note"
    );
    assert_eq!(barn["fields"][6]["readOnly"], true);
    assert_eq!(archive.call("GET", "/chartrier/v1/schemes/absent", json!({})).await.status, 404);
}

#[tokio::test]
async fn seda_2_takes_an_extension_and_presents_people_on_one_line() {
    let config = r#"[schemes.seda2]
        label = "SEDA 2"
        type = "php"
        uri = "seda2/Content"
        controller = ""
        extension = { type = "json", schema = '{"properties": {"Status": {"enum": ["Draft", "Final"]}}}' }"#;
    let archive = TestArchive::with_config(config).await;
    name_scheme(&archive, "seda2").await;
    let wrong = profiled("seda2", "Wrong", "<Status>Lost</Status>");
    refused_at(&archive, AGAINST_PROFILE, vec![(wrong, "Status")]).await;
    let fields = "<Status>Final</Status><Writer><FirstName>A.</FirstName><BirthName>Clerk</BirthName></Writer>\
        <Event><EventDateTime>2020</EventDateTime></Event>";
    archive.ingest(&profiled("seda2", "Letter", fields)).await.accepted();
    let page = lines(&presented(&archive, "Letter", "en").await["rows"]);
    assert_eq!(page[2..], ["Status: Final", "Writer: A. Clerk", "Event > Date: 2020"]);
}

#[tokio::test]
async fn seda_1_has_its_own_fields_and_dates_the_unit_with_them() {
    let archive = TestArchive::new().await;
    name_scheme(&archive, "seda1").await;
    let dated = |oldest: &str| {
        let dates = format!("<OldestDate>{oldest}</OldestDate><LatestDate>1950-06-01</LatestDate>");
        profiled("seda1", "Deeds", &format!("<Language>fra</Language>{dates}"))
    };
    let cases =
        vec![(dated("1951-01-01"), "LatestDate"), (profiled("seda1", "Wrong", ""), "Language")];
    refused_at(&archive, AGAINST_PROFILE, cases).await;
    archive.ingest(&dated("1900-01-01")).await.accepted();
    let earlier = json!({"$set": {"OldestDate": "1850-01-01"}});
    assert_eq!(update(&archive, "Deeds", earlier).await.status, 200);
    assert_eq!(titles_where(&archive, json!({"$lt": {"StartDate": "1860"}})).await, ["Deeds"]);
    let page = lines(&presented(&archive, "Deeds", "en").await["rows"]);
    assert_eq!(page[3..], ["Oldest date: 1850-01-01", "Latest date: 1950-06-01"]);
}

#[tokio::test]
async fn both_of_maarchs_samples_load_draw_a_form_validate_and_are_searchable() {
    let Some(folder) = material("reference/schemes") else { return };
    let declare =
        |id: &str| format!("[schemes.{id}]\nlabel = '{id}'\ntype = 'json'\nuri = '{id}.json'\n");
    let ids = ["sample", "phs_possible_json_example"];
    let mut config = Config::from_toml(&ids.map(declare).concat()).unwrap();
    config.schemes.load(|uri| std::fs::read(folder.join(uri))).unwrap();
    let archive = TestArchive::open(tempfile::tempdir().unwrap(), config);
    for (id, code) in ids.into_iter().zip([9000, 75001]) {
        name_scheme(&archive, id).await;
        let address = |kind: &str| {
            let fields = format!("<address_type>{kind}</address_type><postCode>{code}</postCode>");
            profiled(id, id, &format!("<reference_addresses>{fields}</reference_addresses>"))
        };
        let wrong = vec![(address("Autre"), "reference_addresses.address_type")];
        refused_at(&archive, AGAINST_PROFILE, wrong).await;
        archive.ingest(&address("Secondaire")).await.accepted();
        let form = &presented(&archive, id, "fr").await["fields"][5];
        assert_eq!(column(&form["children"], "label")[1..4], ["Numéro de voie", "Rue", "Ville"]);
    }
    let in_paris = json!({"$gt": {"reference_addresses.postCode": 10000}});
    assert_eq!(titles_where(&archive, in_paris).await, [ids[1]]);
}

#[test]
fn a_faulty_declaration_is_named_with_its_cause() {
    let json = |id: &str, field: &str| {
        format!(
            "[schemes.{id}]\nlabel = 'L'\ntype = 'json'\nschema = '{{\"properties\": {{\"a\": {field}}}}}'\n"
        )
    };
    let declared = |rest: &str| format!("[schemes.s]\n{rest}");
    for (toml, code, place) in [
        (declared("type = 'code'\nuri = 'seda1'"), "SCHEME_LABEL_MISSING", "s"),
        (declared("label = 'L'\ntype = 'json'"), "SCHEME_SOURCE_UNCLEAR", "s"),
        (declared("label = 'L'\ntype = 'json'\nuri = 'a.json'"), "SCHEME_FILE_UNREADABLE", "s"),
        (declared("label = 'L'\ntype = 'code'\nuri = 'contact'"), "SCHEME_CODE_UNKNOWN", "s"),
        (json("s", "{}") + "presenter = 'fancy'", "SCHEME_CODE_UNKNOWN", "s"),
        (json("dictionary", "{}"), "SCHEME_ID_REFUSED", "dictionary"),
        (json("s", r#"{"type": "colour"}"#), "FIELD_TYPE_UNKNOWN", "s: a"),
        (json("s", r#"{"type": "integer", "default": "x"}"#), "DEFAULT_REFUSED", "s: a"),
        (json("s", "{}") + &json("t", r#"{"type": "date"}"#), "FIELD_TYPED_OTHERWISE", "t: a"),
    ] {
        let mut config = Config::from_toml(&toml).unwrap();
        let fault = config.schemes.load(|_| Err(std::io::ErrorKind::NotFound.into())).unwrap_err();
        let expected = (code, Some(format!("schemes.{place}")));
        assert_eq!((fault.code.as_str(), fault.place.field.clone()), expected, "{toml}");
    }
}
