//! A value of a request, with the path that leads to it.

use std::borrow::Cow;
use std::ops::RangeInclusive;

use chartrier_finding::Finding;
use serde_json::Value;

use super::MAX_VALUE_BYTES;
use crate::{document, messages};

#[derive(Clone)]
pub(crate) struct Node<'a> {
    pub(crate) value: &'a Value,
    path: String,
}

impl<'a> Node<'a> {
    pub(crate) fn new(value: &'a Value, path: &str) -> Self {
        Self { value, path: path.to_owned() }
    }

    pub(crate) fn fault(&self, finding: Finding) -> Finding {
        if self.path.is_empty() { finding } else { finding.at_field(&self.path) }
    }

    fn child(&self, key: &str, value: &'a Value) -> Self {
        let dot = if self.path.is_empty() { "" } else { "." };
        Self { value, path: format!("{}{dot}{key}", self.path) }
    }

    /// A key set to null is absent.
    pub(crate) fn get(&self, key: &str) -> Option<Self> {
        self.value.get(key).filter(|value| !value.is_null()).map(|value| self.child(key, value))
    }

    pub(crate) fn require(&self, key: &str) -> Result<Self, Finding> {
        self.get(key).ok_or_else(|| self.fault(messages::query_missing_key(key)))
    }

    pub(crate) fn entries(&self, most: usize) -> Result<Vec<(&'a str, Self)>, Finding> {
        let object = self.value.as_object();
        let object = object.ok_or_else(|| self.fault(messages::query_object_expected()))?;
        self.check_length(object.len(), most)?;
        Ok(object.iter().map(|(key, value)| (key.as_str(), self.child(key, value))).collect())
    }

    /// Checks that this is an object with no other keys.
    pub(crate) fn only(&self, known: &[&str]) -> Result<(), Finding> {
        match self.entries(usize::MAX)?.into_iter().find(|(key, _)| !known.contains(key)) {
            Some((key, node)) => Err(node.unknown(key, known)),
            None => Ok(()),
        }
    }

    pub(crate) fn unknown(&self, key: &str, known: &[&str]) -> Finding {
        self.fault(messages::query_unknown_key(key, known.join(", ")))
    }

    /// The one entry of an object, apart from the keys `aside`.
    pub(crate) fn single(&self, aside: &[&str]) -> Result<(&'a str, Self), Finding> {
        let mut entries = self.entries(usize::MAX)?;
        entries.retain(|(key, _)| !aside.contains(key));
        match entries.len() {
            1 => Ok(entries.remove(0)),
            count => Err(self.fault(messages::query_one_key_expected(count))),
        }
    }

    pub(crate) fn items(&self, most: usize) -> Result<Vec<Self>, Finding> {
        let items = self.value.as_array();
        let items = items.ok_or_else(|| self.fault(messages::query_list_expected()))?;
        self.check_length(items.len(), most)?;
        let item = |(place, value)| Self { value, path: format!("{}[{place}]", self.path) };
        Ok(items.iter().enumerate().map(item).collect())
    }

    /// The items of a list, or else the value alone.
    pub(crate) fn one_or_many(&self, most: usize) -> Result<Vec<Self>, Finding> {
        if self.value.is_array() { self.items(most) } else { Ok(vec![self.clone()]) }
    }

    fn check_length(&self, length: usize, most: usize) -> Result<(), Finding> {
        if length > most { Err(self.fault(messages::query_list_too_long(most))) } else { Ok(()) }
    }

    pub(crate) fn text(&self) -> Result<&'a str, Finding> {
        let text = self.value.as_str().filter(|text| !text.is_empty());
        text.ok_or_else(|| self.fault(messages::query_text_expected()))
    }

    pub(crate) fn scalar(&self) -> Result<Cow<'a, str>, Finding> {
        match document::scalar(self.value) {
            Some(text) if text.len() <= MAX_VALUE_BYTES => Ok(text),
            Some(_) => Err(self.fault(messages::query_text_too_long(MAX_VALUE_BYTES))),
            None => Err(self.fault(messages::query_value_expected())),
        }
    }

    pub(crate) fn integer(&self, range: RangeInclusive<i64>) -> Result<i64, Finding> {
        let number = document::scalar(self.value).and_then(|text| text.parse().ok());
        let number = number.filter(|number| range.contains(number));
        number
            .ok_or_else(|| self.fault(messages::query_integer_expected(range.start(), range.end())))
    }

    /// What goes with the name that this value is.
    pub(crate) fn choice<T: Copy>(&self, choices: &[(&str, T)]) -> Result<T, Finding> {
        let text = document::scalar(self.value).unwrap_or_default();
        let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(&text));
        found.map(|(_, choice)| *choice).ok_or_else(|| {
            let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
            self.fault(messages::query_choice_expected(names.join(", ")))
        })
    }
}
