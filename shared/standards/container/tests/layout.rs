use std::io::Cursor;
use std::path::{Path, PathBuf};

use chartrier_container::{LayoutFault, Package, UriFault, list};

use crate::samples::*;

fn package<N: AsRef<[u8]>>(names: &[N], strict: bool) -> Package {
    Package::new(list(Cursor::new(zip_of(names)), strict).unwrap(), strict).unwrap()
}

fn resolved<'a>(package: &'a Package, uri: &str) -> &'a str {
    &package.content()[package.resolve(uri).unwrap()].name
}

fn faults(package: &Package) -> Vec<String> {
    let describe = |fault: &LayoutFault| match fault {
        LayoutFault::ExtraFile(finding) => format!("file {}", finding.place),
        LayoutFault::ExtraFolder(finding) => format!("folder {}", finding.place),
    };
    package.layout_faults().iter().map(describe).collect()
}

#[test]
fn every_spelling_of_a_name_gives_the_same_entry() {
    let names: [&[u8]; 6] = [
        "Content/Été à.txt".as_bytes(),
        "Content/E\u{301}te\u{301} a\u{300}.txt".as_bytes(),
        b"Content/\x90t\x82 \x85.txt",
        "Content\\Été à.txt".as_bytes(),
        "./Content/Été à.txt".as_bytes(),
        "content/Été à.txt".as_bytes(),
    ];
    let uris = [
        "Content/Été à.txt",
        " content/E\u{301}te\u{301} a\u{300}.txt\n",
        "./Content\\Été à.txt",
        "Content/%C3%89t%c3%a9%20%C3%A0.txt",
        "Content%2F%C9t%E9+%E0.txt",
    ];
    for name in names {
        let package = package(&[b"manifest.xml", name], false);
        assert_eq!(package.content()[0].name[1..], *"ontent/Été à.txt");
        uris.iter().for_each(|uri| assert_eq!(package.resolve(uri), Ok(0), "{uri}"));
    }
}

#[test]
fn a_uri_settles_which_code_page_a_name_is_in() {
    let package = package::<&[u8]>(&[b"manifest.xml", b"c/\xb7", b"c/\x9d", b"c/\xe9t\xe9"], false);
    assert_eq!(["c/À", "c/¥", "c/été"].map(|uri| package.resolve(uri)), [Ok(0), Ok(1), Ok(2)]);
}

#[test]
fn a_unicode_path_field_is_used_unless_it_is_stale() {
    for (written_for, expected) in [("?", "œ"), ("renamed", "?")] {
        let crc = crc32fast::hash(written_for.as_bytes()).to_le_bytes();
        let extra = [b"up\x07\0\x01", &crc[..], "œ".as_bytes()].concat();
        assert_eq!(unpack(&zip(&[ZipFile { extra, ..stored("?", b"") }])).unwrap()[0].0, expected);
    }
}

#[test]
fn special_characters_may_be_literal_or_encoded() {
    let package = package(&["manifest.xml", "c/a+b", "c/a b", "c/n#1", "c/5%", "c/x%41"], false);
    let pairs = [
        ("c/a+b", "c/a%2Bb"),
        ("c/a b", "c/a%20b"),
        ("c/n#1", "c/n%231"),
        ("c/5%", "c/5%25"),
        ("c/x%41", "c/x%2541"),
    ];
    for (literal, encoded) in pairs {
        assert_eq!([resolved(&package, literal), resolved(&package, encoded)], [literal; 2]);
    }
}

#[test]
fn a_uri_may_be_invalid_missing_or_ambiguous() {
    let package = package(&["manifest.xml", "Content/a b", "Content/a%20b"], false);
    assert!(matches!(package.resolve("Content/a%20b"), Err(UriFault::Ambiguous(_))));
    for uri in ["", "../a", "/Content/a b", "file://Content/a b"] {
        assert!(matches!(package.resolve(uri), Err(UriFault::Invalid(_))), "{uri}");
    }
    for uri in ["Content/b", "Other/a b", "manifest.xml", "Content/%2e%2e/manifest.xml"] {
        assert!(matches!(package.resolve(uri), Err(UriFault::Missing(_))), "{uri}");
    }
}

#[test]
fn the_manifest_is_known_by_its_name() {
    let has_manifest = |name: &str, strict| {
        Package::new(list(Cursor::new(zip_of(&[name, "Content/a"])), false).unwrap(), strict)
            .is_ok()
    };
    let verdicts = |name| [has_manifest(name, false), has_manifest(name, true)];
    for name in ["manifest.xml", "lot-1_manifest.xml", "a-manifest.xml"] {
        assert_eq!(verdicts(name), [true, true], "{name}");
    }
    for name in ["Manifest.xml", "MANIFEST.XML", "été_manifest.xml"] {
        assert_eq!(verdicts(name), [true, false], "{name}");
    }
    for name in [
        "mymanifest.xml",
        "Content/manifest.txt",
        "x/a_manifest.xml",
        "._manifest.xml",
        "éanifest.xml",
    ] {
        assert_eq!(verdicts(name), [false, false], "{name}");
    }
}

#[test]
fn the_root_holds_one_file_and_one_folder() {
    for strict in [false, true] {
        let names = ["a_manifest.xml", "notes", "Copy/a", "More/a", "manifest.xml", "Content/a"];
        let package = package(&names, strict);
        assert_eq!(faults(&package), ["folder Copy", "file a_manifest.xml"]);
        assert_eq!((&package.manifest().name[..], package.content().len()), ("manifest.xml", 1));
    }
    for names in [["manifest.xml", "Data/a", "Data/b"], ["manifest.xml", "Content/a", "content/b"]]
    {
        assert_eq!([false, true].map(|strict| faults(&package(&names, strict)).len()), [0, 1]);
    }
}

#[test]
fn a_wrapping_folder_and_system_files_are_tolerated() {
    let names = [
        ".DS_Store",
        "__MACOSX/sip/._manifest.xml",
        "sip/manifest.xml",
        "sip/.DS_Store",
        "sip/Content/Thumbs.db",
        "sip/Content/a",
    ];
    let package = package(&names, false);
    assert!(faults(&package).is_empty());
    let meant: Vec<_> =
        package.content().iter().filter(|entry| !package.is_ignorable(entry)).collect();
    assert_eq!((meant.len(), &meant[0].name[..]), (1, "Content/a"));
    assert_eq!(resolved(&package, "Content/Thumbs.db"), "Content/Thumbs.db");
    assert!(Package::new(list(Cursor::new(zip_of(&names)), true).unwrap(), true).is_err());
}

#[test]
fn the_valid_conformance_packages_pass_even_when_strict() {
    let beside = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../../shared");
    let shared = std::env::var_os("CHARTRIER_SHARED").map_or(beside, PathBuf::from);
    let Ok(zips) = std::fs::read_dir(shared.join("conformance/data/SIP_OK/ZIP")) else {
        return println!("skipped: the shared folder is absent");
    };
    let paths: Vec<_> =
        zips.map(|file| file.unwrap().path()).filter(|path| path.is_file()).collect();
    assert!(paths.len() > 20);
    for path in paths {
        let bytes = std::fs::read(&path).unwrap();
        let package = Package::new(list(Cursor::new(&bytes), true).unwrap(), true).unwrap();
        assert!(faults(&package).is_empty(), "{path:?}");
        assert_eq!(unpack(&bytes).unwrap().len(), package.content().len() + 1);
    }
}
