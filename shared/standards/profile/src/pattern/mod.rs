//! Regular expressions as people write them: in JavaScript's syntax, and with large counts.

mod compact;
mod syntax;

use chartrier_finding::Finding;

use crate::messages;
use compact::Compact;
pub(crate) use syntax::{translate, with_ascii_classes};

/// Matches in time that grows only with the text and the pattern.
#[derive(Clone, Debug)]
pub(crate) enum Matcher {
    Plain(regex::Regex),
    Compact(Box<Compact>),
}

impl Matcher {
    /// `translated` is what is compiled, and `source` what a message shows.
    pub(crate) fn new(source: &str, translated: &str) -> Result<Self, Finding> {
        let matcher = match regex::Regex::new(translated) {
            Err(error @ regex::Error::CompiledTooBig(_)) => {
                Compact::new(translated).map(|compact| Self::Compact(compact.into())).ok_or(error)
            }
            compiled => compiled.map(Self::Plain),
        };
        matcher.map_err(|error| messages::pattern_invalid(source, error))
    }

    /// As JSON Schema reads a pattern: `\w` and `\d` are ASCII.
    pub(crate) fn of_schema(source: &str) -> Result<Self, Finding> {
        Self::new(source, &with_ascii_classes(&translate(source)))
    }

    pub(crate) fn is_match(&self, text: &str) -> bool {
        match self {
            Self::Plain(expression) => expression.is_match(text),
            Self::Compact(expression) => expression.is_match(text),
        }
    }
}
