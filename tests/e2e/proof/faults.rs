//! Fails each call to a port in turn, before and after its effect.

use std::sync::Mutex;

use chartrier_ports::{Fault, Service};

use super::*;
use crate::support::{Call, Injection};

/// A verification reads every earlier round, so the archive is replaced from time to time.
const ROUNDS_PER_ARCHIVE: usize = 8;
/// For these calls, to fail before and to fail after are the same.
const WITHOUT_EFFECT: [&str; 6] = ["get", "read", "size", "list", "search", "free_space"];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Permanent,
    Transient,
    /// Every later call fails too, as if the process had died there.
    Outage,
}

#[derive(Clone, Copy, Debug)]
enum Subject {
    Ingest,
    Update,
    Import,
    Seal,
}

/// How many of the things that an operation writes can be seen, out of how many.
type Shown = (usize, usize);

impl Subject {
    async fn prepared(self) -> (TestArchive, String) {
        let archive = started("", None).await;
        if matches!(self, Self::Ingest | Self::Import) {
            return (archive, String::new());
        }
        archive.ingest(&Sip::sample()).await.accepted();
        let unit = archive.unit_id("Budget").await;
        (archive, unit)
    }

    /// Sends the request. Returns its operation, and whether the answer says that it is done.
    async fn send(self, archive: &TestArchive, unit: &str, mark: &str) -> (String, bool) {
        let answer = match self {
            Self::Ingest => {
                let request =
                    archive.ingest_request("DEFAULT_WORKFLOW").header("X-Action", "RESUME");
                archive.send(request, Sip::sample().zip()).await
            }
            Self::Update => {
                let action = json!({"$action": [{"$set": {"Title": mark, "Description": mark}}]});
                archive.call("PUT", &format!("/access-external/v1/units/{unit}"), action).await
            }
            Self::Import => {
                let file = format!("Identifier,Name,Description\nPORT,{mark},\nTOWN,{mark},\n");
                archive.post_file("/admin-external/v1/agencies", file).await
            }
            Self::Seal => archive.call("POST", "/chartrier/v1/seals", Value::Null).await,
        };
        (answer.operation(), matches!(answer.status, 200 | 201))
    }

    async fn shown(self, archive: &TestArchive, operation: &str, mark: &str) -> Shown {
        let count = |all: Vec<Value>, field: &str, value: &str| {
            all.iter().filter(|one| one[field] == value).count()
        };
        match self {
            Self::Ingest => {
                let objects = files_under(&archive.path("store/tenants/0/objects").join(operation));
                let entries = [archive.units().await, archive.groups().await].concat();
                (count(entries, "#opi", operation) + objects.len(), 7)
            }
            Self::Update => {
                let query = json!({"$query": [{"$match": {"Title": mark}}], "$projection": {}});
                let found = archive.call("GET", "/access-external/v1/units", query).await.results();
                (found.len() + count(archive.units().await, "Description", mark), 2)
            }
            Self::Import => {
                let agencies = archive
                    .call("GET", "/admin-external/v1/agencies", json!({"$projection": {}}))
                    .await;
                (count(agencies.results(), "Name", mark), 2)
            }
            Self::Seal => {
                let is_last = archive.proof_status().await["lastSeal"]["id"] == operation;
                let has_zip = archive.left_by(operation).contains(&"writes-000.zip".into());
                (usize::from(is_last) + usize::from(has_zip), 2)
            }
        }
    }
}

/// Makes the call at `position` fail, and tells afterwards which one that was.
fn inject(
    archive: &TestArchive,
    position: usize,
    after: bool,
    kind: Kind,
) -> Arc<Mutex<Option<Call>>> {
    let (hit, mut seen) = (Arc::new(Mutex::new(None)), 0);
    let told = hit.clone();
    archive.faults.set(move |call| {
        let fault = match kind {
            Kind::Transient => Fault::transient(call.service, "injected"),
            _ => Fault::permanent(call.service, "injected"),
        };
        seen += 1;
        if seen - 1 != position {
            return (seen > position && kind == Kind::Outage).then_some(Injection::Before(fault));
        }
        *told.lock().unwrap() = Some(call.clone());
        Some(if after { Injection::After(fault) } else { Injection::Before(fault) })
    });
    hit
}

