use serde_json::{Value, json};

use super::archive::{MANIFEST, REGISTER};
use super::{documents, garble, grammars, jing, rng, shared_files, summary};
use crate::UnitProfile;
use crate::draft::Draft;

fn open(source: &str) -> Draft {
    Draft::open(source.as_bytes()).unwrap().draft
}

/// The file as the editor saves it, after a trip through the page's JSON.
fn normalize(source: &str) -> String {
    serde_json::from_value::<Draft>(json!(open(source))).unwrap().write().unwrap().file
}

/// The names on the way to a node.
pub(super) fn names(draft: &Draft, ranks: &[usize]) -> String {
    let (tree, mut names) = (json!(draft), Vec::new());
    let mut node = &tree["root"];
    for rank in ranks {
        node = &node["children"][rank];
        names.push(node["name"].as_str().unwrap());
    }
    names.join("/")
}

fn quirky_notice() -> String {
    let schema = json!({
        "$schema": "http://vitam-json-schema.org/draft-04/schema#", "additionalProperties": false,
        "required": ["Title", "Ghost"], "patternProperties": {"^Ghost$": {}},
        "definitions": {"day": {"type": "string", "pattern": "^[0-9]{4}"}},
        "properties": {
            "Title": {"type": ["string", "number"], "minLength": 2, "description": "What it is"},
            "SentDate": {"$ref": "#/definitions/day"},
            "Tag": {"maxItems": 2, "minItems": 1, "items": {"enum": ["a", 1]}, "uniqueItems": true},
            "Writer": {"type": "array", "maxItems": 1, "required": ["FullName"], "properties": {"FullName": {"type": "string"}}},
            "Count": {"type": "array", "items": {"type": "integer", "minimum": 1, "exclusiveMinimum": true, "maximum": 4}},
            "#management": {"properties": {"AppraisalRule": {"properties": {"FinalAction": {"enums": ["Keep"]}}}}}
        }
    });
    json!({"identifier": "U", "name": "Unit", "tenant": 8, "Scheme": "s", "controlSchema": schema.to_string()}).to_string()
}

/// A value that follows a schema, or strays from it here and there.
fn instance(schema: &Value, random: &mut fastrand::Rng, stray: u8) -> Value {
    let odd = [
        json!("a"),
        json!("2020-01-02"),
        json!(1),
        json!(3),
        json!(true),
        json!([]),
        json!({}),
        json!(["a", "a", 1]),
    ];
    let kind = schema["type"].as_str().or(schema["type"][0].as_str());
    if random.u8(..100) < stray {
        return random.choice(odd).unwrap();
    }
    if let Some(values) = schema["enum"].as_array() {
        return random.choice(values).unwrap().clone();
    }
    if kind == Some("array") || schema.get("items").is_some() {
        let items = schema.get("items").unwrap_or(schema.get("properties").unwrap_or(&Value::Null));
        return (0..1 + usize::from(random.u8(..100) < stray * 3))
            .map(|_| instance(items, random, stray))
            .collect();
    }
    if kind != Some("object") && schema.get("properties").is_none() {
        return if kind == Some("integer") { json!(2) } else { json!("2020-01-02T03:04:05") };
    }
    let mut names: Vec<String> = crate::unit::required_names(schema).collect();
    names.extend(
        crate::unit::properties(schema).map(|(name, _)| name.clone()).filter(|_| random.bool()),
    );
    names.push("Undeclared".into());
    names.retain(|name| (random.u8(..100) < stray) == (name == "Undeclared"));
    names
        .into_iter()
        .map(|name| (name.clone(), instance(&schema["properties"][name], random, stray)))
        .collect()
}

#[test]
fn a_normalized_grammar_loads_in_jing_and_gives_the_same_verdicts() {
    for grammar in grammars() {
        let (normal, documents) = (normalize(&grammar), documents::generate(&grammar, 60));
        for (first, again) in normal.lines().zip(normalize(&normal).lines()) {
            assert_eq!(first, again);
        }
        let verdicts_of = |source: &str| {
            let profile = rng(source);
            documents
                .iter()
                .map(|document| profile.validate(document.as_bytes()).is_empty())
                .collect::<Vec<_>>()
        };
        let expected = verdicts_of(&grammar);
        assert_eq!(verdicts_of(&normal), expected);
        assert!(jing::verdicts(&normal, &documents).is_none_or(|verdicts| verdicts == expected));
    }
}

