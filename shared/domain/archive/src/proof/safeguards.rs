//! What an archive is given, besides its ports, to protect and prove what it holds.

use std::sync::Arc;

use chartrier_ports::{Blobs, Fault, Service};
use chartrier_seal::{Authority, AuthorityError, OwnKey, Token};
use futures_util::future::BoxFuture;
use tokio::sync::OnceCell;

use super::messages;
use super::replicas::{Replicated, StoreCopy};
use crate::error::broken;
use crate::proof::ProofCapability;
use crate::{Archive, Result};

type SecretSource = Box<dyn Fn() -> BoxFuture<'static, Result<String, Fault>> + Send + Sync>;

/// The secret of an archive's own key, and its replicas. See [`Archive::with_safeguards`].
#[derive(Default)]
pub struct Safeguards {
    secret: Option<SecretSource>,
    key: OnceCell<OwnKey>,
    /// The store itself, once it is known, then the replicas.
    copies: Vec<StoreCopy>,
}

impl Safeguards {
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
    pub(crate) fn replicate(&mut self, store: Arc<dyn Blobs>) -> Arc<dyn Blobs> {
        let replicas = self.copies.clone();
        self.copies.insert(0, StoreCopy { replica: None, blobs: store.clone() });
        if replicas.is_empty() { store } else { Arc::new(Replicated { store, replicas }) }
    }
}

/// The store, then its replicas.
pub(super) fn store_copies(archive: &Archive) -> &[StoreCopy] {
    &ProofCapability::of(archive).safeguards.copies
}

pub(super) async fn own_key(archive: &Archive) -> Result<Option<&OwnKey>, Fault> {
    let Safeguards { secret: Some(read), key, .. } = &ProofCapability::of(archive).safeguards
    else {
        return Ok(None);
    };
    let derive = || async { OwnKey::from_secret(&read().await?).map_err(broken) };
    key.get_or_try_init(derive).await.map(Some)
}

pub(super) fn timestamp_authority(archive: &Archive) -> Result<Option<Authority>> {
    Ok(ProofCapability::of(archive)
        .settings
        .authority
        .as_deref()
        .map(Authority::new)
        .transpose()?)
}

pub(super) fn can_stamp(archive: &Archive) -> bool {
    ProofCapability::of(archive).safeguards.secret.is_some()
        || ProofCapability::of(archive).settings.authority.is_some()
}

/// An authority that is down is never replaced by the archive's key, whose word is worth less.
pub(super) async fn timestamp(archive: &Archive, imprint: &[u8]) -> Result<Token> {
    let Some(authority) = timestamp_authority(archive)? else {
        let key = own_key(archive).await?.ok_or_else(messages::no_seal_key)?;
        return Ok(key.stamp(imprint, jiff::Timestamp::now())?);
    };
    authority.stamp(imprint).await.map_err(|error| match error {
        AuthorityError::Unreachable(cause) => Fault::transient(Service::Archive, cause).into(),
        AuthorityError::Unusable(finding) => finding.in_file(authority.host()).into(),
    })
}

/// Whether the archive's key or a listed certificate stands behind the token.
pub(super) async fn trusts(archive: &Archive, token: &Token) -> Result<bool, Fault> {
    let listed = ProofCapability::of(archive).settings.trusted_signers.iter();
    let listed = listed.map(|fingerprint| fingerprint.replace([':', ' '], "").to_lowercase());
    let mut trusted = listed.chain(own_key(archive).await?.map(OwnKey::fingerprint));
    Ok(trusted.any(|fingerprint| token.fingerprints().contains(&fingerprint)))
}
