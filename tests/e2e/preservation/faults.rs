//! A crash after each write of an operation: a version is whole or absent.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use chartrier_ports::Fault;

use super::*;
use crate::support::{Injection, copy_folder, is_whole_or_absent_after_kills};

/// With `is_crash`, no call gets through after the one that fails, until a restart.
async fn fail_at_each_write(
    bench: Bench,
    route: &str,
    body: Value,
    [before, after]: [usize; 2],
    is_crash: bool,
) {
    let (original, config) = bench.archive.close().await;
    let mut outcomes = [0, 0];
    for at in 0.. {
        let directory = tempfile::tempdir().unwrap();
        copy_folder(original.path(), directory.path());
        let archive = TestArchive::open(directory, config.clone());
        archive.archive.open().await.unwrap();
        let writes = Arc::new(AtomicUsize::new(0));
        let seen = writes.clone();
        archive.faults.set(move |call| {
            let is_write =
                !["size", "read", "list", "get", "search", "free_space"].contains(&call.method);
            let (number, fault) = (
                seen.fetch_add(is_write.into(), Ordering::Relaxed),
                Fault::permanent(call.service, "injected"),
            );
            match number.cmp(&at) {
                std::cmp::Ordering::Equal if is_write => Some(Injection::After(fault)),
                std::cmp::Ordering::Greater if is_crash => Some(Injection::Before(fault)),
                _ => None,
            }
        });
        let started = archive.call("POST", route, body.clone()).await;
        archive.idle().await;
        archive.faults.clear();
        let archive = archive.reopen().await;
        let recorded = archive
            .archive
            .operation(chartrier_ports::Tenant(0), started.operation().parse().unwrap())
            .await;
        let is_done = recorded.unwrap().is_some_and(|it| it.logbook.is_committed());
        let expected = if is_done { after } else { before };
        let registered: u64 = register(&archive)
            .await
            .iter()
            .map(|it| it["TotalObjects"]["remained"].as_u64().unwrap())
            .sum();
        let found = [
            objects(&archive, "letter").await.len(),
            stored_objects(&archive),
            registered as usize,
        ];
        assert_eq!(found, [expected; 3], "at write {at}");
        assert_sound(&archive).await;
        outcomes[usize::from(is_done)] += 1;
        if writes.load(Ordering::Relaxed) <= at {
            break;
        }
    }
    assert!(outcomes[0] > 0 && outcomes[1] > 1, "{outcomes:?}");
}

async fn letter() -> Bench {
    let bench = Bench::new("", &["GENERATE"], &[("letter", b"Dear Sir.\n")]).await;
    bench.install("each copy");
    bench
}

#[tokio::test]
async fn a_new_version_is_whole_or_absent_after_a_crash_or_a_fault() {
    for is_crash in [true, false] {
        let body = json!({"dslQuery": everything(), "scenarioId": "S"});
        fail_at_each_write(letter().await, PRESERVE, body, [1, 2], is_crash).await;
    }
}

#[tokio::test]
async fn a_deletion_is_whole_or_absent_after_a_crash() {
    let bench = letter().await;
    for _ in 0..2 {
        preserve(&bench.archive, "S").await.is("OK", &[]);
    }
    fail_at_each_write(
        bench,
        versions::DELETE,
        versions::deletion("Dissemination", json!([1])),
        [3, 2],
        true,
    )
    .await;
}

#[tokio::test]
async fn a_new_version_or_a_deletion_is_whole_or_absent_after_a_kill() {
    let state = async |archive: &TestArchive| {
        json!([objects(archive, "letter").await.len(), stored_objects(archive)])
    };
    let preservation = json!({"dslQuery": everything(), "scenarioId": "S"});
    for (route, body) in [
        (PRESERVE, preservation),
        (versions::DELETE, versions::deletion("Dissemination", json!([1]))),
    ] {
        let bench = letter().await;
        for _ in 0..2 {
            preserve(&bench.archive, "S").await.is("OK", &[]);
        }
        let settings = format!("[preservation]\ngriffins = {:?}", bench.griffins.path());
        is_whole_or_absent_after_kills(
            bench.archive,
            &settings,
            (&format!("POST {route}"), body),
            state,
        )
        .await;
    }
}
