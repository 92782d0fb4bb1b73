//! An archive that a release wrote opens whole in every later one.

use std::process::Command;

use chartrier_archive::Config;
use serde_json::{Value, json};
use sha2::{Digest, Sha512};

use crate::support::{Chartrier, TestArchive, repository};

fn sample(name: &str) -> std::path::PathBuf {
    repository().join("tests/samples/format-1").join(name)
}

fn unpacked() -> Chartrier {
    let chartrier = Chartrier::new();
    let mut tar = Command::new("tar");
    tar.arg("-xzf").arg(sample("data.tar.gz")).arg("--strip-components=1");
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

async fn assert_whole(Chartrier { directory }: Chartrier) {
    let settings = std::fs::read_to_string(directory.path().join("chartrier.toml")).unwrap();
    let mut archive = TestArchive::open(directory, Config::from_toml(&settings).unwrap());
    archive.archive.open().await.unwrap();
    for line in std::fs::read_to_string(sample("answers.jsonl")).unwrap().lines() {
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
}

#[tokio::test]
async fn format_1_opens_whole_as_it_is() {
    assert_whole(unpacked()).await;
}

#[tokio::test]
async fn format_1_opens_whole_from_its_store_alone() {
    let chartrier = unpacked();
    for folder in ["db", "index"] {
        std::fs::remove_dir_all(chartrier.path(folder)).unwrap();
    }
    chartrier.succeed(&["--data", ".", "rebuild"]);
    assert_whole(chartrier).await;
}

#[tokio::test]
async fn format_1_gets_its_inherited_rules_indexed_by_one_operation() {
    let directory = unpacked().directory;
    let settings = std::fs::read_to_string(directory.path().join("chartrier.toml")).unwrap();
    let archive = TestArchive::open(directory, Config::from_toml(&settings).unwrap());
    let count = async |archive: &TestArchive, route: &str, query: Value| {
        let body = json!({"$query": query, "$projection": {}});
        let answer = archive.call("GET", &format!("/access-external/v1/{route}"), body).await;
        answer.results().len()
    };
    let valid = json!([{"$eq": {"#validComputedInheritedRules": true}}]);
    assert_eq!(count(&archive, "units", valid.clone()).await, 0);
    let archive = archive.reopen().await.reopen().await;
    assert_eq!(count(&archive, "units", valid).await, archive.units().await.len());
    let started = json!({"$eq": {"evType": "UPDATE_INDEX"}});
    assert_eq!(count(&archive, "logbookoperations", started).await, 1);
}
