//! An operation's report: JSON Lines, a summary first. It outlives the units, so it describes none.

use chartrier_core::commit::{Change, ReportLines};
use chartrier_core::store::encode;
use chartrier_ports::Fault;
use serde::Serialize;

pub(crate) const REPORT: &str = "report.jsonl";

pub(crate) struct Report(ReportLines);

impl Default for Report {
    fn default() -> Self {
        Self(ReportLines::new("report"))
    }
}

#[derive(Serialize)]
struct Typed<'a, T> {
    r#type: &'a str,
    #[serde(flatten)]
    fields: &'a T,
}

impl Report {
    pub(crate) fn add(&mut self, r#type: &str, fields: &impl Serialize) -> Result<(), Fault> {
        self.0.add(&Typed { r#type, fields })
    }

    pub(crate) async fn stage_if_large(&mut self, change: &Change) -> Result<(), Fault> {
        self.0.stage_if_large(change).await
    }

    pub(crate) async fn attach(
        self,
        change: &mut Change,
        summary: &(impl Serialize + Sync),
    ) -> Result<(), Fault> {
        let heading = encode(&Typed { r#type: "summary", fields: summary })?;
        self.0.attach(change, REPORT, [&heading, &b"\n"[..]].concat()).await
    }
}
