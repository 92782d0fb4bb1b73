//! Lists a folder, with its links refused, skipped or followed.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use chartrier_finding::Finding;

use super::messages;
use crate::failure::{Failure, Result};

/// How many links may lead into one folder. Without a limit, a few would multiply the tree.
const MOST_VISITS: u32 = 16;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Links {
    /// Leaves them out, with special files
    Skip,
    /// Packs what they lead to, under the link's name
    Follow,
}

/// How to read a folder, and what the user must be told of it.
#[derive(Default, clap::Args)]
pub(crate) struct Walk {
    /// What to do with a folder's symbolic links [default: list them and stop]
    #[arg(long, value_enum)]
    pub(super) links: Option<Links>,
    #[arg(skip)]
    pub(crate) warnings: Vec<Finding>,
}

/// A folder or a file, with the index of its parent folder.
pub(super) struct Found {
    pub(super) path: PathBuf,
    pub(super) parent: Option<usize>,
    pub(super) is_folder: bool,
    /// The path without links.
    real: PathBuf,
}

impl Walk {
    /// The folder and all that is in it, level by level and by name, but for the paths in `skipped`.
    pub(super) fn list(&mut self, folder: &Path, skipped: &[&Path]) -> Result<Vec<Found>> {
        let root = folder.canonicalize().map_err(Failure::at(folder))?;
        let skipped: Vec<_> = skipped.iter().filter_map(|path| path.canonicalize().ok()).collect();
        let mut found =
            vec![Found { path: root.clone(), parent: None, is_folder: true, real: root }];
        let (mut refused, mut visits, mut next) = (Vec::new(), HashMap::new(), 0);
        while let Some(Found { path, is_folder, real, .. }) = found.get(next) {
            let real_folder = real.clone();
            for entry in if *is_folder { entries(path)? } else { Vec::new() } {
                let (path, kind) = (entry.path(), entry.file_type()?);
                let mut real = real_folder.join(entry.file_name());
                let mut is_folder = kind.is_dir();
                if !is_folder && !kind.is_file() && !skipped.contains(&real) {
                    match self.follow(&path, next, &found, &mut visits) {
                        Ok(target) => (is_folder, real) = (target.is_dir(), target),
                        Err(finding) => {
                            let is_refused = self.links.is_none();
                            let list = if is_refused { &mut refused } else { &mut self.warnings };
                            list.push(finding.in_file(super::shown(&path)));
                            continue;
                        }
                    }
                }
                if !skipped.contains(&real) {
                    found.push(Found { path, parent: Some(next), is_folder, real });
                }
            }
            next += 1;
        }
        if refused.is_empty() { Ok(found) } else { Err(Failure::Refused(refused)) }
    }

    /// What a link or a special file in the folder `parent` leads to, or why it is not packed.
    fn follow(
        &self,
        path: &Path,
        parent: usize,
        found: &[Found],
        visits: &mut HashMap<PathBuf, u32>,
    ) -> Result<PathBuf, Finding> {
        match self.links {
            None => return Err(crate::messages::not_a_plain_file()),
            Some(Links::Skip) => return Err(messages::link_skipped()),
            Some(Links::Follow) => {}
        }
        let target = path.canonicalize().ok().filter(|target| target.is_file() || target.is_dir());
        let target = target.ok_or_else(messages::link_to_no_file)?;
        if target.is_dir() {
            let mut above = std::iter::successors(Some(parent), |place| found[*place].parent);
            let count = visits.entry(target.clone()).or_default();
            *count += 1;
            if *count > MOST_VISITS || above.any(|place| found[place].real.starts_with(&target)) {
                return Err(messages::link_in_a_loop(MOST_VISITS));
            }
        }
        Ok(target)
    }
}

/// By name.
pub(super) fn entries(folder: &Path) -> Result<Vec<fs::DirEntry>> {
    let entries = fs::read_dir(folder).and_then(Iterator::collect::<std::io::Result<Vec<_>>>);
    let mut entries = entries.map_err(Failure::at(folder))?;
    entries.sort_by_key(fs::DirEntry::file_name);
    Ok(entries)
}
