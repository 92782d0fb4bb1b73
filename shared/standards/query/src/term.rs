//! Encodes values as terms.
//!
//! `PATH` says that a field exists, and `PATH=KEY` that it has a value. Keys sort as bytes in the
//! order of their type. A word is `TAG:STEM`, the tag standing for the field.

use std::fmt::Write;

use crate::analysis;
use crate::field::{FieldType, Instant};

/// Longer paths and keywords are cut, and told apart by a hash of the whole.
const EXACT_CHARACTERS: usize = 1024;
/// The characters of a text that count in sorting it.
const SORTED_CHARACTERS: usize = 100;
/// In a text's key, this separates the folded form from the value as written.
pub(crate) const AS_WRITTEN: char = '\u{1}';
/// Stands for a character that keys reserve, with the digit that follows.
const ESCAPE: char = '\u{2}';
/// The tag under which the words of all fields are found.
pub(crate) const ANYWHERE: &str = ":";
const SIGN: u64 = 1 << 63;

fn hash(text: &str) -> u64 {
    let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    text.bytes().fold(0xcbf2_9ce4_8422_2325, step)
}

fn push_hex(term: &mut String, number: u64, digits: u32) {
    let digit = |place: u32| b"0123456789abcdef"[(number >> (4 * place)) as usize & 15] as char;
    term.extend((0..digits).rev().map(digit));
}

fn push_escaped(term: &mut String, text: &str, reserved: impl Fn(u8) -> bool) {
    let kept = analysis::cut(text, EXACT_CHARACTERS);
    if kept.bytes().any(&reserved) {
        for character in kept.chars() {
            match u8::try_from(character) {
                Ok(byte) if reserved(byte) => term.extend([ESCAPE, (byte + b'0') as char]),
                _ => term.push(character),
            }
        }
    } else {
        term.push_str(kept);
    }
    if kept.len() < text.len() {
        let _ = write!(term, "…{:016x}", hash(text));
    }
}

pub(crate) fn push_path(term: &mut String, path: &str) {
    push_escaped(term, path, |byte| byte <= ESCAPE as u8 || byte == b'=');
}

/// What the terms of all of a field's values start with.
pub(crate) fn prefix(path: &str) -> String {
    let mut prefix = String::with_capacity(path.len() + 40);
    push_path(&mut prefix, path);
    prefix.push('=');
    prefix
}

/// The least string above all that start with `prefix`, which ends with an ASCII separator.
pub(crate) fn end_of(prefix: &str) -> String {
    let mut end = prefix.to_owned();
    let separator = end.pop().unwrap_or_default();
    end.push((separator as u8 + 1) as char);
    end
}

pub(crate) fn push_tag(word: &mut String, path: &str) {
    let hash = hash(path);
    push_hex(word, hash ^ (hash >> 40), 10);
    word.push(':');
}

pub(crate) fn tag(path: &str) -> String {
    let mut tag = String::new();
    push_tag(&mut tag, path);
    tag
}

pub(crate) fn push_keyword(term: &mut String, value: &str) {
    push_escaped(term, value, |byte| byte <= ESCAPE as u8);
}

pub(crate) fn push_folded(term: &mut String, folded: &str) {
    term.push_str(analysis::cut(folded.trim(), SORTED_CHARACTERS));
    term.push(AS_WRITTEN);
}

pub(crate) fn push_long(term: &mut String, value: i64) {
    push_hex(term, value.cast_unsigned() ^ SIGN, 16);
}

fn push_double(term: &mut String, value: f64) {
    // Adding zero turns -0 into 0.
    let bits = (value + 0.0).to_bits();
    push_hex(term, if bits & SIGN == 0 { bits | SIGN } else { !bits }, 16);
}

pub(crate) fn double(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

fn long(text: &str) -> Option<i64> {
    let whole = || double(text).filter(|n| n.fract() == 0.0 && n.abs() < 9e15).map(|n| n as i64);
    text.trim().parse().ok().or_else(whole)
}

/// Appends the key of `value`, or nothing if it is not of that type.
pub(crate) fn push_key(term: &mut String, kind: FieldType, value: &str) -> Option<()> {
    match kind {
        FieldType::Keyword => push_keyword(term, value),
        FieldType::Text => {
            push_folded(term, &analysis::fold(value));
            push_keyword(term, value);
        }
        FieldType::Date => push_long(term, Instant::parse(value)?.0),
        FieldType::Long => push_long(term, long(value)?),
        FieldType::Double => push_double(term, double(value)?),
        FieldType::Boolean => term.push_str(match value.trim() {
            "true" | "1" => "true",
            "false" | "0" => "false",
            _ => return None,
        }),
    }
    Some(())
}

pub(crate) fn term(path: &str, kind: FieldType, value: &str) -> Option<String> {
    let mut term = prefix(path);
    push_key(&mut term, kind, value).map(|()| term)
}

/// The keyword field that holds the least and the greatest word of each value of a text field.
pub(crate) fn word_field(path: &str) -> String {
    format!("{path}.#word")
}

/// The value that a key stands for.
pub(crate) fn value_of(kind: FieldType, key: &str) -> String {
    let bits = u64::from_str_radix(key, 16).ok().filter(|_| key.len() == 16);
    match (kind, bits) {
        (FieldType::Date, Some(bits)) => Instant((bits ^ SIGN).cast_signed()).to_text(),
        (FieldType::Long, Some(bits)) => (bits ^ SIGN).cast_signed().to_string(),
        (FieldType::Double, Some(bits)) => {
            f64::from_bits(if bits & SIGN == 0 { !bits } else { bits ^ SIGN }).to_string()
        }
        _ => {
            let written = key.split_once(AS_WRITTEN).map_or(key, |(_, written)| written);
            written.replace("\u{2}0", "\0").replace("\u{2}1", "\u{1}").replace("\u{2}2", "\u{2}")
        }
    }
}
