//! Types, titles and periods.

use serde_json::json;

use super::{INVALID, described, fault, import, presented, refused_at, update};
use super::{column, get, lines};
use crate::support::{Sip, TestArchive, unit_with};

async fn with_terms() -> TestArchive {
    let archive = TestArchive::new().await;
    let term = |name: &str, kind: &str, collection: &str| json!({"Identifier": name, "Type": kind, "Origin": "EXTERNAL", "Collections": [collection]});
    let terms = json!([
        term("Pages", "LONG", "Unit"),
        term("Price", "DOUBLE", "Unit"),
        term("Paid", "BOOLEAN", "Unit"),
        term("Due", "DATE", "Unit"),
        term("Spot", "GEO_POINT", "Unit"),
        term("Dots", "LONG", "ObjectGroup"),
    ]);
    import(&archive, "ontologies", terms).await;
    archive
}

#[tokio::test]
async fn the_ontology_types_a_name_wherever_it_stands() {
    let archive = with_terms().await;
    let fields = "<Pages unit=\"leaf\">012</Pages><Bill><Price>3.50</Price><Price>4</Price><Paid>oui</Paid></Bill>\
        <Due>2024-02</Due><Spot>48.8,2.3</Spot><Dots>many</Dots><Size>large</Size><Price/>";
    archive.ingest(&described("Typed", fields)).await.accepted();
    let unit = archive.unit("Typed").await;
    assert_eq!(unit["Bill"], json!([{"Price": [3.5, 4], "Paid": [true]}]));
    let others = ["Pages", "Due", "Dots", "Size", "Price"].map(|name| unit[name][0].clone());
    assert_eq!(json!(others), json!([12, "2024-02", "many", "large", ""]));
    let wrong = |fields| described("Wrong", fields);
    let cases = vec![
        (wrong("<Pages>1.5</Pages>"), "Pages"),
        (wrong("<Bill><Price>1</Price><Price>NaN</Price></Bill>"), "Bill.Price.1"),
        (wrong("<Paid>perhaps</Paid>"), "Paid"),
        (wrong("<Due>2023-02-29</Due>"), "Due"),
        (wrong("<Spot>91,0</Spot>"), "Spot"),
        (wrong("<Pupil><BirthDate>spring</BirthDate></Pupil>"), "Pupil.BirthDate"),
    ];
    refused_at(&archive, INVALID, cases).await;
}

#[tokio::test]
async fn an_objects_metadata_is_typed_too() {
    let archive = with_terms().await;
    let sip = |dots: &str| {
        let metadata = format!("</FileInfo><OtherMetadata><Dots>{dots}</Dots></OtherMetadata>");
        Sip::sample().replace("</FileInfo>", &metadata)
    };
    refused_at(&archive, "CHECK_OBJECT_GROUP_SCHEMA.KO", vec![(sip("many"), "Dots")]).await;
    archive.ingest(&sip("300")).await.accepted();
    assert!(json!(archive.groups().await).to_string().contains(r#""Dots":[300]"#));
}

#[tokio::test]
async fn a_unit_has_a_title_in_some_language_and_ends_after_it_starts() {
    let archive = TestArchive::new().await;
    let untitled = Sip::of_units(&unit_with("u", "", "", ""));
    refused_at(&archive, INVALID, vec![(untitled, "Title"), (described(" ", ""), "Title")]).await;
    archive.ingest(&described("", "<Title xml:lang=\"id\">Judul</Title>")).await.accepted();
    let period = |start: &str, end: &str| {
        described("Dated", &format!("<StartDate>{start}</StartDate><EndDate>{end}</EndDate>"))
    };
    for (start, end) in [
        ("2019-12-31T23:00:00", "2019"),
        ("2020-02-29", "2020-02"),
        ("2019-06-01T18:00:00", "2019-06-01-02:00"),
        ("2019-06-01T12:00:00+05:00", "2019-06-01T08:00:00Z"),
    ] {
        archive.ingest(&period(start, end)).await.accepted();
    }
    let reversed = [("2020", "2019"), ("2019-06-02", "2019-06-01Z"), ("2019-07-01", "2019-06")];
    let cases = reversed.map(|(start, end)| (period(start, end), "EndDate"));
    refused_at(&archive, "CHECK_UNIT_SCHEMA.CONSISTENCY.KO", cases.into()).await;
}

#[tokio::test]
async fn an_update_meets_the_same_checks_and_keeps_the_shapes_of_a_manifest() {
    let archive = with_terms().await;
    archive.ingest(&described("Report", "<StartDate>2020-01-01</StartDate>")).await.accepted();
    for (action, code, field) in [
        (json!({"$unset": ["Title"]}), "TITLE_MISSING", "Title"),
        (json!({"$set": {"DescriptionLevel": "Pièce"}}), "VALUE_NOT_LISTED", "DescriptionLevel"),
        (json!({"$set": {"EndDate": "2019"}}), "ENDS_BEFORE_START", "EndDate"),
        (json!({"$set": {"Paid": [true, 11.1]}}), "NOT_A_BOOLEAN", "Paid.1"),
        (json!({"$set": {"Writer": "Anonymous"}}), "FIELDS_EXPECTED", "Writer"),
        (json!({"$set": {"Description": {"a": "b"}}}), "VALUE_EXPECTED", "Description"),
        (json!({"$set": {"Title_": "Rapport"}}), "TRANSLATIONS_EXPECTED", "Title_"),
    ] {
        let answer = update(&archive, "Report", action).await;
        assert_eq!(fault(&answer), (code.into(), field.into()));
    }
    let set = json!({"$set": {"Tag": 7, "Pages": "40", "Writer": {"Nationality": "fr"}}});
    assert_eq!(update(&archive, "Report", set).await.status, 200);
    let unit = archive.unit("Report").await;
    assert_eq!(
        json!([unit["Tag"], unit["Pages"], unit["Writer"]]),
        json!([["7"], 40, [{"Nationality": ["fr"]}]])
    );
}

#[tokio::test]
async fn the_external_schema_counts_the_fields_of_a_unit_that_uses_it() {
    let archive = TestArchive::new().await;
    let schema = json!([
        {"Path": "Box", "Type": "OBJECT", "Cardinality": "ONE_REQUIRED", "ShortName": "Storage box"},
        {"Path": "Box.Shelf", "Type": "LONG", "Cardinality": "ONE_REQUIRED", "ShortName": "Shelf number"},
        {"Path": "Box.Aisle", "Type": "KEYWORD", "Cardinality": "ONE"},
    ]);
    import(&archive, "schema/unit", schema).await;
    archive.ingest(&described("Loose", "")).await.accepted();
    archive.ingest(&described("Boxed", "<Box><Shelf>4</Shelf></Box>")).await.accepted();
    let page = lines(&presented(&archive, "Boxed", "en").await["rows"]);
    assert_eq!(page.last().unwrap(), "Storage box > Shelf number: 4");
    let in_order_of_import = &get(&archive, "fields", "en").await[0]["children"];
    assert_eq!(column(in_order_of_import, "type"), ["LONG", "KEYWORD"]);
    let cases = vec![
        (described("Wrong", "<Box><Lid>red</Lid></Box>"), "Box.Shelf"),
        (described("Wrong", "<Box><Shelf>top</Shelf></Box>"), "Box.Shelf"),
        (described("Wrong", &"<Box><Shelf>4</Shelf></Box>".repeat(2)), "Box"),
    ];
    refused_at(&archive, INVALID, cases).await;
}
