use serde_json::json;

use super::job;
use super::selection::Selection;
use crate::failure::Result;
use crate::output;
use crate::session::Session;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// A parent to attach the units to; can be repeated
    #[arg(long, value_name = "PARENT", required_unless_present = "detach")]
    attach: Vec<String>,
    /// A parent to detach them from; can be repeated
    #[arg(long, value_name = "PARENT")]
    detach: Vec<String>,
}

impl Arguments {
    pub(super) async fn run(self, session: &Session) -> Result<()> {
        let client = session.client().await?;
        let mut order = self.selection.heads(&client).await?;
        order["$action"] =
            json!([{"$add": {"#unitups": self.attach}, "$pull": {"#unitups": self.detach}}]);
        let done = job::run(session, &client, "v1/reclassification", &json!([order])).await?;
        let moved = session
            .language()
            .pick(("unit moved", "units moved"), ("unité déplacée", "unités déplacées"));
        let moved = output::count(done.figure("/moved"), moved);
        let below = output::count(done.figure("/descendants"), ("descendant", "descendants"));
        done.print(
            session,
            &format!("{moved}, {} {below}", session.language().pick("with", "avec")),
        );
        Ok(())
    }
}
