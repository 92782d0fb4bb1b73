//! The indexes behind the aliases: finding, creating and replacing them.

use std::sync::atomic::{AtomicBool, Ordering};

use chartrier_ports::{Collection, Fault};
use opensearch::http::Method;
use serde_json::{Value, json};

use crate::client::{Client, malformed};
use crate::mapping::{self, Mapping, Sharding};

/// The name by which a collection is reached.
pub(crate) struct Alias {
    pub(crate) name: String,
    collection: Collection,
    /// An index never goes back to the first mapping, so this can be remembered.
    is_current: AtomicBool,
}

/// Accepts the refusal that says that another process, or an earlier try, did the same.
fn unless_done(answer: Result<Value, Fault>, refusal: &str) -> Result<(), Fault> {
    match answer {
        Err(fault) if !fault.cause.contains(refusal) => Err(fault),
        _ => Ok(()),
    }
}

impl Alias {
    pub(crate) fn new(prefix: &str, collection: Collection) -> Self {
        let name = format!("{prefix}-{}", collection.name());
        Self { name, collection, is_current: AtomicBool::new(false) }
    }

    /// The index that the name leads to. The first mapping's index has that very name.
    async fn index(&self, client: &Client) -> Result<Option<String>, Fault> {
        let path = format!("{}/_field_caps?fields=id&ignore_unavailable=true", self.name);
        let answer = client.json(Method::Post, &path, None).await?;
        let indexes = answer["indices"].as_array().ok_or_else(|| malformed("indices"))?;
        Ok(indexes.first().and_then(Value::as_str).map(str::to_owned))
    }

    /// `None` until the first write.
    pub(crate) async fn mapping(&self, client: &Client) -> Result<Option<Mapping>, Fault> {
        if self.is_current.load(Ordering::Relaxed) {
            return Ok(Some(Mapping::Current));
        }
        let mapping = |index| if index == self.name { Mapping::First } else { Mapping::Current };
        let mapping = self.index(client).await?.map(mapping);
        self.is_current.store(mapping == Some(Mapping::Current), Ordering::Relaxed);
        Ok(mapping)
    }

    /// After a failure, as the index may have been removed by hand.
    pub(crate) fn forget(&self) {
        self.is_current.store(false, Ordering::Relaxed);
    }

    pub(crate) async fn create_if_absent(
        &self,
        client: &Client,
        sharding: Sharding,
    ) -> Result<Mapping, Fault> {
        match self.mapping(client).await? {
            Some(mapping) => Ok(mapping),
            None => self.create(client, sharding, 0).await.map(|_| Mapping::Current),
        }
    }

    /// The first generation takes the alias as it is created.
    async fn create(
        &self,
        client: &Client,
        sharding: Sharding,
        generation: u32,
    ) -> Result<String, Fault> {
        let index = format!("{}-v{}-{generation}", self.name, mapping::VERSION);
        let mut definition = mapping::definition(self.collection, sharding);
        if generation == 0 {
            definition["aliases"] = json!({&self.name: {}});
        }
        let created = client.json(Method::Put, &index, Some(&definition)).await;
        unless_done(created, "resource_already_exists_exception").map(|()| index)
    }

    /// Moves the alias to an empty index and drops the old one, in one step.
    pub(crate) async fn replace(&self, client: &Client, sharding: Sharding) -> Result<(), Fault> {
        let Some(old) = self.index(client).await? else {
            return self.create(client, sharding, 0).await.map(drop);
        };
        let generation = old.rsplit('-').next().and_then(|last| last.parse().ok()).unwrap_or(0u32);
        let new = self.create(client, sharding, generation + 1).await?;
        let actions = json!({"actions": [
            {"add": {"index": new, "alias": self.name}},
            {"remove_index": {"index": old}},
        ]});
        let moved = client.json(Method::Post, "_aliases", Some(&actions)).await;
        match moved {
            // Only the answer may have been lost.
            Err(fault) if self.index(client).await? != Some(new) => Err(fault),
            _ => Ok(()),
        }
    }
}
