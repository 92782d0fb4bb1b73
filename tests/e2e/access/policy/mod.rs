//! An archive that two agencies share: what the port can read, write and link of the town's.

mod cases;
mod requests;
mod searches;
mod twins;

use serde_json::{Value, json};

use super::finding::samples::tiff;
use super::{
    ACCESS, ADMIN, User, access_rule, import, import_agencies, import_csv, persistent_identifier,
    record, token_for,
};
use crate::support::{Sip, TestArchive, unit, unit_with};

const ARK: &str = "ark:/99999/hidden";
const RULES: &str = "RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement\n\
    OPEN,AccessRule,Open,,0,YEAR\nLONG,AccessRule,Long,,500,YEAR\nTEN,AppraisalRule,Ten,,10,YEAR\n\
    HOLD,HoldRule,Hold,,,\n";
const EXPIRED: &str = "<AppraisalRule><Rule>TEN</Rule><StartDate>1990-01-01</StartDate>\
    <FinalAction>Destroy</FinalAction></AppraisalRule>";

/// A stand-in for a unit of the archive, with children or a reference to a group.
fn existing(id: &str, after: &str) -> String {
    let target = format!("<UpdateOperation><SystemId>{id}</SystemId></UpdateOperation>");
    unit_with("existing", &target, "<Title>Stand-in</Title>", after)
}

fn titled(title: &str, management: &str, after: &str) -> String {
    unit_with(title, management, &format!("<Title>{title}</Title>"), after)
}

/// A new unit that uses a group of the archive.
fn borrowing(group: &str) -> Sip {
    let reference = format!(
        "<DataObjectGroup><DataObjectGroupExistingReferenceId>{group}\
         </DataObjectGroupExistingReferenceId></DataObjectGroup>"
    );
    Sip::of_units(&unit("borrower", "Borrower", &reference)).with_agency("PORT")
}

/// A new master for a unit of the archive.
fn adding_to(unit: &str) -> Sip {
    let sip = Sip::of_units(&existing(unit, &Sip::uses("g"))).with_agency("PORT");
    sip.with_group("g", &[("forged", "BinaryMaster_1", b"Forged.\n")])
}

/// A new unit under the one that has this title.
fn under_title(title: &str) -> Sip {
    let key = format!(
        "<UpdateOperation><ArchiveUnitIdentifierKey><MetadataName>Title</MetadataName>\
         <MetadataValue>{title}</MetadataValue></ArchiveUnitIdentifierKey></UpdateOperation>"
    );
    let child = unit("child", "Child", "");
    Sip::of_units(&unit_with("parent", &key, "<Title>Stand-in</Title>", &child)).with_agency("PORT")
}

fn selecting(id: &str) -> Value {
    json!({"$query": [{"$eq": {"#id": id}}]})
}

/// The holding unit `Frame`, and under it the port's `Harbour`, which holds `Annex` and `Tides`.
/// `Tides` has a copy for dissemination, and a master that is named after `master`.
async fn port_archive(master: &str) -> TestArchive {
    let archive = TestArchive::new().await;
    import_agencies(&archive).await;
    import_csv(&archive, "rules", RULES).await;
    let scheme = titled("Frame", "", &titled("Branch", "", ""));
    archive.ingest_as("HOLDING_SCHEME", Sip::of_units(&scheme).zip()).await.accepted();
    let children = titled("Tides", "", &Sip::uses("g")) + &titled("Annex", "", "");
    let fonds = titled("Harbour", &access_rule("OPEN", ""), &children);
    let objects: [(&str, &str, &[u8]); 2] =
        [(master, "BinaryMaster_1", master.as_bytes()), ("copy", "Dissemination_1", b"Copy.\n")];
    let ark = persistent_identifier(&format!("ark:/99999/{master}"));
    let sip = Sip::of_units(&existing(&archive.unit_id("Frame").await, &fonds))
        .with_group("g", &objects)
        .replace("<Uri>", &format!("{ark}<Uri>"))
        .replace("seda:v2.2", "seda:v2.3");
    archive.ingest(&sip.with_agency("PORT")).await.accepted();
    archive
}

/// Files `Zanzibar`, closed and due for destruction, with a file and two children named `Twin`.
async fn add_hidden_fonds(archive: &TestArchive, agency: &str, parent: &str) -> String {
    let children = unit("one", "Twin", "") + &unit("two", "Twin", "");
    let content = format!("<Title>Zanzibar</Title>{}", persistent_identifier(ARK));
    let management = format!("{EXPIRED}{}", access_rule("LONG", ""));
    let fonds = unit_with("z", &management, &content, &(children + &Sip::uses("g")));
    let sip = Sip::of_units(&existing(&archive.unit_id(parent).await, &fonds))
        .with_group(
            "g",
            &[("Zanzibar", "BinaryMaster_1", b"Zanzibar"), ("scan", "Thumbnail_1", &tiff(&[0]))],
        )
        .replace("<Uri>", &format!("{}<Uri>", persistent_identifier(ARK)))
        .replace("seda:v2.2", "seda:v2.3")
        .replace("transfer-1", "Zanzibar");
    archive.ingest(&sip.with_agency(agency)).await.accepted().operation
}

/// A controlled context with every permission, which may ingest, and write under `limits`.
async fn limited_user(archive: &TestArchive, limits: &Value) -> User {
    let mut terms = json!({
        "EveryOriginatingAgency": true, "EveryDataObjectVersion": true, "WritingPermission": true,
    });
    terms.as_object_mut().unwrap().extend(limits.as_object().unwrap().clone());
    import(archive, "accesscontracts", record("LIMITED", terms)).await;
    let grants = json!([{
        "tenant": 0, "AccessContracts": ["LIMITED"], "IngestContracts": ["DEFAULT_INGEST_CONTRACT"],
    }]);
    let context = json!({
        "SecurityProfile": "admin-security-profile", "EnableControl": true, "Permissions": grants,
    });
    import(archive, "contexts", record("LIMITED", context)).await;
    User { token: token_for(archive, "LIMITED").await, tenant: 0, contract: "LIMITED".into() }
}

/// The widest role, under the agencies or the roots of these terms of a contract.
async fn limited_person(archive: &TestArchive, limits: &Value) -> User {
    let list = |key: &str| limits.get(key).cloned().unwrap_or(json!([]));
    let grant = json!({"agencies": list("OriginatingAgencies"), "branches": list("RootUnits")});
    User {
        token: archive.person("Limited", "administrator", grant).await.token,
        tenant: 0,
        contract: "person:limited".into(),
    }
}

fn port_only() -> Value {
    json!({"EveryOriginatingAgency": false, "OriginatingAgencies": ["PORT"]})
}

fn copies_only() -> Value {
    json!({"EveryDataObjectVersion": false, "DataObjectVersion": ["Dissemination"]})
}

fn id_of(record: &Value, key: &str) -> String {
    record[key].as_str().unwrap().into()
}
