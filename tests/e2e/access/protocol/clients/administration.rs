//! Forced pauses, scheduled jobs, the access log and the registers.

use super::*;
use crate::support::unit;

#[tokio::test]
async fn a_forced_pause_makes_the_operations_that_it_names_start_step_by_step() {
    let archive = TestArchive::with_config("tenants = [0, 1]").await;
    let state = async || {
        let started = archive.send(archive.ingest_request("BLANK_TEST"), Sip::sample().zip()).await;
        archive.idle().await;
        let route = format!("operations/{}", started.operation());
        admin(&archive, "GET", &route, Value::Null).await.results()[0]["globalState"].take()
    };
    for (pause, lifted, expected) in [
        (json!({"type": "INGEST_TEST"}), json!({"type": "INGEST_TEST"}), "PAUSE"),
        (json!({"type": "AUDIT", "tenant": 0}), json!({"type": "AUDIT", "tenant": 0}), "COMPLETED"),
        (json!({"tenant": 1}), json!({"tenant": 1}), "COMPLETED"),
        (json!({"tenant": 0}), json!({"tenant": 0}), "PAUSE"),
        (json!({"pauseAll": true}), json!({"pauseAll": false}), "PAUSE"),
    ] {
        assert_eq!(
            admin(&archive, "POST", "forcepause", pause.clone()).await.results()[0]["type"],
            pause["type"]
        );
        assert_eq!(state().await, expected, "{pause}");
        assert_eq!(admin(&archive, "POST", "removeforcepause", lifted).await.status, 200);
    }
    assert_eq!(state().await, "COMPLETED");
    for wrong in [json!({}), json!({"type": "LUNCH"})] {
        assert_eq!(admin(&archive, "POST", "forcepause", wrong).await.status, 400);
    }
    let (local, path) = (
        user(&archive, "LOCAL", json!({"EveryOriginatingAgency": true})).await,
        format!("{ADMIN}/forcepause"),
    );
    assert_eq!(local.call(&archive, "POST", &path, json!({"pauseAll": true})).await.status, 401);
    assert_eq!(local.call(&archive, "POST", &path, json!({"tenant": 0})).await.status, 200);
}

#[tokio::test]
async fn the_jobs_are_those_that_the_settings_schedule() {
    let archive = TestArchive::with_config("proof = {seal_minutes = 5, audit_hours = 0}").await;
    let jobs = admin(&archive, "GET", "jobs", Value::Null).await.results();
    let period = |class| {
        jobs.iter()
            .find(|job| job["JobClass"] == class)
            .map(|job| &job["JobDataMap"]["periodMinutes"])
    };
    assert_eq!((period("Seal"), period("Audit")), (Some(&json!(5)), None));
}

#[tokio::test]
async fn the_access_log_of_a_period_comes_as_a_zip() {
    let (archive, _) = holding_sample("").await;
    let terms = json!({"EveryOriginatingAgency": true, "EveryDataObjectVersion": true, "AccessLog": "ACTIVE"});
    let (reader, budget) = (user(&archive, "LOGGED", terms).await, archive.unit_id("Budget").await);
    assert_eq!(reader.download(&archive, &budget, "BinaryMaster").await.status, 200);
    let files =
        async |period| unzipped(&access(&archive, "GET", "storageaccesslog", period).await.body);
    let all = files(json!({})).await;
    let line: Value = serde_json::from_str(&all[0].1).unwrap();
    assert_eq!((all.len(), &line["archivesId"]), (1, &json!(budget)));
    let moment = &line["eventDateTime"];
    assert_eq!(files(json!({"StartDate": moment, "EndDate": moment})).await, all);
    for period in [json!({"EndDate": "31/12/2001"}), json!({"StartDate": "2999-01-01"})] {
        let zip = access(&archive, "GET", "storageaccesslog", period).await;
        assert!(zip.body.starts_with(b"PK\x05\x06"), "not an empty zip: {zip:?}");
    }
    assert_eq!(
        access(&archive, "GET", "storageaccesslog", json!({"StartDate": "soon"})).await.status,
        400
    );
}

/// The port's sample, filed under the town's `Fonds`.
async fn port_under_town() -> TestArchive {
    let archive = TestArchive::new().await;
    import_agencies(&archive).await;
    let fonds = Sip::of_units(&unit("fonds", "Fonds", "")).with_agency("TOWN");
    archive.ingest(&fonds.replace("transfer-1", "Town deeds")).await.accepted();
    import(
        &archive,
        "ingestcontracts",
        record("UNDER", json!({"LinkParentId": archive.unit_id("Fonds").await})),
    )
    .await;
    archive.ingest(&Sip::sample().with_agency("PORT").with_contract("UNDER")).await.accepted();
    archive
}

#[tokio::test]
async fn the_symbolic_register_counts_what_is_filed_under_another_agency() {
    let archive = port_under_town().await;
    let entries = admin(&archive, "GET", "accessionregisterssymbolic", json!({})).await.results();
    let counts =
        ["OriginatingAgency", "ArchiveUnit", "ObjectGroup", "BinaryObject", "BinaryObjectSize"]
            .map(|key| &entries[0][key]);
    assert_eq!((entries.len(), json!(counts)), (1, json!(["TOWN", 3, 2, 2, 45])));
    let of_port = json!({"$query": {"$eq": {"OriginatingAgency": "PORT"}}});
    assert!(
        admin(&archive, "GET", "accessionregisterssymbolic", of_port).await.results().is_empty()
    );
}

#[tokio::test]
async fn the_page_of_accessions_is_searched() {
    let archive = port_under_town().await;
    let token = token_for(&archive, chartrier_archive::referential::ADMINISTRATOR_CONTEXT).await;
    for (query, found) in [
        ("", [true, true]),
        ("name=town+dee", [true, false]),
        ("contract=UNDER&submitter=PORT", [false, true]),
        ("from=2001-01-01&agency=TOWN", [true, false]),
        ("to=2001-01-01", [false, false]),
    ] {
        let answer = archive
            .signed_in(&token, "")
            .await
            .page(&format!("/register/accessions?{query}"))
            .await;
        assert_eq!(answer.status, 200, "{query}");
        let page = answer.text();
        assert_eq!(["Town deeds", "transfer-1"].map(|name| page.contains(name)), found, "{query}");
    }
}
