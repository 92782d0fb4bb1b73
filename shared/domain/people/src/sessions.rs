//! Sessions. They are in the records alone, so a rebuild or a restore ends them all.

use chartrier_core::error::broken;
use chartrier_core::store::decode;
use chartrier_core::{Core, Moment, Refusal, Result};
use chartrier_holdings::referential::ADMINISTRATOR_CONTEXT;
use chartrier_policy::Identity;
use chartrier_ports::{Fault, Record, RecordKey, RecordsExt};
use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::credentials::Fingerprint;
use crate::directory::{self, Account};
use crate::secret::{digest, minutes_after, new_secret};
use crate::{Credential, PeopleCapability, messages};

/// No stored token can start with it.
const PREFIX: &str = "chartrier-session.";
const PARTITION: &str = "sessions";
/// A session's last use is written at most this often.
const TOUCH_MINUTES: u32 = 1;

/// It is looked up at each request, so that a change takes effect at once.
#[derive(Serialize, Deserialize)]
pub(crate) enum Holder {
    Person {
        login: String,
        generation: u64,
    },
    Credential(Fingerprint),
    /// Whoever read the link that the server printed, until the first person is made.
    Setup,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    holder: Holder,
    opened: Moment,
    used: Moment,
}

/// Send `session` as a bearer token.
#[derive(Serialize, Deserialize, JsonSchema)]
pub struct OpenedSession {
    pub session: String,
    pub expires: Moment,
}

impl Holder {
    pub(crate) fn of(account: &Account) -> Self {
        Self::Person { login: account.person.login.clone(), generation: account.generation }
    }

    async fn identity(&self, core: &Core) -> Result<Option<Identity>> {
        Ok(match self {
            Self::Person { login, generation } => {
                let account = Account::find(core, login).await?;
                let account =
                    account.filter(|it| it.generation == *generation && !it.person.disabled);
                account.map(|account| Identity::Person(account.person))
            }
            Self::Credential(fingerprint) => {
                Some(Identity::Context(fingerprint.context(core).await?))
            }
            Self::Setup => directory::is_empty(core)
                .await?
                .then(|| Identity::Context(ADMINISTRATOR_CONTEXT.into())),
        })
    }
}

impl Stored {
    fn expires(&self, core: &Core) -> Moment {
        let settings = &PeopleCapability::of(core).settings;
        minutes_after(self.opened, settings.session_minutes)
            .min(minutes_after(self.used, settings.idle_minutes))
    }

    fn record(&self, session: &str, version: u64) -> Result<Record, Fault> {
        Ok(Record {
            key: key(session),
            version,
            body: serde_json::to_vec(self).map_err(broken)?.into(),
        })
    }
}

fn key(session: &str) -> RecordKey {
    RecordKey::within(PARTITION, digest(session.as_bytes()))
}

pub fn is_session(token: &str) -> bool {
    token.starts_with(PREFIX)
}

pub(crate) async fn open(core: &Core, holder: Holder) -> Result<OpenedSession> {
    let (session, now) = (format!("{PREFIX}{}", new_secret()?), Moment::now());
    let stored = Stored { holder, opened: now, used: now };
    core.records().put(vec![stored.record(&session, 1)?]).await?;
    Ok(OpenedSession { session, expires: stored.expires(core) })
}

pub(crate) async fn identity(core: &Core, session: &str) -> Result<Identity> {
    let ended = || Refusal::Denied.with(messages::session_ended());
    let record = core.records().get_one(&key(session)).await?.ok_or_else(ended)?;
    let (mut stored, now): (Stored, _) = (decode(&record.body, PARTITION)?, Moment::now());
    if stored.expires(core) <= now {
        return Err(ended());
    }
    if minutes_after(stored.used, TOUCH_MINUTES) < now {
        stored.used = now;
        // On a condition, or it could bring back a session that has just been ended.
        core.records()
            .put_if(stored.record(session, record.version + 1)?, Some(record.version))
            .await?;
    }
    stored.holder.identity(core).await?.ok_or_else(ended)
}

pub async fn sign_out(core: &Core, credential: &Credential) -> Result<()> {
    if let Credential::Token(session) = credential
        && is_session(session)
    {
        core.records().delete(vec![key(session)]).await?;
        core.records().sync().await?;
    }
    Ok(())
}

pub(crate) async fn remove_expired(core: &Core) -> Result<(), Fault> {
    remove_where(core, PARTITION, |stored: Stored| stored.expires(core) < Moment::now()).await
}

pub(crate) async fn remove_where<T: DeserializeOwned>(
    core: &Core,
    partition: &str,
    is_over: impl Fn(T) -> bool,
) -> Result<(), Fault> {
    let all = core.records().list_all(partition).await?.into_iter();
    let over = Vec::from_iter(
        all.filter(|it| decode(&it.body, partition).is_ok_and(&is_over)).map(|it| it.key),
    );
    if over.is_empty() { Ok(()) } else { core.records().delete(over).await }
}
