//! What the search box may look at: the names and the words of the files that a caller may have.

use std::sync::Arc;

use chartrier_core::Result;
use chartrier_holdings::referential;
use chartrier_holdings::unit::Usage;
use chartrier_ports::Collection;
use chartrier_query::find::{self, Reach};
use chartrier_query::{FieldType, FieldTypes};
use serde_json::Value;

use crate::Caller;

const READ_GROUPS: &str = "units:id:objects:read:json";
const DOWNLOAD: &str = "units:id:objects:read:binary";

struct WithReach {
    types: Arc<dyn FieldTypes>,
    reach: Reach,
}

impl FieldTypes for WithReach {
    fn field_type(&self, path: &str) -> FieldType {
        self.types.field_type(path)
    }

    fn sorts_by_word(&self, path: &str) -> bool {
        self.types.sorts_by_word(path)
    }

    fn reach(&self) -> Option<&Reach> {
        Some(&self.reach)
    }
}

impl Caller {
    /// A usage takes both the access contract and a permission of the security profile.
    pub async fn reach(&self) -> Result<Reach> {
        let usages = |permissions: &[&str]| {
            let may = permissions.iter().any(|permission| self.rights.may(permission));
            let open = Usage::ALL.into_iter().filter(|usage| may && self.read().has_usage(*usage));
            open.map(Usage::number).collect()
        };
        let agencies = referential::agencies(&self.core, self.tenant()).await?;
        Ok(Reach {
            names: usages(&[READ_GROUPS, DOWNLOAD]),
            downloads: usages(&[DOWNLOAD]),
            contents: Vec::new(),
            producers: agencies.iter().map(|it| (it.identifier.clone(), it.name.clone())).collect(),
        })
    }

    /// What a request on units or groups must be parsed with.
    pub async fn types_for(
        &self,
        collection: Collection,
        request: &Value,
    ) -> Result<Arc<dyn FieldTypes>> {
        let types = self.read().field_types(collection).await?;
        if collection != Collection::Units || !find::is_used_by(request) {
            return Ok(types);
        }
        Ok(Arc::new(WithReach { types, reach: self.reach().await? }))
    }
}
