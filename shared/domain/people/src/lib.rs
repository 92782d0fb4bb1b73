//! This crate tells who a request comes from. It keeps the people, the tokens and the client
//! certificates, signs them in, and describes what each of them may do.
//!
//! This crate is internal to Chartrier. Programs use `chartrier-archive`.

mod account;
mod codes;
mod credentials;
mod directory;
mod invitation;
mod messages;
mod password;
mod people;
mod provider;
mod secret;
mod session;
mod sessions;
mod sign_in;
mod site;
mod throttle;

use chartrier_core::Core;
use chartrier_core::capability::Capability;
use chartrier_core::commit::RecordCache;
use chartrier_ports::Fault;

pub use account::{CodeChange, PasswordChange, change_code, change_password};
pub use codes::new_code_secret;
pub use credentials::{
    CreatedCredential, Credential, CredentialSummary, NewCredential, authenticate,
    create_credential, first_admin_token, list_credentials, revoke_credential,
};
pub use invitation::{Acceptance, Invitation, accept_invitation, invited_person};
pub use password::SHORTEST_PASSWORD;
pub use people::{
    PersonForm, PersonSummary, change_person, invite_again, invite_person, list_people,
};
pub use provider::{Departure, ProviderReturn, finish_provider_sign_in, start_provider_sign_in};
pub use session::{Session, describe_session};
pub use sessions::{OpenedSession, is_session, sign_out};
pub use sign_in::{PasswordSignIn, open_setup_session, sign_in_by_credential, sign_in_by_password};
pub use site::{Site, SiteSettings, describe_site, set_up_site};

#[derive(Clone, Debug, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// A secret has no place in a configuration file.
    #[serde(skip)]
    admin_token_digest: Option<String>,
    /// How long a session lasts at most, and without a request.
    session_minutes: u32,
    idle_minutes: u32,
    invitation_hours: u32,
    provider: Option<provider::Provider>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            admin_token_digest: None,
            session_minutes: 12 * 60,
            idle_minutes: 120,
            invitation_hours: 7 * 24,
            provider: None,
        }
    }
}

impl Settings {
    /// Accepts this token as the administrator's, beside those that are stored.
    pub fn set_admin_token(&mut self, token: &str) {
        let token = Some(token.trim()).filter(|token| !token.is_empty());
        self.admin_token_digest = token.map(|token| secret::digest(token.as_bytes()));
    }

    /// The client secret that the identity provider has issued, if it asks for one.
    #[doc(hidden)]
    pub fn set_provider_secret(&mut self, secret: &str) {
        if let Some(provider) = &mut self.provider {
            provider.secret = Some(provider::ClientSecret(secret.trim().into()));
        }
    }
}

/// What a process keeps between requests.
pub struct PeopleCapability {
    settings: Settings,
    credentials: RecordCache<credentials::Credentials>,
    /// Each hash takes 19 MiB, so strangers must not start many at once.
    hashing: tokio::sync::Semaphore,
}

impl PeopleCapability {
    pub fn new(settings: Settings) -> Self {
        Self {
            settings,
            credentials: RecordCache::default(),
            hashing: tokio::sync::Semaphore::new(2),
        }
    }

    pub(crate) fn of(core: &Core) -> &Self {
        core.capability()
    }
}

#[async_trait::async_trait]
impl Capability for PeopleCapability {
    async fn maintain(&self, core: &Core) -> Result<(), Fault> {
        sessions::remove_expired(core).await?;
        throttle::forget_old_attempts(core).await
    }
}
