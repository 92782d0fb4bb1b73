//! Any bytes as a spreadsheet of descriptions. A refusal has a finding, and a parent is a row.
#![no_main]

use chartrier_sheet::{Options, Sheet};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let sheet = match Sheet::read(bytes, Options::default()) {
        Ok(sheet) => sheet,
        Err(findings) => return assert!(!findings.is_empty()),
    };
    if let Ok(parents) = sheet.parents() {
        assert_eq!(parents.len(), sheet.rows.len());
        assert!(parents.iter().flatten().all(|parent| *parent < sheet.rows.len()));
    }
    sheet.rows.into_iter().for_each(|row| drop(row.into_unit("Title", true)));
});
