use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use axum::http::Method;
use serde_json::{Value, json};

use super::{items, print_shortfall, read, text, title};
use crate::client::Client;
use crate::failure::{Failure, Result};
use crate::output::{self, Severity};
use crate::session::Session;

const LARGEST_QUERY: u64 = 32 << 20;
const FEWEST_RESULTS: u32 = 5;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Words, starts such as délib*, dates or a reference. Without any, everything is listed
    text: Vec<String>,
    /// Searches inside the documents too
    #[arg(long)]
    contents: bool,
    /// Keeps the units dated from this year, month or day
    #[arg(long, value_name = "DATE")]
    from: Option<String>,
    /// Keeps the units dated until this year, month or day
    #[arg(long, value_name = "DATE")]
    to: Option<String>,
    /// A query in the JSON query language; - reads it from the standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = ["text", "under", "contents", "from", "to"])]
    query: Option<PathBuf>,
    /// Searches only below this unit
    #[arg(long, value_name = "ID")]
    under: Option<String>,
    /// The most results [default: a screenful on a terminal, or else 10000]
    #[arg(long, value_name = "N")]
    limit: Option<u32>,
    /// Prints every result, however many, as JSON Lines
    #[arg(long, conflicts_with = "limit")]
    all: bool,
}

impl Arguments {
    pub(super) async fn run(self, session: &Session) -> Result<()> {
        let mut query = match &self.query {
            Some(path) => read_query(path)?,
            None => self.words_query(session),
        };
        let is_on_screen = io::stdout().is_terminal() && !session.json && !self.all;
        let is_open = query["$filter"]["$limit"].is_null();
        let limit = self.limit.or((is_on_screen && is_open).then(screenful));
        if let (Some(limit), Value::Object(_) | Value::Null) = (limit, &query["$filter"]) {
            query["$filter"]["$limit"] = limit.into();
        }
        let client = session.client().await?;
        // An archive of an earlier release first brings its index up to date.
        session.close().await;
        if self.all {
            if self.query.is_none() {
                query = as_selection(&client, query, session).await?;
            }
            let lines = client.send_json(Method::GET, "/access-external/v1/units/stream", &query);
            return lines.await?.copy_to(super::get::to_stdout).await;
        }
        let found = match self.query {
            Some(_) => read(&client, "units", &query).await?,
            None => find(&client, &query, session).await?,
        };
        if session.json {
            output::json(&found);
        } else {
            print(&found, is_on_screen || self.contents, session);
        }
        Ok(())
    }

    fn words_query(&self, session: &Session) -> Value {
        let find = json!({"text": self.text.join(" "), "contents": self.contents, "from": self.from, "to": self.to});
        let mut conditions = vec![json!({"$exists": "#id"})];

        conditions.extend(self.under.as_ref().map(|id| json!({"$eq": {"#allunitups": id}})));
        let listed = json!({"$fields": {"#id": 1, "#object": 1, "Title": 1, "Title_": 1, "TransactedDate": 1}});
        let projection = if session.json || self.all { json!({}) } else { listed };
        json!({"$find": find, "$query": [{"$and": conditions}], "$projection": projection})
    }
}

/// How many results fit on the terminal, each with a line that says why it matches.
fn screenful() -> u32 {
    let rows = console::Term::stdout().size().0;
    (u32::from(rows).saturating_sub(4) / 2).max(FEWEST_RESULTS)
}

async fn find(client: &Client, query: &Value, session: &Session) -> Result<Value> {
    let found = client.call(Method::GET, "/chartrier/v1/search", query).await?;
    if let Some(words) = found["$context"]["$corrected"].as_str() {
        let note = session
            .language()
            .pick("No result as typed. Results for:", "Aucun résultat tel quel. Résultats pour :");
        eprintln!("{note} {}", output::plain(words));
    }
    Ok(found)
}

/// The same search as a query of the access API, with its spelling corrected if need be.
async fn as_selection(client: &Client, query: Value, session: &Session) -> Result<Value> {
    let mut counted = query.clone();
    counted["$filter"]["$limit"] = 0.into();
    let mut words = query["$find"].clone();
    if let Some(corrected) = find(client, &counted, session).await?["$context"].get("$corrected") {
        words["text"] = corrected.clone();
    }
    Ok(json!({"$query": [{"$and": [{"$find": words}, query["$query"][0]]}], "$projection": {}}))
}

/// A whole request, or just one of its queries such as `{"$match": {...}}`.
fn read_query(path: &Path) -> Result<Value> {
    let source: Box<dyn Read> = match path.to_str() {
        Some("-") => Box::new(std::io::stdin()),
        _ => Box::new(std::fs::File::open(path).map_err(Failure::at(path))?),
    };
    let mut bytes = Vec::new();
    source.take(LARGEST_QUERY).read_to_end(&mut bytes).map_err(Failure::at(path))?;
    let refusal = |cause: &dyn std::fmt::Display| {
        super::messages::query_unreadable(cause).in_file(path.display().to_string())
    };
    let text = crate::text::decode(&bytes).ok_or_else(|| refusal(&crate::text::NOT_UNICODE))?;
    let query: serde_json::Map<String, Value> = serde_json::from_str(&text)
        .map_err(|error| refusal(&error).at_line(error.line().max(1) as u64))?;
    let parts = ["$roots", "$query", "$filter", "$projection", "$facets", "$threshold"];
    let is_request = query.is_empty() || parts.iter().any(|part| query.contains_key(*part));
    let mut request = if is_request { Value::Object(query) } else { json!({"$query": [query]}) };
    if request["$projection"].is_null() {
        request["$projection"] = json!({});
    }
    Ok(request)
}

fn highlighted(found: &Value) -> String {
    let piece = |(number, piece): (usize, &Value)| match number % 2 {
        1 => output::paint(text(piece), Severity::Warning),
        _ => text(piece),
    };
    items(&found["passage"]).iter().enumerate().map(piece).collect()
}

fn print(found: &Value, says_why: bool, session: &Session) {
    for unit in items(&found["$results"]) {
        let object = if unit["#object"].is_string() { "*" } else { " " };
        let day: String = text(&unit["TransactedDate"]).chars().take(10).collect();
        let matches = if says_why { items(&unit["#matches"]) } else { &[] };
        let is_title = |found: &&Value| found["field"] == "Title" && unit["Title"].is_string();
        let title = matches.iter().find(is_title).map_or_else(|| title(unit), highlighted);
        output::line(format_args!("{} {object} {day:10} {title}", text(&unit["#id"])));
        // The first passage of the contents, or else the first field.
        if let Some(found) = matches
            .iter()
            .filter(|found| !is_title(found))
            .rev()
            .max_by_key(|it| it.get("file").is_some())
        {
            let place = text(found.get("file").unwrap_or(&found["field"]));
            output::line(format_args!(
                "    {}: {}",
                place.trim_start_matches('#'),
                highlighted(found)
            ));
        }
    }
    for facet in items(&found["$facetResults"]) {
        output::line(format_args!("\n{}", text(&facet["name"])));
        for bucket in items(&facet["buckets"]) {
            output::line(format_args!(
                "{:>10}  {}",
                text(&bucket["count"]),
                text(&bucket["value"])
            ));
        }
    }
    let language = session.language();
    match found["$hits"]["total"].as_u64().unwrap_or(0) {
        0 => output::line(language.pick("No result", "Aucun résultat")),
        total => output::line(output::count(
            total,
            language.pick(("unit", "units"), ("unité", "unités")),
        )),
    }
    print_shortfall(found, session);
}
