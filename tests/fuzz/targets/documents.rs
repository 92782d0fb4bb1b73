//! Any bytes as a file whose text is read: PDF, office, mail, markup or plain text.
#![no_main]

const MOST: usize = 1 << 16;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(document) = chartrier_document::read(bytes, MOST) else { return };
    document.text();
    if !document.attachments.is_empty() {
        chartrier_document::attachment(bytes, 0).unwrap();
    }
});
