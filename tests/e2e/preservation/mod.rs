//! Preservation: its referentials, its griffins, and the deletion of versions.

mod faults;
mod griffins;
mod hostile;
mod programs;
mod referentials;
mod versions;

use std::os::unix::fs::PermissionsExt;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{Answer, Sip, TestArchive, files_under, unit};

const ADMIN: &str = "/admin-external/v1";
const PRESERVE: &str = "/access-external/v1/preservation";

/// What the tests' griffins start with. `each BODY` runs for every input, and prints its items.
const PRELUDE: &str = r#"#!/bin/sh
cd "$1"
item() { printf '{"Action": "%s", "Status": "OK", %s}' "$1" "$2"; }
copy() { { echo Copy of; cat "input-files/$1"; } > "output-files/$1.txt"; item GENERATE "\"OutputName\": \"$1.txt\""; }
each() {
  { printf '{"Outputs": {'; comma=
    for name in $(ls input-files); do printf '%s"%s": [%s]' "$comma" "$name" "$($1 "$name")"; comma=,; done
    printf '}}'; } > result.tmp
  mv result.tmp result.json
}
"#;

fn griffin(name: &str) -> Value {
    json!({"Identifier": name, "Name": name, "ExecutableName": name, "ExecutableVersion": "1.2"})
}

fn scenario(id: &str, griffin: &str, actions: Value) -> Value {
    let choice = json!({"GriffinIdentifier": griffin, "Timeout": 60, "MaxSize": 1, "Debug": false, "ActionDetail": actions});
    json!({"Identifier": id, "Name": id, "ActionList": ["GENERATE"], "DefaultGriffin": choice})
}

async fn import(archive: &TestArchive, kind: &str, records: Value) -> Answer {
    archive.call("POST", &format!("{ADMIN}/{kind}"), records).await
}

/// A unit for each file, titled with its name.
fn package(files: &[(&str, &[u8])]) -> Sip {
    let units: String = (0..)
        .zip(files)
        .map(|(n, (name, _))| unit(&format!("u{n}"), name, &Sip::uses(&format!("g{n}"))))
        .collect();
    (0..).zip(files).fold(Sip::of_units(&units), |sip, (n, (name, bytes))| {
        let sip = sip.with_group(&format!("g{n}"), &[(&format!("o{n}"), "BinaryMaster_1", bytes)]);
        sip.replace(&format!("<Filename>o{n}.txt"), &format!("<Filename>{name}"))
    })
}

/// An archive with one griffin, a script, and the scenario `S` that gives it these actions.
struct Bench {
    archive: TestArchive,
    griffins: TempDir,
}

impl Bench {
    async fn new(settings: &str, actions: &[&str], files: &[(&str, &[u8])]) -> Self {
        let griffins = tempfile::tempdir().unwrap();
        let archive = TestArchive::with_config(&format!(
            "[preservation]\ngriffins = {:?}\n{settings}",
            griffins.path()
        ))
        .await;
        assert_eq!(import(&archive, "griffin", json!([griffin("script")])).await.status, 201);
        let actions = actions.iter().map(|action| json!({"Type": action})).collect();
        assert_eq!(
            import(&archive, "preservationScenario", json!([scenario("S", "script", actions)]))
                .await
                .status,
            201
        );
        archive.ingest(&package(files)).await.accepted();
        Self { archive, griffins }
    }

    fn install(&self, script: &str) {
        let folder = self.griffins.path().join("script");
        std::fs::create_dir_all(&folder).unwrap();
        std::fs::write(folder.join("griffin"), format!("{PRELUDE}{script}\n")).unwrap();
        std::fs::set_permissions(folder.join("griffin"), PermissionsExt::from_mode(0o755)).unwrap();
    }

    async fn run(&self, script: &str) -> Ended {
        self.install(script);
        preserve(&self.archive, "S").await
    }
}

struct Ended {
    operation: String,
    outcome: String,
    /// The codes of its findings.
    codes: Vec<String>,
    report: Vec<Value>,
}

impl Ended {
    #[track_caller]
    fn is(self, outcome: &str, codes: &[&str]) -> Self {
        assert_eq!(
            (&*self.outcome, json!(self.codes)),
            (outcome, json!(codes)),
            "{:#?}",
            self.report.get(3..)
        );
        self
    }
}

fn everything() -> Value {
    json!({"$query": [{"$exists": "#id"}]})
}

async fn ended(archive: &TestArchive, started: Answer) -> Ended {
    assert_eq!(started.status, 202, "{started:?}");
    archive.idle().await;
    let operation = started.operation();
    let logbook = archive
        .archive
        .operation(chartrier_ports::Tenant(0), operation.parse().unwrap())
        .await
        .unwrap()
        .unwrap()
        .logbook;
    let report = archive.download(&format!("{ADMIN}/batchreport/{operation}")).await.text();
    Ended {
        operation,
        outcome: logbook.outcome().to_string(),
        codes: logbook.findings().map(|finding| finding.code.clone()).collect(),
        report: report.lines().map(|line| serde_json::from_str(line).unwrap()).collect(),
    }
}

async fn preserve(archive: &TestArchive, scenario: &str) -> Ended {
    ended(
        archive,
        archive
            .call("POST", PRESERVE, json!({"dslQuery": everything(), "scenarioId": scenario}))
            .await,
    )
    .await
}

/// The objects of the unit that has this title.
async fn objects(archive: &TestArchive, title: &str) -> Vec<Value> {
    let group = archive.read(&format!("units/{}/objects", archive.unit_id(title).await)).await;
    group["#qualifiers"]
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|usage| usage["versions"].as_array().unwrap().clone())
        .collect()
}

async fn versions_of(archive: &TestArchive, title: &str) -> Value {
    objects(archive, title).await.iter().map(|object| object["DataObjectVersion"].clone()).collect()
}

async fn bytes_of(archive: &TestArchive, title: &str, usage: &str) -> Answer {
    let request = archive.request(
        "GET",
        &format!("/access-external/v1/units/{}/objects", archive.unit_id(title).await),
    );
    archive
        .send(request.header("Accept", "application/octet-stream").header("X-Qualifier", usage), "")
        .await
}

async fn register(archive: &TestArchive) -> Vec<Value> {
    archive.call("GET", &format!("{ADMIN}/accessionregisterdetails"), json!({})).await.results()
}

fn stored_objects(archive: &TestArchive) -> usize {
    files_under(&archive.path("store/tenants/0/objects")).len()
}

/// A verification passes, before and after a rebuild that changes nothing.
async fn assert_sound(archive: &TestArchive) {
    let verify = async || {
        ended(archive, archive.call("POST", "/chartrier/v1/verifications", json!({})).await)
            .await
            .is("OK", &[])
    };
    verify().await;
    let before = (archive.units().await, archive.groups().await, register(archive).await);
    let rebuilt =
        archive.archive.rebuild(Default::default(), std::time::Duration::MAX).await.unwrap();
    assert!(rebuilt.is_done() && rebuilt.problems().is_empty());
    assert_eq!((archive.units().await, archive.groups().await, register(archive).await), before);
    verify().await;
    assert_eq!(files_under(&archive.path("griffin-work")), [""; 0]);
}
