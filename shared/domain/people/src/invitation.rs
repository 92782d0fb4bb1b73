//! Invitations: a key that works once, with which a person chooses their password.

use chartrier_core::logbook::{Actor, Label};
use chartrier_core::{Core, Moment, Refusal, Result};
use chartrier_policy::Caller;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::directory::{self, Account, PendingInvitation};
use crate::secret::{self, digest, minutes_after, new_secret};
use crate::sessions::{self, Holder, OpenedSession};
use crate::{PeopleCapability, PersonSummary, messages, password, throttle};

const ACCEPTANCE: Label =
    Label::new("ACCEPT_INVITATION", "Acceptance of an invitation", "Acceptation d'une invitation");

/// Its key is never shown again. The page `/invitation?key=KEY` takes it.
#[derive(Serialize, Deserialize, JsonSchema)]
pub struct Invitation {
    #[serde(flatten)]
    pub person: PersonSummary,
    pub key: String,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Acceptance {
    pub key: String,
    #[serde(default)]
    password: String,
}

impl Account {
    /// The key ends with the login, so that its account can be found.
    pub(crate) fn invite(&mut self, core: &Core) -> Result<Invitation> {
        let key = new_secret()? + &self.person.login;
        let minutes = i64::from(PeopleCapability::of(core).settings.invitation_hours) * 60;
        let expires = minutes_after(Moment::now(), minutes);
        self.invitation = Some(PendingInvitation { sha256: digest(key.as_bytes()), expires });
        (self.password, self.code_secret) = (None, None);
        self.generation += 1;
        Ok(Invitation { person: self.summary(), key })
    }

    async fn invited_by(core: &Core, key: &str) -> Result<Self> {
        let is_current = |it: &PendingInvitation| {
            it.sha256 == digest(key.as_bytes()) && Moment::now() < it.expires
        };
        let account = Self::find(core, key.get(secret::LENGTH..).unwrap_or_default()).await?;
        let account = account
            .filter(|it| !it.person.disabled && it.invitation.as_ref().is_some_and(is_current));
        account.ok_or_else(|| Refusal::NotFound.with(messages::invitation_unknown()))
    }
}

pub async fn invited_person(caller: &Caller, key: &str) -> Result<Actor> {
    Ok(Account::invited_by(&caller.core, key).await?.person.actor())
}

pub async fn accept_invitation(caller: &Caller, acceptance: Acceptance) -> Result<OpenedSession> {
    let (core, key) = (&caller.core, &acceptance.key);
    // Checked first, so that a stranger can neither take the lock nor fill the logbook.
    let person = Account::invited_by(core, key).await?.person;
    let hash = password::hash(core, acceptance.password).await?;
    let mut change =
        directory::begin(core, directory::acting(caller.origin.clone(), &person), ACCEPTANCE)
            .await?;
    let result = async {
        let mut account = Account::invited_by(core, key).await?;
        (account.password, account.invitation) = (Some(hash), None);
        account.save(&mut change).await.map(|()| account)
    };
    let result = result.await;
    let account = change.end(result).await?;
    throttle::forgive(core, &person.login).await?;
    sessions::open(core, Holder::of(&account)).await
}
