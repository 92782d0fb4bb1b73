//! `chartrier identify`.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use chartrier_finding::Finding;
use chartrier_pronom::{ContainerFile, Identifier, SignatureFile};
use serde_json::json;

use crate::failure::{Failure, Result};
use crate::output;
use crate::session::Session;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A PRONOM signature file [default: the built-in formats]
    #[arg(long, value_name = "FILE")]
    signatures: Option<PathBuf>,
    /// A container signature file [default: the built-in rules]
    #[arg(long, value_name = "FILE")]
    containers: Option<PathBuf>,
    /// Files, or folders to go through
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
}

fn read<T>(path: Option<&Path>, parse: fn(&[u8]) -> Result<T, Vec<Finding>>) -> Result<Option<T>> {
    let Some(path) = path else { return Ok(None) };
    let placed = |finding: Finding| finding.in_file(path.display().to_string());
    let parsed = parse(&fs::read(path).map_err(Failure::at(path))?);
    parsed
        .map(Some)
        .map_err(|findings| Failure::Refused(findings.into_iter().map(placed).collect()))
}

impl Arguments {
    pub(crate) fn run(self, session: &Session) -> Result<()> {
        let identifier = Identifier::new(
            &read(self.signatures.as_deref(), SignatureFile::parse)?
                .unwrap_or_else(SignatureFile::built_in),
            &read(self.containers.as_deref(), ContainerFile::parse)?
                .unwrap_or_else(ContainerFile::built_in),
        );
        let (mut results, mut failures) = (Vec::new(), Vec::new());
        let mut waiting: Vec<_> = self.paths.into_iter().rev().collect();
        while let Some(path) = waiting.pop() {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let found = match path.is_dir() {
                true => entries(&path).map(|entries| waiting.extend(entries.into_iter().rev())),
                false => File::open(&path).and_then(|file| identifier.identify(&name, file)).map(|found| {
                    let (format, path) = (found.map(|found| found.format), path.to_string_lossy());
                    let puid = format.map(|format| format.puid.as_str());
                    match session.json {
                        true => results.push(json!({"path": path, "puid": puid, "name": format.map(|format| &format.name)})),
                        false => output::line(format_args!("{}\t{}", puid.unwrap_or("UNKNOWN"), output::plain(&path))),
                    }
                }),
            };
            failures.extend(found.err().map(Failure::at(&path)));
        }
        if session.json {
            output::json(&results.into());
        }
        // One unreadable file does not hide the others.
        let last = failures.pop();
        for failure in failures {
            failure.report(session);
        }
        last.map_or(Ok(()), Err)
    }
}

/// The entries of a folder, sorted by name. A link to a folder could form a cycle.
fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| path.is_file() || path.is_dir() && !path.is_symlink());
    paths.sort();
    Ok(paths)
}
