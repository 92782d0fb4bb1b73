use std::io::{Cursor, Read};

use chartrier_container::Refusal::{NotAContainer, UnsafeEntry};
use chartrier_container::{Error, Refusal, list};

use crate::samples::*;

#[track_caller]
fn assert_refused(bytes: &[u8], kind: Refusal, code: &str, entry: Option<&str>) {
    let Err(Error::Refused(found, finding)) = unpack(bytes) else { panic!("not refused") };
    assert_eq!((found, &finding.code[..], finding.place.file.as_deref()), (kind, code, entry));
}

#[test]
fn empty_and_foreign_files_are_not_containers() {
    for bytes in [vec![], zip(&[]), tar(&[]), gzip(&tar(&[])), zip(&[stored("Content/", b"")])] {
        assert_refused(&bytes, NotAContainer, "CONTAINER_EMPTY", None);
    }
    for bytes in [b"%PDF-1.4".to_vec(), gzip(b"short"), bzip2(&[b'x'; 900]), vec![b'0'; 900]] {
        assert_refused(&bytes, NotAContainer, "CONTAINER_UNKNOWN", None);
    }
}

#[test]
fn a_container_cut_anywhere_is_refused() {
    for container in every_kind() {
        // A tar is whole with the first of its two closing blocks.
        let needed = container.len() - if container.ends_with(&[0; 1024]) { 512 } else { 0 };
        for length in 0..needed {
            let result = unpack(&container[..length]);
            assert!(
                matches!(result, Err(Error::Refused(NotAContainer, _))),
                "{length}: {result:?}"
            );
        }
    }
    assert_refused(&zip_of(&["a"])[..40], NotAContainer, "CONTAINER_TRUNCATED", None);
    assert_refused(&tar_header("a", b'0', 9), NotAContainer, "CONTAINER_TRUNCATED", Some("a"));
}

#[test]
fn a_zip_cut_after_an_inner_zip_is_not_taken_for_it() {
    let inner = zip_of(&["manifest.xml"]);
    let outer = zip(&[stored("a.zip", &inner)]);
    assert_refused(&outer[..35 + inner.len()], NotAContainer, "ZIP_DIRECTORY_CORRUPT", None);
}

#[test]
fn unreadable_entries_are_named() {
    let file = deflated("a", b"some text");
    let cases = [
        (ZipFile { flags: 1, ..file.clone() }, "ENTRY_ENCRYPTED"),
        (ZipFile { method: 14, ..file.clone() }, "ENTRY_METHOD_UNSUPPORTED"),
        (ZipFile { crc: 1, ..file.clone() }, "ENTRY_CRC_DIFFERS"),
        (ZipFile { size: 3, ..file.clone() }, "ENTRY_SIZE_DIFFERS"),
        (ZipFile { size: 30, ..file.clone() }, "ENTRY_SIZE_DIFFERS"),
        (ZipFile { data: vec![0xff; 9], ..file }, "ENTRY_CORRUPT"),
    ];
    for (file, code) in cases {
        assert_refused(&zip(&[file]), NotAContainer, code, Some("a"));
    }
}

#[test]
fn a_reader_never_gives_more_than_the_declared_size() {
    let bytes = zip(&[ZipFile { size: 100, ..deflated("a", &[0; 100_000]) }]);
    let entries = list(Cursor::new(&bytes), false).unwrap();
    let mut given = Vec::new();
    assert!(entries[0].open(Cursor::new(&bytes)).unwrap().read_to_end(&mut given).is_err());
    assert!(given.len() < 100);
}

#[test]
fn unsafe_names_are_refused() {
    for name in ["../a", "Content/../../a", "/etc/a", "\\a", "C:\\a", "Content\\..\\..\\a"] {
        assert_refused(&zip_of(&[name]), UnsafeEntry, "PATH_OUT_OF_PACKAGE", Some(name));
        assert_refused(&tar(&[(name, b'5', b"")]), UnsafeEntry, "PATH_OUT_OF_PACKAGE", Some(name));
    }
    assert_refused(&zip_of(&["a\0b"]), UnsafeEntry, "NAME_CONTROL_CHARACTER", Some("a b"));
    assert_refused(&zip_of(&["."]), UnsafeEntry, "ENTRY_UNNAMED", None);
    let deep = "d/".repeat(128) + "a";
    assert_refused(&zip_of(&[&deep]), UnsafeEntry, "NAME_TOO_DEEP", Some(&deep));
    assert!(unpack(&zip_of(&[&deep[2..], &"n".repeat(4096)])).is_ok());
    let cut = "n".repeat(600) + "…";
    assert_refused(&zip_of(&["n".repeat(4097)]), UnsafeEntry, "NAME_TOO_LONG", Some(&cut));
}

