//! What an elimination destroys, and what it leaves.

use serde_json::json;

use super::*;

#[tokio::test]
async fn expired_units_are_destroyed_with_their_objects_and_every_stored_description() {
    let archive = holding(&office()).await;
    let (quayside, charter) = (archive.unit("Quayside").await, archive.unit("Charter").await);
    let id = quayside["#id"].as_str().unwrap();
    let note = json!({"$action": [{"$set": {"Description": "Paid late"}}]});
    assert_eq!(
        archive.call("PUT", &format!("/access-external/v1/units/{id}"), note).await.status,
        200
    );
    let analysis = client(&archive).run(ANALYSIS, dated(everything())).await;
    let action = client(&archive).run(ACTION, dated(everything())).await.ended("WARNING");

    assert_eq!(titles(&archive).await, ["Charter", "Office"]);
    assert_eq!(
        action.report[0],
        json!({"type": "summary", "date": DATE, "units": {"DELETED": 3, "GLOBAL_STATUS_KEEP": 2}, "groups": 1, "objects": 2, "bytes": 33})
    );
    assert_eq!(analysis.report[0]["bytes"], 33);
    assert_eq!(
        action.line(quayside["#object"].as_str().unwrap())["objects"][1]["version"],
        "Dissemination_1"
    );
    for text in ["Quayside", "bill.txt"] {
        assert_eq!(
            files_holding(&archive, text),
            ["manifest.xml", "reply.xml"][..1 + usize::from(text == "Quayside")],
            "{text}"
        );
    }
    for text in ["Dredging", "Paid late"] {
        assert_eq!(files_holding(&archive, text), [""; 0], "{text}");
    }
    for path in [format!("units/{id}"), format!("logbookunitlifecycles/{id}")] {
        let path = format!("/access-external/v1/{path}");
        let answer = archive.call("GET", &path, json!({"$projection": {}}));
        assert_eq!(answer.await.status, 404, "{path}");
    }

    let [shared] = &archive.groups().await[..] else { panic!("one group must stay") };
    assert_eq!(action.line(shared["#id"].as_str().unwrap())["status"], "PARTIAL_DETACHMENT");
    assert_eq!(shared["#unitups"], json!([charter["#id"]]));
    assert_eq!(shared["#allunitups"], json!([charter["#unitups"][0], charter["#id"]]));
    assert_eq!(files_holding(&archive, "The port is free").len(), 1);
}

#[tokio::test]
async fn the_register_counts_eliminations_against_the_original_ingest() {
    let archive = holding(&office()).await;
    let late = existing(&archive.unit_id("Invoices").await, &plain("Late", ""));
    archive.ingest(&Sip::of_units(&late)).await.accepted();
    let action = client(&archive).run(ACTION, dated(everything())).await;
    let entries =
        archive.call("GET", "/admin-external/v1/accessionregisterdetails", json!({})).await;
    let [first, second] = &entries.results()[..] else { panic!("{entries:?}") };
    assert_eq!(first["TotalUnits"], json!({"ingested": 5, "deleted": 3, "remained": 2}));
    assert_eq!(first["TotalObjectGroups"]["remained"], 1);
    assert_eq!(first["TotalObjects"], json!({"ingested": 3, "deleted": 2, "remained": 1}));
    assert_eq!(first["ObjectSize"], json!({"ingested": 51, "deleted": 33, "remained": 18}));
    assert_eq!([&first["Status"], &second["Status"]], ["STORED_AND_UPDATED", "UNSTORED"]);
    assert_eq!(second["OperationIds"][1], action.operation);
}

#[tokio::test]
async fn a_child_that_is_not_selected_or_not_visible_keeps_all_its_ancestors() {
    let tree =
        ruled("Top", &expired(), &(plain("Middle", &plain("Leaf", "")) + &plain("Side", "")));
    let archive = holding(&Sip::of_units(&tree)).await;
    let hiding = json!({"ExcludedRootUnits": [archive.unit_id("Leaf").await]});
    let partial = client_under(&archive, "PARTIAL", hiding).await;
    partial.run(ACTION, dated(everything())).await.ended("WARNING");
    assert_eq!(titles(&archive).await, ["Leaf", "Middle", "Top"]);
    let upper = by_ids(&[archive.unit_id("Top").await, archive.unit_id("Middle").await]);
    let ended = client(&archive).run(ACTION, dated(upper)).await.ended("WARNING");
    assert_eq!(ended.report[0]["units"], json!({"NON_DESTROYABLE_HAS_CHILD_UNITS": 2}));
    client(&archive).run(ACTION, dated(everything())).await.ended("OK");
    assert_eq!(titles(&archive).await, [""; 0]);
    assert_eq!(
        client(&archive).run(ACTION, dated(everything())).await.ended("WARNING").codes,
        ["DISPOSAL_NOTHING_SELECTED"]
    );
}

