use chartrier_seda::*;
use serde_json::{Value, json};

use crate::{SAMPLE, codes, edited, read, read_with, units, with_unit};

fn content_of(inside: &str) -> Value {
    let (report, items) = read(with_unit(&format!("<Content>{inside}</Content>")));
    assert_eq!(report.findings, []);
    units(&items)[0].content.clone().into()
}

#[test]
fn a_description_takes_its_json_form() {
    let (report, items) = read(SAMPLE);
    assert_eq!((report.verdict, report.version), (Verdict::Valid, Some(SedaVersion::V2_2)));
    let unit = units(&items)[1];
    assert_eq!(unit.profile.as_deref(), Some("AUP-1"));
    assert_eq!(
        Value::from(unit.content.clone()),
        json!({
            "DescriptionLevel": "Series",
            "Title": "Séances & vœux",
            "Title_": {"en": "Sittings", "no_lang": "Registre"},
            "Tag": ["conseil"],
            "Keyword": [{"KeywordContent": "budget", "KeywordContent@": {"xml:lang": "fr"}}],
            "Keyword@": [{"id": "K1"}],
            "Writer": [{"FullName": "Secrétariat"}],
            "RelatedObjectReference": {"References": [{"ArchiveUnitRefId": "U3"}]},
            "StartDate": "1998-06",
            "DateLitteral": "fin du siècle",
            "Event": [{"evDateTime": "2001-02-03", "outcome": "OK"}],
            "Shelf": ["A", "B"],
            "Shelf@": [null, {"room": "2"}],
            "extent": ["3 registres"],
            "extent@": [{"xmlns": "http://purl.org/dc/terms/"}],
        })
    );
    assert_eq!(
        json!(unit.management),
        json!({
            "AppraisalRule": {
                "Rules": [{"Rule": "APP-1", "StartDate": "2020-01-01"}, {"Rule": "APP-2"}],
                "Inheritance": {"PreventInheritance": true, "PreventRulesId": []},
                "FinalAction": "Keep",
            },
            "HoldRule": {"Rules": [{"Rule": "HOL-1", "PreventRearrangement": false}], "Inheritance": {"PreventRulesId": ["HOL-2"]}},
            "NeedAuthorization": true,
        })
    );
}

#[test]
fn units_and_links_know_their_place() {
    let items = read(SAMPLE).1;
    let units = units(&items);
    let places: Vec<_> = units
        .iter()
        .map(|unit| (&*unit.id, unit.position, unit.parent.as_deref(), unit.line))
        .collect();
    assert_eq!(places, [("U2", 1, Some("U1"), 57), ("U1", 0, None, 31), ("U3", 2, None, 63)]);
    assert!(items.contains(&Item::Link(UnitLink {
        id: "L1".into(),
        line: 61,
        parent: Some("U1".into()),
        target: "U3".into()
    })));
    assert_eq!(units[0].references, [ObjectReference::Group("G1".into())]);
    assert_eq!(units[2].references, [ObjectReference::Object("O3".into())]);
    assert_eq!(
        units[2].update_operation.as_ref().unwrap().target,
        ExistingUnit::SystemId("existing".into())
    );
}

#[test]
fn objects_keep_their_group_and_their_metadata() {
    let items = read(SAMPLE).1;
    let [Item::Object(file), Item::Object(box_file), Item::Group(group), Item::Object(inline), ..] =
        &items[..]
    else {
        panic!("{items:?}")
    };
    assert_eq!(
        json!(file),
        json!({
            "id": "O1", "line": 10, "kind": "Binary", "enclosing_group": "G1", "version": "BinaryMaster_1",
            "uri": "Content/séance.txt", "digest": "900150983CD24FB0D6963F7D28E17F72", "algorithm": "MD5", "size": 3,
            "metadata": {"FileInfo": {"Filename": "séance.txt"}, "Metadata": {"Text": {"Pages": ["1"]}}},
        })
    );
    let dimensions = json!({"Height": {"dValue": 21, "unit": "centimetre"}, "Weight": {"dValue": 4.5, "unit": "gram"}});
    assert_eq!(
        json!(box_file.metadata),
        json!({"PhysicalId": "12 W 4", "PhysicalDimensions": dimensions})
    );
    assert_eq!(
        json!(group.logbook),
        json!([{"evDateTime": "2020", "DataObjectReferenceId": "O1"}])
    );
    assert_eq!(
        (inline.declared_group.as_deref(), inline.attachment.as_deref()),
        (Some("G2"), Some(&b"abc"[..]))
    );
}

