use serde::{Deserialize, Serialize};
use serde_json::{Map, Number, Value};

use crate::field::Cardinality;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Role {
    /// An element of a manifest, or a field of a unit.
    #[default]
    Element,
    Attribute,
    /// Its children, in order.
    Group,
    /// One of its children.
    Choice,
    /// Any elements at all.
    Any,
    /// RELAX NG that is written back as it was read.
    Kept,
}

/// How a unit's field holds its values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Shape {
    #[default]
    Single,
    List,
    /// A list whose schema does not insist on its being one.
    Loose,
    /// A list as Pastis writes it: the rules for its items are beside `items`, where they have no effect.
    Inert,
}

/// What narrows a value or a list, under JSON Schema's names.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Bounds {
    pub(super) pattern: Option<String>,
    pub(super) min_length: Option<Number>,
    pub(super) max_length: Option<Number>,
    pub(super) minimum: Option<Number>,
    pub(super) maximum: Option<Number>,
    pub(super) min_items: Option<Number>,
    pub(super) max_items: Option<Number>,
}

impl Bounds {
    /// The numeric bounds of a value, each with its name in JSON Schema and in XSD.
    pub(super) fn of_value(&mut self) -> [(&'static str, &'static str, &mut Option<Number>); 4] {
        [
            ("minLength", "minLength", &mut self.min_length),
            ("maxLength", "maxLength", &mut self.max_length),
            ("minimum", "minInclusive", &mut self.minimum),
            ("maximum", "maxInclusive", &mut self.maximum),
        ]
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(super) struct Node {
    pub(super) role: Role,
    pub(super) name: String,
    /// Set where it is not the profile's own, for an element, or not none, for an attribute.
    pub(super) namespace: Option<String>,
    pub(super) cardinality: Cardinality,
    pub(super) comment: String,
    /// The XSD or JSON types that the value may have.
    pub(super) types: Vec<String>,
    /// The values allowed: one is a fixed value, none leaves it free.
    pub(super) values: Vec<Value>,
    pub(super) bounds: Bounds,
    pub(super) children: Vec<Node>,
    pub(super) shape: Shape,
    /// Fields that are not among the children are refused.
    pub(super) closed: bool,
    /// The text of a kept node.
    pub(super) xml: String,
    /// The XML comments that come before it.
    pub(super) remarks: Vec<String>,
    /// JSON Schema keywords that are written back as they were read: the value's, and its list's.
    pub(super) keywords: Map<String, Value>,
    pub(super) list_keywords: Map<String, Value>,
}

impl Node {
    pub(super) fn new(role: Role, name: impl Into<String>) -> Self {
        Self { role, name: name.into(), cardinality: Cardinality::OneRequired, ..Self::default() }
    }

    pub(super) fn depth(&self) -> usize {
        1 + self.children.iter().map(Self::depth).max().unwrap_or(0)
    }
}