#[tokio::test]
async fn a_holding_unit_is_destroyed_once_it_has_no_child() {
    let archive = empty_archive("").await;
    let tree = Sip::of_units(&plain("Tree", &(plain("Empty", "") + &plain("Used", ""))));
    archive.ingest_as("HOLDING_SCHEME", tree.zip()).await.accepted();
    let file = existing(&archive.unit_id("Used").await, &plain("File", ""));
    archive.ingest(&Sip::of_units(&file)).await.accepted();
    client(&archive).run(ACTION, dated(everything())).await.ended("WARNING");
    assert_eq!(titles(&archive).await, ["File", "Tree", "Used"]);
}

#[tokio::test]
async fn an_action_that_names_an_analysis_destroys_nothing_that_it_did_not_announce() {
    let archive = holding(&office()).await;
    let analysis = client(&archive).run(ANALYSIS, dated(everything())).await;
    archive.ingest(&Sip::of_units(&ruled("Newcomer", &expired(), ""))).await.accepted();
    let action =
        client(&archive).run(ACTION, json!({"analysisId": analysis.operation})).await.ended("OK");
    assert_eq!(titles(&archive).await, ["Charter", "Newcomer", "Office"]);
    assert_eq!(
        client(&archive).post(ACTION, &json!({"analysisId": action.operation})).await.status,
        404
    );

    let ahead = json!({"date": "2999-01-01", "dslRequest": everything()});
    let analysis = client(&archive).run(ANALYSIS, ahead.clone()).await;
    for body in [ahead, json!({"analysisId": analysis.operation})] {
        client(&archive).run(ACTION, body).await.refused("ELIMINATION_IN_FUTURE");
    }
    assert_eq!(archive.units().await.len(), 3);
}

#[tokio::test]
async fn exports_that_hold_an_eliminated_unit_are_deleted() {
    let archive = holding(&office()).await;
    let charter = json!({"dslRequest": by_ids(&[archive.unit_id("Charter").await])});
    let whole = client(&archive).run(DIP, json!({"dslRequest": everything()})).await;
    let part = client(&archive).run(DIP, charter).await;
    assert!(files_holding(&archive, "Dredging").contains(&"package.zip".into()));
    client(&archive).run(ACTION, dated(everything())).await;
    assert_eq!(files_holding(&archive, "Dredging"), [""; 0]);
    assert_eq!(client(&archive).fetch(DIP, &whole.operation).await.json()["code"], "EXPORT_GONE");
    assert_eq!(client(&archive).fetch(DIP, &part.operation).await.status, 200);
}

#[tokio::test]
async fn a_damaged_batch_stops_the_elimination_before_anything_is_destroyed() {
    let archive = holding(&office()).await;
    let store = archive.path("store");
    let batch = files_under(&store).into_iter().find(|path| path.contains("/units-")).unwrap();
    let text = std::fs::read_to_string(store.join(&batch)).unwrap();
    std::fs::write(store.join(&batch), text.replace("Charter", "Chapter")).unwrap();
    client(&archive).run(ACTION, dated(everything())).await.refused("SERVICE_FAULT");
    assert_eq!(archive.units().await.len(), 5);
    assert_eq!(files_holding(&archive, "Dredging").len(), 2);
}

#[tokio::test]
async fn parents_and_groups_are_followed_across_batches() {
    let files: String = (0..1100).map(|n| plain(&format!("File{n}"), &Sip::uses("g"))).collect();
    let last = plain("Last", &ruled("Kept", &appraisal("SHORT", "Keep"), ""));
    let sip = Sip::of_units(&ruled("Series", &expired(), &(files + &last)));
    let archive =
        holding(&sip.with_group("g", &[("o", "BinaryMaster_1", b"One form for all.\n")])).await;
    let ended = client(&archive).run(ACTION, dated(everything())).await.ended("WARNING");
    assert_eq!(ended.report[0]["units"]["DELETED"], 1100);
    assert_eq!(titles(&archive).await, ["Kept", "Last", "Series"]);
    assert_eq!(files_holding(&archive, "One form"), [""; 0]);
    assert_eq!(files_holding(&archive, "\"File10"), ["manifest.xml", "reply.xml"]);
}

#[tokio::test]
async fn the_sums_of_the_register_follow_each_ingest_and_elimination() {
    let archive = holding(&office()).await;
    let remaining = async || {
        let sums =
            archive.call("GET", "/admin-external/v1/accessionregisters", json!({})).await.results();
        let growth = archive.call("GET", "/chartrier/v1/growth", Value::Null).await.json();
        let by_day: u64 = growth.as_object().unwrap().values().filter_map(Value::as_u64).sum();
        (Value::from_iter(sums.iter().map(|it| it["TotalUnits"]["remained"].clone())), by_day)
    };
    assert_eq!(remaining().await, (json!([5]), 5));
    archive.ingest(&Sip::sample().with_agency("PORT")).await.accepted();
    assert_eq!(remaining().await, (json!([5, 3]), 8));
    client(&archive).run(ACTION, dated(everything())).await.ended("WARNING");
    assert_eq!(remaining().await, (json!([2, 3]), 5));
    archive.ingest(&Sip::sample()).await.accepted();
    assert_eq!(remaining().await, (json!([5, 3]), 8));
}
