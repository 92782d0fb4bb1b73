//! The requests that would show hidden text, passages, suggestions or thumbnails.

use serde_json::{Value, json};

use super::requests::Targets;

/// A hidden word, its start, a misspelling of it, and a visible unit's title.
const SEARCHED: [&str; 4] = ["Zanzibar", "Zanz*", "Zanzibra", "Tides"];

impl Targets {
    /// Paths of the API, each with its body.
    pub(super) fn searches(&self) -> Vec<(String, Value)> {
        let years = json!([{"$name": "years", "$terms": {"$field": "#year"}}]);
        let mut requests = Vec::new();
        for find in SEARCHED.map(|text| json!({"text": text, "contents": true})) {
            let in_box = json!({"$find": find, "$facets": years, "$projection": {}});
            let in_query = json!({"$query": [{"$find": find}], "$projection": {}});
            requests.push(("/chartrier/v1/search".into(), in_box));
            requests.push(("/access-external/v1/units".into(), in_query));
        }
        requests.extend(self.pictures().map(|path| (format!("/chartrier/v1{path}"), Value::Null)));
        requests
    }

    pub(super) fn search_pages(&self) -> Vec<String> {
        let searches = SEARCHED.iter().map(|words| format!("/search?contents=yes&q={words}"));
        searches.chain(self.pictures()).collect()
    }

    fn pictures(&self) -> impl Iterator<Item = String> {
        let path = |part| format!("/units/{}/objects/Thumbnail_1/{part}", self.units[0]);
        ["thumbnail", "picture"].map(path).into_iter()
    }
}
