//! Any bytes as a SEDA 1 message. It converts to a manifest that can be read, and can be redacted.
#![no_main]

use chartrier_seda::seda1::{Located, Message, Options};
use chartrier_seda::{ReadOptions, SedaVersion, ids_in_manifest, redact, validate_manifest};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let ids = ids_in_manifest(bytes, |_| true).unwrap_or_default();
    drop(redact(bytes, Vec::new(), &ids));
    let Ok(Ok(message)) = Message::read(bytes) else { return };
    let options =
        Options { version: SedaVersion::V2_2, agency: "A", contract: "C", marks_lines: true };
    let locate = |name: &str, _| Ok(Located { uri: format!("Content/{name}"), sha512: None });
    let conversion = message.convert(&options, locate).unwrap();
    validate_manifest(&conversion.manifest[..], ReadOptions::default()).unwrap();
});
