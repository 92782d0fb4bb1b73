//! Any JSON as a request. What is accepted runs, and a refused update changes nothing.
#![no_main]

use chartrier_query::{Document, FieldType, Mode, MultipleQuery, SingleQuery, evaluate};
use serde_json::{Value, json};

fn types(path: &str) -> FieldType {
    match path {
        "Tag" => FieldType::Keyword,
        "Date" => FieldType::Date,
        "Size" => FieldType::Long,
        "Weight" => FieldType::Double,
        "Open" => FieldType::Boolean,
        _ => FieldType::Text,
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(request) = serde_json::from_slice::<Value>(bytes) else { return };
    let unit = json!({
        "Title": "L'église du port", "Tag": ["quay", "plan"], "Date": "1914-08-02", "Size": 3,
        "Weight": 0.5, "Open": true, "Writer": [{"Name": "Greffe"}, {"Name": "Mairie"}],
    });
    let documents = [Document::new("a".into(), 0, &unit, &types)];
    if let Ok(query) = SingleQuery::parse(&request, &types) {
        assert!(evaluate(&query.search, &documents).total <= 1);
        query.projection.apply(unit.clone());
    }
    let Ok(query) = MultipleQuery::parse(&request, Mode::Selection, &types) else { return };
    for step in query.steps {
        assert_ne!(step.filter.matches(&documents[0]), (!step.filter).matches(&documents[0]));
    }
    let mut changed = unit.as_object().unwrap().clone();
    match query.actions.apply(&mut changed) {
        Ok(()) => drop(Document::new("a".into(), 1, &changed.into(), &types)),
        Err(_) => assert_eq!(Value::from(changed), unit),
    }
});
