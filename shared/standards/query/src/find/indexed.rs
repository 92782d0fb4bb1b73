//! What the index holds of a unit for the search box alone.
//!
//! The tag of a field has ten hexadecimal digits, and no path starts as [`PRIVATE`] does, so no
//! query can name any of this. A change here calls for a new [`Mark::Indexed`].

use std::collections::BTreeMap;

use super::{Reach, words};
use crate::document::Document;
use crate::facet::{Bucket, Facet, FacetResult};
use crate::field::FieldType;
use crate::filter::Filter;
use crate::{analysis, term};

/// What the words of all text fields lack: keywords, numbers, dates and acronyms.
pub(super) const DESCRIPTION: &str = "x:";
pub(super) const TITLE: &str = "t:";
pub(super) const REFERENCE: &str = "r:";
/// Follows each part of a reference.
pub(super) const SEPARATOR: char = '.';
const PRIVATE: &str = "\u{2}#";
const REFERENCE_CHARACTERS: usize = 120;
const FORMAT_CHARACTERS: usize = 200;
const USAGES: u8 = 5;
/// More formats than PRONOM knows, so that the counts of a facet are whole.
const COUNTED_FORMATS: usize = 5000;

/// One of the five usages of objects, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UsageNumber(pub u8);

impl UsageNumber {
    pub(super) fn names_tag(self) -> String {
        format!("n{}:", self.0)
    }

    pub(super) fn contents_tag(self) -> String {
        format!("c{}:", self.0)
    }
}

#[derive(Clone, Copy)]
pub enum Mark {
    /// It was indexed with all that is in this file.
    Indexed,
    /// One of its files has yet to be read.
    Unread,
    /// One of its files could not be read.
    Skipped,
}

impl Mark {
    fn term(self) -> String {
        let name = match self {
            Self::Indexed => "indexed-1",
            Self::Unread => "unread",
            Self::Skipped => "skipped",
        };
        format!("{PRIVATE}{name}")
    }

    pub fn filter(self) -> Filter {
        Filter::terms(vec![self.term()])
    }
}

pub(super) fn is_title(path: &str) -> bool {
    path == "Title" || path.starts_with("Title_.")
}

pub(super) fn is_reference(path: &str) -> bool {
    let is_named_so =
        ["Identifier", "SystemId", "FilePlanPosition"].iter().any(|end| path.ends_with(end));
    is_named_so && !path.contains('.') || path.ends_with("PersistentIdentifierContent")
}

/// A level is a word that nearly every unit would match.
pub(super) fn is_searched(path: &str) -> bool {
    !path.starts_with('#') && path != "DescriptionLevel"
}

/// `0012W0034` and `12 W 34` both give `12.w.34.`.
pub(super) fn reference(text: &str) -> String {
    let (folded, mut key) =
        (analysis::fold(analysis::cut(text, REFERENCE_CHARACTERS)), String::new());
    for token in analysis::tokens(&folded) {
        key.push_str(
            Some(token.trim_start_matches('0')).filter(|it| !it.is_empty()).unwrap_or("0"),
        );
        key.push(SEPARATOR);
    }
    key
}

fn push_acronyms(into: &mut String, tag: &str, folded: &str) {
    let mut end = 0;
    for (stop, _) in folded.match_indices('.') {
        let before = folded[..stop].strip_suffix(char::is_alphabetic);
        let before = before.filter(|it| it.len() >= end && !it.ends_with(char::is_alphanumeric));
        if let Some(start) = before.map(str::len)
            && let Some(length) = words::acronym_length(&folded[start..])
        {
            end = start + length;
            into.extend([tag, &words::stem(&folded[start..end]).unwrap_or_default(), " "]);
        }
    }
}

/// The bare tag at the end keeps a phrase from going on into the next value.
fn push_words(into: &mut String, tag: &str, folded: &str) {
    analysis::push_stems(into, tag, folded);
    into.extend([tag, " "]);
    push_acronyms(into, tag, folded);
}

