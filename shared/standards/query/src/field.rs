//! The types of fields, and the reading of values as those types.

use jiff::civil::{Date, Time};
use jiff::fmt::temporal::Pieces;
use jiff::tz::Offset;

use crate::filter::Filter;
use crate::find::Reach;

/// How a field's values are compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FieldType {
    Text,
    Keyword,
    Date,
    Long,
    Double,
    Boolean,
}

/// Tells the type of each field. Documents and queries must be given the same answers.
pub trait FieldTypes: Send + Sync {
    /// `path` is dotted and has no array index.
    fn field_type(&self, path: &str) -> FieldType;

    /// Whether a text field sorts by its least or greatest word, as in Vitam, before its whole value.
    fn sorts_by_word(&self, _path: &str) -> bool {
        false
    }

    /// Narrows a test on a field to the values that the asker may read. `None` refuses the test.
    #[doc(hidden)]
    fn narrow(&self, _path: &str, test: Filter) -> Option<Filter> {
        Some(test)
    }

    /// Whether documents get the words that the search box needs.
    #[doc(hidden)]
    fn has_search_box(&self) -> bool {
        false
    }

    /// What the asker's `$find` may look at. Without it, there is no such operator.
    #[doc(hidden)]
    fn reach(&self) -> Option<&Reach> {
        None
    }

    /// Whether the asker may sort by the field, and count its values.
    #[doc(hidden)]
    fn may_aggregate(&self, _path: &str) -> bool {
        true
    }
}

impl<F: Fn(&str) -> FieldType + Send + Sync> FieldTypes for F {
    fn field_type(&self, path: &str) -> FieldType {
        self(path)
    }
}

/// A moment, in milliseconds since 1970 began in UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Instant(pub i64);

const EPOCH: jiff::civil::DateTime = Date::constant(1970, 1, 1).at(0, 0, 0, 0);

impl Instant {
    /// Reads a year, a month, a day or a time of ISO 8601 as its first moment, in UTC unless it
    /// has an offset.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        let (day, rest) = match text.len() {
            4 => return Self::parse(&format!("{text}-01-01")),
            7 => return Self::parse(&format!("{text}-01")),
            _ => text.split_at_checked(10)?,
        };
        if day.as_bytes()[4] != b'-' {
            return None;
        }
        if rest.starts_with(['Z', '+', '-']) {
            return Self::parse(&format!("{day}T00:00:00{rest}"));
        }
        let pieces = Pieces::parse(text).ok()?;
        let local = pieces.date().to_datetime(pieces.time().unwrap_or(Time::midnight()));
        let offset = pieces.to_numeric_offset().unwrap_or(Offset::UTC);
        let millis = i64::try_from(local.duration_since(EPOCH).as_millis()).ok()?;
        Some(Self(millis - i64::from(offset.seconds()) * 1000))
    }

    pub(crate) fn to_text(self) -> String {
        let moment = EPOCH.saturating_add(jiff::SignedDuration::from_millis(self.0));
        format!("{moment:.3}Z")
    }
}

impl From<jiff::Timestamp> for Instant {
    fn from(timestamp: jiff::Timestamp) -> Self {
        Self(timestamp.as_millisecond())
    }
}
