//! Implements the search [`Index`] on OpenSearch, for an archive on AWS.
//!
//! Documents arrive analysed, so the mapping is fixed and needs no analyser, script or plug-in.

mod bulk;
mod client;
mod columns;
mod compile;
mod indexes;
mod mapping;
mod purge;
mod search;
#[cfg(test)]
mod tests;
mod values;

use async_trait::async_trait;
use chartrier_ports::{Collection, Fault, Index, Scope};
use chartrier_query::{Document, Hits, Search};
use opensearch::http::Method;

use bulk::Item;
use client::{Client, permanent};
use indexes::Alias;
use mapping::{Mapping, Sharding};
use search::Searcher;

/// One OpenSearch index for each collection, behind an alias and shared by the tenants.
pub struct OpenSearchIndex {
    client: Client,
    aliases: [Alias; 4],
    sharding: Sharding,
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
        let aliases = Collection::ALL.map(|collection| Alias::new(&prefix, collection));
        Ok(Self { client, aliases, sharding: Sharding { shards: 4, replicas: 1 } })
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

    /// The shards of units and of groups, and the most copies of each shard on other nodes. They
    /// apply to the indexes that are created from now on, as a rebuild does. The default is 4 and 1.
    #[must_use]
    pub fn sharded(self, shards: u32, replicas: u32) -> Self {
        Self { sharding: Sharding { shards, replicas }, ..self }
    }

    fn alias(&self, collection: Collection) -> &Alias {
        &self.aliases[collection as usize]
    }
}

#[async_trait]
impl Index for OpenSearchIndex {
    async fn put(&self, scope: Scope, documents: Vec<Document>) -> Result<(), Fault> {
        let alias = self.alias(scope.collection);
        let mapping = alias.create_if_absent(&self.client, self.sharding).await?;
        let items =
            documents.into_iter().map(|document| Item::put(mapping, scope.tenant, &document));
        bulk::write(&self.client, &alias.name, items).await.inspect_err(|_| alias.forget())
    }

    async fn delete(&self, scope: Scope, ids: Vec<String>) -> Result<(), Fault> {
        let items = ids.into_iter().map(|id| Item::delete(scope.tenant, &id));
        bulk::write(&self.client, &self.alias(scope.collection).name, items).await
    }

    /// OpenSearch syncs each write before it answers, so only a refresh is needed.
    async fn flush(&self) -> Result<(), Fault> {
        let names = self.aliases.each_ref().map(|alias| alias.name.as_str());
        let path = format!("{}/_refresh?ignore_unavailable=true", names.join(","));
        client::check_complete(&self.client.json(Method::Post, &path, None).await?)
    }

    async fn search(&self, scope: Scope, search: &Search) -> Result<Hits, Fault> {
        let (client, alias) = (&self.client, self.alias(scope.collection));
        let mapping = alias.mapping(client).await?.unwrap_or(Mapping::Current);
        Searcher { client, index: &alias.name, mapping, tenant: scope.tenant }.search(search).await
    }

    async fn purge(&self) -> Result<(), Fault> {
        let names = self.aliases.each_ref().map(|alias| alias.name.as_str());
        purge::expunge_deletes(&self.client, &names.join(",")).await
    }

    /// The new indexes have the current mapping and sharding.
    async fn clear(&self) -> Result<(), Fault> {
        for alias in &self.aliases {
            alias.replace(&self.client, self.sharding).await?;
        }
        Ok(())
    }
}
