//! A transfer gives another archive the same records, and a DIP is valid wherever its SIP was.

use std::path::Path;
use std::process::Command;

use chartrier_archive::ingest::header_of;
use chartrier_ports::{GroupId, UnitId};
use serde_json::{Value, json};

use super::*;
use crate::support::{material, repository};

const CATALOGUE: &str = r#"<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog">
<system systemId="http://www.w3.org/2001/xml.xsd" uri="FOLDER/xml.xsd"/>
<system systemId="http://www.w3.org/1999/xlink.xsd" uri="FOLDER/xlink.xsd"/></catalog>"#;

fn of_ingest(operation: &str) -> Value {
    json!({"$query": [{"$eq": {"#opi": operation}}], "$projection": {}})
}

/// The units, then the groups, of an ingest. Each id is replaced by its rank among them.
async fn records(archive: &TestArchive, operation: &str) -> Vec<Value> {
    let mut records =
        archive.call("GET", "/access-external/v1/units", of_ingest(operation)).await.results();
    let used: Vec<&Value> = records.iter().filter_map(|unit| unit.get("#object")).collect();
    let groups = json!({"$query": [{"$in": {"#id": used}}], "$projection": {}});
    records.extend(archive.call("GET", "/access-external/v1/objects", groups).await.results());
    let mut ids = Vec::new();
    for record in &mut records {
        ids.push(record["#id"].clone());
        let qualifiers =
            record.get_mut("#qualifiers").and_then(Value::as_array_mut).into_iter().flatten();
        for object in qualifiers.flat_map(|it| it["versions"].as_array_mut().unwrap()) {
            ids.push(object["#id"].clone());
            object.as_object_mut().unwrap().retain(|key, _| key != "Uri" && key != "#opi");
        }
        let own = [
            "#opi",
            "#operations",
            "#opts",
            "#sedaVersion",
            "#version",
            "#minDepth",
            "#max",
            "#approximate_creation_date",
            "#approximate_update_date",
        ];
        record.as_object_mut().unwrap().retain(|key, _| !own.contains(&key.as_str()));
    }
    let ranks = ids.iter().zip(0..).map(|(id, rank)| (id.as_str().unwrap(), rank)).collect();
    records.iter_mut().for_each(|record| rank_ids(record, &ranks));
    records
}

fn rank_ids(value: &mut Value, ranks: &BTreeMap<&str, usize>) {
    match value {
        Value::String(id) if ranks.contains_key(&**id) => *value = ranks[&**id].into(),
        Value::Array(values) => values.iter_mut().for_each(|value| rank_ids(value, ranks)),
        Value::Object(fields) => {
            fields.values_mut().for_each(|value| rank_ids(value, ranks));
            // What a package was attached to stays behind.
            for key in ["#unitups", "#allunitups"] {
                let Some(Value::Array(above)) = fields.get_mut(key) else { continue };
                above.retain(Value::is_u64);
                above.sort_by_key(Value::as_u64);
            }
        }
        _ => {}
    }
}

/// The bytes are the same too: the export and the second ingest each check them against these digests.
async fn assert_transfers(first: &TestArchive, second: &TestArchive, operation: &str, name: &str) {
    let package = client(first).export(TRANSFER, json!({"dslRequest": of_ingest(operation)})).await;
    let again = second.ingest_as("DEFAULT_WORKFLOW", package).await;
    assert_ne!(again.outcome(), "KO", "{name}: {:#?}", again.problems());
    let (sent, received) =
        (records(first, operation).await, records(second, &again.operation).await);
    assert_eq!(sent.len(), received.len(), "{name}");
    for (sent, received) in sent.iter().zip(&received) {
        assert_eq!(sent, received, "{name}");
    }
}

