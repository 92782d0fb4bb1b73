//! Searching and reading the archive, and access control.

mod commands;
mod computed_rules;
mod contracts;
mod credentials;
mod files;
pub(crate) mod finding;
mod graph;
mod inheritance;
mod logbooks;
mod policy;
mod protocol;
mod search;
mod server;
mod walk;

use axum::http::Request;
use axum::http::request::Builder;
use serde_json::{Value, json};

use crate::support::{Answer, Sip, TestArchive, unit_with};

const ACCESS: &str = "/access-external/v1";
const ADMIN: &str = "/admin-external/v1";

/// Somebody who holds a token.
#[derive(Clone)]
struct User {
    token: String,
    tenant: u32,
    contract: String,
}

impl User {
    fn request(&self, method: &str, path: &str) -> Builder {
        Request::builder()
            .method(method)
            .uri(path)
            .header("Authorization", format!("Bearer {}", self.token))
            .header("X-Tenant-Id", self.tenant)
            .header("X-Access-Contract-Id", &self.contract)
    }

    async fn call(&self, archive: &TestArchive, method: &str, path: &str, body: Value) -> Answer {
        archive.send(self.request(method, path), body.to_string()).await
    }

    async fn get(&self, archive: &TestArchive, route: &str, body: Value) -> Answer {
        self.call(archive, "GET", &format!("{ACCESS}/{route}"), body).await
    }

    async fn download(&self, archive: &TestArchive, unit: &str, usage: &str) -> Answer {
        let request = self.request("GET", &format!("{ACCESS}/units/{unit}/objects"));
        let request =
            request.header("Accept", "application/octet-stream").header("X-Qualifier", usage);
        archive.send(request, "").await
    }

    async fn titles(&self, archive: &TestArchive) -> Vec<String> {
        sorted(titles(&self.get(archive, "units", everything()).await))
    }
}

fn everything() -> Value {
    json!({"$projection": {}})
}

fn titles(answer: &Answer) -> Vec<String> {
    answer.results().iter().map(|unit| unit["Title"].as_str().unwrap().into()).collect()
}

fn sorted(mut texts: Vec<String>) -> Vec<String> {
    texts.sort();
    texts
}

#[track_caller]
fn assert_refused(answer: &Answer, status: u16, code: &str) {
    assert_eq!(
        (answer.status, answer.json()["code"].as_str().unwrap()),
        (status, code),
        "{answer:?}"
    );
}

async fn search(archive: &TestArchive, query: Value) -> Answer {
    archive.call("GET", &format!("{ACCESS}/units"), query).await
}

async fn import(archive: &TestArchive, kind: &str, record: Value) {
    let answer = archive.call("POST", &format!("{ADMIN}/{kind}"), json!([record])).await;
    assert_eq!(answer.status, 201, "{answer:?}");
}

async fn import_csv(archive: &TestArchive, kind: &str, csv: &'static str) {
    let answer = archive.post_file(&format!("{ADMIN}/{kind}"), csv).await;
    assert_eq!(answer.status, 201, "{answer:?}");
}

async fn import_agencies(archive: &TestArchive) {
    import_csv(archive, "agencies", "Identifier,Name,Description\nPORT,Port,\nTOWN,Town,\n").await;
}

async fn import_rules(archive: &TestArchive) {
    let csv = "RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement\n\
        OPEN,AccessRule,Open,,0,YEAR\nLONG,AccessRule,Long,,500,YEAR\nTEN,AppraisalRule,Ten,,10,YEAR\n";
    import_csv(archive, "rules", csv).await;
}

/// An active record: `terms`, with this identifier and name.
fn record(id: &str, mut terms: Value) -> Value {
    (terms["Identifier"], terms["Name"], terms["Status"]) = (id.into(), id.into(), "ACTIVE".into());
    terms
}

async fn token_for(archive: &TestArchive, context: &str) -> String {
    let made = archive.call("POST", "/chartrier/v1/credentials", json!({"context": context})).await;
    assert_eq!(made.status, 201, "{made:?}");
    made.json()["token"].as_str().unwrap().into()
}

/// A user with every permission, whose context has one access contract of these terms on tenant 0.
async fn user(archive: &TestArchive, name: &str, terms: Value) -> User {
    import(archive, "accesscontracts", record(name, terms)).await;
    let permissions = json!([{"tenant": 0, "AccessContracts": [name], "IngestContracts": []}]);
    let context = json!({"SecurityProfile": "admin-security-profile", "EnableControl": true, "Permissions": permissions});
    import(archive, "contexts", record(name, context)).await;
    User { token: token_for(archive, name).await, tenant: 0, contract: name.into() }
}

/// Units named by their titles, each with its `Management` and its children, which may be shared.
fn graph_of(units: &[(impl AsRef<str>, impl AsRef<str>, Vec<String>)]) -> Sip {
    let xml = units.iter().map(|(name, management, children)| {
        let name = name.as_ref();
        let link = |child| format!("<ArchiveUnit id=\"{name}-{child}\"><ArchiveUnitRefId>{child}</ArchiveUnitRefId></ArchiveUnit>");
        let links: String = children.iter().map(link).collect();
        unit_with(name, management.as_ref(), &format!("<Title>{name}</Title>"), &links)
    });
    Sip::of_units(&xml.collect::<String>())
}

fn names(list: &str) -> Vec<String> {
    list.split_whitespace().map(str::to_owned).collect()
}

/// An `AccessRule` block: a rule that started in 2000, or none, and then `more`.
fn access_rule(rule: &str, more: &str) -> String {
    let rule = match rule {
        "" => String::new(),
        rule => format!("<Rule>{rule}</Rule><StartDate>2000-01-01</StartDate>"),
    };
    format!("<AccessRule>{rule}{more}</AccessRule>")
}

const PREVENT_INHERITANCE: &str = "<PreventInheritance>true</PreventInheritance>";

fn persistent_identifier(ark: &str) -> String {
    format!(
        "<PersistentIdentifier><PersistentIdentifierType>ark</PersistentIdentifierType><PersistentIdentifierContent>{ark}</PersistentIdentifierContent></PersistentIdentifier>"
    )
}
