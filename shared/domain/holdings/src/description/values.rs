//! Gives each value of a description the type that SEDA, a declared field or the ontology says.

use chartrier_finding::Finding;
use chartrier_profile::field::FieldType;
use serde_json::{Map, Value};

use super::messages;
use super::shape::Shape;

/// The faults told of one description.
pub(super) const MAX_FAULTS: usize = 100;

/// Where translations are kept. Their keys are languages, not terms.
pub(super) const TRANSLATIONS: [&str; 2] = ["Title_", "Description_"];

/// What SEDA and the declared fields say of one place.
#[derive(Clone, Copy, Default)]
pub(super) struct Known<'a> {
    pub(super) seda: Option<&'a Shape>,
    pub(super) declared: Option<&'a Shape>,
}

impl Known<'_> {
    fn child(self, key: &str) -> Self {
        Self {
            seda: self.seda.and_then(|shape| shape.child(key)),
            declared: self.declared.and_then(|shape| shape.child(key)),
        }
    }

    /// A manifest gives lists for these, and unit profiles count on it.
    fn is_list(self) -> bool {
        self.seda.map_or(self.declared.is_some(), |shape| shape.repeated)
    }
}

/// The way down to a value. It is only spelt out for a fault.
struct Trail<'a> {
    above: Option<&'a Trail<'a>>,
    key: &'a str,
    index: Option<usize>,
}

impl Trail<'_> {
    fn path(&self) -> String {
        let above = self.above.map(|above| above.path() + ".").unwrap_or_default();
        let index = self.index.map(|index| format!(".{index}")).unwrap_or_default();
        format!("{above}{}{index}", self.key)
    }
}

pub(super) struct Typing<'a> {
    terms: &'a dyn Fn(&str) -> Option<FieldType>,
    /// Refuses an empty date, number or boolean.
    strict: bool,
    faults: Vec<Finding>,
}

impl<'a> Typing<'a> {
    pub(super) fn new(terms: &'a dyn Fn(&str) -> Option<FieldType>, strict: bool) -> Self {
        Self { terms, strict, faults: Vec::new() }
    }

    /// Types what can be typed, and lists the rest.
    pub(super) fn apply(mut self, holder: &mut Map<String, Value>, known: Known) -> Vec<Finding> {
        self.fields(holder, known, None);
        self.faults
    }

    fn fields(&mut self, holder: &mut Map<String, Value>, known: Known, above: Option<&Trail>) {
        for (key, value) in holder.iter_mut().filter(|(key, _)| !key.ends_with('@')) {
            let trail = Trail { above, key, index: None };
            if above.is_none() && known.seda.is_some() && TRANSLATIONS.contains(&key.as_str()) {
                self.translations(value, &trail);
                continue;
            }
            let known = known.child(key);
            if known.is_list() && !value.is_array() && !value.is_null() {
                *value = Value::Array(vec![value.take()]);
            }
            self.value(value, known, &trail);
        }
    }

    fn translations(&mut self, value: &Value, trail: &Trail) {
        let are_texts = |texts: &Map<String, Value>| {
            texts.values().flat_map(super::each).all(|text| text.is_string())
        };
        if !value.as_object().is_some_and(are_texts) {
            self.refuse(trail, || messages::translations_expected(value));
        }
    }

    fn value(&mut self, value: &mut Value, known: Known, trail: &Trail) {
        match value {
            Value::Null => {}
            Value::Array(items) => {
                let several = items.len() > 1;
                for (index, item) in items.iter_mut().enumerate() {
                    self.value(item, known, &Trail { index: several.then_some(index), ..*trail });
                }
            }
            Value::Object(inner) => match known.seda {
                Some(shape) if shape.kind != FieldType::Object => {
                    self.refuse(trail, || messages::value_expected(trail.key));
                }
                _ => self.fields(inner, known, Some(trail)),
            },
            scalar => self.scalar(scalar, known, trail),
        }
    }

    fn scalar(&mut self, value: &mut Value, known: Known, trail: &Trail) {
        if let Some(Shape { choices, .. }) = known.seda.filter(|shape| !shape.choices.is_empty()) {
            if !choices.iter().any(|choice| value == choice) {
                self.refuse(trail, || messages::value_not_listed(shown(value), choices.join(", ")));
            }
            return;
        }
        let kind = match (known.seda, known.declared) {
            (Some(shape), _) if shape.kind == FieldType::Object => Some(shape.kind),
            (Some(shape), _) => (self.terms)(trail.key).or(Some(shape.kind)),
            (None, Some(shape)) => Some(shape.kind),
            (None, None) => (self.terms)(trail.key),
        };
        let Some(kind) = kind.filter(|kind| !is_typed(*kind, value)) else { return };
        match kind.read(value) {
            Some(typed) => *value = typed,
            None if !self.strict && value.as_str().is_some_and(|text| text.trim().is_empty()) => {}
            None => self.refuse(trail, || wrong_type(kind, shown(value))),
        }
    }

    fn refuse(&mut self, trail: &Trail, fault: impl FnOnce() -> Finding) {
        if self.faults.len() < MAX_FAULTS {
            self.faults.push(fault().at_field(trail.path()));
        }
    }
}

/// Spares most values a copy.
fn is_typed(kind: FieldType, value: &Value) -> bool {
    match (kind, value) {
        (FieldType::Text | FieldType::Keyword | FieldType::Enum, Value::String(_))
        | (FieldType::Boolean, Value::Bool(_))
        | (FieldType::Double, Value::Number(_)) => true,
        (FieldType::Long, Value::Number(number)) => !number.is_f64(),
        (FieldType::Date, Value::String(text)) => chartrier_seda::parse_date(text).is_some(),
        _ => false,
    }
}

/// A value without JSON's quotes.
pub(super) fn shown(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

fn wrong_type(kind: FieldType, value: String) -> Finding {
    match kind {
        FieldType::Date => messages::not_a_date(value),
        FieldType::Long => messages::not_an_integer(value),
        FieldType::Double => messages::not_a_number(value),
        FieldType::Boolean => messages::not_a_boolean(value),
        FieldType::GeoPoint => messages::not_a_position(value),
        // Any scalar is a text, so only an object is left.
        _ => messages::fields_expected(value),
    }
}
