//! A referential as a file that imports again.

use bytes::Bytes;
use chartrier_core::error::broken;
use chartrier_core::store::blocking;
use chartrier_core::{Refusal, Result};
use chartrier_ports::Fault;
use serde_json::Value;

use super::kinds::formats;
use super::read::{FORMULA_STARTS, LIST_SEPARATOR};
use super::revision::VERSION;
use super::snapshot::{Referential, current_referential, source_file};
use super::{Kind, Row, messages, text};
use crate::Requester;

/// The file's name and its bytes.
pub async fn export_referential(requester: &Requester, kind: Kind) -> Result<(String, Bytes)> {
    let referential = current_referential(&requester.core, kind, requester.tenant()).await?;
    let (extension, bytes) = match kind {
        Kind::Formats => {
            let file = source_file(&requester.core, &referential, formats::SIGNATURES).await?;
            ("xml", file.ok_or_else(|| Refusal::NotFound.with(messages::formats_built_in()))?)
        }
        _ if kind.is_tabular() => {
            ("csv", blocking(move || table(kind, referential.records())).await?)
        }
        _ => ("json", blocking(move || list(&referential)).await?),
    };
    Ok((format!("{}.{extension}", kind.name()), bytes))
}

fn list(referential: &Referential) -> Result<Bytes, Fault> {
    let without_version = |row: &Row| {
        let mut row = row.clone();
        row.shift_remove(VERSION);
        Value::from(row)
    };
    let records: Value = referential.records().iter().map(without_version).collect();
    Ok(format!("{records:#}\n").into())
}

/// With a byte order mark, without which Excel misreads accents.
pub(super) fn table(kind: Kind, records: &[Row]) -> Result<Bytes, Fault> {
    let is_wanted = |(position, name): &(usize, &str)| {
        *position < kind.usual_columns() || records.iter().any(|row| row.contains_key(*name))
    };
    let names = kind.fields().map(|field| field.name).enumerate();
    let columns: Vec<_> = names.filter(is_wanted).map(|(_, name)| name).collect();
    let mut writer = csv::Writer::from_writer(Vec::from("\u{feff}"));
    writer.write_record(&columns).map_err(broken)?;
    for row in records {
        let cell = |column: &&str| match cell_text(row, column) {
            formula if formula.starts_with(FORMULA_STARTS) => format!("'{formula}"),
            plain => plain,
        };
        writer.write_record(columns.iter().map(cell)).map_err(broken)?;
    }
    writer.into_inner().map(Bytes::from).map_err(broken)
}

fn cell_text(row: &Row, column: &str) -> String {
    match row.get(column) {
        Some(Value::Array(items)) => {
            items.iter().filter_map(Value::as_str).collect::<Vec<_>>().join(LIST_SEPARATOR)
        }
        _ => text(row, column).into(),
    }
}
