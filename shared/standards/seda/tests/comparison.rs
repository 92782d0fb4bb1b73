//! The reader's verdicts against those of the published schemas.

use chartrier_finding::Finding;
use chartrier_seda::{Dialect, ReadOptions, SedaVersion, Verdict, validate_manifest};
use fastrand::Rng;

use crate::{generate, reference};

/// `CHARTRIER_MUTATIONS` asks for a longer run.
fn mutations_each(usual: usize) -> usize {
    std::env::var("CHARTRIER_MUTATIONS").map_or(usual, |count| count.parse().unwrap())
}

/// When strict, the reader refuses this as Vitam now does, although its published schema does not.
fn is_later_code_list(finding: &Finding) -> bool {
    finding.code == "SEDA_ELEMENT_OF_OTHER_VERSION"
        && finding.place.field.as_ref().is_some_and(|field| field.contains("CodeListVersions/"))
}

fn compare(what: &str, cases: &[(String, Dialect, Vec<u8>)]) {
    let check = |(_, dialect, manifest): &(String, Dialect, Vec<u8>)| {
        validate_manifest(&manifest[..], ReadOptions { dialect: *dialect, strict: true }).unwrap()
    };
    let reports: Vec<_> = cases.iter().map(check).collect();
    let documents = cases.iter().zip(&reports).map(|((_, dialect, manifest), report)| {
        (report.version.unwrap_or_default(), *dialect, &manifest[..])
    });
    // What the official schema accepts is valid in Vitam's dialect too.
    let documents: Vec<_> = documents
        .flat_map(|(version, dialect, manifest)| {
            [(version, dialect, manifest), (version, Dialect::Official, manifest)]
        })
        .collect();
    let Some(faults) = reference::faults(&documents) else { return };
    let mut differences = Vec::new();
    for (((name, dialect, _), report), faults) in cases.iter().zip(&reports).zip(faults.chunks(2)) {
        let is_valid = report
            .findings
            .iter()
            .all(|finding| *dialect == Dialect::Vitam && is_later_code_list(finding));
        if faults.contains(&None) != is_valid {
            let ours = report.findings.first().map(ToString::to_string);
            differences.push(format!(
                "{name} ({dialect:?} {:?})\n  ours: {ours:?}\n  theirs: {:.330?}",
                report.version, faults[0]
            ));
        }
    }
    let valid = reports.iter().filter(|report| report.verdict == Verdict::Valid).count();
    println!("{what}: {} verdicts, {valid} valid, {} differ", cases.len(), differences.len());
    assert!(valid > 0 && valid < cases.len());
    assert!(differences.is_empty(), "{}", differences.join("\n"));
}

#[test]
fn real_manifests_and_their_mutations_get_the_schemas_verdict() {
    let Some(manifests) = reference::real_manifests() else { return };
    let (mut rng, mut cases) = (Rng::with_seed(1), Vec::new());
    println!("{} real manifests", manifests.len());
    for (name, manifest) in manifests {
        let is_xml = validate_manifest(&manifest[..], ReadOptions::default()).unwrap().verdict
            != Verdict::NotXml;
        let text = str::from_utf8(&manifest).ok().filter(|text| is_xml && text.len() < 60_000);
        for dialect in [Dialect::Vitam, Dialect::Official] {
            cases.push((name.clone(), dialect, manifest.clone()));
            let text = text.map(|text| text.trim_start_matches('\u{feff}'));
            for (change, mutant) in text
                .map(|text| generate::mutations(&mut rng, text, mutations_each(3)))
                .unwrap_or_default()
            {
                cases.push((format!("{name}: {change}"), dialect, mutant.into_bytes()));
            }
        }
    }
    compare("real and mutated", &cases);
}

#[test]
fn generated_manifests_and_their_mutations_get_the_schemas_verdict() {
    let (mut rng, mut cases) = (Rng::with_seed(2), Vec::new());
    let official = SedaVersion::ALL.map(|version| (version, Dialect::Official));
    // Vitam publishes no schema for 2.0.
    let vitam = SedaVersion::ALL[1..].iter().map(|version| (*version, Dialect::Vitam));
    for (version, dialect) in official.into_iter().chain(vitam) {
        for number in 0..20 {
            let manifest = generate::manifest(&mut rng, version, dialect);
            let report =
                validate_manifest(manifest.as_bytes(), ReadOptions { dialect, strict: true })
                    .unwrap();
            assert_eq!(report.findings, [], "{version} {dialect:?}");
            for (change, mutant) in generate::mutations(&mut rng, &manifest, mutations_each(5)) {
                cases.push((format!("{number}: {change}"), dialect, mutant.into_bytes()));
            }
            cases.push((number.to_string(), dialect, manifest.into_bytes()));
        }
    }
    compare("generated and mutated", &cases);
}
