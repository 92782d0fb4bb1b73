use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use chartrier_finding::{Finding, Language};
use chartrier_seal::Seal;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{carry_out, clients, failure_of};
use crate::client::Client;
use crate::commands::disposal::titles;
use crate::failure::{Failure, Result};
use crate::output::{self, Severity};
use crate::session::Session;

chartrier_finding::catalogue! {
    seal_file_unusable(cause) {
        en: "This file cannot be read as a seal's ({cause}).", "Give the zip of one seal, or the folder of its five files.",
        fr: "Ce fichier ne peut être lu comme celui d'un scellé ({cause}).", "Donnez le zip d'un scellé, ou le dossier de ses cinq fichiers.",
    }
}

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
}

#[derive(Deserialize)]
struct Problem {
    finding: Finding,
    repaired: bool,
    #[serde(default)]
    units: Vec<String>,
}

fn read_bounded(path: &Path) -> std::result::Result<Option<Vec<u8>>, Finding> {
    let read = std::fs::metadata(path).and_then(|found| match found.len() {
        size if size > Seal::LARGEST_FILE => Err(ErrorKind::FileTooLarge.into()),
        _ if !found.is_file() => Err(ErrorKind::InvalidInput.into()),
        _ => std::fs::read(path),
    });
    match read {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        read => read.map(Some).map_err(seal_file_unusable),
    }
}

fn verify_seal(session: &Session, path: &Path) -> Result<()> {
    let seal = match std::fs::metadata(path).map_err(Failure::at(path))?.is_dir() {
        true => {
            Seal::from_files(|name| read_bounded(&path.join(name)).map_err(|f| f.in_file(name)))
        }
        false => read_bounded(path).and_then(|zip| Seal::read(&zip.unwrap_or_default())),
    };
    let seal = seal.map_err(|finding| {
        let inside = finding.place.file.as_ref().map_or(path.into(), |file| path.join(file));
        finding.in_file(inside.display().to_string())
    })?;
    let (token, language) = (seal.token(), session.language());
    let (lines, links) = (seal.lines().count(), seal.links().iter().flatten().count());
    let (root, imprint) = (hex::encode(seal.root()), hex::encode(token.imprint()));
    let fingerprint = token.fingerprints().last().cloned().unwrap_or_default();
    if session.json {
        output::json(&json!({
            "outcome": "OK",
            "lines": lines,
            "root": root,
            "imprint": imprint,
            "earlierTokens": links,
            "stampedAt": token.time(),
            "signer": {"name": token.signer(), "fingerprint": fingerprint},
        }));
        return Ok(());
    }
    let intact = language.pick("the seal is intact", "le scellé est intact");
    output::line(format_args!("{}  {intact}", output::paint("OK", Severity::Fine)));
    for (name, value) in [
        (language.pick("lines", "lignes"), lines.to_string()),
        (language.pick("root", "racine"), root),
        (language.pick("imprint", "empreinte"), imprint),
        (language.pick("earlier tokens", "jetons antérieurs"), links.to_string()),
        (language.pick("timestamp", "horodatage"), token.time().to_string()),
        (language.pick("signer", "signataire"), output::plain(token.signer())),
        (language.pick("certificate", "certificat"), fingerprint),
    ] {
        output::line(format_args!("    {name:19}{value}"));
    }
    output::line(language.pick(
        "Compare the certificate's SHA-256 with that of a signer whom you trust.",
        "Comparez le SHA-256 du certificat à celui d'un signataire de confiance.",
    ));
    Ok(())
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
            return verify_seal(session, path);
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
