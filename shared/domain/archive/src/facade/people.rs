//! People, credentials and sessions.

use chartrier_holdings::referential::{self, Kind};
use chartrier_people as people;
use chartrier_people::{Credential, NewCredential};
use chartrier_proof::ProofCapability;
use serde_json::{Value, json};

use crate::access::Caller;
use crate::people::{
    Acceptance, Actor, CodeChange, Departure, Invitation, OpenedSession, PasswordChange,
    PasswordSignIn, PersonForm, PersonSummary, ProviderReturn, Readiness, Site, SiteSettings,
};
use crate::{Archive, Result};

impl Archive {
    /// Makes a token for the administrator of an archive that never had any credential.
    pub async fn first_admin_token(&self) -> Result<Option<String>> {
        people::first_admin_token(&self.core).await
    }

    /// The key of the link that sets a new archive up.
    #[doc(hidden)]
    pub async fn setup_key(&self) -> Result<Option<String>> {
        people::open_setup_session(&self.core).await
    }
}

impl Caller {
    /// The new credential, with its token if it is one. The token is never shown again.
    pub async fn create_credential(&self, wanted: NewCredential) -> Result<Value> {
        Ok(json!(people::create_credential(&self.scopes, wanted).await?))
    }

    pub async fn list_credentials(&self) -> Result<Vec<Value>> {
        Ok(people::list_credentials(&self.scopes)
            .await?
            .iter()
            .map(|credential| json!(credential))
            .collect())
    }

    pub async fn revoke_credential(&self, id: &str) -> Result<Value> {
        Ok(json!(people::revoke_credential(&self.scopes, id).await?))
    }

    /// Its context, its permissions, and its tenants with the access contracts usable on each.
    pub async fn session(&self) -> Result<Value> {
        Ok(json!(people::describe_session(&self.scopes).await?))
    }
}

#[doc(hidden)]
impl Caller {
    pub async fn list_people(&self) -> Result<Vec<PersonSummary>> {
        people::list_people(&self.scopes).await
    }

    pub async fn invite_person(&self, form: PersonForm) -> Result<Invitation> {
        people::invite_person(&self.scopes, form).await
    }

    pub async fn invite_again(&self, login: &str) -> Result<Invitation> {
        people::invite_again(&self.scopes, login).await
    }

    pub async fn change_person(&self, login: &str, form: PersonForm) -> Result<PersonSummary> {
        people::change_person(&self.scopes, login, form).await
    }

    pub async fn invited_person(&self, key: &str) -> Result<Actor> {
        people::invited_person(&self.scopes, key).await
    }

    pub async fn accept_invitation(&self, acceptance: Acceptance) -> Result<OpenedSession> {
        people::accept_invitation(&self.scopes, acceptance).await
    }

    pub async fn sign_in_by_password(&self, given: PasswordSignIn) -> Result<OpenedSession> {
        people::sign_in_by_password(&self.scopes.core, given).await
    }

    pub async fn sign_in_by_credential(&self, credential: &Credential) -> Result<OpenedSession> {
        people::sign_in_by_credential(&self.scopes.core, credential).await
    }

    pub async fn start_provider_sign_in(&self, redirect_uri: &str) -> Result<Departure> {
        people::start_provider_sign_in(&self.scopes.core, redirect_uri).await
    }

    pub async fn finish_provider_sign_in(&self, back: ProviderReturn) -> Result<OpenedSession> {
        people::finish_provider_sign_in(&self.scopes, back).await
    }

    pub async fn sign_out(&self, credential: &Credential) -> Result<()> {
        people::sign_out(&self.scopes.core, credential).await
    }

    pub async fn change_password(&self, wanted: PasswordChange) -> Result<OpenedSession> {
        people::change_password(&self.scopes, wanted).await
    }

    pub async fn change_code(&self, wanted: CodeChange) -> Result<OpenedSession> {
        people::change_code(&self.scopes, wanted).await
    }

    pub async fn describe_site(&self) -> Result<Site> {
        people::describe_site(&self.scopes.core).await
    }

    pub async fn set_up_site(&self, settings: SiteSettings) -> Result<Site> {
        people::set_up_site(&self.scopes, settings).await
    }

    pub async fn readiness(&self) -> Result<Readiness> {
        let core = &self.scopes.core;
        Ok(Readiness {
            replica: core.capability::<ProofCapability>().safeguards.has_replicas(),
            antivirus: core.scanner().is_some(),
            formats: referential::is_imported(core, Kind::Formats, core.settings().admin_tenant)
                .await?,
            rules: referential::is_imported(core, Kind::Rules, self.tenant()).await?,
        })
    }
}
