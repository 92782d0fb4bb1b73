use std::io::{self, Read};

use chartrier_seda::limits::*;
use chartrier_seda::*;

use crate::{SAMPLE, codes, edited, read, read_with, units, with_unit};

#[test]
fn every_fault_is_reported_with_its_place() {
    let manifest = edited("<Date>2024-03-01T09:00:00</Date>", "")
        .replace("<Size>3</Size>", "<Size>3</Size><Size>3</Size>")
        .replace("<FinalAction>Keep</FinalAction>", "")
        .replace("1998-06", "juin 1998")
        .replace("id=\"U2\"", "id=\"U1\"")
        .replace(">O3</Data", ">O4</Data");
    let report = read(manifest).0;
    assert_eq!(report.verdict, Verdict::Invalid);
    let places: Vec<String> = report
        .findings
        .iter()
        .map(|finding| format!("{} {}", finding.place, finding.code))
        .collect();
    assert_eq!(
        places,
        [
            "l. 5: ArchiveTransfer/MessageIdentifier SEDA_MISSING_BEFORE",
            "l. 14: DataObjectGroup/BinaryDataObject/Size SEDA_REPEATED_ELEMENT",
            "l. 34: Management/AppraisalRule SEDA_MISSING_ELEMENT",
            "l. 50: Content/StartDate SEDA_BAD_DATE",
            "l. 57: ArchiveUnit/ArchiveUnit/id SEDA_REPEATED_ID",
            "l. 66: DataObjectReferenceId SEDA_UNKNOWN_ID",
        ]
    );
    assert_eq!(report.findings[0].cause.en, "Date is expected before MessageIdentifier.");
    assert_eq!(report.findings[2].cause.en, "A required element is missing: FinalAction.");
}

#[test]
fn the_official_dialect_names_vitams_extensions() {
    let report = read_with(SAMPLE, ReadOptions { dialect: Dialect::Official, strict: false }).0;
    assert!(
        report
            .findings
            .last()
            .unwrap()
            .cause
            .en
            .starts_with("UpdateOperation is accepted here by Vitam")
    );
}

#[test]
fn what_is_not_a_manifest_is_told_apart() {
    let not_xml = |manifest: Vec<u8>, code| (manifest, Verdict::NotXml, code);
    for (manifest, verdict, code) in [
        not_xml(vec![], "XML_EMPTY"),
        not_xml(b"%PDF-1.4".into(), "XML_TEXT_OUTSIDE"),
        not_xml(SAMPLE[..SAMPLE.find("<Shelf>").unwrap()].into(), "XML_TRUNCATED"),
        not_xml(edited("</Tag>", "</Gat>").into(), "XML_MALFORMED"),
        not_xml(edited("?>", "?><!DOCTYPE a [<!ENTITY e 'x'>]>").into(), "XML_DOCTYPE"),
        not_xml(edited("&amp;", "&nbsp;").into(), "XML_ENTITY"),
        not_xml(edited("&amp;", "\u{1}").into(), "XML_FORBIDDEN_CHARACTER"),
        not_xml(edited("&amp;", "&#1;").into(), "XML_FORBIDDEN_CHARACTER"),
        not_xml(edited("<Shelf>A</Shelf>", "<#id>A</#id>").into(), "XML_BAD_NAME"),
        not_xml(edited("<Shelf>A</Shelf>", "<p:a/>").into(), "XML_UNDECLARED_PREFIX"),
        not_xml(format!("{SAMPLE}<a/>").into(), "XML_SECOND_ROOT"),
        not_xml(format!("\n{SAMPLE}").into(), "XML_LATE_DECLARATION"),
        not_xml(edited("UTF-8", "Klingon").into(), "XML_UNKNOWN_ENCODING"),
        not_xml(encoding_rs::WINDOWS_1252.encode(SAMPLE).0.into(), "XML_WRONG_ENCODING"),
        (edited("v2.2", "v1.0").into(), Verdict::UnsupportedVersion, "SEDA_UNSUPPORTED_VERSION"),
        (b"<html/>".into(), Verdict::Invalid, "SEDA_NOT_A_TRANSFER"),
    ] {
        let report = read(manifest).0;
        assert_eq!((report.verdict, codes(&report)), (verdict, vec![code]));
    }
    assert_eq!(read(encoding_rs::WINDOWS_1252.encode(SAMPLE).0).0.findings[0].place.line, Some(3));
}

