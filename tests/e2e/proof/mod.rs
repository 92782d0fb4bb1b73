//! Seals, verifications, replicas, rebuilds, and what faults and crashes leave.

mod accesses;
mod alarm;
mod audits;
mod clients;
mod commands;
mod crashes;
mod damage;
mod faults;
mod monitoring;
mod rebuild;
mod replicas;
mod seals;
mod timestamps;
mod vitam_reports;

use std::io::{Cursor, Read};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use chartrier_archive::proof::{Rebuild, Safeguards};
use chartrier_archive::{Archive, Config};
use chartrier_local::{DataFolder, FileBlobs, RetryPolicy};
use chartrier_ports::{Engine, Ports};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{Faults, Sip, TestArchive, files_under, unit, unit_with};

const SECRET: &str = "a secret that only the tests of seals know";
const RULES: &str = "RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement\n\
                     SHORT,AppraisalRule,One year,,1,YEAR\n";

/// An archive with a key. Its replica, if it has one, is in `replica` and has these faults.
pub(crate) fn guarded(
    directory: TempDir,
    config: Config,
    replica: Option<Arc<Faults>>,
) -> TestArchive {
    let retry = RetryPolicy { retries: config.retry.retries, delay: Duration::ZERO };
    let folder = DataFolder::open(directory.path(), retry).unwrap();
    let mut safeguards = Safeguards::default().with_secret(|| async { Ok(SECRET.into()) });
    if let Some(faults) = replica {
        let blobs = Arc::new(FileBlobs::open(&directory.path().join("replica")).unwrap());
        let ports = faults.wrap(Ports { blobs, ..folder.ports(None) });
        safeguards = safeguards.with_replica("cellar", ports.blobs);
    }
    let faults = Arc::new(Faults::default());
    let archive = Archive::with_safeguards(faults.wrap(folder.ports(None)), config, safeguards);
    let archive = Arc::new(archive);
    folder.runner().attach(Arc::downgrade(&(archive.clone() as Arc<dyn Engine>)));
    TestArchive { archive, folder, faults, tenant: 0, directory }
}

async fn started(config: &str, replica: Option<Arc<Faults>>) -> TestArchive {
    let config = Config::from_toml(config).unwrap();
    let archive = guarded(tempfile::tempdir().unwrap(), config, replica);
    archive.archive.recover().await.unwrap();
    archive
}

/// An archive that holds the sample package, and the id of its ingest.
async fn holding_sample(replica: Option<Arc<Faults>>) -> (TestArchive, String) {
    let archive = started("", replica).await;
    let ingest = archive.ingest(&Sip::sample()).await.accepted().operation;
    (archive, ingest)
}

/// `Invoices` has expired under the rule `SHORT`; `Charter` is kept.
fn expiring() -> Sip {
    let rule = "<AppraisalRule><Rule>SHORT</Rule><StartDate>2000-01-01</StartDate>\
                <FinalAction>Destroy</FinalAction></AppraisalRule>";
    let invoices = unit_with("invoices", rule, "<Title>Invoices</Title>", &Sip::uses("bills"));
    Sip::of_units(&(invoices + &unit("charter", "Charter", &Sip::uses("deeds"))))
        .with_group("bills", &[("bill", "BinaryMaster_1", b"Dredging, 4000 francs.\n")])
        .with_group("deeds", &[("deed", "BinaryMaster_1", b"The port is free.\n")])
}

fn everything() -> Value {
    json!({"$query": [{"$exists": "#id"}], "$projection": {}})
}

fn flip_bit(path: &Path, position: usize) {
    let mut bytes = std::fs::read(path).unwrap();
    bytes[position] ^= 1;
    std::fs::write(path, bytes).unwrap();
}

/// Flips a bit in the first letter of a text that the file holds.
fn flip_in(path: &Path, text: &str) {
    flip_bit(path, std::fs::read_to_string(path).unwrap().find(text).unwrap());
}

fn unzipped(zip: &[u8]) -> Vec<(String, Vec<u8>)> {
    let entries = chartrier_container::list(Cursor::new(zip), false).unwrap();
    let read = |entry: &chartrier_container::Entry| {
        let mut bytes = Vec::new();
        entry.open(Cursor::new(zip)).unwrap().read_to_end(&mut bytes).unwrap();
        (entry.name.clone(), bytes)
    };
    entries.iter().map(read).collect()
}

fn json_lines(bytes: &[u8]) -> Vec<Value> {
    serde_json::Deserializer::from_slice(bytes).into_iter().map(Result::unwrap).collect()
}

