//! What the tests share: an archive in the process, the binary, packages, and faults to inject.

mod archive;
mod clamd;
mod command;
mod faults;
pub(crate) mod http;
mod kills;
mod people;
mod sip;

use std::path::{Path, PathBuf};

pub(crate) use archive::{Answer, Ingested, TestArchive};
pub(crate) use clamd::{Clamd, eicar};
pub(crate) use command::{Chartrier, Server};
pub(crate) use faults::{Call, Faults, Injection};
pub(crate) use kills::is_whole_or_absent_after_kills;
pub(crate) use people::{PASSWORD, Visitor};
pub(crate) use sip::{Sip, object, unit, unit_with};

pub(crate) fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap().into()
}

/// A path in the outside material, or `None` with a note if that is absent.
pub(crate) fn material(path: &str) -> Option<PathBuf> {
    let root = std::env::var_os("CHARTRIER_SHARED")
        .map_or_else(|| repository().join("../shared"), PathBuf::from);
    let path = root.join(path);
    if !path.exists() {
        skip(&format!("{} is absent", path.display()));
    }
    path.exists().then_some(path)
}

/// Says why a test is skipped. It writes to stderr directly, which the test runner does not
/// capture.
pub(crate) fn skip(reason: &str) {
    use std::io::Write;
    std::io::stderr().write_all(format!("skipped: {reason}\n").as_bytes()).unwrap();
}

/// Reports a test as skipped for lack of a tool. In CI, where every tool is installed, it fails.
pub(crate) fn missing_tool(tool: &str) {
    assert!(std::env::var_os("CI").is_none(), "{tool} is not installed, and CI requires it");
    skip(&format!("{tool} is not installed"));
}

/// Whether a tool can be started. If it cannot, this calls [`missing_tool`].
pub(crate) fn has_tool(tool: &str) -> bool {
    let found = std::process::Command::new(tool).arg("--version").output().is_ok();
    if !found {
        missing_tool(tool);
    }
    found
}

/// The files under a folder, relative to it and sorted.
pub(crate) fn files_under(folder: &Path) -> Vec<String> {
    let (mut files, mut folders) = (Vec::new(), vec![folder.to_path_buf()]);
    while let Some(next) = folders.pop() {
        for path in next.read_dir().into_iter().flatten().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
            } else {
                files.push(path.strip_prefix(folder).unwrap().to_string_lossy().into_owned());
            }
        }
    }
    files.sort();
    files
}

/// Copies the files under a folder, which may be missing.
pub(crate) fn copy_folder(from: &Path, to: &Path) {
    for path in files_under(from) {
        let copy = to.join(&path);
        std::fs::create_dir_all(copy.parent().unwrap()).unwrap();
        std::fs::copy(from.join(path), copy).unwrap();
    }
}
