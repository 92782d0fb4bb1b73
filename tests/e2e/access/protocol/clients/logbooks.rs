//! Vitam UI's searches of the logbooks.

use super::*;

async fn found(archive: &TestArchive, query: Value) -> Vec<Value> {
    let body = json!({"$query": query, "$filter": {"$orderby": {"events.evDateTime": 1}}});
    access(archive, "GET", "logbookoperations", body).await.results()
}

#[tokio::test]
async fn an_ingest_is_found_by_the_json_inside_its_events() {
    let (archive, ingest) = holding_sample(VITAM).await;
    for (field, value) in [
        ("obIdIn", "transfer-1"),
        ("events.evDetData.EvDetailReq", "minute"),
        ("events.evDetData.ArchivalAgreement", "DEFAULT_INGEST_CONTRACT"),
        ("events.agIdExt.originatingAgency", "DEFAULT_AGENCY"),
        ("events.agIdExt.TransferringAgency", "town-hall"),
        ("events.rightsStatementIdentifier.ArchivalAgreement", "DEFAULT_INGEST_CONTRACT"),
        ("events.obId", &ingest),
    ] {
        assert_eq!(found(&archive, json!({"$eq": {field: value}})).await.len(), 1, "{field}");
        assert!(found(&archive, json!({"$eq": {field: "other"}})).await.is_empty(), "{field}");
    }
    let ingested = archive.ingested(&ingest).await;
    assert_eq!(
        in_string(&ingested.event("CHECK_DATAOBJECTPACKAGE")["evDetData"])["EvDetailReq"],
        "Minutes"
    );
    let parties = json!({"originatingAgency": "DEFAULT_AGENCY", "TransferringAgency": "town-hall", "ArchivalAgency": "archives"});
    assert_eq!(
        in_string(&ingested.event("CHECK_DATAOBJECTPACKAGE.CHECK_MANIFEST")["agIdExt"]),
        parties
    );
}

#[tokio::test]
async fn an_ingest_bears_its_own_id_until_its_header_is_read() {
    let archive = TestArchive::with_config(VITAM).await;
    let started = archive
        .send(archive.ingest_request("DEFAULT_WORKFLOW").header("X-Filename", "a.zip"), "no zip")
        .await;
    assert_eq!(archive.logbook(&started.operation()).await["obIdIn"], started.operation());
}

#[tokio::test]
async fn the_history_of_a_contract_holds_its_updates_and_not_its_import() {
    for config in ["", VITAM] {
        let archive = TestArchive::with_config(config).await;
        import(&archive, "accesscontracts", record("READ", json!({}))).await;
        let updated = admin(
            &archive,
            "PUT",
            "accesscontracts/READ",
            json!({"$action": [{"$set": {"Name": "Wide"}}]}),
        )
        .await;
        let id = updated.results()[0]["#id"].take();
        let history = found(&archive, json!({"$eq": {"obId": id}})).await;
        assert_eq!(
            (history.len(), &history[0]["evType"]),
            (1, &json!("STP_UPDATE_ACCESS_CONTRACT"))
        );
        let closing = history[0]["events"].as_array().unwrap().last().unwrap();
        let shown = if config == VITAM { id } else { updated.operation().into() };
        assert_eq!([&history[0]["obId"], &closing["obId"]], [&shown, &shown]);
        let change =
            json!({"identifier": "READ", "updatedDiffs": "-Name : \"READ\"\n+Name : \"Wide\""});
        assert_eq!(in_string(&closing["evDetData"])["AccessContract"], change);
    }
}

#[tokio::test]
async fn an_application_finds_the_history_of_its_own_objects() {
    let archive = TestArchive::with_config(VITAM).await;
    for object in ["42", "43"] {
        let mut operation = json!({
            "eventType": "EXT_USER", "eventTypeProcess": "EXTERNAL_LOGBOOK", "outcome": "OK",
            "objectIdentifier": object, "objectIdentifierRequest": "users",
        });
        operation["events"] = json!([operation]);
        assert_eq!(admin(&archive, "POST", "logbookoperations", operation).await.status, 201);
    }
    let query =
        json!({"$and": [{"$eq": {"events.obId": "42"}}, {"$eq": {"events.obIdReq": "users"}}]});
    let history = found(&archive, query).await;
    let event = &history[0]["events"][0];
    assert_eq!(json!([history.len(), event["obId"], event["obIdReq"]]), json!([1, "42", "users"]));
}
