//! The types that the fields of schemes are indexed and searched as.

use std::collections::HashMap;
use std::sync::Arc;

use chartrier_core::Core;
use chartrier_finding::Finding;
use chartrier_ports::Fault;
use chartrier_profile::field::FieldType;
use chartrier_query::{FieldType as Searched, FieldTypes};

use super::dictionary::current_dictionary;
use super::messages;
use super::scheme::Scheme;
use crate::referential;

/// Each path's type, and the scheme that gave it first. One index serves all the schemes.
pub(super) type Claims = HashMap<String, (FieldType, String)>;

/// Adds a scheme's paths, and tells of the first that another scheme searches in another way.
pub(super) fn claim(claims: &mut Claims, scheme: &Scheme) -> Result<(), Finding> {
    let mut conflict = Ok(());
    for (path, kind) in scheme.search_types() {
        let (other, owner) = claims.entry(path.into()).or_insert_with(|| (kind, scheme.id.clone()));
        if conflict.is_ok() && searched(*other) != searched(kind) {
            let fault = messages::field_typed_otherwise(path, kind.name(), other.name(), owner);
            conflict = Err(fault.at_field(path));
        }
    }
    conflict
}

pub(super) fn searched(kind: FieldType) -> Searched {
    match kind {
        FieldType::Text | FieldType::Object => Searched::Text,
        FieldType::Keyword | FieldType::Enum | FieldType::GeoPoint => Searched::Keyword,
        FieldType::Date => Searched::Date,
        FieldType::Long => Searched::Long,
        FieldType::Double => Searched::Double,
        FieldType::Boolean => Searched::Boolean,
    }
}

/// The types of the fields of units: a scheme's for its paths, and the ontology's for all others.
pub(crate) async fn description_types(core: &Core) -> Result<Arc<dyn FieldTypes>, Fault> {
    let (ontology, dictionary) =
        tokio::try_join!(referential::ontology_types(core), current_dictionary(core))?;
    Ok(Arc::new(move |path: &str| match dictionary.claims.get(path) {
        Some((kind, _)) => searched(*kind),
        None => ontology.field_type(path),
    }))
}
