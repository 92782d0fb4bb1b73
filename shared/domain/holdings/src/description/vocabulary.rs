//! The ontology and the external unit schema, as fields.

use std::collections::{HashMap, HashSet};
use std::sync::{Arc, LazyLock};

use chartrier_core::Core;
use chartrier_ports::{Fault, Tenant};
use chartrier_profile::field::{self, Cardinality, Field, FieldType};
use chartrier_seda::{Term, TermType};

use super::dictionary::current_dictionary;
use super::shape::Shape;
use crate::referential::{self, List, OntologyTerm};

static BUILT_IN: LazyLock<HashMap<&str, Term>> = LazyLock::new(|| {
    chartrier_seda::ontology_terms().into_iter().map(|term| (term.name, term)).collect()
});

/// The type that a name has, wherever it stands.
pub(super) enum Terms {
    BuiltIn,
    Ontology(Arc<List<OntologyTerm>>),
}

impl Terms {
    pub(super) fn of_unit(&self, name: &str) -> Option<FieldType> {
        self.external(name, |term| term.in_unit).or_else(|| built_in(name, |term| term.in_unit))
    }

    pub(super) fn of_object(&self, name: &str) -> Option<FieldType> {
        self.external(name, |term| term.in_group).or_else(|| built_in(name, |term| term.in_group))
    }

    fn external(&self, name: &str, applies: fn(&OntologyTerm) -> bool) -> Option<FieldType> {
        let Self::Ontology(terms) = self else { return None };
        terms.get(name).filter(|term| term.is_external && applies(term)).map(|term| term.kind)
    }

    fn external_unit_terms(&self) -> Vec<Field> {
        let Self::Ontology(terms) = self else { return Vec::new() };
        let field = |term: &OntologyTerm| {
            labelled(Field::new(&term.identifier, term.kind, Cardinality::Many), &term.label)
        };
        terms.iter().filter(|term| term.is_external && term.in_unit).map(field).collect()
    }
}

fn labelled(mut field: Field, label: &str) -> Field {
    if !label.is_empty() {
        field.label = label.into();
    }
    field
}

fn built_in(name: &str, applies: impl Fn(&Term) -> bool) -> Option<FieldType> {
    BUILT_IN.get(name).filter(|term| applies(term)).map(|term| kind_of(term.term_type))
}

pub(super) fn kind_of(term_type: TermType) -> FieldType {
    match term_type {
        TermType::Text => FieldType::Text,
        TermType::Keyword => FieldType::Keyword,
        TermType::Date => FieldType::Date,
        TermType::Long => FieldType::Long,
        TermType::Double => FieldType::Double,
        TermType::Boolean => FieldType::Boolean,
    }
}

pub(super) async fn current_terms(core: &Core) -> Result<Terms, Fault> {
    Ok(Terms::Ontology(referential::ontology(core).await?))
}

/// The tenant's external unit schema, as a tree.
pub(super) async fn external_fields(
    core: &Core,
    tenant: Tenant,
    terms: &Terms,
) -> Result<Vec<Field>, Fault> {
    let schema = referential::unit_schema(core, tenant).await?;
    let mut paths: Vec<_> = schema.iter().collect();
    paths.sort_by_key(|place| place.rank);
    let fields = paths.iter().map(|place| {
        let cardinality = place.cardinality.unwrap_or(Cardinality::Many);
        let mut field = Field::new(&place.path, FieldType::Object, cardinality);
        if !place.is_object {
            field.kind = terms.of_unit(&field.name).unwrap_or_default();
        }
        field.description.clone_from(&place.description);
        labelled(field, &place.short_name)
    });
    Ok(nest_under_seda(fields.collect()))
}

/// Every field that SEDA lacks: the external schema's, the schemes', then the ontology's.
pub async fn custom_fields(core: &Core, tenant: Tenant) -> Result<Vec<Field>, Fault> {
    let (terms, dictionary) = (current_terms(core).await?, current_dictionary(core).await?);
    let mut fields = external_fields(core, tenant, &terms).await?;
    fields.extend(dictionary.schemes.iter().flat_map(|scheme| scheme.english.iter().cloned()));
    let placed: HashSet<String> =
        field::flatten(&fields).into_iter().map(|field| field.name.clone()).collect();
    let mut loose = terms.external_unit_terms();
    loose.retain(|term| !placed.contains(&term.name));
    loose.sort_by(|one, other| one.name.cmp(&other.name));
    fields.extend(loose);
    let mut seen = HashSet::new();
    fields.retain(|field| !Shape::seda().has_path(&field.name) && seen.insert(field.name.clone()));
    Ok(fields)
}

/// An external path may start with SEDA's own, such as `Writer.Badge`.
fn nest_under_seda(mut flat: Vec<Field>) -> Vec<Field> {
    let mut paths: HashSet<String> = flat.iter().map(|field| field.path.clone()).collect();
    let ancestors = |field: &Field| {
        let ends = field.path.match_indices('.').map(|(end, _)| end);
        ends.map(|end| field.path[..end].to_owned()).collect::<Vec<_>>()
    };
    let missing: Vec<String> =
        flat.iter().flat_map(ancestors).filter(|path| paths.insert(path.clone())).collect();
    flat.extend(
        missing.into_iter().map(|path| Field::new(path, FieldType::Object, Cardinality::Many)),
    );
    field::nest(flat).unwrap_or_default()
}
