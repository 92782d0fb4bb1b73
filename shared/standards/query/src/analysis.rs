//! French analysis. Indexes hold its output, so a change here calls for rebuilding them.

use unicode_normalization::char::{decompose_compatible, is_combining_mark};

/// Longer words are cut to this many characters.
pub(crate) const WORD_CHARACTERS: usize = 48;

/// Appends `text` in lower case, without accents, ligatures or control characters.
pub(crate) fn fold_into(folded: &mut String, text: &str) {
    for character in text.chars() {
        if character.is_control() {
            folded.push(' ');
        } else if character.is_ascii() {
            folded.push(character.to_ascii_lowercase());
        } else {
            decompose_compatible(character, |part| {
                part.to_lowercase().for_each(|lower| push_plain(folded, lower));
            });
        }
    }
}

fn push_plain(folded: &mut String, lower: char) {
    match lower {
        'œ' => folded.push_str("oe"),
        'æ' => folded.push_str("ae"),
        'ß' => folded.push_str("ss"),
        'ø' => folded.push('o'),
        'ł' => folded.push('l'),
        '’' | 'ʼ' => folded.push('\''),
        '\u{ad}' => {}
        mark if is_combining_mark(mark) => {}
        other => folded.push(other),
    }
}

pub(crate) fn fold(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    fold_into(&mut folded, text);
    folded
}

/// The runs of letters and the runs of digits of a folded text, less its elided articles.
pub(crate) fn tokens(folded: &str) -> impl Iterator<Item = &str> {
    let mut rest = folded;
    std::iter::from_fn(move || {
        loop {
            rest = &rest[rest.find(char::is_alphanumeric)?..];
            let digits = rest.starts_with(char::is_numeric);
            let ends =
                |c: char| !c.is_alphanumeric() || c.is_numeric() != digits || stands_alone(c);
            let alone = rest.chars().next().filter(|first| stands_alone(*first));
            let end = alone.map(char::len_utf8).or_else(|| rest.find(ends));
            let token;
            (token, rest) = rest.split_at(end.unwrap_or(rest.len()));
            let joined =
                rest.strip_prefix('\'').is_some_and(|r| r.starts_with(char::is_alphabetic));
            if !(joined && is_elided(token)) {
                return Some(cut(token, WORD_CHARACTERS));
            }
        }
    })
}

/// Hiragana and ideographs are written without spaces, so each is a word.
pub(crate) fn stands_alone(character: char) -> bool {
    matches!(character, '\u{3040}'..='\u{309f}' | '\u{3400}'..='\u{9fff}' | '\u{20000}'..='\u{323af}')
}

pub(crate) fn cut(text: &str, characters: usize) -> &str {
    if text.len() <= characters {
        return text;
    }
    text.char_indices().nth(characters).map_or(text, |(end, _)| &text[..end])
}

#[rustfmt::skip]
pub(crate) fn is_elided(token: &str) -> bool {
    matches!(token, "c" | "d" | "j" | "l" | "m" | "n" | "s" | "t" | "qu" | "jusqu" | "lorsqu"
        | "puisqu" | "quoiqu")
}

/// Single letters are kept, as they tell "série A" from "série B"; so are "or", "son" and "été".
#[rustfmt::skip]
pub(crate) fn is_stop_word(token: &str) -> bool {
    matches!(token, "le" | "la" | "les" | "un" | "une" | "des" | "de" | "du" | "au" | "aux" | "et"
        | "ou" | "en" | "dans" | "par" | "pour" | "sur" | "avec" | "ce" | "ces" | "cet" | "cette"
        | "que" | "qui" | "ne" | "se" | "sa" | "ses" | "leur" | "leurs" | "il" | "ils" | "elle"
        | "elles" | "on" | "je" | "tu" | "nous" | "vous" | "mais" | "sont")
}

/// Appends a light stem: number, gender and the infinitive in -er go, derivation stays.
pub(crate) fn stem_into(stem: &mut String, token: &str) {
    if token.len() <= 3 || !token.bytes().all(|byte| byte.is_ascii_lowercase()) {
        return stem.push_str(token);
    }
    if let Some(root) = token.strip_suffix("aux").filter(|r| r.len() > 2 && !r.ends_with('e')) {
        stem.push_str(root);
        return stem.push_str("al");
    }
    let mut root = token.strip_suffix(['s', 'x']).unwrap_or(token);
    for ending in ["e", "e", "er"] {
        let long_enough =
            |rest: &&str| rest.len() > 3 || rest.len() == 3 && rest.ends_with(['i', 'u']);
        root = root.strip_suffix(ending).filter(long_enough).unwrap_or(root);
    }
    if let [_, _, _, .., before, last] = root.as_bytes()
        && before == last
    {
        root = &root[..root.len() - 1];
    }
    root = root.strip_suffix('s').filter(|rest| rest.len() > 2).unwrap_or(root);
    match root.strip_suffix("ail").filter(|rest| rest.len() > 2) {
        Some(rest) => stem.extend([rest, "al"]),
        None => stem.push_str(root),
    }
}

/// Appends the words of a folded text as an index holds them.
pub(crate) fn push_stems(words: &mut String, tag: &str, folded: &str) {
    for token in tokens(folded).filter(|token| !is_stop_word(token)) {
        words.push_str(tag);
        stem_into(words, token);
        words.push(' ');
    }
}

pub(crate) fn stem(token: &str) -> String {
    let mut stem = String::new();
    stem_into(&mut stem, token);
    stem
}

/// The stems of a text, in order.
pub(crate) fn words(text: &str) -> Vec<String> {
    tokens(&fold(text)).filter(|token| !is_stop_word(token)).map(stem).collect()
}
