//! One test for each way in which an agency could reach another's holdings.

use serde_json::{Value, json};

use super::*;
use crate::access::assert_refused;
use crate::support::Ingested;

const GRAPH: &str = "CHECK_DATAOBJECTPACKAGE.CHECK_MANIFEST";

/// The port's user, and the town's ingest.
async fn shared_archive() -> (TestArchive, User, String) {
    let archive = port_archive("master").await;
    let ingest = add_hidden_fonds(&archive, "TOWN", "Frame").await;
    let user = limited_user(&archive, &port_only()).await;
    (archive, user, ingest)
}

async fn send(archive: &TestArchive, user: &User, sip: Sip) -> Ingested {
    let answer = archive.send(user.request("POST", "/ingest-external/v1/ingests"), sip.zip()).await;
    archive.ingested(&answer.operation()).await
}

/// Runs a job to its end, and returns its logbook and its report as one text.
async fn run(archive: &TestArchive, user: &User, route: &str, body: Value) -> String {
    let started = user.call(archive, "POST", &format!("{ACCESS}/{route}"), body).await;
    assert_eq!(started.status, 202, "{started:?}");
    let logbook = archive.logbook(&started.operation()).await;
    let report = archive.download(&format!("{ADMIN}/batchreport/{}", started.operation())).await;
    format!("{logbook}{}", report.text())
}

async fn amend(archive: &TestArchive, record: &str, fields: Value) {
    let action = json!({"$action": [{"$set": fields}]});
    assert_eq!(archive.call("PUT", &format!("{ADMIN}/{record}"), action).await.status, 200);
}

#[tokio::test]
async fn another_agencys_ingest_is_neither_listed_nor_read() {
    let (archive, port, town_ingest) = shared_archive().await;
    let port_ingest = id_of(&archive.unit("Tides").await, "#opi");
    let listed = port.call(&archive, "GET", &format!("{ADMIN}/operations"), Value::Null).await;
    let listed: Vec<_> = listed.results().iter().map(|one| id_of(one, "operationId")).collect();
    assert_eq!(listed, std::slice::from_ref(&port_ingest));
    for (method, route, hidden) in [
        ("GET", format!("{ADMIN}/operations/ID"), 404),
        ("HEAD", format!("{ADMIN}/operations/ID"), 204),
        ("GET", "/ingest-external/v1/ingests/ID/manifests".into(), 404),
        ("GET", "/ingest-external/v1/ingests/ID/archivetransferreply".into(), 404),
        ("GET", "/chartrier/v1/operations/ID/writes".into(), 404),
    ] {
        for (id, status) in [(&port_ingest, 200), (&town_ingest, hidden)] {
            let answer = port.call(&archive, method, &route.replace("ID", id), Value::Null).await;
            assert_eq!(answer.status, status, "{method} {route}");
        }
    }
}

#[tokio::test]
async fn a_group_is_used_only_by_its_sender_a_writer_or_under_a_listed_parent() {
    let (archive, port, _) = shared_archive().await;
    let town = archive.unit("Zanzibar").await;
    let town_group = id_of(&town, "#object");
    let port_group = id_of(&archive.unit("Tides").await, "#object");
    let (not_found, denied) = ("NOT_FOUND_ATTACHMENT.KO", "UNAUTHORIZED_ATTACHMENT.KO");
    send(&archive, &port, borrowing(&town_group)).await.refused(&format!("{GRAPH}.{not_found}"));
    send(&archive, &port, borrowing(&port_group)).await.accepted();

    amend(&archive, "accesscontracts/LIMITED", json!({"WritingPermission": false})).await;
    send(&archive, &port, borrowing(&port_group)).await.refused(&format!("{GRAPH}.{denied}"));
    send(&archive, &port, Sip::sample().with_agency("PORT")).await.accepted();
    let own_group = id_of(&archive.unit("Budget").await, "#object");
    send(&archive, &port, borrowing(&own_group)).await.accepted();

    let contract = "ingestcontracts/DEFAULT_INGEST_CONTRACT";
    amend(&archive, contract, json!({"CheckParentLink": "UNAUTHORIZED"})).await;
    send(&archive, &port, borrowing(&own_group)).await.refused(&format!("{GRAPH}.{denied}"));
    let granted = json!({"CheckParentLink": "AUTHORIZED", "CheckParentId": [town["#id"]]});
    amend(&archive, contract, granted).await;
    send(&archive, &port, borrowing(&town_group)).await.accepted();
}

