//! Preparing transfers.

use chartrier_collect::Workspace;
use chartrier_ingest::{Submission, Workflow};
use chartrier_ports::{Key, OperationId};
use chartrier_query::Projection;
use serde_json::Value;

use crate::Result;
use crate::access::{Caller, Page};

impl Caller {
    /// What the caller's context has staged, which no other can reach.
    #[doc(hidden)]
    pub fn collect(&self) -> Workspace {
        Workspace::of(&self.scopes)
    }

    #[doc(hidden)]
    pub async fn search_staged(
        &self,
        transaction: &str,
        query: &Value,
        with_rules: bool,
    ) -> Result<Page> {
        let (search, hits, units) = self.collect().search(transaction, query, with_rules).await?;
        let (mut page, _) = Page::of(&search, hits);
        units.into_iter().try_for_each(|unit| page.push(unit, &Projection::default()))?;
        Ok(page)
    }

    /// Starts the operation that checks a SIP as an ingest would, and adds it to a transaction.
    #[doc(hidden)]
    pub async fn import_sip(
        &self,
        transaction: OperationId,
        package: Key,
        name: Option<String>,
    ) -> Result<()> {
        let mut submission = Submission::new(package);
        (submission.workflow, submission.name) = (Workflow::CollectSip, name);
        submission.transaction = Some(transaction);
        self.submit(submission).await
    }
}
