//! Unit profiles as people and Pastis write them, and the samples of profiles.

use chartrier_profile::UnitProfile;

use super::*;
use crate::support::Chartrier;

#[test]
fn everyday_patterns_mean_what_they_do_in_javascript() {
    let long = |count| "é".repeat(count);
    let cases: [(&str, &str, &str); 10] = [
        (r"^[\w-.]+@[\w-.]+$", "a-b.c@d.fr", "a,b@d.fr"),
        (r"^\w{1,255}$", "a_1", "é"),
        (r"^\p{L}{1,255}$", &long(255), &long(256)),
        (r"^[\p{L} '-]{2,4000}$", "L'Haÿ-les-Roses", "Paris 15"),
        (r"^.{1,32000}$", "Œuvre", "two\nlines"),
        (r"^(N°|№) \d{1,3} \p{Lu}\p{Ll}{1,900}$", "N° 12 Été", "N° 12 été"),
        (r"^{[a-z]+}$", "{ab}", "ab"),
        (r"^[^[\]]+$", "ab", "a[b"),
        (r"^\<[+-\d]\>$", "<->", "<.>"),
        (r"^\é[^]$", "é\n", "e\n"),
    ];
    for draft in
        ["http://json-schema.org/draft-04/schema#", "https://json-schema.org/draft/2020-12/schema"]
    {
        for (pattern, good, bad) in cases {
            let schema = json!({"$schema": draft, "properties": {"Title": {"pattern": pattern}}});
            let profile = UnitProfile::parse(&schema.to_string()).unwrap();
            assert_eq!(profile.validate(&json!({"Title": good})), [], "{pattern}");
            let faults = profile.validate(&json!({"Title": bad}));
            assert_eq!(faults[0].code, "FIELD_WRONG_FORM", "{pattern}");
            assert!(!faults[0].cause.en.contains("chartrier"), "{}", faults[0]);
        }
    }
}

#[test]
fn a_large_count_changes_no_verdict() {
    let mut random = fastrand::Rng::with_seed(3);
    let profile = |class: &str, most: u32| {
        let pattern = format!("^{class}{{2,{most}}}é?\\p{{L}}{{0,{most}}}$");
        UnitProfile::parse(&json!({"pattern": pattern}).to_string()).unwrap()
    };
    for class in [r"[^\p{Lu}€]", r"(\w|ß)"] {
        let (small, large) = (profile(class, 6), profile(class, 400));
        for _ in 0..300 {
            let letter = |_| random.choice(['a', 'Z', '1', ' ', 'é', 'É', 'ß', '€', '中']).unwrap();
            let text: Value = (0..4).map(letter).collect::<String>().into();
            assert_eq!(small.validate(&text).len(), large.validate(&text).len(), "{text}");
        }
    }
}

#[tokio::test]
async fn a_notice_of_pastis_is_imported_with_any_field_that_a_unit_has() {
    let schema = json!({"required": [], "definitions": {"texts": {"properties": {"en": {}}}}, "properties": {
        "Title_": {"properties": {"fr": {"type": "string"}}},
        "Description_": {"$ref": "#/definitions/texts"},
        "SedaVersion": {}, "DataObjectReference": {}, "DescriptionLevel": {"enum": ["Item", "Item"]},
        "#management": {"properties": {"UpdateOperation": {}}},
    }});
    let notice = json!({
        "id": "a1", "identifier": "Letter", "name": "Letter", "status": "ACTIVE", "tenant": 8,
        "version": 1, "sedaVersion": "VERSION_2_1", "lastUpdate": "10/10/1988", "path": null,
        "fields": ["Title"], "controlSchema": schema.to_string(),
    });
    let archive = TestArchive::new().await;
    imported(&archive, "archiveunitprofiles", notice.to_string()).await;
    let stored = record(&archive, "archiveunitprofiles/Letter").await;
    assert_eq!(stored["ControlSchema"], notice["controlSchema"]);
    assert_eq!(stored["SedaVersion"], "2.1");
}

fn element(name: &str, inside: &str) -> String {
    format!("<element name='{name}'>{inside}</element>")
}

/// Two groups for one reference, a link, and an optional rule that SEDA would refuse.
fn awkward_grammar() -> String {
    let text = |name: &str| element(name, "<text/>");
    let item = |name: &str, inside: &str| element(name, &format!("<attribute name='id'/>{inside}"));
    let optional = |inside: &str| format!("<optional>{inside}</optional>");
    let file = text("DataObjectVersion")
        + &text("Uri")
        + &element("MessageDigest", "<attribute name='algorithm'/><text/>");
    let objects = item("BinaryDataObject", &file).repeat(2)
        + &item("PhysicalDataObject", &(text("DataObjectVersion") + &text("PhysicalId")));
    let unit = [
        optional(&element(
            "Management",
            &optional(&element("StorageRule", &element("FinalAction", "<value>Burn</value>"))),
        )),
        element("Content", &text("Title")),
        optional(&item("ArchiveUnit", &text("ArchiveUnitRefId"))),
        element("DataObjectReference", &text("DataObjectGroupReferenceId")),
    ];
    let package = optional(&item("DataObjectGroup", &objects)).repeat(2)
        + &element("DescriptiveMetadata", &item("ArchiveUnit", &unit.concat()))
        + &element("ManagementMetadata", "<empty/>");
    let transfer = [
        text("Date") + &text("MessageIdentifier") + &element("CodeListVersions", "<empty/>"),
        element("DataObjectPackage", &package),
        element("ArchivalAgency", &text("Identifier")),
        element("TransferringAgency", &text("Identifier")),
    ];
    grammar(&transfer.concat())
}

fn grammar(inside: &str) -> String {
    format!(
        "<grammar xmlns='http://relaxng.org/ns/structure/1.0' ns='fr:gouv:culture:archivesdefrance:seda:v2.1'>\
         <start>{}</start><define name='any'><zeroOrMore><choice><text/><attribute><anyName/></attribute>\
         <element><anyName/><ref name='any'/></element></choice></zeroOrMore></define></grammar>",
        element("ArchiveTransfer", inside)
    )
}

#[test]
fn samples_pass_check() {
    let untitled = json!({"properties": {"Description": {"pattern": r"^[\w-.]+@\p{L}{3,300}$"}}});
    for profile in [untitled.to_string(), awkward_grammar(), grammar("<ref name='any'/>")] {
        let chartrier = Chartrier::new();
        chartrier.write("profile", &profile);
        chartrier.write("manifest.xml", chartrier.succeed(&["profile", "sample", "profile"]));
        assert_eq!(chartrier.json(&["check", "manifest.xml"])["units"], 1);
    }
}
