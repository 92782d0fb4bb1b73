use chartrier_ports::{Record, RecordKey, RecordsExt};

use super::*;

const AUDITS: &str = "/admin-external/v1/audits";
const EVIDENCE: &str = "/admin-external/v1/evidenceaudit";
const STATEMENT: &str = "/admin-external/v1/probativevalueexport";

fn statuses(checked: &Checked) -> Vec<&str> {
    checked.lines.iter().map(|line| line["status"].as_str().unwrap()).collect()
}

#[tokio::test]
async fn an_audit_of_existence_misses_the_alteration_that_one_of_integrity_finds() {
    let (archive, _) = holding_sample(None).await;
    let key = archive.stored_key(&["objects/"]);
    let audit = async |action: &str, mut request: Value| {
        request["auditActions"] = format!("AUDIT_FILE_{action}").into();
        archive.checked(AUDITS, request).await
    };
    let tenant = json!({"auditType": "tenant", "objectId": "0"});
    let agency = |id| json!({"auditType": "originatingagency", "objectId": id});
    assert_eq!(audit("INTEGRITY", tenant.clone()).await.summary["objects"], 2);
    assert_eq!(audit("INTEGRITY", agency("NOBODY")).await.outcome, "WARNING");
    flip_bit(&archive.in_store(&key), 0);
    assert_eq!(audit("EXISTING", tenant.clone()).await.outcome, "OK");
    assert_eq!(
        audit("INTEGRITY", agency("DEFAULT_AGENCY")).await.problems(),
        [("FILE_ALTERED", &*key)]
    );
    let harbour =
        json!({"auditType": "dsl", "query": {"$query": [{"$match": {"Title": "Harbour"}}]}});
    assert_eq!(audit("INTEGRITY", harbour).await.outcome, "OK");
    std::fs::remove_file(archive.in_store(&key)).unwrap();
    let missing = audit("EXISTING", tenant).await;
    assert_eq!((&*missing.outcome, missing.problems()), ("KO", vec![("FILE_MISSING", &*key)]));
}

#[tokio::test]
async fn a_bad_request_is_refused_with_its_field() {
    let archive = started("", None).await;
    let audit = |kind: &str, id: Value| json!({"auditActions": "AUDIT_FILE_EXISTING", "auditType": kind, "objectId": id});
    for (path, request, field) in [
        (AUDITS, json!([]), "auditActions"),
        (AUDITS, audit("shelf", Value::Null), "auditType"),
        (AUDITS, audit("tenant", json!("4")), "objectId"),
        (AUDITS, audit("originatingagency", json!(4)), "objectId"),
        (AUDITS, audit("dsl", Value::Null), "query"),
        (STATEMENT, json!({"dslQuery": everything(), "usage": "Master"}), "usage"),
        (STATEMENT, json!({"dslQuery": everything(), "version": "first"}), "version"),
        (STATEMENT, json!({"usage": "BinaryMaster"}), "dslQuery"),
    ] {
        let answer = archive.call("POST", path, request).await;
        assert_eq!(
            (answer.status, &answer.json()["findings"][0]["place"]["field"]),
            (400, &json!(field))
        );
    }
    assert_eq!(archive.call("POST", EVIDENCE, json!({"$query": [{"$near": 1}]})).await.status, 400);
    assert_eq!(
        archive.call("POST", "/chartrier/v1/verifications", json!({"mend": true})).await.status,
        400
    );
    assert!(files_under(&archive.path("staging")).is_empty());
}

#[tokio::test]
async fn an_evidence_audit_follows_each_entry_to_its_seal() {
    let (archive, _) = holding_sample(None).await;
    let audit = async || archive.checked(EVIDENCE, everything()).await;
    assert_eq!(statuses(&audit().await), ["WARNING"; 5]);
    let seal = archive.sealed().await;
    let proved = audit().await;
    assert_eq!((&*proved.outcome, statuses(&proved)), ("OK", vec!["OK"; 5]));
    let sealed = json_lines(&unzipped(&archive.seal_zip(&seal, "lifecycles-000.zip").await)[0].1);
    for line in &proved.lines {
        let sealed = &sealed[line["seal"]["line"].as_u64().unwrap() as usize - 1];
        assert_eq!((&sealed["lfcId"], &sealed["hGlobalFStorage"]), (&line["id"], &line["sha512"]));
    }

    let (budget, harbour) = (archive.unit_id("Budget").await, archive.unit_id("Harbour").await);
    archive.retitle(&budget, "Accounts").await;
    let records = archive.folder.ports(None).records;
    let record =
        records.get_one(&RecordKey::single(format!("0/units/{harbour}"))).await.unwrap().unwrap();
    let body = String::from_utf8_lossy(&record.body).replace("Harbour", "Airport").into();
    records.put(vec![Record { body, ..record }]).await.unwrap();
    flip_bit(&archive.in_store(&archive.stored_key(&["objects/"])), 0);
    let doubted = audit().await;
    let code = |id: &str| {
        &doubted.lines.iter().find(|line| line["id"] == id).unwrap()["findings"][0]["code"]
    };
    assert_eq!(
        (code(&budget), code(&harbour)),
        (&json!("NOT_SEALED_YET"), &json!("RECORD_DIFFERS"))
    );
    assert_eq!(doubted.summary["results"], json!({"OK": 2, "WARNING": 1, "KO": 2}));
}

