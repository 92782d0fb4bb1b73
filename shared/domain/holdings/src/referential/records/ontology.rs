//! The terms of the ontology and the paths of the unit schema.

use std::fmt;

use chartrier_profile::field::{Cardinality, FieldType};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::json_schema::{cardinality, without_defaults};

/// A term of the ontology, as it is imported and shown.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "PascalCase")]
#[schemars(transform = without_defaults)]
pub struct TermRecord {
    pub identifier: String,
    pub seda_field: Option<String>,
    pub api_field: Option<String>,
    pub description: Option<String>,
    #[serde(rename = "Type")]
    pub value_type: Option<ValueType>,
    pub origin: Option<TermOrigin>,
    pub short_name: Option<String>,
    pub collections: Vec<String>,
    pub type_detail: Option<TypeDetail>,
    pub string_size: Option<StringSize>,
    pub creation_date: Option<String>,
    pub last_update: Option<String>,
}

/// The type of a term or of a path. Only a path can be an object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum ValueType {
    Object,
    Text,
    Keyword,
    Date,
    Long,
    Double,
    Boolean,
    GeoPoint,
    Enum,
}

impl fmt::Display for ValueType {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(formatter)
    }
}

/// Whether SEDA defines a term, or the archive adds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum TermOrigin {
    Internal,
    External,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum TypeDetail {
    String,
    Datetime,
    Date,
    Long,
    Double,
    Boolean,
    Enum,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum StringSize {
    Short,
    Medium,
    Large,
}

/// A term of units or object groups, as descriptions are checked and indexed with it.
#[derive(Clone, Debug)]
pub struct OntologyTerm {
    pub identifier: String,
    pub kind: FieldType,
    pub label: String,
    pub is_external: bool,
    pub in_unit: bool,
    pub in_group: bool,
}

/// A path that a tenant adds to the unit schema.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default, rename_all = "PascalCase")]
#[schemars(transform = without_defaults)]
pub struct SchemaPath {
    pub path: String,
    pub field_name: String,
    #[schemars(schema_with = "cardinality")]
    pub cardinality: Option<Cardinality>,
    pub is_object: bool,
    /// An import may give it, but it is stored with the term.
    #[serde(rename = "Type")]
    pub value_type: Option<ValueType>,
    pub short_name: String,
    pub description: String,
    pub creation_date: Option<String>,
    pub last_update: Option<String>,
    /// Its place in the order of import.
    #[serde(skip)]
    pub rank: usize,
}
