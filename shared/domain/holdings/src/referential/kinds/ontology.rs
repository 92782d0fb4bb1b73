//! The ontology: the type of each term, wherever it stands in a description.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::{Arc, LazyLock};

use chartrier_core::Core;
use chartrier_core::commit::Change;
use chartrier_finding::Finding;
use chartrier_ports::Fault;
use chartrier_profile::field;
use chartrier_query::{FieldType, FieldTypes};
use chartrier_seda::{Term, TermType};
use serde_json::json;

use crate::referential::edition::current_referential;
use crate::referential::reindex::RETYPED;
use crate::referential::review::Review;
use crate::referential::revision::Revision;
use crate::referential::{Kind, List, OntologyTerm, Row, is_set, messages, row, text, texts};

static SEDA: LazyLock<BTreeMap<&str, Term>> = LazyLock::new(|| {
    chartrier_seda::ontology_terms().into_iter().map(|term| (term.name, term)).collect()
});

pub(super) fn is_seda(identifier: &str) -> bool {
    SEDA.contains_key(identifier)
}

pub(in crate::referential) fn seda_terms() -> Vec<Row> {
    let record = |term: &Term| {
        let collections = [("Unit", term.in_unit), ("ObjectGroup", term.in_group)];
        let collections = collections.into_iter().filter_map(|(name, is_in)| is_in.then_some(name));
        let mut record = row(json!({
            "Identifier": term.name,
            "SedaField": term.seda_name,
            "ApiField": term.name,
            "Type": term.term_type,
            "Origin": "INTERNAL",
            "Collections": collections.collect::<Vec<_>>(),
        }));
        detail_type(&mut record);
        record
    };
    SEDA.values().map(record).collect()
}

/// Fills in `TypeDetail` and `StringSize`.
pub(super) fn detail_type(term: &mut Row) {
    let detail = match text(term, "Type") {
        "TEXT" | "KEYWORD" | "GEO_POINT" => "STRING".to_owned(),
        "DATE" => "DATETIME".to_owned(),
        other => other.to_owned(),
    };
    if term.entry("TypeDetail").or_insert(detail.into()) == "STRING" {
        term.entry("StringSize").or_insert("MEDIUM".into());
    }
}

/// The types that a type may become. Vitam's own table leaves numbers and booleans as they are.
fn successors(from: &str, strict: bool) -> &'static [&'static str] {
    match from {
        "LONG" | "DOUBLE" | "BOOLEAN" if strict => &[],
        "LONG" => &["KEYWORD", "TEXT", "DOUBLE"],
        _ => &["KEYWORD", "TEXT"],
    }
}

pub(super) fn check(review: &mut Review) {
    let strict = review.core.settings().strict;
    for candidate in &mut review.candidates {
        detail_type(&mut candidate.row);
        let (identifier, to) = (text(&candidate.row, "Identifier"), text(&candidate.row, "Type"));
        if let Some(finding) = name_fault(&candidate.row) {
            review.faults.blame(candidate, "Identifier", finding);
        }
        let from = review.stored.get(identifier).map_or(to, |stored| text(stored, "Type"));
        if !review.force && !to.is_empty() && from != to && !successors(from, strict).contains(&to)
        {
            review.faults.blame(
                candidate,
                "Type",
                messages::type_change_forbidden(identifier, from, to),
            );
        }
    }
}

fn name_fault(term: &Row) -> Option<Finding> {
    let name = text(term, "Identifier");
    let has_gaps = name.contains(|c: char| c.is_whitespace() || c.is_control() || c == '.');
    match text(term, "Origin") {
        "EXTERNAL" if has_gaps || name.starts_with(['#', '_']) => {
            Some(messages::term_name_invalid(name))
        }
        "EXTERNAL" if is_seda(name) => Some(messages::term_is_seda(name)),
        _ => None,
    }
}

/// None for a term of other collections, such as Vitam's for the fields of contracts.
fn holding_term(record: &Row) -> Option<OntologyTerm> {
    let (identifier, collections) = (text(record, "Identifier"), texts(record, "Collections"));
    let is_in = |collection| collections.is_empty() || collections.contains(&collection);
    let seda = SEDA.get(identifier);
    let in_unit = is_in("Unit") || seda.is_some_and(|term| term.in_unit);
    let in_group = is_in("ObjectGroup") || seda.is_some_and(|term| term.in_group);
    (in_unit || in_group).then(|| OntologyTerm {
        identifier: identifier.into(),
        kind: field::FieldType::parse(text(record, "Type")).unwrap_or_default(),
        label: text(record, "ShortName").into(),
        is_external: text(record, "Origin") == "EXTERNAL",
        in_unit,
        in_group,
    })
}

