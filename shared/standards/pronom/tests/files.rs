use chartrier_pronom::{ContainerFile, FileKind, Identifier, SignatureFile, file_kind};

use crate::samples::*;

const CONTAINERS: &str = r#"<ContainerSignatureMapping signatureVersion="3"><ContainerSignatures>
<ContainerSignature Id="1" ContainerType="ZIP"><Files><File><Path>kind</Path><BinarySignatures>
<InternalSignatureCollection><InternalSignature><ByteSequence Reference="BOFoffset">
<SubSequence SubSeqMinOffset="2" SubSeqMaxOffset="0"><Sequence>'&lt;a' (31|32)</Sequence></SubSequence>
</ByteSequence></InternalSignature></InternalSignatureCollection></BinarySignatures></File></Files>
</ContainerSignature></ContainerSignatures>
<FileFormatMappings><FileFormatMapping signatureId="1" Puid="fmt/412"/></FileFormatMappings>
</ContainerSignatureMapping>"#;

fn sample() -> String {
    let children =
        "<Extension>a</Extension><HasPriorityOverFileFormatID>1</HasPriorityOverFileFormatID>";
    let file = signature_file(&[(&from_start("41"), children), (&from_start("42"), "")]);
    file.replacen(" PUID", r#" Version="1.0" MIMEType="a/b, c/d" PUID"#, 1)
}

fn faults(text: &str) -> Vec<(String, u64)> {
    let findings = SignatureFile::parse(text.as_bytes()).unwrap_err();
    findings.iter().map(|finding| (finding.code.clone(), finding.place.line.unwrap())).collect()
}

#[test]
fn records_have_the_fields_of_the_referential() {
    let file = SignatureFile::parse(sample().as_bytes()).unwrap();
    assert_eq!((file.version(), file.date_created()), (7, "2020-01-02T03:04:05"));
    let [first, second] = file.formats() else { panic!("not two formats") };
    assert_eq!([&first.puid, &first.name], ["test/0", "Été & 0"]);
    assert_eq!(
        [first.version.as_deref(), first.mime_type.as_deref()],
        [Some("1.0"), Some("a/b, c/d")]
    );
    assert_eq!([&first.extensions[..], &first.has_priority_over[..]], [["a"], ["test/1"]]);
    assert_eq!([&second.version, &second.mime_type], [&None, &None]);
}

#[test]
fn any_usual_encoding_reads_the_same() {
    let text = sample();
    let declared = format!("<?xml version='1.0' encoding='ISO-8859-1'?>{text}");
    let encoded: [Vec<u8>; 4] = [
        format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        declared.chars().map(|letter| letter as u8).collect(),
    ];
    for bytes in encoded {
        assert_eq!(SignatureFile::parse(&bytes).unwrap().formats()[0].name, "Été & 0");
    }
    let undeclared: Vec<_> = text.chars().map(|letter| letter as u8).collect();
    assert_eq!(SignatureFile::parse(&undeclared).unwrap_err()[0].code, "SIGNATURE_FILE_ENCODING");
}

#[test]
fn each_fault_has_its_line() {
    let long = "41 ?? ".repeat(300);
    let cases = [
        ("Version=\"7\"", "Version=\"x\"", "SIGNATURE_VALUE_INVALID", 1),
        ("2020-01-02", "2020-02-30", "SIGNATURE_VALUE_INVALID", 1),
        ("\"42\"", "\"4\"", "SIGNATURE_BYTES_INVALID", 4),
        ("\"42\"", "\"42 {3-2} 42\"", "SIGNATURE_BYTES_INVALID", 4),
        ("42", &long, "SIGNATURE_TOO_LONG", 4),
        ("test/1", "test/0", "SIGNATURE_ID_REPEATED", 8),
        ("Été &amp; 1", " ", "SIGNATURE_PART_MISSING", 8),
        (" PUID=\"test/0\"", "", "SIGNATURE_PART_MISSING", 7),
        ("ID>0<", "ID>9<", "SIGNATURE_ID_UNKNOWN", 7),
        ("</Extension>", "</extension>", "SIGNATURE_FILE_NOT_XML", 7),
        ("</FFSignatureFile>", "", "SIGNATURE_FILE_TRUNCATED", 10),
        ("<FFS", "<!DOCTYPE a><FFS", "SIGNATURE_FILE_HAS_DTD", 1),
        ("<Extension>", &"<a>".repeat(40), "SIGNATURE_FILE_TOO_LARGE", 7),
    ];
    for (good, bad, code, line) in cases {
        assert_eq!(faults(&sample().replace(good, bad)), [(code.to_owned(), line)], "{bad}");
    }
    assert_eq!(faults(&sample().replace("Sequence=\"4", "Sequence=\"Z")).len(), 2);
    assert_eq!(faults("KO"), [("SIGNATURE_FILE_UNKNOWN".to_owned(), 1)]);
    assert_eq!(faults(CONTAINERS), [("SIGNATURE_FILE_ROOT".to_owned(), 1)]);
}

#[test]
fn the_two_kinds_are_told_apart() {
    assert_eq!(file_kind(sample().as_bytes()), Ok(FileKind::Signatures));
    assert_eq!(file_kind(CONTAINERS.as_bytes()), Ok(FileKind::Containers));
    assert!(["", "KO", "<other/>"].iter().all(|text| file_kind(text.as_bytes()).is_err()));
}

#[test]
fn an_imported_container_file_replaces_the_built_in_rules() {
    let containers = ContainerFile::parse(CONTAINERS.as_bytes()).unwrap();
    assert_eq!(containers.version(), 3);
    let identifier = Identifier::new(&SignatureFile::built_in(), &containers);
    assert_eq!(puid(&identifier, "a", &zip(&[("kind", b"..<a2")])), "fmt/412");
    assert_eq!(puid(&identifier, "a", &zip(&[("kind", b"...<a2")])), "x-fmt/263");
    assert_eq!(puid(&identifier, "a", &open_document("text", "1.2", b"")), "x-fmt/263");
    let unmapped =
        ContainerFile::parse(CONTAINERS.replace("signatureId=\"1", "signatureId=\"2").as_bytes());
    assert_eq!(unmapped.unwrap_err()[0].code, "SIGNATURE_UNMAPPED");
}

#[test]
fn any_notation_is_refused_or_usable() {
    let tokens = [
        "41",
        "'a'",
        "'é'",
        "[41:42]",
        "[!4142]",
        "(41|4141)",
        "*",
        "??",
        "{0-20}",
        "{18446744073709551615}",
        "{5-*}",
        "[",
        "]",
        "(",
        "|",
        "'",
        "€",
        "&",
        " ",
    ];
    let (mut random, mut usable) = (fastrand::Rng::with_seed(5), 0);
    for round in 0..3000 {
        let known = if round % 2 == 0 { 11 } else { tokens.len() };
        let notation: String =
            (0..random.usize(1..7)).map(|_| tokens[random.usize(..known)]).collect();
        let sequence = from_start(&notation).replace("BOF", ["BOF", "EOF"][random.usize(..2)]);
        match SignatureFile::parse(signature_file(&[(&sequence, "")]).as_bytes()) {
            Ok(file) => {
                let identifier =
                    Identifier::new(&file, &ContainerFile::parse(CONTAINERS.as_bytes()).unwrap());
                usable += usize::from(puid(&identifier, "a", &b"AAaB".repeat(20)) == "test/0");
            }
            Err(findings) => assert_eq!(findings[0].place.line, Some(3)),
        }
    }
    assert!(usable > 100);
}
