//! Admitting a request.

use crate::people::{self, Credential};
use crate::policy::{self, Caller, Demand};
use crate::{Archive, Result};

impl Archive {
    /// Refuses the request unless its credential, its permission and its contract allow it.
    pub async fn admit(&self, credential: Credential, demand: Demand) -> Result<Caller> {
        self.open().await?;
        let context = people::authenticate(self, &credential).await?;
        policy::admit_context(self, &context, demand).await
    }
}
