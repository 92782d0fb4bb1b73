//! Vitam's exchange of files with a griffin: the folder of a batch, and its two JSON files.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use chartrier_core::logbook::Outcome;
use chartrier_finding::Finding;
use chartrier_holdings::referential::{ActionDetail, ActionType};
use rustix::fs::{Mode, OFlags};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};
use tempfile::TempDir;

use crate::Settings;

pub(super) const INPUTS: &str = "input-files";
pub(super) const OUTPUTS: &str = "output-files";
/// The griffin's `HOME` and `TMPDIR`.
pub(super) const SCRATCH: &str = "tmp";
pub(super) const PARAMETERS: &str = "parameters.json";
pub(super) const RESULT: &str = "result.json";
const LARGEST_RESULT: u64 = 64 << 20;
const LONGEST_NAME: usize = 255;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "PascalCase")]
pub(crate) struct Parameters {
    pub(crate) request_id: String,
    pub(crate) id: String,
    pub(crate) debug: bool,
    pub(crate) actions: Vec<ActionDetail>,
    pub(crate) inputs: Vec<Input>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "PascalCase")]
pub(crate) struct Input {
    pub(crate) name: String,
    pub(crate) format_id: String,
}

/// By input, one item for each action.
pub(super) type Outputs = BTreeMap<String, Vec<Item>>;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "PascalCase")]
pub(super) struct Results {
    pub(super) outputs: Outputs,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub(crate) struct Item {
    pub(crate) action: Option<ActionType>,
    pub(crate) status: Option<Outcome>,
    pub(crate) error: Option<String>,
    pub(crate) output_name: Option<String>,
    pub(crate) analyse_result: Option<String>,
    pub(crate) format_identification: Option<GivenFormat>,
    pub(crate) extracted_metadata: Option<Extracted>,
    #[serde(rename = "ExtractedMetadataAU")]
    pub(crate) extracted_fields: Option<Map<String, Value>>,
    /// Only the supplied griffins give these two: the program that they drove, and why it failed.
    pub(crate) program: Option<String>,
    pub(crate) finding: Option<Finding>,
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(rename_all = "PascalCase")]
pub(crate) struct GivenFormat {
    pub(crate) format_id: String,
}

#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
pub(crate) struct Extracted {
    pub(crate) other_metadata: Option<Map<String, Value>>,
    pub(crate) raw_metadata: Option<String>,
}

/// The folder of a batch. It is removed when dropped.
pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn new(settings: &Settings) -> io::Result<Self> {
        let parent = settings.work_folder.clone().unwrap_or_else(std::env::temp_dir);
        fs::create_dir_all(&parent)?;
        let folder =
            tempfile::Builder::new().prefix(&Self::prefix()).tempdir_in(parent.canonicalize()?)?;
        [INPUTS, OUTPUTS, SCRATCH]
            .into_iter()
            .try_for_each(|name| fs::create_dir(folder.path().join(name)))?;
        Ok(Self(folder))
    }

    /// What the folders of this process start with.
    pub(super) fn prefix() -> String {
        format!("griffin-{}-", std::process::id())
    }

    pub(super) fn path(&self) -> &Path {
        self.0.path()
    }

    pub(crate) fn input(&self, name: &str) -> PathBuf {
        self.path().join(INPUTS).join(name)
    }

    /// `None` unless `name` is that of a plain file that the griffin made among its outputs.
    pub(crate) fn open_output(&self, name: &str) -> Option<File> {
        let is_plain = name.len() <= LONGEST_NAME
            && !name.contains(|letter: char| {
                letter.is_control() || "/\\\u{fffe}\u{ffff}".contains(letter)
            });
        is_plain.then(|| open_own(&self.path().join(OUTPUTS), name))?
    }

    /// The start of a file that the griffin left at the top of the folder.
    pub(super) fn read(&self, name: &str, most: u64) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        open_own(self.path(), name)?.take(most).read_to_end(&mut bytes).ok().map(|_| bytes)
    }

    /// `None` if there is no result.
    pub(super) fn outputs(&self) -> Option<serde_json::Result<Outputs>> {
        let bytes = self.read(RESULT, LARGEST_RESULT)?;
        Some(serde_json::from_slice(&bytes).map(|Results { outputs }| outputs))
    }

    /// Whether it holds more than `most` bytes, or is arranged so that this cannot be told.
    pub(super) fn exceeds(&self, most: u64) -> bool {
        self.size(most).is_none_or(|size| size > most)
    }

    /// Stops counting above `enough`. Even an empty file counts for a block.
    pub(super) fn size(&self, enough: u64) -> Option<u64> {
        let (mut size, mut folders) = (0u64, vec![self.path().to_owned()]);
        while let Some(folder) = folders.pop() {
            let entries = match fs::read_dir(folder) {
                Err(error) if error.kind() == io::ErrorKind::NotFound => continue,
                entries => entries.ok()?,
            };
            for entry in entries.flatten() {
                let Ok(found) = entry.metadata() else { continue };
                size = size.saturating_add(found.len().max(4096));
                if size > enough {
                    return Some(size);
                }
                folders.extend(found.is_dir().then(|| entry.path()));
            }
        }
        Some(size)
    }
}

/// A link could lead to a file of the archive, and a pipe could block for ever.
fn open_own(folder: &Path, name: &str) -> Option<File> {
    let flags = OFlags::RDONLY | OFlags::NOFOLLOW | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let folder = rustix::fs::open(folder, flags | OFlags::DIRECTORY, Mode::empty()).ok()?;
    let file = File::from(rustix::fs::openat(folder, name, flags, Mode::empty()).ok()?);
    file.metadata().is_ok_and(|found| found.is_file() && found.nlink() == 1).then_some(file)
}
