//! What may be put at each place of a draft: the SEDA model and the custom fields, as the editor offers them.

mod archive;
mod unit;

use std::collections::HashMap;

use chartrier_finding::{Language, Text};
use chartrier_seda::{Element, SedaVersion, ValueType};
use serde::Serialize;

use super::Kind;
use super::node::{Bounds, Node, Role};
use crate::field::{Cardinality, Field, FieldType};

/// The rank of an offer in its model.
pub(super) type Place = usize;

#[derive(Debug, Default, Serialize)]
pub(super) struct Offer {
    /// The node as it is first added, with the widest cardinality allowed.
    pub(super) node: Node,
    label: String,
    explanation: Text,
    /// Siblings of one choice and different branches exclude each other.
    pub(super) choice: Option<(usize, usize)>,
    /// It comes with its parent, when that is added.
    usual: bool,
    /// It may hold elements that the model does not name.
    extensible: bool,
    /// Its children are those of the closest ancestor of the same name.
    recursive: bool,
    custom: bool,
    date: bool,
    pub(super) children: Vec<Place>,
}

/// The offers for one kind of profile and one SEDA version. Its JSON form is what the editor's page reads.
#[derive(Debug, Default, Serialize)]
pub struct Model {
    offers: Vec<Offer>,
    root: Place,
    /// Equal offers are held once, which keeps the JSON small.
    #[serde(skip)]
    places: HashMap<String, Place>,
    /// The place of the `ArchiveUnit` that others nest in.
    #[serde(skip)]
    unit: Place,
}

impl Model {
    pub fn new(kind: Kind, version: SedaVersion, custom: &[Field]) -> Self {
        let mut model = Self::default();
        model.root = match kind {
            Kind::Archive => archive::build(&mut model, version, custom),
            Kind::Unit => unit::build(&mut model, version, custom),
        };
        model
    }

    pub(super) fn root(&self) -> Place {
        self.root
    }

    pub(super) fn offer(&self, place: Place) -> &Offer {
        &self.offers[place]
    }

    pub(super) fn child(&self, parent: Place, role: Role, name: &str) -> Option<Place> {
        let children = self.offers[parent].children.iter();
        let found = children.copied().find(|child| {
            (self.offers[*child].node.role, &*self.offers[*child].node.name) == (role, name)
        })?;
        Some(if self.offers[found].recursive { self.unit } else { found })
    }

    fn add(&mut self, offer: Offer) -> Place {
        let place = *self.places.entry(format!("{offer:?}")).or_insert(self.offers.len());
        if place == self.offers.len() {
            self.offers.push(offer);
        }
        place
    }

    /// Adds the custom fields that SEDA does not already have here. `adapt` gives each the types of the profile's language.
    fn add_custom(&mut self, parent: &mut Offer, fields: &[Field], adapt: fn(&Field, &mut Node)) {
        for field in fields {
            if parent.children.iter().any(|child| self.offers[*child].node.name == field.name) {
                continue;
            }
            let mut offer = Offer::of_field(field);
            adapt(field, &mut offer.node);
            self.add_custom(&mut offer, &field.children, adapt);
            parent.children.push(self.add(offer));
        }
    }
}

impl Offer {
    /// An element without its types or children.
    fn of_element(element: Element) -> Self {
        let explain = |language| element.explanation(language).unwrap_or_default();
        let required = element.cardinality().required && element.choice().is_none();
        let node = Node {
            cardinality: Cardinality::new(required, element.cardinality().repeatable),
            values: element.enumeration().iter().map(|value| (*value).into()).collect(),
            ..Node::new(Role::Element, element.name())
        };
        Self {
            node,
            explanation: Text::new(explain(Language::En), explain(Language::Fr)),
            choice: element.choice().map(|choice| (choice.id, choice.branch)),
            usual: required,
            extensible: element.accepts_extensions(),
            date: matches!(
                element.value_type(),
                Some(
                    ValueType::Date
                        | ValueType::DateTime
                        | ValueType::DateOrDateTime
                        | ValueType::AnyDate
                )
            ),
            ..Self::default()
        }
    }

    fn of_field(field: &Field) -> Self {
        let number = |bound: Option<f64>| bound?.to_string().parse().ok();
        let bounds = Bounds {
            min_length: field.facets.min_length.map(Into::into),
            max_length: field.facets.max_length.map(Into::into),
            minimum: number(field.facets.minimum),
            maximum: number(field.facets.maximum),
            ..Bounds::default()
        };
        let values = field.choices.iter().map(|choice| choice.value.clone()).collect();
        Self {
            node: Node {
                cardinality: field.cardinality,
                values,
                bounds,
                ..Node::new(Role::Element, &field.name)
            },
            label: if field.label == field.name { String::new() } else { field.label.clone() },
            explanation: Text::new(&field.description, &field.description),
            usual: field.cardinality.is_required() && field.path.contains('.'),
            extensible: field.kind == FieldType::Object,
            custom: true,
            date: field.kind == FieldType::Date,
            ..Self::default()
        }
    }
}

/// The custom fields that lie inside the SEDA element of this name.
fn inside<'a>(custom: &'a [Field], name: &str) -> &'a [Field] {
    custom.iter().find(|field| field.name == name).map_or(&[], |field| &field.children)
}
