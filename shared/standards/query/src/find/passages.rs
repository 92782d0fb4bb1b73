//! Shows why a text matches: the words that were found, and those around them.

use std::ops::Range;

use super::typed::Spelling;
use super::{Find, indexed, words};

/// How much is shown on each side of a match, in bytes.
const MARGIN: usize = 70;
/// A passage goes on to the next match until it is this long.
const LONGEST: usize = 300;
/// A title is shown whole up to this length.
const LONGEST_TITLE: usize = 2000;

/// Pieces of text, in turn around a match and within one. The first is never within one.
pub type Passage = Vec<String>;

impl Find {
    fn spellings(&self) -> impl Iterator<Item = &Spelling> {
        self.terms.iter().flat_map(|term| &term.spellings)
    }

    /// Where the terms stand, by the order of their ends, each with the number of its term.
    fn places(&self, text: &str) -> impl Iterator<Item = (Range<usize>, usize)> {
        let longest = self.spellings().map(|spelling| spelling.stems.len()).max().unwrap_or(0);
        let initials: Vec<u8> =
            self.spellings().filter_map(|it| it.stems[0].bytes().next()).collect();
        let (mut starts, mut stems) = (Vec::new(), Vec::new());
        words::spans(text).take_while(move |_| longest > 0).filter_map(move |span| {
            // Most words are ruled out by their first letter, before the cost of their stem.
            let initial = text.as_bytes()[span.start].to_ascii_lowercase();
            if longest == 1 && initial.is_ascii() && !initials.contains(&initial) {
                return None;
            }
            stems.push(words::stem(&text[span.clone()])?);
            starts.push(span.start);
            if stems.len() > longest {
                stems.remove(0);
                starts.remove(0);
            }
            self.terms.iter().enumerate().find_map(|(number, term)| {
                let found = term.spellings.iter().find(|spelling| spelling.ends(&stems))?;
                Some((starts[starts.len() - found.stems.len()]..span.end, number))
            })
        })
    }

    /// Up to `most` passages. The last ones are kept for the terms that the first ones lack.
    pub fn passages(&self, text: &str, most: usize) -> Vec<Passage> {
        let text = text.trim_end_matches('\n');
        let mut groups: Vec<Vec<Range<usize>>> = Vec::new();
        let mut unseen = Vec::from_iter(0..self.terms.len());
        for (place, term) in self.places(text) {
            let is_near = |group: &&mut Vec<Range<usize>>| {
                place.start < group[group.len() - 1].end + 2 * MARGIN
                    && place.end < group[0].start + LONGEST
            };
            let room = most - groups.len();
            match groups.last_mut().filter(is_near) {
                Some(group) => group.push(place),
                None if room == 0 => break,
                None if unseen.contains(&term) || room > unseen.len() => groups.push(vec![place]),
                None => continue,
            }
            unseen.retain(|other| *other != term);
        }
        groups.iter().map(|places| pieces(text, around(text, places), places)).collect()
    }

    /// Why one value of a description matches, if it does.
    pub fn explain(&self, path: &str, value: &str) -> Option<Passage> {
        if !indexed::is_searched(path) {
            return None;
        }
        let is_dated =
            |date: &String| value.starts_with(date) && crate::Instant::parse(value).is_some();
        if self.terms.iter().filter_map(|term| term.date.as_ref()).any(is_dated) {
            return Some(vec![String::new(), value.chars().take(10).collect()]);
        }
        let starts = |start: String| indexed::reference(value).starts_with(&start);
        if indexed::is_reference(path) && self.reference_start().is_some_and(starts) {
            return Some(vec![String::new(), value.into()]);
        }
        if indexed::is_title(path) && value.len() <= LONGEST_TITLE {
            let places = Vec::from_iter(self.places(value).map(|(place, _)| place));
            return (!places.is_empty()).then(|| pieces(value, 0..value.len(), &places));
        }
        self.passages(value, 1).pop()
    }
}

/// The places with their margins, cut at spaces.
fn around(text: &str, places: &[Range<usize>]) -> Range<usize> {
    let (first, last) = (places[0].start, places[places.len() - 1].end);
    let start = text.floor_char_boundary(first.saturating_sub(MARGIN));
    let end = text.floor_char_boundary(last + MARGIN);
    let space = text[start..first].find([' ', '\n']).filter(|_| start > 0);
    let last_space = text[last..end].rfind([' ', '\n']).filter(|_| end < text.len());
    space.map_or(start, |at| start + at + 1)..last_space.map_or(end, |at| last + at)
}

fn pieces(text: &str, shown: Range<usize>, places: &[Range<usize>]) -> Passage {
    let piece = |range: Range<usize>| text[range].replace(char::is_control, " ");
    let (mut passage, mut end) = (Vec::new(), shown.start);
    for place in places {
        let start = place.start.max(end);
        passage.extend([piece(end..start), piece(start..place.end)]);
        end = place.end;
    }
    let goes_on = !text[shown.end..].trim_start().is_empty();
    passage.push(piece(end..shown.end) + if goes_on { " …" } else { "" });
    if shown.start > 0 {
        passage[0].insert_str(0, "… ");
    }
    passage
}
