//! Caches the archive between the invocations of one process, and reopens it after a rebuild or
//! a change of token.

use std::sync::OnceLock;
use std::time::{Duration, SystemTime};

use axum::Router;
use chartrier_archive::Archive;
use chartrier_aws::Secret;
use chartrier_ports::Fault;

use crate::rebuild::Notice;
use crate::stack::Stack;

/// How often a process checks for a rebuild or a new token.
pub(crate) const REFRESH_INTERVAL: Duration = Duration::from_secs(5);

/// The archive as opened after the last rebuild or change of token.
pub(crate) struct CachedArchive {
    pub(crate) archive: Archive,
    router: OnceLock<Router>,
    key: CacheKey,
    /// It uses the wall clock, the only one sure to advance while Lambda freezes the process.
    checked_at: SystemTime,
}

#[derive(PartialEq)]
struct CacheKey {
    notice: Option<Notice>,
    token: Option<String>,
    provider_secret: Option<String>,
}

impl CacheKey {
    async fn read(stack: &Stack) -> Result<Self, Fault> {
        let (notice, token, provider_secret) = tokio::try_join!(
            Notice::read(&stack.blobs),
            read(stack.token.as_ref()),
            read(stack.provider_secret.as_ref())
        )?;
        Ok(Self { notice, token, provider_secret })
    }
}

async fn read(secret: Option<&Secret>) -> Result<Option<String>, Fault> {
    let Some(secret) = secret else { return Ok(None) };
    secret.read().await.map(|value| Some(value.trim().to_owned()))
}

impl CachedArchive {
    pub(crate) async fn open(stack: &Stack) -> Result<Self, Fault> {
        let checked_at = SystemTime::now();
        Ok(Self::new(stack, CacheKey::read(stack).await?, checked_at))
    }

    fn new(stack: &Stack, key: CacheKey, checked_at: SystemTime) -> Self {
        let archive = stack.archive(key.token.as_deref(), key.provider_secret.as_deref());
        Self { archive, router: OnceLock::new(), key, checked_at }
    }

    pub(crate) async fn refresh(&mut self, stack: &Stack) {
        if self.checked_at.elapsed().is_ok_and(|age| age < REFRESH_INTERVAL) && !self.is_closed() {
            return;
        }
        let checked_at = SystemTime::now();
        match CacheKey::read(stack).await {
            Ok(key) if key == self.key => self.checked_at = checked_at,
            Ok(key) => *self = Self::new(stack, key, checked_at),
            // Carry on, so that the archive can still log that a service is unavailable.
            Err(fault) => tracing::warn!("cannot look for a rebuild or a new token: {fault}"),
        }
    }

    /// Whether the archive is closed for a rebuild.
    pub(crate) fn is_closed(&self) -> bool {
        self.key.notice.as_ref().is_some_and(Notice::closes_the_archive)
    }

    pub(crate) fn router(&self) -> Router {
        self.router.get_or_init(|| chartrier_web::router(self.archive.clone())).clone()
    }
}
