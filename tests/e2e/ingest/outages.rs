//! Ingests while the store or the index is unavailable.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use chartrier_ports::{Fault, Service};

use super::{master, refused};
use crate::support::{Call, Injection, Sip, TestArchive, files_under};

/// Fails the first `times` calls that `chosen` picks, and counts them all.
fn fail(
    archive: &TestArchive,
    times: u32,
    injection: Injection,
    chosen: fn(&Call) -> bool,
) -> Arc<AtomicU32> {
    let calls = Arc::new(AtomicU32::new(0));
    let counted = calls.clone();
    archive.faults.set(move |call| {
        (chosen(call) && counted.fetch_add(1, Ordering::SeqCst) < times).then(|| injection.clone())
    });
    calls
}

fn unavailable(service: Service) -> Fault {
    Fault::transient(service, "unreachable")
}

fn stores_objects(call: &Call) -> bool {
    call.method == "relocate" && call.subject.contains("/objects/")
}

#[tokio::test]
async fn a_write_is_tried_again_three_times_without_a_trace_in_the_logbook() {
    let archive = TestArchive::new().await;
    let calls = fail(&archive, 3, Injection::After(unavailable(Service::Store)), stores_objects);
    assert_eq!(archive.ingest(&Sip::sample()).await.problems(), [""; 0]);
    assert_eq!(calls.load(Ordering::SeqCst), 4);
    assert_eq!(master(&archive, "Budget").await, b"The budget is voted.\n");
}

#[tokio::test]
async fn after_its_retries_a_write_fails_permanently_and_is_rolled_back() {
    let archive = TestArchive::with_config("[retry]\nretries = 1").await;
    let calls =
        fail(&archive, u32::MAX, Injection::After(unavailable(Service::Store)), stores_objects);
    let ingested = refused(&archive, Sip::sample().zip(), "STORAGE_AVAILABILITY_CHECK.KO").await;
    assert_eq!(calls.load(Ordering::SeqCst), 2);
    assert!(ingested.reply.contains("Offre de stockage non disponible"));
    assert_eq!(ingested.event("STORAGE_AVAILABILITY_CHECK")["obIdIn"], "transfer-1");
}

#[tokio::test]
async fn a_permanent_fault_is_not_retried() {
    let archive = TestArchive::new().await;
    let calls = fail(
        &archive,
        u32::MAX,
        Injection::After(Fault::permanent(Service::Store, "read-only")),
        stores_objects,
    );
    refused(&archive, Sip::sample().zip(), "OBJ_STORAGE.KO").await;
    assert_eq!(calls.load(Ordering::SeqCst), 1);
}

#[tokio::test]
async fn with_the_store_unavailable_the_sender_still_gets_a_refusal_which_is_stored_later() {
    let archive = TestArchive::new().await;
    fail(&archive, u32::MAX, Injection::Before(unavailable(Service::Store)), |call| {
        call.subject.starts_with("Store") || call.method == "free_space"
    });
    let ingested = archive.ingest(&Sip::sample()).await.refused("STORAGE_AVAILABILITY_CHECK.KO");
    assert_eq!(archive.left_by(&ingested.operation), [""; 0]);
    let archive = archive.reopen().await;
    assert_eq!(archive.left_by(&ingested.operation), ["logbook.json", "reply.xml"]);
    assert_eq!(archive.ingested(&ingested.operation).await.reply, ingested.reply);
}

#[tokio::test]
async fn a_store_without_room_refuses_before_any_byte_is_staged() {
    let archive =
        TestArchive::with_config(&format!("[limits]\nreserve_bytes = {}", i64::MAX)).await;
    let staged = fail(&archive, 0, Injection::Before(unavailable(Service::Store)), |call| {
        call.subject.contains("/objects-")
    });
    let ingested = refused(&archive, Sip::sample().zip(), "STORAGE_AVAILABILITY_CHECK.KO").await;
    assert!(ingested.problems()[1].contains("Disponibilité de l'offre de stockage insuffisante"));
    assert_eq!(staged.load(Ordering::SeqCst), 0);
}

#[tokio::test]
async fn an_object_altered_on_its_way_to_the_store_is_caught() {
    let archive = TestArchive::new().await;
    let staging = archive.path("staging");
    archive.faults.set(move |call| {
        let staged = files_under(&staging)
            .into_iter()
            .filter(|path| stores_objects(call) && path.contains("/objects-"));
        staged
            .take(1)
            .for_each(|path| std::fs::write(staging.join(path), "The budget is vetoed\n").unwrap());
        None
    });
    assert!(
        refused(&archive, Sip::sample().zip(), "OBJ_STORAGE.KO")
            .await
            .reply
            .contains("does not read back")
    );
}

#[tokio::test]
async fn an_unavailable_index_gives_a_refusal_and_removes_what_was_stored() {
    let archive = TestArchive::new().await;
    fail(&archive, u32::MAX, Injection::Before(unavailable(Service::Index)), |call| {
        call.service == Service::Index
    });
    let ingested = archive.ingest(&Sip::sample()).await.refused("OG_METADATA_INDEXATION.KO");
    assert!(ingested.reply.contains("Échec de l'indexation des MD techniques"));
    assert_eq!(archive.left_by(&ingested.operation), ["logbook.json", "reply.xml"]);
    archive.faults.clear();
    assert_eq!(archive.units().await.len(), 0);
    assert_eq!(archive.reopen().await.groups().await.len(), 0);
}

#[tokio::test]
async fn units_that_were_indexed_go_when_the_register_cannot_be_written() {
    let archive = TestArchive::new().await;
    let full = Injection::Before(Fault::permanent(Service::Store, "no space left"));
    fail(&archive, u32::MAX, full, |call| {
        call.method == "put" && call.subject.contains("accessions-")
    });
    refused(&archive, Sip::sample().zip(), "ACCESSION_REGISTRATION.KO").await;
}

#[tokio::test]
async fn a_rollback_that_is_interrupted_goes_on_from_where_it_stopped() {
    let (archive, deletions) = (TestArchive::new().await, std::sync::mpsc::channel());
    let mut interrupted = false;
    archive.faults.set(move |call| match (call.service, call.method, &*call.subject) {
        (Service::Index, "put", "groups") => {
            Some(Injection::After(Fault::permanent(Service::Index, "broken")))
        }
        (Service::Index, "delete", collection) => {
            deletions.0.send(collection.to_owned()).unwrap();
            let fails = collection == "groups" && !std::mem::replace(&mut interrupted, true);
            fails.then(|| Injection::Before(Fault::transient(Service::Index, "busy")))
        }
        _ => None,
    });
    assert_eq!(archive.ingest(&Sip::sample()).await.outcome(), "KO");
    assert_eq!(Vec::from_iter(deletions.1.try_iter()), ["units", "groups", "groups"]);
}