fn indexed_as(term: &OntologyTerm) -> TermType {
    match term.kind {
        field::FieldType::Text => TermType::Text,
        field::FieldType::Date => TermType::Date,
        field::FieldType::Long => TermType::Long,
        field::FieldType::Double => TermType::Double,
        field::FieldType::Boolean => TermType::Boolean,
        _ => TermType::Keyword,
    }
}

/// The terms whose values must be indexed in another way. An unknown term is text.
pub(super) fn retyped(review: &Review, revision: &Revision) -> Vec<String> {
    let indexed = |record: Option<&Row>| {
        record.and_then(holding_term).map_or(TermType::Text, |term| indexed_as(&term))
    };
    let report = &revision.report;
    let all = report.added.iter().chain(&report.changed).chain(&report.removed);
    all.filter(|name| indexed(review.stored.get(name)) != indexed(revision.touched(name)))
        .cloned()
        .collect()
}

pub(super) fn plan_reindexing(change: &mut Change, review: &Review, revision: &Revision) {
    let terms = retyped(review, revision);
    if !terms.is_empty() {
        change.logbook.opening.detail.insert(RETYPED.into(), terms.into());
    }
}

pub(super) async fn weigh(review: &mut Review, revision: &Revision) -> Result<(), Fault> {
    let removed: HashSet<_> = revision.report.removed.iter().map(String::as_str).collect();
    for &tenant in &review.core.settings().tenants {
        for profile in
            current_referential(&review.core, Kind::ArchiveUnitProfiles, tenant).await?.records()
        {
            for term in texts(profile, "Fields").into_iter().filter(|term| removed.contains(term)) {
                review.faults.add(messages::term_in_profile(
                    term,
                    text(profile, "Identifier"),
                    tenant,
                ));
            }
        }
        for path in current_referential(&review.core, Kind::Schema, tenant).await?.records() {
            let term = text(path, "FieldName");
            if !is_set(path, "IsObject") && removed.contains(term) {
                review.faults.add(messages::term_in_schema(term, text(path, "Path"), tenant));
            }
        }
    }
    Ok(())
}

struct TermTypes(HashMap<String, TermType>);

impl FieldTypes for TermTypes {
    fn field_type(&self, path: &str) -> FieldType {
        let name = path.rsplit('.').next().unwrap_or(path);
        // The archive's own look-ups of rules and formats cannot depend on an import.
        let is_fixed = path.starts_with("#management.") || name == "FormatId";
        let seda = || SEDA.get(name).map(|term| term.term_type);
        match is_fixed.then(seda).flatten().or_else(|| self.0.get(name).copied()).or_else(seda) {
            None | Some(TermType::Text) => FieldType::Text,
            Some(TermType::Keyword) => FieldType::Keyword,
            Some(TermType::Date) => FieldType::Date,
            Some(TermType::Long) => FieldType::Long,
            Some(TermType::Double) => FieldType::Double,
            Some(TermType::Boolean) => FieldType::Boolean,
        }
    }
}

/// The terms of units and object groups.
pub(crate) async fn ontology(core: &Core) -> Result<Arc<List<OntologyTerm>>, Fault> {
    let ontology =
        current_referential(core, Kind::Ontologies, core.settings().admin_tenant).await?;
    ontology
        .view(|ontology| {
            let terms = ontology.records().iter().filter_map(holding_term);
            Ok(List(terms.map(|term| (term.identifier.clone(), term)).collect()))
        })
        .await
}

pub(crate) async fn ontology_types(core: &Core) -> Result<Arc<dyn FieldTypes>, Fault> {
    let ontology =
        current_referential(core, Kind::Ontologies, core.settings().admin_tenant).await?;
    let types = ontology.view(|ontology| {
        let terms = ontology.records().iter().filter_map(holding_term);
        Ok(TermTypes(terms.map(|term| (term.identifier.clone(), indexed_as(&term))).collect()))
    });
    Ok(types.await?)
}
