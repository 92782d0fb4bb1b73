//! The date forms of XML Schema.

use jiff::Timestamp;
use jiff::civil::DateTime;
use jiff::tz::Offset;

/// The first instant that a SEDA date covers: a year, a month, a day, or a date and time.
///
/// A date without a zone is in UTC. The forms without a year (`--05-01`) name no instant.
pub fn parse_date(text: &str) -> Option<Timestamp> {
    let date = Date::parse(text.trim())?;
    let year = i16::try_from(date.year?).ok()?;
    let [hour, minute, second] = date.time.unwrap_or_default();
    let (month, day) = (date.month.unwrap_or(1), date.day.unwrap_or(1));
    let mut civil = DateTime::new(year, month, day, hour % 24, minute, second, date.nanos).ok()?;
    if hour == 24 {
        civil = civil.tomorrow().ok()?;
    }
    Offset::from_seconds(date.offset_minutes * 60).ok()?.to_timestamp(civil).ok()
}

#[derive(Default)]
pub(crate) struct Date {
    year: Option<i32>,
    month: Option<i8>,
    day: Option<i8>,
    time: Option<[i8; 3]>,
    nanos: i32,
    offset_minutes: i32,
}

impl Date {
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (body, offset_minutes) = split_zone(text)?;
        let mut date = Self { offset_minutes, ..Self::default() };
        if let Some(day) = body.strip_prefix("---") {
            date.day = Some(two_digits(day)?);
        } else if let Some(month_and_day) = body.strip_prefix("--") {
            date.read_month_and_day(month_and_day)?;
        } else {
            date.read_from_year(body)?;
        }
        date.is_in_calendar().then_some(date)
    }

    pub(crate) fn has_day(&self) -> bool {
        self.year.is_some() && self.day.is_some()
    }

    pub(crate) fn has_time(&self) -> bool {
        self.time.is_some()
    }

    fn read_from_year(&mut self, text: &str) -> Option<()> {
        let (sign, text) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
        let (year, rest) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
        if year.len() < 4 || (year.len() > 4 && year.starts_with('0')) {
            return None;
        }
        self.year = Some(sign * year.parse::<i32>().ok().filter(|year| *year != 0)?);
        if rest.is_empty() {
            return Some(());
        }
        let rest = rest.strip_prefix('-')?;
        let Some((month_and_day, time)) = rest.split_once('T') else {
            return self.read_month_and_day(rest);
        };
        self.read_month_and_day(month_and_day)?;
        self.day.and(self.read_time(time))
    }

    fn read_month_and_day(&mut self, text: &str) -> Option<()> {
        let (month, day) = text.split_at_checked(2)?;
        self.month = Some(two_digits(month)?);
        if !day.is_empty() {
            self.day = Some(two_digits(day.strip_prefix('-')?)?);
        }
        Some(())
    }

    fn read_time(&mut self, text: &str) -> Option<()> {
        let (clock, fraction) = text.split_once('.').unwrap_or((text, "0"));
        if fraction.is_empty() || !fraction.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let digits = fraction.bytes().chain(std::iter::repeat(b'0')).take(9);
        self.nanos = digits.fold(0, |nanos, digit| nanos * 10 + i32::from(digit - b'0'));
        let mut parts = clock.splitn(3, ':').map(two_digits);
        let time = [parts.next()??, parts.next()??, parts.next()??];
        self.time = Some(time);
        let is_end_of_day = time == [24, 0, 0] && self.nanos == 0;
        (is_end_of_day || (time[0] < 24 && time[1] < 60 && time[2] < 60)).then_some(())
    }

    fn is_in_calendar(&self) -> bool {
        let is_leap = |year: i32| year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        let days = match self.month {
            Some(2) if self.year.is_none_or(is_leap) => 29,
            Some(2) => 28,
            Some(4 | 6 | 9 | 11) => 30,
            Some(1..=12) | None => 31,
            Some(_) => return false,
        };
        self.day.is_none_or(|day| (1..=days).contains(&day))
    }
}

/// The text before the zone, and the zone in minutes east of UTC.
fn split_zone(text: &str) -> Option<(&str, i32)> {
    if let Some(body) = text.strip_suffix('Z') {
        return Some((body, 0));
    }
    let [.., sign @ (b'+' | b'-'), _, _, b':', _, _] = text.as_bytes() else {
        return Some((text, 0));
    };
    let (body, zone) = text.split_at_checked(text.len() - "+00:00".len())?;
    let (hours, minutes) = (two_digits(zone.get(1..3)?)?, two_digits(zone.get(4..)?)?);
    let offset = i32::from(hours) * 60 + i32::from(minutes);
    (minutes < 60 && offset <= 14 * 60)
        .then_some((body, if *sign == b'-' { -offset } else { offset }))
}

fn two_digits(text: &str) -> Option<i8> {
    match text.as_bytes() {
        [tens @ b'0'..=b'9', ones @ b'0'..=b'9'] => {
            i8::try_from((tens - b'0') * 10 + (ones - b'0')).ok()
        }
        _ => None,
    }
}
