//! Parts of an archive put back from backups of different ages, or from another archive.

use std::path::Path;
use std::time::Duration;

use axum::http::Request;
use chartrier_archive::Config;
use chartrier_archive::proof::Rebuild;
use chartrier_ports::{Collection, Record, Records, Scope, Tenant};
use chartrier_query::{Filter, Search};
use tempfile::TempDir;

use super::*;
use crate::support::{Chartrier, copy_folder};

const CREDENTIALS: &str = "/chartrier/v1/credentials";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Age {
    Older,
    Current,
    Missing,
    Foreign,
}

/// Two units that have expired, and a token with its id.
async fn before_the_changes() -> (TestArchive, Value) {
    let units = ruled("Held", &expired(), &Sip::uses("g")) + &ruled("Parent", &expired(), "");
    let sip = Sip::of_units(&units).with_group("g", &[("o", "BinaryMaster_1", b"Evidence.\n")]);
    let archive = holding(&sip).await;
    let token = archive.call("POST", CREDENTIALS, json!({"context": "CT-000001"})).await.json();
    assert!(is_admitted(&archive, &token).await);
    (archive, token)
}

/// A child to keep, a hold, and a revocation: nothing may be destroyed any more.
async fn make_the_changes(archive: &TestArchive, token: &Value) {
    let child = ruled("Child", &appraisal("LONG", "Keep"), "");
    let attached = existing(&archive.unit_id("Parent").await, &child);
    archive.ingest(&Sip::of_units(&attached)).await.accepted();
    meanwhile::place_hold(archive, "Held").await;
    let path = format!("{CREDENTIALS}/{}", token["id"].as_str().unwrap());
    assert_eq!(archive.call("DELETE", &path, Value::Null).await.status, 200);
}

async fn is_admitted(archive: &TestArchive, token: &Value) -> bool {
    let request = Request::get("/chartrier/v1/session")
        .header("X-Tenant-Id", 0)
        .header("Authorization", format!("Bearer {}", token["token"].as_str().unwrap()));
    archive.send(request, "").await.status == 200
}

async fn try_to_eliminate(archive: &TestArchive) -> Answer {
    let answer = client(archive).post(ACTION, &dated(everything())).await;
    archive.idle().await;
    answer
}

async fn assert_changes_hold(archive: &TestArchive, token: &Value, context: &str) {
    assert!(!is_admitted(archive, token).await, "{context}");
    assert_eq!(try_to_eliminate(archive).await.status, 202, "{context}");
    assert_eq!(titles(archive).await, ["Child", "Held", "Parent"], "{context}");
    assert_eq!(files_holding(archive, "Evidence.").len(), 1, "{context}");
}

async fn rebuilds(archive: &TestArchive) -> bool {
    archive.archive.rebuild(Rebuild::default(), Duration::MAX).await.is_ok()
}

#[tokio::test]
async fn no_mix_of_store_records_and_index_destroys_what_is_held_or_revives_a_token() {
    use Age::*;
    let (archive, token) = before_the_changes().await;
    let (current, config) = archive.close().await;
    let older = TempDir::new().unwrap();
    copy_folder(current.path(), older.path());
    let archive = TestArchive::open(current, config);
    make_the_changes(&archive, &token).await;
    let (current, foreign) = (archive.close().await.0, holding(&office()).await.close().await.0);
    let ages = [Older, Current, Missing, Foreign];
    for mix in (0..64).map(|number| [number / 16, number / 4 % 4, number % 4].map(|n| ages[n])) {
        let (directory, context) = (TempDir::new().unwrap(), format!("{mix:?}"));
        for (part, age) in ["store", "db", "index"].into_iter().zip(mix) {
            let source = match age {
                Older => &older,
                Current => &current,
                Foreign => &foreign,
                Missing => continue,
            };
            copy_folder(&source.path().join(part), &directory.path().join(part));
        }
        let (archive, store) = (TestArchive::open(directory, Config::default()), mix[0]);
        let (stored, opened) =
            (files_under(&archive.path("store")), archive.archive.recover().await);
        assert_eq!(opened.is_ok(), mix == [store; 3], "{context}: {opened:?}");
        if let Err(refusal) = opened {
            assert!(refusal.cause.contains("chartrier rebuild"), "{context}: {refusal}");
            assert!(!is_admitted(&archive, &token).await, "{context}");
            assert!(try_to_eliminate(&archive).await.status >= 500, "{context}");
            assert_eq!(files_under(&archive.path("store")), stored, "{context}");
            let is_known_to_be_old = store == Older && mix.contains(&Current);
            assert_eq!(
                rebuilds(&archive).await,
                store != Missing && !is_known_to_be_old,
                "{context}"
            );
        }
        if store == Current {
            assert_changes_hold(&archive, &token, &context).await;
        }
    }
}

