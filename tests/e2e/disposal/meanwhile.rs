//! Changes that arrive between an operation's batches and its commit.

use chartrier_archive::operation::Command;
use chartrier_ports::{Fault, Service, Stage, Tenant};
use serde_json::{Value, json};

use super::*;
use crate::support::Injection;

async fn with_office() -> TestArchive {
    let archive = empty_archive("[retry]\nretries = 1000000").await;
    archive.ingest(&office()).await.accepted();
    archive
}

/// Starts an operation, and holds it before its last stage.
async fn held_before_its_end(archive: &TestArchive, route: &str, body: Value) -> String {
    archive.faults.set(|call| {
        let starts = call.method == "read" && call.subject.ends_with("request.json");
        starts.then(|| Injection::Before(Fault::transient(Service::Store, "not yet")))
    });
    let operation = client(archive).post(route, &body).await.operation();
    let id = operation.parse().unwrap();
    archive.archive.steer(Tenant(0), id, Command::Pause).await.unwrap();
    archive.faults.clear();
    loop {
        archive.idle().await;
        if archive.archive.operation(Tenant(0), id).await.unwrap().unwrap().stage()
            == Some(Stage::Finish)
        {
            return operation;
        }
        archive.archive.steer(Tenant(0), id, Command::Next).await.unwrap();
    }
}

async fn resume(archive: &TestArchive, operation: &str) -> Ended {
    archive.archive.steer(Tenant(0), operation.parse().unwrap(), Command::Resume).await.unwrap();
    client(archive).ended(operation).await
}

pub(super) async fn place_hold(archive: &TestArchive, title: &str) {
    let hold = json!({"HoldRule": {"Rules": [{"Rule": "FREEZE", "PreventRearrangement": true}]}});
    let body = json!({"dslRequest": by_ids(&[archive.unit_id(title).await]), "ruleActions": {"add": [hold]}});
    client(archive).run("v1/units/rules", body).await.ended("OK");
}

#[tokio::test]
async fn a_hold_placed_on_an_ancestor_prevents_elimination() {
    let archive = with_office().await;
    let operation = held_before_its_end(&archive, ACTION, dated(everything())).await;
    place_hold(&archive, "Office").await;
    let ended = resume(&archive, &operation).await.ended("WARNING");
    assert_eq!(
        ended.report[0]["units"],
        json!({"GLOBAL_STATUS_KEEP": 2, "GLOBAL_STATUS_CONFLICT": 3})
    );
    assert_eq!(files_holding(&archive, "Dredging").len(), 2);
}

#[tokio::test]
async fn a_child_that_is_ingested_or_moved_in_saves_its_parents() {
    for moved in [false, true] {
        let archive = with_office().await;
        let operation = held_before_its_end(&archive, ACTION, dated(everything())).await;
        let quayside = archive.unit_id("Quayside").await;
        if moved {
            let order = reclassification::order(&archive, &["Charter"], &["Quayside"], &[]).await;
            client(&archive).run(RECLASSIFICATION, json!([order])).await.ended("OK");
        } else {
            archive
                .ingest(&Sip::of_units(&existing(&quayside, &plain("Annex", ""))))
                .await
                .accepted();
        }
        let ended = resume(&archive, &operation).await;
        assert_eq!(ended.line(&quayside)["status"], "NON_DESTROYABLE_HAS_CHILD_UNITS");
        assert_eq!(ended.report[0]["units"]["DELETED"], 1);
        assert!(
            titles(&archive).await.ends_with(&["Invoices", "Office", "Quayside"].map(String::from))
        );
    }
}

#[tokio::test]
async fn a_group_that_gains_a_unit_stays() {
    let archive = with_office().await;
    let operation = held_before_its_end(&archive, ACTION, dated(everything())).await;
    let group = archive.unit("Quayside").await["#object"].as_str().unwrap().to_owned();
    let reuse = format!(
        "<DataObjectGroup><DataObjectGroupExistingReferenceId>{group}</DataObjectGroupExistingReferenceId></DataObjectGroup>"
    );
    archive.ingest(&Sip::of_units(&plain("Exhibit", &reuse))).await.accepted();
    assert_eq!(resume(&archive, &operation).await.line(&group)["status"], "PARTIAL_DETACHMENT");
    assert_eq!(titles(&archive).await, ["Charter", "Exhibit", "Office"]);
    assert_eq!(files_holding(&archive, "Dredging").len(), 2);
}

#[tokio::test]
async fn of_two_eliminations_of_the_same_units_only_one_counts_them() {
    let archive = with_office().await;
    let operation = held_before_its_end(&archive, ACTION, dated(everything())).await;
    client(&archive).run(ACTION, dated(everything())).await;
    assert_eq!(
        resume(&archive, &operation).await.report[0]["units"],
        json!({"GLOBAL_STATUS_KEEP": 2})
    );
    assert_verifies(&archive).await;
}

#[tokio::test]
async fn an_export_that_an_elimination_overtakes_leaves_no_package() {
    let archive = with_office().await;
    let operation = held_before_its_end(&archive, DIP, json!({"dslRequest": everything()})).await;
    client(&archive).run(ACTION, dated(everything())).await;
    resume(&archive, &operation).await.refused("EXPORT_OVERTAKEN");
    assert_eq!(files_under(&archive.path("staging")), [""; 0]);
}

#[tokio::test]
async fn a_reclassification_is_checked_against_the_graph_at_its_commit() {
    for code in ["RECLASSIFICATION_CYCLE", "RECLASSIFICATION_HELD", "DISPOSAL_UNKNOWN_UNIT"] {
        let archive = with_office().await;
        let order = reclassification::order(&archive, &["Charter"], &["Quayside"], &[]).await;
        let operation = held_before_its_end(&archive, RECLASSIFICATION, json!([order])).await;
        match code {
            "RECLASSIFICATION_CYCLE" => {
                let order =
                    reclassification::order(&archive, &["Invoices"], &["Charter"], &[]).await;
                client(&archive).run(RECLASSIFICATION, json!([order])).await.ended("OK");
            }
            "RECLASSIFICATION_HELD" => place_hold(&archive, "Office").await,
            _ => drop(client(&archive).run(ACTION, dated(everything())).await),
        }
        resume(&archive, &operation).await.refused(code);
    }
}
