use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use chartrier_archive::backup::back_up;
use chartrier_local::FileBlobs;
use indicatif::HumanBytes;
use serde_json::json;

use super::require_archive;
use crate::failure::{Failure, Result};
use crate::open::{config_file, copy_folder};
use crate::output::{self, Severity};
use crate::session::Session;

/// Not the usual name: a copy that is opened must not write to the archive's replicas.
const SAVED_CONFIG: &str = "chartrier.saved.toml";

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A new or empty folder, or an earlier backup of this archive
    #[arg(value_name = "DEST")]
    destination: PathBuf,
}

impl Arguments {
    pub(super) async fn run(self, session: &Session) -> Result<()> {
        if session.url.is_some() {
            return Err(Failure::Usage(
                "backup reads the data folder itself, even while it is served: give --data, not --url".into(),
            ));
        }
        require_archive(session)?;
        let (config, language) = (session.read_config()?, session.language());
        let data = session.data.canonicalize().map_err(Failure::at(&session.data))?;
        let replicas = config.proof.replicas.iter().flat_map(|path| path.canonicalize());
        let (folder, _lock) =
            self.take_folder(&replicas.chain([data.clone()]).collect::<Vec<_>>())?;
        let (source, target) = (FileBlobs::for_reading(&data)?, FileBlobs::open(&folder)?);
        let backup = back_up(Arc::new(source), Arc::new(target)).await?;
        save(&data.join(&config.proof.key_file), &folder.join("seal.key"))?;
        if let Some(file) = config_file(session) {
            save(&file, &folder.join(SAVED_CONFIG))?;
        }
        let is_sound = backup.findings.is_empty();
        let (outcome, severity) =
            if is_sound { ("OK", Severity::Fine) } else { ("KO", Severity::Error) };
        if session.json {
            let mut answer = json!(backup);
            answer["outcome"] = outcome.into();
            output::json(&answer);
        } else {
            for finding in &backup.findings {
                output::line(output::finding(finding, Severity::Error, language));
            }
            let words = language.pick(
                ("new operation", "new operations"),
                ("nouvelle opération", "nouvelles opérations"),
            );
            output::line(format_args!(
                "{}  {} {} ({})",
                output::paint(outcome, severity),
                language.pick("backed up", "sauvegarde de"),
                output::count(backup.operations, words),
                HumanBytes(backup.bytes),
            ));
        }
        if is_sound { Ok(()) } else { Err(Failure::Refused(Vec::new())) }
    }

    /// The destination's real path, and its lock. Its parent must exist: a disk may be unmounted.
    fn take_folder(&self, taken: &[PathBuf]) -> Result<(PathBuf, File)> {
        let path = &self.destination;
        let unusable = |cause: &dyn std::fmt::Display| {
            Failure::Usage(format!("cannot back up to {}: {cause}", path.display()))
        };
        let is_new = !path.exists();
        if is_new {
            fs::create_dir(path).map_err(|error| unusable(&error))?;
        }
        let folder = copy_folder(path, taken).map_err(|error| {
            // Only what was just made, and is empty, is removed.
            let _ = is_new.then(|| fs::remove_dir(path));
            unusable(&error)
        })?;
        if folder.join("db").exists() {
            return Err(unusable(&"it has been opened as an archive; choose another folder"));
        }
        fs::create_dir_all(folder.join("store"))?;
        let lock = File::options().create(true).append(true).open(folder.join("lock"))?;
        lock.try_lock().map_err(|_| unusable(&"another command is using it"))?;
        Ok((folder, lock))
    }
}

/// Copies a small file with its permissions, if it exists.
fn save(from: &Path, to: &Path) -> Result<()> {
    if from.exists() && fs::read(from).ok() != fs::read(to).ok() {
        let draft = to.with_extension("draft");
        fs::copy(from, &draft).map_err(Failure::at(from))?;
        File::open(&draft)?.sync_all()?;
        fs::rename(draft, to)?;
    }
    Ok(())
}
