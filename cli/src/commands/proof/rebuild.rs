use std::time::Duration;

use chartrier_archive::proof::Rebuild;
use serde_json::json;

use super::require_archive;
use crate::failure::{Failure, Result};
use crate::output::{self, Severity};
use crate::session::Session;

const STEP: Duration = Duration::from_secs(10);

pub(super) async fn run(session: &Session) -> Result<()> {
    if session.url.is_some() {
        return Err(Failure::Usage(
            "rebuild needs the archive to itself, so it cannot work with --url; see docs/recovery.md".into(),
        ));
    }
    require_archive(session)?;
    let (local, language) = (session.local_as_is().await?, session.language());
    // Interrupted operations can be finished only while the records still list them.
    if session.data.join("store/format.json").exists() && local.recover().await.is_ok() {
        local.folder.runner().idle().await;
    }
    let words = language.pick(("operation", "operations"), ("opération", "opérations"));
    let (mut state, bar) = (Rebuild::default(), indicatif::ProgressBar::new_spinner());
    while !state.is_done() {
        bar.set_message(output::count(state.operations(), words));
        state = local.archive.rebuild(state, STEP).await?;
    }
    bar.finish_and_clear();
    // Text is not in the store, so it is extracted again wherever it had been.
    for &tenant in &local.archive.config().tenants {
        if local.archive.config().contents.extract
            && local.archive.has_extracted_text(tenant).await?
        {
            let client = session.client().await?.on_tenant(tenant.0);
            crate::commands::extract::extract(&client, session, false).await?;
        }
    }
    let (outcome, severity) = match state.problems() {
        [] => ("OK", Severity::Fine),
        _ => ("KO", Severity::Error),
    };
    if session.json {
        let (operations, findings) = (state.operations(), state.problems());
        output::json(&json!({"outcome": outcome, "operations": operations, "findings": findings}));
    } else {
        for problem in state.problems() {
            output::line(output::finding(problem, Severity::Error, language));
        }
        output::line(format_args!(
            "{}  {} {}",
            output::paint(outcome, severity),
            language.pick("records and index rebuilt from", "base et index reconstruits d'après"),
            output::count(state.operations(), words),
        ));
    }
    if state.problems().is_empty() { Ok(()) } else { Err(Failure::Refused(Vec::new())) }
}
