//! Seeded graphs of units, and requests on them.

use std::collections::BTreeSet;

use chartrier_query::{Document, FieldType, Search, SingleQuery};
use serde_json::{Value, json};

#[rustfmt::skip]
const WORDS: &[&str] = &[
    "Église", "eglises", "journal", "journaux", "de", "la", "l'école", "plan", "plans", "pont",
    "port", "poste", "1914", "B12", "rivière", "œuvre", "дом", "Saint-Denis",
];
const TAGS: &[&str] =
    &["a", "ab", "abc", "B", "é", "a=b", "x.y", "x y", "\"<&>~", "😀", "\u{ffee}", ""];
#[rustfmt::skip]
const DATES: &[&str] = &[
    "1600-01-01", "1914-08-02", "1914-08-01T23:00:00-01:00", "1969-12-31T23:59:59.999", "2016",
];
const FIELDS: &[&str] = &["Title", "Writer.Name", "Tag", "Start", "Size", "Weight", "Open"];
#[rustfmt::skip]
const REGEXES: &[&str] = &[
    "a.*", "[^a]", "(ab|B)c?", "x\\.y", "(?i)b|É", "p[ol].{2}", ".*\\d+", "\"<&>~", "^a{1,2}=?b$",
];
const VERSIONS: &str = "#qualifiers.versions";

pub(super) fn types(path: &str) -> FieldType {
    match path.rsplit('.').next().unwrap_or_default() {
        "Tag" | "#id" | "#unitups" | "#allunitups" => FieldType::Keyword,
        "Start" => FieldType::Date,
        "Size" => FieldType::Long,
        "Weight" => FieldType::Double,
        "Open" => FieldType::Boolean,
        _ => FieldType::Text,
    }
}

pub(super) struct Source {
    random: fastrand::Rng,
    /// Each unit so far, with its ancestors.
    graph: Vec<(String, BTreeSet<String>)>,
}

