use std::io::{self, Cursor, Read, Seek, SeekFrom};

use chartrier_pronom::Basis;

use crate::samples::*;

const KIB: usize = 1024;

#[test]
fn a_mark_is_found_anywhere_in_a_large_object() {
    let mark = b"pdfaid:part=\"2\" pdfaid:conformance=\"B\"";
    let mut plain = [&b"%PDF-1.7"[..], &vec![0; 2600 * KIB], b"%%EOF"].concat();
    assert_eq!(puid(&BUILT_IN, "a", &plain), "fmt/276");
    let seams = [256 * KIB, 768 * KIB, 770 * KIB, 1024 * KIB, 1536 * KIB, plain.len() - 256 * KIB];
    for at in seams.into_iter().flat_map(|seam| [seam - 30, seam - 11, seam - 4, seam + 2]) {
        plain[at..at + mark.len()].copy_from_slice(mark);
        assert_eq!(puid(&BUILT_IN, "a", &plain), "fmt/477", "at {at}");
        plain[at..at + mark.len()].fill(0);
    }
}

#[test]
fn both_ends_count_at_every_size() {
    let identifier = identifier(&[(
        &(from_start("'head'") + &from_start("'tail' {200000}").replace("BOF", "EOF")),
        "",
    )]);
    for size in [1024 * KIB - 1, 1024 * KIB, 1024 * KIB + 1, 1025 * KIB, 1792 * KIB + 2, 3000 * KIB]
    {
        let mut bytes =
            [&b"head"[..], &vec![0; size - 200_008], b"tail", &vec![0; 200_000]].concat();
        assert_eq!(puid(&identifier, "a", &bytes), "test/0", "{size}");
        bytes.push(0);
        assert_eq!(puid(&identifier, "a", &bytes), "none", "{size}");
    }
}

/// A source that can seek but not read.
struct Down(Cursor<Vec<u8>>);

impl Read for Down {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::new(io::ErrorKind::InvalidData, "storage"))
    }
}

impl Seek for Down {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

#[test]
fn only_a_large_container_is_reopened_and_a_fault_is_then_an_error() {
    let finish = |bytes: &[u8]| {
        let mut probe = BUILT_IN.probe();
        probe.update(bytes);
        let found = probe.finish("a", || Ok(Down(Cursor::new(bytes.to_vec()))));
        found.map(|found| found.map(|found| found.basis)).map_err(|error| error.to_string())
    };
    let filler = vec![b'x'; 1100 * KIB];
    assert_eq!(finish(&open_document("text", "1.2", b"")), Ok(Some(Basis::Container)));
    assert_eq!(finish(&filler), Ok(Some(Basis::Text)));
    let large = [open_document("text", "1.2", &filler), [word_document([0, 0]), filler].concat()];
    for (bytes, expected) in large.iter().zip(["fmt/291", "fmt/40"]) {
        assert_eq!(finish(bytes), Err("storage".to_owned()));
        assert_eq!(puid(&BUILT_IN, "a", bytes), expected);
    }
}
