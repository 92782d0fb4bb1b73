//! The states of a transaction, and what is left of it in each.

use std::time::Duration;

use chartrier_archive::proof::Rebuild;
use serde_json::{Value, json};

use super::{COLLECT, Deposit, assert_refused, ok};
use crate::support::{TestArchive, files_under};

const FILES: [(&str, &str); 1] = [("Works/plan.txt", "A plan.\n")];

#[tokio::test]
async fn a_refused_transaction_is_reopened_corrected_and_sent_again() {
    let archive = TestArchive::new().await;
    let deposit = Deposit::new(&archive, json!({"ArchivalAgreement": "NONE"})).await;
    assert_refused(&deposit.call("POST", "close", Value::Null).await, 400, "TRANSACTION_EMPTY");
    ok(deposit.upload(&FILES).await);
    assert_refused(&deposit.call("POST", "send", Value::Null).await, 400, "TRANSACTION_STATE");
    assert_eq!(deposit.send().await.outcome(), "KO");
    assert_eq!(deposit.record().await["Status"], "ACK_KO");
    assert_refused(&deposit.upload(&FILES).await, 400, "TRANSACTION_STATE");
    assert!(archive.download(&deposit.path("downloadSIP")).await.body.starts_with(b"PK"));

    ok(deposit.call("PUT", "reopen", Value::Null).await);
    let header = json!({"#id": deposit.id, "AutomaticIngest": true});
    ok(archive.call("PUT", &format!("{COLLECT}/transactions"), header).await);
    ok(deposit.call("POST", "close", Value::Null).await);
    archive.idle().await;
    assert_eq!(deposit.record().await["Status"], "ACK_OK");
    assert_eq!(archive.units().await.len(), 2);
    assert_refused(&deposit.call("PUT", "reopen", Value::Null).await, 400, "TRANSACTION_STATE");
}

#[tokio::test]
async fn a_check_keeps_nothing_and_its_sip_is_then_sent() {
    let archive = TestArchive::new().await;
    let deposit = Deposit::new(&archive, json!({})).await;
    ok(deposit.upload(&FILES).await);
    ok(deposit.own("POST", "check").await);
    archive.idle().await;
    archive.ingested(deposit.record().await["CheckOperationId"].as_str().unwrap()).await.accepted();
    assert!(archive.units().await.is_empty());
    ok(deposit.own("POST", "send").await);
    archive.idle().await;
    assert_eq!(archive.units().await.len(), 2);
}

#[tokio::test]
async fn only_the_content_of_what_is_done_is_purged() {
    let archive = TestArchive::with_config("[collect]\npurge_minutes = 0").await;
    let uploads = || {
        files_under(&archive.path("staging"))
            .into_iter()
            .filter(|it| it.contains("/content/"))
            .collect::<Vec<_>>()
    };
    let mut deposits = Vec::new();
    for _ in 0..3 {
        deposits.push(Deposit::new(&archive, json!({})).await);
        ok(deposits.last().unwrap().upload(&FILES).await);
    }
    let [sent, aborted, draft] = &deposits[..] else { unreachable!() };
    sent.send().await.accepted();
    ok(aborted.call("PUT", "abort", Value::Null).await);
    archive.archive.maintain().await.unwrap();
    assert!(
        !uploads().is_empty() && uploads().iter().all(|path| path.contains(&draft.id)),
        "{:?}",
        uploads()
    );
    let record = sent.record().await;
    assert_eq!(
        (&record["Status"], &record["Summary"]["extent"]["files"]),
        (&json!("ACK_OK"), &json!(1))
    );
    assert!(sent.units().await.is_empty());

    ok(archive.call("DELETE", &format!("{COLLECT}/projects/{}", draft.project), Value::Null).await);
    assert_refused(&draft.call("GET", "", Value::Null).await, 404, "COLLECT_UNKNOWN");
    assert!(uploads().is_empty());
}

#[tokio::test]
async fn a_draft_outlives_the_records_and_the_index() {
    let archive = TestArchive::new().await;
    let deposit = Deposit::new(&archive, json!({})).await;
    ok(deposit.upload(&FILES).await);
    let rebuilt = archive.archive.rebuild(Rebuild::default(), Duration::MAX).await;
    assert!(rebuilt.unwrap().is_done());
    let Deposit { project, id, .. } = deposit;
    let archive = archive.reopen().await;
    Deposit { archive: &archive, project, id }.send().await.accepted();
    assert_eq!(archive.units().await.len(), 2);
}

#[tokio::test]
async fn a_sending_is_whole_or_absent_after_a_kill() {
    let archive = TestArchive::new().await;
    let deposit = Deposit::new(&archive, json!({})).await;
    ok(deposit.upload(&[("minutes/june.txt", "The council met.\n")]).await);
    ok(deposit.call("POST", "close", Value::Null).await);
    let line = format!("POST {}", deposit.path("send"));
    let state = async |archive: &TestArchive| {
        json!([archive.units().await.len(), archive.groups().await.len()])
    };
    crate::support::is_whole_or_absent_after_kills(archive, "", (&line, Value::Null), state).await;
}
