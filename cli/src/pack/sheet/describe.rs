//! Makes a unit's description from its row.

use chartrier_finding::Finding;
use chartrier_seda::{SedaVersion, TermType, Unit, UnitBuilder};

use super::columns::Columns;
use super::messages;
use super::table::Row;

pub(super) struct Describer<'a> {
    pub(super) columns: &'a Columns,
    pub(super) version: SedaVersion,
    /// Says that a date such as 01/02/2024 was met, and how it was read.
    pub(super) ambiguous_date: Option<Finding>,
}

impl Describer<'_> {
    /// `title` and `level` serve where the row gives none.
    pub(super) fn unit(&mut self, row: &Row, title: &str, level: &str) -> Result<Unit, Finding> {
        self.columns.check_width(row)?;
        let cell = |column: usize| row.cells.get(column).map_or("", String::as_str);
        let mut builder = UnitBuilder::new(self.version);
        let mut defaults = vec![("DescriptionLevel", level), ("Title", title)];
        for field in self.columns.fields.iter().filter(|field| !cell(field.column).is_empty()) {
            let written = cell(field.column);
            let value = match field.term_type {
                // SEDA would take it for a year.
                Some(TermType::Date) if written.parse::<u32>().is_ok_and(|year| year > 9999) => {
                    return Err(messages::sheet_serial_date(written).at_field(&field.path));
                }
                Some(TermType::Date) => self.date(written, row.line),
                Some(TermType::Boolean) => boolean(written),
                _ => None,
            };
            let attribute = field.attribute_column.map(cell).filter(|text| !text.is_empty());
            let attribute = attribute.map(|text| {
                parse_attribute(text)
                    .ok_or_else(|| messages::sheet_bad_attribute(text).at_field(&field.path))
            });
            builder.set(
                &field.path,
                value.as_deref().unwrap_or(written),
                attribute.transpose()?,
            )?;
            let element = field.path.split('.').next();
            defaults.retain(|(name, _)| Some(*name) != element);
        }
        for (name, value) in defaults {
            if value.is_empty() {
                return Err(messages::sheet_empty_cell(name));
            }
            builder.set(name, value, None)?;
        }
        builder.build()
    }

    /// The SEDA form of a date as a spreadsheet writes it: `31/12/2020`, `2020-12-31 08:30`.
    fn date(&mut self, written: &str, line: u64) -> Option<String> {
        let (day, time) = written.split_once(' ').unwrap_or((written, ""));
        let parts: Vec<&str> = day.split(['/', '.', '-']).collect();
        let numbers: Vec<u16> =
            parts.iter().map(|part| part.parse().ok()).collect::<Option<_>>()?;
        let (year, month, day, is_ambiguous) = match numbers[..] {
            [year, month, day] if parts[0].len() == 4 => (year, month, day, false),
            [day, month, year] if parts[2].len() == 4 => {
                (year, month, day, day <= 12 && day != month)
            }
            _ => return None,
        };
        let date = format!("{year:04}-{month:02}-{day:02}");
        let read = match time.matches(':').count() {
            0 if time.is_empty() => date,
            1 => format!("{date}T{time:0>5}:00"),
            _ => format!("{date}T{time:0>8}"),
        };
        chartrier_seda::parse_date(&read)?;
        if is_ambiguous && self.ambiguous_date.is_none() {
            self.ambiguous_date = Some(messages::sheet_day_first(written, &read).at_line(line));
        }
        Some(read)
    }
}

fn boolean(written: &str) -> Option<String> {
    match written.to_lowercase().as_str() {
        "true" | "vrai" | "oui" | "yes" => Some("true".into()),
        "false" | "faux" | "non" | "no" => Some("false".into()),
        _ => None,
    }
}

/// `xml:lang="fr"`, with any quotes or none.
fn parse_attribute(text: &str) -> Option<(&str, &str)> {
    const QUOTES: [char; 6] = ['"', '\'', '“', '”', '«', '»'];
    let (name, value) = text.split_once('=')?;
    let (name, value) = (name.trim(), value.trim().trim_matches(QUOTES).trim());
    let plain = name.strip_prefix("xml:").unwrap_or(name);
    let is_name = plain.starts_with(char::is_alphabetic)
        && plain.chars().all(|letter| letter.is_alphanumeric() || "-_".contains(letter));
    let is_alone = !value.contains('"') && !value.contains("='");
    (is_name && is_alone && !value.contains(char::is_control)).then_some((name, value))
}