/// Adds the words for one value of a description. `folded` is that of a text.
pub(crate) fn push_value(
    into: &mut String,
    path: &str,
    kind: FieldType,
    value: &str,
    folded: &str,
) {
    if !is_searched(path) {
        return;
    }
    match kind {
        FieldType::Text => push_acronyms(into, DESCRIPTION, folded),
        FieldType::Boolean => {}
        FieldType::Date => {
            let is_date =
                |part: &&str| part.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-');
            for part in [value.get(..4), value.get(..10)].into_iter().flatten().filter(is_date) {
                into.extend([DESCRIPTION, part, " "]);
            }
        }
        _ => push_words(into, DESCRIPTION, &analysis::fold(value)),
    }
    if is_title(path) {
        push_words(into, TITLE, &analysis::fold(value));
    }
    if let Some(key) = is_reference(path).then(|| reference(value)).filter(|key| !key.is_empty()) {
        into.extend([REFERENCE, &key, " "]);
    }
}

/// A format has one term in a unit, with the set of usages that have it, so each unit counts once.
fn format_term(usages: u8, name: &str) -> String {
    let mut term = format!("{PRIVATE}format={usages:02}");
    term::push_keyword(&mut term, analysis::cut(name, FORMAT_CHARACTERS));
    term
}

impl Document {
    /// The first value of a keyword field.
    #[doc(hidden)]
    pub fn keyword(&self, field: &str) -> Option<&str> {
        let prefix = term::prefix(field);
        self.content.terms().find_map(|term| term.strip_prefix(&prefix))
    }

    #[doc(hidden)]
    pub fn mark(&mut self, mark: Mark) {
        self.content.terms.extend([&mark.term(), "\0"]);
    }

    #[doc(hidden)]
    pub fn add_file_name(&mut self, usage: UsageNumber, name: &str) {
        push_words(&mut self.content.words, &usage.names_tag(), &analysis::fold(name));
    }

    #[doc(hidden)]
    pub fn add_contents(&mut self, usage: UsageNumber, text: &str) {
        push_words(&mut self.content.words, &usage.contents_tag(), &analysis::fold(text));
    }

    #[doc(hidden)]
    pub fn add_formats<'a>(&mut self, formats: impl Iterator<Item = (UsageNumber, &'a str)>) {
        let mut usages = BTreeMap::<&str, u8>::new();
        for (usage, name) in formats {
            *usages.entry(name).or_default() |= 1 << usage.0;
        }
        for (name, usages) in usages {
            self.content.terms.extend([&format_term(usages, name), "\0"]);
        }
    }
}

impl Reach {
    fn sees_any(&self, usages: u8) -> bool {
        self.names.iter().any(|usage| usages & 1 << usage.0 != 0)
    }

    pub(super) fn format_filter(&self, name: &str) -> Filter {
        let seen = (1..1 << USAGES).filter(|usages| self.sees_any(*usages));
        Filter::terms(seen.map(|usages| format_term(usages, name)).collect())
    }

    /// Counts the formats of all usages. Its result must go through [`Reach::formats_in`].
    pub fn format_facet(name: &str) -> Facet {
        let mut facet = Facet::terms(name, "", FieldType::Keyword, COUNTED_FORMATS);
        if let Facet::Terms(terms) = &mut facet {
            terms.prefix = format!("{PRIVATE}format=");
        }
        facet
    }

    /// The `most` frequent formats among the usages that it sees.
    pub fn formats_in(&self, counted: FacetResult, most: usize) -> FacetResult {
        let mut counts = BTreeMap::<&str, u64>::new();
        for bucket in &counted.buckets {
            let Some((usages, name)) = bucket.value.split_at_checked(2) else { continue };
            if usages.parse().is_ok_and(|usages| self.sees_any(usages)) {
                *counts.entry(name).or_default() += bucket.count;
            }
        }
        let mut buckets = Vec::from_iter(
            counts.into_iter().map(|(name, count)| Bucket { value: name.into(), count }),
        );
        buckets.sort_by_key(|bucket| std::cmp::Reverse(bucket.count));
        buckets.truncate(most);
        FacetResult { name: counted.name, buckets }
    }
}
