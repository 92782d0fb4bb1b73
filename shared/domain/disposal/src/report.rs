//! An operation's report: JSON Lines, a summary first. It outlives the units, so it describes none.

use chartrier_core::commit::Change;
use chartrier_core::error::broken;
use chartrier_ports::Fault;
use serde::Serialize;

pub(crate) const REPORT: &str = "report.jsonl";

#[derive(Default)]
pub(crate) struct Report(Vec<u8>);

#[derive(Serialize)]
struct Typed<'a, T> {
    r#type: &'a str,
    #[serde(flatten)]
    fields: &'a T,
}

impl Report {
    pub(crate) fn add(&mut self, r#type: &str, fields: &impl Serialize) -> Result<(), Fault> {
        serde_json::to_writer(&mut self.0, &Typed { r#type, fields }).map_err(broken)?;
        self.0.push(b'\n');
        Ok(())
    }

    pub(crate) async fn attach(
        self,
        change: &mut Change,
        summary: &(impl Serialize + Sync),
    ) -> Result<(), Fault> {
        let mut whole = Self::default();
        whole.add("summary", summary)?;
        whole.0.extend(self.0);
        change.attach(REPORT, whole.0.into()).await
    }
}