/// An operation that has ended, with the lines of its report if it has one.
#[derive(Debug)]
struct Checked {
    id: String,
    outcome: String,
    logbook: Value,
    summary: Value,
    lines: Vec<Value>,
}

impl Checked {
    /// The code and the file of each problem.
    fn problems(&self) -> Vec<(&str, &str)> {
        let findings = self.lines.iter().map(|line| &line["finding"]);
        let file = |finding| Value::as_str(finding).unwrap_or_default();
        findings.map(|found| (file(&found["code"]), file(&found["place"]["file"]))).collect()
    }
}

impl TestArchive {
    async fn checked(&self, path: &str, body: Value) -> Checked {
        let answer = self.call("POST", path, body).await;
        assert_eq!(answer.status, 202, "{answer:?}");
        self.ended_check(answer.operation()).await
    }

    async fn ended_check(&self, id: String) -> Checked {
        let logbook = self.logbook(&id).await;
        let report = self.download(&format!("/admin-external/v1/batchreport/{id}")).await;
        let mut lines =
            if report.status == 200 { json_lines(&report.body) } else { vec![json!({})] };
        let outcome = logbook["#outcome"].as_str().unwrap().into();
        Checked { id, outcome, logbook, summary: lines.remove(0), lines }
    }

    async fn verified(&self) -> Checked {
        self.checked("/chartrier/v1/verifications", Value::Null).await
    }

    async fn repaired(&self) -> Checked {
        self.checked("/chartrier/v1/verifications", json!({"repair": true})).await
    }

    /// Asserts that a verification finds nothing, and returns its tally.
    async fn assert_sound(&self, context: &str) -> Value {
        let checked = self.verified().await;
        assert_eq!(
            checked.outcome,
            "OK",
            "{context}: {:?} {:#}",
            checked.problems(),
            checked.logbook["events"]
        );
        checked.summary
    }

    /// Seals, and returns the seal as it is listed.
    async fn sealed(&self) -> Value {
        let checked = self.checked("/chartrier/v1/seals", Value::Null).await;
        assert_eq!(checked.outcome, "OK", "{:#}", checked.logbook["events"]);
        self.proof_status().await["lastSeal"].take()
    }

    async fn proof_status(&self) -> Value {
        self.call("GET", "/chartrier/v1/proof", Value::Null).await.json()
    }

    async fn seal_zip(&self, seal: &Value, file: &str) -> Vec<u8> {
        let id = seal["id"].as_str().unwrap();
        let answer = self.download(&format!("/chartrier/v1/seals/{id}/{file}")).await;
        assert_eq!(answer.status, 200, "{answer:?}");
        answer.body.into()
    }

    /// The key of the first file of the store whose path holds all these parts.
    fn stored_key(&self, parts: &[&str]) -> String {
        let mut keys = files_under(&self.path("store")).into_iter();
        keys.find(|key| parts.iter().all(|part| key.contains(part))).unwrap()
    }

    fn in_store(&self, key: &str) -> std::path::PathBuf {
        self.path("store").join(key)
    }

    async fn retitle(&self, unit: &str, title: &str) -> u16 {
        let action = json!({"$action": [{"$set": {"Title": title}}]});
        self.call("PUT", &format!("/access-external/v1/units/{unit}"), action).await.status
    }

    async fn import_short_rule(&self) {
        assert_eq!(self.post_file("/admin-external/v1/rules", RULES).await.status, 201);
    }

    async fn eliminate_invoices(&self) {
        let query = json!({"$query": [{"$eq": {"#id": self.unit_id("Invoices").await}}]});
        let request = json!({"date": "2020-01-01", "dslRequest": query});
        assert_eq!(
            self.checked("/access-external/v1/elimination/action", request).await.outcome,
            "OK"
        );
    }

    /// Rebuilds in the shortest steps, each run twice from its state as a function would get it.
    async fn rebuilt_in_steps(&self) -> Rebuild {
        let mut state = Rebuild::default();
        while !state.is_done() {
            let saved = serde_json::to_string(&state).unwrap();
            for _ in 0..2 {
                let resumed = serde_json::from_str(&saved).unwrap();
                state = self.archive.rebuild(resumed, Duration::ZERO).await.unwrap();
            }
        }
        state
    }

    async fn rebuilt(&self) -> Rebuild {
        self.archive.rebuild(Rebuild::default(), Duration::MAX).await.unwrap()
    }
}
