//! The typed tree that every index compiles.

use std::collections::BTreeSet;
use std::ops::{Bound, RangeBounds};
use std::sync::Arc;

use crate::field::{FieldType, Instant};
use crate::pattern::Pattern;
use crate::{analysis, term};

const TITLE: &str = "Title";

/// The two lists of a document's [`Content`](crate::Content).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layer {
    Terms,
    Words,
}

/// A test on a document. Build it with the constructors; the variants are for indexes to read.
#[derive(Clone, Debug)]
pub enum Filter {
    /// True if empty.
    All(Vec<Filter>),
    /// False if empty.
    Any(Vec<Filter>),
    Not(Box<Filter>),
    /// Has one of these terms, which are sorted and distinct.
    Terms(Arc<[String]>),
    /// Has a term or word from `from`, included, to `to`, excluded, in the order of bytes.
    Range {
        layer: Layer,
        from: String,
        to: String,
    },
    /// Has a term or word that fits the pattern.
    Pattern(Arc<Pattern>),
    /// Has these words in sequence, the last of several perhaps only as a prefix. Never empty.
    Phrase {
        words: Vec<String>,
        prefix: bool,
    },
    /// One same part of the document passes the filter.
    Part(Box<Filter>),
    /// Matches like `filter`. A hit also scores a point for each boost in `merits` that it passes.
    Ranked {
        filter: Box<Filter>,
        merits: Vec<Filter>,
    },
}

impl Default for Filter {
    fn default() -> Self {
        Self::everything()
    }
}

impl std::ops::Not for Filter {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::All(all) if all.is_empty() => Self::nothing(),
            Self::Any(any) if any.is_empty() => Self::everything(),
            other => Self::Not(Box::new(other)),
        }
    }
}

impl Filter {
    pub fn everything() -> Self {
        Self::All(Vec::new())
    }

    pub fn nothing() -> Self {
        Self::Any(Vec::new())
    }

    pub fn is_everything(&self) -> bool {
        matches!(self, Self::All(all) if all.is_empty())
    }

    pub(crate) fn is_nothing(&self) -> bool {
        matches!(self, Self::Any(any) if any.is_empty())
    }

    pub fn all(filters: impl IntoIterator<Item = Self>) -> Self {
        let mut all = Vec::new();
        for filter in filters {
            match filter {
                Self::All(inner) => all.extend(inner),
                other if other.is_nothing() => return other,
                other => all.push(other),
            }
        }
        if all.len() == 1 { all.remove(0) } else { Self::All(all) }
    }

    /// Sets of terms are merged, so that a long list of equalities stays one clause.
    pub fn any(filters: impl IntoIterator<Item = Self>) -> Self {
        let (mut any, mut terms) = (Vec::new(), Vec::new());
        for filter in filters {
            match filter {
                Self::Any(inner) => any.extend(inner),
                Self::Terms(inner) => terms.extend_from_slice(&inner),
                other => any.push(other),
            }
        }
        if !terms.is_empty() {
            any.push(Self::terms(terms));
        }
        if any.len() == 1 { any.remove(0) } else { Self::Any(any) }
    }

    pub(crate) fn terms(mut terms: Vec<String>) -> Self {
        terms.sort_unstable();
        terms.dedup();
        if terms.is_empty() { Self::nothing() } else { Self::Terms(terms.into()) }
    }

    /// The field, or the object, has a value.
    pub fn exists(field: &str) -> Self {
        let mut term = String::new();
        term::push_path(&mut term, field);
        Self::terms(vec![term])
    }

    /// A `Keyword` field has this value. Also tests a `Boolean` against `"true"` or `"false"`.
    pub fn keyword(field: &str, value: impl AsRef<str>) -> Self {
        Self::keywords(field, [value])
    }

    /// A `Keyword` field has one of these values.
    pub fn keywords(field: &str, values: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let terms = values.into_iter().map(|v| term::term(field, FieldType::Keyword, v.as_ref()));
        Self::terms(terms.flatten().collect())
    }

