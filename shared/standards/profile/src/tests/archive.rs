use super::{garble, rng, shared_files, summary};
use crate::{ArchiveProfile, ProfileFormat, UnitProfile};

pub(super) const REGISTER: &str = include_str!("samples/register.rng");
pub(super) const MANIFEST: &str = r#"<ArchiveTransfer xmlns="fr:gouv:culture:archivesdefrance:seda:v2.2">
<Date>2024-05-06T07:08:09</Date><MessageIdentifier>TOWN-1</MessageIdentifier>
<DataObjectPackage><DescriptiveMetadata>
<ArchiveUnit id="a"><Content><DescriptionLevel>File</DescriptionLevel><Title>Register</Title>
<StartDate>1901-01-01</StartDate></Content></ArchiveUnit>
<ArchiveUnit id="b"><Content><Title xml:lang="en">In<!-- -->d&#101;<![CDATA[x]]></Title></Content></ArchiveUnit>
</DescriptiveMetadata></DataObjectPackage></ArchiveTransfer>"#;

const XSD: &str = r#"<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">
<xs:import namespace="http://www.w3.org/XML/1998/namespace" schemaLocation="http://www.w3.org/2001/xml.xsd"/>
<xs:element name="Transfer"><xs:complexType><xs:sequence>
<xs:element name="Date" type="xs:date"/>
<xs:element name="Digest"><xs:complexType><xs:simpleContent><xs:extension base="xs:base64Binary">
<xs:attribute ref="xml:lang"/></xs:extension></xs:simpleContent></xs:complexType></xs:element>
</xs:sequence></xs:complexType></xs:element></xs:schema>"#;

