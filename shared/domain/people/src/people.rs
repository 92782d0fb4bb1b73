//! Inviting, listing and changing people.

use chartrier_core::logbook::Label;
use chartrier_core::{Core, Moment, Refusal, Result};
use chartrier_holdings::referential;
use chartrier_holdings::unit::Unit;
use chartrier_policy::{Caller, Grant, Person};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use crate::directory::{self, Account, LONGEST_LOGIN};
use crate::invitation::Invitation;
use crate::{messages, provider};

pub(crate) const LONGEST_NAME: usize = 200;
/// Of agencies, and of branches.
const LONGEST_LIST: usize = 500;
const INVITATION: Label =
    Label::new("INVITE_PERSON", "Invitation of a person", "Invitation d'une personne");
pub(crate) const UPDATE: Label = Label::new(
    "UPDATE_PERSON",
    "Change of a person's rights",
    "Modification des droits d'une personne",
);

/// A person to invite, or all that one is to become.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct PersonForm {
    name: String,
    /// What they sign in with. It is made from the name if absent, and never changes.
    login: Option<String>,
    role: chartrier_policy::Role,
    /// An empty list sets no limit.
    #[serde(default)]
    #[schemars(with = "Vec<u32>")]
    tenants: Vec<chartrier_ports::Tenant>,
    #[serde(default)]
    agencies: Vec<String>,
    #[serde(default)]
    branches: Vec<String>,
    #[serde(default)]
    disabled: bool,
}

/// A person, without their secrets.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct PersonSummary {
    #[serde(flatten)]
    pub person: Person,
    pub has_password: bool,
    pub has_code: bool,
    /// Whether the identity provider signs them in, and decides their rights.
    pub from_provider: bool,
    pub invited_until: Option<Moment>,
}

impl Account {
    pub(crate) fn summary(&self) -> PersonSummary {
        PersonSummary {
            person: self.person.clone(),
            has_password: self.password.is_some(),
            has_code: self.code_secret.is_some(),
            from_provider: provider::is_its_login(&self.person.login),
            invited_until: self.invitation.as_ref().map(|invitation| invitation.expires),
        }
    }
}

/// "Anne-Laure Noël" gives `anne-laure.noel`.
fn login_for(name: &str) -> String {
    let words = name.split_whitespace().map(|word| {
        let letters = word.nfd().flat_map(char::to_lowercase);
        letters.filter(|&letter| is_in_login(letter)).collect::<String>()
    });
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(".")
}

fn is_in_login(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || "._-@+".contains(letter)
}

impl PersonForm {
    fn login(&self) -> Result<String> {
        let given = self.login.as_deref().map(str::trim).filter(|login| !login.is_empty());
        let login = given.map_or_else(|| login_for(&self.name), str::to_ascii_lowercase);
        let is_valid = login.len() <= LONGEST_LOGIN
            && login.starts_with(|first: char| first.is_ascii_alphanumeric())
            && login.chars().all(is_in_login);
        is_valid
            .then_some(login)
            .ok_or_else(|| messages::login_invalid(LONGEST_LOGIN).at_field("login").into())
    }

    async fn into_person(self, caller: &Caller, login: String) -> Result<Person> {
        let Self { name, role, tenants, agencies, branches, disabled, .. } = self;
        let name = checked_name(&name)?;
        let grant = Grant { role, tenants, agencies, branches };
        if grant.agencies.len().max(grant.branches.len()).max(grant.tenants.len()) > LONGEST_LIST {
            return Err(messages::grant_too_long(LONGEST_LIST).into());
        }
        if !caller.grantor().await?.holds(&grant) {
            return Err(Refusal::Denied.with(messages::grant_not_held()));
        }
        check_grant(&caller.core, &grant).await?;
        Ok(Person { login, name, grant, disabled })
    }
}

pub(crate) fn checked_name(name: &str) -> Result<String> {
    let name = name.trim();
    match (1..=LONGEST_NAME).contains(&name.chars().count()) && !name.contains(char::is_control) {
        true => Ok(name.into()),
        false => Err(messages::name_invalid(LONGEST_NAME).at_field("name").into()),
    }
}

