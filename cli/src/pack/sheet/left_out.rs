//! Reports the files that no row names.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use chartrier_finding::Finding;

use crate::pack::{messages, shown, walk};

/// A count, then each one if there are several. `used` has the files and folders of the rows.
///
/// A folder that the sheet has nothing in is named as a whole, as it may be very large.
pub(super) fn left_out(folder: &Path, used: &HashSet<PathBuf>, skipped: &[&Path]) -> Vec<Finding> {
    let entered: HashSet<&Path> = used.iter().flat_map(|path| path.ancestors()).collect();
    let skipped: Vec<_> = skipped.iter().filter_map(|path| path.canonicalize().ok()).collect();
    let (mut waiting, mut left) = (vec![folder.to_owned()], Vec::new());
    while let Some(next) = waiting.pop() {
        let Ok(entries) = walk::entries(&next) else {
            left.push(next);
            continue;
        };
        for path in entries.iter().map(|entry| entry.path()).filter(|p| !skipped.contains(p)) {
            if !entered.contains(path.as_path()) {
                left.push(path);
            } else if path.is_dir() {
                waiting.push(path);
            }
        }
    }
    left.sort();
    let name = |path: &PathBuf| {
        shown(path.strip_prefix(folder).unwrap_or(path)) + if path.is_dir() { "/" } else { "" }
    };
    let count = left.first().map(|first| messages::sheet_files_left_out(left.len(), name(first)));
    let each = left.iter().filter(|_| left.len() > 1);
    count
        .into_iter()
        .chain(each.map(|p| messages::sheet_file_left_out().in_file(name(p))))
        .collect()
}
