//! The ontology: the type of each term, wherever it stands in a description.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::{Arc, LazyLock};

use ValueType::{Boolean, Double, Keyword, Long, Text};
use chartrier_core::Core;
use chartrier_core::commit::Change;
use chartrier_finding::Finding;
use chartrier_ports::Fault;
use chartrier_profile::field;
use chartrier_query::{FieldType, FieldTypes};
use chartrier_seda::{Term, TermType};

use crate::referential::review::Review;
use crate::referential::revision::Revision;
use crate::referential::row::{edit, to_row, typed};
use crate::referential::snapshot::current_referential;
use crate::referential::{
    Kind, List, OntologyTerm, Row, SchemaPath, StringSize, TermOrigin, TermRecord, TypeDetail,
    UnitProfileRecord, ValueType, messages,
};
use crate::reindexing::Retyped;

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
        let mut record = TermRecord {
            identifier: term.name.into(),
            seda_field: Some(term.seda_name.into()),
            api_field: Some(term.name.into()),
            value_type: Some(value_type(term.term_type)),
            origin: Some(TermOrigin::Internal),
            collections: collections.map(String::from).collect(),
            ..TermRecord::default()
        };
        fill_type_detail(&mut record);
        to_row(&record)
    };
    SEDA.values().map(record).collect()
}

fn value_type(seda: TermType) -> ValueType {
    match seda {
        TermType::Text => ValueType::Text,
        TermType::Keyword => ValueType::Keyword,
        TermType::Date => ValueType::Date,
        TermType::Long => ValueType::Long,
        TermType::Double => ValueType::Double,
        TermType::Boolean => ValueType::Boolean,
    }
}

fn fill_type_detail(term: &mut TermRecord) {
    let implied = term.value_type.and_then(|value_type| match value_type {
        ValueType::Text | ValueType::Keyword | ValueType::GeoPoint => Some(TypeDetail::String),
        ValueType::Date => Some(TypeDetail::Datetime),
        ValueType::Long => Some(TypeDetail::Long),
        ValueType::Double => Some(TypeDetail::Double),
        ValueType::Boolean => Some(TypeDetail::Boolean),
        ValueType::Enum => Some(TypeDetail::Enum),
        ValueType::Object => None,
    });
    term.type_detail = term.type_detail.or(implied);
    if term.type_detail == Some(TypeDetail::String) {
        term.string_size.get_or_insert(StringSize::Medium);
    }
}

/// The types that a type may become. Vitam's own table leaves numbers and booleans as they are.
fn successors(from: ValueType, strict: bool) -> &'static [ValueType] {
    match from {
        Long | Double | Boolean if strict => &[],
        Long => &[Keyword, Text, Double],
        _ => &[Keyword, Text],
    }
}

pub(super) fn check(review: &mut Review) -> Result<(), Fault> {
    let strict = review.core.settings().strict;
    for candidate in &mut review.candidates {
        edit(&mut candidate.row, fill_type_detail)?;
        let term: TermRecord = candidate.record()?;
        if let Some(finding) = name_fault(&term) {
            review.faults.add_at(candidate, "Identifier", finding);
        }
        let stored = review.stored.record::<TermRecord>(&term.identifier)?;
        let Some((from, to)) = stored.and_then(|old| old.value_type).zip(term.value_type) else {
            continue;
        };
        if !review.force && from != to && !successors(from, strict).contains(&to) {
            let finding = messages::type_change_forbidden(term.identifier, from, to);
            review.faults.add_at(candidate, "Type", finding);
        }
    }
    Ok(())
}

fn name_fault(term: &TermRecord) -> Option<Finding> {
    let name = term.identifier.as_str();
    let has_gaps = name.contains(|c: char| c.is_whitespace() || c.is_control() || c == '.');
    match term.origin? {
        TermOrigin::External if has_gaps || name.starts_with(['#', '_']) => {
            Some(messages::term_name_invalid(name))
        }
        TermOrigin::External if is_seda(name) => Some(messages::term_is_seda(name)),
        _ => None,
    }
}

/// None for a term of other collections, such as Vitam's for the fields of contracts.
fn holding_term(record: TermRecord) -> Option<OntologyTerm> {
    let (identifier, collections) = (record.identifier, record.collections);
    let is_in = |wanted| collections.is_empty() || collections.iter().any(|name| name == wanted);
    let seda = SEDA.get(identifier.as_str());
    let in_unit = is_in("Unit") || seda.is_some_and(|term| term.in_unit);
    let in_group = is_in("ObjectGroup") || seda.is_some_and(|term| term.in_group);
    (in_unit || in_group).then(|| OntologyTerm {
        identifier,
        kind: record
            .value_type
            .and_then(|kind| field::FieldType::parse(&kind.to_string()))
            .unwrap_or_default(),
        label: record.short_name.unwrap_or_default(),
        is_external: record.origin == Some(TermOrigin::External),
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
pub(super) fn retyped(review: &Review, revision: &Revision) -> Result<Vec<String>, Fault> {
    let indexed = |row: Option<&Row>| {
        let term = row.map(typed).transpose()?.and_then(holding_term);
        Ok::<_, Fault>(term.map_or(TermType::Text, |term| indexed_as(&term)))
    };
    let (report, mut names) = (&revision.report, Vec::new());
    for name in report.added.iter().chain(&report.changed).chain(&report.removed) {
        if indexed(review.stored.get(name))? != indexed(revision.touched(name))? {
            names.push(name.clone());
        }
    }
    Ok(names)
}

pub(super) fn plan_reindexing(
    change: &mut Change,
    review: &Review,
    revision: &Revision,
) -> Result<(), Fault> {
    let fields = retyped(review, revision)?;
    if !fields.is_empty() {
        change.logbook.opening.add_detail(Retyped { fields });
    }
    Ok(())
}

pub(super) async fn check_impact(review: &mut Review, revision: &Revision) -> Result<(), Fault> {
    let removed: HashSet<_> = revision.report.removed.iter().map(String::as_str).collect();
    for &tenant in &review.core.settings().tenants {
        let profiles = current_referential(&review.core, Kind::ArchiveUnitProfiles, tenant).await?;
        for profile in profiles.typed_records::<UnitProfileRecord>()? {
            for term in
                profile.fields.iter().flatten().filter(|term| removed.contains(term.as_str()))
            {
                review.faults.add(messages::term_in_profile(term, &profile.identifier, tenant));
            }
        }
        let schema = current_referential(&review.core, Kind::Schema, tenant).await?;
        for path in schema.typed_records::<SchemaPath>()? {
            if !path.is_object && removed.contains(path.field_name.as_str()) {
                review.faults.add(messages::term_in_schema(path.field_name, path.path, tenant));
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
            let terms = ontology.typed_records()?.into_iter().filter_map(holding_term);
            Ok(List(terms.map(|term| (term.identifier.clone(), term)).collect()))
        })
        .await
}

pub(crate) async fn ontology_types(core: &Core) -> Result<Arc<dyn FieldTypes>, Fault> {
    let ontology =
        current_referential(core, Kind::Ontologies, core.settings().admin_tenant).await?;
    let types = ontology.view(|ontology| {
        let terms = ontology.typed_records()?.into_iter().filter_map(holding_term);
        Ok(TermTypes(terms.map(|term| (term.identifier.clone(), indexed_as(&term))).collect()))
    });
    Ok(types.await?)
}
