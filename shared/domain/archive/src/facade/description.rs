//! Description schemes and the dictionary.

use chartrier_holdings::description;
use chartrier_profile::field::Field;
use serde_json::Value;

use crate::Result;
use crate::access::Caller;

impl Caller {
    /// Its version, its fields, and those that the configuration adds or replaces.
    pub async fn dictionary(&self) -> Result<Value> {
        description::read_dictionary(&self.scopes.requester()).await
    }

    /// Adds a field, or replaces the one of that name.
    pub async fn put_dictionary_field(&self, name: &str, field: Value) -> Result<Value> {
        description::put_dictionary_field(&self.scopes.requester(), name, field).await
    }

    /// Units keep the values that they have for it.
    pub async fn remove_dictionary_field(&self, name: &str) -> Result<Value> {
        description::remove_dictionary_field(&self.scopes.requester(), name).await
    }

    /// Replaces all the fields by those under `fields`.
    pub async fn replace_dictionary(&self, body: Value) -> Result<Value> {
        description::replace_dictionary(&self.scopes.requester(), body).await
    }

    /// The id, the label and the type of each scheme.
    pub async fn schemes(&self) -> Result<Value> {
        description::list_schemes(&self.scopes.requester()).await
    }

    /// The same of one scheme, with its fields.
    pub async fn scheme(&self, id: &str) -> Result<Value> {
        description::read_scheme(&self.scopes.requester(), id).await
    }

    /// Every field that the tenant's units may have besides SEDA's.
    pub async fn custom_fields(&self) -> Result<Vec<Field>> {
        description::list_custom_fields(&self.scopes.requester()).await
    }

    /// A unit's scheme, the fields and values of its form, and the rows of its page.
    pub async fn unit_description(&self, id: &str) -> Result<Value> {
        description::unit_description(&self.scopes.requester(), self.scopes.read().unit(id).await?)
            .await
    }
}