#[tokio::test]
async fn objects_are_not_added_to_a_hidden_unit_nor_to_a_group_that_one_shares() {
    let (archive, port, _) = shared_archive().await;
    let denied = format!("{GRAPH}.UNAUTHORIZED_ATTACHMENT.KO");
    let (town, tides) = (archive.unit_id("Zanzibar").await, archive.unit("Tides").await);
    let groups = archive.groups().await;
    send(&archive, &port, adding_to(&town))
        .await
        .refused(&format!("{GRAPH}.NOT_FOUND_ATTACHMENT.KO"));
    assert_eq!(archive.groups().await, groups);

    send(&archive, &port, adding_to(&id_of(&tides, "#id"))).await.accepted();
    let of_town = borrowing(&id_of(&tides, "#object")).replace(">PORT<", ">TOWN<");
    archive.ingest(&of_town).await.accepted();
    send(&archive, &port, adding_to(&id_of(&tides, "#id"))).await.refused(&denied);
    let group =
        port.get(&archive, &format!("units/{}/objects", id_of(&tides, "#id")), json!({})).await;
    assert_eq!(group.results()[0]["#unitups"], json!([tides["#id"]]));
    assert_eq!(group.results()[0]["#originating_agencies"], json!(["PORT"]));
}

#[tokio::test]
async fn a_contract_limited_to_an_agency_sees_the_holding_scheme_and_cannot_alter_it() {
    let (archive, port, _) = shared_archive().await;
    let (frame, branch) = (archive.unit_id("Frame").await, archive.unit_id("Branch").await);
    let hold = json!({"add": [{"HoldRule": {"Rules": [{"Rule": "HOLD"}]}}]});
    let body = json!({"dslRequest": selecting(&frame), "ruleActions": hold});
    let held = archive.call("POST", &format!("{ACCESS}/units/rules"), body).await.operation();
    archive.idle().await;
    let before = archive.units().await;
    assert_eq!(archive.unit("Frame").await["#management"]["HoldRule"]["Rules"][0]["Rule"], "HOLD");

    let rename = json!([{"$set": {"Title": "Ours"}}]);
    let path = format!("{ACCESS}/units/{frame}");
    let single = port.call(&archive, "PUT", &path, json!({"$action": rename})).await;
    assert_refused(&single, 401, "UNIT_READ_ONLY");
    let on_frame = |actions| json!({"dslRequest": selecting(&frame), "ruleActions": actions});
    let opening = json!({"Rules": [{"Rule": "OPEN", "StartDate": "2000-01-01"}]});
    let mut renaming = selecting(&frame);
    renaming["$action"] = rename;
    let mut moving = selecting(&branch);
    moving["$action"] = json!([{"$pull": {"#unitups": [frame]}}]);
    for (route, body) in [
        ("units", renaming.clone()),
        ("units/bulk", json!({"queries": [renaming]})),
        ("units/rules", on_frame(json!({"add": [{"AccessRule": opening}]}))),
        ("units/rules", on_frame(json!({"delete": [{"HoldRule": {"Rules": [{"Rule": "HOLD"}]}}]}))),
        ("revert/units", json!({"dslRequest": selecting(&frame), "operationId": held})),
        ("reclassification", json!([moving])),
    ] {
        let told = run(&archive, &port, route, body).await;
        assert!(told.contains("UNIT_READ_ONLY"), "{route}: {told}");
    }
    for route in ["elimination/analysis", "elimination/action"] {
        let body = json!({"date": "2020-01-01", "dslRequest": selecting(&branch)});
        let told = run(&archive, &port, route, body).await;
        assert!(told.contains("BLOCKED_BY_ACCESS_CONTRACT"), "{route}: {told}");
    }
    assert_eq!(archive.units().await, before);
}

