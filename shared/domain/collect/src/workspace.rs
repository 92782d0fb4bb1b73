//! Where the staged data of one context lies. No key of another context can be made from here,
//! so what another has staged is not found, exactly as if it did not exist.

use std::fmt::Display;
use std::str::FromStr;

use bytes::Bytes;
use chartrier_core::logbook::Origin;
use chartrier_core::{Core, Error, Refusal, Result};
use chartrier_policy::Caller;
use chartrier_ports::{Area, Fault, Key, OperationId, Tenant};
use sha2::{Digest, Sha256};

use crate::messages;

/// What one context has staged on one tenant. Its methods are all that collect offers.
#[derive(Clone)]
pub struct Workspace {
    pub(crate) core: Core,
    /// Who asks, and the id of the operation that the request may start.
    pub(crate) origin: Origin,
}

pub(crate) fn unknown(id: impl Display) -> Error {
    Refusal::NotFound.with(messages::collect_unknown(id))
}

pub(crate) fn parse_id<T: FromStr>(id: &str) -> Result<T> {
    if id.contains(|letter: char| !letter.is_alphanumeric() && !"-_".contains(letter)) {
        return Err(Refusal::Malformed.with(messages::collect_unknown(id)));
    }
    id.parse().map_err(|_| unknown(id))
}

/// Lists give names in rising order, so this puts the newest first.
fn listed_name(id: OperationId) -> String {
    format!("{:020}-{id}", u64::MAX - id.unix_millis())
}

impl Workspace {
    pub fn of(caller: &Caller) -> Self {
        Self::of_operation(&caller.core, &caller.origin)
    }

    pub(crate) fn of_operation(core: &Core, origin: &Origin) -> Self {
        Self { core: core.clone(), origin: origin.clone() }
    }

    pub(crate) fn tenant(&self) -> Tenant {
        self.origin.tenant
    }

    fn root(&self) -> Key {
        // The identifier of a context is its administrator's text, which may not suit a key.
        let owner = Sha256::digest(self.origin.context.as_deref().unwrap_or_default());
        Key::new(Area::Staging, format!("collect/{}/{}", self.tenant(), hex::encode(&owner[..16])))
    }

    pub(crate) fn project_folder(&self, id: OperationId) -> Key {
        self.root().join(format_args!("projects/{id}"))
    }

    pub(crate) fn transaction_folder(&self, id: OperationId) -> Key {
        self.root().join(format_args!("transactions/{id}"))
    }

    /// The part of a transaction that a purge removes.
    pub(crate) fn content(&self, transaction: OperationId) -> Key {
        self.transaction_folder(transaction).join("content")
    }

    pub(crate) fn project_list(&self) -> Key {
        self.root().join("lists/projects")
    }

    /// Those of one project, or all of them.
    pub(crate) fn transaction_list(&self, project: Option<OperationId>) -> Key {
        self.root().join("lists").join(project.as_ref().map_or("transactions", |id| id.as_str()))
    }

    pub(crate) async fn enlist(&self, list: &Key, id: OperationId) -> Result<(), Fault> {
        self.core.blobs().put_new(&list.join(listed_name(id)), Bytes::new()).await.map(drop)
    }

    pub(crate) async fn delist(&self, list: &Key, id: OperationId) -> Result<(), Fault> {
        self.core.blobs().delete(vec![list.join(listed_name(id))]).await
    }

    pub(crate) async fn newest(&self, list: &Key, limit: usize) -> Result<Vec<OperationId>, Fault> {
        let marks = self.core.blobs().list(list, None, limit).await?;
        Ok(marks
            .iter()
            .filter_map(|mark| mark.key.name().split_once('-')?.1.parse().ok())
            .collect())
    }
}
