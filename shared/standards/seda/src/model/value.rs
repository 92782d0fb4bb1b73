//! The values that elements and attributes hold.

use std::borrow::Cow;

use base64::prelude::{BASE64_STANDARD, Engine};
use chartrier_finding::Finding;

use crate::date::Date;
use crate::messages;
use crate::xml::{is_name, is_space, trim};

/// The kind of value of an element or an attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ValueType {
    /// Any content at all.
    Anything,
    String,
    Token,
    NonEmptyToken,
    Language,
    LanguageOrEmpty,
    Uri,
    Id,
    /// The id of a unit, group or object that the package is built with.
    Reference,
    /// The id of something that a description mentions.
    Citation,
    Boolean,
    /// A boolean that is false when empty.
    Flag,
    Int,
    Integer,
    Size,
    Decimal,
    Date,
    DateTime,
    DateOrDateTime,
    /// A date, a date and time, or a part of a date such as a year.
    AnyDate,
    Base64,
    /// Hexadecimal or base64.
    Digest,
}

impl ValueType {
    pub(super) const NAMES: [(&'static str, Self); 22] = [
        ("anything", Self::Anything),
        ("string", Self::String),
        ("anytoken", Self::Token),
        ("token", Self::NonEmptyToken),
        ("language", Self::Language),
        ("lang", Self::LanguageOrEmpty),
        ("uri", Self::Uri),
        ("id", Self::Id),
        ("reference", Self::Reference),
        ("citation", Self::Citation),
        ("boolean", Self::Boolean),
        ("flag", Self::Flag),
        ("int", Self::Int),
        ("integer", Self::Integer),
        ("size", Self::Size),
        ("decimal", Self::Decimal),
        ("date", Self::Date),
        ("datetime", Self::DateTime),
        ("dayortime", Self::DateOrDateTime),
        ("anydate", Self::AnyDate),
        ("base64", Self::Base64),
        ("digest", Self::Digest),
    ];

    /// The narrowest single type of XML Schema that holds all these values.
    pub fn xsd_name(self) -> &'static str {
        match self {
            Self::Anything | Self::String | Self::Digest => "string",
            Self::Token | Self::NonEmptyToken | Self::LanguageOrEmpty => "token",
            Self::DateOrDateTime | Self::AnyDate => "token",
            Self::Language => "language",
            Self::Uri => "anyURI",
            Self::Id => "ID",
            Self::Reference | Self::Citation => "NCName",
            Self::Boolean | Self::Flag => "boolean",
            Self::Int => "int",
            Self::Integer => "integer",
            Self::Size => "positiveInteger",
            Self::Decimal => "decimal",
            Self::Date => "date",
            Self::DateTime => "dateTime",
            Self::Base64 => "base64Binary",
        }
    }

    /// Whether the standard allows this text. White space around it does not count.
    pub fn accepts(self, text: &str) -> bool {
        let value = trim(text);
        match self {
            Self::Anything | Self::String | Self::Token => true,
            Self::NonEmptyToken => !value.is_empty(),
            Self::Language => is_language(value),
            Self::LanguageOrEmpty => text.is_empty() || is_language(value),
            Self::Uri => is_uri(value),
            Self::Id | Self::Reference | Self::Citation => is_name(value),
            Self::Boolean => parse_boolean(value).is_some(),
            Self::Flag => text.is_empty() || parse_boolean(value).is_some(),
            Self::Int => value.parse::<i32>().is_ok(),
            Self::Integer => is_digits(unsigned(value)),
            Self::Size => {
                let digits = value.strip_prefix('+').unwrap_or(value);
                is_digits(digits) && digits.bytes().any(|digit| digit != b'0')
            }
            Self::Decimal => is_digits(&unsigned(value).replacen('.', "", 1)),
            Self::Date => Date::parse(value).is_some_and(|date| date.has_day() && !date.has_time()),
            Self::DateTime => Date::parse(value).is_some_and(|date| date.has_time()),
            Self::DateOrDateTime => Date::parse(value).is_some_and(|date| date.has_day()),
            Self::AnyDate => Date::parse(value).is_some(),
            Self::Base64 => decode_base64(value).is_some(),
            Self::Digest => is_hexadecimal(value) || decode_base64(value).is_some(),
        }
    }

