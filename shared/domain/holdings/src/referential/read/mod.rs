//! Reads the files of referentials, as people save them, into records that are yet to be checked.

mod json;
mod table;

use chartrier_finding::Finding;
use chartrier_ports::Fault;
use serde::de::DeserializeOwned;

use super::{Kind, Row};
use crate::referential::row::typed;

pub(super) use chartrier_table::fold;
pub(super) use chartrier_table::is_workbook;
pub(super) use json::read_json;
pub(super) use table::{FORMULA_STARTS, LIST_SEPARATOR, read_table};

/// The most records in one referential.
pub(super) const MOST_RECORDS: usize = 200_000;

/// A record that is put forward.
#[derive(Clone, Debug, Default)]
pub(super) struct Candidate {
    /// Where it starts in its file.
    pub(super) line: Option<u64>,
    pub(super) row: Row,
}

/// What a file holds, and the faults of the lines that give no record.
#[derive(Debug, Default)]
pub(super) struct Reading {
    pub(super) candidates: Vec<Candidate>,
    pub(super) faults: Vec<Finding>,
    pub(super) warnings: Vec<Finding>,
}

impl Reading {
    pub(super) fn of(rows: impl IntoIterator<Item = Row>) -> Self {
        let candidates = rows.into_iter().map(|row| Candidate { line: None, row }).collect();
        Self { candidates, ..Self::default() }
    }

    pub(super) fn refused(faults: Vec<Finding>) -> Self {
        Self { faults, ..Self::default() }
    }
}

impl Candidate {
    /// Its typed record, once it is normalized. The fields at fault have their defaults.
    pub(super) fn record<T: DeserializeOwned>(&self) -> Result<T, Fault> {
        typed(&self.row)
    }

    /// Whether it has a valid value for this field.
    pub(super) fn has(&self, field: &str) -> bool {
        self.row.contains_key(field)
    }

    /// Empty if it has none.
    pub(super) fn identifier(&self, kind: Kind) -> &str {
        super::text(&self.row, kind.key())
    }
}
