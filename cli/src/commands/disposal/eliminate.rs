use chartrier_archive::Moment;
use chartrier_finding::Language;
use indicatif::HumanBytes;
use serde_json::{Value, json};

use super::job::{self, Done};
use super::reasons::why_kept;
use super::selection::{Selection, titles};
use crate::client::Client;
use crate::failure::{Failure, Result};
use crate::output::{self, Severity};
use crate::session::Session;

const LINES_AT_ONCE: usize = 1000;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// The date at which the rules are read, such as 2026-01-31 [default: today]
    #[arg(long)]
    date: Option<String>,
    /// Only shows the analysis, which can be for a date to come
    #[arg(long)]
    dry_run: bool,
    /// Destroys without asking
    #[arg(long, conflicts_with = "dry_run")]
    yes: bool,
    /// Also removes the destroyed descriptions from the manifests, replies and logbooks of their ingests
    #[arg(long)]
    redact_manifests: bool,
}

impl Arguments {
    pub(super) async fn run(self, session: &Session) -> Result<()> {
        if session.json && !self.yes && !self.dry_run {
            return Err(Failure::Usage("with --json, give --dry-run or --yes".into()));
        }
        let (client, language) = (session.client().await?, session.language());
        let date = self.date.unwrap_or_else(|| Moment::now().civil().date().to_string());
        let body =
            json!({"date": date, "dslRequest": self.selection.with_descendants(&client).await?});
        let analysis = job::run(session, &client, "v1/elimination/analysis", &body).await?;
        if !session.json {
            list_units(&client, &analysis, language).await?;
        }
        let doomed = amount(&analysis, "DESTROYABLE", language);
        if self.dry_run || analysis.figure("/units/DESTROYABLE") == 0 {
            let verdict = language.pick("can be destroyed", "à détruire");
            analysis.print(session, &format!("{doomed} {verdict}"));
            return Ok(());
        }
        if !self.yes && !confirmed(&doomed, language)? {
            eprintln!("{}", language.pick("Nothing was destroyed.", "Rien n'a été détruit."));
            return Err(Failure::Refused(Vec::new()));
        }
        // Naming the analysis ensures that only the units that were shown are destroyed.
        let mut body = json!({"analysisId": analysis.operation});
        // An older server refuses the member.
        if self.redact_manifests {
            body["redactManifests"] = true.into();
        }
        let action = job::run(session, &client, "v1/elimination/action", &body).await?;
        let verdict = language.pick("destroyed", "détruits");
        action.print(session, &format!("{} {verdict}", amount(&action, "DELETED", language)));
        Ok(())
    }
}

fn amount(done: &Done, status: &str, language: Language) -> String {
    let (units, objects) = (done.figure(&format!("/units/{status}")), done.figure("/objects"));
    let held = output::units_and_objects(units, objects, language);
    format!("{held} ({})", HumanBytes(done.figure("/bytes")))
}

/// Destroyable units are printed last, next to the prompt. Kept units are only counted.
async fn list_units(client: &Client, analysis: &Done, language: Language) -> Result<()> {
    let kept = analysis.figure("/units/GLOBAL_STATUS_KEEP");
    if kept > 0 {
        let english = ("unit is kept by its rules", "units are kept by their rules");
        let french =
            ("unité est conservée par ses règles", "unités sont conservées par leurs règles");
        output::line(output::count(kept, language.pick(english, french)));
    }
    for is_destroyable in [false, true] {
        let is_listed = |line: &Value| {
            line["type"] == "unit"
                && line["status"] != "GLOBAL_STATUS_KEEP"
                && (line["status"] == "DESTROYABLE") == is_destroyable
        };
        for lines in analysis.lines.chunks(LINES_AT_ONCE) {
            let units = Vec::from_iter(lines.iter().map(|line| json!(line)).filter(is_listed));
            print_units(client, &units, language).await?;
        }
    }
    Ok(())
}

async fn print_units(client: &Client, units: &[Value], language: Language) -> Result<()> {
    let ids: Vec<&str> = units.iter().filter_map(|unit| unit["id"].as_str()).collect();
    let titles = titles(client, &ids).await?;
    for (unit, id) in units.iter().zip(ids) {
        let (word, severity, reasons) = match unit["status"] == "DESTROYABLE" {
            true => (language.pick("destroy", "détruire"), Severity::Error, Vec::new()),
            false => (language.pick("keep", "garder"), Severity::Warning, why_kept(unit, language)),
        };
        let title = output::plain(titles.get(id).map_or("", String::as_str));
        output::line(format_args!("{} {id} {title}", output::paint(format!("{word:8}"), severity)));
        for reason in reasons {
            output::line(format_args!("{:8} {}", "", output::plain(&reason)));
        }
    }
    Ok(())
}

fn confirmed(doomed: &str, language: Language) -> Result<bool> {
    match language {
        Language::En => eprint!("Destroy {doomed} for good? Type yes: "),
        Language::Fr => eprint!("Détruire définitivement {doomed} ? Tapez oui : "),
    }
    let mut answer = String::new();
    if std::io::stdin().read_line(&mut answer)? == 0 {
        eprintln!();
        return Err(Failure::Usage("no answer came, so nothing was destroyed; give --yes".into()));
    }
    Ok(["yes", "oui"].iter().any(|word| answer.trim().eq_ignore_ascii_case(word)))
}
