//! Tests against the files that PRONOM publishes, when they are at hand.

use std::fs;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use chartrier_container::{Decompressor, Entry, Package, list};
use chartrier_pronom::{ContainerFile, Identifier, SignatureFile};

use crate::samples::*;

fn shared() -> Option<PathBuf> {
    let beside = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../../shared");
    let folder = std::env::var_os("CHARTRIER_SHARED").map_or(beside, PathBuf::from);
    if !folder.join("reference/pronom").is_dir() {
        println!("skipped: the shared folder is absent");
        return None;
    }
    Some(folder)
}

fn signatures(folder: &Path, version: u32) -> SignatureFile {
    let path = folder.join(format!("DROID_SignatureFile_V{version}.xml"));
    SignatureFile::parse(&fs::read(path).unwrap()).unwrap()
}

fn read(entry: &Entry, container: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    entry.open(Cursor::new(container)).unwrap().read_to_end(&mut bytes).unwrap();
    bytes
}

#[test]
fn the_skeleton_samples_get_the_puid_in_their_name() {
    let Some(folder) = shared().map(|shared| shared.join("reference/pronom")) else { return };
    let containers = fs::read(folder.join("container-signature-20240501.xml")).unwrap();
    let identifier =
        Identifier::new(&signatures(&folder, 118), &ContainerFile::parse(&containers).unwrap());
    let (packed, mut tar) = (fs::File::open(folder.join("skeletons.tar.gz")).unwrap(), Vec::new());
    Decompressor::new(packed).unwrap().read_to_end(&mut tar).unwrap();
    let samples = list(Cursor::new(&tar), false).unwrap();
    let is_wrong = |sample: &&Entry| {
        let found = puid(&identifier, &sample.name, &read(sample, &tar)).replace('/', "-");
        !sample.name.starts_with(&format!("skeletons/{found}-"))
    };
    let wrong: Vec<_> = samples.iter().filter(is_wrong).map(|sample| &sample.name).collect();
    assert_eq!((samples.len(), wrong), (1219, vec![]));
}

#[test]
fn every_version_is_read() {
    let Some(shared) = shared() else { return };
    for (version, formats) in [(93, 1584), (94, 1670), (95, 1686), (109, 2246)] {
        let file = signatures(&shared.join("conformance/data/formats"), version);
        assert_eq!((file.version(), file.formats().len()), (version, formats));
    }
    let containers = fs::read(shared.join("reference/pronom/container-signature-20260119.xml"));
    assert!(ContainerFile::parse(&containers.unwrap()).is_ok());
}

#[test]
fn the_built_in_formats_agree_with_pronom_and_with_real_packages() {
    let Some(data) = shared().map(|shared| shared.join("conformance/data")) else { return };
    let imported =
        Identifier::new(&signatures(&data.join("formats"), 122), &ContainerFile::built_in());
    for format in SignatureFile::built_in().formats() {
        let published = imported.format(&format.puid).unwrap();
        assert_eq!((&format.name, &format.version), (&published.name, &published.version));
    }
    for (expected, bytes) in crate::built_in::objects() {
        assert_eq!(puid(&imported, "a", &bytes), expected);
    }
    let mut checked = 0;
    for file in fs::read_dir(data.join("SIP_OK/ZIP")).unwrap() {
        let Ok(zip) = fs::read(file.unwrap().path()) else { continue };
        let package = Package::new(list(Cursor::new(&zip), true).unwrap(), true).unwrap();
        let manifest = String::from_utf8_lossy(&read(package.manifest(), &zip)).into_owned();
        for object in manifest.split("<BinaryDataObject ").skip(1) {
            let value = |tag: &str| object.split_once(tag)?.1.split('<').next();
            let Some((uri, declared)) = value("<Uri>").zip(value("<FormatId>")) else { continue };
            let bytes = read(&package.content()[package.resolve(uri).unwrap()], &zip);
            assert_eq!(
                [puid(&imported, uri, &bytes), puid(&BUILT_IN, "a", &bytes)],
                [declared; 2],
                "{uri}"
            );
            checked += 1;
        }
    }
    assert!(checked > 100);
}
