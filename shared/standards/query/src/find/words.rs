//! The words of a text as it is written, each with its place.

use std::ops::Range;

use unicode_normalization::char::is_combining_mark;

use crate::analysis;

/// The length of letters parted by full stops, such as `S.N.C.F`, at the start of a text.
pub(super) fn acronym_length(text: &str) -> Option<usize> {
    let (mut letters, mut length, mut rest) = (0, 0, text);
    while let Some(after) = rest.strip_prefix(char::is_alphabetic)
        && !after.starts_with(char::is_alphanumeric)
    {
        (letters, length) = (letters + 1, text.len() - after.len());
        rest = after.strip_prefix('.').unwrap_or_default();
    }
    (letters > 1).then_some(length)
}

/// Splits as the index does, but keeps an acronym whole.
pub(super) fn spans(text: &str) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        loop {
            let start = end + text[end..].find(char::is_alphanumeric)?;
            let rest = &text[start..];
            let first = rest.chars().next()?;
            let goes_on = |c: char| match c.is_alphanumeric() {
                true => c.is_numeric() == first.is_numeric() && !analysis::stands_alone(c),
                false => !c.is_ascii() && (is_combining_mark(c) || c == '\u{ad}'),
            };
            let run = || rest.find(|c| !goes_on(c)).unwrap_or(rest.len()).max(first.len_utf8());
            end = start + acronym_length(rest).unwrap_or_else(run);
            let next = text[end..].strip_prefix(['\'', '’']);
            let is_joined = next.is_some_and(|next| next.starts_with(char::is_alphabetic));
            if !(is_joined && analysis::is_elided(&plain(&text[start..end]))) {
                return Some(start..end);
            }
        }
    })
}

/// A word without its case, its accents and its full stops.
pub(super) fn plain(word: &str) -> String {
    let mut folded = analysis::fold(word);
    folded.retain(char::is_alphanumeric);
    folded.truncate(analysis::cut(&folded, analysis::WORD_CHARACTERS).len());
    folded
}

/// `None` for a stop word.
pub(super) fn stem(word: &str) -> Option<String> {
    let plain = plain(word);
    let counts = !plain.is_empty() && (word.contains('.') || !analysis::is_stop_word(&plain));
    counts.then(|| analysis::stem(&plain))
}

pub(super) fn stems(text: &str) -> impl Iterator<Item = (Range<usize>, String)> {
    spans(text).filter_map(|span| Some((span.clone(), stem(&text[span])?)))
}