#[test]
fn a_normalized_notice_is_valid_and_gives_the_same_verdicts() {
    let files =
        shared_files(&["reference/profiles", "conformance/data/archiveUnitProfiles"], "json");
    let schema_of = |file: &str| {
        let file: Value = serde_json::from_str(file).unwrap();
        let notice = file.get(0).unwrap_or(&file);
        notice.get("ControlSchema").unwrap_or(&notice["controlSchema"]).as_str().unwrap().to_owned()
    };
    for notice in
        files.iter().map(|file| std::fs::read_to_string(file).unwrap()).chain([quirky_notice()])
    {
        let Ok(original) = UnitProfile::parse(&schema_of(&notice)) else {
            assert!(
                Draft::open(notice.as_bytes()).map_or(true, |opened| opened.draft.write().is_err())
            );
            continue;
        };
        let (normal, schema) =
            (normalize(&notice), serde_json::from_str(&schema_of(&notice)).unwrap());
        assert_eq!(normalize(&normal), normal);
        assert!(
            schema_of(&normal)
                .starts_with(r#"{"$schema":"http://json-schema.org/draft-04/schema#""#)
        );
        let (rewritten, mut random, mut valid) =
            (UnitProfile::parse(&schema_of(&normal)).unwrap(), fastrand::Rng::with_seed(3), 0);
        for round in 0..300 {
            let unit = instance(&schema, &mut random, (round % 3 * 8) as u8);
            let faults = |profile: &UnitProfile| {
                std::collections::BTreeSet::from_iter(summary(&profile.validate(&unit)))
            };
            assert_eq!(faults(&rewritten), faults(&original), "{unit}");
            valid += usize::from(faults(&original).is_empty());
        }
        assert!(valid > 0 && (valid < 300 || schema == json!({})), "{valid} valid for {notice}");
    }
}

#[test]
fn what_cannot_be_edited_is_kept_or_named() {
    let opened = Draft::open(quirky_notice().as_bytes()).unwrap();
    let expected = [
        "DRAFT_ARCHIVES_MEMBERS",
        "DRAFT_KEPT SentDate",
        "DRAFT_KEPT Tag",
        "DRAFT_INERT_LIST Writer",
        "DRAFT_KEPT Count",
        "DRAFT_KEPT #management.AppraisalRule.FinalAction",
        "DRAFT_KEPT",
    ];
    assert_eq!(summary(&opened.notes), expected);
    let saved: Value = serde_json::from_str(&opened.draft.write().unwrap().file).unwrap();
    assert_eq!((&saved[0]["Identifier"], &saved[0]["Scheme"]), (&json!("U"), &json!("s")));

    let twice = REGISTER.replace(
        "<value>Index</value>\n              </element>",
        "<value>Index</value></element><ref name='dates' a:note='x'/>",
    );
    let opened =
        Draft::open(twice.replace("name=\"Date\"", "name=\"Date\" a:rank='1'").as_bytes()).unwrap();
    assert_eq!(summary(&opened.notes), ["DRAFT_KEPT", "DRAFT_KEPT", "DRAFT_LEFT_OUT"]);
    let saved = opened.draft.write().unwrap().file;
    for kept in [
        "<rng:define name=\"dates\">",
        "a:note=\"x\"",
        "<!-- The town hall",
        "deliberations &amp; their",
    ] {
        assert!(saved.contains(kept), "{kept} in {saved}");
    }
}

#[test]
fn grammars_that_no_validator_loads_are_repaired_with_a_note() {
    let date = r#"<data type="dateTime"/>"#;
    for (quirk, note, mended) in [
        ("", "DRAFT_NO_CONTENT Date", r#"<rng:data type="string"/>"#),
        (r#"<data type="undefined"/>"#, "DRAFT_REPLACED Date", r#"<rng:data type="string"/>"#),
        (r#"<value>x</value><data type="token"/>"#, "DRAFT_SEVERAL_TEXTS Date", ">x</rng:value>"),
        (
            r#"<data type="token"/><element name="A"><text/></element>"#,
            "DRAFT_TEXT_BESIDE_ELEMENTS Date",
            r#"name="A""#,
        ),
    ] {
        let opened = Draft::open(REGISTER.replace(date, quirk).as_bytes()).unwrap();
        assert_eq!(summary(&opened.notes), [note, "DRAFT_INLINED"]);
        assert!(opened.draft.write().unwrap().file.contains(mended));
    }
}

#[test]
fn free_content_and_identifiers_load_together_in_jing() {
    let mut tree = json!(open(REGISTER));
    tree["root"]["children"]
        .as_array_mut()
        .unwrap()
        .push(json!({"role": "any", "cardinality": "MANY"}));
    let grammar = serde_json::from_value::<Draft>(tree).unwrap().write().unwrap().file;
    assert_eq!(json!(open(&grammar))["root"]["children"][3]["role"], "any");
    let manifest = MANIFEST
        .replace("</ArchiveTransfer>", "<More id='1'>text<Inner/></More></ArchiveTransfer>");
    assert_eq!(rng(&grammar).validate(manifest.as_bytes()), []);
    assert_ne!(jing::verdicts(&grammar, &[manifest]), Some(vec![false]));
}

#[test]
fn faults_are_placed_on_the_tree() {
    let draft = open(REGISTER);
    let manifest =
        MANIFEST.replace(">File<", ">Fonds<").replace("<Date>2024-05-06T07:08:09</Date>", "");
    let faults = draft.check(manifest.as_bytes(), &[]).unwrap();
    let places: Vec<String> = faults.iter().map(|fault| names(&draft, &fault.node)).collect();
    assert_eq!(
        places,
        ["Date", "DataObjectPackage/DescriptiveMetadata/ArchiveUnit/Content/DescriptionLevel"]
    );
    for (key, value, code) in [
        ("values", json!(["noon"]), "RNG_BAD_VALUE"),
        ("name", json!("a\"/><b"), "FIELD_NAME_INVALID"),
        ("comment", json!("\u{1}"), "DRAFT_CHARACTER"),
    ] {
        let mut tree = json!(draft);
        tree["root"]["children"][0][key] = value;
        let fault = serde_json::from_value::<Draft>(tree).unwrap().write().unwrap_err();
        assert_eq!((fault.node, fault.finding.code.as_str()), (vec![0], code));
    }
}

#[test]
fn a_sample_meets_its_profile() {
    let schema = json!({"required": ["Copies", "Code"], "properties": {
        "Copies": {"type": "array", "items": {"type": "integer", "minimum": 2}},
        "Code": {"type": "array", "minItems": 2, "items": {"pattern": "^[A-Z]{3}-\\d+$"}}
    }});
    for source in grammars().into_iter().chain([schema.to_string()]) {
        let sample = open(&source).sample(&[]).unwrap();
        assert!(sample.faults.is_empty(), "{:?}\n{}", sample.faults, sample.manifest);
    }
}

#[test]
fn a_sample_names_what_it_cannot_meet() {
    let draft = open(r#"{"properties": {"Title": {"type": "object"}}}"#);
    let faults = draft.sample(&[]).unwrap().faults;
    assert_eq!(
        faults.iter().map(|fault| names(&draft, &fault.node)).collect::<Vec<_>>(),
        ["Title"]
    );
    let endless = REGISTER.replace(
        "<optional><element name=\"EndDate\">",
        "<element name='A'><ref name='dates'/></element><optional><element name='EndDate'>",
    );
    assert_eq!(open(&endless).sample(&[]).unwrap_err().finding.code, "SAMPLE_TOO_LARGE");
}

#[test]
fn a_garbled_file_opens_or_says_why_not() {
    let mut random = fastrand::Rng::with_seed(5);
    for source in [REGISTER, include_str!("samples/constructs.rng"), &quirky_notice()].repeat(150) {
        let saved = Draft::open(&garble(source, &mut random))
            .and_then(|opened| opened.draft.write().map_err(|fault| fault.finding));
        match saved {
            Ok(saved) => assert!(Draft::open(saved.file.as_bytes()).is_ok(), "{}", saved.file),
            Err(finding) => assert_ne!(finding.code, "PROFILE_CHECK_FAILED"),
        }
    }
}
