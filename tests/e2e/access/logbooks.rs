//! Stories 33 and 477: logbooks, operations and the accession register.

use serde_json::{Value, json};

use super::{ACCESS, ADMIN, assert_refused, import_agencies};
use crate::support::{Sip, TestArchive};

#[tokio::test]
async fn ingests_are_listed_last_first_and_found_by_name() {
    let archive = TestArchive::new().await;
    import_agencies(&archive).await;
    for name in ["Harbour works", "Town budget", "Harbour dues"] {
        archive.ingest(&Sip::sample().replace("transfer-1", name)).await.accepted();
    }
    let named = async |more: Value| {
        let query = json!({"$query": {"$and": [{"$eq": {"evTypeProc": "INGEST"}}, more]}, "$filter": {"$orderby": {"evDateTime": -1}}});
        let found =
            archive.call("GET", &format!("{ACCESS}/logbookoperations"), query).await.results();
        found.iter().map(|operation| operation["obIdIn"].clone()).collect::<Vec<_>>()
    };
    assert_eq!(
        named(json!({"$exists": "#id"})).await,
        ["Harbour dues", "Town budget", "Harbour works"]
    );
    assert_eq!(
        named(json!({"$match": {"obIdIn": "harbour"}})).await,
        ["Harbour dues", "Harbour works"]
    );
}

#[tokio::test]
async fn the_register_adds_up_each_agencys_ingests() {
    let archive = TestArchive::new().await;
    import_agencies(&archive).await;
    for agency in ["TOWN", "PORT", "TOWN"] {
        archive.ingest(&Sip::sample().with_agency(agency)).await.accepted();
    }
    let query = json!({"$query": {"$gt": {"TotalUnits.remained": 3}}});
    let found = archive.call("GET", &format!("{ADMIN}/accessionregisters"), query).await.results();
    assert_eq!((found.len(), &found[0]["OriginatingAgency"]), (1, &json!("TOWN")));
    assert_eq!(found[0]["ObjectSize"], json!({"ingested": 90, "deleted": 0, "remained": 90}));
    let details = archive
        .call(
            "GET",
            &format!("{ADMIN}/accessionregisters/PORT/accessionregisterdetails"),
            json!({}),
        )
        .await;
    assert_eq!(details.results().len(), 1);
}

#[tokio::test]
async fn operations_are_polled_and_listed_by_state_and_day() {
    let archive = TestArchive::new().await;
    let ended = archive.ingest(&Sip::sample()).await.accepted().operation;
    let request = archive.ingest_request("DEFAULT_WORKFLOW").header("X-Action", "NEXT");
    let paused = archive.send(request, Sip::sample().zip()).await.operation();
    archive.idle().await;
    for (id, status) in [(&*ended, 200), (&*paused, 202), ("unknown", 204)] {
        assert_eq!(
            archive.call("HEAD", &format!("{ADMIN}/operations/{id}"), Value::Null).await.status,
            status
        );
    }
    let list = async |filter| archive.call("GET", &format!("{ADMIN}/operations"), filter).await;
    for (filter, expected) in [
        (json!({"listProcessTypes": ["INGEST"]}), vec![&*paused, &*ended]),
        (json!({"states": ["PAUSE"], "startDateMin": "01/01/2020"}), vec![&*paused]),
        (json!({"id": ended, "statuses": null}), vec![&*ended]),
        (json!({"startDateMax": "2020-01-01"}), vec![]),
    ] {
        let listed = list(filter).await.results();
        assert_eq!(listed.iter().map(|one| &one["operationId"]).collect::<Vec<_>>(), expected);
    }
    assert_refused(&list(json!({"startDateMin": "May"})).await, 400, "DAY_UNREADABLE");
    let steer =
        archive.request("PUT", &format!("{ADMIN}/operations/{paused}")).header("X-Action", "JUMP");
    assert_refused(&archive.send(steer, "").await, 400, "ACTION_UNKNOWN");
    assert_refused(
        &archive.download(&format!("{ADMIN}/batchreport/{paused}")).await,
        404,
        "NO_SUCH_FILE",
    );
}

fn external(kind: &str, outcome: &str) -> Value {
    json!({"eventType": kind, "eventTypeProcess": "EXTERNAL_LOGBOOK", "outcome": outcome,
        "eventDateTime": "2019-02-11T14:23:42.006", "outcomeDetailMessage": "Scanning"})
}

#[tokio::test]
async fn an_application_logs_its_own_operation_but_cannot_pass_it_off_as_the_archives() {
    let archive = TestArchive::new().await;
    let post = async |body| archive.call("POST", &format!("{ADMIN}/logbookoperations"), body).await;
    let mut operation = external("EXT_SCAN", "STARTED");
    operation["objectIdentifier"] = "box 12".into();
    operation["events"] = json!([external("EXT_PAGE", "KO"), external("EXT_SCAN", "KO")]);
    let answer = post(operation.clone()).await;
    assert_eq!(answer.status, 201);
    let logbook = archive.logbook(&answer.operation()).await;
    let facts = ["evTypeProc", "evDateTime", "outMessg", "#outcome"].map(|key| &logbook[key]);
    assert_eq!(facts, ["EXTERNAL_LOGBOOK", "2019-02-11T14:23:42.006", "Scanning", "KO"]);
    assert!(logbook["evDetData"].as_str().unwrap().contains("box 12"));
    assert_eq!(
        [&logbook["events"][0]["outDetail"], &logbook["events"][1]["outDetail"]],
        ["EXT_PAGE.KO", "EXT_SCAN.KO"]
    );
    assert!(logbook["#lastPersistedDate"].as_str().unwrap() > "2026");

    operation["events"][1]["eventType"] = "PROCESS_SIP_UNITARY".into();
    let refused = post(operation.clone()).await;
    assert_refused(&refused, 400, "EXTERNAL_EVENT_TYPE");
    assert_eq!(refused.json()["findings"][0]["place"]["field"], "events[1].eventType");
    operation["eventTypeProcess"] = "INGEST".into();
    assert_refused(&post(operation).await, 400, "EXTERNAL_PROCESS");
}

#[tokio::test]
async fn a_page_without_a_limit_ends_early_and_its_cursor_leads_to_the_rest() {
    let archive = TestArchive::with_config("[limits]\npage_bytes = 1").await;
    for _ in 0..2 {
        archive.ingest(&Sip::sample()).await.accepted();
    }
    let paths = ["logbookoperations", "units", "objects", "unitsWithInheritedRules"];
    let paths = paths.map(|path| format!("{ACCESS}/{path}"));
    for path in paths.into_iter().chain([format!("{ADMIN}/accessionregisterdetails")]) {
        let ask = async |filter: Value| {
            let query = json!({"$filter": filter, "$projection": {"$fields": {"#id": 1}}});
            archive.call("GET", &path, query).await
        };
        let whole = ask(json!({"$limit": 100})).await.results();
        assert!(whole.len() > 1, "{path}");
        let mut filter = json!({});
        for (place, result) in whole.iter().enumerate() {
            let page = ask(filter).await;
            assert_eq!(page.results(), std::slice::from_ref(result), "{path}");
            filter = json!({"$cursor": page.json()["$hits"]["scrollId"]});
            assert_eq!(filter["$cursor"].is_null(), place + 1 == whole.len(), "{path}");
        }
    }
}
