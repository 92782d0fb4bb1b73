//! Operations that applications log themselves.

use crate::Result;
use crate::access::Caller;
use crate::external::{self, ExternalOperation};

impl Caller {
    pub async fn log_external(&self, operation: ExternalOperation) -> Result<()> {
        external::log_external(&self.scopes, operation).await
    }
}
