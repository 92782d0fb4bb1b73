//! Opening a session with a password, a token or a certificate.

use chartrier_core::{Core, Moment, Refusal, Result};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::credentials::{self, Fingerprint};
use crate::directory::{self, Account};
use crate::sessions::{self, Holder, OpenedSession};
use crate::{Credential, codes, messages, password, throttle};

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PasswordSignIn {
    login: String,
    password: String,
    /// The one-time code, for a person who has set one up.
    #[serde(default)]
    code: String,
}

/// The refusal is the same whichever part is wrong.
pub async fn sign_in_by_password(core: &Core, given: PasswordSignIn) -> Result<OpenedSession> {
    let login = given.login.trim().to_ascii_lowercase();
    let refused = || Refusal::Denied.with(messages::sign_in_refused());
    let account = check_password(core, &login, &given.password).await?.ok_or_else(refused)?;
    if let Some(secret) = &account.code_secret {
        let step = codes::step_of(secret, &given.code, Moment::now()).ok_or_else(refused)?;
        throttle::spend_code(core, &login, step).await?.then_some(()).ok_or_else(refused)?;
    }
    throttle::forgive(core, &login).await?;
    sessions::open(core, Holder::of(&account)).await
}

/// The attempt counts as failed until the caller forgives it.
pub(crate) async fn check_password(
    core: &Core,
    login: &str,
    given: &str,
) -> Result<Option<Account>> {
    throttle::count_attempt(core, login).await?;
    let account = Account::find(core, login).await?.filter(|it| !it.person.disabled);
    let is_right =
        password::matches(core, account.as_ref().and_then(|it| it.password.clone()), given).await?;
    Ok(account.filter(|_| is_right))
}

/// A session is no such credential, or it could be renewed for ever.
pub async fn sign_in_by_credential(core: &Core, credential: &Credential) -> Result<OpenedSession> {
    let fingerprint = Fingerprint::of(credential)?;
    fingerprint.context(core).await?;
    sessions::open(core, Holder::Credential(fingerprint)).await
}

/// For the link that a new archive prints. One that has been given other credentials gets none, as
/// what a server prints may be logged.
pub async fn open_setup_session(core: &Core) -> Result<Option<String>> {
    if !directory::is_empty(core).await? || !credentials::has_only_first_token(core).await? {
        return Ok(None);
    }
    Ok(Some(sessions::open(core, Holder::Setup).await?.session))
}
