//! The criteria of a search. They live in the URL, and also select what an operation works on.

use chartrier_seda::RuleCategory;
use jiff::ToSpan;
use serde_json::{Value, json};

use crate::params::Params;
use crate::view::{iso_date, today};
use crate::visit::Words;

pub(in crate::pages) const DUE_PASSED: &str = "passed";
pub(in crate::pages) const DUE_SOON: &str = "soon";
/// A unit is dated by the first of these that it has.
pub(super) const DATES: [&str; 3] = ["TransactedDate", "StartDate", "CreatedDate"];

const TITLES: [&str; 4] = ["#title", "Title", "Title_.fr", "Title_.en"];
const DESCRIPTIONS: [&str; 3] = ["Description", "Description_.fr", "Description_.en"];
const IDENTIFIERS: [&str; 6] = [
    "#id",
    "FilePlanPosition",
    "OriginatingSystemId",
    "ArchivalAgencyArchiveUnitIdentifier",
    "OriginatingAgencyArchiveUnitIdentifier",
    "TransferringAgencyArchiveUnitIdentifier",
];

/// Each parameter that narrows a search, and its name for people.
pub(super) const NAMES: [(&str, Words); 21] = [
    ("q", ["Words", "Mots"]),
    ("contents", ["Inside the documents", "Dans les documents"]),
    ("year", ["Year", "Année"]),
    ("format", ["Format", "Format"]),
    ("rule-id", ["Rule that applies", "Règle applicable"]),
    ("title", ["Title contains", "Le titre contient"]),
    ("exact", ["Exact title", "Titre exact"]),
    ("description", ["Description", "Description"]),
    ("identifier", ["Identifier or reference", "Identifiant ou cote"]),
    ("from", ["Dated from", "Daté à partir du"]),
    ("to", ["Dated until", "Daté jusqu'au"]),
    ("level", ["Level", "Niveau"]),
    ("agency", ["Originating agency", "Service producteur"]),
    ("objects", ["Objects", "Objets"]),
    ("field", ["Other field", "Autre champ"]),
    ("value", ["Its value", "Sa valeur"]),
    ("rule", ["Rule", "Règle"]),
    ("due", ["End of the rule", "Échéance de la règle"]),
    ("ingest", ["Ingest", "Entrée"]),
    ("unit", ["Unit", "Unité"]),
    ("within", ["Within", "Dans"]),
];

#[derive(Clone)]
pub(in crate::pages) struct Criteria(pub(in crate::pages) Params);

impl Criteria {
    pub(in crate::pages) fn of(params: &Params) -> Self {
        Self(params.keeping(|name| NAMES.iter().any(|known| known.0 == name)))
    }

    pub(in crate::pages) fn query(&self) -> Value {
        json!({"$and": [{"$find": self.find()}, self.conditions()]})
    }

    /// The operand of `$find`.
    pub(super) fn find(&self) -> Value {
        let [text, format] = ["q", "format"].map(|name| self.0.given(name));
        let [from, to] = ["from", "to"].map(|name| self.0.given(name).map(iso_date));
        let contents = self.0.given("contents").is_some();
        json!({"text": text, "contents": contents, "from": from, "to": to, "format": format})
    }

    /// All the other criteria.
    pub(super) fn conditions(&self) -> Value {
        let params = &self.0;
        let given = |name, condition: &dyn Fn(&str) -> Value| params.given(name).map(condition);
        let conditions = [
            Some(json!({"$exists": "#id"})),
            given("title", &|title| on_any("$match_phrase", &TITLES, title)),
            given("exact", &|title| json!({"$eq": {"#titles": title}})),
            given("description", &|words| on_any("$match_all", &DESCRIPTIONS, words)),
            given("identifier", &|identifier| on_any("$eq", &IDENTIFIERS, identifier)),
            given("year", &|year| json!({"$eq": {"#year": year}})),
            given("rule-id", &|rule| json!({"$eq": {"#ruleIds": rule}})),
            given("level", &|level| json!({"$eq": {"DescriptionLevel": level}})),
            given("agency", &|agency| json!({"$eq": {"#originating_agency": agency}})),
            given("objects", &|wanted| with_objects(wanted == "yes")),
            given("field", &|field| match params.given("value") {
                Some(value) => json!({"$eq": {field: value}}),
                None => json!({"$exists": field}),
            }),
            self.rules(),
            given("ingest", &|ingest| json!({"$eq": {"#opi": ingest}})),
            given("unit", &|_| json!({"$in": {"#id": params.all("unit")}})),
            given("within", &|_| on_any("$in", &["#id", "#allunitups"], params.all("within"))),
        ];
        json!({"$and": conditions.into_iter().flatten().collect::<Vec<_>>()})
    }

    /// As an operation takes it.
    pub(in crate::pages) fn selection(&self) -> Value {
        json!({"$roots": [], "$query": [self.query()]})
    }

    fn rules(&self) -> Option<Value> {
        let (category, when) = (self.0.given("rule"), self.0.get("due"));
        let all = RuleCategory::ALL.map(|category| due_query(category.as_str(), when));
        let any = (!when.is_empty()).then(|| json!({"$or": all}));
        category.map(|category| due_query(category, when)).or(any)
    }
}

fn on_any(operator: &str, fields: &[&str], value: impl serde::Serialize) -> Value {
    let each = fields.iter().map(|field| json!({operator: {*field: value}}));
    json!({"$or": each.collect::<Vec<_>>()})
}

pub(super) fn with_objects(wanted: bool) -> Value {
    json!({if wanted { "$exists" } else { "$missing" }: "#object"})
}

/// The units that have or inherit rules of this category: all ended, the last ending soon, or any.
pub(in crate::pages) fn due_query(category: &str, when: &str) -> Value {
    let end = format!("#computedInheritedRules.{category}.MaxEndDate");
    let (today, next_year) = (today(), today().saturating_add(1.year()));
    match when {
        DUE_PASSED => json!({"$lte": {end: today}}),
        DUE_SOON => json!({"$range": {end: {"$gt": today, "$lte": next_year}}}),
        _ => json!({"$exists": format!("#computedInheritedRules.{category}.InheritanceOrigin")}),
    }
}
