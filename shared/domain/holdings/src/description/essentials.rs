//! What every unit must have: a title, and dates in order.

use chartrier_finding::Finding;
use chartrier_seda::parse_date;
use jiff::tz::TimeZone;
use jiff::{Span, Timestamp};
use serde_json::{Map, Value};

use super::{each, messages};

pub(super) fn title_fault(description: &Map<String, Value>) -> Option<Finding> {
    let translations = description.get("Title_").and_then(Value::as_object);
    let titles = description.get("Title").into_iter();
    let mut titles = titles.chain(translations.into_iter().flat_map(Map::values)).flat_map(each);
    let is_written = |title: &Value| title.as_str().is_some_and(|text| !text.trim().is_empty());
    (!titles.any(is_written)).then(|| messages::title_missing().at_field("Title"))
}

/// Refuses a period that ends before it starts.
pub(super) fn period_fault(
    description: &Map<String, Value>,
    [start_key, end_key]: [&str; 2],
) -> Option<Finding> {
    let first = |key| each(description.get(key)?).first()?.as_str();
    let (start, end) = (first(start_key)?, first(end_key)?);
    (last_instant(end)? < parse_date(start)?)
        .then(|| messages::ends_before_start(end, start).at_field(end_key))
}

/// A period that ends in `2019` lasts through that December.
fn last_instant(date: &str) -> Option<Timestamp> {
    let (date, first) = (date.trim(), parse_date(date)?);
    if date.contains('T') {
        return Some(first);
    }
    let zone_length = if date.contains(':') { "+00:00".len() } else { 0 };
    let body = date.get(1..date.len().checked_sub(zone_length)?)?;
    let length = match body.matches('-').count() {
        0 => Span::new().years(1),
        1 => Span::new().months(1),
        _ => Span::new().days(1),
    };
    let next = first.to_zoned(TimeZone::UTC).saturating_add(length);
    next.timestamp().checked_sub(Span::new().nanoseconds(1)).ok()
}
