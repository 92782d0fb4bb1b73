//! A JSON document, flattened to what an index stores.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::field::{FieldType, FieldTypes};
use crate::find::indexed;
use crate::{analysis, term};

/// The array whose elements `$subobject` tests one by one.
pub(crate) const PARTS_PATH: &str = "#qualifiers.versions";

/// A unit, a group or any other record, ready to be indexed or evaluated.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Document {
    pub id: String,
    pub version: u64,
    pub content: Content,
    /// The elements that [`Filter::Part`](crate::Filter::Part) tests.
    pub parts: Vec<Content>,
}

/// The terms and words of a document or of one of its parts.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Content {
    /// Each term is followed by a NUL.
    pub(crate) terms: String,
    pub(crate) words: String,
}

impl Content {
    /// Every term, in no order and perhaps more than once.
    pub fn terms(&self) -> impl Iterator<Item = &str> {
        self.terms.split_terminator('\0')
    }

    /// The same terms, each followed by a NUL.
    pub fn packed_terms(&self) -> &str {
        &self.terms
    }

    /// The words in sequence, each followed by a space. No phrase can span two values.
    pub fn words(&self) -> &str {
        &self.words
    }

    /// The size of the terms and words, in bytes.
    pub fn size(&self) -> usize {
        self.terms.len() + self.words.len()
    }
}

impl Document {
    /// A value that does not fit its field's type exists, but equals nothing.
    pub fn new(id: String, version: u64, json: &Value, types: &dyn FieldTypes) -> Self {
        let mut flattener = Flattener::new(types, String::with_capacity(64), Some(Vec::new()));
        flattener.value(json);
        let parts = flattener.parts.take().unwrap_or_default();
        Self { id, version, content: flattener.finish(), parts }
    }
}

/// The text of a string, a number or a boolean.
pub(crate) fn scalar(value: &Value) -> Option<Cow<'_, str>> {
    match value {
        Value::String(text) => Some(Cow::Borrowed(text)),
        Value::Number(_) | Value::Bool(_) => Some(Cow::Owned(value.to_string())),
        _ => None,
    }
}

struct Flattener<'a> {
    types: &'a dyn FieldTypes,
    path: String,
    content: Content,
    /// `None` inside a part.
    parts: Option<Vec<Content>>,
    folded: String,
    tag: String,
}

impl<'a> Flattener<'a> {
    fn new(types: &'a dyn FieldTypes, path: String, parts: Option<Vec<Content>>) -> Self {
        let content =
            Content { terms: String::with_capacity(2048), words: String::with_capacity(512) };
        Self { types, path, content, parts, folded: String::new(), tag: String::new() }
    }

    fn finish(mut self) -> Content {
        self.content.terms.shrink_to_fit();
        self.content.words.shrink_to_fit();
        self.content
    }

    /// Returns whether it held any value.
    fn value(&mut self, value: &Value) -> bool {
        match value {
            Value::Array(items) => items.iter().filter(|item| self.value(item)).count() > 0,
            Value::Object(fields) => {
                self.part(value);
                fields.iter().filter(|(name, value)| self.field(name, value)).count() > 0
            }
            _ => scalar(value).map(|text| self.leaf(&text)).is_some(),
        }
    }

    fn part(&mut self, value: &Value) {
        if let Some(parts) = self.parts.as_mut().filter(|_| self.path == PARTS_PATH) {
            let mut part = Flattener::new(self.types, self.path.clone(), None);
            part.value(value);
            parts.push(part.finish());
        }
    }

    fn field(&mut self, name: &str, value: &Value) -> bool {
        let parent = self.path.len();
        if parent > 0 {
            self.path.push('.');
        }
        self.path.push_str(name);
        let exists = self.value(value);
        if exists {
            term::push_path(&mut self.content.terms, &self.path);
            self.content.terms.push('\0');
        }
        self.path.truncate(parent);
        exists
    }

    fn leaf(&mut self, value: &str) {
        let kind = self.types.field_type(&self.path);
        let terms = &mut self.content.terms;
        let start = terms.len();
        term::push_path(terms, &self.path);
        terms.push('=');
        if kind == FieldType::Text {
            self.folded.clear();
            analysis::fold_into(&mut self.folded, value);
            term::push_folded(terms, &self.folded);
            term::push_keyword(terms, value);
            terms.push('\0');
            self.words();
            if self.types.sorts_by_word(&self.path) {
                self.extreme_words(value);
            }
        } else if term::push_key(terms, kind, value).is_some() {
            terms.push('\0');
        } else {
            terms.truncate(start);
        }
        if self.types.has_search_box() {
            indexed::push_value(&mut self.content.words, &self.path, kind, value, &self.folded);
        }
    }

    fn extreme_words(&mut self, value: &str) {
        let (field, words) = (term::word_field(&self.path), analysis::words(value));
        let extremes = [words.iter().min(), words.iter().max()].into_iter().flatten();
        for term in extremes.filter_map(|word| term::term(&field, FieldType::Keyword, word)) {
            self.content.terms.extend([&term, "\0"]);
        }
    }

    /// The second run of words, with no field, also keeps one value's phrases from the next's.
    fn words(&mut self) {
        self.tag.clear();
        term::push_tag(&mut self.tag, &self.path);
        for tag in [&self.tag, term::ANYWHERE] {
            analysis::push_stems(&mut self.content.words, tag, &self.folded);
        }
    }
}
