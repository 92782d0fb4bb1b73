//! The types of indexed fields. Indexing and queries must agree on them.

use std::sync::Arc;

use chartrier_core::Core;
use chartrier_core::logbook::register_type;
use chartrier_ports::{Collection, Fault};
use chartrier_query::{FieldType, FieldTypes};

use crate::{description, inheritance, referential};

/// The types of the fields of units and groups: the archive's own, then the ontology's.
struct HoldingTypes {
    described: Arc<dyn FieldTypes>,
    vitam_answers: bool,
    collection: Collection,
}

impl FieldTypes for HoldingTypes {
    fn field_type(&self, path: &str) -> FieldType {
        if let Some(kind) = inheritance::summary_type(path) {
            return kind;
        }
        match leaf(path) {
            "#min" | "#minDepth" | "#max" | "#version" | "#tenant" | "#nbobjects" | "#nbc" => {
                FieldType::Long
            }
            "#approximate_creation_date" | "#approximate_update_date" => FieldType::Date,
            "#title" => FieldType::Text,
            own if own.starts_with('#') => FieldType::Keyword,
            _ if path.starts_with("#elimination.") || path.starts_with("#storage.") => {
                FieldType::Keyword
            }
            "qualifier" | "DataObjectGroupId" | "DataObjectVersion" if path.starts_with('#') => {
                FieldType::Keyword
            }
            _ => self.described.field_type(path),
        }
    }

    fn has_search_box(&self) -> bool {
        self.collection == Collection::Units
    }

    fn sorts_by_word(&self, path: &str) -> bool {
        self.vitam_answers && !path.starts_with('#')
    }
}

fn leaf(path: &str) -> &str {
    path.rsplit('.').next().unwrap_or(path)
}

pub async fn field_types(
    core: &Core,
    collection: Collection,
) -> Result<Arc<dyn FieldTypes>, Fault> {
    let vitam_answers = core.settings().vitam_answers;
    let holding = |described| Arc::new(HoldingTypes { described, vitam_answers, collection });
    Ok(match collection {
        Collection::Units => holding(description::description_types(core).await?),
        Collection::Groups => holding(referential::ontology_types(core).await?),
        Collection::Operations | Collection::Accessions => Arc::new(register_type),
    })
}
