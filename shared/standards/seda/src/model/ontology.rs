//! The vocabulary that the model brings to an archive's ontology and unit schema.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{State, Type, ValueType, is_multilingual, types};
use crate::RuleCategory;

/// Free text that is searched as one exact value.
const EXACT_STRINGS: [&str; 13] = [
    "GpsAltitudeRef",
    "GpsDateStamp",
    "GpsLatitude",
    "GpsLatitudeRef",
    "GpsLongitude",
    "GpsLongitudeRef",
    "GpsVersionID",
    "FormatLitteral",
    "KeywordContent",
    "PostalCode",
    "Shape",
    "Type",
    "Version",
];

/// Tokens that are searched word by word.
const WORDED_TOKENS: [&str; 14] = [
    "AdditionalProofInformation",
    "AdditionalTimestampingInformation",
    "ClassificationAudience",
    "ClassificationOwner",
    "DateLitteral",
    "ExternalReference",
    "Gender",
    "HoldOwner",
    "HoldReason",
    "LinkingAgentIdentifierValue",
    "Nationality",
    "OriginatingSystemIdReplyTo",
    "OutcomeDetailMessage",
    "TextContent",
];

/// How a field is indexed and compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum TermType {
    Text,
    Keyword,
    Date,
    Long,
    Double,
    Boolean,
}

/// A leaf of the JSON form of units or object groups.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Term {
    pub name: &'static str,
    pub seda_name: &'static str,
    pub term_type: TermType,
    pub in_unit: bool,
    pub in_group: bool,
}

/// A place in the JSON form of a unit, such as `Writer.FullName` or `#management.AccessRule.Rules`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnitPath {
    pub path: String,
    pub seda_name: &'static str,
    pub repeatable: bool,
    /// None for an object.
    pub term_type: Option<TermType>,
}

/// The leaves of units and groups, sorted by name.
pub fn ontology_terms() -> Vec<Term> {
    let mut of_groups = Paths::default();
    for type_name in [types::BINARY_OBJECT, types::PHYSICAL_OBJECT] {
        of_groups.add_fields("", Type::merged(type_name));
    }
    let mut terms = BTreeMap::new();
    for (in_unit, paths) in [(true, unit_paths_with_keys()), (false, of_groups)] {
        for (name, UnitPath { seda_name, term_type, .. }) in paths.0 {
            let Some(term_type) = term_type else { continue };
            let term = terms.entry(name).or_insert(Term {
                name,
                seda_name,
                term_type,
                in_unit,
                in_group: false,
            });
            term.in_group |= !in_unit;
        }
    }
    terms.into_values().collect()
}

/// Every path of a unit's description and rules, parents first.
pub fn unit_paths() -> Vec<UnitPath> {
    unit_paths_with_keys().0.into_iter().map(|(_, path)| path).collect()
}

fn unit_paths_with_keys() -> Paths {
    let mut paths = Paths::default();
    paths.add("", "ArchiveUnitProfile", "ArchiveUnitProfile", false, Some(TermType::Keyword));
    paths.add_fields("", Type::merged(types::CONTENT));
    let management = paths.add("", "#management", "Management", false, None);
    paths.add(
        &management,
        "NeedAuthorization",
        "NeedAuthorization",
        false,
        Some(TermType::Boolean),
    );
    let all = Type::merged(types::MANAGEMENT);
    for state in all.fields().filter(|state| RuleCategory::parse(state.name).is_some()) {
        let category = paths.add(&management, state.key, state.name, false, None);
        paths.add_category(&category, all.type_of(state));
    }
    paths
}

/// Each path with its last key.
#[derive(Default)]
struct Paths(Vec<(&'static str, UnitPath)>);

impl Paths {
    fn add(
        &mut self,
        parent: &str,
        key: &'static str,
        seda_name: &'static str,
        repeatable: bool,
        term_type: Option<TermType>,
    ) -> String {
        let path = if parent.is_empty() { key.to_owned() } else { format!("{parent}.{key}") };
        self.0.push((key, UnitPath { path: path.clone(), seda_name, repeatable, term_type }));
        path
    }

    fn add_fields(&mut self, parent: &str, parent_type: &Type) {
        // An attachment is the file itself, not something said about it.
        for state in parent_type.fields().filter(|state| state.name != "Attachment") {
            let own_type = parent_type.type_of(state);
            let multilingual = is_multilingual(parent_type.name, state.name);
            let repeatable = state.cardinality.repeatable && !multilingual;
            let path =
                self.add(parent, state.key, state.name, repeatable, term_type(state, own_type));
            self.add_parts(&path, state.name, own_type);
            if multilingual {
                let key = if state.name == "Title" { "Title_" } else { "Description_" };
                self.add(parent, key, state.name, false, None);
            }
        }
    }

    fn add_parts(&mut self, path: &str, seda_name: &'static str, own_type: &Type) {
        let parts = match own_type.value {
            Some(ValueType::Decimal) => [("dValue", TermType::Double), ("unit", TermType::Keyword)],
            Some(ValueType::Digest) => {
                [("MessageDigest", TermType::Keyword), ("Algorithm", TermType::Keyword)]
            }
            _ => return self.add_fields(path, own_type),
        };
        for (key, part_type) in parts {
            self.add(path, key, seda_name, false, Some(part_type));
        }
    }

    fn add_category(&mut self, category: &str, own_type: &Type) {
        let rules = self.add(category, "Rules", "Rule", true, None);
        self.add(&rules, "EndDate", "EndDate", false, Some(TermType::Date));
        let inheritance = self.add(category, "Inheritance", "Inheritance", false, None);
        for state in own_type.fields() {
            let (parent, key, repeatable) = match state.name {
                "PreventInheritance" => (&*inheritance, state.key, false),
                "RefNonRuleId" => (&*inheritance, "PreventRulesId", true),
                _ if state.cardinality.repeatable => (&*rules, state.key, false),
                _ => (category, state.key, false),
            };
            self.add(
                parent,
                key,
                state.name,
                repeatable,
                term_type(state, own_type.type_of(state)),
            );
        }
    }
}

fn term_type(state: &State, own_type: &Type) -> Option<TermType> {
    Some(match own_type.value? {
        ValueType::Decimal | ValueType::Digest => return None,
        ValueType::Boolean | ValueType::Flag => TermType::Boolean,
        ValueType::Int | ValueType::Integer | ValueType::Size => TermType::Long,
        ValueType::Date | ValueType::DateTime | ValueType::DateOrDateTime | ValueType::AnyDate => {
            TermType::Date
        }
        ValueType::String if !EXACT_STRINGS.contains(&state.name) => TermType::Text,
        _ if WORDED_TOKENS.contains(&state.name) => TermType::Text,
        _ => TermType::Keyword,
    })
}
