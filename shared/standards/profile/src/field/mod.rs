//! The one model of a custom field, behind the ontology, the external unit schema and the
//! description schemes.

mod check;
mod external;
mod scheme;
mod value;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::pattern::{Matcher, translate};

pub use check::{type_values, validate};
pub use external::{nest, read_external_schema};
pub use scheme::read_scheme;
pub(crate) use value::is_date;

/// What a field holds, named as in Vitam's ontology.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum FieldType {
    #[default]
    Text,
    Keyword,
    Enum,
    Date,
    Long,
    Double,
    Boolean,
    GeoPoint,
    Object,
}

impl FieldType {
    pub const ALL: [Self; 9] = [
        Self::Text,
        Self::Keyword,
        Self::Enum,
        Self::Date,
        Self::Long,
        Self::Double,
        Self::Boolean,
        Self::GeoPoint,
        Self::Object,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Text => "TEXT",
            Self::Keyword => "KEYWORD",
            Self::Enum => "ENUM",
            Self::Date => "DATE",
            Self::Long => "LONG",
            Self::Double => "DOUBLE",
            Self::Boolean => "BOOLEAN",
            Self::GeoPoint => "GEO_POINT",
            Self::Object => "OBJECT",
        }
    }

    /// Reads a type's name in any case, with or without its underscore.
    pub fn parse(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| same_word(kind.name(), name))
    }
}

/// How many times a field occurs. `One` and `Many` allow none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Cardinality {
    #[default]
    One,
    OneRequired,
    Many,
    ManyRequired,
}

impl Cardinality {
    pub const ALL: [Self; 4] = [Self::One, Self::OneRequired, Self::Many, Self::ManyRequired];

    pub fn new(required: bool, repeated: bool) -> Self {
        Self::ALL[usize::from(required) + 2 * usize::from(repeated)]
    }

    pub fn is_required(self) -> bool {
        matches!(self, Self::OneRequired | Self::ManyRequired)
    }

    pub fn is_repeated(self) -> bool {
        matches!(self, Self::Many | Self::ManyRequired)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::One => "ONE",
            Self::OneRequired => "ONE_REQUIRED",
            Self::Many => "MANY",
            Self::ManyRequired => "MANY_REQUIRED",
        }
    }

    /// Reads a cardinality's name in any case, with or without its underscore.
    pub fn parse(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|cardinality| same_word(cardinality.name(), name))
    }
}

fn same_word(one: &str, other: &str) -> bool {
    let letters = |word: &str| word.replace(['_', '-', ' '], "").to_uppercase();
    letters(one) == letters(other)
}

/// One value of an enumeration, and the name shown for it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Choice {
    pub value: Value,
    pub name: String,
}

/// What narrows a field's values, under JSON Schema's names.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct Facets {
    pub pattern: Option<Pattern>,
    pub min_length: Option<u64>,
    pub max_length: Option<u64>,
    pub minimum: Option<f64>,
    pub maximum: Option<f64>,
    pub exclusive_minimum: Option<f64>,
    pub exclusive_maximum: Option<f64>,
    pub min_items: Option<u64>,
    pub max_items: Option<u64>,
}

/// A regular expression that is known to compile. It may match anywhere in a value.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Pattern {
    source: String,
    matcher: Matcher,
}

impl Pattern {
    pub fn as_str(&self) -> &str {
        &self.source
    }
}

impl PartialEq for Pattern {
    fn eq(&self, other: &Self) -> bool {
        self.as_str() == other.as_str()
    }
}

impl TryFrom<String> for Pattern {
    type Error = chartrier_finding::Finding;

    fn try_from(source: String) -> Result<Self, Self::Error> {
        Ok(Self { matcher: Matcher::new(&source, &translate(&source))?, source })
    }
}

impl From<Pattern> for String {
    fn from(pattern: Pattern) -> Self {
        pattern.as_str().into()
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
#[non_exhaustive]
pub struct Field {
    pub name: String,
    /// The names from the unit's top down to this field, joined by dots.
    pub path: String,
    #[serde(rename = "type")]
    pub kind: FieldType,
    pub cardinality: Cardinality,
    pub label: String,
    pub description: String,
    /// The values allowed; any, if empty.
    pub choices: Vec<Choice>,
    /// The value is set at ingest and may not be changed afterwards.
    pub read_only: bool,
    pub default: Option<Value>,
    pub facets: Facets,
    pub children: Vec<Field>,
}

impl Field {
    /// A field named, and labelled, after the last step of its path.
    pub fn new(path: impl Into<String>, kind: FieldType, cardinality: Cardinality) -> Self {
        let path = path.into();
        let name = path.rsplit('.').next().unwrap_or_default().to_owned();
        Self { label: name.clone(), name, path, kind, cardinality, ..Self::default() }
    }
}

/// Every field, each before its children.
pub fn flatten(fields: &[Field]) -> Vec<&Field> {
    fields.iter().flat_map(|field| std::iter::once(field).chain(flatten(&field.children))).collect()
}

/// Lays an extension over a scheme: its fields replace those of the same name, and the others are added.
pub fn extend(fields: &mut Vec<Field>, extension: Vec<Field>) {
    for field in extension {
        match fields.iter_mut().find(|existing| existing.name == field.name) {
            Some(existing) => *existing = field,
            None => fields.push(field),
        }
    }
}
