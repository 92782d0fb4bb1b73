//! Searching a referential, and reading one of its records.

use std::time::SystemTime;

use chartrier_core::store::blocking;
use chartrier_core::{Refusal, Result};
use chartrier_ports::OperationId;
use chartrier_query::{Document, FieldType, SingleQuery, evaluate};
use serde_json::{Value, json};

use super::revision::VERSION;
use super::snapshot::{Referential, current_referential};
use super::{Kind, Row, messages, text};
use crate::Requester;

/// One page of the records that a query finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RecordPage {
    pub records: Vec<Value>,
    pub total: u64,
    pub offset: usize,
    pub limit: usize,
}

fn field_type(path: &str) -> FieldType {
    match path.rsplit('.').next().unwrap_or(path) {
        "Name" | "Description" | "RuleValue" | "RuleDescription" | "Comment" | "Group" => {
            FieldType::Text
        }
        "NameEntryParallel" | "AuthorizedForm" | "AlternativeForm" | "BiogHist" | "Places" => {
            FieldType::Text
        }
        "#version" | "#tenant" | "tenant" | "VersionPronom" => FieldType::Long,
        date if date == "LastUpdate" || date.ends_with("Date") => FieldType::Date,
        "Alert" | "IsObject" | "FullAccess" | "EnableControl" | "MasterMandatory"
        | "InitialVersion" => FieldType::Boolean,
        flag if flag.starts_with("Every") || flag.starts_with("Writing") => FieldType::Boolean,
        "FormatUnidentifiedAuthorized" | "PersistentIdentifierUnit" => FieldType::Boolean,
        _ => FieldType::Keyword,
    }
}

/// A record with the fields that the archive adds.
pub(super) fn shown(referential: &Referential, row: &Row) -> Value {
    let Referential { kind, tenant, snapshot, .. } = referential;
    let seed = format!("{}/{}", snapshot.id, text(row, kind.key()));
    let mut shown = Row::with_capacity(row.len() + 3);
    shown.insert("#id".into(), json!(OperationId::derive(SystemTime::UNIX_EPOCH, seed.as_bytes())));
    if !kind.is_shared() {
        shown.insert("#tenant".into(), json!(tenant));
    }
    shown.insert(VERSION.into(), 0.into());
    shown.extend(row.clone());
    shown.into()
}

/// Each document's id is its record's position, so that unsorted hits keep the order of import.
fn documents(referential: &Referential) -> Vec<Document> {
    let document = |(position, row)| {
        Document::new(format!("{position:09}"), 0, &shown(referential, row), &field_type)
    };
    referential.records().iter().enumerate().map(document).collect()
}

pub async fn find_records(requester: &Requester, kind: Kind, query: &Value) -> Result<RecordPage> {
    let SingleQuery { search, projection, .. } = SingleQuery::parse(query, &field_type)?;
    let referential = current_referential(&requester.core, kind, requester.tenant()).await?;
    let (offset, limit, all) = (search.offset, search.limit, referential.records().len());
    // Listing needs no analysis of the text.
    let documents = match search.filter.is_everything() && search.sort.is_empty() {
        true => None,
        false => Some(referential.view(|referential| Ok(documents(referential))).await?),
    };
    blocking(move || {
        let (total, positions): (u64, Vec<usize>) = match documents {
            None => (all as u64, (0..all).skip(offset).take(limit).collect()),
            Some(documents) => {
                let found = evaluate(&search, documents.iter());
                (found.total, found.hits.iter().filter_map(|hit| hit.id.parse().ok()).collect())
            }
        };
        let rows = positions.into_iter().filter_map(|position| referential.records().get(position));
        let records = rows.map(|row| projection.apply(shown(&referential, row))).collect();
        Ok(RecordPage { records, total, offset, limit })
    })
    .await
}

pub async fn read_record(requester: &Requester, kind: Kind, identifier: &str) -> Result<Value> {
    let referential = current_referential(&requester.core, kind, requester.tenant()).await?;
    Ok(shown(&referential, find(&referential, identifier)?))
}

pub(super) fn find<'a>(referential: &'a Referential, identifier: &str) -> Result<&'a Row> {
    let unknown = || messages::record_not_found(identifier, referential.kind.name());
    referential.get(identifier).ok_or_else(|| Refusal::NotFound.with(unknown()))
}
