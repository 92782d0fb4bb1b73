//! Any bytes as a signature or container file. What is accepted identifies, in chunks of any size.
#![no_main]

use std::io::Cursor;

use chartrier_pronom::{ContainerFile, Identifier, SignatureFile, file_kind};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = file_kind(bytes);
    let identifier = match (SignatureFile::parse(bytes), ContainerFile::parse(bytes)) {
        (Ok(signatures), _) => Identifier::new(&signatures, &ContainerFile::built_in()),
        (_, Ok(containers)) => Identifier::new(&SignatureFile::built_in(), &containers),
        (Err(first), Err(second)) => return assert!(!first.is_empty() && !second.is_empty()),
    };
    let whole = identifier.identify("a.xml", Cursor::new(bytes)).unwrap();
    let mut probe = identifier.probe();
    bytes.chunks(7).for_each(|chunk| probe.update(chunk));
    let chunked = probe.finish("a.xml", || Ok(Cursor::new(bytes))).unwrap();
    assert_eq!(whole.map(|found| &found.format.puid), chunked.map(|found| &found.format.puid));
});
