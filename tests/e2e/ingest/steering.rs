//! An ingest that is paused, resumed or cancelled.

use crate::support::{Answer, Sip, TestArchive};

async fn steer(archive: &TestArchive, method: &str, operation: &str, action: &str) -> Answer {
    let request = archive.request(method, &format!("/admin-external/v1/operations/{operation}"));
    let answer = archive.send(request.header("X-Action", action), "").await;
    archive.idle().await;
    answer
}

/// An ingest that has run every stage but its last.
async fn paused_before_last_stage(archive: &TestArchive) -> String {
    let request = archive.ingest_request("DEFAULT_WORKFLOW").header("X-Action", "NEXT");
    let operation = archive.send(request, Sip::sample().zip()).await.operation();
    archive.idle().await;
    for _ in 0..4 {
        assert_eq!(
            steer(archive, "HEAD", &operation, "").await.headers["X-Global-Execution-State"],
            "PAUSE"
        );
        steer(archive, "PUT", &operation, "NEXT").await;
    }
    operation
}

#[tokio::test]
async fn what_is_stored_and_indexed_stays_hidden_until_the_commit_even_across_a_restart() {
    let archive = TestArchive::new().await;
    let operation = paused_before_last_stage(&archive).await;
    assert!(archive.left_by(&operation).contains(&"units-000000.jsonl".into()));
    assert_eq!((archive.units().await.len(), archive.groups().await.len()), (0, 0));
    let archive = archive.reopen().await;
    assert_eq!(archive.units().await.len(), 0);
    steer(&archive, "PUT", &operation, "RESUME").await;
    archive.ingested(&operation).await.accepted();
    assert_eq!(archive.units().await.len(), 3);
}

#[tokio::test]
async fn a_cancelled_ingest_is_rolled_back_and_answered() {
    let archive = TestArchive::new().await;
    let operation = paused_before_last_stage(&archive).await;
    steer(&archive, "DELETE", &operation, "").await;
    assert!(archive.ingested(&operation).await.reply.contains("annulée"));
    assert_eq!(archive.left_by(&operation), ["logbook.json", "reply.xml"]);
    assert_eq!(archive.units().await.len(), 0);
    assert_eq!(steer(&archive, "PUT", &operation, "RESUME").await.status, 409);
}
