//! XML itself: encodings, tokens, small trees and their text.

mod encoding;
mod namespaces;
mod node;
mod tokens;

pub use encoding::utf8_reader;
pub(crate) use namespaces::XLINK;
pub(crate) use node::{Attributes, Node};
pub(crate) use tokens::{Current, Stop, Token, Tokens, check_characters};

/// A processing instruction that gives the line of what follows, in a converted manifest.
pub(crate) const LINE_MARK: &str = "chartrier-line";

pub(crate) fn is_space(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\n' | '\r')
}

pub(crate) fn trim(text: &str) -> &str {
    text.trim_ascii()
}

/// Whether XML 1.0 can carry this character.
pub(crate) fn is_allowed(character: char) -> bool {
    is_space(character) || !matches!(character, '\0'..='\u{1f}' | '\u{fffe}' | '\u{ffff}')
}

/// Whether this is an XML name without a colon.
pub(crate) fn is_name(text: &str) -> bool {
    let mut characters = text.chars();
    characters.next().is_some_and(starts_name)
        && characters.all(|character| {
            starts_name(character)
                || matches!(character, '0'..='9' | '-' | '.' | '\u{b7}' | '\u{300}'..='\u{36f}' | '\u{203f}' | '\u{2040}')
        })
}

fn starts_name(character: char) -> bool {
    if character.is_ascii() {
        return character.is_ascii_alphabetic() || character == '_';
    }
    !matches!(character, '\u{d7}' | '\u{f7}' | '\u{37e}')
        && matches!(character,
            '\u{c0}'..='\u{2ff}' | '\u{370}'..='\u{1fff}' | '\u{200c}' | '\u{200d}' | '\u{2070}'..='\u{218f}'
            | '\u{2c00}'..='\u{2fef}' | '\u{3001}'..='\u{d7ff}' | '\u{f900}'..='\u{fdcf}'
            | '\u{fdf0}'..='\u{fffd}' | '\u{10000}'..='\u{effff}')
}
