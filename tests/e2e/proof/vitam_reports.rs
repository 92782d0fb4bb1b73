//! Audits and statements in Vitam's shape, and the rectification of an evidence audit.

use super::*;

async fn start(archive: &TestArchive, route: &str, body: impl ToString) -> (String, Vec<Value>) {
    let started = archive.post_file(&format!("/admin-external/v1/{route}"), body.to_string()).await;
    assert_eq!(started.status, 200, "{started:?}");
    archive.idle().await;
    let id = started.operation();
    let report = archive.download(&format!("/admin-external/v1/batchreport/{id}")).await;
    (id, json_lines(&report.body))
}

async fn with_replica() -> (TestArchive, Value) {
    let archive = started("vitam_answers = true", Some(Arc::default())).await;
    archive.ingest(&Sip::sample()).await.accepted();
    (archive, json!({"$query": [{"$eq": {"Title": "Budget"}}]}))
}

async fn seal(archive: &TestArchive) {
    archive.call("POST", "/chartrier/v1/seals", json!({})).await;
    archive.idle().await;
}

async fn damage_budget(archive: &TestArchive) {
    let group = archive.read(&format!("units/{}/objects", archive.unit_id("Budget").await)).await;
    let id = group["#qualifiers"][0]["versions"][0]["#id"].as_str().unwrap();
    flip_bit(&archive.in_store(&archive.stored_key(&["objects", id])), 0);
}

#[tokio::test]
async fn audits_name_the_damaged_copy_and_a_rectification_replaces_it() {
    let (archive, budget) = with_replica().await;
    let (_, unsealed) = start(&archive, "evidenceaudit", &budget).await;
    assert_eq!(
        (&unsealed[2]["query"], &unsealed[3]["status"], &unsealed[3]["objectType"]),
        (&budget, &json!("WARN"), &json!("UNIT"))
    );
    let digests = &unsealed[3]["offersHashes"];
    assert!(digests["store"].is_string() && digests["store"] == digests["cellar"], "{digests}");
    seal(&archive).await;
    damage_budget(&archive).await;

    let request = json!({"auditActions": "AUDIT_FILE_INTEGRITY", "auditType": "tenant"});
    let (audit, lines) = start(&archive, "audits", &request).await;
    assert_eq!(
        (&lines[0]["outDetail"], &lines[2], lines.len()),
        (&json!("PROCESS_AUDIT.KO"), &request, 4)
    );
    let counts =
        &lines[1]["extendedInfo"]["originatingAgencyResults"]["DEFAULT_AGENCY"]["objectsCount"];
    assert_eq!(*counts, json!({"OK": 1, "WARNING": 0, "KO": 1}));
    let offers = json!([{"id": "store", "status": "KO"}, {"id": "cellar", "status": "OK"}]);
    assert_eq!(lines[3]["params"]["objectVersions"][0]["offerIds"], offers);

    let (evidence, lines) = start(&archive, "evidenceaudit", &budget).await;
    assert_eq!(
        (&lines[3]["status"], &lines[3]["objectType"], lines.len()),
        (&json!("KO"), &json!("OBJECTGROUP"), 4)
    );
    assert_eq!(archive.post_file("/admin-external/v1/rectificationaudit", audit).await.status, 404);
    let (rectification, _) = start(&archive, "rectificationaudit", evidence).await;
    assert_eq!(archive.logbook(&rectification).await["evType"], "RECTIFICATION_AUDIT");
    let (_, lines) = start(&archive, "evidenceaudit", &budget).await;
    assert_eq!((&lines[0]["outcome"], lines.len()), (&json!("OK"), 3));
    let (check, _) = start(&archive, "traceabilitychecks", "{}").await;
    assert_eq!(archive.logbook(&check).await["#outcome"], "OK");
}

#[tokio::test]
async fn a_statement_makes_its_21_checks() {
    let (archive, budget) = with_replica().await;
    let entry = async |query: &Value| {
        let (_, mut report) =
            start(&archive, "probativevalueexport", json!({"dslQuery": query})).await;
        assert_eq!((report.len(), &report[0]["ReportVersion"]), (1, &json!(2)));
        let entry = report[0]["reportEntries"][0].take();
        let checks = entry["checks"].as_array().unwrap();
        let failed =
            checks.iter().filter(|check| check["status"] != "OK").map(|check| &check["name"]);
        json!([
            entry["status"],
            entry["operations"].as_array().unwrap().len(),
            checks.len(),
            Vec::from_iter(failed)
        ])
    };
    assert_eq!(entry(&budget).await, json!(["KO", 1, 2, []]));
    seal(&archive).await;
    assert_eq!(entry(&budget).await, json!(["OK", 3, 21, []]));
    // Its seal has one before it.
    archive.ingest(&Sip::sample().replace("Budget", "Later")).await.accepted();
    seal(&archive).await;
    assert_eq!(
        entry(&json!({"$query": [{"$eq": {"Title": "Later"}}]})).await,
        json!(["OK", 3, 21, []])
    );
    damage_budget(&archive).await;
    assert_eq!(
        entry(&budget).await,
        json!(["KO", 3, 21, ["FILE_DIGEST_OFFER_DATABASE_COMPARISON"]])
    );
}