fn grammar(body: &str) -> String {
    format!(r#"<grammar xmlns="http://relaxng.org/ns/structure/1.0">{body}</grammar>"#)
}

fn refusal(format: ProfileFormat, source: &str) -> String {
    ArchiveProfile::parse(format, source.as_bytes()).err().expect("refused").code.clone()
}

#[test]
fn profiles_can_be_shared_between_threads() {
    fn shareable<T: Send + Sync>(_: T) {}
    shareable((rng(REGISTER), UnitProfile::parse("{}").unwrap()));
}

#[test]
fn each_fault_is_reported_once_with_its_line_and_element() {
    let profile = rng(REGISTER);
    assert_eq!(profile.validate(MANIFEST.as_bytes()), []);
    for (from, to, code, line, field, told) in [
        ("1901-01-01", "1901-02-30", "VALUE_REFUSED", 5, "Content/StartDate", "date"),
        (">File<", ">Fonds<", "VALUE_REFUSED", 4, "Content/DescriptionLevel", r#""File", "Item""#),
        ("TOWN-1", "", "VALUE_REFUSED", 2, "MessageIdentifier", "pattern"),
        (
            "<Date>2024-05-06T07:08:09</Date>",
            "",
            "ELEMENT_MISSING_BEFORE",
            2,
            "MessageIdentifier",
            "requires Date",
        ),
        (
            "<StartDate>1901-01-01</StartDate>",
            "",
            "ELEMENT_MISSING",
            4,
            "Content",
            "requires StartDate",
        ),
        ("</StartDate>", "</StartDate><Tag/>", "ELEMENT_UNEXPECTED", 5, "Content/Tag", "EndDate"),
        (r#" id="a""#, "", "ATTRIBUTE_MISSING", 4, "ArchiveUnit", "attribute id"),
        (r#""en""#, r#""e n""#, "ATTRIBUTE_REFUSED", 6, "Title", "language"),
        ("<Date>", "<Date x='1'>", "ATTRIBUTE_UNEXPECTED", 2, "Date", "attribute x"),
        (r#""b""#, r#""a""#, "ID_REPEATED", 6, "ArchiveUnit", "identifier a"),
        ("v2.2", "v2.1", "NAMESPACE_DIFFERS", 1, "ArchiveTransfer", "v2.2"),
    ] {
        let findings = profile.validate(MANIFEST.replace(from, to).as_bytes());
        let [finding] = &findings[..] else { panic!("{code}: {findings:?}") };
        assert_eq!(
            (finding.code.as_str(), finding.place.line),
            (&*format!("PROFILE_{code}"), Some(line))
        );
        assert!(finding.place.field.as_ref().unwrap().ends_with(field), "{finding}");
        assert!(finding.to_string().contains(told), "{finding}");
    }
}

#[test]
fn units_of_one_name_are_told_apart_by_their_content() {
    let index = MANIFEST.lines().nth(5).unwrap();
    let register = MANIFEST.lines().skip(3).take(2).collect::<String>().replace(r#""a""#, r#""c""#);
    let findings = rng(REGISTER).validate(MANIFEST.replace(index, &register).as_bytes());
    assert_eq!(
        summary(&findings),
        ["PROFILE_ELEMENT_MISSING ArchiveTransfer/DataObjectPackage/DescriptiveMetadata"]
    );
}

#[test]
fn an_xsd_profile_names_the_line_and_takes_wrapped_base64() {
    let profile = ArchiveProfile::parse(ProfileFormat::Xsd, XSD.as_bytes()).unwrap();
    let manifest = "<Transfer>\n<Date>2024-02-29</Date>\n<Digest xml:lang='fr'>QUJD\n REVG</Digest></Transfer>";
    assert_eq!(profile.validate(manifest.as_bytes()), []);
    let findings = profile.validate(manifest.replace("-29", "-30").as_bytes());
    assert_eq!(summary(&findings), ["PROFILE_XSD_FAULT Transfer/Date"]);
    assert_eq!(findings[0].place.line, Some(2));
    assert_eq!(summary(&profile.validate(&b"<Other/>"[..])), ["PROFILE_XSD_FAULT Other"]);
    for file in shared_files(&["conformance/data/profiles"], "xsd") {
        let profile =
            ArchiveProfile::parse(ProfileFormat::Xsd, &std::fs::read(file).unwrap()).unwrap();
        assert!(!profile.validate(&b"<ArchiveTransfer/>"[..]).is_empty());
    }
}

#[test]
fn a_profile_never_reads_another_file() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, XSD).unwrap();
    let path = file.path().display();
    let include =
        XSD.replace("<xs:import", &format!(r#"<xs:include schemaLocation="{path}"/><xs:import"#));
    assert_eq!(refusal(ProfileFormat::Xsd, &include), "PROFILE_REFERS_OUTSIDE");
    for body in [
        format!(r#"<include href="{path}"/>"#),
        format!(r#"<start><externalRef href="{path}"/></start>"#),
    ] {
        assert_eq!(refusal(ProfileFormat::Rng, &grammar(&body)), "PROFILE_REFERS_OUTSIDE");
    }
    let entity = format!(r#"<!DOCTYPE a [<!ENTITY e SYSTEM "{path}">]>{}"#, grammar("&e;"));
    assert_eq!(refusal(ProfileFormat::Rng, &entity), "XML_DOCTYPE");
    let schema = UnitProfile::parse(&format!(r#"{{"$ref": "file://{path}"}}"#));
    assert_eq!(schema.err().unwrap().code, "PROFILE_REFERS_OUTSIDE");
}

#[test]
fn faulty_profiles_are_refused_with_their_cause() {
    let element =
        |content: &str| grammar(&format!("<start><element name='a'>{content}</element></start>"));
    let chain = |count: usize, times: usize| {
        let link = |n| {
            format!(
                "<define name='d{n}'>{}</define>",
                format!("<ref name='d{}'/>", n + 1).repeat(times)
            )
        };
        let links: String = (0..count).map(link).collect();
        grammar(&format!(
            "<start><ref name='d0'/></start>{links}<define name='d{count}'><empty/></define>"
        ))
    };
    for (source, code) in [
        (element("<ref name='x'/>"), "RNG_UNDEFINED"),
        (element(""), "RNG_NO_CONTENT"),
        (element("<data type='date'/>"), "RNG_UNKNOWN_LIBRARY"),
        (element("<attribute name='b'/><attribute name='b'/>"), "PROFILE_INVALID"),
        (REGISTER.replace("\"dateTime\"", "\"moment\""), "RNG_UNKNOWN_TYPE"),
        (REGISTER.replace("[A-Z]+", "[A-Z"), "RNG_BAD_PARAMETER"),
        (
            grammar("<start><ref name='a'/></start><define name='a'><ref name='a'/></define>"),
            "RNG_CIRCULAR",
        ),
        (element(&"<group>".repeat(100_000)), "PROFILE_TOO_DEEP"),
        (chain(3000, 1), "PROFILE_TOO_DEEP"),
        (chain(40, 2), "PROFILE_EXPANDS_TOO_FAR"),
        (" ".repeat(5 << 20), "PROFILE_TOO_LARGE"),
        (XSD.into(), "PROFILE_FORMAT_DIFFERS"),
        ("<html/>".into(), "NOT_A_PROFILE"),
        (String::new(), "XML_CUT_SHORT"),
    ] {
        assert_eq!(refusal(ProfileFormat::Rng, &source), code);
    }
}

#[test]
fn a_deep_manifest_is_matched_up_to_the_limit() {
    let any = "<define name='a'><element name='a'><optional><ref name='a'/></optional></element></define>";
    let profile = rng(&grammar(&format!("<start><ref name='a'/></start>{any}")));
    let nested = |depth| "<a>".repeat(depth) + &"</a>".repeat(depth);
    assert_eq!(profile.validate(nested(2000).as_bytes()), []);
    assert_eq!(summary(&profile.validate(nested(200_000).as_bytes())), ["PROFILE_TOO_DEEP"]);
}

#[test]
fn a_profile_reads_the_same_in_any_encoding() {
    let source = REGISTER.replace(">Register<", ">Régistre<");
    let utf16: Vec<u8> =
        format!("\u{feff}{source}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [
        utf16,
        encoding_rs::WINDOWS_1252.encode(&source).0.into(),
        format!("\u{feff}{source}").into(),
    ] {
        let profile =
            ArchiveProfile::parse(ProfileFormat::detect(&bytes).unwrap(), &bytes).unwrap();
        assert_eq!(profile.validate(MANIFEST.replace("Register", "Régistre").as_bytes()), []);
    }
}

#[test]
fn an_undeclared_encoding_is_only_taken_for_western_if_it_looks_so() {
    let fixed = |bytes: &[u8]| {
        let source = grammar("<start>\n<element name='a'><value>@</value></element></start>");
        let (before, after) = source.split_once('@').unwrap();
        ArchiveProfile::parse(
            ProfileFormat::Rng,
            &[before.as_bytes(), bytes, after.as_bytes()].concat(),
        )
    };
    assert!(fixed(&encoding_rs::WINDOWS_1252.encode("«\u{a0}créée…\u{a0}» l’œuvre").0).is_ok());
    for bytes in [
        encoding_rs::WINDOWS_1251.encode("Реестр").0,
        encoding_rs::SHIFT_JIS.encode("リスト").0,
        ["été".as_bytes(), b" \xE9"].concat().into(),
    ] {
        let fault = fixed(&bytes).err().unwrap();
        assert_eq!((fault.code.as_str(), fault.place.line), ("PROFILE_ENCODING", Some(2)));
    }
}

#[test]
fn garbled_input_never_panics() {
    let (mut random, profile) = (fastrand::Rng::with_seed(7), rng(REGISTER));
    for _ in 0..200 {
        let mut findings = profile.validate(&garble(MANIFEST, &mut random)[..]);
        findings.extend(
            ArchiveProfile::parse(ProfileFormat::Rng, &garble(REGISTER, &mut random)).err(),
        );
        findings.extend(ArchiveProfile::parse(ProfileFormat::Xsd, &garble(XSD, &mut random)).err());
        assert!(
            findings.iter().all(|finding| finding.code != "PROFILE_CHECK_FAILED"),
            "{findings:?}"
        );
    }
}
