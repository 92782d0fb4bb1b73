use chartrier_finding::Language;
use chartrier_seda::*;

fn content(version: SedaVersion) -> Element {
    Element::unit(version, Dialect::Official).child("Content").unwrap()
}

#[test]
fn elements_differ_by_version() {
    let title = |version| content(version).child("Title").unwrap();
    assert_eq!(
        title(SedaVersion::V2_0).cardinality(),
        Cardinality { required: true, repeatable: true }
    );
    assert_eq!(
        title(SedaVersion::V2_3).cardinality(),
        Cardinality { required: false, repeatable: true }
    );
    assert!(!title(SedaVersion::V2_3).is_json_array());
    assert_eq!(title(SedaVersion::V2_3).attributes()[0].name, "xml:lang");
    assert_eq!(
        SedaVersion::ALL.map(|version| content(version).child("DateLitteral").is_some()),
        [false, false, true, true]
    );
    assert_eq!(
        SedaVersion::ALL.map(|version| content(version).child("Signature").is_some()),
        [true, true, true, false]
    );
    let date = content(SedaVersion::V2_1).child("Event").unwrap().child("EventDateTime").unwrap();
    assert_eq!((date.json_key(), date.value_type()), ("evDateTime", Some(ValueType::AnyDate)));
}

#[test]
fn every_element_is_explained_in_both_languages() {
    let mut unexplained = std::collections::BTreeSet::new();
    for version in SedaVersion::ALL {
        let mut waiting = vec![Element::transfer(version, Dialect::Vitam)];
        while let Some(element) = waiting.pop() {
            let texts = [Language::En, Language::Fr].map(|language| element.explanation(language));
            if texts[0] == texts[1] {
                unexplained.insert(element.name());
            }
            waiting.extend(
                element.children().into_iter().filter(|child| {
                    child.name() != "ArchiveUnit" || element.name() != "ArchiveUnit"
                }),
            );
        }
    }
    assert!(unexplained.is_empty(), "{unexplained:?}");
}

#[test]
fn the_ontology_and_the_paths_follow_the_json_form() {
    let terms = ontology_terms();
    let term = |name| {
        terms
            .iter()
            .find(|term| term.name == name)
            .map(|term| (term.term_type, term.in_unit, term.in_group))
    };
    assert_eq!(term("Title"), Some((TermType::Text, true, false)));
    assert_eq!(term("evDateTime"), Some((TermType::Date, true, false)));
    assert_eq!(term("dValue"), Some((TermType::Double, false, true)));
    assert_eq!(term("PersistentIdentifierType"), Some((TermType::Keyword, true, true)));
    assert_eq!(term("Writer"), None);
    let paths = unit_paths();
    let path = |name| {
        paths.iter().find(|path| path.path == name).map(|path| (path.repeatable, path.term_type))
    };
    assert_eq!(path("Writer"), Some((true, None)));
    assert_eq!(path("Writer.BirthPlace.City"), Some((false, Some(TermType::Text))));
    assert_eq!(path("#management.HoldRule.Rules.HoldEndDate"), Some((false, Some(TermType::Date))));
    assert_eq!(
        path("#management.AccessRule.Inheritance.PreventRulesId"),
        Some((true, Some(TermType::Keyword)))
    );
}

#[test]
fn terms_have_the_types_of_vitams_ontology() {
    let Some(shared) = crate::reference::shared() else { return };
    let file = std::fs::read(shared.join("conformance/data/ontology/vitam_ontology.json")).unwrap();
    let theirs: Vec<serde_json::Value> = serde_json::from_slice(&file).unwrap();
    let pair = |term: Term| {
        Some((
            term.name,
            serde_json::json!(term.term_type),
            theirs.iter().find(|their| their["Identifier"] == term.name)?["Type"].clone(),
        ))
    };
    let mut pairs: Vec<_> = ontology_terms().into_iter().filter_map(pair).collect();
    assert!(pairs.len() > 120);
    pairs.retain(|(_, ours, theirs)| ours != theirs);
    assert_eq!(pairs, []);
}
