//! Any bytes as a manifest. Checking and reading agree, and a valid unit can be stored and read back.
#![no_main]

use std::convert::Infallible;

use chartrier_seda::{Dialect, Item, ReadOptions, Verdict, read_manifest, validate_manifest};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (mut items, options) = (Vec::new(), ReadOptions::default());
    let read = read_manifest(bytes, options, |item| {
        items.push(item);
        Ok::<_, Infallible>(())
    });
    let report = read.unwrap();
    assert_eq!(report.verdict == Verdict::Valid, report.findings.is_empty());
    assert_eq!(validate_manifest(bytes, options).unwrap().verdict, report.verdict);
    if report.verdict == Verdict::Valid {
        for item in &items {
            serde_json::from_slice::<Item>(&serde_json::to_vec(item).unwrap()).unwrap();
        }
    }
    validate_manifest(bytes, ReadOptions { dialect: Dialect::Official, strict: true }).unwrap();
});