impl Source {
    pub(super) fn new(seed: u64) -> Self {
        Self { random: fastrand::Rng::with_seed(seed), graph: Vec::new() }
    }

    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.random.usize(..choices.len())]
    }

    fn some<T>(&mut self, least: usize, most: usize, make: impl Fn(&mut Self) -> T) -> Vec<T> {
        (0..self.random.usize(least..=most)).map(|_| make(self)).collect()
    }

    fn text(&mut self, most: usize) -> String {
        self.some(1, most, |source| source.pick(WORDS)).join(" ")
    }

    fn value(&mut self, field: &str, words: usize) -> Value {
        match types(field) {
            FieldType::Text => self.text(words).into(),
            FieldType::Keyword => self.pick(TAGS).into(),
            FieldType::Date => self.pick(DATES).into(),
            FieldType::Long => self.random.i64(-3..4).pow(7).into(),
            FieldType::Double => (f64::from(self.random.i8(-4..5)) / 4.0).into(),
            FieldType::Boolean => self.random.bool().into(),
        }
    }

    fn description(&mut self) -> Value {
        let writers = self.some(0, 2, |source| json!({"Name": source.text(2)}));
        let version = |source: &mut Self| json!({"Tag": source.pick(TAGS), "Size": source.value("Size", 0), "Title": source.text(3)});
        let qualifiers = self.some(0, 2, |source| json!({"versions": source.some(1, 2, version)}));
        let mut unit = json!({"Writer": writers, "#qualifiers": qualifiers});
        for field in FIELDS.iter().filter(|field| !field.contains('.')) {
            unit[field] = match self.random.u8(..10) {
                0 => "vers 1900".into(),
                _ => self.some(0, 2, |source| source.value(field, 5)).into(),
            };
        }
        unit
    }

    pub(super) fn unit(&mut self) -> Document {
        let id = format!("{:08x}", self.random.u32(..));
        let known = self.graph.len();
        let parents =
            self.some(0, known.min(2), |source| source.graph[source.random.usize(..known)].clone());
        let (ups, above): (Vec<String>, Vec<_>) = parents.into_iter().unzip();
        let ancestors: BTreeSet<String> = above.into_iter().flatten().chain(ups.clone()).collect();
        let mut unit = self.description();
        (unit["#id"], unit["#unitups"], unit["#allunitups"]) =
            (json!(id), json!(ups), json!(ancestors));
        self.graph.push((id.clone(), ancestors));
        Document::new(id, 0, &unit, &types)
    }

    pub(super) fn revision(&mut self, old: &Document) -> Document {
        Document::new(old.id.clone(), old.version + 1, &self.description(), &types)
    }

    fn condition(&mut self, fields: &[&str]) -> Value {
        let field = self.pick(fields);
        let value = self.value(field, 2);
        let on_text = matches!(types(field), FieldType::Text | FieldType::Keyword);
        let (operator, operand) = match self.random.u8(..if on_text { 12 } else { 5 }) {
            0 => return json!({self.pick(&["$exists", "$missing"]): field}),
            1 => (self.pick(&["$eq", "$ne"]), value),
            2 => (self.pick(&["$in", "$nin"]), json!([value, self.value(field, 2)])),
            3 => (self.pick(&["$lt", "$lte", "$gt", "$gte"]), value),
            4 => ("$range", json!({"$gte": value, "$lte": self.value(field, 1)})),
            5 | 6 => (self.pick(&["$match", "$match_all", "$match_phrase"]), value),
            7 | 8 => {
                let text =
                    format!("{} {}", self.text(2), self.pick(&["p", "po", "e", "jour", "1"]));
                ("$match_phrase_prefix", text.into())
            }
            9 => ("$regex", self.pick(REGEXES).into()),
            10 => ("$wildcard", self.pick(&["a*", "?", "*b?", "po*t*", "x.?"]).into()),
            _ => ("$search", self.some(1, 3, Self::search_operand).join(" ").into()),
        };
        json!({operator: {field: operand}})
    }

    fn search_operand(&mut self) -> String {
        let operand = match self.random.u8(..4) {
            0 => format!("\"{}\"", self.text(2)),
            1 => self.pick(&["po*", "pnot~1", "pote~", "ab~1"]).to_owned(),
            _ => self.text(1),
        };
        format!("{}{operand}", self.pick(&["", "", "+", "|", "+-"]))
    }

    fn query(&mut self, depth: u8, fields: &[&str]) -> Value {
        match self.random.u8(..10) {
            0..4 if depth > 0 => {
                let operands = self.some(1, 3, |source| source.query(depth - 1, fields));
                json!({self.pick(&["$and", "$or", "$not"]): operands})
            }
            4 if fields == FIELDS => {
                let inner = ["Tag", "Size", "Title"].map(|name| format!("{VERSIONS}.{name}"));
                json!({"$subobject": {VERSIONS: self.query(1, &inner.each_ref().map(String::as_str))}})
            }
            5 if fields == FIELDS => {
                let roots =
                    self.some(1, 3, |source| source.graph[source.random.usize(..20)].0.clone());
                json!({"$in": {self.pick(&["#unitups", "#allunitups"]): roots}})
            }
            _ => self.condition(fields),
        }
    }

    fn facets(&mut self) -> Value {
        let field = if self.random.u8(..4) == 0 { "#allunitups" } else { self.pick(FIELDS) };
        let filters = json!([{"$name": "some", "$query": self.query(1, FIELDS)}]);
        let ranges = json!([{"$to": "1914-08-02"}, {"$from": "1914", "$to": "2016"}]);
        json!([
            {"$name": "terms", "$terms": {"$field": field, "$size": self.random.u8(1..6)}},
            {"$name": "filters", "$filters": {"$query_filters": filters}},
            {"$name": "dates", "$date_range": {"$field": "Start", "$ranges": ranges}},
        ])
    }

    /// A request, and what it parses to.
    pub(super) fn search(&mut self) -> (Value, Search) {
        let page =
            json!({"$offset": self.random.u8(..3), "$limit": self.random.u8(..30), "$orderby": {}});
        let mut request = json!({"$query": self.query(2, FIELDS), "$filter": page});
        for _ in 0..self.random.u8(..4).saturating_sub(1) {
            let (field, order) = (self.pick(FIELDS), self.pick(&["1", "-1"]));
            request["$filter"]["$orderby"][field] = order.into();
        }
        if self.random.u8(..3) == 0 {
            request["$facets"] = self.facets();
        }
        let query = SingleQuery::parse(&request, &types);
        let search = query.unwrap_or_else(|fault| panic!("{request}: {fault}")).search;
        (request, search)
    }
}
