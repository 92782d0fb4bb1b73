//! `chartrier check`.

use std::path::{Path, PathBuf};

use chartrier_archive::ingest::{CheckOptions, CheckReport, check};
use chartrier_profile::{ArchiveProfile, ProfileFormat};
use serde_json::json;

use crate::failure::{Failure, Result};
use crate::output::{self, Severity};
use crate::pack::{Source, Walk};
use crate::session::Session;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A package, an unpacked one, or a bare manifest
    path: PathBuf,
    /// The files of a SEDA 1.0 or 0.2 message: a zip, a tar or a folder
    #[arg(long, value_name = "PATH")]
    attachments: Option<PathBuf>,
    /// Applies the standard to the letter, without Vitam's tolerance
    #[arg(long)]
    official: bool,
    /// Also validates the manifest with this RNG or XSD profile
    #[arg(long, value_name = "FILE")]
    profile: Option<PathBuf>,
    #[command(flatten)]
    walk: Walk,
}

impl Arguments {
    pub(super) fn run(mut self, session: &Session) -> Result<()> {
        let mut options = CheckOptions::default();
        options.official = self.official;
        options.profile = self.profile.as_deref().map(read_profile).transpose()?;
        let joined = match self.attachments.as_deref() {
            Some(files) => Source::of_message(&self.path, Some(files), &mut self.walk)?,
            None => None,
        };
        let source = joined.map_or_else(|| Source::walked(&self.path, &mut self.walk), Ok)?;
        options.given_bytes = source.path().metadata().ok().map(|file| file.len());
        if source.is_xml()? {
            options.bare_manifest = Some(self.path.display().to_string());
        }
        let file =
            if options.bare_manifest.is_some() { source.open()? } else { source.unpacked()? };
        let mut report = check(file.get_ref(), &options, &session.read_config()?)?;
        report.warnings.append(&mut self.walk.warnings);
        print(&report, &self.path, session);
        if report.errors.is_empty() { Ok(()) } else { Err(Failure::Refused(Vec::new())) }
    }
}

fn read_profile(path: &Path) -> Result<ArchiveProfile> {
    let bytes = std::fs::read(path).map_err(Failure::at(path))?;
    let format = ProfileFormat::detect(&bytes).unwrap_or(ProfileFormat::Rng);
    Ok(ArchiveProfile::parse(format, &bytes)
        .map_err(|finding| finding.in_file(path.display().to_string()))?)
}

fn print(report: &CheckReport, path: &Path, session: &Session) {
    let CheckReport { version, units, objects, errors, warnings, .. } = report;
    let (outcome, severity) = match (errors.len(), warnings.len()) {
        (0, 0) => ("OK", Severity::Fine),
        (0, _) => ("WARNING", Severity::Warning),
        _ => ("KO", Severity::Error),
    };
    let version = version.map(|version| version.as_str()).or(report.seda1_version);
    if session.json {
        let report = json!({"outcome": outcome, "version": version, "units": units, "objects": objects, "errors": errors, "warnings": warnings});
        return output::json(&report);
    }
    let language = session.language();
    for (findings, severity) in [(errors, Severity::Error), (warnings, Severity::Warning)] {
        findings
            .iter()
            .for_each(|finding| output::line(output::finding(finding, severity, language)));
    }
    let content = version.map(|version| {
        format!(
            "SEDA {version}, {}; ",
            output::units_and_objects(*units as u64, *objects as u64, language)
        )
    });
    output::line(format_args!(
        "{} {}: {}{}, {}",
        output::paint(outcome, severity),
        output::plain(&path.display().to_string()),
        content.unwrap_or_default(),
        output::count(errors.len(), language.pick(("error", "errors"), ("erreur", "erreurs"))),
        output::count(
            warnings.len(),
            language.pick(("warning", "warnings"), ("avertissement", "avertissements"))
        ),
    ));
}
