//! The unit schema: SEDA's paths, and the external ones that a tenant adds.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, LazyLock};

use chartrier_core::commit::Change;
use chartrier_core::{Core, Result};
use chartrier_ports::{Fault, Tenant};
use chartrier_profile::field::{self, Cardinality, Field, FieldType};
use chartrier_seda::UnitPath;
use futures_util::future::BoxFuture;
use serde_json::{Value, json};

use crate::Requester;
use crate::referential::edition::{Referential, current_referential};
use crate::referential::import::{Order, revise};
use crate::referential::lists::typed;
use crate::referential::read::Reading;
use crate::referential::review::{Mode, Review};
use crate::referential::{Kind, List, Row, SchemaPath, is_set, messages, query, row, text};

pub(super) static SEDA_PATHS: LazyLock<Vec<UnitPath>> = LazyLock::new(chartrier_seda::unit_paths);

pub(super) fn last_name(path: &str) -> &str {
    path.rsplit('.').next().unwrap_or(path)
}

pub(super) async fn check(review: &mut Review) -> Result<(), Fault> {
    for candidate in &mut review.candidates {
        let name = last_name(text(&candidate.row, "Path")).to_owned();
        let given = text(&candidate.row, "FieldName");
        if !given.is_empty() && !name.is_empty() && given != name {
            review.faults.blame(candidate, "FieldName", messages::path_name_differs(given, &name));
        }
        if text(&candidate.row, "Type") == "OBJECT" {
            candidate.row.insert("IsObject".into(), true.into());
        }
        candidate.row.insert("FieldName".into(), name.into());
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
        for path in current_referential(&review.core, Kind::Schema, other).await?.records() {
            if [tenant, admin].contains(&other) {
                objects.insert(text(path, "Path").into(), is_set(path, "IsObject"));
            }
            owners.extend((other != tenant).then(|| (text(path, "Path").to_owned(), Some(other))));
        }
    }
    let mut new = HashMap::new();
    for candidate in review.candidates.iter().filter(|candidate| candidate.row.contains_key("Path"))
    {
        let path = text(&candidate.row, "Path");
        match owners.get(path) {
            Some(None) => review.faults.blame(candidate, "Path", messages::path_is_seda(path)),
            Some(Some(other)) => {
                review.faults.blame(candidate, "Path", messages::path_on_tenant(path, other))
            }
            None => drop(objects.insert(path.into(), is_set(&candidate.row, "IsObject"))),
        }
        new.insert(path, candidate);
    }
    let kind = |is_object| if is_object { FieldType::Object } else { FieldType::Text };
    let fields = objects
        .into_iter()
        .map(|(path, is_object)| Field::new(path, kind(is_object), Cardinality::One));
    for finding in field::nest(fields.collect()).err().unwrap_or_default() {
        match finding.place.field.as_deref().and_then(|path| new.get(path)) {
            Some(candidate) => review.faults.blame(candidate, "Path", finding),
            None => review.faults.add(finding),
        }
    }
    Ok(())
}

/// A leaf has the type of its term. On the administration tenant, it may bring a new term.
async fn check_types(review: &mut Review) -> Result<(), Fault> {
    let admin = review.core.settings().admin_tenant;
    let ontology = current_referential(&review.core, Kind::Ontologies, admin).await?;
    let mut brought: HashMap<&str, &str> = HashMap::new();
    for candidate in
        review.candidates.iter().filter(|candidate| !is_set(&candidate.row, "IsObject"))
    {
        let (name, given) = (text(&candidate.row, "FieldName"), text(&candidate.row, "Type"));
        let known =
            ontology.get(name).map(|term| text(term, "Type")).or(brought.get(name).copied());
        match known {
            _ if name.is_empty() => {}
            Some(known) if given.is_empty() || given == known => {}
            Some(known) => review.faults.blame(
                candidate,
                "Type",
                messages::path_type_differs(name, given, known),
            ),
            None if given.is_empty() || review.origin.tenant != admin => {
                review.faults.blame(candidate, "Path", messages::path_term_unknown(name, admin));
            }
            None => {
                brought.insert(name, given);
                review.new_terms.push(row(json!({
                    "Identifier": name,
                    "ApiField": name,
                    "Type": given,
                    "Origin": "EXTERNAL",
                    "ShortName": candidate.row.get("ShortName"),
                    "Description": candidate.row.get("Description"),
                    "Collections": ["Unit"],
                })));
            }
        }
    }
    for candidate in &mut review.candidates {
        candidate.row.shift_remove("Type");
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
            revise(change, &Order::new(Kind::Ontologies, Mode::Amend), Reading::of(terms)).await?;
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
                Ok((text(path, "Path").into(), SchemaPath { rank, ..typed(path)? }))
            })
            .collect::<Result<_, _>>()
            .map(List)
    };
    let shared_version = schemas[0].edition.version.to_string();
    schemas[schemas.len() - 1].named_view("", &shared_version, paths).await
}

/// Every path that a unit may have, with the type of its last term.
pub async fn unit_paths(requester: &Requester) -> Result<Vec<Value>> {
    let ontology =
        current_referential(&requester.core, Kind::Ontologies, requester.tenant()).await?;
    let schemas = unit_schemas(&requester.core, requester.tenant()).await?;
    let internal = SEDA_PATHS.iter().map(|seda| {
        json!({
            "Path": seda.path,
            "FieldName": last_name(&seda.path),
            "SedaField": seda.seda_name,
            "Cardinality": Cardinality::new(false, seda.repeatable),
            "IsObject": seda.term_type.is_none(),
            "Origin": "INTERNAL",
        })
    });
    let external = schemas
        .iter()
        .flat_map(|schema| schema.records().iter().map(|path| query::shown(schema, path)));
    Ok(internal.chain(external).map(|path| with_type(row(path), &ontology).into()).collect())
}

fn with_type(mut path: Row, ontology: &Referential) -> Row {
    path.entry("Origin").or_insert("EXTERNAL".into());
    path.insert("Collection".into(), "Unit".into());
    if is_set(&path, "IsObject") {
        path.insert("Type".into(), "OBJECT".into());
    } else if let Some(term) = ontology.get(text(&path, "FieldName")) {
        let details = ["Type", "TypeDetail", "StringSize"]
            .into_iter()
            .filter_map(|field| term.get_key_value(field));
        path.extend(details.map(|(field, value)| (field.clone(), value.clone())));
    }
    path
}
