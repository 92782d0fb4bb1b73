//! Implements the search [`Index`] on OpenSearch, for an archive on AWS.
//!
//! Documents arrive analysed, so the mapping is fixed and needs no analyser, script or plug-in.

mod bulk;
mod client;
mod compile;
mod mapping;
mod search;
#[cfg(test)]
mod tests;

use async_trait::async_trait;
use chartrier_ports::{Collection, Fault, Index, Scope};
use chartrier_query::{Document, Hits, Search};
use opensearch::http::Method;
use tokio::sync::OnceCell;

use bulk::Item;
use client::{Client, permanent};
use search::Searcher;

/// One OpenSearch index for each collection, shared by the tenants.
pub struct OpenSearchIndex {
    client: Client,
    prefix: String,
    template: OnceCell<()>,
}

impl OpenSearchIndex {
    /// The names of the indexes start with `prefix`, in lower case. Nothing is sent yet.
    pub fn new(url: &str, prefix: &str) -> Result<Self, Fault> {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
        if !prefix.starts_with(|c: char| c.is_ascii_alphanumeric()) || !prefix.chars().all(is_plain)
        {
            let remedy = "use letters and digits, and after the first also - and _";
            return Err(permanent(format!(
                "{prefix:?} cannot start the name of an index: {remedy}"
            )));
        }
        let (client, prefix) = (Client::new(url, None)?, prefix.to_ascii_lowercase());
        Ok(Self { client, prefix, template: OnceCell::new() })
    }

    /// Signs each request for a domain of Amazon OpenSearch Service.
    #[cfg(feature = "sigv4")]
    pub fn signed(
        self,
        region: impl Into<String>,
        credentials: impl aws_credential_types::provider::ProvideCredentials + 'static,
    ) -> Result<Self, Fault> {
        let provider = aws_credential_types::provider::SharedCredentialsProvider::new(credentials);
        let region = aws_types::region::Region::new(region.into());
        let credentials = opensearch::auth::Credentials::AwsSigV4(provider, region);
        Ok(Self { client: Client::new(self.client.url(), Some(credentials))?, ..self })
    }

    fn name(&self, collection: Collection) -> String {
        format!("{}-{}", self.prefix, collection.name())
    }

    fn names(&self) -> [String; 4] {
        Collection::ALL.map(|collection| self.name(collection))
    }

    /// A template, so that an index gets its mapping whichever process first writes to it.
    async fn write(
        &self,
        scope: Scope,
        items: impl Iterator<Item = Item> + Send,
    ) -> Result<(), Fault> {
        let install = || async {
            let (path, template) =
                (format!("_index_template/{}", self.prefix), mapping::template(&self.names()));
            self.client.json(Method::Put, &path, Some(&template)).await.map(drop)
        };
        self.template.get_or_try_init(install).await?;
        bulk::write(&self.client, &self.name(scope.collection), items).await
    }
}

#[async_trait]
impl Index for OpenSearchIndex {
    async fn put(&self, scope: Scope, documents: Vec<Document>) -> Result<(), Fault> {
        self.write(scope, documents.into_iter().map(|document| Item::put(scope.tenant, &document)))
            .await
    }

    async fn delete(&self, scope: Scope, ids: Vec<String>) -> Result<(), Fault> {
        self.write(scope, ids.into_iter().map(|id| Item::delete(scope.tenant, &id))).await
    }

    /// OpenSearch syncs each write before it answers, so only a refresh is needed.
    async fn flush(&self) -> Result<(), Fault> {
        let path = format!("{}/_refresh?ignore_unavailable=true", self.names().join(","));
        client::check_complete(&self.client.json(Method::Post, &path, None).await?)
    }

    async fn search(&self, scope: Scope, search: &Search) -> Result<Hits, Fault> {
        let index = self.name(scope.collection);
        Searcher { client: &self.client, index: &index, tenant: scope.tenant }.search(search).await
    }

    async fn clear(&self) -> Result<(), Fault> {
        let path = format!("{}?ignore_unavailable=true", self.names().join(","));
        self.client.json(Method::Delete, &path, None).await.map(drop)
    }
}