/// The errors that xmllint finds in a manifest, with the official schema of its version.
pub(super) fn schema_errors(schemas: &Path, version: &str, manifest: &[u8]) -> Option<String> {
    let scratch = tempfile::tempdir().unwrap();
    let imported = repository().join("shared/standards/seda/tests/reference");
    std::fs::write(
        scratch.path().join("catalogue"),
        CATALOGUE.replace("FOLDER", imported.to_str().unwrap()),
    )
    .unwrap();
    std::fs::write(scratch.path().join("manifest.xml"), manifest).unwrap();
    let mut xmllint = Command::new("xmllint");
    xmllint
        .args(["--nonet", "--noout", "--schema"])
        .arg(schemas.join(format!("{version}/seda-{version}-main.xsd")));
    let ran = xmllint
        .arg("manifest.xml")
        .env("XML_CATALOG_FILES", "catalogue")
        .current_dir(&scratch)
        .output()
        .expect("xmllint must be installed");
    assert_ne!(ran.status.code(), Some(5), "the schema does not compile: {ran:?}");
    (!ran.status.success()).then(|| String::from_utf8_lossy(&ran.stderr).into())
}

async fn dip_of(archive: &TestArchive, operation: &str, version: &str) -> String {
    let body = json!({"dslRequest": of_ingest(operation), "sedaVersion": version, "exportWithLogBookLFC": true});
    manifest_of(&client(archive).export(DIP, body).await)
}

/// Two parents, a shared group, a physical object, an empty file, relations, rules and past events.
fn intricate() -> Sip {
    let history = "<LogBook><Event><EventType>Scanned</EventType><EventDateTime>1999-03-04T10:00:00</EventDateTime></Event></LogBook>";
    let blocked = "<AppraisalRule><RefNonRuleId>SHORT</RefNonRuleId><FinalAction>Keep</FinalAction></AppraisalRule>";
    let described = "<Title>Quais &amp; &lt;môles&gt;</Title><Title xml:lang=\"en\">Quays</Title><Tag>a</Tag><Tag>b</Tag>\
        <RelatedObjectReference><IsPartOf><ArchiveUnitRefId>Port</ArchiveUnitRefId></IsPartOf>\
        <References><DataObjectReference><DataObjectReferenceId>empty</DataObjectReferenceId></DataObjectReference></References>\
        </RelatedObjectReference><StartDate>1987-06</StartDate>";
    let quays =
        unit_with("Quays", &format!("{blocked}{FREEZE}{history}"), described, &Sip::uses("g"));
    let units = plain("Town", &link("Quays"))
        + &ruled("Port", &expired(), &(quays + &plain("Twin", &Sip::uses("g"))));
    let paper = "<PhysicalDataObject id=\"paper\"><DataObjectVersion>PhysicalMaster_1</DataObjectVersion><PhysicalId>B 12</PhysicalId>\
        <PhysicalDimensions><Height unit=\"centimetre\">29.7</Height></PhysicalDimensions></PhysicalDataObject></DataObjectGroup>";
    let objects: [(&str, &str, &[u8]); 3] = [
        ("empty", "TextContent_1", b""),
        ("scan", "BinaryMaster_1", b"A plan.\n"),
        ("view", "Dissemination_1", b"A view.\n"),
    ];
    Sip::of_units(&units)
        .with_group("g", &objects)
        .replace("</DataObjectGroup>", paper)
        .with_agency("PORT")
}

#[tokio::test]
async fn an_intricate_package_crosses_two_archives_unchanged() {
    let (first, second) = (empty_archive("").await, empty_archive("").await);
    let operation = first.ingest(&intricate()).await.accepted().operation;
    assert_transfers(&first, &second, &operation, "intricate").await;
    let onward = client(&second).export(TRANSFER, json!({"dslRequest": everything()})).await;
    assert!(manifest_of(&onward).contains("<EventType>Scanned</EventType>"));
    let mut files: Vec<_> = unzipped(&onward).into_values().collect();
    files.pop();
    files.sort();
    assert_eq!(files, [&b""[..], b"A plan.\n", b"A view.\n"]);
    let Some(schemas) = material("reference/seda/official") else { return };
    for version in ["2.2", "2.3"] {
        assert_eq!(
            schema_errors(&schemas, version, dip_of(&first, &operation, version).await.as_bytes()),
            None
        );
    }
}

/// Puts `new` in the place of each element of this name.
fn with_each(manifest: &str, name: &str, mut new: impl FnMut() -> String) -> String {
    let (open, close) = (format!("<{name}>"), format!("</{name}>"));
    let mut parts = manifest.split(&open);
    let start = parts.next().unwrap().to_owned();
    parts.fold(start, |text, part| text + &new() + part.split_once(&close).unwrap().1)
}

