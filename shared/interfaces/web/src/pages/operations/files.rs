//! What an operation leaves: its reply, its manifest, its report, a package or a seal.

use std::ops::Range;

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

/// The summary of a report in JSON Lines, and some of its lines.
#[derive(Default)]
pub(in crate::pages) struct Report {
    pub(in crate::pages) summary: Value,
    pub(in crate::pages) lines: Vec<Value>,
}

impl Report {
    pub(in crate::pages) async fn summary(visit: &Visit, id: &str) -> Result<Self> {
        Self::read(visit, id, |_| false, 0..0).await
    }

    /// Keeps these places among the wanted lines, and reads no further.
    pub(in crate::pages) async fn read(
        visit: &Visit,
        id: &str,
        is_wanted: impl Fn(&Value) -> bool,
        places: Range<usize>,
    ) -> Result<Self> {
        let mut chunks = visit
            .octets(&format!("{ADMIN}/batchreport/{}?shape=chartrier", segment(id)))
            .await?
            .into_body()
            .into_data_stream();
        let (mut report, mut text, mut place) = (Self::default(), Vec::new(), 0);
        while (report.summary.is_null() || place < places.end)
            && let Some(chunk) = chunks.next().await
        {
            text.extend(chunk.map_err(Failure::fault)?);
            let whole = text.iter().rposition(|byte| *byte == b'\n').map_or(0, |end| end + 1);
            for line in serde_json::Deserializer::from_slice(&text[..whole])
                .into_iter::<Value>()
                .map_while(|it| it.ok())
            {
                if report.summary.is_null() {
                    report.summary = line;
                } else if is_wanted(&line) {
                    report.lines.extend(places.contains(&place).then_some(line));
                    place += 1;
                }
            }
            text.drain(..whole);
        }
        Ok(report)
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
