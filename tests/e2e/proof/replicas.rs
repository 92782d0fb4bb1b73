use chartrier_ports::{Fault, Service};

use super::*;
use crate::support::Injection;

fn contents(folder: &Path) -> Vec<(String, Vec<u8>)> {
    let read = |key: String| (key.clone(), std::fs::read(folder.join(key)).unwrap());
    files_under(folder).into_iter().map(read).collect()
}

#[track_caller]
fn assert_mirrored(archive: &TestArchive) {
    let (store, replica) = (archive.path("store"), archive.path("replica/store"));
    assert_eq!(files_under(&store), files_under(&replica));
    assert!(contents(&store) == contents(&replica));
}

fn holds(folder: &Path, text: &str) -> bool {
    contents(folder)
        .iter()
        .any(|(key, bytes)| !key.ends_with(".xml") && String::from_utf8_lossy(bytes).contains(text))
}

#[tokio::test]
async fn a_replica_has_all_that_the_store_has_and_loses_what_is_eliminated() {
    let archive = started("", Some(Arc::default())).await;
    archive.import_short_rule().await;
    let large = vec![b'x'; (8 << 20) + 1];
    let sip = Sip::of_units(&unit("plan", "Plan", &Sip::uses("g"))).with_group(
        "g",
        &[("o", "BinaryMaster_1", &large), ("p", "Dissemination_1", &large[..4 << 20])],
    );
    archive.ingest(&sip).await.accepted();
    archive.ingest(&expiring()).await.accepted();
    archive.sealed().await;
    assert_mirrored(&archive);
    assert!(holds(&archive.path("replica"), "4000 francs"));
    archive.eliminate_invoices().await;
    assert_mirrored(&archive);
    assert!(
        !holds(&archive.path("replica"), "4000 francs")
            && !holds(&archive.path("replica"), "Invoices")
    );

    let key = archive.stored_key(&["objects/"]);
    flip_bit(&archive.in_store(&key), 8 << 20);
    assert_eq!(archive.repaired().await.problems(), [("FILE_ALTERED", &*key)]);
    assert_mirrored(&archive);
}

#[tokio::test]
async fn a_flipped_bit_in_either_copy_is_repaired_as_a_logged_operation() {
    let (archive, ingest) = holding_sample(Some(Arc::default())).await;
    archive.sealed().await;
    let parts: [&[&str]; 4] =
        [&["objects/"], &[&ingest, "units-"], &[&ingest, "logbook"], &["lifecycles-000.zip"]];
    let keys = parts.map(|parts| archive.stored_key(parts));
    let intact = keys.each_ref().map(|key| std::fs::read(archive.in_store(key)).unwrap());
    for (copy, name) in [("store", Value::Null), ("replica/store", json!("cellar"))] {
        keys.iter().for_each(|key| flip_bit(&archive.path(copy).join(key), 12));
        let found = archive.verified().await;
        assert_eq!((&*found.outcome, found.lines.len()), ("KO", 4), "{:?}", found.problems());
        let repair = archive.repaired().await;
        assert_eq!(
            (&*repair.outcome, &repair.logbook["evType"]),
            ("WARNING", &json!("REPAIR_ARCHIVE"))
        );
        assert!(repair.lines.iter().all(|line| line["repaired"] == true && line["copy"] == name));
        for (key, intact) in keys.iter().zip(&intact) {
            assert!(repair.logbook.to_string().contains(key));
            assert!(std::fs::read(archive.path(copy).join(key)).unwrap() == *intact, "{key}");
        }
        archive.assert_sound("repaired").await;
    }
    ["store", "replica/store"]
        .iter()
        .for_each(|copy| flip_bit(&archive.path(copy).join(&keys[0]), 3));
    let hopeless = archive.repaired().await;
    assert_eq!((&*hopeless.outcome, &hopeless.summary["repaired"]), ("KO", &json!(0)));
}

#[tokio::test]
async fn a_repair_fills_a_new_replica() {
    let (archive, _) = holding_sample(None).await;
    archive.sealed().await;
    let (directory, config) = archive.close().await;
    let archive = guarded(directory, config, Some(Arc::default()));
    assert_eq!(archive.repaired().await.outcome, "WARNING");
    assert_mirrored(&archive);
    archive.assert_sound("filled").await;
}

#[tokio::test]
async fn a_replica_that_missed_an_elimination_brings_nothing_back() {
    let archive = started("", Some(Arc::default())).await;
    archive.import_short_rule().await;
    archive.ingest(&expiring()).await.accepted();
    let (directory, config) = archive.close().await;
    let alone = guarded(directory, config, None);
    alone.eliminate_invoices().await;
    let (directory, config) = alone.close().await;
    let archive = guarded(directory, config, Some(Arc::default()));
    let repair = archive.repaired().await;
    let left: Vec<_> = repair.lines.iter().filter(|line| line["repaired"] == false).collect();
    assert_eq!((left.len(), &left[0]["finding"]["code"]), (1, &json!("FILE_STRAY")), "its object");
    assert!(
        !holds(&archive.path("store"), "Invoices") && !holds(&archive.path("replica"), "Invoices")
    );
    archive.rebuilt().await;
    assert_mirrored(&archive);
    archive.assert_sound("the elimination is complete").await;
}

#[tokio::test]
async fn no_ingest_is_accepted_unless_the_replica_holds_it_as_it_was_sent() {
    let replica = Arc::new(Faults::default());
    let archive = started("", Some(replica.clone())).await;
    replica.set(|call| {
        let down = Fault::transient(Service::Store, "unplugged");
        (call.method == "put" && call.subject.contains("objects/"))
            .then_some(Injection::Before(down))
    });
    let unplugged = archive.ingest(&Sip::sample()).await;
    assert!(
        unplugged.outcome() == "KO"
            && unplugged.logbook.to_string().contains("replica cellar: unplugged")
    );

    let store = archive.path("replica/store");
    replica.set(move |call| {
        if call.method == "read" && call.subject.contains("objects/") {
            flip_bit(&store.join(call.subject.trim_start_matches("Store/")), 0);
        }
        None
    });
    assert_eq!(archive.ingest(&Sip::sample()).await.outcome(), "KO");
    replica.clear();
    assert!(archive.units().await.is_empty());
    assert_mirrored(&archive);
    archive.assert_sound("rolled back").await;
}

#[tokio::test]
async fn a_commit_that_missed_the_replica_shows_only_once_it_is_there() {
    let replica = Arc::new(Faults::default());
    let archive = started("", Some(replica.clone())).await;
    replica.set(|call| {
        let down = Fault::transient(Service::Store, "unplugged");
        call.subject.ends_with("logbook.json").then_some(Injection::Before(down))
    });
    let request = archive.ingest_request("DEFAULT_WORKFLOW").header("X-Action", "RESUME");
    let ingest = archive.send(request, Sip::sample().zip()).await.operation();
    archive.idle().await;
    let state =
        archive.call("HEAD", &format!("/admin-external/v1/operations/{ingest}"), Value::Null).await;
    assert_eq!(state.status, 202);
    replica.clear();
    archive.archive.recover().await.unwrap();
    archive.ingested(&ingest).await.accepted();
    assert_mirrored(&archive);
}
