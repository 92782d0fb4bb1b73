//! `chartrier update`.

use std::path::PathBuf;

use axum::http::Method;
use chartrier_archive::logbook::Logbook;
use serde_json::{Map, Value, json};

use crate::client::{Client, escaped};
use crate::failure::{Failure, Result};
use crate::output::{self, Severity};
use crate::session::Session;

const API: &str = "/access-external/v1";

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Edits a unit, updates many, or undoes an update
    Update(Arguments),
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("what").required(true).multiple(true)
    .args(["set", "unset", "add", "remove", "request", "revert"]))]
#[command(group = clap::ArgGroup::new("edits").multiple(true).requires("unit")
    .conflicts_with("request").args(["set", "unset", "add", "remove"]))]
pub(crate) struct Arguments {
    /// The id of the unit to edit
    unit: Option<String>,
    /// Gives a field a text; FIELD:=VALUE gives it JSON
    #[arg(long, value_name = "FIELD=VALUE", value_parser = assignment)]
    set: Vec<Map<String, Value>>,
    /// Removes a field
    #[arg(long, value_name = "FIELD")]
    unset: Vec<String>,
    /// Adds a value to a list
    #[arg(long, value_name = "FIELD=VALUE", value_parser = assignment)]
    add: Vec<Map<String, Value>>,
    /// Takes a value out of a list
    #[arg(long, value_name = "FIELD=VALUE", value_parser = assignment)]
    remove: Vec<Map<String, Value>>,
    /// The API's JSON: the unit's $action; without a unit, a mass, rules, bulk or revert request
    #[arg(long, value_name = "FILE")]
    request: Option<PathBuf>,
    /// Undoes the update of this operation
    #[arg(long, value_name = "OPERATION", conflicts_with_all = ["unit", "request", "edits"])]
    revert: Option<String>,
    /// Undoes it even on units that have been updated since
    #[arg(long, requires = "revert")]
    force: bool,
}

fn assignment(text: &str) -> Result<Map<String, Value>, String> {
    let (field, value) = text.split_once('=').ok_or("write FIELD=VALUE")?;
    let (field, value) = match field.strip_suffix(':') {
        Some(field) => (field, serde_json::from_str(value).map_err(|error| error.to_string())?),
        None => (field, value.into()),
    };
    Ok([(field.trim().to_owned(), value)].into_iter().collect())
}

impl Command {
    pub(crate) async fn run(self, session: &Session) -> Result<()> {
        let Self::Update(arguments) = self;
        let (body, client) = (arguments.body()?, session.client().await?);
        match &arguments.unit {
            Some(id) => update_unit(id, &body, &client, session).await,
            None => update_units(&body, &client, session).await,
        }
    }
}

impl Arguments {
    fn body(&self) -> Result<Value> {
        if let Some(path) = &self.request {
            return crate::text::read_json(path);
        }
        if let Some(operation) = &self.revert {
            return Ok(json!({"operationId": operation, "force": self.force, "dslRequest": {}}));
        }
        let mut actions = vec![json!({"$unset": self.unset})];
        for (operator, fields) in
            [("$set", &self.set), ("$pull", &self.remove), ("$add", &self.add)]
        {
            actions.extend(fields.iter().map(|field| json!({operator: field})));
        }
        Ok(json!({"$action": actions}))
    }
}

async fn update_unit(id: &str, body: &Value, client: &Client, session: &Session) -> Result<()> {
    let answer =
        client.send_json(Method::PUT, &format!("{API}/units/{}", escaped(id)), body).await?;
    let operation = answer.operation()?;
    let result = answer.json::<Value>().await?["$results"][0].take();
    let (version, difference) = (&result["#version"], result["#diff"].as_str().unwrap_or_default());
    if session.json {
        output::json(
            &json!({"operation": operation, "unit": id, "version": version, "diff": difference}),
        );
    } else if difference.is_empty() {
        output::line(session.language().pick("Nothing changed.", "Rien n'a changé."));
    } else {
        difference.lines().for_each(|line| output::line(output::plain(line)));
        let word = session.language().pick("operation", "opération");
        output::line(format_args!("Version {version}, {word} {operation}"));
    }
    Ok(())
}

async fn update_units(body: &Value, client: &Client, session: &Session) -> Result<()> {
    let routes = [
        ("ruleActions", "units/rules"),
        ("queries", "units/bulk"),
        ("operationId", "revert/units"),
    ];
    let route = routes.iter().find(|(key, _)| body.get(key).is_some()).map_or("units", |it| it.1);
    let started = client.send_json(Method::POST, &format!("{API}/{route}"), body).await?;
    let operation = started.operation()?;
    client.wait(&operation).await?;
    let path = format!("/chartrier/v1/logbooks/{operation}");
    let logbook: Logbook = client.send_json(Method::GET, &path, &json!({})).await?.json().await?;
    let (outcome, findings) = (logbook.outcome(), Vec::from_iter(logbook.findings().cloned()));
    if logbook.has_fault() {
        return Err(Failure::fault(findings.last().map(ToString::to_string).unwrap_or_default()));
    }
    if !outcome.is_success() {
        return Err(findings.into());
    }
    let counts = logbook.closing.as_ref().and_then(|closing| closing.detail.get("units"));
    if session.json {
        output::json(
            &json!({"operation": operation, "outcome": outcome, "units": counts, "findings": findings}),
        );
        return Ok(());
    }
    let language = session.language();
    for finding in &findings {
        eprintln!("{}", output::finding(finding, Severity::Warning, language));
    }
    let count = |status: &str| counts.and_then(|counts| counts[status].as_u64()).unwrap_or(0);
    let (updated, unchanged) = (count("UPDATED"), count("UNCHANGED"));
    let failed = count("REFUSED") + count("NOT_FOUND") + count("AMBIGUOUS");
    output::line(language.pick(
        format!("{outcome}: {updated} updated, {unchanged} unchanged, {failed} failed; operation {operation}"),
        format!("{outcome} : {updated} à jour, {unchanged} sans changement, {failed} en échec ; opération {operation}"),
    ));
    Ok(())
}
