//! How people are stored: an entry for each, and one list of their logins.

use chartrier_core::commit::Change;
use chartrier_core::logbook::{Label, Logbook, Origin, Process};
use chartrier_core::{Core, Moment, Refusal, Result};
use chartrier_policy::Person;
use chartrier_ports::Fault;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::messages;

const LIST_ID: &str = "people";
const MOST_PEOPLE: usize = 10_000;
pub(crate) const LONGEST_LOGIN: usize = 120;

/// A person, with what they sign in with. It must never reach a logbook or an answer.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Account {
    id: String,
    version: u64,
    #[serde(flatten)]
    pub(crate) person: Person,
    /// An Argon2id hash.
    pub(crate) password: Option<String>,
    /// The secret of one-time codes, in base 32.
    pub(crate) code_secret: Option<String>,
    pub(crate) invitation: Option<PendingInvitation>,
    /// Raising it ends their sessions.
    pub(crate) generation: u64,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct PendingInvitation {
    pub(crate) sha256: String,
    pub(crate) expires: Moment,
}

#[derive(Serialize, Deserialize)]
struct Logins {
    id: String,
    version: u64,
    logins: Vec<String>,
}

chartrier_core::named_entry!(Account, Logins);

impl Logins {
    async fn load(core: &Core) -> Result<Self, Fault> {
        let none = || Self { id: LIST_ID.into(), version: 0, logins: Vec::new() };
        Ok(core.load_named(&[LIST_ID.into()]).await?.pop().unwrap_or_else(none))
    }
}

pub(crate) async fn is_empty(core: &Core) -> Result<bool, Fault> {
    Ok(!core.has_named(LIST_ID).await?)
}

impl Account {
    pub(crate) fn new(person: Person) -> Self {
        let id = Person::entry_id(&person.login);
        Self {
            id,
            version: 0,
            person,
            password: None,
            code_secret: None,
            invitation: None,
            generation: 0,
        }
    }

    pub(crate) async fn find(core: &Core, login: &str) -> Result<Option<Self>, Fault> {
        if login.len() > LONGEST_LOGIN {
            return Ok(None);
        }
        Ok(core.load_named(&[Person::entry_id(login)]).await?.pop())
    }

    pub(crate) async fn all(core: &Core) -> Result<Vec<Self>, Fault> {
        let logins = Logins::load(core).await?.logins;
        core.load_named(&Vec::from_iter(logins.iter().map(|it| Person::entry_id(it)))).await
    }

    pub(crate) async fn save(&mut self, change: &mut Change) -> Result<()> {
        if self.version == 0 {
            let mut list = Logins::load(change.core()).await?;
            if list.logins.len() >= MOST_PEOPLE {
                return Err(Refusal::Conflict.with(messages::too_many_people(MOST_PEOPLE)));
            }
            list.version += 1;
            list.logins.push(self.person.login.clone());
            change.write(&[list]).await?;
        }
        self.version += 1;
        change.logbook.name = Some(self.person.name.clone());
        change.logbook.opening.add_detail(json!({"person": self.person}));
        Ok(change.write(std::slice::from_ref(self)).await?)
    }
}

/// People are common to all tenants, so they are changed under the administration tenant's lock.
pub(crate) async fn begin(core: &Core, mut origin: Origin, label: Label) -> Result<Change, Fault> {
    origin.tenant = core.settings().admin_tenant;
    core.begin(Logbook::open(origin, Process::Masterdata, label)).await
}

/// For what a person does before they have a session.
pub(crate) fn acting(mut origin: Origin, person: &Person) -> Origin {
    (origin.context, origin.person) = (Some(person.identifier()), Some(person.actor()));
    origin
}