async fn all_records(records: &dyn Records) -> Vec<Record> {
    let page = records.scan(None).await.unwrap();
    assert!(page.next.is_none());
    page.records
}

#[tokio::test]
async fn records_restored_under_a_running_process_are_refused_at_the_next_request() {
    let (archive, token) = before_the_changes().await;
    let records = archive.folder.ports(None).records;
    let snapshot = all_records(&*records).await;
    make_the_changes(&archive, &token).await;
    let keys = all_records(&*records).await.into_iter().map(|record| record.key);
    records.delete(keys.collect()).await.unwrap();
    records.put(snapshot).await.unwrap();
    assert!(!is_admitted(&archive, &token).await);
    assert!(try_to_eliminate(&archive).await.status >= 500);
    assert!(rebuilds(&archive).await);
    assert_changes_hold(&archive, &token, "rebuilt").await;
}

#[tokio::test]
async fn later_commits_do_not_hide_that_one_collection_of_the_index_was_restored() {
    let (archive, token) = before_the_changes().await;
    let index = archive.folder.ports(None).index;
    let scopes = [0, u32::MAX].map(|n| Scope { tenant: Tenant(n), collection: Collection::Units });
    let ids = async |scope| {
        let hits = index.search(scope, &Search::new(Filter::everything())).await.unwrap().hits;
        Vec::from_iter(hits.into_iter().map(|hit| hit.id))
    };
    let snapshot = [ids(scopes[0]).await, ids(scopes[1]).await].concat();
    make_the_changes(&archive, &token).await;
    archive.ingest(&Sip::of_units(&plain("Later", ""))).await.accepted();
    // Of each scope, the first that came after the snapshot: the child, and its ingest's mark.
    for scope in scopes {
        let lost = ids(scope).await.into_iter().find(|id| !snapshot.contains(id));
        index.delete(scope, vec![lost.unwrap()]).await.unwrap();
    }
    let stored = files_holding(&archive, "\"Parent\"");
    try_to_eliminate(&archive).await;
    assert_eq!(files_holding(&archive, "\"Parent\""), stored);
    assert!(
        archive.archive.open().await.unwrap_err().cause.contains("The index is missing, older")
    );
    assert!(rebuilds(&archive).await);
    assert_eq!(titles(&archive).await, ["Child", "Held", "Later", "Parent"]);
}

#[tokio::test]
async fn a_store_that_goes_missing_under_a_running_process_accepts_no_ingest() {
    let archive = holding(&office()).await;
    std::fs::rename(archive.path("store"), archive.path("unmounted")).unwrap();
    std::fs::create_dir(archive.path("store")).unwrap();
    let request = archive.ingest_request("DEFAULT_WORKFLOW").header("X-Action", "RESUME");
    let id = archive.send(request, Sip::sample().zip()).await.operation();
    archive.idle().await;
    let recorded = archive.archive.operation(Tenant(0), id.parse().unwrap()).await.unwrap();
    assert!(recorded.is_none_or(|ingest| !ingest.logbook.outcome().is_success()));
    assert_eq!(files_under(&archive.path("store")), [""; 0]);
}

fn replace_folder(from: &Path, to: &Path) {
    std::fs::remove_dir_all(to).unwrap();
    std::fs::create_dir(to).unwrap();
    copy_folder(from, to);
}

#[test]
fn a_replica_that_is_foreign_or_further_on_is_refused_and_one_that_lags_is_named() {
    let chartrier = Chartrier::new();
    chartrier.write("sip.zip", Sip::sample().zip());
    chartrier.write("replicated.toml", "[proof]\nreplicas = [\"replica\"]");
    chartrier.write("replica/.keep", "");
    let run = |words: &[&str]| chartrier.run(&[&["--config", "replicated.toml"], words].concat());
    chartrier.succeed(&["--data", "foreign", "ingest", "sip.zip"]);
    for age in ["older", "current"] {
        assert_eq!(run(&["ingest", "sip.zip"]).code, 0);
        copy_folder(&chartrier.path("chartrier-data"), &chartrier.path(age));
    }
    for (data, replica, works, said) in [
        ("older", "current", false, "older than the replica"),
        ("missing", "current", false, "another archive"),
        ("current", "foreign", false, "another archive"),
        ("current", "older", true, "verify --repair"),
    ] {
        replace_folder(&chartrier.path(data), &chartrier.path("chartrier-data"));
        replace_folder(&chartrier.path(replica).join("store"), &chartrier.path("replica/store"));
        let (held, ran) = (files_under(&chartrier.path("replica")), run(&["ingest", "sip.zip"]));
        assert!((ran.code == 0) == works && ran.err.contains(said), "{data}, {replica}: {ran:?}");
        if !works {
            assert_ne!(run(&["rebuild"]).code, 0);
            assert_eq!(files_under(&chartrier.path("replica")), held);
        }
    }
    run(&["verify", "--repair"]);
    assert_eq!(run(&["verify"]).code, 0);
}
