//! The referentials.

use std::sync::Arc;

use chartrier_ports::Fault;
use chartrier_query::{FieldType, FieldTypes};

use crate::Archive;
use crate::logbook::Logbook;

#[derive(Clone, Debug, Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {}

#[derive(Default)]
pub(crate) struct Cache;

impl Archive {
    pub(crate) async fn ontology_types(&self) -> Result<Arc<dyn FieldTypes>, Fault> {
        Ok(Arc::new(|_: &str| FieldType::Text))
    }

    /// Runs after the commit of any immediate operation, and again after a crash.
    pub(crate) async fn after_import(&self, _logbook: &Logbook) -> Result<(), Fault> {
        Ok(())
    }
}
