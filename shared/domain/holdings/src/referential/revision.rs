//! The next snapshot of a referential, and how it differs from the present one.

use std::collections::{BTreeMap, HashMap};

use chartrier_core::Moment;
use chartrier_finding::Finding;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::review::Review;
use super::snapshot::Snapshot;
use super::{Kind, Row, built_in, kinds, text};

/// The most records whose changes a report details.
const DETAILED_RECORDS: usize = 1000;
pub(super) const VERSION: &str = "#version";
/// What a record keeps when its replacement does not say.
const INHERITED: [&str; 4] = ["CreationDate", "ActivationDate", "DeactivationDate", "Path"];
/// What differs without making a record another.
const INCIDENTAL: [&str; 5] = [VERSION, "LastUpdate", "UpdateDate", "VersionPronom", "CreatedDate"];

/// What an import changes, or would change.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
#[non_exhaustive]
#[schemars(rename = "ImportReport")]
pub struct Report {
    pub added: Vec<String>,
    pub changed: Vec<String>,
    pub removed: Vec<String>,
    pub unchanged: usize,
    /// How many records earlier imports had left; built-in ones do not count.
    pub stored: usize,
    pub changes: BTreeMap<String, Vec<FieldChange>>,
    #[schemars(with = "Vec<serde_json::Map<String, Value>>")]
    pub warnings: Vec<Finding>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct FieldChange {
    pub field: String,
    pub from: Value,
    pub to: Value,
}

pub(super) struct Revision {
    pub(super) snapshot: Snapshot,
    pub(super) report: Report,
    /// The position in the snapshot of each record that is new or changed.
    touched: HashMap<String, usize>,
}

impl Revision {
    /// Takes the candidates of a review that found no fault.
    pub(super) fn merge(review: &mut Review) -> Self {
        let (kind, stored, now) = (review.kind, review.stored.clone(), json!(Moment::now()));
        let mut revision =
            Self { snapshot: stored.next(), report: Report::default(), touched: HashMap::new() };
        let built_in = built_in::records(kind, &review.core);
        if stored.snapshot.version > 0 {
            let is_built_in = |row: &&Row| stored.get(text(row, kind.key())) == Some(row);
            revision.report.stored =
                stored.records().len() - built_in.iter().filter(is_built_in).count();
        }
        let identifiers =
            review.candidates.iter().map(|candidate| candidate.identifier(kind).to_owned());
        let positions: HashMap<String, usize> = identifiers.zip(0..).collect();
        let mut given: Vec<_> = review.candidates.drain(..).map(|given| Some(given.row)).collect();
        for old in stored.records() {
            let identifier = text(old, kind.key());
            match positions.get(identifier).and_then(|position| given[*position].take()) {
                Some(new) => revision.replace(kind, old, new, &now),
                None if review.replaces_all() && !kinds::is_permanent(review, identifier) => {
                    revision.report.removed.push(identifier.into());
                }
                None => revision.snapshot.records.push(old.clone()),
            }
        }
        for mut new in given.into_iter().flatten() {
            stamp(kind, &mut new, None, &now);
            revision.report.added.push(text(&new, kind.key()).into());
            revision.push_touched(kind, new);
        }
        revision
    }

    fn replace(&mut self, kind: Kind, old: &Row, mut new: Row, now: &Value) {
        for (field, value) in INHERITED.iter().filter_map(|field| old.get_key_value(*field)) {
            if field == "CreationDate" || !new.contains_key(field) {
                new.insert(field.clone(), value.clone());
            }
        }
        let changes = changes(old, &new);
        if changes.is_empty() {
            for field in [VERSION].into_iter().chain(kind.update_date()) {
                new.extend(old.get(field).map(|value| (field.to_owned(), value.clone())));
            }
            self.report.unchanged += 1;
            return self.snapshot.records.push(new);
        }
        let identifier = text(old, kind.key());
        stamp(kind, &mut new, Some(old), now);
        self.report.changed.push(identifier.into());
        if self.report.changes.len() < DETAILED_RECORDS {
            self.report.changes.insert(identifier.into(), changes);
        }
        self.push_touched(kind, new);
    }

    fn push_touched(&mut self, kind: Kind, row: Row) {
        self.touched.insert(text(&row, kind.key()).into(), self.snapshot.records.len());
        self.snapshot.records.push(row);
    }

    /// A record that is new or changed.
    pub(super) fn touched(&self, identifier: &str) -> Option<&Row> {
        self.snapshot.records.get(*self.touched.get(identifier)?)
    }

    /// Each changed record, before and after.
    pub(super) fn changed<'a>(
        &'a self,
        review: &'a Review,
    ) -> impl Iterator<Item = (&'a Row, &'a Row)> {
        self.report.changed.iter().filter_map(|id| review.stored.get(id).zip(self.touched(id)))
    }
}

fn changes(old: &Row, new: &Row) -> Vec<FieldChange> {
    let fields = new.keys().chain(old.keys().filter(|field| !new.contains_key(*field)));
    fields
        .filter(|field| old.get(*field) != new.get(*field) && !INCIDENTAL.contains(&field.as_str()))
        .map(|field| {
            let value = |row: &Row| row.get(field).cloned().unwrap_or_default();
            FieldChange { field: field.clone(), from: value(old), to: value(new) }
        })
        .collect()
}

/// Gives a new or changed record its version and its dates.
pub(super) fn stamp(kind: Kind, new: &mut Row, old: Option<&Row>, now: &Value) {
    if let Some(old) = old {
        let version = old.get(VERSION).and_then(Value::as_u64).unwrap_or(0);
        new.insert(VERSION.into(), (version + 1).into());
    }
    let Some(update_date) = kind.update_date() else { return };
    new.entry("CreationDate").or_insert_with(|| now.clone());
    new.insert(update_date.into(), now.clone());
    let date = match text(new, "Status") {
        "ACTIVE" => "ActivationDate",
        "INACTIVE" if old.is_some() => "DeactivationDate",
        _ => return,
    };
    let has_switched = old.is_none_or(|old| old.get("Status") != new.get("Status"));
    if has_switched && old.and_then(|old| old.get(date)) == new.get(date) {
        new.insert(date.into(), now.clone());
    }
}
