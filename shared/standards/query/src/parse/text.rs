//! What the operators on one value mean for each type of field.

use chartrier_finding::Finding;

use crate::field::FieldType;
use crate::filter::{Filter, Layer};
use crate::pattern::Pattern;
use crate::{analysis, messages, term};

/// The field that a condition is about.
#[derive(Clone, Copy)]
pub(super) struct Target<'a> {
    pub(super) field: &'a str,
    pub(super) kind: FieldType,
}

impl Target<'_> {
    fn is_text(self) -> bool {
        self.kind == FieldType::Text
    }

    fn needs_text(self) -> Finding {
        messages::query_needs_text_field(self.field)
    }

    pub(super) fn key(self, value: &str) -> Result<String, Finding> {
        let mut key = String::new();
        term::push_key(&mut key, self.kind, value).ok_or_else(|| match self.kind {
            FieldType::Date => messages::query_bad_date(value),
            FieldType::Boolean => messages::query_choice_expected("true, false"),
            _ => messages::query_bad_number(value),
        })?;
        Ok(key)
    }

    fn term(self, value: &str) -> Result<String, Finding> {
        Ok(term::prefix(self.field) + &self.key(value)?)
    }

    pub(super) fn equals(self, value: &str) -> Result<Filter, Finding> {
        if self.is_text() {
            return Ok(Filter::words(self.field, value));
        }
        Ok(Filter::terms(vec![self.term(value)?]))
    }

    pub(super) fn any_word(self, value: &str) -> Result<Filter, Finding> {
        let Some(stems) = self.stems(value) else { return self.equals(value) };
        let tag = term::tag(self.field);
        let words = Filter::each_word(&tag, &stems);
        let mut boosts = vec![Filter::whole_text(self.field, value)];
        if stems.len() > 1 {
            boosts.extend(words.iter().cloned());
            boosts.push(Filter::phrase(&tag, &stems, false));
        }
        Ok(Filter::any(words).ranked(boosts))
    }

    /// The words of a value, if this is a text field and there are any.
    fn stems(self, value: &str) -> Option<Vec<String>> {
        self.is_text().then(|| analysis::words(value)).filter(|stems| !stems.is_empty())
    }

    pub(super) fn phrase(self, value: &str) -> Result<Filter, Finding> {
        let Some(stems) = self.stems(value) else { return self.equals(value) };
        let phrase = Filter::phrase(&term::tag(self.field), &stems, false);
        Ok(phrase.ranked(vec![Filter::whole_text(self.field, value)]))
    }

    pub(super) fn phrase_prefix(self, value: &str) -> Result<Filter, Finding> {
        match self.kind {
            FieldType::Keyword => Ok(Filter::starting_with(Layer::Terms, self.term(value)?)),
            FieldType::Text => {
                let (tag, mut stems) = (term::tag(self.field), analysis::words(value));
                let folded = analysis::fold(value);
                // A last word such as "des" may be complete, or the start of "dessin".
                let last = analysis::tokens(&folded).last().filter(|t| analysis::is_stop_word(t));
                let complete = last.map(|_| Filter::phrase(&tag, &stems, false));
                stems.extend(last.map(analysis::stem));
                Ok(Filter::any(complete.into_iter().chain([Filter::phrase(&tag, &stems, true)])))
            }
            _ => Err(self.needs_text()),
        }
    }

    pub(super) fn near(self, value: &str, edits: u8) -> Result<Filter, Finding> {
        match self.kind {
            FieldType::Keyword => {
                Ok(Pattern::near(Layer::Terms, term::prefix(self.field), self.key(value)?, edits))
            }
            FieldType::Text => {
                let near = |stem| Pattern::near(Layer::Words, term::tag(self.field), stem, edits);
                Ok(Filter::any(analysis::words(value).into_iter().map(near)))
            }
            _ => Err(self.needs_text()),
        }
    }

    /// A text fits by its whole value as written, or by one of its analysed words.
    pub(super) fn pattern(self, source: String) -> Result<Filter, Finding> {
        let prefix = term::prefix(self.field);
        match self.kind {
            FieldType::Keyword => Pattern::regex(Layer::Terms, prefix, source),
            FieldType::Text => {
                let whole = format!("[^{0}]*{0}({source})", term::AS_WRITTEN);
                Ok(Filter::any([
                    Pattern::regex(Layer::Terms, prefix, whole)?,
                    Pattern::regex(Layer::Words, term::tag(self.field), source)?,
                ]))
            }
            _ => Err(self.needs_text()),
        }
    }
}
