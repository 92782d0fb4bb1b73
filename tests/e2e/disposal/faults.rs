//! A fault on each call of an operation, before and after its effect: all is done, or nothing.

use std::sync::{Arc, Mutex};

use chartrier_archive::Config;
use chartrier_ports::Fault;
use serde_json::{Value, json};
use tempfile::TempDir;

use super::*;
use crate::support::{Injection, copy_folder, is_whole_or_absent_after_kills};

const READS: [&str; 6] = ["size", "read", "list", "get", "search", "free_space"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum FaultKind {
    /// The call has its effect and its answer is lost, once.
    Transient,
    /// The call fails permanently, without effect.
    Permanent,
    /// The call has its effect, and no later one gets through until a restart.
    Crash,
}

impl FaultKind {
    /// For the operations that are only crashed, unless `CHARTRIER_ALL_FAULTS` is set.
    pub(super) fn wanted() -> &'static [Self] {
        let all = &[Self::Crash, Self::Transient, Self::Permanent];
        if std::env::var_os("CHARTRIER_ALL_FAULTS").is_some() { all } else { &all[..1] }
    }
}

async fn copy_of(original: &TempDir) -> TestArchive {
    let directory = tempfile::tempdir().unwrap();
    copy_folder(original.path(), directory.path());
    let archive = TestArchive::open(directory, Config::default());
    archive.archive.open().await.unwrap();
    archive
}

/// What the archive holds, without the ids and the times of operations.
pub(super) async fn state(archive: &TestArchive) -> Value {
    let entries = [archive.units().await, archive.groups().await].concat();
    let places = entries
        .iter()
        .map(|it| json!([it["#id"], it["#version"], it["#unitups"], it["#allunitups"]]));
    let register =
        archive.call("GET", "/admin-external/v1/accessionregisterdetails", json!({})).await;
    let requests = archive.call("GET", "/chartrier/v1/eliminations", Value::Null).await.json();
    json!({
        "open": requests["requests"].as_array().unwrap().len(),
        "certificates": files_under(&archive.path("store")).iter().filter(|it| it.ends_with("certificate.json")).count(),
        "entries": places.collect::<Value>(),
        "people": archive.call("GET", "/chartrier/v1/people", Value::Null).await.json().as_array().unwrap().len(),
    "register": register.results()[0]["TotalObjects"],
        "bytes": files_holding(archive, "Dredging"),
        "descriptions": files_holding(archive, "bill.txt").len(),
        "work": files_under(&archive.path("staging/work")),
    })
}

/// Returns the answer, and the methods that were called.
async fn run_with(
    archive: &TestArchive,
    route: &str,
    body: &Value,
    fault: Option<(usize, FaultKind)>,
) -> (Answer, Vec<&'static str>) {
    let calls = Arc::new(Mutex::new(Vec::new()));
    let seen = calls.clone();
    archive.faults.set(move |call| {
        let mut calls = seen.lock().unwrap();
        calls.push(call.method);
        let (at, kind) = fault?;
        let permanent = Fault::permanent(call.service, "injected");
        match (kind, (calls.len() - 1).checked_sub(at)?) {
            (FaultKind::Transient, 0) => {
                Some(Injection::After(Fault::transient(call.service, "injected")))
            }
            (FaultKind::Crash, 0) => Some(Injection::After(permanent)),
            (FaultKind::Permanent, 0) | (FaultKind::Crash, _) => Some(Injection::Before(permanent)),
            _ => None,
        }
    });
    let answer = client(archive).post(route, body).await;
    archive.idle().await;
    archive.faults.clear();
    (answer, calls.lock().unwrap().clone())
}

pub(super) async fn is_all_or_nothing(
    archive: TestArchive,
    route: &str,
    body: Value,
    kind: FaultKind,
) {
    let before = state(&archive).await;
    let (original, _) = archive.close().await;
    let archive = copy_of(&original).await;
    let (_, calls) = run_with(&archive, route, &body, None).await;
    let after = state(&archive).await;
    assert_ne!(before, after);
    let mut outcomes = [0, 0];
    for (at, method) in calls.iter().enumerate() {
        // A read has no effect, so failing after it is the same as failing before.
        if kind != FaultKind::Permanent && READS.contains(method) {
            continue;
        }
        let archive = copy_of(&original).await;
        let (answer, _) = run_with(&archive, route, &body, Some((at, kind))).await;
        let archive = archive.reopen().await;
        let recorded = archive
            .archive
            .operation(chartrier_ports::Tenant(0), answer.operation().parse().unwrap());
        let done = recorded.await.unwrap().is_some_and(|it| it.logbook.outcome().is_success());
        let what = format!("{kind:?} at call {at}, {method}");
        assert_eq!(&state(&archive).await, if done { &after } else { &before }, "{what}");
        assert!(done || kind != FaultKind::Transient || answer.status != 202, "{what}");
        assert_verifies(&archive).await;
        outcomes[usize::from(done)] += 1;
    }
    assert!(outcomes[0] > 0 && outcomes[1] > 0, "{outcomes:?}");
}

async fn elimination(kind: FaultKind) {
    let archive = holding(&office()).await;
    client(&archive).run(DIP, json!({"dslRequest": everything()})).await.ended("OK");
    let mut request = dated(everything());
    request["redactManifests"] = true.into();
    is_all_or_nothing(archive, ACTION, request, kind).await;
}

async fn reclassification(kind: FaultKind) {
    let archive = holding(&office()).await;
    let order = reclassification::order(&archive, &["Invoices"], &["Charter"], &["Office"]).await;
    is_all_or_nothing(archive, RECLASSIFICATION, json!([order]), kind).await;
}

#[tokio::test]
async fn an_elimination_outlives_a_lost_answer() {
    elimination(FaultKind::Transient).await;
}

#[tokio::test]
async fn an_elimination_is_whole_or_absent_after_a_permanent_fault() {
    elimination(FaultKind::Permanent).await;
}

#[tokio::test]
async fn an_elimination_is_whole_or_absent_after_a_crash() {
    elimination(FaultKind::Crash).await;
}

#[tokio::test]
async fn a_reclassification_is_whole_or_absent_after_any_fault() {
    for kind in [FaultKind::Transient, FaultKind::Permanent, FaultKind::Crash] {
        reclassification(kind).await;
    }
}

fn mass_update() -> Value {
    json!({"$query": [{"$exists": "#id"}], "$action": [{"$set": {"Description": "Revised"}}]})
}

fn invitation() -> Value {
    json!({"name": "A reader", "role": "reader"})
}

#[tokio::test]
async fn a_mass_update_or_an_invitation_is_whole_or_absent_after_a_fault() {
    for &kind in FaultKind::wanted() {
        for (route, body) in [("v1/units", mass_update()), ("/chartrier/v1/people", invitation())] {
            is_all_or_nothing(holding(&office()).await, route, body, kind).await;
        }
    }
}

#[tokio::test]
async fn a_mass_update_or_an_invitation_is_whole_or_absent_after_a_kill() {
    for request in [
        ("POST /access-external/v1/units", mass_update()),
        ("POST /chartrier/v1/people", invitation()),
    ] {
        is_whole_or_absent_after_kills(holding(&office()).await, "", request, state).await;
    }
}
