mod actions;
mod operators;
mod requests;

use serde_json::{Value, json};

use crate::{Document, FieldType, Hits, SingleQuery, evaluate};

fn types(path: &str) -> FieldType {
    match path.rsplit('.').next().unwrap_or_default() {
        "Level" | "Tag" | "Mime" => FieldType::Keyword,
        "Start" => FieldType::Date,
        "Size" => FieldType::Long,
        "Weight" => FieldType::Double,
        "Open" => FieldType::Boolean,
        _ => FieldType::Text,
    }
}

fn documents() -> Vec<Document> {
    let versions = json!([{"Mime": "text/plain", "Size": 900}, {"Mime": "image/png", "Size": 5}]);
    let documents = json!({
        "a": {"Title": "L'église et les journaux d'Étampes", "Level": "Item", "Tag": ["x", "y", "x"],
              "Start": "1914-08-02", "Size": -3, "Weight": -0.5, "Open": true,
              "Writer": [{"Name": "Anne Roy"}, {"Name": "Paul Marie"}]},
        "b": {"Title": "Journal", "Level": "File", "Tag": ["y"], "Size": "12", "Weight": 2,
              "Start": "1914-08-01T23:30:00-01:00", "Open": "false", "Empty": {"List": []},
              "#qualifiers": [{"versions": versions}]},
        "c": {"Title": "dossier_5 des Œuvres ID0101", "Level": "item", "Start": "vers 1900",
              "Size": 100, "Tag": "a=b\u{0}", "Note": "автомобиль 東京のチェリー"},
        "d": {"Title": "Le", "#qualifiers": [{"versions": [{"Mime": "text/plain", "Size": 5}]}]},
    });
    let document = |(id, json): (&String, _)| Document::new(id.clone(), 0, json, &types);
    documents.as_object().unwrap().iter().map(document).collect()
}

fn run(request: &Value) -> Hits {
    evaluate(&SingleQuery::parse(request, &types).unwrap().search, &documents())
}

fn ids(hits: &Hits) -> String {
    hits.hits.iter().map(|hit| hit.id.as_str()).collect()
}
