//! `chartrier extract`: reads the files whose text is pending.

use axum::http::Method;
use chartrier_archive::contents::Tally;
use chartrier_archive::logbook::{Event, Logbook};
use chartrier_finding::Finding;
use serde_json::{Value, json};

use crate::client::Client;
use crate::failure::{Failure, Result};
use crate::output::{self, Severity};
use crate::session::Session;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Also tries the files that were skipped, as after a repair or with higher limits
    #[arg(long)]
    retry: bool,
}

impl Arguments {
    pub(super) async fn run(self, session: &Session) -> Result<()> {
        let client = session.client().await?;
        // An archive of an earlier release first marks what is to be read.
        session.close().await;
        let (tally, findings) = extract(&client, session, self.retry).await?;
        let (outcome, severity) = match findings.is_empty() {
            true => ("OK", Severity::Fine),
            false => ("WARNING", Severity::Warning),
        };
        if session.json {
            output::json(&json!({"outcome": outcome, "summary": tally, "findings": findings}));
            return Ok(());
        }
        let language = session.language();
        for finding in &findings {
            output::line(output::finding(finding, Severity::Warning, language));
        }
        output::line(format_args!(
            "{}: {}, {}, {} {}",
            output::paint(outcome, severity),
            output::count(
                tally.files_read,
                language.pick(("file read", "files read"), ("fichier lu", "fichiers lus"))
            ),
            output::count(
                tally.files_skipped,
                language.pick(("skipped", "skipped"), ("écarté", "écartés"))
            ),
            tally.files_without_reader,
            language.pick("in other formats", "dans d'autres formats"),
        ));
        Ok(())
    }
}

/// Runs one operation after another until no file is left.
pub(super) async fn extract(
    client: &Client,
    session: &Session,
    mut retry: bool,
) -> Result<(Tally, Vec<Finding>)> {
    let (mut tally, mut findings) = (Tally::default(), Vec::new());
    let bar = indicatif::ProgressBar::new_spinner();
    loop {
        let body = json!({"retry": std::mem::take(&mut retry)});
        let operation = client
            .send_json(Method::POST, "/chartrier/v1/extractions", &body)
            .await?
            .operation()?;
        session.close().await;
        if session.url.is_some() {
            client.wait(&operation).await?;
        }
        let path = format!("/chartrier/v1/logbooks/{operation}");
        let logbook: Logbook =
            client.send_json(Method::GET, &path, &Value::Null).await?.json().await?;
        let done = logbook.events.iter().find_map(Event::read_detail::<Tally>);
        let Some(done) = done.filter(|_| logbook.is_committed()) else {
            let told: Vec<_> = logbook.findings().map(|it| it.render(session.language())).collect();
            return Err(Failure::Fault(format!(
                "the operation {operation} did not succeed. {}",
                told.join(" ")
            )));
        };
        let is_stuck = done.units_left == tally.units_left
            && done.files_read + done.files_skipped + done.files_without_reader == 0;
        tally += done;
        findings.extend(logbook.findings().cloned());
        if done.units_left == 0 || is_stuck {
            bar.finish_and_clear();
            return Ok((tally, findings));
        }
        bar.set_message(output::count(
            done.units_left,
            session
                .language()
                .pick(("unit left", "units left"), ("unité restante", "unités restantes")),
        ));
    }
}
