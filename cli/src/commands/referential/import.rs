//! `chartrier import`.

use std::io::{IsTerminal, Read, Write};
use std::path::PathBuf;

use axum::http::{Method, header};
use bytes::Bytes;
use chartrier_archive::referential::{Kind, LARGEST_FILE, Report};
use chartrier_finding::Language;
use chartrier_profile::{ArchiveProfile, ProfileFormat};
use serde_json::{Value, json};

use super::{Referential, cell, route};
use crate::client::{Client, escaped};
use crate::failure::{Failure, Result};
use crate::output::{self, Severity};
use crate::session::Session;

/// The most records that each part of a difference shows.
const SHOWN: usize = 20;
const SHOWN_CHARACTERS: usize = 70;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[arg(value_name = "KIND")]
    referential: Referential,
    /// CSV, .xlsx or .ods for agencies and rules; PRONOM XML for formats; otherwise JSON.
    /// For profiles, also an RNG or XSD file
    file: PathBuf,
    /// Lists every fault and the difference, and imports nothing
    #[arg(long)]
    dry_run: bool,
    /// Changes or removes stored records without asking
    #[arg(long)]
    replace: bool,
    /// Allows any change of an ontology term's type
    #[arg(long)]
    force: bool,
    /// The archive profile that an RNG or XSD file is for [default: the file's name]
    #[arg(long, value_name = "ID")]
    id: Option<String>,
}

struct Import<'a> {
    arguments: &'a Arguments,
    session: &'a Session,
    client: Client,
    kind: Kind,
    bytes: Bytes,
}

impl Arguments {
    pub(crate) async fn run(self, session: &Session) -> Result<()> {
        let mut bytes = Vec::new();
        let file = std::fs::File::open(&self.file).map_err(Failure::at(&self.file))?;
        // One byte too many is enough for the archive to refuse it.
        file.take(LARGEST_FILE as u64 + 1)
            .read_to_end(&mut bytes)
            .map_err(Failure::at(&self.file))?;
        let (kind, client) = (self.referential.kind(), session.client().await?);
        let import = Import { arguments: &self, session, client, kind, bytes: bytes.into() };
        match (kind == Kind::Profiles).then(|| ProfileFormat::detect(&import.bytes).ok()).flatten()
        {
            Some(format) => import.profile_file(format).await,
            None if self.id.is_some() => {
                Err(Failure::Usage("--id goes with the RNG or XSD file of a profile".into()))
            }
            None => import.records().await,
        }
    }
}

