//! The types of indexed fields. Indexing and queries must agree on them.

use std::sync::Arc;

use chartrier_ports::{Collection, Fault};
use chartrier_query::{FieldType, FieldTypes};

use crate::Archive;
use crate::logbook::register_type;

/// The types of the fields of units and groups: the archive's own, then the ontology's.
struct HoldingTypes {
    described: Arc<dyn FieldTypes>,
    strict: bool,
}

impl FieldTypes for HoldingTypes {
    fn field_type(&self, path: &str) -> FieldType {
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

    fn sorts_by_word(&self, path: &str) -> bool {
        self.strict && !path.starts_with('#')
    }
}

fn leaf(path: &str) -> &str {
    path.rsplit('.').next().unwrap_or(path)
}

impl Archive {
    pub(crate) async fn field_types(
        &self,
        collection: Collection,
    ) -> Result<Arc<dyn FieldTypes>, Fault> {
        let holding =
            |described| Arc::new(HoldingTypes { described, strict: self.settings().strict });
        Ok(match collection {
            Collection::Units => holding(self.description_types().await?),
            Collection::Groups => holding(self.ontology_types().await?),
            Collection::Operations | Collection::Accessions => Arc::new(register_type),
        })
    }
}
