//! Dates, flags and attributes as people and spreadsheets write them.

/// The SEDA form of `31/12/2020` or `2020-12-31 08:30`, and whether the month could come first.
pub(crate) fn date(written: &str) -> Option<(String, bool)> {
    let (day, time) = written.split_once(' ').unwrap_or((written, ""));
    let parts: Vec<&str> = day.split(['/', '.', '-']).collect();
    let numbers: Vec<u16> = parts.iter().map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let (year, month, day, is_ambiguous) = match numbers[..] {
        [year, month, day] if parts[0].len() == 4 => (year, month, day, false),
        [day, month, year] if parts[2].len() == 4 => (year, month, day, day <= 12 && day != month),
        _ => return None,
    };
    let date = format!("{year:04}-{month:02}-{day:02}");
    let read = match time.matches(':').count() {
        0 if time.is_empty() => date,
        1 => format!("{date}T{time:0>5}:00"),
        _ => format!("{date}T{time:0>8}"),
    };
    chartrier_seda::parse_date(&read)?;
    Some((read, is_ambiguous))
}

pub(crate) fn boolean(written: &str) -> Option<bool> {
    match written.to_lowercase().as_str() {
        "true" | "vrai" | "oui" | "yes" | "1" => Some(true),
        "false" | "faux" | "non" | "no" | "0" => Some(false),
        _ => None,
    }
}

/// `xml:lang="fr"`, with any quotes or none.
pub(crate) fn attribute(text: &str) -> Option<(&str, &str)> {
    const QUOTES: [char; 6] = ['"', '\'', '“', '”', '«', '»'];
    let (name, value) = text.split_once('=')?;
    let (name, value) = (name.trim(), value.trim().trim_matches(QUOTES).trim());
    let plain = name.strip_prefix("xml:").unwrap_or(name);
    let is_name = plain.starts_with(char::is_alphabetic)
        && plain.chars().all(|letter| letter.is_alphanumeric() || "-_".contains(letter));
    let is_alone = !value.contains('"') && !value.contains("='");
    (is_name && is_alone && !value.contains(char::is_control)).then_some((name, value))
}
