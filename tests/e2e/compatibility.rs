//! An archive that a release wrote opens whole in every later one.

use std::process::Command;

use chartrier_archive::Config;
use chartrier_ports::{Collection, Fault, RecordKey, Scope, Tenant};
use serde_json::Value;
use sha2::{Digest, Sha512};

use crate::support::{Chartrier, Injection, TestArchive, files_under, repository};

const FORMATS: [u32; 2] = [1, 2];

fn stored_version(data: &std::path::Path) -> Value {
    let format = std::fs::read(data.join("store/format.json")).unwrap();
    serde_json::from_slice::<Value>(&format).unwrap()["version"].take()
}

fn sample(format: u32, name: &str) -> std::path::PathBuf {
    repository().join(format!("tests/samples/format-{format}")).join(name)
}

fn unpacked(format: u32) -> Chartrier {
    let chartrier = Chartrier::new();
    let mut tar = Command::new("tar");
    tar.arg("-xzf").arg(sample(format, "data.tar.gz")).arg("--strip-components=1");
    assert!(tar.current_dir(chartrier.path("")).status().unwrap().success());
    chartrier
}

/// A later release may add members to an answer.
#[track_caller]
fn assert_keeps(now: &Value, then: &Value, place: &str) {
    match (now, then) {
        (Value::Object(_), Value::Object(members)) => {
            for (name, member) in members {
                assert_keeps(&now[name], member, &format!("{place}.{name}"));
            }
        }
        (Value::Array(now), Value::Array(then)) if now.len() == then.len() => {
            for (number, (now, then)) in now.iter().zip(then).enumerate() {
                assert_keeps(now, then, &format!("{place}[{number}]"));
            }
        }
        _ => assert_eq!(now, then, "{place}"),
    }
}

async fn assert_whole(format: u32, Chartrier { directory }: Chartrier) {
    let settings = std::fs::read_to_string(directory.path().join("chartrier.toml")).unwrap();
    let mut archive = TestArchive::open(directory, Config::from_toml(&settings).unwrap());
    archive.archive.open().await.unwrap();
    for line in std::fs::read_to_string(sample(format, "answers.jsonl")).unwrap().lines() {
        let then: Value = serde_json::from_str(line).unwrap();
        let path = then["path"].as_str().unwrap();
        archive.tenant = then["tenant"].as_u64().unwrap() as u32;
        if let Some(digest) = then["sha512"].as_str() {
            assert_eq!(hex::encode(Sha512::digest(archive.download(path).await.body)), digest);
        } else {
            let now = archive.call("GET", path, then["query"].clone()).await;
            assert_keeps(&now.results().into(), &then["results"], path);
        }
    }
    archive.tenant = 0;
    let ledger = archive.unit_id("Ledger").await;
    let chartrier = Chartrier { directory: archive.close().await.0 };
    chartrier.succeed(&["--data", ".", "verify", "--all-tenants"]);
    assert!(chartrier.succeed(&["--data", ".", "token", "list"]).contains("portal"));
    chartrier.succeed(&["--data", ".", "update", &ledger, "--set", "Title=Cash book"]);
    chartrier.succeed(&["--data", ".", "seal"]);
    chartrier.succeed(&["--data", ".", "verify"]);
    assert_eq!(stored_version(&chartrier.path("")), 2);

    let backup = Chartrier::new();
    chartrier.succeed(&["--data", ".", "backup", backup.path("").to_str().unwrap()]);
    for command in [&["rebuild"][..], &["verify", "--all-tenants"]] {
        backup.succeed(&[&["--data", ".", "--config", "chartrier.saved.toml"], command].concat());
    }
}

#[tokio::test]
async fn each_format_opens_whole_as_it_is() {
    for format in FORMATS {
        assert_whole(format, unpacked(format)).await;
    }
}

#[tokio::test]
async fn each_format_opens_whole_from_its_store_alone() {
    for format in FORMATS {
        let chartrier = unpacked(format);
        for folder in ["db", "index"] {
            std::fs::remove_dir_all(chartrier.path(folder)).unwrap();
        }
        chartrier.succeed(&["--data", ".", "rebuild"]);
        assert_whole(format, chartrier).await;
    }
}

#[tokio::test]
async fn a_format_1_folder_is_not_upgraded_if_one_of_its_parts_lacks_the_last_operation() {
    for (part, said) in [("store", "store is older"), ("db", "records are"), ("index", "index is")]
    {
        let archive = TestArchive::open(unpacked(1).directory, Config::default());
        let (ports, operations) =
            (archive.folder.ports(None), archive.path("store/tenants/0/operations"));
        let last = files_under(&operations).pop().unwrap()[..36].to_owned();
        let scope = Scope { tenant: Tenant(0), collection: Collection::Operations };
        match part {
            "store" => std::fs::remove_dir_all(operations.join(last)).unwrap(),
            "db" => ports
                .records
                .delete(vec![RecordKey::single(format!("0/operations/{last}"))])
                .await
                .unwrap(),
            _ => ports.index.delete(scope, vec![last]).await.unwrap(),
        }
        let refusal = archive.archive.open().await.unwrap_err();
        assert!(refusal.cause.contains(said), "{part}: {refusal}");
        assert_eq!(stored_version(&archive.path("")), 1);
    }
}

#[tokio::test]
async fn an_upgrade_that_is_cut_short_at_any_call_is_finished_by_the_next_start() {
    for cut in 0.. {
        let (archive, mut calls) = (TestArchive::open(unpacked(1).directory, Config::default()), 0);
        archive.faults.set(move |call| {
            calls += usize::from(!["get", "read", "size", "list", "search"].contains(&call.method));
            (calls > cut).then(|| Injection::Before(Fault::permanent(call.service, "cut")))
        });
        let is_whole = archive.archive.open().await.is_ok();
        let archive = archive.reopen().await;
        archive.unit("Ledger").await;
        assert_eq!(stored_version(&archive.path("")), 2);
        if is_whole {
            return assert!(cut > 5);
        }
    }
}
