use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::process::Command;

use chartrier_container::{Entry, Error, Kind, list, recognise};

use crate::samples::*;

#[test]
fn every_kind_is_recognised_and_gives_the_same_files() {
    let containers = every_kind();
    let kinds: Vec<_> =
        containers.iter().map(|bytes| recognise(Cursor::new(bytes)).unwrap()).collect();
    assert_eq!(kinds[..4], [Kind::TarGz, Kind::TarBz2, Kind::Tar, Kind::Zip]);
    for container in containers {
        assert_eq!(unpack(&container).unwrap(), content_of_every_kind());
    }
}

#[test]
fn a_serialised_entry_opens_without_the_directory() {
    let mut bytes = zip(&[stored("a", b"first"), deflated("b", b"second")]);
    let json = serde_json::to_string(&list(Cursor::new(&bytes), true).unwrap()[1]).unwrap();
    bytes.truncate(bytes.windows(4).position(|window| window == b"PK\x01\x02").unwrap());
    let entry: Entry = serde_json::from_str(&json).unwrap();
    assert_eq!(io::read_to_string(entry.open(Cursor::new(bytes)).unwrap()).unwrap(), "second");
}

#[test]
fn deflate64_reads_matches_longer_than_deflate_allows() {
    // A fixed block: "a", then length code 285 with 16 extra bits, distance 1, and the end.
    let bits = ["110", "10010001", "11000101", "0000000000000001", "00000", "0000000"].concat();
    let byte = |bits: &[u8]| bits.iter().rev().fold(0, |byte, bit| byte << 1 | (bit - b'0'));
    let (data, text) = (bits.as_bytes().chunks(8).map(byte).collect(), vec![b'a'; 1 + 3 + 32768]);
    let bytes = zip(&[ZipFile { method: 9, data, ..stored("a", &text) }]);
    assert_eq!(unpack(&bytes).unwrap(), files(&[("a", &text)]));
}

#[test]
fn a_compressed_tar_may_have_several_members_and_padding() {
    let plain = tar(&[("a", b'0', &[7; 2000])]);
    for compress in [gzip, bzip2] {
        let bytes = [compress(&plain[..100]), compress(&plain[100..]), vec![0; 700]].concat();
        assert_eq!(unpack(&bytes).unwrap(), files(&[("a", &[7; 2000])]));
    }
}

#[test]
fn tar_names_may_be_long_in_each_of_the_three_ways() {
    let (gnu, ustar) = ("g".repeat(300), format!("{}/{}", "p".repeat(90), "u".repeat(90)));
    let bytes = tar(&[
        ("pax_global_header", b'g', b"13 comment=x\n"),
        ("././@LongLink", b'L', gnu.as_bytes()),
        ("cut", b'0', b"1"),
        (&ustar, b'0', b"2"),
        ("PaxHeader", b'x', "14 path=été\n".as_bytes()),
        ("ete", b'0', b"3"),
    ]);
    assert_eq!(unpack(&bytes).unwrap(), files(&[(&gnu, b"1"), (&ustar, b"2"), ("été", b"3")]));
}

#[test]
fn a_zip_may_have_a_long_comment() {
    let mut bytes = zip_of(&["a"]);
    bytes.truncate(bytes.len() - 2);
    bytes.extend(60_000u16.to_le_bytes());
    bytes.extend([b'c'; 60_000]);
    assert_eq!(unpack(&bytes).unwrap(), files(&[("a", b"a")]));
}

#[test]
fn zeros_at_the_best_ratio_of_deflate_are_accepted() {
    let file = deflated("zeros", &vec![0; 16 << 20]);
    assert!(file.size as usize / file.data.len() > 1000);
    assert_eq!(unpack(&zip(&[file])).unwrap()[0].1.len(), 16 << 20);
}

#[test]
fn containers_made_by_the_usual_tools_are_read() {
    let folder = tempfile::tempdir().unwrap();
    let name = format!("Content/{} é.txt", "long".repeat(30));
    std::fs::create_dir(folder.path().join("Content")).unwrap();
    std::fs::write(folder.path().join(&name), [b'x'; 5000]).unwrap();
    let commands = [
        "zip -qr - Content",
        "zip -qr0 - Content",
        "zip -qr -fz out.zip Content",
        "tar cf - --format=pax ./Content",
        "tar czf - Content",
    ];
    for command in commands {
        let words: Vec<_> = command.split(' ').collect();
        let Ok(output) = Command::new(words[0]).args(&words[1..]).current_dir(&folder).output()
        else {
            crate::missing_tool(words[0]);
            continue;
        };
        let bytes = match words.contains(&"-") {
            true => output.stdout,
            false => std::fs::read(folder.path().join("out.zip")).unwrap(),
        };
        assert_eq!(unpack(&bytes).unwrap(), files(&[(&name, &[b'x'; 5000])]), "{command}");
    }
}

/// Gives a few bytes at a time, and fails at its nth read.
struct Flaky<'a> {
    bytes: Cursor<&'a [u8]>,
    reads_left: usize,
    kind: io::ErrorKind,
}

impl Read for Flaky<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reads_left =
            self.reads_left.checked_sub(1).ok_or(io::Error::new(self.kind, "storage"))?;
        let wanted = buffer.len().min(19);
        self.bytes.read(&mut buffer[..wanted])
    }
}

impl Seek for Flaky<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.bytes.seek(to)
    }
}

#[test]
fn a_fault_of_the_source_is_never_a_refusal() {
    use io::ErrorKind::{InvalidData, InvalidInput, TimedOut, UnexpectedEof};
    for container in every_kind() {
        for kind in [InvalidData, InvalidInput, UnexpectedEof, TimedOut] {
            for reads_left in 0.. {
                match unpack_from(Flaky { bytes: Cursor::new(&container), reads_left, kind }) {
                    Ok(files) => {
                        assert_eq!(files, content_of_every_kind());
                        break;
                    }
                    Err(Error::Io(fault)) => {
                        assert_eq!((fault.kind(), &fault.to_string()[..]), (kind, "storage"))
                    }
                    Err(refusal) => panic!("after {reads_left} reads: {refusal}"),
                }
            }
        }
    }
}

#[test]
fn damage_is_a_refusal_or_leaves_checked_data_whole() {
    let mut random = fastrand::Rng::with_seed(1);
    for container in every_kind() {
        let is_checked = recognise(Cursor::new(&container)).unwrap() != Kind::Tar;
        for _ in 0..1500 {
            let mut bytes = container.clone();
            for _ in 0..random.usize(1..4) {
                let at = random.usize(..bytes.len());
                bytes[at] = [0, 0xff, random.u8(..)][random.usize(..3)];
            }
            match unpack(&bytes) {
                Err(Error::Io(fault)) => panic!("damage was blamed on the source: {fault}"),
                Ok(files) if is_checked => {
                    let whole = &content_of_every_kind()[0].1;
                    assert!(files.iter().all(|(_, data)| data.is_empty() || data == whole));
                }
                _ => {}
            }
        }
    }
}