/// Each agency and each branch must exist on one of the tenants.
async fn check_grant(core: &Core, grant: &Grant) -> Result<()> {
    if let Some(tenant) = grant.tenants.iter().find(|it| !core.settings().tenants.contains(it)) {
        return Err(messages::grant_tenant_unknown(tenant).at_field("tenants").into());
    }
    let (mut agencies, mut branches) = (grant.agencies.clone(), grant.branches.clone());
    for tenant in Vec::from_iter(grant.tenants_in(core)) {
        let known = referential::agencies(core, tenant).await?;
        agencies.retain(|id| known.get(id).is_none());
        let units: Vec<Unit> = core.load(tenant, &branches).await?;
        branches.retain(|id| units.iter().all(|unit| unit.id.as_str() != id));
    }
    match (agencies.first(), branches.first()) {
        (Some(id), _) => Err(messages::grant_agency_unknown(id).at_field("agencies").into()),
        (_, Some(id)) => Err(messages::grant_branch_unknown(id).at_field("branches").into()),
        _ => Ok(()),
    }
}

/// Those who hold no more than the caller, by name.
pub async fn list_people(caller: &Caller) -> Result<Vec<PersonSummary>> {
    let (mut accounts, grantor) = (Account::all(&caller.core).await?, caller.grantor().await?);
    accounts.retain(|account| grantor.holds(&account.person.grant));
    accounts.sort_by_cached_key(|account| login_for(&account.person.name));
    Ok(accounts.iter().map(Account::summary).collect())
}

pub async fn invite_person(caller: &Caller, form: PersonForm) -> Result<Invitation> {
    checked_name(&form.name)?;
    let login = form.login()?;
    let mut account = Account::new(form.into_person(caller, login.clone()).await?);
    let mut change = directory::begin(&caller.core, caller.origin.clone(), INVITATION).await?;
    let result = async {
        if Account::find(&caller.core, &login).await?.is_some() {
            return Err(Refusal::Conflict.with(messages::login_taken(&login).at_field("login")));
        }
        let invitation = account.invite(&caller.core)?;
        account.save(&mut change).await.map(|()| invitation)
    };
    let result = result.await;
    change.end(result).await
}

/// A new link, for a lost password too: the password, the code and the sessions end at once.
pub async fn invite_again(caller: &Caller, login: &str) -> Result<Invitation> {
    if provider::is_its_login(login) {
        return Err(Refusal::Conflict.with(messages::person_from_provider()));
    }
    edit(caller, login, INVITATION, async |account| account.invite(&caller.core)).await
}

pub async fn change_person(
    caller: &Caller,
    login: &str,
    form: PersonForm,
) -> Result<PersonSummary> {
    let apply = async |account: &mut Account| {
        let grant = Grant {
            role: form.role,
            tenants: form.tenants.clone(),
            agencies: form.agencies.clone(),
            branches: form.branches.clone(),
        };
        let person = match grant == account.person.grant {
            // One whose branch has since been eliminated can still be disabled.
            true => Person {
                name: checked_name(&form.name)?,
                disabled: form.disabled,
                ..account.person.clone()
            },
            false if provider::is_its_login(login) => {
                return Err(Refusal::Conflict.with(messages::person_from_provider()));
            }
            false => form.into_person(caller, login.into()).await?,
        };
        if person.disabled {
            account.generation += 1;
            account.invitation = None;
        }
        account.person = person;
        Ok(account.summary())
    };
    edit(caller, login, UPDATE, apply).await
}

/// Nobody edits themselves, so the last administrator cannot lock everyone out.
async fn edit<T>(
    caller: &Caller,
    login: &str,
    label: Label,
    apply: impl AsyncFnOnce(&mut Account) -> Result<T>,
) -> Result<T> {
    if caller.origin.person.as_ref().is_some_and(|own| own.login == login) {
        return Err(Refusal::Conflict.with(messages::person_is_yourself()));
    }
    let mut change = directory::begin(&caller.core, caller.origin.clone(), label).await?;
    let result = async {
        let grantor = caller.grantor().await?;
        let account =
            Account::find(&caller.core, login).await?.filter(|it| grantor.holds(&it.person.grant));
        let mut account =
            account.ok_or_else(|| Refusal::NotFound.with(messages::no_such_person(login)))?;
        let outcome = apply(&mut account).await?;
        account.save(&mut change).await.map(|()| outcome)
    };
    let result = result.await;
    change.end(result).await
}