    /// Whether the text is one that the standard refuses but that can only mean one thing.
    pub(crate) fn tolerates(self, text: &str) -> bool {
        self == Self::Uri || (self == Self::Size && trim(text) == "0")
    }

    pub(crate) fn refusal(self, text: &str) -> Finding {
        let value = trim(text);
        match self {
            _ if value.is_empty() => messages::seda_empty_value(),
            Self::Language | Self::LanguageOrEmpty => messages::seda_bad_language(value),
            Self::Id | Self::Reference | Self::Citation => messages::seda_bad_id(value),
            Self::Boolean | Self::Flag => messages::seda_bad_boolean(value),
            Self::Int | Self::Integer => messages::seda_bad_number(value, "12"),
            Self::Decimal => messages::seda_bad_number(value, "12.5"),
            Self::Size => messages::seda_bad_size(value),
            Self::Date => messages::seda_bad_date(value, "2024-12-31"),
            Self::DateTime => messages::seda_bad_date(value, "2024-12-31T17:30:00"),
            Self::DateOrDateTime => {
                messages::seda_bad_date(value, "2024-12-31, 2024-12-31T17:30:00")
            }
            Self::AnyDate => {
                messages::seda_bad_date(value, "2024, 2024-12, 2024-12-31, 2024-12-31T17:30:00")
            }
            Self::Base64 => messages::seda_bad_base64(),
            Self::Digest => messages::seda_bad_digest(value),
            Self::Uri => messages::seda_bad_uri(value),
            Self::Anything | Self::String | Self::Token | Self::NonEmptyToken => {
                messages::seda_empty_value()
            }
        }
    }
}

/// The text with each run of white space made one space, and none at its ends.
pub(crate) fn collapse(text: &str) -> Cow<'_, str> {
    let text = trim(text);
    if !text.contains(['\t', '\n', '\r']) && !text.contains("  ") {
        return Cow::Borrowed(text);
    }
    Cow::Owned(text.split(is_space).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" "))
}

pub(crate) fn parse_boolean(text: &str) -> Option<bool> {
    match text {
        "true" | "1" => Some(true),
        "false" | "0" => Some(false),
        _ => None,
    }
}

pub(crate) fn decode_base64(text: &str) -> Option<Vec<u8>> {
    let letters: Vec<u8> = text.bytes().filter(|byte| !byte.is_ascii_whitespace()).collect();
    BASE64_STANDARD.decode(letters).ok()
}

fn is_hexadecimal(text: &str) -> bool {
    // Without an early exit the loop is vectorised, and digests are a large part of a manifest.
    text.len().is_multiple_of(2)
        && text.bytes().fold(true, |all, byte| all & byte.is_ascii_hexdigit())
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(['+', '-']).unwrap_or(text)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_language(text: &str) -> bool {
    text.split('-').enumerate().all(|(rank, part)| {
        let is_allowed =
            |byte: u8| byte.is_ascii_alphabetic() || (rank > 0 && byte.is_ascii_digit());
        (1..=8).contains(&part.len()) && part.bytes().all(is_allowed)
    })
}

fn is_uri(text: &str) -> bool {
    let is_escape = |rest: &str| rest.get(..2).is_some_and(is_hexadecimal);
    let is_scheme = |scheme: &str| {
        scheme.starts_with(|first: char| first.is_ascii_alphabetic())
            && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte))
    };
    let first_segment = text.split(['/', '?', '#']).next().unwrap_or_default();
    first_segment.split_once(':').is_none_or(|(scheme, _)| is_scheme(scheme))
        && text.matches('#').count() < 2
        && text.split('%').skip(1).all(is_escape)
}
