//! Numbers, sizes and dates as people write them.

use jiff::Zoned;
use jiff::civil::{Date, Time};
use jiff::tz::{Offset, TimeZone};
use maud::{Markup, html};
use serde_json::{Value, json};

use crate::visit::{Visit, Words};

pub(crate) fn today() -> Date {
    jiff::Timestamp::now().to_zoned(TimeZone::UTC).date()
}

impl Visit {
    pub(crate) fn number(&self, number: u64) -> String {
        match number {
            0..1000 => number.to_string(),
            _ => {
                let separator = self.say(',', '\u{202f}');
                format!("{}{separator}{:03}", self.number(number / 1000), number % 1000)
            }
        }
    }

    /// A number with its noun, such as "1 unit" or "3 units".
    pub(crate) fn count(&self, number: u64, one: Words, several: Words) -> String {
        let is_singular = self.say(number == 1, number <= 1);
        format!("{} {}", self.number(number), self.words(if is_singular { one } else { several }))
    }

    pub(crate) fn units(&self, number: u64) -> String {
        self.count(number, ["unit", "unité"], ["units", "unités"])
    }

    pub(crate) fn size(&self, bytes: u64) -> String {
        let byte = self.say('B', 'o');
        let power = (bytes.max(1).ilog10() / 3).min(5);
        let Some(prefix) = power.checked_sub(1).map(|i| ['k', 'M', 'G', 'T', 'P'][i as usize])
        else {
            return format!("{bytes}\u{a0}{byte}");
        };
        let scaled = format!("{:.1}", bytes as f64 / 1000f64.powi(power as i32));
        format!("{}\u{a0}{prefix}{byte}", scaled.replace('.', self.say(".", ",")))
    }

    /// The day of a date or of an instant. What is neither, such as a year alone, stays as it is.
    pub(crate) fn day(&self, date: &str) -> String {
        match date.get(..10).and_then(|day| day.parse::<Date>().ok()) {
            Some(day) => day.strftime(self.say("%Y-%m-%d", "%d/%m/%Y")).to_string(),
            None => date.into(),
        }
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
    pub(crate) fn day_bound(&self, field: &str, operator: &str, day: &str) -> Value {
        let time =
            if operator == "$gte" { Time::MIN } else { jiff::civil::time(23, 59, 59, 999_000_000) };
        let local = iso_date(day)
            .parse::<Date>()
            .and_then(|day| day.to_datetime(time).to_zoned(self.zone()));
        json!({operator: {field: local.map_or(day.into(), |it| format!("{:.3}", Offset::UTC.to_datetime(it.timestamp())))}})
    }

    /// From a first to a last day. Whole years are given as years.
    pub(crate) fn period(&self, start: &str, end: &str) -> String {
        let mut ends = match (start.split_once("-01-01"), end.split_once("-12-31")) {
            (Some((first, _)), Some((last, _))) => vec![first.to_owned(), last.to_owned()],
            _ => vec![self.day(start), self.day(end)],
        };
        ends.dedup();
        ends.join(" – ")
    }

    /// A date of a description: a day as the language writes it, then any time as it was given.
    pub(crate) fn date(&self, date: &str) -> String {
        let time = date
            .get(10..)
            .and_then(|rest| rest.strip_prefix('T'))
            .filter(|it| !it.trim_matches(['0', ':', '.']).is_empty());
        time.map_or_else(|| self.day(date), |time| format!("{} {time}", self.day(date)))
    }
}

/// `13/03/2011` and `03/2011` as the archive keeps them. Anything else is left for it to judge.
pub(crate) fn iso_date(typed: &str) -> String {
    let parts = Vec::from_iter(typed.trim().split(['/', '.', '-']));
    let is_numeric =
        parts.iter().all(|part| !part.is_empty() && part.bytes().all(|it| it.is_ascii_digit()));
    match parts[..] {
        [day, month, year] if is_numeric && year.len() == 4 && day.len() <= 2 => {
            format!("{year}-{month:0>2}-{day:0>2}")
        }
        [month, year] if is_numeric && year.len() == 4 && month.len() <= 2 => {
            format!("{year}-{month:0>2}")
        }
        _ => typed.trim().into(),
    }
}
