//! What an operation leaves: its reply, its manifest, its report, a package or a seal.

use axum::extract::Path;
use futures_util::StreamExt;
use maud::{Markup, html};
use serde_json::Value;

use crate::download::attachment;
use crate::failure::{Failure, Result};
use crate::params::segment;
use crate::rest::{ACCESS, ADMIN, INGEST};
use crate::view::Icon;
use crate::visit::Visit;

/// The lines of a report that a page shows. The file has them all.
const SHOWN_LINES: usize = 200;

pub(in crate::pages) async fn download(
    visit: Visit,
    Path((id, file)): Path<(String, String)>,
) -> Result {
    let id = segment(&id);
    let (path, extension) = match file.as_str() {
        "reply" => (format!("{INGEST}/ingests/{id}/archivetransferreply"), "xml"),
        "manifest" => (format!("{INGEST}/ingests/{id}/manifests"), "xml"),
        "report" => (format!("{ADMIN}/batchreport/{id}?shape=chartrier"), "jsonl"),
        "dip" => (format!("{ACCESS}/dipexport/{id}/dip"), "zip"),
        "transfer" => (format!("{ACCESS}/transfers/{id}/sip"), "zip"),
        "seal" => (format!("{ADMIN}/traceability/{id}/datafiles"), "zip"),
        _ => return Err(Failure::not_found()),
    };
    Ok(attachment(visit.octets(&path).await?, &format!("{file}-{id}.{extension}")))
}

/// The start of a report in JSON Lines.
#[derive(Default)]
pub(in crate::pages) struct Report {
    pub(in crate::pages) summary: Value,
    pub(in crate::pages) lines: Vec<Value>,
    /// Whether the file goes on.
    pub(in crate::pages) is_cut: bool,
}

impl Report {
    pub(in crate::pages) async fn read(visit: &Visit, id: &str) -> Result<Self> {
        let response =
            visit.octets(&format!("{ADMIN}/batchreport/{}?shape=chartrier", segment(id))).await?;
        let mut chunks = response.into_body().into_data_stream();
        let (mut text, mut ends) = (Vec::new(), 0);
        while ends <= SHOWN_LINES + 1
            && let Some(chunk) = chunks.next().await
        {
            let chunk = chunk.map_err(Failure::fault)?;
            ends += chunk.iter().filter(|byte| **byte == b'\n').count();
            text.extend(chunk);
        }
        let mut values =
            serde_json::Deserializer::from_slice(&text).into_iter().map_while(|line| line.ok());
        let summary = values.next().unwrap_or_default();
        let lines = values.by_ref().take(SHOWN_LINES).collect();
        Ok(Self { summary, lines, is_cut: values.next().is_some() })
    }
}

pub(in crate::pages) fn report_link(visit: &Visit, id: &str) -> Markup {
    html! {
        @if visit.may("batchreport:id:read") {
            p.actions {
                a.button href=(visit.url(&format!("/operations/{id}/report"))) {
                    (Icon::Download) (visit.say("Whole report", "Rapport complet"))
                }
            }
        }
    }
}
