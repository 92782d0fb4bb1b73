//! Lists files in the order that S3 lists keys.

use std::collections::BinaryHeap;
use std::path::Path;
use std::{fs, io};

use chartrier_ports::{BlobInfo, Key};

use super::disk::absent_as_none;

pub(super) fn page(
    path: &Path,
    folder: &Key,
    after: &str,
    limit: usize,
) -> io::Result<Vec<BlobInfo>> {
    let mut found = Vec::new();
    walk(path, folder, after, limit, &mut found)?;
    Ok(found)
}

fn walk(
    path: &Path,
    folder: &Key,
    after: &str,
    limit: usize,
    found: &mut Vec<BlobInfo>,
) -> io::Result<()> {
    let mut children = Vec::new();
    for entry in absent_as_none(fs::read_dir(path))?.into_iter().flatten() {
        let entry = entry?;
        let name = name_of(&entry)?;
        let full = if folder.path.is_empty() { name } else { folder.join(name).path };
        if full.as_str() > after || (full.ends_with('/') && after.starts_with(&full)) {
            children.push((full, entry.path()));
        }
    }
    children.sort_unstable();
    for (full, path) in children {
        if found.len() >= limit {
            break;
        }
        if let Some(subfolder) = full.strip_suffix('/') {
            walk(&path, &Key::new(folder.area, subfolder), after, limit, found)?;
        } else if let Some(metadata) = absent_as_none(fs::metadata(&path))? {
            found.push(BlobInfo { key: Key::new(folder.area, full), size: metadata.len() });
        }
    }
    Ok(())
}

/// The first names in a folder after `after`. As in S3, a folder that holds no file does not exist.
pub(super) fn children(path: &Path, after: &str, limit: usize) -> io::Result<Vec<String>> {
    let (mut after, mut found) = (after.to_owned(), Vec::new());
    while found.is_empty() {
        let names = next_names(path, &after, limit)?;
        let Some(last) = names.last() else { break };
        after.clone_from(last);
        for name in names {
            if !name.ends_with('/') || holds_a_file(&path.join(&name))? {
                found.push(name);
            }
        }
    }
    Ok(found)
}

fn next_names(path: &Path, after: &str, limit: usize) -> io::Result<Vec<String>> {
    let mut first = BinaryHeap::new();
    for entry in absent_as_none(fs::read_dir(path))?.into_iter().flatten() {
        let name = name_of(&entry?)?;
        if name.as_str() > after {
            first.push(name);
            if first.len() > limit {
                first.pop();
            }
        }
    }
    Ok(first.into_sorted_vec())
}

/// That of a folder ends in `/`.
fn name_of(entry: &fs::DirEntry) -> io::Result<String> {
    let slash = if entry.file_type()?.is_dir() { "/" } else { "" };
    Ok(entry.file_name().to_string_lossy().into_owned() + slash)
}

fn holds_a_file(path: &Path) -> io::Result<bool> {
    for entry in absent_as_none(fs::read_dir(path))?.into_iter().flatten() {
        let entry = entry?;
        if !entry.file_type()?.is_dir() || holds_a_file(&entry.path())? {
            return Ok(true);
        }
    }
    Ok(false)
}
