//! The unit schema: SEDA's paths, and the external ones that a tenant adds.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, LazyLock};

use chartrier_core::commit::Change;
use chartrier_core::logbook::object;
use chartrier_core::{Core, Result};
use chartrier_ports::{Fault, Tenant};
use chartrier_profile::field::{self, Cardinality, Field, FieldType};
use chartrier_seda::UnitPath;
use futures_util::future::BoxFuture;
use serde::Serialize;
use serde_json::{Value, json};

use crate::Requester;
use crate::referential::import::{ImportOptions, revise};
use crate::referential::read::Reading;
use crate::referential::review::{Mode, Review};
use crate::referential::row::{edit, to_input, to_row, typed};
use crate::referential::snapshot::{Referential, current_referential};
use crate::referential::{
    Kind, List, Row, SchemaPath, StringSize, TermOrigin, TermRecord, TypeDetail, ValueType,
    messages, query,
};

pub(super) static SEDA_PATHS: LazyLock<Vec<UnitPath>> = LazyLock::new(chartrier_seda::unit_paths);

pub(super) fn last_name(path: &str) -> &str {
    path.rsplit('.').next().unwrap_or(path)
}

pub(super) async fn check(review: &mut Review) -> Result<(), Fault> {
    for candidate in &mut review.candidates {
        let path: SchemaPath = candidate.record()?;
        let (name, given) = (last_name(&path.path), &path.field_name);
        if !given.is_empty() && !name.is_empty() && given != name {
            review.faults.add_at(candidate, "FieldName", messages::path_name_differs(given, name));
        }
        edit(&mut candidate.row, |path: &mut SchemaPath| {
            path.is_object |= path.value_type == Some(ValueType::Object);
            path.field_name = name.into();
        })?;
    }
    check_places(review).await?;
    check_types(review).await
}

/// A path is new to SEDA and to the other tenants that it reaches, and its parent is an object.
async fn check_places(review: &mut Review) -> Result<(), Fault> {
    let (tenant, admin) = (review.tenant(), review.core.settings().admin_tenant);
    let mut objects: BTreeMap<String, bool> = BTreeMap::new();
    let mut owners: HashMap<String, Option<Tenant>> = HashMap::new();
    for seda in SEDA_PATHS.iter().filter(|seda| !seda.path.starts_with('#')) {
        objects.insert(seda.path.clone(), seda.term_type.is_none());
        owners.insert(seda.path.clone(), None);
    }
    for &other in review
        .core
        .settings()
        .tenants
        .iter()
        .filter(|t| [tenant, admin].contains(t) || tenant == admin)
    {
        let schema = current_referential(&review.core, Kind::Schema, other).await?;
        for SchemaPath { path, is_object, .. } in schema.typed_records()? {
            if [tenant, admin].contains(&other) {
                objects.insert(path.clone(), is_object);
            }
            owners.extend((other != tenant).then_some((path, Some(other))));
        }
    }
    let mut new = HashMap::new();
    for candidate in review.candidates.iter().filter(|candidate| candidate.has("Path")) {
        let SchemaPath { path, is_object, .. } = candidate.record()?;
        match owners.get(&path) {
            Some(None) => review.faults.add_at(candidate, "Path", messages::path_is_seda(&path)),
            Some(Some(other)) => {
                review.faults.add_at(candidate, "Path", messages::path_on_tenant(&path, other))
            }
            None => drop(objects.insert(path.clone(), is_object)),
        }
        new.insert(path, candidate);
    }
    let kind = |is_object| if is_object { FieldType::Object } else { FieldType::Text };
    let fields = objects
        .into_iter()
        .map(|(path, is_object)| Field::new(path, kind(is_object), Cardinality::One));
    for finding in field::nest(fields.collect()).err().unwrap_or_default() {
        match finding.place.field.as_deref().and_then(|path| new.get(path)) {
            Some(candidate) => review.faults.add_at(candidate, "Path", finding),
            None => review.faults.add(finding),
        }
    }
    Ok(())
}

