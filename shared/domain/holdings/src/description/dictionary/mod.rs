//! The dictionary: scalar fields that the administrator declares for all tenants.

mod edit;

use std::sync::Arc;

use chartrier_core::Core;
use chartrier_core::commit::{Entry, RecordCache, Table};
use chartrier_core::error::broken;
use chartrier_ports::Fault;
use chartrier_profile::field::{self, Field};
use serde::{Deserialize, Serialize};

use super::scheme::Scheme;
use super::{declared, search};
use crate::HoldingsCapability;

pub use edit::{
    put_dictionary_field, read_dictionary, remove_dictionary_field, replace_dictionary,
};

const ID: &str = "dictionary";

/// The dictionary as it is stored. Version 0 is the empty one of a new archive.
#[derive(Clone, Default, Serialize, Deserialize)]
struct Stored {
    id: String,
    version: u64,
    fields: Vec<Field>,
}

impl Entry for Stored {
    const TABLE: Table = Table::Referentials;

    fn id(&self) -> &str {
        &self.id
    }

    fn version(&self) -> u64 {
        self.version
    }
}

pub(super) type Cache = RecordCache<Dictionary>;

/// One version of the dictionary, beside the schemes of the configuration.
pub(super) struct Dictionary {
    stored: Stored,
    /// All the schemes, the dictionary first.
    pub(super) schemes: Vec<Arc<Scheme>>,
    /// The dictionary for the units that did not ask for it: nothing in it is required.
    pub(super) usual: Arc<Scheme>,
    pub(super) claims: search::Claims,
}

impl Dictionary {
    /// `configured` starts with what the configuration adds to the dictionary.
    fn new(stored: Stored, configured: &[Arc<Scheme>]) -> Self {
        let (mut schemes, mut claims) = (configured.to_vec(), search::Claims::new());
        let mut own = Scheme::clone(&schemes[0]);
        for fields in [&mut own.english, &mut own.french] {
            let extension = std::mem::replace(fields, stored.fields.clone());
            field::extend(fields, extension);
        }
        let (english, french) = (declared::optional(&own.english), declared::optional(&own.french));
        let usual = Arc::new(Scheme { english, french, ..own.clone() });
        schemes[0] = Arc::new(own);
        for scheme in &schemes {
            if let Err(conflict) = search::claim(&mut claims, scheme) {
                tracing::warn!("schemes.{}: {conflict}", scheme.id);
            }
        }
        Self { stored, schemes, usual, claims }
    }
}

pub(super) async fn current_dictionary(core: &Core) -> Result<Arc<Dictionary>, Fault> {
    let build = |core: &Core, stored: Option<Stored>| {
        let configured = HoldingsCapability::of(core).schemes.all().map_err(broken)?;
        Ok(Dictionary::new(stored.unwrap_or_default(), configured))
    };
    HoldingsCapability::of(core).descriptions.dictionary.get(core, ID, build).await
}