impl Import<'_> {
    async fn records(&self) -> Result<()> {
        let &Arguments { dry_run, mut replace, .. } = self.arguments;
        if dry_run {
            self.show(&self.check().await?, false);
            return Ok(());
        }
        if !replace && std::io::stdin().is_terminal() && !self.session.json {
            let report = self.check().await?;
            if report.stored > 0 && report.changed.len() + report.removed.len() > 0 {
                self.show(&report, false);
                if !confirm(self.session.language())? {
                    return Err(Failure::Refused(Vec::new()));
                }
                replace = true;
            }
        }
        let path = format!("{}?replace={replace}", route(self.kind));
        match self.send(Method::POST, &path).await {
            Ok(mut answer) => {
                self.show(&report(answer["report"].take())?, true);
                Ok(())
            }
            Err(Failure::Refused(findings))
                if findings[0].code == "REFERENTIAL_EXISTS" && !self.session.json =>
            {
                self.show(&self.check().await?, false);
                output::line(
                    self.session
                        .language()
                        .pick("To go ahead, add --replace.", "Pour confirmer, ajoutez --replace."),
                );
                Err(Failure::Refused(findings))
            }
            Err(failure) => Err(failure),
        }
    }

    async fn check(&self) -> Result<Report> {
        let query = if self.arguments.replace { "?replace=true" } else { "" };
        let path = format!("/chartrier/v1/referentials/{}/check{query}", self.kind.name());
        report(self.send(Method::POST, &path).await?)
    }

    async fn send(&self, method: Method, path: &str) -> Result<Value> {
        let name = self.arguments.file.file_name().unwrap_or_default().to_string_lossy();
        let request = (self.client.request(method, path))
            .header(header::CONTENT_TYPE, "application/octet-stream")
            .header("X-Filename", escaped(&name))
            .header("Force-Update", self.arguments.force.to_string());
        self.client.send(request, self.bytes.clone()).await?.json().await
    }

    /// Attaches a schema to its profile, which is created, active, if there is none.
    async fn profile_file(&self, format: ProfileFormat) -> Result<()> {
        let Arguments { file, id, dry_run, replace, .. } = self.arguments;
        ArchiveProfile::parse(format, &self.bytes)
            .map_err(|finding| finding.in_file(file.display().to_string()))?;
        let stem = file.file_stem().unwrap_or_default().to_string_lossy();
        let mut identifier = id.as_deref().unwrap_or(&stem).to_owned();
        let query = json!({"$query": {"$eq": {"Identifier": identifier}}});
        let found = self.client.call(Method::GET, &route(self.kind), &query).await?;
        let (stored, mut report) = (&found["$results"][0], Report::default());
        if !stored["Path"].is_null() && !replace && !dry_run {
            return Err(messages::profile_has_file(identifier).into());
        }
        if stored.is_null() && !dry_run {
            let notice = json!([{"Identifier": identifier, "Name": stem, "Status": "ACTIVE", "Format": format}]);
            let created = self.client.call(Method::POST, &route(self.kind), &notice).await?;
            identifier = cell(&created["$results"][0]["Identifier"]);
        }
        if !dry_run {
            self.send(Method::PUT, &format!("{}/{}", route(self.kind), escaped(&identifier)))
                .await?;
        }
        if stored.is_null() { &mut report.added } else { &mut report.changed }.push(identifier);
        self.show(&report, !dry_run);
        Ok(())
    }

    fn show(&self, report: &Report, is_imported: bool) {
        let language = self.session.language();
        if self.session.json {
            let mut json = json!(report);
            (json["outcome"], json["imported"]) = ("OK".into(), is_imported.into());
            return output::json(&json);
        }
        for (sign, identifiers) in
            [('+', &report.added), ('~', &report.changed), ('-', &report.removed)]
        {
            for identifier in identifiers.iter().take(SHOWN) {
                output::line(format_args!("{sign} {}", output::plain(identifier)));
                for change in report.changes.get(identifier).into_iter().flatten() {
                    output::line(format_args!(
                        "    {}: {} → {}",
                        change.field,
                        brief(&change.from),
                        brief(&change.to)
                    ));
                }
            }
            if identifiers.len() > SHOWN {
                let more = identifiers.len() - SHOWN;
                output::line(format_args!("{sign} … {more} {}", language.pick("more", "de plus")));
            }
        }
        for warning in &report.warnings {
            eprintln!("{}", output::finding(warning, Severity::Warning, language));
        }
        let (added, changed, removed) =
            (report.added.len(), report.changed.len(), report.removed.len());
        let unchanged = report.unchanged;
        output::line(match (language, is_imported) {
            (Language::En, true) => format!(
                "Imported: {added} added, {changed} changed, {removed} removed, {unchanged} unchanged."
            ),
            (Language::En, false) => format!(
                "Valid, not imported: {added} to add, {changed} to change, {removed} to remove, {unchanged} unchanged."
            ),
            (Language::Fr, true) => format!(
                "Importé : {added} ajouté(s), {changed} modifié(s), {removed} retiré(s), {unchanged} inchangé(s)."
            ),
            (Language::Fr, false) => format!(
                "Valide, non importé : {added} à ajouter, {changed} à modifier, {removed} à retirer, {unchanged} inchangé(s)."
            ),
        });
    }
}

fn report(json: Value) -> Result<Report> {
    serde_json::from_value(json).map_err(Failure::fault)
}

fn brief(value: &Value) -> String {
    match cell(value) {
        text if text.is_empty() => "∅".into(),
        text if text.chars().count() > SHOWN_CHARACTERS => {
            text.chars().take(SHOWN_CHARACTERS).chain(['…']).collect()
        }
        text => text,
    }
}

fn confirm(language: Language) -> Result<bool> {
    eprint!(
        "{}",
        language.pick("Replace the referential? [y/N] ", "Remplacer le référentiel ? [o/N] ")
    );
    std::io::stderr().flush()?;
    let mut answer = String::new();
    std::io::stdin().read_line(&mut answer)?;
    Ok(matches!(answer.trim().to_lowercase().as_str(), "y" | "yes" | "o" | "oui"))
}

mod messages {
    chartrier_finding::catalogue! {
        profile_has_file(profile) {
            en: "The archive profile {profile} has a file already.", "Add --replace, or name another profile with --id.",
            fr: "Le profil d'archivage {profile} a déjà un fichier.", "Ajoutez --replace, ou nommez un autre profil avec --id.",
        }
    }
}
