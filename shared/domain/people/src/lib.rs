//! This crate tells who a request comes from. It creates, checks and revokes tokens and client
//! certificates, and describes what each of them may do.
//!
//! This crate is internal to Chartrier. Programs use `chartrier-archive`.

mod credentials;
mod messages;
mod session;

use chartrier_core::Core;
use chartrier_core::capability::Capability;
use chartrier_core::commit::RecordCache;

pub use credentials::{
    CreatedCredential, Credential, CredentialSummary, NewCredential, authenticate,
    create_credential, first_admin_token, list_credentials, revoke_credential,
};
pub use session::{Session, describe_session};

#[derive(Clone, Debug, Default, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// A secret has no place in a configuration file.
    #[serde(skip)]
    admin_token_digest: Option<String>,
}

impl Settings {
    /// Accepts this token as the administrator's, beside those that are stored.
    pub fn set_admin_token(&mut self, token: &str) {
        let token = Some(token.trim()).filter(|token| !token.is_empty());
        self.admin_token_digest = token.map(|token| credentials::digest(token.as_bytes()));
    }
}

/// Keeps the credentials between requests.
pub struct PeopleCapability {
    settings: Settings,
    credentials: RecordCache<credentials::Credentials>,
}

impl PeopleCapability {
    pub fn new(settings: Settings) -> Self {
        Self { settings, credentials: RecordCache::default() }
    }

    pub(crate) fn of(core: &Core) -> &Self {
        core.capability()
    }
}

impl Capability for PeopleCapability {}