#[tokio::test]
async fn a_statement_ties_an_object_to_the_seals_of_its_ingest() {
    let (archive, ingest) = holding_sample(None).await;
    let state = async |usage: &str| {
        archive
            .checked(STATEMENT, json!({"dslQuery": everything(), "usage": usage, "version": "1"}))
            .await
    };
    assert_eq!(statuses(&state("BinaryMaster").await), ["KO", "KO"]);
    let seal = archive.sealed().await;
    let statement = state("BinaryMaster").await;
    let line = &statement.lines[0];
    assert_eq!((&*statement.outcome, &line["ingest"]), ("OK", &json!(ingest)));
    assert_eq!(
        (&line["ingestSeal"]["hash"], &line["digestSeal"]["hash"]),
        (&seal["parts"][0]["hash"], &seal["parts"][1]["hash"])
    );
    assert_eq!(state("Thumbnail").await.outcome, "KO");
    for (parts, expected) in [
        (["objects/", ""], ["KO", "OK"]),
        ([&ingest, "logbook"], ["KO"; 2]),
        (["operations-000.zip", ""], ["KO"; 2]),
    ] {
        let path = archive.in_store(&archive.stored_key(&parts));
        flip_bit(&path, 5);
        assert_eq!(statuses(&state("BinaryMaster").await), expected, "{parts:?}");
        flip_bit(&path, 5);
    }
}

#[tokio::test]
async fn linked_checks_read_the_seals_that_a_query_finds() {
    let (archive, _) = holding_sample(None).await;
    let (first, second) =
        (archive.sealed().await["id"].take(), archive.sealed().await["id"].take());
    flip_bit(&archive.in_store(&archive.stored_key(&[second.as_str().unwrap(), "writes-000"])), 99);
    for (id, outcome, seals) in [(first, "OK", 3), (second, "KO", 2), (json!("none"), "WARNING", 0)]
    {
        let query = json!({"$query": {"$eq": {"#id": id}}});
        let checked = archive.checked("/admin-external/v1/traceability/linkedchecks", query).await;
        assert_eq!((&*checked.outcome, &checked.summary["seals"]), (outcome, &json!(seals)));
    }
}

/// Lets the schedule find that the last audit is long past, and returns the audit that follows.
async fn next_audit(archive: &TestArchive) -> Checked {
    let tally = json!({"operations": 0, "files": 0, "entries": 0, "objects": 0, "bytes": 0, "seals": 0, "problems": 0, "repaired": 0});
    let long_ago = json!({"operation": "a".repeat(36), "at": "2020-01-01T00:00:00.000", "outcome": "OK", "tally": tally});
    let key = RecordKey::within("proof/0/results", "audit");
    let records = archive.folder.ports(None).records;
    // The schedule starts one audit in a period, which the record of the last one would tell it.
    if let Some(last) = archive.proof_status().await["lastAudit"]["operation"].as_str() {
        records.delete(vec![RecordKey::single(format!("0/operations/{last}"))]).await.unwrap();
        std::fs::remove_dir_all(archive.in_store(&format!("tenants/0/operations/{last}"))).unwrap();
    }
    records.put(vec![Record { key, version: 0, body: long_ago.to_string().into() }]).await.unwrap();
    archive.archive.maintain().await.unwrap();
    archive.idle().await;
    archive
        .ended_check(
            archive.proof_status().await["lastAudit"]["operation"].as_str().unwrap().into(),
        )
        .await
}

#[tokio::test]
async fn scheduled_audits_take_what_was_checked_least_recently() {
    let archive = started("[proof]\naudit_megabytes = 1", None).await;
    let sip = Sip::of_units(&unit("plan", "Plan", &Sip::uses("g")))
        .with_group("g", &[("o", "BinaryMaster_1", &vec![b'x'; 1_000_000])]);
    let mut objects = Vec::new();
    for _ in 0..2 {
        let ingest = archive.ingest(&sip).await.accepted().operation;
        objects.push(archive.stored_key(&["objects/", &ingest]));
    }
    objects.iter().for_each(|key| flip_bit(&archive.in_store(key), 0));
    archive.archive.maintain().await.unwrap();
    archive.idle().await;
    assert_eq!(archive.proof_status().await["lastAudit"], Value::Null, "none is due yet");
    for expected in [0, 1, 0] {
        let audit = next_audit(&archive).await;
        assert_eq!(
            (&*audit.outcome, audit.problems()),
            ("KO", vec![("FILE_ALTERED", &*objects[expected])])
        );
        assert_eq!(archive.proof_status().await["lastAlarm"]["operation"], audit.id);
    }
}

#[tokio::test]
async fn scheduled_audits_grow_with_the_holdings_to_go_round_in_time() {
    // A daily audit must read a quarter of six ingests to go round in four days.
    for (days, expected) in [(4, 2), (0, 1)] {
        let archive =
            started(&format!("[proof]\naudit_megabytes = 0\naudit_days = {days}"), None).await;
        let sip = Sip::of_units(&unit("plan", "Plan", &Sip::uses("g")))
            .with_group("g", &[("o", "BinaryMaster_1", b"A plan")]);
        for _ in 0..6 {
            archive.ingest(&sip).await.accepted();
        }
        let first = next_audit(&archive).await.summary["operations"].as_u64().unwrap();
        assert_eq!(first, expected, "{days} days");
    }
    assert_eq!(Config::default().proof.audit_days, 90);
}
