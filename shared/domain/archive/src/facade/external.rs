//! Operations that applications log themselves.

use crate::external::{self, ExternalOperation};
use crate::policy::Caller;
use crate::{Archive, Result};

impl Caller {
    pub async fn log_external(&self, operation: ExternalOperation) -> Result<()> {
        external::log_external(self, operation).await
    }
}
