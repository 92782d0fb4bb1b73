//! Export, elimination and reclassification.

mod analysis;
mod commands;
mod elimination;
mod erasure;
mod export;
mod faults;
mod many_units;
mod meanwhile;
mod papers;
pub(crate) mod procedure;
mod reclassification;
mod requests;
mod restores;
mod round_trip;

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::support::{Answer, Sip, TestArchive, files_under, unit, unit_with};

const ANALYSIS: &str = "v1/elimination/analysis";
const ACTION: &str = "v1/elimination/action";
const RECLASSIFICATION: &str = "v1/reclassification";
const DIP: &str = "v2/dipexport";
const TRANSFER: &str = "v1/transfers";
const DATE: &str = "2020-01-01";
const RULES: &str = "RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement
SHORT,AppraisalRule,One year,,1,YEAR
LONG,AppraisalRule,Eighty years,,80,YEAR
CLOSED,AccessRule,Fifty years,,50,YEAR
SECRET,ClassificationRule,Ten years,,10,YEAR
FREEZE,HoldRule,Lawsuit,,,
";
const FREEZE: &str = "<HoldRule><Rule>FREEZE</Rule></HoldRule>";

/// An appraisal rule that starts on the first day of 2000.
fn appraisal(rule: &str, action: &str) -> String {
    format!(
        "<AppraisalRule><Rule>{rule}</Rule><StartDate>2000-01-01</StartDate><FinalAction>{action}</FinalAction></AppraisalRule>"
    )
}

fn expired() -> String {
    appraisal("SHORT", "Destroy")
}

/// A unit whose id is its title.
fn ruled(title: &str, management: &str, after: &str) -> String {
    unit_with(title, management, &format!("<Title>{title}</Title>"), after)
}

fn plain(title: &str, after: &str) -> String {
    unit(title, title, after)
}

/// In the manifest, a further child of the unit that encloses it.
fn link(title: &str) -> String {
    format!(
        "<ArchiveUnit id=\"to-{title}\"><ArchiveUnitRefId>{title}</ArchiveUnitRefId></ArchiveUnit>"
    )
}

/// Stands for a unit that the archive holds.
fn existing(id: &str, after: &str) -> String {
    ruled(id, &format!("<UpdateOperation><SystemId>{id}</SystemId></UpdateOperation>"), after)
}

/// `Office` is kept. Under it, `Invoices` and its children `Quayside` and `Twinned` have expired.
/// `Twinned` shares its group with `Charter`, which is kept.
fn office() -> Sip {
    let invoices = plain("Quayside", &Sip::uses("own")) + &plain("Twinned", &Sip::uses("shared"));
    let series = ruled("Invoices", &expired(), &invoices) + &plain("Charter", &Sip::uses("shared"));
    Sip::of_units(&plain("Office", &series))
        .with_group(
            "own",
            &[
                ("bill", "BinaryMaster_1", b"Dredging, 4000 francs.\n"),
                ("copy", "Dissemination_1", b"Dredging.\n"),
            ],
        )
        .with_group("shared", &[("deed", "BinaryMaster_1", b"The port is free.\n")])
}

fn everything() -> Value {
    json!({"$query": [{"$exists": "#id"}]})
}

fn by_ids(ids: &[String]) -> Value {
    json!({"$query": [{"$in": {"#id": ids}}]})
}

fn dated(query: Value) -> Value {
    json!({"date": DATE, "dslRequest": query})
}

/// An archive that has the rules and the agencies `PORT` and `TOWN`.
async fn empty_archive(config: &str) -> TestArchive {
    let archive = TestArchive::with_config(config).await;
    assert_eq!(archive.post_file("/admin-external/v1/rules", RULES).await.status, 201);
    let agencies = json!({"agencies": ["PORT", "TOWN"]});
    assert_eq!(archive.call("POST", "/chartrier/v1/adoptions", agencies).await.status, 200);
    archive
}

async fn holding(sip: &Sip) -> TestArchive {
    let archive = empty_archive("").await;
    archive.ingest(sip).await.accepted();
    archive
}

/// An operation that has ended.
struct Ended {
    operation: String,
    outcome: String,
    /// The codes of its findings.
    codes: Vec<String>,
    report: Vec<Value>,
}

impl Ended {
    #[track_caller]
    fn ended(self, outcome: &str) -> Self {
        assert_eq!(self.outcome, outcome, "{:?}", self.codes);
        self
    }

    #[track_caller]
    fn refused(self, code: &str) {
        assert_eq!((&*self.outcome, &self.codes[..]), ("KO", &[code.to_owned()][..]));
    }

    fn line(&self, id: &str) -> &Value {
        self.report.iter().find(|line| line["id"] == id).expect("a line of the report")
    }
}

/// A caller of the disposal routes, under the built-in access contract or another.
#[derive(Clone, Copy)]
struct DisposalClient<'a> {
    archive: &'a TestArchive,
    contract: Option<&'a str>,
}

