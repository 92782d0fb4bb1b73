//! Dates as people type them, and the units that are dated within a period.

use std::ops::{Bound, RangeInclusive};

use chartrier_finding::Finding;
use jiff::civil::Date;

use super::messages;
use crate::field::Instant;
use crate::filter::Filter;

/// A unit is dated by the first of these that it has.
pub const DATES: [&str; 4] = ["TransactedDate", "StartDate", "CreatedDate", "EndDate"];

/// The days of a year, a month or a day. The year comes first or last, with its four digits.
fn days(text: &str) -> Option<RangeInclusive<Date>> {
    let mut parts: Vec<&str> = text.trim().split(['/', '-', '.']).collect();
    if parts[0].len() != 4 {
        parts.reverse();
    }
    let year = Some(parts[0]).filter(|year| year.len() == 4)?.parse().ok()?;
    let date =
        |month: &str, day: &str| Date::new(year, month.parse().ok()?, day.parse().ok()?).ok();
    match parts[1..] {
        [] => date("1", "1").map(|first| first..=first.last_of_year()),
        [month] => date(month, "1").map(|first| first..=first.last_of_month()),
        [month, day] => date(month, day).map(|day| day..=day),
        _ => None,
    }
}

pub(super) fn day(text: &str) -> Option<Date> {
    days(text).filter(|days| days.start() == days.end()).map(|days| *days.start())
}

/// Units with a date in the period, or whose own period spans it.
pub(super) fn filter(from: Option<&str>, to: Option<&str>) -> Result<Filter, Finding> {
    let moment = |text: &str, at: fn(RangeInclusive<Date>) -> String| {
        let typed = days(text).and_then(|days| Instant::parse(&at(days)));
        typed.or_else(|| Instant::parse(text)).ok_or_else(|| messages::search_date_unreadable(text))
    };
    let from = from.map(|text| moment(text, |days| days.start().to_string())).transpose()?;
    let to =
        to.map(|text| moment(text, |days| format!("{}T23:59:59.999", days.end()))).transpose()?;
    if from.or(to).is_none() {
        return Ok(Filter::everything());
    }
    let bounds = [from, to].map(|moment| moment.map_or(Bound::Unbounded, Bound::Included));
    let within = DATES.map(|field| Filter::date_range(field, (bounds[0], bounds[1])));
    let spanning = from.zip(to).map(|(from, to)| {
        Filter::all([Filter::date_range("StartDate", ..=to), Filter::date_range("EndDate", from..)])
    });
    Ok(Filter::any(within.into_iter().chain(spanning)))
}
