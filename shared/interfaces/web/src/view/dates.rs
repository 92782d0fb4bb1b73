//! Dates and times as people write them.

use jiff::Zoned;
use jiff::civil::{Date, Time};
use jiff::tz::{Offset, TimeZone};
use maud::{Markup, html};
use serde_json::{Value, json};

use crate::visit::Visit;

/// The day against which the archive judges rules, which is in UTC.
pub(crate) fn today() -> Date {
    jiff::Timestamp::now().to_zoned(TimeZone::UTC).date()
}

impl Visit {
    /// The day of a date or of an instant. What is neither, such as a year alone, stays as it is.
    pub(crate) fn day(&self, date: &str) -> String {
        match date.get(..10).and_then(|day| day.parse::<Date>().ok()) {
            Some(day) => day.strftime(self.say("%-d\u{a0}%b\u{a0}%Y", "%d/%m/%Y")).to_string(),
            None => date.into(),
        }
    }

    /// The day that it is where the archive is.
    pub(crate) fn local_today(&self) -> Date {
        jiff::Timestamp::now().to_zoned(self.zone()).date()
    }

    fn zone(&self) -> TimeZone {
        self.site
            .settings
            .as_ref()
            .and_then(|it| TimeZone::get(&it.time_zone).ok())
            .unwrap_or(TimeZone::UTC)
    }

    /// One of the archive's own instants, which are in UTC, in its time zone.
    pub(crate) fn local(&self, instant: &str) -> Option<Zoned> {
        Some(
            Offset::UTC
                .to_timestamp(instant.parse().ok().filter(|_| instant.len() > 10)?)
                .ok()?
                .to_zoned(self.zone()),
        )
    }

    pub(crate) fn instant(&self, instant: &str) -> Markup {
        html! {
            @if let Some(local) = self.local(instant) {
                time datetime={ (instant) "Z" } { (self.day_of(instant)) " " (local.strftime("%H:%M:%S %Z").to_string()) }
            } @else { (self.day(instant)) }
        }
    }

    pub(crate) fn day_of(&self, instant: &str) -> String {
        self.day(&self.local(instant).map_or(instant.into(), |local| local.date().to_string()))
    }

    /// The condition that an instant is on or after (`$gte`), or on or before (`$lte`), a local day.
    pub(crate) fn day_bound(&self, field: &str, operator: &str, day: Date) -> Value {
        let time =
            if operator == "$gte" { Time::MIN } else { jiff::civil::time(23, 59, 59, 999_000_000) };
        let local = day.to_datetime(time).to_zoned(self.zone());
        json!({operator: {field: local.map_or(day.to_string(), |it| format!("{:.3}", Offset::UTC.to_datetime(it.timestamp())))}})
    }

    /// From a first to a last day. Whole years are given as years.
    pub(crate) fn period(&self, start: &str, end: &str) -> String {
        let mut ends = match (start.split_once("-01-01"), end.split_once("-12-31")) {
            (Some((first, _)), Some((last, _))) => vec![first.to_owned(), last.to_owned()],
            _ => vec![self.day(start), self.day(end)],
        };
        ends.dedup();
        ends.join("\u{a0}– ")
    }

    /// A date of a description: a day as the language writes it, then any time, to the second.
    pub(crate) fn date(&self, date: &str) -> String {
        let time = date
            .get(10..)
            .and_then(|rest| rest.strip_prefix('T'))
            .filter(|it| !it.trim_matches(['0', ':', '.']).is_empty());
        let Some(time) = time else { return self.day(date) };
        let (clock, rest) = time.split_once('.').unwrap_or((time, ""));
        let offset = rest.trim_start_matches(|it: char| it.is_ascii_digit());
        format!("{} {clock}{offset}", self.day(date)).replace('Z', " UTC")
    }
}
