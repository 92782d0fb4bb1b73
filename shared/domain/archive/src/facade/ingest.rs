//! Sending packages, and fetching what their ingest left.

use bytes::Bytes;
use chartrier_core::logbook::Origin;
use chartrier_core::operation::{Download, Operation};
use chartrier_ingest as ingest;
use chartrier_ingest::{Submission, UploadOffer};
use chartrier_ports::{Area, Key, OperationId};
use futures_util::Stream;

use crate::access::Caller;
use crate::{Archive, Result};

impl Archive {
    /// Starts the ingest. Doing so twice with one origin starts it once.
    pub async fn receive(&self, origin: Origin, submission: Submission) -> Result<()> {
        ingest::receive(&self.core, origin, submission).await
    }
}

impl Caller {
    /// Starts the ingest of a package that [`Caller::upload`] or the like has given.
    #[doc(hidden)]
    pub async fn submit(&self, submission: Submission) -> Result<()> {
        ingest::receive(&self.scopes.core, self.origin().clone(), submission).await
    }

    /// Stages a package that comes with its request.
    pub async fn upload(&self, chunks: impl Stream<Item = Result<Bytes>> + Unpin) -> Result<Key> {
        ingest::upload(&self.scopes, chunks).await
    }

    /// Lets the client send a package straight to the store, where the store allows it.
    pub async fn offer_upload(&self, size: u64) -> Result<UploadOffer> {
        ingest::offer_upload(&self.scopes, size).await
    }

    /// New URLs for an upload whose own have expired.
    #[doc(hidden)]
    pub async fn renew_upload(&self, upload: OperationId, ticket: &str) -> Result<UploadOffer> {
        UploadOffer::renewed(&self.scopes, upload, ticket).await
    }

    /// The origin of the URLs of stored objects.
    #[doc(hidden)]
    pub async fn objects_origin(&self) -> Result<Option<String>> {
        ingest::store_origin(&self.scopes, Area::Store).await
    }

    /// The origin of the URLs of uploads and large answers, which a page must be allowed to reach.
    pub async fn store_origin(&self) -> Result<Option<String>> {
        ingest::store_origin(&self.scopes, Area::Staging).await
    }

    pub async fn finish_upload(&self, upload: OperationId, ticket: &str) -> Result<Key> {
        ingest::finish_upload(&self.scopes, upload, ticket).await
    }

    /// A package that was put in the tenant's folder of the inbox.
    pub async fn inbox_package(&self, path: &str) -> Result<Key> {
        ingest::inbox_package(&self.scopes, path).await
    }

    pub async fn ingest_status(&self, id: OperationId) -> Result<Operation> {
        ingest::ingest_status(&self.scopes, id).await
    }

    pub async fn transfer_reply(&self, id: OperationId) -> Result<Download> {
        ingest::transfer_reply(&self.scopes, id).await
    }

    pub async fn transfer_manifest(&self, id: OperationId) -> Result<Download> {
        ingest::transfer_manifest(&self.scopes, id).await
    }
}
