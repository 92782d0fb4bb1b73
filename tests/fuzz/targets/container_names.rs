//! Each line as the name of a zip entry, then the bytes as a container. No name may lead out of it.
#![no_main]

use std::io::{self, Cursor, Read};

use chartrier_container::{Compression, Package, ZipWriter, list};

const MOST_NAMES: usize = 8;
const MOST_BYTES_READ: u64 = 1 << 16;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let names: Vec<&[u8]> = bytes.split(|byte| *byte == b'\n').take(MOST_NAMES).collect();
    for container in [&zip_of(&names, true), &zip_of(&names, false), bytes] {
        for strict in [false, true] {
            open(container, strict, &names);
        }
    }
});

/// The writer only takes text, so each name replaces a stand-in of its length.
fn zip_of(names: &[&[u8]], flagged_utf8: bool) -> Vec<u8> {
    const LOCAL: (&[u8], usize, usize) = (b"PK\x03\x04", 7, 30);
    const CENTRAL: (&[u8], usize, usize) = (b"PK\x01\x02", 9, 46);
    const UTF8_FLAG: u8 = 0x08;
    let mut writer = ZipWriter::new(Vec::new());
    let is_written = |(name, letter): &(&&[u8], char)| {
        writer.add_file(&letter.to_string().repeat(name.len()), Compression::Stored, b"x").is_ok()
    };
    let written: Vec<_> = names.iter().zip('a'..).filter(is_written).collect();
    let plain = writer.finish().unwrap();
    let mut zip = plain.clone();
    for (signature, flags, name_start) in [LOCAL, CENTRAL] {
        let headers = (0..plain.len()).filter(|at| plain[*at..].starts_with(signature));
        for (at, (name, _)) in headers.zip(&written) {
            zip[at + flags] = if flagged_utf8 { UTF8_FLAG } else { 0 };
            zip[at + name_start..][..name.len()].copy_from_slice(name);
        }
    }
    zip
}

fn open(container: &[u8], strict: bool, uris: &[&[u8]]) {
    let Ok(entries) = list(Cursor::new(container), strict) else { return };
    for entry in &entries {
        let is_safe = |part| !matches!(part, "" | "." | "..") && !part.contains(['\0', '\\']);
        assert!(entry.name.split('/').all(is_safe), "{:?}", entry.name);
        if let Ok(reader) = entry.open(Cursor::new(container)) {
            let _ = io::copy(&mut reader.take(MOST_BYTES_READ), &mut io::sink());
        }
    }
    let Ok(package) = Package::new(entries, strict) else { return };
    for uri in uris {
        if let Ok(place) = package.resolve(&String::from_utf8_lossy(uri)) {
            assert!(place < package.content().len());
        }
    }
}