#[tokio::test]
async fn rules_are_not_changed_above_an_excluded_branch_but_descriptions_are() {
    let archive = port_archive("master").await;
    let excluded = json!({"ExcludedRootUnits": [archive.unit_id("Annex").await]});
    let user = limited_user(&archive, &excluded).await;
    let put = async |title: &str, action: Value| {
        let path = format!("{ACCESS}/units/{}", archive.unit_id(title).await);
        user.call(&archive, "PUT", &path, json!({"$action": [action]})).await
    };
    let unruled = json!({"$unset": ["#management"]});
    assert_refused(&put("Harbour", unruled.clone()).await, 401, "UNIT_ABOVE_HIDDEN_UNITS");
    assert_eq!(put("Tides", unruled).await.status, 200);
    assert_eq!(put("Harbour", json!({"$set": {"Description": "Quays"}})).await.status, 200);
}

#[tokio::test]
async fn a_refused_attachment_counts_no_hidden_unit() {
    let (archive, port, _) = shared_archive().await;
    let not_found = format!("{GRAPH}.NOT_FOUND_ATTACHMENT.KO");
    let refused = send(&archive, &port, under_title("Twin")).await.refused(&not_found);
    assert!(!refused.reply.contains("2 unit"), "{}", refused.reply);
    archive
        .ingest(&under_title("Twin"))
        .await
        .refused(&format!("{GRAPH}.TOO_MANY_FOUND_ATTACHMENT.KO"));

    archive.ingest(&Sip::of_units(&unit("own", "Twin", "")).with_agency("PORT")).await.accepted();
    send(&archive, &port, under_title("Twin")).await.accepted();
    assert_eq!(archive.unit("Child").await["#originating_agencies"], json!(["PORT"]));
}

#[tokio::test]
async fn a_query_on_groups_tests_only_the_usages_that_the_contract_opens() {
    let archive = port_archive("master").await;
    let user = limited_user(&archive, &copies_only()).await;
    let name = "#qualifiers.versions.FileInfo.Filename";
    let within = |query| json!({"$subobject": {"#qualifiers.versions": query}});
    for (query, found) in [
        (json!({"$eq": {name: "copy.txt"}}), 1),
        (json!({"$eq": {name: "master.txt"}}), 0),
        (json!({"$ne": {name: "master.txt"}}), 1),
        (json!({"$not": [{"$eq": {name: "master.txt"}}]}), 1),
        (json!({"$eq": {"FileInfo.Filename": "master.txt"}}), 0),
        (json!({"$eq": {"#qualifiers.qualifier": "Dissemination"}}), 1),
        (json!({"$in": {"#qualifiers.qualifier": ["BinaryMaster"]}}), 0),
        (json!({"$exists": "#qualifiers.versions"}), 1),
        (json!({"$exists": "#qualifiers.versions.PersistentIdentifier"}), 0),
        (json!({"$match_all": {"#text": "master"}}), 0),
        (within(json!({"$eq": {name: "copy.txt"}})), 1),
        (within(json!({"$ne": {name: "copy.txt"}})), 0),
    ] {
        let answer =
            user.get(&archive, "objects", json!({"$query": [query], "$projection": {}})).await;
        assert_eq!(answer.json()["$hits"]["total"], found, "{query}: {answer:?}");
    }
    for mut query in [
        json!({"$query": [{"$eq": {"#nbobjects": 2}}]}),
        json!({"$filter": {"$orderby": {name: 1}}}),
        json!({"$facets": [{"$name": "names", "$terms": {"$field": name}}]}),
    ] {
        query["$projection"] = json!({});
        assert_refused(&user.get(&archive, "objects", query).await, 400, "QUERY_FIELD_WITHHELD");
    }
}

#[tokio::test]
async fn what_spans_the_tenant_needs_a_contract_that_hides_no_unit() {
    let (archive, port, _) = shared_archive().await;
    let shortened = RULES.replace("500", "0");
    let import = archive.send(port.request("POST", &format!("{ADMIN}/rules")), shortened).await;
    assert_refused(&import, 401, "CHANGE_REACHES_HIDDEN_UNITS");
    let extended = format!("{RULES}NEW,AccessRule,New,,1,YEAR\n");
    let import = archive.send(port.request("POST", &format!("{ADMIN}/rules")), extended).await;
    assert_eq!(import.status, 201, "{import:?}");
    for (method, route) in [("GET", "proof"), ("GET", "seals"), ("POST", "verifications")] {
        let answer =
            port.call(&archive, method, &format!("/chartrier/v1/{route}"), json!({})).await;
        assert_refused(&answer, 401, "WHOLE_TENANT_NEEDED");
    }
}
