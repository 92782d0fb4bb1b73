//! Hands `boon` the patterns that are too large for it, as formats.
//!
//! A format is a plain function, which can hold no pattern. So there is a fixed set of them, and the
//! Nth finds the Nth pattern of the profile that its thread is checking.

use std::cell::RefCell;
use std::error::Error;
use std::sync::Arc;

use boon::{Compiler, Format};
use chartrier_finding::Finding;
use serde_json::Value;

use crate::messages;
use crate::pattern::Matcher;

pub(super) const FORMAT_PREFIX: &str = "chartrier-pattern-";

macro_rules! formats {
    ($($place:literal)*) => {
        [$(Format { name: concat!("chartrier-pattern-", $place), func: check::<$place> }),*]
    };
}

static FORMATS: [Format; 32] = formats!(
    0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31
);

thread_local! {
    static IN_USE: RefCell<LargePatterns> = RefCell::default();
}

/// Each with its source.
#[derive(Clone, Default)]
pub(super) struct LargePatterns(Arc<Vec<(String, Matcher)>>);

impl LargePatterns {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The name of the format that stands for a pattern, if it is too large for `boon`.
    pub(super) fn format_for(&mut self, source: &str) -> Result<Option<&'static str>, Finding> {
        if let Some(place) = self.0.iter().position(|(known, _)| known == source) {
            return Ok(Some(FORMATS[place].name));
        }
        // What does not parse is left to `boon`, which knows a few more escapes and gives the place.
        let matcher = match Matcher::of_schema(source) {
            Ok(matcher @ Matcher::Compact(_)) => matcher,
            Err(fault) if regex_syntax::parse(&crate::pattern::translate(source)).is_ok() => {
                return Err(fault);
            }
            _ => return Ok(None),
        };
        let too_many = || messages::too_many_large_patterns(FORMATS.len());
        let format = FORMATS.get(self.0.len()).ok_or_else(too_many)?;
        Arc::make_mut(&mut self.0).push((source.into(), matcher));
        Ok(Some(format.name))
    }

    pub(super) fn register(&self, compiler: &mut Compiler) {
        FORMATS[..self.0.len()].iter().for_each(|format| compiler.register_format(*format));
    }

    /// Runs a validation with these patterns.
    pub(super) fn during<T>(&self, validate: impl FnOnce() -> T) -> T {
        IN_USE.set(self.clone());
        let result = validate();
        IN_USE.take();
        result
    }
}

/// The error is the pattern's source.
fn check<const PLACE: usize>(value: &Value) -> Result<(), Box<dyn Error>> {
    IN_USE.with_borrow(|patterns| match (patterns.0.get(PLACE), value.as_str()) {
        (Some((source, matcher)), Some(text)) if !matcher.is_match(text) => {
            Err(source.as_str().into())
        }
        _ => Ok(()),
    })
}
