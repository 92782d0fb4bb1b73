//! Reads what was typed: words, starts of words, phrases and dates.

use std::ops::Range;

use jiff::civil::Date;

use super::indexed::DESCRIPTION;
use super::{period, words};
use crate::analysis;
use crate::filter::Filter;

const QUOTES: [char; 5] = ['"', '«', '»', '“', '”'];
/// A shorter start would stand for too many words.
const SHORTEST_START: usize = 2;
#[rustfmt::skip]
const MONTHS: [&str; 12] = [
    "janvier", "février", "mars", "avril", "mai", "juin", "juillet", "août", "septembre",
    "octobre", "novembre", "décembre",
];

/// Words in sequence, or the start of one word.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Spelling {
    pub(super) stems: Vec<String>,
    pub(super) is_start: bool,
}

/// One thing that a unit must have, in any of its spellings.
#[derive(Clone, Debug)]
pub(super) struct Term {
    pub(super) spellings: Vec<Spelling>,
    /// The day or the year that a date may have instead, in ISO 8601.
    pub(super) date: Option<String>,
    /// Where it was typed, if it is one whole word.
    pub(super) word: Option<Range<usize>>,
}

impl Spelling {
    fn whole(stems: Vec<String>) -> Self {
        Self { stems, is_start: false }
    }

    /// Whether these words end with it.
    pub(super) fn ends(&self, stems: &[String]) -> bool {
        match (self.is_start, stems.last()) {
            (true, Some(last)) => last.starts_with(&self.stems[0]),
            _ => stems.ends_with(&self.stems),
        }
    }
}

impl Term {
    /// `None` if it has no word.
    fn spelt(spellings: impl IntoIterator<Item = Spelling>) -> Option<Self> {
        let mut distinct = Vec::new();
        for spelling in spellings {
            if !spelling.stems.is_empty() && !distinct.contains(&spelling) {
                distinct.push(spelling);
            }
        }
        (!distinct.is_empty()).then_some(Self { spellings: distinct, date: None, word: None })
    }

    fn phrase(text: &str) -> Option<Self> {
        let with_acronyms = words::stems(text).map(|(_, stem)| stem).collect();
        Self::spelt([analysis::words(text), with_acronyms].map(Spelling::whole))
    }

    /// A stem may be shorter than what was typed, as `conseil` is for `conseille*`.
    fn start(word: &str) -> Option<Self> {
        let start = Spelling { stems: vec![words::plain(word)], is_start: true };
        Self::spelt([start, Spelling::whole(Vec::from_iter(words::stem(word)))])
    }

    fn day(date: Date, typed: &str) -> Option<Self> {
        let (year, month, day) = (date.year(), date.month(), date.day());
        let name = MONTHS[month as usize - 1];
        let written = [
            typed.to_owned(),
            date.to_string(),
            format!("{day:02} {month:02} {year}"),
            format!("{day}{} {name} {year}", if day == 1 { "er" } else { "" }),
            format!("{day:02} {name} {year}"),
        ];
        let term = Self::spelt(written.map(|text| Spelling::whole(analysis::words(&text))))?;
        Some(Self { date: Some(date.to_string()), ..term })
    }

    fn word(text: &str, span: Range<usize>) -> Option<Self> {
        let word = &text[span.clone()];
        if text[span.end..].starts_with('*') && words::plain(word).chars().count() >= SHORTEST_START
        {
            return Self::start(word);
        }
        let term = Self::spelt([Spelling::whole(vec![words::stem(word)?])])?;
        let is_year = word.len() == 4 && word.bytes().all(|byte| byte.is_ascii_digit());
        Some(Self { date: is_year.then(|| word.into()), word: Some(span), ..term })
    }

    pub(super) fn filter(&self, zones: &[String]) -> Filter {
        let spelt = self.spellings.iter().flat_map(|spelling| {
            zones.iter().map(|zone| Filter::phrase(zone, &spelling.stems, spelling.is_start))
        });
        // A year is a word like any other, and a day is one word.
        let day = self
            .date
            .as_ref()
            .filter(|_| self.word.is_none() && zones.iter().any(|zone| zone == DESCRIPTION));
        Filter::any(
            spelt.chain(
                day.map(|day| Filter::phrase(DESCRIPTION, std::slice::from_ref(day), false)),
            ),
        )
    }

    pub(super) fn is_among(&self, stems: &[String]) -> bool {
        (1..=stems.len()).any(|end| self.spellings.iter().any(|it| it.ends(&stems[..end])))
    }
}

/// A quotation mark without its pair is ignored.
pub(super) fn terms(text: &str) -> Vec<Term> {
    let place = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
    let (mut terms, parts) = (Vec::new(), Vec::from_iter(text.split(QUOTES)));
    for (number, part) in parts.iter().enumerate() {
        if number % 2 == 1 && number + 1 < parts.len() {
            terms.extend(Term::phrase(part));
            continue;
        }
        for chunk in part.split_whitespace() {
            let in_text = |span: Range<usize>| place(chunk) + span.start..place(chunk) + span.end;
            match period::day(chunk.trim_matches(|c: char| !c.is_alphanumeric())) {
                Some(day) => terms.extend(Term::day(day, chunk)),
                None => terms
                    .extend(words::spans(chunk).filter_map(|span| Term::word(text, in_text(span)))),
            }
        }
    }
    terms
}
