//! The published schemas and real manifests, as an independent reference.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use chartrier_seda::{Dialect, REPLY_OUTCOME_XSD, SedaVersion};

pub(crate) fn shared() -> Option<PathBuf> {
    let beside = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../../shared");
    let folder = std::env::var_os("CHARTRIER_SHARED").map_or(beside, PathBuf::from);
    folder
        .join("reference/seda")
        .is_dir()
        .then_some(folder)
        .or_else(|| skipped("the shared folder"))
}

fn skipped<T>(what: &str) -> Option<T> {
    println!("skipped: {what} is absent");
    None
}

/// Reports a test as skipped for lack of a tool. In CI, where every tool is installed, it fails.
fn missing_tool<T>(tool: &str) -> Option<T> {
    assert!(std::env::var_os("CI").is_none(), "{tool} is not installed, and CI requires it");
    skipped(tool)
}

/// The manifests of the conformance packages, by package name.
pub(crate) fn real_manifests() -> Option<BTreeMap<String, Vec<u8>>> {
    let (mut manifests, mut folders) = (BTreeMap::new(), vec![shared()?.join("conformance/data")]);
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension == "zip") {
                let unzip = Command::new("unzip")
                    .arg("-p")
                    .arg(&path)
                    .args(["*.xml", "-x", "*/*"])
                    .output();
                let manifest = unzip.ok().or_else(|| missing_tool("unzip"))?.stdout;
                manifests.insert(path.display().to_string(), manifest);
            }
        }
    }
    manifests.retain(|_, manifest| !manifest.is_empty());
    Some(manifests)
}

/// For each document, the schema's fault if it finds one. SEDA 2.0 is checked with `ReplyOutcome`.
pub(crate) fn faults(documents: &[(SedaVersion, Dialect, &[u8])]) -> Option<Vec<Option<String>>> {
    let schemas = shared()?.join("reference/seda");
    let scratch = tempfile::tempdir().unwrap();
    for entry in fs::read_dir(schemas.join("official/2.0")).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), scratch.path().join(entry.file_name())).unwrap();
    }
    fs::write(scratch.path().join("reply.xsd"), REPLY_OUTCOME_XSD).unwrap();
    let mut list = String::new();
    for (index, (version, dialect, document)) in documents.iter().enumerate() {
        let schema = match (version, dialect) {
            (SedaVersion::V2_0, _) => scratch.path().join("reply.xsd"),
            (_, Dialect::Official) => {
                schemas.join(format!("official/{version}/seda-{version}-main.xsd"))
            }
            (_, Dialect::Vitam) => schemas.join(format!("vitam/{version}/seda-vitam-main.xsd")),
        };
        let path = scratch.path().join(format!("{index}.xml"));
        fs::write(&path, document).unwrap();
        list += &format!("{}\t{}\n", schema.display(), path.display());
    }
    fs::write(scratch.path().join("list"), list).unwrap();
    Command::new("javac")
        .arg("-version")
        .output()
        .ok()
        .or_else(|| missing_tool("javac (a JDK)"))?;
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/reference");
    let mut java = Command::new("java");
    java.args(["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"]).arg(folder.join("Validate.java"));
    let output = java.arg(&folder).arg(scratch.path().join("list")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let lines = String::from_utf8_lossy(&output.stdout);
    assert_eq!(lines.lines().count(), documents.len());
    Some(lines.lines().map(|line| (line != "ok").then(|| line.to_owned())).collect())
}