#[test]
fn units_nest_up_to_the_limit() {
    let nested = |depth: usize| {
        let opening: String =
            (2..depth).map(|level| format!("<ArchiveUnit id='N{level}'><Content/>")).collect();
        read(with_unit(&format!("<Content/>{opening}{}", "</ArchiveUnit>".repeat(depth - 2))))
    };
    let (report, items) = nested(MAX_UNIT_DEPTH);
    assert_eq!((report.verdict, units(&items).len()), (Verdict::Valid, MAX_UNIT_DEPTH + 1));
    assert_eq!(codes(&nested(MAX_UNIT_DEPTH + 1).0), ["SEDA_UNITS_TOO_DEEP"]);
}

#[test]
fn each_limit_stops_the_reading() {
    let attributes: String = (0..=MAX_ATTRIBUTES).map(|index| format!(" a{index}=''")).collect();
    for (inside, code) in [
        ("<a>".repeat(MAX_ELEMENT_DEPTH), "SEDA_ELEMENTS_TOO_DEEP"),
        (format!("<a{attributes}/>"), "XML_TOO_MANY_ATTRIBUTES"),
        (format!("<{}/>", "a".repeat(MAX_NAME_BYTES + 1)), "XML_NAME_TOO_LONG"),
        ("<a/>".repeat(MAX_OPEN_BYTES / ELEMENT_BYTES), "SEDA_DESCRIPTION_TOO_LARGE"),
    ] {
        let manifest = with_unit(&format!("<Content>{inside}</Content>"));
        assert_eq!(
            codes(&validate_manifest(manifest.as_bytes(), ReadOptions::default()).unwrap()),
            [code]
        );
    }
    let endless = SAMPLE.as_bytes()[..SAMPLE.find("conseil").unwrap()].chain(io::repeat(b'x'));
    assert_eq!(
        codes(&validate_manifest(endless, ReadOptions::default()).unwrap()),
        ["XML_TEXT_TOO_LONG"]
    );
}

#[test]
fn findings_are_capped() {
    let report = read(edited("<Tag>conseil</Tag>", &"<Tag/>".repeat(MAX_FINDINGS + 7))).0;
    assert_eq!(report.findings.len(), MAX_FINDINGS + 1);
    assert_eq!(report.findings[MAX_FINDINGS].cause.en, "7 more faults are not listed.");
}

#[test]
fn failures_of_the_sink_and_of_the_input_are_not_verdicts() {
    let mut calls = 0;
    let refuse = |_| {
        calls += 1;
        Err("full")
    };
    assert!(matches!(
        read_manifest(SAMPLE.as_bytes(), ReadOptions::default(), refuse),
        Err(ReadError::Sink("full"))
    ));
    assert_eq!(calls, 1);

    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::TimedOut.into())
        }
    }
    let error =
        validate_manifest(SAMPLE.as_bytes().chain(Broken), ReadOptions::default()).unwrap_err();
    assert_eq!(error.kind(), io::ErrorKind::TimedOut);
}

#[test]
fn damaged_bytes_get_one_answer_in_both_modes() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..1_500 {
        let mut bytes = SAMPLE.as_bytes().to_vec();
        for _ in 0..rng.usize(1..4) {
            let at = rng.usize(..bytes.len() - 40);
            match rng.u8(..3) {
                0 => bytes[at] = rng.choice(*b"<>/&;:'\"= \n-!?[]0T\xC3").unwrap(),
                1 => drop(bytes.drain(at..at + rng.usize(..40))),
                _ => bytes.insert(at, rng.u8(..)),
            }
        }
        let report = read(&bytes).0;
        assert_eq!(report.verdict == Verdict::Valid, report.findings.is_empty());
        assert_eq!(validate_manifest(&bytes[..], ReadOptions::default()).unwrap(), report);
    }
}
