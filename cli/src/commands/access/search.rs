use std::io::Read;
use std::path::{Path, PathBuf};

use axum::http::Method;
use serde_json::{Value, json};

use super::{items, print_shortfall, read, text, title};
use crate::failure::{Failure, Result};
use crate::output;
use crate::session::Session;

const LARGEST_QUERY: u64 = 32 << 20;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Words to find, in any field. Without any, everything is listed
    text: Vec<String>,
    /// A query in the JSON query language; - reads it from the standard input
    #[arg(long, value_name = "FILE", conflicts_with_all = ["text", "under"])]
    query: Option<PathBuf>,
    /// Searches only below this unit
    #[arg(long, value_name = "ID")]
    under: Option<String>,
    /// The most results [default: 10000]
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
        if let (Some(limit), Value::Object(_) | Value::Null) = (self.limit, &query["$filter"]) {
            query["$filter"]["$limit"] = limit.into();
        }
        let client = session.client().await?;
        if self.all {
            let lines = client.send_json(Method::GET, "/access-external/v1/units/stream", &query);
            return lines.await?.copy_to(super::get::to_stdout).await;
        }
        let found = read(&client, "units", &query).await?;
        if session.json {
            output::json(&found);
        } else {
            print(&found, session);
        }
        Ok(())
    }

    fn words_query(&self, session: &Session) -> Value {
        let words = self.text.join(" ");
        let mut conditions = vec![json!({"$exists": "#id"})];
        conditions
            .extend((!words.trim().is_empty()).then(|| json!({"$match_all": {"#text": words}})));
        conditions.extend(self.under.as_ref().map(|id| json!({"$eq": {"#allunitups": id}})));
        let listed = json!({"$fields": {"#id": 1, "#object": 1, "Title": 1, "Title_": 1, "TransactedDate": 1}});
        let projection = if session.json || self.all { json!({}) } else { listed };
        json!({"$query": [{"$and": conditions}], "$projection": projection})
    }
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

fn print(found: &Value, session: &Session) {
    for unit in items(&found["$results"]) {
        let object = if unit["#object"].is_string() { "*" } else { " " };
        let day: String = text(&unit["TransactedDate"]).chars().take(10).collect();
        output::line(format_args!("{} {object} {day:10} {}", text(&unit["#id"]), title(unit)));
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
