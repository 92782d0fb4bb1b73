use chartrier_finding::Language;
use serde_json::{Value, json};

use super::{items, read, text, title};
use crate::client::{Client, escaped};
use crate::failure::{Failure, Result};
use crate::output;
use crate::session::Session;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The unit's id, as `search` gives it
    id: String,
    /// Shows the unit's life cycle instead
    #[arg(long)]
    lifecycle: bool,
}

impl Arguments {
    pub(super) async fn run(self, session: &Session) -> Result<()> {
        let (client, id, language) =
            (session.client().await?, escaped(&self.id), session.language());
        let route = if self.lifecycle { "logbookunitlifecycles" } else { "units" };
        let record = first(&client, &format!("{route}/{id}"), json!({"$projection": {}})).await?;
        if session.json {
            output::json(&record);
        } else if self.lifecycle {
            for event in items(&record["events"]) {
                let [at, operation, message] =
                    ["evDateTime", "evIdProc", "outMessg"].map(|key| text(&event[key]));
                output::line(format_args!("{at}  {operation}  {message}"));
            }
        } else {
            print_unit(&record, language);
            if record["#object"].is_string() {
                print_objects(
                    &if_allowed(first(&client, &format!("units/{id}/objects"), json!({})).await)?,
                    language,
                );
            }
            let query = json!({"$roots": [self.id], "$projection": {"$fields": {"#id": 1}}});
            let found = if_allowed(first(&client, "unitsWithInheritedRules", query).await)?;
            print_rules(&found["InheritedRules"], &self.id, language);
        }
        Ok(())
    }
}

async fn first(client: &Client, route: &str, query: Value) -> Result<Value> {
    Ok(read(client, route, &query).await?["$results"][0].clone())
}

/// A caller that may read units and nothing else still gets the unit.
fn if_allowed(result: Result<Value>) -> Result<Value> {
    match result {
        Err(Failure::Refused(_)) => Ok(Value::Null),
        other => other,
    }
}

fn print_unit(unit: &Value, language: Language) {
    output::line(format_args!("{}\n", title(unit)));
    let own = [
        ("#id", "Id", "Identifiant"),
        ("#originating_agency", "Originating agency", "Service producteur"),
        ("#unitups", "Parents", "Parents"),
        ("#opi", "Ingest", "Versement"),
        ("#version", "Version", "Version"),
    ];
    for (key, english, french) in own {
        print_field(language.pick(english, french), &text(&unit[key]));
    }
    for (name, value) in
        unit.as_object().into_iter().flatten().filter(|(name, _)| !name.starts_with('#'))
    {
        print_description(name, value);
    }
}

fn print_description(path: &str, value: &Value) {
    match value {
        Value::Array(items) => items.iter().for_each(|item| print_description(path, item)),
        Value::Object(fields) => {
            fields
                .iter()
                .for_each(|(name, field)| print_description(&format!("{path}.{name}"), field));
        }
        leaf => print_field(path, &text(leaf)),
    }
}

fn print_field(name: &str, value: &str) {
    if !value.is_empty() {
        output::line(format_args!("  {:24} {value}", output::plain(name)));
    }
}

fn print_objects(group: &Value, language: Language) {
    let versions = items(&group["#qualifiers"]).iter().flat_map(|usage| items(&usage["versions"]));
    for (place, version) in versions.enumerate() {
        if place == 0 {
            output::line(language.pick("\nObjects", "\nObjets"));
        }
        let size = version["Size"]
            .as_u64()
            .map(|size| output::count(size, language.pick(("byte", "bytes"), ("octet", "octets"))));
        let facts = [
            text(&version["FileInfo"]["Filename"]),
            text(&version["PhysicalId"]),
            size.unwrap_or_default(),
            text(&version["FormatIdentification"]["FormatLitteral"]),
        ];
        let facts: Vec<String> = facts.into_iter().filter(|fact| !fact.is_empty()).collect();
        print_field(&text(&version["DataObjectVersion"]), &facts.join(", "));
    }
}

fn print_rules(inherited: &Value, unit: &str, language: Language) {
    let mut lines = Vec::new();
    for (category, found) in inherited.as_object().into_iter().flatten() {
        let global = items(found).iter();
        for entry in global.chain(items(&found["Rules"])).chain(items(&found["Properties"])) {
            let mut line = match entry.get("Rule") {
                Some(rule) if entry["StartDate"].is_null() => text(rule),
                Some(rule) => format!(
                    "{} {} - {}",
                    text(rule),
                    text(&entry["StartDate"]),
                    text(&entry["EndDate"])
                ),
                None => {
                    format!("{} {}", text(&entry["PropertyName"]), text(&entry["PropertyValue"]))
                }
            };
            if entry["UnitId"] != unit {
                line += &format!(" ({} {})", language.pick("from", "de"), text(&entry["UnitId"]));
            }
            lines.push((category, line));
        }
    }
    if !lines.is_empty() {
        output::line(language.pick("\nRules", "\nRègles"));
        lines.iter().for_each(|(category, line)| print_field(category, line));
    }
}
