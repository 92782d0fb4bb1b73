//! Updates that overlap, or that a fault cuts short.

use chartrier_ports::{Fault, Service};
use futures_util::future::join_all;
use serde_json::json;

use super::{Ended, everything, holdings, post, put, run, with_actions};
use crate::support::{Injection, TestArchive};

/// Also ends any fault.
async fn steer(archive: &TestArchive, operation: &str, action: &str) {
    let request = archive.request("PUT", &format!("/admin-external/v1/operations/{operation}"));
    assert_eq!(archive.send(request.header("X-Action", action), "").await.status, 200);
    archive.faults.clear();
    archive.idle().await;
}

#[tokio::test]
async fn a_unit_that_changes_under_a_mass_update_keeps_both_changes() {
    let archive = holdings().await;
    let id = archive.unit_id("Budget").await;
    let body = with_actions(everything(), json!([{"$add": {"Tag": "mass"}}]));
    archive.faults.set(|call| {
        let held = Injection::Before(Fault::transient(Service::Store, "held until it is paused"));
        call.subject.contains("proposals").then_some(held)
    });
    let operation = post(&archive, "units", body).await.operation();
    steer(&archive, &operation, "PAUSE").await;
    while !archive.left_by(&operation).iter().any(|file| file.ends_with("proposals-0.json")) {
        steer(&archive, &operation, "NEXT").await;
    }
    assert_eq!(put(&archive, &id, json!([{"$add": {"Tag": "single"}}])).await.status, 200);
    steer(&archive, &operation, "RESUME").await;
    Ended::of(&archive, operation).await.is("OK");
    let budget = archive.unit("Budget").await;
    assert_eq!(budget["Tag"], json!(["money", "vote", "single", "mass"]));
    assert_eq!(budget["#version"], 2);
}

#[tokio::test(flavor = "multi_thread")]
async fn concurrent_updates_are_all_applied() {
    let archive = holdings().await;
    let id = archive.unit_id("Harbour").await;
    let push = |number: usize| json!([{"$push": {"Tag": number.to_string()}}]);
    let singles = join_all((0..6).map(|number| put(&archive, &id, push(number))));
    let masses =
        join_all((6..10).map(|n| post(&archive, "units", with_actions(everything(), push(n)))));
    tokio::join!(singles, masses);
    archive.idle().await;
    let mut harbour = archive.unit("Harbour").await;
    let mut tags: Vec<String> = serde_json::from_value(harbour["Tag"].take()).unwrap();
    tags.sort();
    assert_eq!((tags.concat().as_str(), &harbour["#version"]), ("0123456789", &json!(10)));
}

#[tokio::test]
async fn an_update_of_a_version_that_is_no_longer_the_latest_is_refused() {
    let archive = holdings().await;
    let path = format!("/access-external/v1/units/{}", archive.unit_id("Budget").await);
    for (version, status) in [("\"0\"", 200), ("\"0\"", 409), ("latest", 400), ("1", 200)] {
        let request = archive.request("PUT", &path).header("If-Match", version);
        let body = json!({"$action": [{"$push": {"Tag": "again"}}]}).to_string();
        assert_eq!(archive.send(request, body).await.status, status, "{version}");
    }
    assert_eq!(archive.unit("Budget").await["#version"], 2);
}

#[tokio::test]
async fn whichever_write_fails_once_a_mass_update_is_applied_once() {
    let archive = holdings().await;
    let body = with_actions(everything(), json!([{"$push": {"Tag": "once"}}]));
    let files = ["batch-0", "proposals-0", "units-0", "report.jsonl", "logbook.json"];
    for (file, count) in files.into_iter().zip(1..) {
        let (fail, failed) = std::sync::mpsc::channel();
        let mut fault = Some(Fault::transient(Service::Store, "unplugged"));
        archive.faults.set(move |call| {
            let fault =
                fault.take_if(|_| call.method.starts_with("put") && call.subject.contains(file))?;
            fail.send(()).unwrap();
            Some(Injection::After(fault))
        });
        run(&archive, "units", body.clone()).await.is("OK");
        assert!(failed.try_recv().is_ok(), "{file} was never written");
        assert_eq!(archive.unit("Harbour").await["Tag"], json!(vec!["once"; count]), "{file}");
    }
}
