//! Updates of units.

mod command;
mod concurrency;
mod many;
mod permissions;
mod revert;
mod rules;
mod single;

use serde_json::{Value, json};

use crate::support::{Answer, Sip, TestArchive, unit_with};

/// With so many retries, a transient fault holds a stage for as long as it lasts.
const CONFIG: &str = "classification_levels = ['Secret']\nretry.retries = 1_000_000";
const RULES: &str = "RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement\n\
                     ACC-1,AccessRule,Short,Short,10,YEAR\n\
                     ACC-2,AccessRule,Long,Long,50,YEAR\n\
                     APP-1,AppraisalRule,Accounts,Accounts,5,YEAR\n\
                     HOLD-1,HoldRule,Lawsuit,Lawsuit,,\n";

/// Two units: `Budget`, with tags, dates, a writer and an access rule, and `Harbour`.
async fn holdings() -> TestArchive {
    let archive = TestArchive::with_config(CONFIG).await;
    assert_eq!(archive.post_file("/admin-external/v1/rules", RULES).await.status, 201);
    let budget = unit_with(
        "budget",
        "<AccessRule><Rule>ACC-1</Rule><StartDate>2000-01-01</StartDate></AccessRule>",
        "<Title>Budget</Title><Tag>money</Tag><Tag>vote</Tag><Writer><FullName>Clerk</FullName></Writer>\
         <StartDate>2000-01-01</StartDate><EndDate>2000-12-31</EndDate>",
        "",
    );
    let harbour = unit_with("harbour", "", "<Title>Harbour</Title>", "");
    archive.ingest(&Sip::of_units(&(budget + &harbour))).await.accepted();
    archive
}

fn everything() -> Value {
    json!({"$query": [{"$exists": "#id"}]})
}

fn titled(title: &str) -> Value {
    json!({"$query": [{"$match": {"Title": title}}]})
}

fn with_actions(mut selection: Value, actions: Value) -> Value {
    selection["$action"] = actions;
    selection
}

async fn put(archive: &TestArchive, id: &str, actions: Value) -> Answer {
    archive
        .call("PUT", &format!("/access-external/v1/units/{id}"), json!({"$action": actions}))
        .await
}

async fn post(archive: &TestArchive, route: &str, body: Value) -> Answer {
    archive.call("POST", &format!("/access-external/v1/{route}"), body).await
}

/// The code and the field of the first finding of a 400.
#[track_caller]
fn fault(answer: &Answer) -> (String, String) {
    assert_eq!(answer.status, 400, "{answer:?}");
    let finding = &answer.json()["findings"][0];
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    (text(&finding["code"]), text(&finding["place"]["field"]))
}

/// A long update that has ended.
struct Ended {
    operation: String,
    events: Vec<Value>,
}

async fn run(archive: &TestArchive, route: &str, body: Value) -> Ended {
    let answer = post(archive, route, body).await;
    assert_eq!(answer.status, 202, "{answer:?}");
    Ended::of(archive, answer.operation()).await
}

impl Ended {
    async fn of(archive: &TestArchive, operation: String) -> Self {
        let events = archive.logbook(&operation).await["events"].as_array().unwrap().clone();
        Self { operation, events }
    }

    #[track_caller]
    fn is(self, outcome: &str) -> Self {
        assert_eq!(self.events.last().unwrap()["outcome"], outcome, "{:#?}", self.events);
        self
    }

    fn has(&self, detail: &str) -> bool {
        self.events.iter().any(|event| event["outDetail"] == detail)
    }

    fn mentions(&self, text: &str) -> bool {
        json!(self.events).to_string().contains(text)
    }

    async fn report(&self, archive: &TestArchive) -> Vec<Value> {
        let path = format!("/admin-external/v1/batchreport/{}", self.operation);
        let text = archive.download(&path).await.text();
        text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}
