//! Credentials and sessions.

use chartrier_people as people;
use chartrier_people::NewCredential;
use serde_json::{Value, json};

use crate::access::Caller;
use crate::{Archive, Result};

impl Archive {
    /// Makes a token for the administrator of an archive that never had any credential.
    pub async fn first_admin_token(&self) -> Result<Option<String>> {
        people::first_admin_token(&self.core).await
    }
}

impl Caller {
    /// The new credential, with its token if it is one. The token is never shown again.
    pub async fn create_credential(&self, wanted: NewCredential) -> Result<Value> {
        Ok(json!(people::create_credential(&self.scopes, wanted).await?))
    }

    pub async fn list_credentials(&self) -> Result<Vec<Value>> {
        Ok(people::list_credentials(&self.scopes)
            .await?
            .iter()
            .map(|credential| json!(credential))
            .collect())
    }

    pub async fn revoke_credential(&self, id: &str) -> Result<Value> {
        Ok(json!(people::revoke_credential(&self.scopes, id).await?))
    }

    /// Its context, its permissions, and its tenants with the access contracts usable on each.
    pub async fn session(&self) -> Result<Value> {
        Ok(json!(people::describe_session(&self.scopes).await?))
    }
}