#[test]
fn duplicates_are_found_after_normalisation() {
    for twin in ["d/é", "./d//é", "d\\é", "d/e\u{301}"] {
        assert_refused(&zip_of(&["d/é", twin]), UnsafeEntry, "ENTRY_DUPLICATE", Some("d/é"));
    }
}

#[test]
fn links_and_special_files_are_refused() {
    for kind in *b"12346S" {
        assert_refused(&tar(&[("a", kind, b"")]), UnsafeEntry, "ENTRY_NOT_A_FILE", Some("a"));
    }
    let sparse = tar(&[("x", b'x', b"22 GNU.sparse.major=1\n"), ("a", b'0', b"")]);
    let link = zip(&[ZipFile { mode: 0o120_777, ..stored("a", b"target") }]);
    for bytes in [sparse, link] {
        assert_refused(&bytes, UnsafeEntry, "ENTRY_NOT_A_FILE", Some("a"));
    }
}

#[test]
fn overlapping_entries_are_refused() {
    let bytes = zip(&[stored("a", &[1; 90]), ZipFile { offset: Some(40), ..stored("b", b"1") }]);
    assert_refused(&bytes, UnsafeEntry, "ENTRY_OVERLAPS", Some("a"));
    let mut bytes = zip_of(&["a", "b"]);
    bytes[28] = 20;
    assert_refused(&bytes, UnsafeEntry, "ENTRY_OVERLAPS", Some("a"));
}

#[test]
fn extreme_expansion_is_refused_before_it_is_unpacked() {
    let forged = ZipFile { size: 1 << 30, ..deflated("a", b"x") };
    assert_refused(&zip(&[forged]), UnsafeEntry, "EXTREME_EXPANSION", Some("a"));
    let bomb = |name| ZipFile { method: 12, size: 3 << 30, ..stored(name, b"x") };
    assert!(list(Cursor::new(zip(&["a", "b"].map(bomb))), false).is_ok());
    assert_refused(&zip(&["a", "b", "c"].map(bomb)), UnsafeEntry, "EXTREME_EXPANSION", Some("c"));
    let announced = [&tar(&[("a", b'0', b"x")])[..1024], &tar_header("b", b'0', 1 << 40)].concat();
    assert_refused(&bzip2(&announced), UnsafeEntry, "EXTREME_EXPANSION", None);
    assert_refused(&tar_header("x", b'x', 2 << 20), UnsafeEntry, "TAR_HEADER_TOO_LARGE", None);
}

#[test]
fn too_many_entries_are_refused_from_the_end_record() {
    let numbers =
        |numbers: &[u64]| numbers.iter().flat_map(|n| n.to_le_bytes()).collect::<Vec<_>>();
    let end_64 = [&b"PK\x06\x06"[..], &[0; 20], &numbers(&[5_000_001, 5_000_001, 0, 4])].concat();
    let locator = [&b"PK\x06\x07\0\0\0\0"[..], &numbers(&[4]), &[1, 0, 0, 0]].concat();
    let bytes = [b"PK\x03\x04", &end_64[..], &locator, &zip(&[])].concat();
    assert_refused(&bytes, UnsafeEntry, "TOO_MANY_ENTRIES", None);
}

#[test]
fn strict_refuses_harmless_characters() {
    for name in ["Content/é", "Content/a b", "Content/a#", "Content/a%", "Content\\a"] {
        let bytes = zip_of(&[name]);
        assert!(list(Cursor::new(&bytes), false).is_ok());
        let Err(Error::Refused(UnsafeEntry, finding)) = list(Cursor::new(&bytes), true) else {
            panic!("{name} was accepted");
        };
        assert_eq!(finding.code, "NAME_UNSAFE_CHARACTER");
    }
    assert!(list(Cursor::new(zip_of(&["./Content/A-z_0.9@x"])), true).is_ok());
}
