//! Damage names its units, and the home page shows it until it is mended.

use super::*;
use crate::support::Visitor;

async fn page(visitor: &Visitor<'_>, path: &str) -> String {
    let answer = visitor.browse("GET", path, "fr", String::new()).await;
    assert_eq!(answer.status, 200);
    answer.text()
}

#[tokio::test]
async fn a_damaged_object_or_description_names_its_unit_until_it_is_mended() {
    let archive = started("", Some(Arc::default())).await;
    archive.import_short_rule().await;
    let ingest = archive.ingest(&expiring()).await.accepted().operation;
    let narrow = json!([{"Identifier": "NARROW", "Name": "Narrow", "Status": "ACTIVE",
        "EveryOriginatingAgency": true, "EveryDataObjectVersion": true,
        "RootUnits": [archive.unit_id("Charter").await]}]);
    assert!(archive.call("POST", "/admin-external/v1/accesscontracts", narrow).await.status < 300);
    let token = archive.archive.first_admin_token().await.unwrap().unwrap();
    let session = archive.signed_in(&token, "").await;
    let context = json!([{"Identifier": "NARROW", "Name": "Narrow", "Status": "ACTIVE",
        "SecurityProfile": "admin-security-profile", "EnableControl": true,
        "Permissions": [{"tenant": 0, "AccessContracts": ["NARROW"]}]}]);
    assert!(archive.call("POST", "/admin-external/v1/contexts", context).await.status < 300);
    let made =
        archive.call("POST", "/chartrier/v1/credentials", json!({"context": "NARROW"})).await;
    let reader = archive.signed_in(made.json()["token"].as_str().unwrap(), "NARROW").await;
    let keys = files_under(&archive.path("store"));
    let is_deed =
        |key: &&String| std::fs::read(archive.in_store(key)).unwrap().starts_with(b"The port");
    let object = keys.iter().find(is_deed).unwrap();
    let audit = json!({"auditActions": "AUDIT_FILE_INTEGRITY", "auditType": "tenant"});
    for (title, key, text, route, body) in [
        ("Charter", object, "The port", "/chartrier/v1/verifications", Value::Null),
        ("Charter", object, "The port", "/admin-external/v1/audits", audit),
        (
            "Invoices",
            &archive.stored_key(&[&ingest, "units-"]),
            "Invoices",
            "/chartrier/v1/verifications",
            Value::Null,
        ),
    ] {
        assert!(!page(&session, "/").await.contains("id=\"alarm\""));
        flip_in(&archive.in_store(key), text);
        let (found, unit) = (archive.checked(route, body).await, archive.unit_id(title).await);
        assert_eq!(found.lines[0]["units"], json!([unit]), "{route}");
        assert!(!found.logbook.to_string().contains(title), "a logbook outlives the title");
        let link = format!("<a href=\"/units/{unit}\">{title}</a>");
        for path in ["/", "/proof", &format!("/operations/{}", found.id)] {
            assert!(page(&session, path).await.contains(&link), "{route} {path}");
        }
        let limited = page(&reader, "/").await;
        assert!(!limited.contains("class=\"findings"), "{limited}");
        assert_eq!(archive.repaired().await.outcome, "WARNING");
    }
    assert!(!page(&session, "/").await.contains("id=\"alarm\""));
}

#[test]
fn the_command_gives_the_title_of_a_damaged_unit() {
    let chartrier = crate::support::Chartrier::new();
    let sip = Sip::of_units(&unit("plan", "Plan of the quay", &Sip::uses("g")));
    chartrier.write("sip.zip", sip.with_group("g", &[("o", "BinaryMaster_1", b"North")]).zip());
    chartrier.succeed(&["ingest", "sip.zip"]);
    let objects = chartrier.path("chartrier-data/store/tenants/0/objects");
    flip_bit(&objects.join(&files_under(&objects)[0]), 0);
    let ran = chartrier.run(&["verify"]);
    assert!(ran.code == 1 && ran.out.contains("Plan of the quay"), "{}", ran.out);
}