/// Some samples attach to units or groups that a test must supply, or name a profile of their own.
async fn given_its_context(archive: &TestArchive, path: &Path, agency: &str) -> Sip {
    let mut files = unzipped(&std::fs::read(path).unwrap());
    let manifest = String::from_utf8(files.remove("manifest.xml").unwrap()).unwrap();
    let anchors: String = (0..5).map(|n| plain(&format!("Anchor{n}"), "")).collect();
    let tree = archive.ingest_as("HOLDING_SCHEME", Sip::of_units(&anchors).zip()).await.operation;
    let mut anchors = (0..).map(|n| UnitId::at(tree.parse().unwrap(), n));
    let manifest = with_each(&manifest, "UpdateOperation", || {
        format!(
            "<UpdateOperation><SystemId>{}</SystemId></UpdateOperation>",
            anchors.next().unwrap()
        )
    });
    let owner = archive.ingest(&Sip::sample().with_agency(agency)).await.operation;
    let manifest =
        manifest.replace("_REPLACE_ME_", GroupId::at(owner.parse().unwrap(), 0).as_str());
    Sip {
        manifest: with_each(&manifest, "ArchivalProfile", String::new),
        files: files.into_iter().collect(),
    }
}

#[tokio::test]
async fn each_valid_sample_of_vitam_makes_the_round_trip() {
    let (Some(data), Some(schemas)) =
        (material("conformance/data"), material("reference/seda/official"))
    else {
        return;
    };
    let archives = [TestArchive::new().await, TestArchive::new().await];
    for archive in &archives {
        for (kind, file) in [
            ("rules", "rules/rules_ok.csv"),
            ("archiveunitprofiles", "archiveUnitProfiles/aup_ok.json"),
            ("archiveunitprofiles", "archiveUnitProfiles/aup_BASE_CUSTOM_ok.json"),
        ] {
            let answer = archive
                .post_file(
                    &format!("/admin-external/v1/{kind}"),
                    std::fs::read(data.join(file)).unwrap(),
                )
                .await;
            assert_eq!(answer.status, 201, "{}", answer.text());
        }
    }
    let (mut crossed, mut validated, [first, second]) = (0, 0, &archives);
    for name in files_under(&data)
        .iter()
        .filter(|name| name.starts_with("SIP_OK") || name.starts_with("SIP_WARNING"))
    {
        let path = data.join(name);
        let Ok(header) = header_of(std::fs::File::open(&path).unwrap(), first.archive.config())
        else {
            continue;
        };
        let agencies: Vec<_> =
            [header.originating_agency, header.submission_agency].into_iter().flatten().collect();
        for archive in &archives {
            let adopted = json!({"agencies": agencies, "contract": header.archival_agreement});
            archive.call("POST", "/chartrier/v1/adoptions", adopted).await;
        }
        let mut ingested = first.ingest_as("DEFAULT_WORKFLOW", std::fs::read(&path).unwrap()).await;
        if ingested.outcome() == "KO" {
            ingested = first.ingest(&given_its_context(first, &path, &agencies[0]).await).await;
        }
        assert_ne!(ingested.outcome(), "KO", "{name}: {:#?}", ingested.problems());
        assert_transfers(first, second, &ingested.operation, name).await;
        crossed += 1;
        let original = first
            .download(&format!("/ingest-external/v1/ingests/{}/manifests", ingested.operation))
            .await;
        let version = ["2.1", "2.2", "2.3"]
            .into_iter()
            .find(|it| original.text().contains(&format!("seda:v{it}\"")));
        if let Some(version) =
            version.filter(|version| schema_errors(&schemas, version, &original.body).is_none())
        {
            let dip = dip_of(first, &ingested.operation, version).await;
            assert_eq!(schema_errors(&schemas, version, dip.as_bytes()), None, "{name}");
            validated += 1;
        }
    }
    println!("{crossed} packages crossed, {validated} DIPs validated");
    assert!(crossed >= 75 && validated >= 45, "{crossed}, {validated}");
}