fn client(archive: &TestArchive) -> DisposalClient<'_> {
    DisposalClient { archive, contract: None }
}

/// Imports an active access contract, which sees and may do all that `options` do not restrict.
async fn client_under<'a>(
    archive: &'a TestArchive,
    id: &'a str,
    options: Value,
) -> DisposalClient<'a> {
    let mut contract = json!({
        "Identifier": id, "Name": id, "Status": "ACTIVE",
        "EveryOriginatingAgency": true, "EveryDataObjectVersion": true, "WritingPermission": true,
    });
    contract.as_object_mut().unwrap().extend(options.as_object().unwrap().clone());
    let answer =
        archive.call("POST", "/admin-external/v1/accesscontracts", json!([contract])).await;
    assert_eq!(answer.status, 201, "{}", answer.text());
    DisposalClient { archive, contract: Some(id) }
}

impl DisposalClient<'_> {
    async fn send(self, method: &str, route: &str, body: String) -> Answer {
        let prefix = if route.starts_with('/') { "" } else { "/access-external/" };
        let mut request = self.archive.request(method, &format!("{prefix}{route}"));
        if let Some(contract) = self.contract {
            request = request.header("X-Access-Contract-Id", contract);
        }
        self.archive.send(request.header("Content-Type", "application/json"), body).await
    }

    async fn post(self, route: &str, body: &Value) -> Answer {
        self.send("POST", route, body.to_string()).await
    }

    async fn run(self, route: &str, body: Value) -> Ended {
        let answer = self.post(route, &body).await;
        assert_eq!(answer.status, 202, "{}", answer.text());
        self.ended(&answer.operation()).await
    }

    async fn ended(self, operation: &str) -> Ended {
        self.archive.idle().await;
        let found =
            self.archive.archive.operation(chartrier_ports::Tenant(0), operation.parse().unwrap());
        let logbook = found.await.unwrap().unwrap().logbook;
        let mut report = Vec::new();
        if logbook.outcome().is_success() {
            let file =
                self.archive.download(&format!("/admin-external/v1/batchreport/{operation}")).await;
            report.extend(
                file.text().lines().map(|line| serde_json::from_str::<Value>(line).unwrap()),
            );
        }
        let codes = logbook.findings().map(|finding| finding.code.clone()).collect();
        Ended { operation: operation.into(), outcome: logbook.outcome().to_string(), codes, report }
    }

    async fn fetch(self, route: &str, operation: &str) -> Answer {
        let package = if route == TRANSFER { "sip" } else { "dip" };
        self.send("GET", &format!("{route}/{operation}/{package}"), String::new()).await
    }

    /// The zip of an export that must succeed.
    async fn export(self, route: &str, body: Value) -> Vec<u8> {
        let answer = self.fetch(route, &self.run(route, body).await.ended("OK").operation).await;
        assert_eq!(answer.status, 200, "{}", answer.text());
        answer.body.into()
    }
}

/// The entries of a zip, by name.
fn unzipped(zip: &[u8]) -> BTreeMap<String, Vec<u8>> {
    let scratch = tempfile::tempdir().unwrap();
    let (package, folder) = (scratch.path().join("package.zip"), scratch.path().join("files"));
    std::fs::write(&package, zip).unwrap();
    let status =
        std::process::Command::new("unzip").arg("-q").arg(package).arg("-d").arg(&folder).status();
    assert!(status.expect("unzip must be installed").success());
    let read = |name: String| (name.clone(), std::fs::read(folder.join(name)).unwrap());
    files_under(&folder).into_iter().map(read).collect()
}

fn manifest_of(zip: &[u8]) -> String {
    String::from_utf8(unzipped(zip).remove("manifest.xml").unwrap()).unwrap()
}

async fn titles(archive: &TestArchive) -> Vec<String> {
    let units = archive.units().await;
    let mut titles: Vec<String> =
        units.iter().map(|it| it["Title"].as_str().unwrap().into()).collect();
    titles.sort();
    titles
}

/// The names of the files of the store and of the staging area that hold this text.
fn files_holding(archive: &TestArchive, text: &str) -> Vec<String> {
    let mut names = Vec::new();
    for area in [archive.path("store"), archive.path("staging")] {
        for path in files_under(&area) {
            if String::from_utf8_lossy(&std::fs::read(area.join(&path)).unwrap()).contains(text) {
                names.push(path.rsplit('/').next().unwrap().to_owned());
            }
        }
    }
    names
}

async fn assert_verifies(archive: &TestArchive) {
    let answer = archive.call("POST", "/chartrier/v1/verifications", json!({})).await;
    let verification = client(archive).ended(&answer.operation()).await;
    assert_eq!((&*verification.outcome, verification.codes), ("OK", Vec::new()));
}
