//! Looks for what a misspelt word was meant to be.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::ops::Range;

use super::typed::Term;
use super::{Find, words};
use crate::filter::{Filter, Layer};
use crate::pattern::{Pattern, is_near};

/// A word needs this many letters to be corrected by one edit, and by two.
const LETTERS_FOR_EDITS: [usize; 2] = [4, 8];

/// A word of a search that may be misspelt.
pub struct Doubt {
    term: Term,
    place: Range<usize>,
    plain: String,
}

/// The words that some texts have near a doubtful one, and how often.
pub struct Candidates<'a> {
    doubt: &'a Doubt,
    edits: u8,
    counts: HashMap<String, usize>,
}

impl Doubt {
    fn stem(&self) -> &str {
        &self.term.spellings[0].stems[0]
    }

    /// The numbers of edits to try, in order.
    pub fn edits(&self) -> impl Iterator<Item = u8> + use<> {
        let letters = self.plain.chars().count();
        (1..)
            .zip(LETTERS_FOR_EDITS)
            .filter(move |(_, least)| letters >= *least)
            .map(|(edits, _)| edits)
    }

    pub fn candidates(&self, edits: u8) -> Candidates<'_> {
        Candidates { doubt: self, edits, counts: HashMap::new() }
    }
}

impl Candidates<'_> {
    pub fn read(&mut self, text: &str) {
        let length = self.doubt.stem().len();
        for span in words::spans(text).filter(|span| span.len() + 2 >= length) {
            let is_close = |stem: String| is_near(self.doubt.stem(), &stem, self.edits.into());
            if words::stem(&text[span.clone()]).is_some_and(is_close) {
                *self.counts.entry(text[span].to_lowercase()).or_default() += 1;
            }
        }
    }

    /// The nearest to what was typed, then the most frequent.
    pub fn best(self) -> Option<String> {
        let distance = |word: &str| {
            (0..4)
                .take_while(|edits| !is_near(&self.doubt.plain, &words::plain(word), *edits))
                .count()
        };
        let ranked = self.counts.iter().map(|(word, count)| (distance(word), Reverse(count), word));
        ranked.min().map(|(.., word)| word.clone())
    }
}

impl Find {
    pub fn doubts(&self) -> Vec<Doubt> {
        let doubt = |term: &Term| {
            let place = term.word.clone()?;
            let plain = words::plain(&self.text[place.clone()]);
            plain.chars().all(char::is_alphabetic).then(|| Doubt {
                term: term.clone(),
                place,
                plain,
            })
        };
        self.terms.iter().filter_map(doubt).filter(|doubt| doubt.edits().count() > 0).collect()
    }

    /// The units that have the word as it was typed.
    pub fn as_typed(&self, doubt: &Doubt) -> Filter {
        Filter::all(self.anywhere(std::slice::from_ref(&doubt.term)))
    }

    /// The units that have a word near it. Contents hold so many words that there, the first letter
    /// must be right.
    pub fn near(&self, doubt: &Doubt, edits: u8) -> Filter {
        let stem = doubt.stem();
        let (initial, rest) = stem.split_at(stem.ceil_char_boundary(1));
        let near = |prefix, word: &str| Pattern::near(Layer::Words, prefix, word.into(), edits);
        let described = self.described_zones().into_iter().map(|zone| near(zone, stem));
        Filter::any(described.chain(self.content_zones().map(|zone| near(zone + initial, rest))))
    }

    /// The same search with other words in the place of these, which come in order.
    #[must_use]
    pub fn corrected(self, corrections: &[(&Doubt, String)]) -> Self {
        let mut text = self.text.clone();
        for (doubt, word) in corrections.iter().rev() {
            text.replace_range(doubt.place.clone(), word);
        }
        self.with_text(&text)
    }
}
