//! Reads the dates that people type.

use chartrier_table::fold;
use jiff::civil::Date;

use crate::failure::{Failure, Result};
use crate::messages;
use crate::params::Params;

/// In English and in French, without accents.
const MONTHS: [[&str; 2]; 12] = [
    ["january", "janvier"],
    ["february", "fevrier"],
    ["march", "mars"],
    ["april", "avril"],
    ["may", "mai"],
    ["june", "juin"],
    ["july", "juillet"],
    ["august", "aout"],
    ["september", "septembre"],
    ["october", "octobre"],
    ["november", "novembre"],
    ["december", "decembre"],
];
const ORDINAL_ENDINGS: [&str; 5] = ["er", "st", "nd", "rd", "th"];

/// `13/03/2011`, `13 March 2011` and `mars 2011` as the archive keeps them. In figures, the day
/// comes first in both languages. Anything else is left for the archive to judge.
pub(crate) fn iso_date(typed: &str) -> String {
    read(typed).unwrap_or_else(|| typed.trim().into())
}

fn read(typed: &str) -> Option<String> {
    let parts = typed.split(|it: char| it.is_whitespace() || "/.-,".contains(it));
    let mut parts = Vec::from_iter(parts.filter(|part| !part.is_empty()));
    if parts.len() == 3 && parts[0].len() == 4 && parts[0].parse::<u16>().is_ok() {
        parts.reverse();
    }
    let (year, before) = parts.split_last()?;
    let year = year.parse::<u16>().ok().filter(|_| year.len() == 4)? as i16;
    let (day, month) = match *before {
        [month] => (None, month),
        [month, day] if month.starts_with(char::is_alphabetic) => (Some(day), month),
        [day, month] => (Some(day), month),
        _ => return None,
    };
    let date = Date::new(year, month_number(month)?, day.map_or(Some(1), day_number)?).ok()?;
    Some(date.strftime(if day.is_some() { "%F" } else { "%Y-%m" }).to_string())
}

fn day_number(text: &str) -> Option<i8> {
    ORDINAL_ENDINGS.iter().find_map(|ending| text.strip_suffix(ending)).unwrap_or(text).parse().ok()
}

/// A name may be cut short, as long as it fits one month alone.
fn month_number(text: &str) -> Option<i8> {
    if let Ok(number) = text.parse() {
        return Some(number);
    }
    let start = Some(fold(text)).filter(|start| start.len() >= 3)?;
    let mut fitting =
        (1..).zip(MONTHS).filter(|(_, names)| names.iter().any(|name| name.starts_with(&start)));
    fitting.next().filter(|_| fitting.next().is_none()).map(|(number, _)| number)
}

impl Params {
    /// The day that was typed under this name, if any.
    pub(crate) fn day(&self, name: &str) -> Result<Option<Date>> {
        let read = |typed| {
            iso_date(typed).parse().map_err(|_| Failure::invalid(messages::web_not_a_day(typed)))
        };
        self.given(name).map(read).transpose()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_the_usual_ways_to_write_a_date() {
        for (typed, read) in [
            (" 13/03/2011 ", "2011-03-13"),
            ("3.4.2011", "2011-04-03"),
            ("13 MARCH 2011", "2011-03-13"),
            ("March 13th, 2011", "2011-03-13"),
            ("1er août 1888", "1888-08-01"),
            ("2 févr. 0950", "0950-02-02"),
            ("juil 2011", "2011-07"),
            ("03/2011", "2011-03"),
            ("2011/3/13", "2011-03-13"),
        ] {
            assert_eq!(iso_date(typed), read);
        }
    }

    #[test]
    fn leaves_the_rest_as_it_was_typed() {
        for typed in [
            "2011",
            "2011-03-13",
            "2011-03-13T10:00:00",
            "31/02/2011",
            "03/13/2011",
            "13/03/11",
            "1 jui 2011",
            "1 ma 2011",
            "1914-1918",
            "",
        ] {
            assert_eq!(iso_date(typed), typed);
        }
    }

    #[test]
    fn reads_any_day_back_and_survives_any_mutation() {
        let mut random = fastrand::Rng::with_seed(7);
        for _ in 0..2000 {
            let day =
                Date::new(random.i16(1000..3000), random.i8(1..=12), random.i8(1..=28)).unwrap();
            let written = day
                .strftime(random.choice(["%-d\u{a0}%b\u{a0}%Y", "%d/%m/%Y", "%B %-d, %Y"]).unwrap())
                .to_string();
            assert_eq!(iso_date(&written), day.to_string());

            let mut letters = Vec::from_iter(written.chars());
            letters.insert(
                random.usize(..letters.len()),
                random.choice("09-+ /é٣".chars().collect::<Vec<_>>()).unwrap(),
            );
            let mutated = String::from_iter(letters);
            assert!(
                read(&mutated).is_none_or(|it| format!("{it}-01")[..10].parse::<Date>().is_ok()),
                "{mutated}"
            );
        }
    }
}
