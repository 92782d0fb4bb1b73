//! Searches and reads.

use chartrier_core::logbook::Logbook;
use chartrier_core::operation::{Command, Download, Operation};
use chartrier_ports::OperationId;
use chartrier_search as search;
use chartrier_search::{Holdings, Listing, ObjectFile, OperationFilter, Page, Wanted};
use serde_json::Value;

use crate::Result;
use crate::access::Caller;

impl Caller {
    /// A page of one day's log, oldest first, and what to give as `after` for the next one.
    /// A contract that hides units shows only the accesses made under it.
    pub async fn access_log(
        &self,
        day: &str,
        after: Option<&str>,
    ) -> Result<(Vec<Value>, Option<String>)> {
        search::read_access_log(&self.scopes, day, after).await
    }

    pub async fn search(&self, holdings: Holdings, body: &Value) -> Result<Page> {
        search::search(&self.scopes, holdings, body).await
    }

    /// Every result, unless the query gives a `$limit`. Refuses more than its `$threshold`.
    pub async fn list(&self, holdings: Holdings, body: &Value) -> Result<Listing> {
        search::list(&self.scopes, holdings, body).await
    }

    pub async fn read_unit(&self, id: &str, body: &Value) -> Result<Value> {
        search::read_unit(&self.scopes, id, body).await
    }

    pub async fn search_logbooks(&self, body: &Value) -> Result<Page> {
        search::search_logbooks(&self.scopes, body).await
    }

    pub async fn logbook(&self, id: OperationId) -> Result<Logbook> {
        search::visible_logbook(&self.scopes, id).await
    }

    pub async fn read_logbook(&self, id: OperationId, body: &Value) -> Result<Value> {
        search::read_logbook(&self.scopes, id, body).await
    }

    pub async fn unit_lifecycle(&self, id: &str, body: &Value) -> Result<Value> {
        search::unit_lifecycle(&self.scopes, id, body).await
    }

    /// Without the events on objects whose usage the contract withholds.
    pub async fn group_lifecycle(&self, id: &str, body: &Value) -> Result<Value> {
        search::group_lifecycle(&self.scopes, id, body).await
    }

    pub async fn read_group_of(&self, unit: &str, body: &Value) -> Result<Value> {
        search::read_group_of(&self.scopes, unit, body).await
    }

    pub async fn read_group(&self, id: &str, body: &Value) -> Result<Value> {
        search::read_group(&self.scopes, id, body).await
    }

    pub async fn file_of(&self, unit: &str, wanted: Wanted) -> Result<ObjectFile> {
        search::file_of(&self.scopes, unit, wanted).await
    }

    /// The id of the unit that has this persistent identifier.
    pub async fn identified_unit(&self, identifier: &str) -> Result<String> {
        search::identified_unit(&self.scopes, identifier).await
    }

    /// The id of the group in which an object has this persistent identifier.
    pub async fn identified_group(&self, identifier: &str) -> Result<String> {
        search::identified_group(&self.scopes, identifier).await
    }

    pub async fn identified_file(&self, identifier: &str) -> Result<ObjectFile> {
        search::identified_file(&self.scopes, identifier).await
    }

    /// All those that are open and the latest that have ended, newest first.
    pub async fn list_operations(&self, filter: &OperationFilter) -> Result<Vec<Operation>> {
        search::list_operations(&self.scopes, filter).await
    }

    /// `None` for an operation that is hidden, as for one that does not exist.
    #[doc(hidden)]
    pub async fn operation(&self, id: OperationId) -> Result<Option<Operation>> {
        self.scopes.operations().operation_if_any(id).await
    }

    pub async fn steer(&self, id: OperationId, command: Command) -> Result<Operation> {
        search::steer(&self.scopes, id, command).await
    }

    /// An operation's report, and its name.
    pub async fn report(&self, id: OperationId) -> Result<(Download, String)> {
        search::operation_report(&self.scopes, id, false).await
    }

    /// The details that a query finds, of one agency or of all.
    pub async fn search_accessions(&self, agency: Option<&str>, body: &Value) -> Result<Page> {
        search::search_accessions(&self.scopes, agency, body).await
    }

    /// The summaries that a query finds. They add up the details that the caller may see.
    pub async fn search_accession_summaries(&self, body: &Value) -> Result<Page> {
        search::search_accession_summaries(&self.scopes, body).await
    }

    #[doc(hidden)]
    pub async fn growth(&self) -> Result<std::collections::BTreeMap<String, u64>> {
        search::growth(&self.scopes).await
    }
}