#[test]
fn items_and_reports_survive_json() {
    let read = read(SAMPLE);
    assert_eq!(
        serde_json::from_str::<(ManifestReport, Vec<Item>)>(&json!(read).to_string()).unwrap(),
        read
    );
}

#[test]
fn the_header_is_read_as_far_as_it_goes() {
    let header = validate_manifest(SAMPLE.as_bytes(), ReadOptions::default()).unwrap().header;
    assert_eq!(header, read(SAMPLE).0.header);
    assert_eq!(header.comments, ["Délibérations du conseil"]);
    let identifiers = [
        &header.archival_agency,
        &header.transferring_agency,
        &header.originating_agency,
        &header.legal_status,
    ];
    assert_eq!(
        identifiers.map(|text| text.as_deref().unwrap()),
        ["ARCHIVES", "GREFFE", "MAIRIE", "Public Archive"]
    );
    assert_eq!(header.management.categories[&RuleCategory::Access].rules[0].rule, "ACC-1");
    assert_eq!(read(edited("Series", "Serie")).0.header, header);
    let cut = read(&SAMPLE[..SAMPLE.find("<Shelf>").unwrap()]).0;
    assert_eq!(
        (cut.verdict, cut.header.message_identifier.as_deref()),
        (Verdict::NotXml, Some("VERSEMENT-12"))
    );
}

