//! Lists files in the order that S3 lists keys.

use std::fs;
use std::io;
use std::path::Path;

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
        let slash = if entry.file_type()?.is_dir() { "/" } else { "" };
        let name = format!("{}{slash}", entry.file_name().to_string_lossy());
        let full = if folder.path.is_empty() { name } else { folder.join(name).path };
        if full.as_str() > after || (!slash.is_empty() && after.starts_with(&full)) {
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