/// A leaf has the type of its term. On the administration tenant, it may bring a new term.
async fn check_types(review: &mut Review) -> Result<(), Fault> {
    let admin = review.core.settings().admin_tenant;
    let ontology = current_referential(&review.core, Kind::Ontologies, admin).await?;
    let mut added: HashMap<String, ValueType> = HashMap::new();
    for candidate in &mut review.candidates {
        let path: SchemaPath = candidate.record()?;
        edit(&mut candidate.row, |path: &mut SchemaPath| path.value_type = None)?;
        let name = path.field_name;
        if path.is_object || name.is_empty() {
            continue;
        }
        let term = ontology.record::<TermRecord>(&name)?;
        let known = term.and_then(|term| term.value_type).or(added.get(&name).copied());
        match (known, path.value_type) {
            (Some(known), Some(given)) if given != known => {
                review.faults.add_at(
                    candidate,
                    "Type",
                    messages::path_type_differs(name, given, known),
                );
            }
            (Some(_), _) => {}
            (None, Some(given)) if review.origin.tenant == admin => {
                added.insert(name.clone(), given);
                review.new_terms.push(to_input(&TermRecord {
                    identifier: name.clone(),
                    api_field: Some(name),
                    value_type: Some(given),
                    origin: Some(TermOrigin::External),
                    short_name: Some(path.short_name),
                    description: Some(path.description),
                    collections: vec!["Unit".into()],
                    ..TermRecord::default()
                }));
            }
            (None, _) => {
                review.faults.add_at(candidate, "Path", messages::path_term_unknown(name, admin));
            }
        }
    }
    Ok(())
}

/// Boxed, as it revises one referential within the revision of another.
pub(super) fn add_terms<'a>(
    change: &'a mut Change,
    review: &mut Review,
) -> BoxFuture<'a, Result<()>> {
    let terms = std::mem::take(&mut review.new_terms);
    Box::pin(async move {
        if !terms.is_empty() {
            revise(change, &ImportOptions::new(Kind::Ontologies, Mode::Amend), Reading::of(terms))
                .await?;
        }
        Ok(())
    })
}

/// The administration tenant's schema, which holds on every tenant, then the tenant's own.
async fn unit_schemas(core: &Core, tenant: Tenant) -> Result<Vec<Arc<Referential>>, Fault> {
    let admin = core.settings().admin_tenant;
    let mut schemas = vec![current_referential(core, Kind::Schema, admin).await?];
    if tenant != admin {
        schemas.push(current_referential(core, Kind::Schema, tenant).await?);
    }
    Ok(schemas)
}

/// The external paths of the unit schema.
pub(crate) async fn unit_schema(
    core: &Core,
    tenant: Tenant,
) -> Result<Arc<List<SchemaPath>>, Fault> {
    let schemas = unit_schemas(core, tenant).await?;
    let paths = async {
        let rows = schemas.iter().flat_map(|schema| schema.records());
        rows.enumerate()
            .map(|(rank, path)| {
                let path = SchemaPath { rank, ..typed(path)? };
                Ok((path.path.clone(), path))
            })
            .collect::<Result<_, _>>()
            .map(List)
    };
    let shared_version = schemas[0].snapshot.version.to_string();
    schemas[schemas.len() - 1].named_view("", &shared_version, paths).await
}

/// Every path that a unit may have, with the type of its last term.
pub async fn unit_paths(requester: &Requester) -> Result<Vec<Value>> {
    let ontology =
        current_referential(&requester.core, Kind::Ontologies, requester.tenant()).await?;
    let schemas = unit_schemas(&requester.core, requester.tenant()).await?;
    let internal = SEDA_PATHS.iter().map(|seda| {
        let path = SedaPath {
            path: &seda.path,
            field_name: last_name(&seda.path),
            seda_field: seda.seda_name,
            cardinality: Cardinality::new(false, seda.repeatable),
            is_object: seda.term_type.is_none(),
        };
        (json!(path), TermOrigin::Internal)
    });
    let external = schemas.iter().flat_map(|schema| {
        schema.records().iter().map(|path| (query::shown(schema, path), TermOrigin::External))
    });
    internal
        .chain(external)
        .map(|(path, origin)| Ok(with_type(object(path), origin, &ontology)?.into()))
        .collect()
}

#[derive(Serialize)]
#[serde(rename_all = "PascalCase")]
struct SedaPath<'a> {
    path: &'a str,
    field_name: &'a str,
    seda_field: &'a str,
    cardinality: Cardinality,
    is_object: bool,
}

/// What an answer adds to a path.
#[derive(Serialize)]
#[serde(rename_all = "PascalCase")]
struct PathType {
    origin: TermOrigin,
    collection: &'static str,
    #[serde(rename = "Type")]
    value_type: Option<ValueType>,
    type_detail: Option<TypeDetail>,
    string_size: Option<StringSize>,
}

fn with_type(mut row: Row, origin: TermOrigin, ontology: &Referential) -> Result<Row, Fault> {
    let path: SchemaPath = typed(&row)?;
    let TermRecord { value_type, type_detail, string_size, .. } = match path.is_object {
        true => TermRecord { value_type: Some(ValueType::Object), ..TermRecord::default() },
        false => ontology.record(&path.field_name)?.unwrap_or_default(),
    };
    row.extend(to_row(&PathType {
        origin,
        collection: "Unit",
        value_type,
        type_detail,
        string_size,
    }));
    Ok(row)
}
