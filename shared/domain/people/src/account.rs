//! What people change for themselves: their password and their one-time codes.

use chartrier_core::logbook::Label;
use chartrier_core::{Moment, Refusal, Result};
use chartrier_policy::Caller;
use schemars::JsonSchema;
use serde::Deserialize;

use crate::directory::{self, Account};
use crate::sessions::{self, Holder, OpenedSession};
use crate::sign_in::check_password;
use crate::{codes, messages, password, throttle};

const PASSWORD: Label =
    Label::new("CHANGE_PASSWORD", "Change of a password", "Changement d'un mot de passe");
const CODE: Label =
    Label::new("CHANGE_CODE", "Change of one-time codes", "Changement des codes à usage unique");

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PasswordChange {
    current: String,
    password: String,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CodeChange {
    /// The password.
    current: String,
    /// 20 bytes in base 32. Without it, codes are no longer asked for.
    secret: Option<String>,
    /// One made from that secret.
    #[serde(default)]
    code: String,
}

pub async fn change_password(caller: &Caller, wanted: PasswordChange) -> Result<OpenedSession> {
    let hash = password::hash(&caller.core, wanted.password).await?;
    edit_own(caller, &wanted.current, PASSWORD, |account| account.password = Some(hash)).await
}

pub async fn change_code(caller: &Caller, wanted: CodeChange) -> Result<OpenedSession> {
    if wanted
        .secret
        .as_ref()
        .is_some_and(|it| codes::step_of(it, &wanted.code, Moment::now()).is_none())
    {
        return Err(messages::code_wrong().at_field("code").into());
    }
    edit_own(caller, &wanted.current, CODE, |account| account.code_secret = wanted.secret).await
}

/// Ends all their sessions, and opens a new one.
async fn edit_own(
    caller: &Caller,
    current: &str,
    label: Label,
    apply: impl FnOnce(&mut Account),
) -> Result<OpenedSession> {
    let core = &caller.core;
    let own = caller
        .origin
        .person
        .as_ref()
        .ok_or_else(|| Refusal::Conflict.with(messages::not_a_person()))?;
    let wrong = || messages::password_wrong().at_field("current");
    let checked = check_password(core, &own.login, current).await?.ok_or_else(wrong)?;
    throttle::forgive(core, &own.login).await?;
    let mut change = directory::begin(core, caller.origin.clone(), label).await?;
    let result = async {
        let account = Account::find(core, &own.login).await?;
        let mut account =
            account.filter(|it| it.generation == checked.generation).ok_or_else(wrong)?;
        apply(&mut account);
        account.generation += 1;
        account.save(&mut change).await.map(|()| account)
    };
    let result = result.await;
    sessions::open(core, Holder::of(&change.end(result).await?)).await
}
