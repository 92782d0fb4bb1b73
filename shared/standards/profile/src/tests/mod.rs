mod archive;
mod documents;
mod draft;
mod fields;
mod infer;
mod jing;
mod unit;

use std::path::{Path, PathBuf};

use chartrier_finding::Finding;

use crate::{ArchiveProfile, ProfileFormat};

/// The reference files with this extension in these folders. If they are absent, it says so.
fn shared_files(folders: &[&str], extension: &str) -> Vec<PathBuf> {
    let beside = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../../shared");
    let shared = std::env::var_os("CHARTRIER_SHARED").map_or(beside, PathBuf::from);
    let entries = folders.iter().filter_map(|folder| shared.join(folder).read_dir().ok()).flatten();
    let mut files: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.extension().is_some_and(|found| found == extension));
    files.sort();
    if files.is_empty() {
        eprintln!("skipped: no reference material at {}", shared.display());
    }
    files
}

/// Our own grammars, then the reference ones.
fn grammars() -> Vec<String> {
    let shared = shared_files(&["reference/profiles", "conformance/data/profiles"], "rng");
    let own = [include_str!("samples/register.rng"), include_str!("samples/constructs.rng")]
        .map(String::from);
    own.into_iter()
        .chain(shared.iter().map(|file| std::fs::read_to_string(file).unwrap()))
        .collect()
}

fn rng(source: &str) -> ArchiveProfile {
    ArchiveProfile::parse(ProfileFormat::Rng, source.as_bytes()).unwrap()
}

/// Each finding as `CODE field`.
fn summary(findings: &[Finding]) -> Vec<String> {
    let line = |finding: &Finding| {
        format!("{} {}", finding.code, finding.place.field.as_deref().unwrap_or_default())
    };
    findings.iter().map(|finding| line(finding).trim().to_owned()).collect()
}

/// A few bytes changed, dropped or repeated.
fn garble(source: &str, random: &mut fastrand::Rng) -> Vec<u8> {
    let mut bytes = source.as_bytes().to_vec();
    for _ in 0..random.usize(1..4) {
        let start = random.usize(..bytes.len());
        let span = start..bytes.len().min(start + random.usize(1..40));
        match random.u8(..3) {
            0 => bytes[start] = *random.choice(b"<>\"&:/ a0{}[],\xff").unwrap(),
            1 => drop(bytes.drain(span)),
            _ => drop(bytes.splice(start..start, bytes[span].to_vec())),
        }
    }
    bytes
}
