//! The search box, and what is inside files.

use chartrier_contents::{self as contents, ContentsCapability, Preview};
use chartrier_core::operation::Download;
use chartrier_ports::{Fault, Tenant};
use chartrier_search::{self as search, Found, Neighbours, Wanted};
use serde_json::Value;

use crate::access::Caller;
use crate::{Archive, Result};

impl Caller {
    #[doc(hidden)]
    pub async fn find(&self, body: &Value) -> Result<Found> {
        search::find(&self.scopes, body).await
    }

    #[doc(hidden)]
    pub async fn neighbours(&self, unit: &str, body: &Value) -> Result<Neighbours> {
        search::neighbours(&self.scopes, unit, body).await
    }

    #[doc(hidden)]
    pub async fn start_extraction(&self, retry: bool) -> Result<()> {
        contents::start(&self.scopes, retry).await
    }

    /// Reading a file is allowed, and logged, as downloading it is.
    async fn opened(&self, unit: &str, version: &str) -> Result<Download> {
        Ok(self.file_of(unit, Wanted::parse(Some(version), None)?).await?.download)
    }

    #[doc(hidden)]
    pub async fn preview(&self, unit: &str, version: &str) -> Result<Preview> {
        contents::preview(&self.scopes.core, self.opened(unit, version).await?).await
    }

    #[doc(hidden)]
    pub async fn picture(&self, unit: &str, version: &str, page: u32) -> Result<Vec<u8>> {
        contents::picture(&self.scopes.core, self.opened(unit, version).await?, page).await
    }

    #[doc(hidden)]
    pub async fn attachment(
        &self,
        unit: &str,
        version: &str,
        number: u32,
    ) -> Result<(String, Download)> {
        contents::attachment(&self.scopes.core, self.opened(unit, version).await?, number).await
    }

    #[doc(hidden)]
    pub async fn thumbnail(&self, unit: &str, version: &str) -> Result<Vec<u8>> {
        contents::thumbnail(&self.scopes, unit, version).await
    }
}

impl Archive {
    /// From now on this process extracts text by itself, starting with what is pending, or stops.
    #[doc(hidden)]
    pub async fn extract_by_itself(&self, is_on: bool) -> Result<(), Fault> {
        ContentsCapability::of(&self.core).set_automatic(is_on);
        contents::start_where_due(&self.core).await
    }

    #[doc(hidden)]
    pub async fn has_extracted_text(&self, tenant: Tenant) -> Result<bool, Fault> {
        contents::was_ever_run(&self.core, tenant).await
    }
}
