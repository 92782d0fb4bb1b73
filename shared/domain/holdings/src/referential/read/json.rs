//! A JSON list of records, each with its line.

use chartrier_finding::Finding;
use serde_json::Value;
use serde_json::value::RawValue;

use super::{Candidate, MOST_RECORDS, Reading};
use crate::referential::messages;

/// Fails if the file is not JSON at all.
pub(in crate::referential) fn read_json(bytes: &[u8]) -> Result<Reading, Finding> {
    let (text, warning) = chartrier_table::decode(bytes, false)?;
    let not_json = |error: serde_json::Error, first_line: u64| {
        messages::file_not_json(&error).at_line(first_line + (error.line() as u64).max(1) - 1)
    };
    let items: Vec<&RawValue> = match text.trim_start().starts_with('{') {
        true => serde_json::from_str(&text).map(|single| vec![single]),
        false => serde_json::from_str(&text),
    }
    .map_err(|error| not_json(error, 1))?;
    if items.len() > MOST_RECORDS {
        return Ok(Reading::refused(vec![messages::too_many_records(MOST_RECORDS)]));
    }
    let mut reading = Reading { warnings: warning.into_iter().collect(), ..Reading::default() };
    let (mut line, mut counted) = (1, 0);
    for item in items {
        let start = item.get().as_ptr().addr() - text.as_ptr().addr();
        line += text[counted..start].matches('\n').count() as u64;
        counted = start;
        match serde_json::from_str(item.get()).map_err(|error| not_json(error, line))? {
            Value::Object(row) => reading.candidates.push(Candidate { line: Some(line), row }),
            other => reading.faults.push(messages::not_an_object(other).at_line(line)),
        }
    }
    Ok(reading)
}
