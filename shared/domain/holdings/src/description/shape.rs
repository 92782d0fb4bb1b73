//! What is known of each place in a description, arranged for one look-up by key.

use std::collections::HashMap;
use std::sync::LazyLock;

use chartrier_finding::Language;
use chartrier_profile::field::{Field, FieldType};

use super::scheme::seda_fields;

#[derive(Default)]
pub(super) struct Shape {
    pub(super) kind: FieldType,
    pub(super) repeated: bool,
    /// The texts allowed; any, if empty.
    pub(super) choices: Vec<String>,
    children: HashMap<String, Shape>,
}

impl Shape {
    /// SEDA's `Content`.
    pub(super) fn seda() -> &'static Self {
        static SEDA: LazyLock<Shape> = LazyLock::new(|| Shape::of(seda_fields(Language::En)));
        &SEDA
    }

    /// Where two fields have one path, the later gives its type.
    pub(super) fn of<'a>(fields: impl IntoIterator<Item = &'a Field>) -> Self {
        let mut shape = Self::default();
        fields.into_iter().for_each(|field| shape.add(field));
        shape
    }

    fn add(&mut self, field: &Field) {
        let child = self.children.entry(field.name.clone()).or_default();
        (child.kind, child.repeated) = (field.kind, field.cardinality.is_repeated());
        let choices = field.choices.iter().filter_map(|choice| choice.value.as_str());
        child.choices = choices.map(str::to_owned).collect();
        field.children.iter().for_each(|inner| child.add(inner));
    }

    pub(super) fn child(&self, key: &str) -> Option<&Self> {
        self.children.get(key)
    }

    pub(super) fn has_path(&self, path: &str) -> bool {
        path.split('.').try_fold(self, Self::child).is_some()
    }
}
