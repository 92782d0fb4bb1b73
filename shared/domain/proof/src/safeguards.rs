//! What an archive is given, besides its ports, to protect and prove what it holds.

use std::sync::Arc;

use chartrier_core::error::broken;
use chartrier_core::{Core, Result};
use chartrier_ports::{Blobs, Fault, Service};
use chartrier_seal::{Authority, AuthorityError, OwnKey, Token};
use futures_util::future::BoxFuture;
use tokio::sync::OnceCell;

use crate::replicas::{Replicated, StoreCopy};
use crate::{ProofCapability, messages};

type SecretSource = Box<dyn Fn() -> BoxFuture<'static, Result<String, Fault>> + Send + Sync>;

/// The secret of an archive's own key, and its replicas. See `Archive::with_safeguards`.
#[derive(Default)]
pub struct Safeguards {
    secret: Option<SecretSource>,
    key: OnceCell<OwnKey>,
    /// The store itself, once it is known, then the replicas.
    copies: Vec<StoreCopy>,
}

impl Safeguards {
    #[doc(hidden)]
    pub fn has_replicas(&self) -> bool {
        self.copies.len() > 1
    }

    /// `read` gives a secret of 32 characters or more. It is called when the key is first needed.
    #[must_use]
    pub fn with_secret<F>(mut self, read: impl Fn() -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = Result<String, Fault>> + Send + 'static,
    {
        self.secret = Some(Box::new(move || Box::pin(read())));
        self
    }

    /// Adds a further copy of the store, which reports call `name`.
    #[must_use]
    pub fn with_replica(mut self, name: impl Into<String>, blobs: Arc<dyn Blobs>) -> Self {
        self.copies.push(StoreCopy { replica: Some(name.into()), blobs });
        self
    }

    /// The blobs that the archive works with: `store`, and behind it the replicas.
    #[doc(hidden)]
    pub fn replicate(&mut self, store: Arc<dyn Blobs>) -> Arc<dyn Blobs> {
        let replicas = self.copies.clone();
        self.copies.insert(0, StoreCopy { replica: None, blobs: store.clone() });
        if replicas.is_empty() { store } else { Arc::new(Replicated { store, replicas }) }
    }
}

/// The store, then its replicas.
pub(crate) fn store_copies(core: &Core) -> &[StoreCopy] {
    &ProofCapability::of(core).safeguards.copies
}

pub(crate) async fn own_key(core: &Core) -> Result<Option<&OwnKey>, Fault> {
    let Safeguards { secret: Some(read), key, .. } = &ProofCapability::of(core).safeguards else {
        return Ok(None);
    };
    let derive = || async { OwnKey::from_secret(&read().await?).map_err(broken) };
    key.get_or_try_init(derive).await.map(Some)
}

pub(crate) fn timestamp_authority(core: &Core) -> Result<Option<Authority>> {
    Ok(ProofCapability::of(core).settings.authority.as_deref().map(Authority::new).transpose()?)
}

pub(crate) fn can_stamp(core: &Core) -> bool {
    ProofCapability::of(core).safeguards.secret.is_some()
        || ProofCapability::of(core).settings.authority.is_some()
}

/// An authority that is down is never replaced by the archive's key, whose word is worth less.
pub(crate) async fn timestamp(core: &Core, imprint: &[u8]) -> Result<Token> {
    let Some(authority) = timestamp_authority(core)? else {
        let key = own_key(core).await?.ok_or_else(messages::no_seal_key)?;
        return Ok(key.stamp(imprint, jiff::Timestamp::now())?);
    };
    authority.stamp(imprint).await.map_err(|error| match error {
        AuthorityError::Unreachable(cause) => Fault::transient(Service::Archive, cause).into(),
        AuthorityError::Unusable(finding) => finding.in_file(authority.host()).into(),
    })
}

/// Whether the archive's key or a listed certificate stands behind the token.
pub(crate) async fn trusts(core: &Core, token: &Token) -> Result<bool, Fault> {
    let listed = ProofCapability::of(core).settings.trusted_signers.iter();
    let listed = listed.map(|fingerprint| fingerprint.replace([':', ' '], "").to_lowercase());
    let mut trusted = listed.chain(own_key(core).await?.map(OwnKey::fingerprint));
    Ok(trusted.any(|fingerprint| token.fingerprints().contains(&fingerprint)))
}
