use axum::http::Method;
use chartrier_archive::logbook::{Event, Logbook, Outcome};
use chartrier_finding::Language;
use serde_json::{Value, json};

use super::{items, print_shortfall, read, text};
use crate::client::{Client, escaped};
use crate::failure::Result;
use crate::output::{self, Severity};
use crate::session::Session;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The operation's id. Without it, the latest operations are listed
    operation: Option<String>,
    /// The most operations to list
    #[arg(long, value_name = "N", default_value_t = 50, conflicts_with = "operation")]
    limit: u32,
    /// Prints the access log of a day (UTC), such as 2026-03-31, as JSON Lines
    #[arg(long, value_name = "DAY", conflicts_with_all = ["operation", "limit"])]
    accesses: Option<String>,
}

impl Arguments {
    pub(super) async fn run(self, session: &Session) -> Result<()> {
        let client = session.client().await?;
        match (self.operation.as_deref().map(escaped), self.accesses) {
            (Some(id), _) if session.json => {
                let found = read(&client, &format!("logbookoperations/{id}"), &json!({})).await?;
                output::json(&found["$results"][0]);
            }
            (Some(id), _) => {
                let path = format!("/chartrier/v1/logbooks/{id}");
                let logbook =
                    client.send_json(Method::GET, &path, &Value::Null).await?.json().await?;
                print_logbook(&logbook, session.language());
            }
            (None, Some(day)) => print_accesses(&client, &day).await?,
            (None, None) => list(&client, self.limit, session).await?,
        }
        Ok(())
    }
}

async fn list(client: &Client, limit: u32, session: &Session) -> Result<()> {
    let query = json!({"$filter": {"$orderby": {"#id": -1}, "$limit": limit}});
    let found = read(client, "logbookoperations", &query).await?;
    if session.json {
        output::json(&found);
        return Ok(());
    }
    for operation in items(&found["$results"]) {
        let [id, at, outcome, kind, name] =
            ["#id", "evDateTime", "#outcome", "evType", "obIdIn"].map(|key| text(&operation[key]));
        output::line(format!("{id}  {at:.19}  {outcome:7}  {kind}  {name}").trim_end());
    }
    if found["$hits"]["total"] == 0 {
        output::line(session.language().pick("No operation", "Aucune opération"));
    }
    print_shortfall(&found, session);
    Ok(())
}

fn print_logbook(logbook: &Logbook, language: Language) {
    let name = logbook.name.as_deref().map(|name| format!(" ({name})")).unwrap_or_default();
    output::line(output::plain(&format!("{}{name}", logbook.opening.label.get(language))));
    let person = logbook.origin.person.as_ref().map(|person| &person.name);
    let context =
        output::plain(person.or(logbook.origin.context.as_ref()).map_or("", String::as_str));
    output::line(format_args!("{}  {}  {context}\n", logbook.origin.id, logbook.opening.at));
    let events = logbook.events.iter().chain(&logbook.closing);
    events.filter(|event| !event.is_announcement()).for_each(|event| print_event(event, language));
}

fn print_event(event: &Event, language: Language) {
    let severity = match event.outcome {
        Outcome::Ko | Outcome::Fatal => Severity::Error,
        Outcome::Warning => Severity::Warning,
        _ => Severity::Fine,
    };
    let outcome = output::paint(format_args!("{:7}", event.outcome.to_string()), severity);
    let line = format!("{} [{}]", event.summary(language), event.outcome_detail());
    let indent = "  ".repeat(event.depth.into());
    output::line(format_args!("{}  {outcome}  {indent}{}", event.at, output::plain(&line)));
    for finding in &event.findings {
        output::line(output::finding(finding, severity, language));
    }
}

async fn print_accesses(client: &Client, day: &str) -> Result<()> {
    let mut after = String::new();
    loop {
        let path = format!("/chartrier/v1/accesslog/{}{after}", escaped(day));
        let page = client.call(Method::GET, &path, &Value::Null).await?;
        items(&page["accesses"]).iter().for_each(output::line);
        let Some(next) = page["next"].as_str() else { return Ok(()) };
        after = format!("?after={}", escaped(next));
    }
}