    /// One same value of a `Keyword` field lies in the range.
    pub fn keyword_range<'a>(field: &str, range: impl RangeBounds<&'a str>) -> Self {
        Self::range(Layer::Terms, term::prefix(field), range, |term, value| {
            term::push_keyword(term, value)
        })
    }

    /// One same value of a `Date` field lies in the range.
    pub fn date_range(field: &str, range: impl RangeBounds<Instant>) -> Self {
        Self::range(Layer::Terms, term::prefix(field), range, |term, instant| {
            term::push_long(term, instant.0)
        })
    }

    pub(crate) fn range<T>(
        layer: Layer,
        prefix: String,
        range: impl RangeBounds<T>,
        push_key: impl Fn(&mut String, &T),
    ) -> Self {
        // No key goes on with a character below U+0002, so that suffix gives the next possible one.
        let encode = |value: &T, suffix: &str| {
            let mut term = prefix.clone();
            push_key(&mut term, value);
            term + suffix
        };
        let from = match range.start_bound() {
            Bound::Included(value) => encode(value, ""),
            Bound::Excluded(value) => encode(value, "\u{2}"),
            Bound::Unbounded => prefix.clone(),
        };
        let to = match range.end_bound() {
            Bound::Included(value) => encode(value, "\u{2}"),
            Bound::Excluded(value) => encode(value, ""),
            Bound::Unbounded => term::end_of(&prefix),
        };
        if from < to { Self::Range { layer, from, to } } else { Self::nothing() }
    }

    /// A `Text` field has exactly this value, case and accents included.
    pub fn exact_text(field: &str, value: &str) -> Self {
        Self::terms(term::term(field, FieldType::Text, value).into_iter().collect())
    }

    /// A `Text` field has all the words of `text`. Hits that have nothing else there come first.
    pub fn words(field: &str, text: &str) -> Self {
        let (words, whole) = (analysis::words(text), Self::whole_text(field, text));
        if words.is_empty() {
            return whole;
        }
        Self::all(Self::each_word(&term::tag(field), &words)).ranked(vec![whole])
    }

    /// Each word of `text` is in some `Text` field. Hits that have them in `Title` come first.
    pub fn words_anywhere(text: &str) -> Self {
        let (words, whole) = (analysis::words(text), Self::whole_text(TITLE, text));
        if words.is_empty() {
            return whole;
        }
        let in_title = Self::all(Self::each_word(&term::tag(TITLE), &words));
        Self::all(Self::each_word(term::ANYWHERE, &words)).ranked(vec![in_title, whole])
    }

    /// A `Text` field has this value, whatever its case and accents.
    pub(crate) fn whole_text(field: &str, text: &str) -> Self {
        let mut from = term::prefix(field);
        term::push_folded(&mut from, &analysis::fold(text));
        Self::Range { layer: Layer::Terms, to: term::end_of(&from), from }
    }

    pub(crate) fn starting_with(layer: Layer, from: String) -> Self {
        Self::Range { layer, to: format!("{from}{}", char::MAX), from }
    }

    pub(crate) fn each_word(tag: &str, stems: &[String]) -> Vec<Self> {
        let distinct: BTreeSet<&[String]> = stems.chunks(1).collect();
        distinct.into_iter().map(|stem| Self::phrase(tag, stem, false)).collect()
    }

    pub(crate) fn phrase(tag: &str, stems: &[String], prefix: bool) -> Self {
        let mut words: Vec<String> = stems.iter().map(|stem| format!("{tag}{stem}")).collect();
        match words.len() {
            0 => Self::nothing(),
            1 if prefix => Self::starting_with(Layer::Words, words.remove(0)),
            _ => Self::Phrase { words, prefix },
        }
    }

    pub(crate) fn ranked(self, boosts: Vec<Self>) -> Self {
        if self.is_nothing() {
            self
        } else {
            Self::Ranked { filter: Box::new(self), merits: boosts }
        }
    }

    /// The number of elementary tests, without the boosts.
    pub fn clauses(&self) -> usize {
        match self {
            Self::All(filters) | Self::Any(filters) => filters.iter().map(Self::clauses).sum(),
            Self::Not(filter) | Self::Part(filter) | Self::Ranked { filter, .. } => {
                filter.clauses()
            }
            Self::Phrase { words, .. } => words.len(),
            Self::Terms(_) | Self::Range { .. } | Self::Pattern(_) => 1,
        }
    }

    pub(crate) fn collect_boosts<'a>(&'a self, found: &mut Vec<&'a Self>) {
        match self {
            Self::All(filters) | Self::Any(filters) => {
                filters.iter().for_each(|filter| filter.collect_boosts(found));
            }
            Self::Ranked { filter, merits: boosts } => {
                found.extend(boosts);
                filter.collect_boosts(found);
            }
            _ => {}
        }
    }
}
