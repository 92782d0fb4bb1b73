use chartrier_pronom::SignatureFile;

use crate::samples::*;

pub(crate) fn objects() -> Vec<(&'static str, Vec<u8>)> {
    let pdf = |body: &str| format!("%PDF-1.7\n{body}\n%%EOF\n").into_bytes();
    let xmp = "xmlns:pdfaid=\"http://www.aiim.org/pdfa/ns/id/\"";
    let png = |chunk: &[u8]| {
        [b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", chunk, b"\0\0\0\0IEND\xae\x42\x60\x82"].concat()
    };
    let office = |kind: &str| {
        let types = format!(
            "ContentType=\"application/vnd.openxmlformats-officedocument.{kind}.main+xml\""
        );
        zip(&[("[Content_Types].xml", types.as_bytes())])
    };
    let frame = [&b"\xff\xfb\x90\0"[..], &[0; 413]].concat();
    let mail = "From: a@example.org\r\nTo: b@example.org\r\nDate: 1 Jan 2020\r\nMIME-Version: 1.0\r\nContent-Type: text/plain\r\n\r\nHi";
    vec![
        ("fmt/276", pdf("")),
        (
            "fmt/354",
            pdf(&format!(
                "{xmp}><pdfaid:part>1</pdfaid:part><pdfaid:conformance>B</pdfaid:conformance>"
            )),
        ),
        ("fmt/478", pdf(&format!("{xmp} pdfaid:conformance='U' pdfaid:part='2'"))),
        ("fmt/50", br"{\rtf1\ansi\ansicpg1252 text}".to_vec()),
        ("fmt/101", b"<?xml version='1.0'?><a/>".to_vec()),
        ("fmt/92", br#"<?xml version="1.0"?><svg version="1.1"></svg>"#.to_vec()),
        ("fmt/471", b"<!DOCTYPE html>\n<html></html>".to_vec()),
        ("fmt/950", mail.into()),
        ("fmt/11", png(b"")),
        ("fmt/12", png(b"sRGB")),
        ("fmt/13", png(b"sRGBiTXt")),
        ("fmt/43", b"\xff\xd8\xff\xe0\0\x10JFIF\0\x01\x01\0\xff\xd9".to_vec()),
        (
            "x-fmt/391",
            b"\xff\xd8\xff\xe1\0\x10Exif\0\0II*\0\0\x90\x07\0\x04\0\0\x000220\xff\xd9".to_vec(),
        ),
        ("fmt/4", b"GIF89a\0\0;".to_vec()),
        ("fmt/353", b"MM\0*\0\0\0\x08".to_vec()),
        ("fmt/567", b"RIFF\0\0\0\0WEBPVP8L".to_vec()),
        ("fmt/141", [&b"RIFF\0\0\0\0WAVEfmt \x10\0\0\0\x01\0"[..], &[0; 14], b"data"].concat()),
        ("fmt/134", frame.repeat(12)),
        ("fmt/279", b"fLaC\0\0\0\x22".to_vec()),
        ("fmt/199", b"\0\0\0\x18ftypmp42\0\0\0\0isommoov".to_vec()),
        ("fmt/573", b"\x1a\x45\xdf\xa3\x9f\x42\x82\x84webm\x42\x87".to_vec()),
        ("x-fmt/263", zip(&[("a.txt", b"text")])),
        ("fmt/412", office("wordprocessingml.document")),
        ("fmt/214", office("spreadsheetml.sheet")),
        ("fmt/215", office("presentationml.presentation")),
        ("fmt/291", open_document("text", "1.2", b"")),
        ("fmt/294", open_document("spreadsheet", "1.1", b"")),
        ("fmt/1754", open_document("presentation", "1.3", b"")),
        ("fmt/111", ole2(&[("Other", b"")])),
        ("fmt/40", word_document([0, 0])),
        ("x-fmt/45", word_document([1, 0])),
        ("fmt/754", word_document([0, 1])),
        ("fmt/61", ole2(&[("Workbook", b"\x09\x08\x10\0\0\x06\x05\0")])),
        ("x-fmt/430", ole2(&[("__nameid_version1.0", b""), ("__properties_version1.0", b"")])),
    ]
}

#[test]
fn common_formats_are_known_whatever_their_name() {
    for (expected, bytes) in objects() {
        assert_eq!([puid(&BUILT_IN, "a", &bytes), puid(&BUILT_IN, "a.txt", &bytes)], [expected; 2]);
    }
}

#[test]
fn the_records_are_consistent() {
    let file = SignatureFile::built_in();
    assert!(file.formats().len() > 100);
    for format in file.formats() {
        assert_eq!(BUILT_IN.format(&format.puid), Some(format), "a PUID is repeated");
        assert!(format.has_priority_over.iter().all(|puid| BUILT_IN.format(puid).is_some()));
    }
}

#[test]
fn text_and_extensions_decide_when_no_signature_matches() {
    let cases: [(&str, &[u8], &str); 11] = [
        ("a", b"caf\xe9\r\n", "x-fmt/111"),
        ("a.unheard", "café".as_bytes(), "x-fmt/111"),
        ("a.TXT", b"\xff\xfeh\0i\0", "x-fmt/111"),
        ("a.csv/b", b"a,b", "x-fmt/111"),
        ("a.CSV", b"a,b", "x-fmt/18"),
        ("a.json", b"{}", "fmt/817"),
        ("a.txt", b"", "x-fmt/111"),
        ("a", b"", "none"),
        ("a.txt", b"a\0b", "none"),
        ("a.pdf", b"not a PDF", "none"),
        ("a.pdf", b"%PDF-1.4 cut short", "none"),
    ];
    for (name, bytes, expected) in cases {
        assert_eq!(puid(&BUILT_IN, name, bytes), expected, "{name}");
    }
}

#[test]
fn damaged_documents_give_no_error() {
    let mut random = fastrand::Rng::with_seed(3);
    for document in [word_document([0, 0]), open_document("text", "1.2", b"")] {
        let intact = puid(&BUILT_IN, "a", &document);
        let is_still_known = |_: &usize| {
            let mut bytes =
                document[..document.len() - random.usize(..2) * random.usize(..300)].to_vec();
            for _ in 0..6 {
                let at = random.usize(..bytes.len().min(2100));
                bytes[at] = [0, 1, 0xff, random.u8(..)][random.usize(..4)];
            }
            puid(&BUILT_IN, "a", &bytes) == intact
        };
        assert!((1..1000).contains(&(0..1000).filter(is_still_known).count()));
    }
}
