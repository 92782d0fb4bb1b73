//! How commands are told which units to work on.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use axum::http::Method;
use chartrier_ports::{OperationId, UnitId};
use serde_json::{Value, json};

use crate::client::Client;
use crate::failure::{Failure, Result};

const UNITS_PER_SEARCH: usize = 1000;

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
pub(in crate::commands) struct Selection {
    /// The ids of units; all that lies under a unit goes with it
    #[arg(value_name = "UNIT")]
    units: Vec<String>,
    /// All the units of this ingest
    #[arg(long, value_name = "OPERATION")]
    ingest: Option<OperationId>,
    /// The units that the JSON query in this file finds
    #[arg(long, value_name = "FILE")]
    query: Option<PathBuf>,
}

impl Selection {
    pub(in crate::commands) async fn with_descendants(&self, client: &Client) -> Result<Value> {
        let test = match &self.ingest {
            Some(ingest) => json!({"$eq": {"#opi": ingest}}),
            None => {
                json!({"$or": [{"$in": {"#id": self.units}}, {"$in": {"#allunitups": self.units}}]})
            }
        };
        self.query_or(client, test).await
    }

    /// The named units alone. Of an ingest, those that have no parent in it.
    pub(super) async fn heads(&self, client: &Client) -> Result<Value> {
        let test = match &self.ingest {
            Some(ingest) => {
                // The ids of an ingest's units are consecutive.
                let unit = |position| UnitId::at(*ingest, position);
                let within = json!({"$range": {"#unitups": {"$gte": unit(0), "$lte": unit(u32::MAX.into())}}});
                json!({"$and": [{"$eq": {"#opi": ingest}}, {"$not": [within]}]})
            }
            None => json!({"$in": {"#id": self.units}}),
        };
        self.query_or(client, test).await
    }

    async fn query_or(&self, client: &Client, test: Value) -> Result<Value> {
        if let Some(path) = &self.query {
            return read_query(path);
        }
        // A mistyped id must not quietly shrink the selection.
        let known = titles(client, &Vec::from_iter(self.units.iter().map(String::as_str))).await?;
        match self.units.iter().find(|id| !known.contains_key(*id)) {
            Some(id) => {
                Err(Failure::Usage(format!("there is no unit {id} within the access contract")))
            }
            None => Ok(json!({"$query": [test]})),
        }
    }
}

fn read_query(path: &Path) -> Result<Value> {
    crate::text::read_json(path).map(Value::Object)
}

/// The titles of those of the units that exist, by id.
pub(in crate::commands) async fn titles(
    client: &Client,
    ids: &[&str],
) -> Result<HashMap<String, String>> {
    let mut titles = HashMap::new();
    for ids in ids.chunks(UNITS_PER_SEARCH) {
        let fields = json!({"#id": 1, "Title": 1, "Title_": 1});
        let query = json!({"$query": [{"$in": {"#id": ids}}], "$projection": {"$fields": fields}});
        let found = client.call(Method::GET, "/access-external/v1/units", &query).await?;
        for unit in found["$results"].as_array().into_iter().flatten() {
            let translated = unit["Title_"].as_object().into_iter().flat_map(|all| all.values());
            let title = [&unit["Title"]].into_iter().chain(translated).find_map(Value::as_str);
            titles.extend(unit["#id"].as_str().map(|id| (id.into(), title.unwrap_or("").into())));
        }
    }
    Ok(titles)
}
