//! Compares our verdicts with those of jing, the reference validator of RELAX NG.

use std::process::Command;

use super::{documents, grammars, rng};

/// Whether each document is valid, or `None` without jing.
/// Panics if jing refuses the grammar, or is missing in CI.
pub(super) fn verdicts(grammar: &str, documents: &[String]) -> Option<Vec<bool>> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("profile.rng"), grammar).unwrap();
    let names: Vec<String> =
        (0..documents.len()).map(|index| format!("document-{index}.xml")).collect();
    for (name, document) in names.iter().zip(documents) {
        std::fs::write(folder.path().join(name), document).unwrap();
    }
    let Ok(output) =
        Command::new("jing").arg("profile.rng").args(&names).current_dir(&folder).output()
    else {
        assert!(std::env::var_os("CI").is_none(), "jing is not installed, and CI requires it");
        eprintln!("skipped: jing is not installed");
        return None;
    };
    let report = String::from_utf8_lossy(&output.stdout);
    assert!(!report.contains("profile.rng") && !report.contains(": fatal:"), "{report}\n{grammar}");
    assert_eq!(
        output.status.success(),
        report.is_empty(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    Some(names.iter().map(|name| !report.contains(name)).collect())
}

#[test]
fn verdicts_equal_those_of_jing() {
    let count = std::env::var("CHARTRIER_MUTATIONS").map_or(150, |count| count.parse().unwrap());
    for grammar in grammars() {
        let (profile, documents) = (rng(&grammar), documents::generate(&grammar, count));
        let Some(expected) = verdicts(&grammar, &documents) else { return };
        for (document, valid) in documents.iter().zip(&expected) {
            let findings = profile.validate(document.as_bytes());
            assert_eq!(findings.is_empty(), *valid, "{findings:?}\n{document}");
        }
        let valid = expected.iter().filter(|valid| **valid).count();
        eprintln!("jing agrees on {count} documents, {valid} of them valid");
        assert!(valid > 0 && valid < documents.len());
    }
}
