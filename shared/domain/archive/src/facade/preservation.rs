//! Preservation.

use chartrier_core::Result;
use chartrier_ports::OperationId;
use chartrier_preservation::{self as preservation, Overview, Progress, Request};

use super::Caller;

impl Caller {
    #[doc(hidden)]
    pub async fn preserve(&self, request: Request) -> Result<()> {
        preservation::start(&self.scopes, request).await
    }

    #[doc(hidden)]
    pub async fn preservation_progress(&self, id: OperationId) -> Result<Progress> {
        preservation::progress(&self.scopes, id).await
    }

    #[doc(hidden)]
    pub async fn preservation_overview(&self) -> Result<Overview> {
        preservation::overview(&self.scopes).await
    }

    #[doc(hidden)]
    pub async fn preservation_scenarios(&self) -> Result<Vec<preservation::ScenarioSummary>> {
        preservation::scenarios(&self.scopes).await
    }
}
