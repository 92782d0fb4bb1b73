//! `chartrier profile`: what the editor does, from the command line.

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use chartrier_archive::ingest::{CheckOptions, check};
use chartrier_finding::Finding;
use chartrier_profile::MAX_PROFILE_BYTES;
use chartrier_profile::draft::{Draft, Kind, Opened};
use chartrier_profile::field::{Field, read_external_schema};

use crate::failure::{Failure, Result};
use crate::output;
use crate::pack::Source;
use crate::session::Session;

const EXTERNAL_SCHEMA: &str = "external-schema-definition.json";

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Drafts, samples and tidies profiles, without an archive
    #[command(subcommand)]
    Profile(Action),
}

#[derive(clap::Subcommand)]
pub(crate) enum Action {
    /// Prints the profile that a package meets
    Infer {
        /// A package, an unpacked one, or a bare manifest
        sip: PathBuf,
        /// Drafts a unit profile instead of an archive profile
        #[arg(long)]
        unit: bool,
        #[command(flatten)]
        custom: CustomFields,
    },
    /// Prints a manifest that meets a profile
    Sample {
        /// An RNG, a unit profile's notice, or a JSON Schema
        file: PathBuf,
        #[command(flatten)]
        custom: CustomFields,
    },
    /// Prints a profile as the editor would save it
    Normalize {
        /// An RNG, a unit profile's notice, or a JSON Schema
        file: PathBuf,
    },
}

#[derive(clap::Args)]
pub(crate) struct CustomFields {
    /// The custom fields [default: external-schema-definition.json, here or beside the program]
    #[arg(long, value_name = "FILE")]
    external_schema: Option<PathBuf>,
}

impl CustomFields {
    pub(super) fn read(self) -> Result<Vec<Field>> {
        let beside_program = std::env::current_exe().map(|own| own.with_file_name(EXTERNAL_SCHEMA));
        let mut usual = [EXTERNAL_SCHEMA.into()].into_iter().chain(beside_program);
        let Some(path) = self.external_schema.or_else(|| usual.find(|path| path.exists())) else {
            return Ok(Vec::new());
        };
        read_external_schema(&read_small(&path)?).map_err(|faults| refusal(&path, faults))
    }
}

impl Command {
    pub(crate) async fn run(self, session: &Session) -> Result<()> {
        let Self::Profile(action) = self;
        let printed = match action {
            Action::Infer { sip, unit, custom } => {
                let kind = if unit { Kind::Unit } else { Kind::Archive };
                written(&infer(&sip, kind, &custom.read()?)?, &sip)?
            }
            Action::Sample { file, custom } => sample(&file, &custom.read()?, session)?,
            Action::Normalize { file } => written(&open(&file, session)?, &file)?,
        };
        output::line(printed.trim_end());
        Ok(())
    }
}

fn infer(sip: &Path, kind: Kind, custom: &[Field]) -> Result<Draft> {
    let manifest = chartrier_editor::open_manifest(Source::of(sip)?.open()?.into_inner());
    let mut draft = (manifest.and_then(|manifest| Draft::infer(kind, manifest, custom)))
        .map_err(|fault| refusal(sip, [fault]))?;
    // A notice without them could not be imported.
    let name = sip.file_stem().unwrap_or_default().to_string_lossy();
    let notice = draft.notice_mut();
    notice.identifier = name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
    notice.name = name.into();
    Ok(draft)
}

fn sample(path: &Path, custom: &[Field], session: &Session) -> Result<String> {
    let sample = open(path, session)?.sample(custom);
    let sample = sample.map_err(|fault| refusal(path, [fault.finding]))?;
    if sample.faults.is_empty() {
        // A profile may ask for what SEDA or ingest refuses.
        let (mut file, mut options) = (tempfile::tempfile()?, CheckOptions::default());
        file.write_all(sample.manifest.as_bytes())?;
        options.bare_manifest = Some("manifest.xml".into());
        output::warnings(
            &check(&file, &options, &session.read_config()?)?.errors,
            session.language(),
        );
        return Ok(sample.manifest);
    }
    // The lines of the faults are those of this manifest.
    output::line(sample.manifest.trim_end());
    Err(Failure::Refused(sample.faults.into_iter().map(|fault| fault.finding).collect()))
}

fn open(path: &Path, session: &Session) -> Result<Draft> {
    let Opened { draft, notes, .. } =
        Draft::open(&read_small(path)?).map_err(|fault| refusal(path, [fault]))?;
    let notes = notes.into_iter().map(|note| note.in_file(path.display().to_string()));
    output::warnings(&notes.collect::<Vec<_>>(), session.language());
    Ok(draft)
}

fn written(draft: &Draft, source: &Path) -> Result<String> {
    Ok(draft.write().map_err(|fault| refusal(source, [fault.finding]))?.file)
}

/// Reads one byte more than a profile may have, so that a larger file is refused by its reader.
fn read_small(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let read = |file: File| file.take(MAX_PROFILE_BYTES as u64 + 1).read_to_end(&mut bytes);
    File::open(path).and_then(read).map_err(Failure::at(path))?;
    Ok(bytes)
}

fn refusal(path: &Path, faults: impl IntoIterator<Item = Finding>) -> Failure {
    Failure::Refused(
        faults.into_iter().map(|one| one.in_file(path.display().to_string())).collect(),
    )
}
