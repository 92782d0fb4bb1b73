use std::path::PathBuf;

use chartrier_finding::{Finding, Language};
use serde::Deserialize;
use serde_json::{Value, json};

use super::{carry_out, clients, failure_of};
use crate::client::Client;
use crate::commands::disposal::titles;
use crate::failure::{Failure, Result};
use crate::output::{self, Severity};
use crate::session::Session;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Restores what is missing or altered from a sound copy, as a logged operation
    #[arg(long)]
    repair: bool,
    /// Works on every tenant
    #[arg(long)]
    all_tenants: bool,
    /// Checks only this seal, a zip or its unpacked folder, without an archive
    #[arg(long, value_name = "FILE", conflicts_with_all = ["repair", "all_tenants"])]
    seal: Option<PathBuf>,
    /// Checks only a document against the proof of its attestation, without an archive
    #[arg(long, num_args = 2, value_names = ["PROOF", "DOCUMENT"], conflicts_with_all = ["repair", "all_tenants", "seal"])]
    proof: Vec<PathBuf>,
}

#[derive(Deserialize)]
struct Problem {
    finding: Finding,
    repaired: bool,
    #[serde(default)]
    units: Vec<String>,
}

async fn print(report: &Value, client: &Client, language: Language) {
    let warnings = Vec::<Finding>::deserialize(&report["warnings"]).unwrap_or_default();
    let problems = Vec::<Problem>::deserialize(&report["findings"]).unwrap_or_default();
    let units: Vec<&str> = problems.iter().flat_map(|it| &it.units).map(String::as_str).collect();
    // The damage, or the caller's rights, may keep titles from being read.
    let titles = titles(client, &units).await.unwrap_or_default();
    for problem in &problems {
        output::line(match problem.repaired {
            true => format!(
                "{}: {}: {}",
                problem.finding.place,
                output::paint(language.pick("repaired", "réparé"), Severity::Warning),
                output::plain(problem.finding.cause.get(language)),
            ),
            false => output::finding(&problem.finding, Severity::Error, language),
        });
        for id in &problem.units {
            let title = output::plain(titles.get(id).map_or("", String::as_str));
            output::line(format_args!("    {} {id} {title}", language.pick("unit:", "unité :")));
        }
    }
    for warning in &warnings {
        output::line(output::finding(warning, Severity::Warning, language));
    }
    let counts = [
        ("operations", ("operation", "operations"), ("opération", "opérations")),
        ("entries", ("entry", "entries"), ("entrée", "entrées")),
        ("objects", ("object", "objects"), ("objet", "objets")),
        ("bytes", ("byte", "bytes"), ("octet", "octets")),
        ("seals", ("seal", "seals"), ("scellé", "scellés")),
        ("problems", ("problem", "problems"), ("anomalie", "anomalies")),
        ("repaired", ("repaired", "repaired"), ("réparée", "réparées")),
    ];
    let counts = counts.into_iter().filter(|(name, ..)| *name != "repaired" || report[name] != 0);
    let counts = counts.map(|(name, english, french)| {
        output::count(report[name].as_u64().unwrap_or_default(), language.pick(english, french))
    });
    let outcome = report["outcome"].as_str().unwrap_or_default();
    let severity = match outcome {
        "OK" => Severity::Fine,
        "WARNING" => Severity::Warning,
        _ => Severity::Error,
    };
    let (outcome, counts) =
        (output::paint(outcome, severity), counts.collect::<Vec<_>>().join(", "));
    output::line(format_args!("{outcome}  tenant {}, {counts}", report["tenant"]));
    for (fingerprint, name) in report["signers"].as_object().into_iter().flatten() {
        let by = language.pick("timestamps by", "horodatages de");
        let name = name.as_str().unwrap_or_default();
        output::line(output::plain(&format!("    {by} {name} ({fingerprint})")));
    }
}

impl Arguments {
    pub(super) async fn run(self, session: &Session) -> Result<()> {
        if let Some(path) = &self.seal {
            return super::offline::verify_seal(session, path);
        }
        if let [proof, document] = &self.proof[..] {
            return super::offline::verify_file(session, proof, document);
        }
        let mut reports = Vec::new();
        for (tenant, client) in clients(session, self.all_tenants).await? {
            let mut report = self.verify(&client, session).await?;
            report["tenant"] = tenant.into();
            if !session.json {
                print(&report, &client, session.language()).await;
            }
            reports.push(report);
        }
        let is_met = |outcome: &&str| reports.iter().any(|report| report["outcome"] == *outcome);
        let worst = ["KO", "WARNING"].into_iter().find(is_met).unwrap_or("OK");
        if session.json {
            output::json(&json!({"outcome": worst, "tenants": reports}));
        }
        if worst == "KO" { Err(Failure::Refused(Vec::new())) } else { Ok(()) }
    }

    /// The summary of the report, with its other lines under `findings`.
    async fn verify(&self, client: &Client, session: &Session) -> Result<Value> {
        let body = json!({"repair": self.repair});
        let (operation, succeeded) =
            carry_out(client, "/chartrier/v1/verifications", &body).await?;
        let report = match client
            .download(&format!("/admin-external/v1/batchreport/{operation}?shape=chartrier"))
            .await
        {
            Err(_) if !succeeded => return Err(failure_of(client, session, &operation).await),
            report => report?.bytes().await?,
        };
        let lines = serde_json::Deserializer::from_slice(&report).into_iter::<Value>();
        let mut lines = lines.map(|line| line.map_err(Failure::fault));
        let summary = lines.next().transpose()?.filter(Value::is_object);
        let mut summary = summary.ok_or_else(|| Failure::fault("the report is empty"))?;
        let is_clean = summary["problems"] == 0 && summary["warnings"] == json!([]);
        summary["outcome"] = match (succeeded, is_clean) {
            (true, true) => "OK",
            (true, false) => "WARNING",
            (false, _) if summary["problems"] != summary["repaired"] => "KO",
            (false, _) => return Err(failure_of(client, session, &operation).await),
        }
        .into();
        summary["operation"] = operation.into();
        summary["findings"] = lines.collect::<Result<Vec<_>>>()?.into();
        Ok(summary)
    }
}
