//! `chartrier preserve`: the holdings by format, and the scenarios that keep them readable.

use std::time::Duration;

use axum::http::Method;
use chartrier_archive::logbook::{Event, Logbook, Outcome};
use chartrier_archive::preservation::{Overview, Progress, Tally};
use chartrier_archive::unit::Usage;
use serde_json::{Value, json};

use super::disposal::Selection;
use crate::client::{Client, pause};
use crate::failure::{Failure, Result};
use crate::output::{self, Severity};
use crate::session::Session;

const ROUTE: &str = "/chartrier/v1/preservation";

#[derive(clap::Args)]
#[command(mut_group("Selection", |group| group.required(false).requires("scenario")))]
pub(crate) struct Arguments {
    /// Runs this scenario on the units that are named, or else on all
    #[arg(long, value_name = "ID")]
    scenario: Option<String>,
    #[command(flatten)]
    selection: Option<Selection>,
    /// The usage of the files to work on [default: BinaryMaster; any, to validate or identify]
    #[arg(long, requires = "scenario", value_parser = Usage::ALL.map(Usage::as_str))]
    source: Option<String>,
    /// Takes the first version of that usage, and not the last
    #[arg(long, requires = "scenario")]
    first: bool,
    /// The usage of the new files [default: that of a ready scenario, or Dissemination]
    #[arg(long, requires = "scenario", value_parser = Usage::ALL.map(Usage::as_str))]
    target: Option<String>,
}

impl Arguments {
    pub(super) async fn run(self, session: &Session) -> Result<()> {
        let client = session.client().await?;
        let Some(scenario) = self.scenario else { return show(session, &client).await };
        let selection = match &self.selection {
            Some(selection) => selection.with_descendants(&client).await?,
            None => json!({"$query": [{"$exists": "#object"}]}),
        };
        let body = json!({
            "dslQuery": selection, "scenarioId": scenario, "sourceUsage": self.source, "targetUsage": self.target,
            "version": if self.first { "FIRST" } else { "LAST" },
        });
        let operation = client
            .send_json(Method::POST, "/access-external/v1/preservation", &body)
            .await?
            .operation()?;
        let logbook = follow(session, &client, &operation).await?;
        let findings = Vec::from_iter(logbook.findings().cloned());
        if logbook.has_fault() {
            return Err(Failure::Fault(
                Vec::from_iter(findings.iter().map(|it| it.render(session.language()))).join(" "),
            ));
        }
        let tally = logbook.events.iter().find_map(Event::read_detail::<Tally>);
        let tally = tally
            .filter(|_| logbook.is_committed())
            .ok_or_else(|| Failure::Refused(findings.clone()))?;
        if session.json {
            output::json(
                &json!({"operation": operation, "outcome": logbook.outcome(), "summary": tally, "findings": findings}),
            );
            return Ok(());
        }
        let language = session.language();
        output::warnings(&findings, language);
        let counts = [
            (
                tally.files_treated,
                language.pick(
                    ("file treated", "files treated"),
                    ("fichier traité", "fichiers traités"),
                ),
            ),
            (tally.files_added, language.pick(("added", "added"), ("ajouté", "ajoutés"))),
            (
                tally.files_invalid,
                language.pick(("invalid", "invalid"), ("non valide", "non valides")),
            ),
            (
                tally.formats_changed,
                language.pick(
                    ("format corrected", "formats corrected"),
                    ("format corrigé", "formats corrigés"),
                ),
            ),
            (
                tally.files_failed,
                language.pick(("not treated", "not treated"), ("non traité", "non traités")),
            ),
        ];
        let severity =
            if logbook.outcome() == Outcome::Ok { Severity::Fine } else { Severity::Warning };
        let counts = counts.map(|(count, words)| output::count(count, words)).join(", ");
        output::line(format_args!("{}: {counts}", output::paint(logbook.outcome(), severity)));
        output::line(format_args!("{} {operation}", language.pick("Operation:", "Opération :")));
        Ok(())
    }
}

async fn follow(session: &Session, client: &Client, operation: &str) -> Result<Logbook> {
    let (bar, mut waited) = (output::step_bar(0), Duration::from_millis(50));
    loop {
        let was_idle = session.is_idle();
        let logbook: Logbook = client
            .send_json(Method::GET, &format!("/chartrier/v1/logbooks/{operation}"), &Value::Null)
            .await?
            .json()
            .await?;
        if logbook.closing.is_some() {
            bar.finish_and_clear();
            return Ok(logbook);
        }
        if was_idle {
            return Err(Failure::Fault(format!("the operation {operation} has not ended yet")));
        }
        let Progress { done, total } = client
            .send_json(Method::GET, &format!("{ROUTE}/{operation}"), &Value::Null)
            .await?
            .json()
            .await?;
        bar.set_length(total);
        bar.set_position(done);
        session.wait_for_news(pause(&mut waited)).await;
    }
}

async fn show(session: &Session, client: &Client) -> Result<()> {
    let overview: Overview =
        client.send_json(Method::GET, ROUTE, &Value::Null).await?.json().await?;
    if session.json {
        output::json(&json!(overview));
        return Ok(());
    }
    let language = session.language();
    let [groups, invalid, uncopied] =
        language.pick(["groups", "invalid", "no copy"], ["groupes", "invalides", "sans copie"]);
    output::line(format_args!("{groups:>10} {invalid:>10} {uncopied:>10}  format"));
    for format in &overview.formats {
        let uncopied = format.without_copy.map_or("-".into(), |count| count.to_string());
        let name = output::plain(&format!(
            "{:10} {} {}",
            format.puid,
            format.name,
            format.version.as_deref().unwrap_or_default()
        ));
        output::line(format_args!(
            "{:10} {:10} {uncopied:>10}  {}",
            format.groups,
            format.invalid,
            name.trim_end()
        ));
    }
    output::line(format_args!(
        "{:10} {:22} {}\n",
        overview.unidentified,
        "",
        language.pick("unidentified", "non identifiés")
    ));
    for scenario in &overview.scenarios {
        output::line(output::plain(&format!("--scenario {:16} {}", scenario.id, scenario.name)));
    }
    Ok(())
}