#[test]
fn every_usual_form_of_a_manifest_reads_the_same() {
    let utf16 = |bom: &str, bytes: fn(u16) -> [u8; 2]| {
        (bom.to_owned() + &edited("UTF-8", "UTF-16")).encode_utf16().flat_map(bytes).collect()
    };
    let legacy = |label| encoding_rs::WINDOWS_1252.encode(&edited("UTF-8", label)).0.into_owned();
    let prefixed = SAMPLE.replace("</", "\0").replace('<', "<s:").replace('\0', "</s:");
    let forms: [Vec<u8>; 12] = [
        format!("\u{feff}{SAMPLE}").into(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        edited("UTF-8", "UTF-16").into(),
        legacy("windows-1252"),
        legacy("ISO-8859-1"),
        prefixed.replace("s:?", "?").replace("s:dc:", "dc:").replace("xmlns=", "xmlns:s=").into(),
        edited("Séances &amp; vœux", "<![CDATA[Séances &]]> v&#x153;<!-- a remark -->ux").into(),
        SAMPLE
            .replace("Series<", " Series\t<")
            .replace(">1998-06<", ">  1998-06 <")
            .replace(">Annexe<", "> Annexe <")
            .into(),
        SAMPLE.replace('\n', "\r\n").into(),
        SAMPLE.replace("id=\"U1\"", "id = ' U1 '").into(),
    ];
    let expected = read(SAMPLE);
    for (index, form) in forms.iter().enumerate() {
        assert_eq!(read(form), expected, "form {index}");
    }
}

#[test]
fn the_utf8_reader_drops_the_declared_encoding_and_crosses_chunks() {
    let text = format!("<?xml version='1.0' encoding='UTF-16'?><a>{}</a>", "é𝄞".repeat(50_000));
    let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let decoded = std::io::read_to_string(utf8_reader(&bytes[..])).unwrap();
    assert!(decoded == text.replace("encoding='UTF-16'", &" ".repeat(17)));
}

#[test]
fn a_sender_cannot_forge_a_system_field_or_a_path() {
    let forged = "<_id>1</_id><a.b>2</a.b><Title_>3</Title_><dc:Title>4</dc:Title><InheritedRules>5</InheritedRules>";
    let mut content = content_of(forged).as_object().unwrap().clone();
    without_attributes(&mut content);
    assert_eq!(
        content.keys().collect::<Vec<_>>(),
        ["%5Fid", "a%2Eb", "%54itle_", "%54itle", "%49nheritedRules"]
    );
}

#[test]
fn free_order_repeats_and_mixed_text_are_kept() {
    let content = content_of(
        "<Note>a <b>bold</b> word</Note><Status>x</Status><Status>y</Status><Title xml:lang='fr'>1</Title><Title xml:lang='fr'>2</Title>",
    );
    assert_eq!(
        content,
        json!({
            "Note": [{"b": ["bold"]}], "Note@": [{"text()": "a word"}], "Status": ["x", "y"], "Title_": {"fr": ["1", "2"]},
        })
    );
}

#[test]
fn rules_out_of_order_are_read_and_still_checked() {
    let late = |action| {
        with_unit(&format!(
            "<Content/><Management><AccessRule/><StorageRule><FinalAction>{action}</FinalAction></StorageRule></Management>"
        ))
    };
    let (report, items) = read(late("Copy"));
    assert_eq!(report.findings, []);
    assert_eq!(
        json!(units(&items)[0].management),
        json!({"AccessRule": {}, "StorageRule": {"FinalAction": "Copy"}})
    );
    assert_eq!(codes(&read(late("Burn")).0), ["SEDA_NOT_IN_LIST"]);
}

#[test]
fn harmless_faults_are_refused_only_when_strict() {
    let hold_list =
        "<CodeListVersions><HoldRuleCodeListVersion>1</HoldRuleCodeListVersion></CodeListVersions>";
    for (manifest, code) in [
        (
            edited("<CodeListVersions/>", hold_list).replace("v2.2", "v2.1"),
            "SEDA_ELEMENT_OF_OTHER_VERSION",
        ),
        (edited("<Size>3", "<Size>0"), "SEDA_BAD_SIZE"),
        (edited("Content/séance", "Content/100% sûr"), "SEDA_BAD_URI"),
        (
            edited("<References><ArchiveUnitRefId>U3", "<References><ArchiveUnitRefId>U9"),
            "SEDA_UNKNOWN_ID",
        ),
    ] {
        assert_eq!(read(&manifest).0.findings, []);
        assert_eq!(
            codes(&read_with(&manifest, ReadOptions { strict: true, ..ReadOptions::default() }).0),
            [code]
        );
    }
}

#[test]
fn cited_ids_can_be_rewritten() {
    let mut content = units(&read(edited(">conseil<", ">U3<")).1)[1].content.clone();
    rewrite_references(&mut content, |id| Some(format!("new-{id}")));
    assert_eq!(content["RelatedObjectReference"]["References"][0]["ArchiveUnitRefId"], "new-U3");
    assert_eq!(content["Tag"][0], "U3");
}

#[test]
fn each_date_form_has_its_first_instant() {
    for (text, instant) in [
        ("1998", "1998-01-01T00:00:00Z"),
        (" 1998-06 ", "1998-06-01T00:00:00Z"),
        ("1998-05:00", "1998-01-01T05:00:00Z"),
        ("2000-02-29+02:00", "2000-02-28T22:00:00Z"),
        ("2000-01-01T10:20:30.25", "2000-01-01T10:20:30.25Z"),
        ("2000-12-31T24:00:00Z", "2001-01-01T00:00:00Z"),
        ("-0052", "-000052-01-01T00:00:00Z"),
    ] {
        assert_eq!(parse_date(text).map(|instant| instant.to_string()).as_deref(), Some(instant));
    }
    for text in [
        "",
        "98",
        "1900-02-29",
        "2000-13",
        "--02-03",
        "2000-01-01T10:20",
        "2000-01T10:20:30",
        "2000+15:00",
        "é2000",
    ] {
        assert_eq!(parse_date(text), None, "{text}");
    }
}
