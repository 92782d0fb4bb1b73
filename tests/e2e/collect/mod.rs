//! The staging area: projects, transactions, and their way into the archive.

mod editing;
mod imports;
mod states;
mod uploads;

use serde_json::{Value, json};

use crate::support::{Answer, Ingested, Sip, TestArchive};

pub(crate) const COLLECT: &str = "/collect-external/v1";
const RULES: &str = "RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement\n\
    OPEN,AccessRule,Open,,25,YEAR\nTEN,AppraisalRule,Ten,,10,YEAR\n";

/// An open transaction, in a project of its own.
pub(crate) struct Deposit<'a> {
    archive: &'a TestArchive,
    pub(crate) project: String,
    pub(crate) id: String,
}

fn id_of(record: &Value) -> String {
    record["#id"].as_str().unwrap().into()
}

#[track_caller]
fn ok(answer: Answer) -> Answer {
    assert!(answer.status < 300, "{answer:?}");
    answer
}

#[track_caller]
fn assert_refused(answer: &Answer, status: u16, code: &str) {
    assert_eq!(
        (answer.status, answer.json()["code"].as_str().unwrap()),
        (status, code),
        "{answer:?}"
    );
}

fn zip(files: &[(&str, &str)]) -> Vec<u8> {
    let entries: Vec<_> =
        files.iter().map(|(name, text)| ((*name).into(), text.as_bytes().into())).collect();
    Sip::zip_of(&entries)
}

async fn archive_with_rules() -> TestArchive {
    let archive = TestArchive::new().await;
    ok(archive.post_file("/admin-external/v1/rules", RULES).await);
    archive
}

impl<'a> Deposit<'a> {
    pub(crate) async fn new(archive: &'a TestArchive, terms: Value) -> Self {
        let header = json!({
            "Name": "Minutes", "ArchivalAgreement": "DEFAULT_INGEST_CONTRACT",
            "OriginatingAgencyIdentifier": "DEFAULT_AGENCY",
        });
        let project = id_of(
            &ok(archive.call("POST", &format!("{COLLECT}/projects"), header).await).results()[0],
        );
        let made = archive
            .call("POST", &format!("{COLLECT}/projects/{project}/transactions"), terms)
            .await;
        Self { archive, project, id: id_of(&ok(made).results()[0]) }
    }

    fn path(&self, rest: &str) -> String {
        format!("{COLLECT}/transactions/{}/{rest}", self.id)
    }

    pub(crate) async fn call(&self, method: &str, rest: &str, body: Value) -> Answer {
        self.archive.call(method, &self.path(rest), body).await
    }

    /// Chartrier's own routes.
    async fn own(&self, method: &str, rest: &str) -> Answer {
        self.archive
            .call(method, &format!("/chartrier/v1/deposits/{}/{rest}", self.id), Value::Null)
            .await
    }

    async fn upload(&self, files: &[(&str, &str)]) -> Answer {
        self.archive.post_file(&self.path("upload"), zip(files)).await
    }

    async fn describe(&self, format: &str, text: impl Into<Vec<u8>>) -> Answer {
        let request = self.archive.request("PUT", &self.path(&format!("units/metadata/{format}")));
        self.archive.send(request, text.into()).await
    }

    async fn record(&self) -> Value {
        ok(self.call("GET", "", Value::Null).await).results().remove(0)
    }

    async fn units(&self) -> Vec<Value> {
        ok(self.call("GET", "units", json!({"$projection": {}})).await).results()
    }

    async fn unit(&self, title: &str) -> Value {
        self.units().await.into_iter().find(|unit| unit["Title"] == title).expect(title)
    }

    async fn titles(&self) -> Vec<String> {
        let mut titles: Vec<String> =
            self.units().await.iter().map(|it| it["Title"].as_str().unwrap().into()).collect();
        titles.sort();
        titles
    }

    async fn send(&self) -> Ingested {
        ok(self.call("POST", "close", Value::Null).await);
        ok(self.call("POST", "send", Value::Null).await);
        self.archive.ingested(self.record().await["VitamOperationId"].as_str().unwrap()).await
    }
}
