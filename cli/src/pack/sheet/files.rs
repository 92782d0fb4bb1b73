//! Resolves the files that cells name, and gives each its usage and version.

use std::collections::HashSet;
use std::path::PathBuf;

use chartrier_archive::unit::Usage;
use chartrier_finding::Finding;
use unicode_normalization::UnicodeNormalization;

use super::messages;
use crate::output;
use crate::pack::{Attached, name_of};

/// Both folders are canonical.
pub(super) struct Locator {
    /// No file outside it is packed.
    pub(super) folder: PathBuf,
    pub(super) sheet_folder: PathBuf,
}

impl Locator {
    /// A path from the folder or else from the sheet, as Windows or macOS may have written it.
    pub(super) fn find(&self, written: &str) -> Result<PathBuf, Finding> {
        let slashed = written.replace('\\', "/");
        let spellings = [written.into(), slashed.nfc().collect(), slashed.nfd().collect(), slashed];
        let found = [&self.folder, &self.sheet_folder].into_iter().find_map(|base| {
            spellings.iter().find_map(|path: &String| base.join(path).canonicalize().ok())
        });
        match found {
            None => Err(messages::sheet_file_missing(written, self.folder.display())),
            Some(path) if !path.starts_with(&self.folder) => {
                Err(messages::sheet_file_outside(written, self.folder.display()))
            }
            Some(path) if !path.is_file() && !path.is_dir() => {
                Err(crate::messages::not_a_plain_file())
            }
            Some(path) => Ok(path),
        }
    }
}

/// A name such as `__Thumbnail_1__cover.png` gives the version. Any other file is a master.
/// A file whose version is taken gets the next free number.
pub(super) fn attach(paths: Vec<PathBuf>) -> Vec<Attached> {
    let mut taken = HashSet::new();
    let attach = |path: PathBuf| {
        let name = output::plain(&name_of(&path));
        let (usage, first, name) = prefixed(&name).unwrap_or((Usage::BinaryMaster, 1, &name));
        let mut number = u32::from(first);
        while !taken.insert((usage.as_str(), number)) {
            number += 1;
        }
        Attached { path, version: format!("{usage}_{number}"), name: name.into() }
    };
    paths.into_iter().map(attach).collect()
}

fn prefixed(name: &str) -> Option<(Usage, u16, &str)> {
    let (version, name) = name.strip_prefix("__")?.split_once("__")?;
    let (usage, number) = version.split_once('_').unwrap_or((version, "1"));
    let usage = Usage::parse(usage).filter(|usage| *usage != Usage::PhysicalMaster)?;
    Some((usage, number.parse().ok().filter(|number| *number > 0)?, name))
        .filter(|_| !name.trim().is_empty())
}