/// Returns the call that failed, if the operation made that many.
async fn round(
    subject: Subject,
    (archive, unit): &(TestArchive, String),
    case: (usize, bool, Kind),
) -> Option<Call> {
    // A single word, so that no search for it finds the mark of another round.
    let mark = fastrand::u64(..).to_string();
    let hit = inject(archive, case.0, case.1, case.2);
    let (operation, acknowledged) = subject.send(archive, unit, &mark).await;
    archive.idle().await;
    archive.faults.clear();
    let hit = hit.lock().unwrap().take();
    let context = format!("{subject:?} {case:?} {hit:?}");
    let status = async || {
        let state = archive
            .call("HEAD", &format!("/admin-external/v1/operations/{operation}"), Value::Null)
            .await;
        let status =
            state.headers.get("X-Global-Execution-Status").map(|status| status.to_str().unwrap());
        (state.status, matches!(status, Some("OK" | "WARNING")))
    };
    let told = status().await;
    archive.archive.recover().await.expect(&context);
    archive.idle().await;
    let (state, succeeded) = status().await;
    assert_ne!(state, 202, "{context}: still running");
    assert!(told.0 != 200 || told.1 == succeeded, "{context}: its outcome has changed");
    assert!(succeeded || !acknowledged && hit.is_some(), "{context}: not done");
    let (shown, all) = subject.shown(archive, &operation, &mark).await;
    assert_eq!(shown, if succeeded { all } else { 0 }, "{context}");
    archive.assert_sound(&context).await;
    assert_eq!(files_under(&archive.path("staging")), [""; 0], "{context}");
    hit
}

/// With `CHARTRIER_ALL_FAULTS`, each call fails in each of the three ways, and else in one of them.
async fn fail_each_call(subject: Subject) {
    let kinds = [Kind::Permanent, Kind::Outage, Kind::Transient];
    let ways = if std::env::var_os("CHARTRIER_ALL_FAULTS").is_some() { kinds.len() } else { 1 };
    let (mut prepared, mut rounds) = (subject.prepared().await, 0);
    for position in 0.. {
        let mut reached = false;
        for way in 0..ways {
            for after in [false, true] {
                let kind = kinds[(position + way + usize::from(after)) % kinds.len()];
                let hit = round(subject, &prepared, (position, after, kind)).await;
                (reached, rounds) = (reached || hit.is_some(), rounds + 1);
                if rounds % ROUNDS_PER_ARCHIVE == 0 {
                    prepared = subject.prepared().await;
                }
                if hit.is_none_or(|call| WITHOUT_EFFECT.contains(&call.method)) {
                    break;
                }
            }
        }
        if !reached {
            println!("{subject:?}: {position} calls, {rounds} rounds");
            return assert!(position > 20);
        }
    }
}

#[tokio::test]
async fn an_ingest_ends_with_all_or_nothing_whichever_call_fails() {
    fail_each_call(Subject::Ingest).await;
}

#[tokio::test]
async fn an_update_ends_with_all_or_nothing_whichever_call_fails() {
    fail_each_call(Subject::Update).await;
}

#[tokio::test]
async fn an_import_ends_with_all_or_nothing_whichever_call_fails() {
    fail_each_call(Subject::Import).await;
}

#[tokio::test]
async fn a_seal_ends_with_all_or_nothing_whichever_call_fails() {
    fail_each_call(Subject::Seal).await;
}

#[tokio::test]
async fn all_that_an_operation_stored_is_synced_before_its_commit() {
    for subject in [Subject::Ingest, Subject::Update, Subject::Import, Subject::Seal] {
        let (archive, unit) = subject.prepared().await;
        let calls = Arc::new(Mutex::new(Vec::<Call>::new()));
        let told = calls.clone();
        archive.faults.set(move |call| {
            told.lock().unwrap().push(call.clone());
            None
        });
        subject.send(&archive, &unit, "mark").await;
        archive.idle().await;
        let calls = calls.lock().unwrap();
        let commit = calls
            .iter()
            .position(|call| call.method == "put_new" && call.subject.ends_with("logbook.json"));
        let (before, after) = calls.split_at(commit.unwrap());
        let stores = |call: &Call| {
            call.subject.starts_with("Store/")
                && ["put", "relocate", "finish"].contains(&call.method)
        };
        let last_write = before.iter().rposition(stores).unwrap();
        for service in [Service::Store, Service::Records] {
            let syncs = |call: &Call| call.service == service && call.method == "sync";
            assert!(before[last_write..].iter().any(syncs), "{subject:?}: {service}");
        }
        assert!(!after.iter().any(stores), "{subject:?}");
    }
}
