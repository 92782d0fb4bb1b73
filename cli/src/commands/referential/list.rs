//! `chartrier list`.

use std::path::PathBuf;

use axum::http::Method;
use chartrier_archive::referential::Kind;
use serde_json::{Value, json};

use super::{Referential, cell, route};
use crate::failure::{Failure, Result};
use crate::output;
use crate::session::Session;

const PAGE: usize = 5000;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[arg(value_name = "KIND")]
    referential: Referential,
    /// Keeps the records that match, such as '{"$eq": {"RuleType": "AccessRule"}}'
    #[arg(long, value_name = "JSON")]
    query: Option<String>,
    /// Writes the whole referential to a file that imports again
    #[arg(long, value_name = "FILE", conflicts_with = "query")]
    export: Option<PathBuf>,
}

fn columns(kind: Kind) -> &'static [&'static str] {
    match kind {
        Kind::Agencies => &["Identifier", "Name", "Description"],
        Kind::Rules => &["RuleId", "RuleType", "RuleDuration", "RuleMeasurement", "RuleValue"],
        Kind::Formats => &["PUID", "Name", "Version", "MimeType", "Extension"],
        Kind::Ontologies => &["Identifier", "Type", "Origin", "ShortName"],
        Kind::Schema => &["Path", "Type", "Cardinality", "Origin"],
        Kind::Profiles => &["Identifier", "Status", "Format", "Name"],
        Kind::Contexts => &["Identifier", "Status", "SecurityProfile", "Name"],
        Kind::Griffins => &["Identifier", "ExecutableName", "ExecutableVersion", "Name"],
        Kind::PreservationScenarios => &["Identifier", "ActionList", "Name"],
        Kind::SecurityProfiles => &["Identifier", "FullAccess", "Name"],
        _ => &["Identifier", "Status", "Name"],
    }
}

impl Arguments {
    pub(crate) async fn run(self, session: &Session) -> Result<()> {
        let (kind, client) = (self.referential.kind(), session.client().await?);
        if let Some(file) = self.export {
            let path = format!("/chartrier/v1/referentials/{}/export", kind.name());
            return client.download(&path).await?.save(&file).await;
        }
        let mut request = json!({"$filter": {"$limit": PAGE}});
        if let Some(query) = self.query {
            if kind == Kind::Schema {
                return Err(Failure::Usage("the schema is listed whole, without --query".into()));
            }
            let not_json = |error| Failure::Usage(format!("--query is not JSON: {error}"));
            request["$query"] = serde_json::from_str(&query).map_err(not_json)?;
        }
        if kind == Kind::Formats {
            request["$filter"]["$orderby"] = json!({"Name": 1});
        }
        let mut records: Vec<Value> = Vec::new();
        loop {
            request["$filter"]["$offset"] = records.len().into();
            let mut page = client.call(Method::GET, &route(kind), &request).await?;
            let found: Vec<Value> =
                serde_json::from_value(page["$results"].take()).unwrap_or_default();
            let is_last = found.len() != PAGE;
            records.extend(found);
            if is_last {
                break;
            }
        }
        if session.json {
            output::json(&records.into());
            return Ok(());
        }
        let line = |record: &Value| {
            columns(kind).iter().map(|column| cell(&record[column])).collect::<Vec<_>>().join("\t")
        };
        let lines = [columns(kind).join("\t")].into_iter().chain(records.iter().map(line));
        output::line(lines.collect::<Vec<_>>().join("\n"));
        Ok(())
    }
}
