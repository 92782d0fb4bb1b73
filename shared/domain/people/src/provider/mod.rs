//! Signing in through an OpenID Connect provider, whose groups decide a person's rights.

mod protocol;

use chartrier_core::{Core, Refusal, Result};
use chartrier_policy::{Caller, Grant, Person, Role};
use chartrier_ports::Tenant;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::directory::{self, Account};
use crate::people::{self, LONGEST_NAME};
use crate::secret::{digest, new_secret};
use crate::sessions::{self, Holder, OpenedSession};
use crate::{PeopleCapability, messages};

/// An invited person's login has no colon.
const LOGIN_PREFIX: &str = "openid:";

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Provider {
    /// On the button of the sign-in page.
    pub(crate) name: String,
    issuer: String,
    client_id: String,
    #[serde(skip)]
    pub(crate) secret: Option<ClientSecret>,
    #[serde(default = "usual_scopes")]
    scopes: String,
    #[serde(default = "usual_claim")]
    groups_claim: String,
    /// The first that a person is in gives their rights.
    groups: Vec<Group>,
}

/// A misspelt limit must be refused, as its absence grants more.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Group {
    group: String,
    role: Role,
    #[serde(default)]
    tenants: Vec<Tenant>,
    #[serde(default)]
    agencies: Vec<String>,
    #[serde(default)]
    branches: Vec<String>,
}

#[derive(Clone)]
pub(crate) struct ClientSecret(pub(crate) String);

impl std::fmt::Debug for ClientSecret {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("hidden")
    }
}

fn usual_scopes() -> String {
    "openid profile email".into()
}

fn usual_claim() -> String {
    "groups".into()
}

/// Where to send the browser. The client keeps `flow` to itself until the browser is back.
#[derive(Serialize, Deserialize, JsonSchema)]
pub struct Departure {
    pub url: String,
    pub flow: String,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct ProviderReturn {
    flow: String,
    redirect_uri: String,
    state: String,
    code: String,
}

pub(crate) fn is_its_login(login: &str) -> bool {
    login.starts_with(LOGIN_PREFIX)
}

fn provider(core: &Core) -> Result<&Provider> {
    let configured = PeopleCapability::of(core).settings.provider.as_ref();
    configured.ok_or_else(|| Refusal::NotFound.with(messages::provider_absent()))
}

/// Stores nothing, as anyone may call it.
pub async fn start_provider_sign_in(core: &Core, redirect_uri: &str) -> Result<Departure> {
    let flow = new_secret()?;
    Ok(Departure { url: provider(core)?.authorization_url(&flow, redirect_uri).await?, flow })
}

pub async fn finish_provider_sign_in(
    caller: &Caller,
    back: ProviderReturn,
) -> Result<OpenedSession> {
    let (core, provider) = (&caller.core, provider(&caller.core)?);
    let claims = provider.claims(&back).await?;
    let subject =
        digest(serde_json::json!([provider.issuer, claims["sub"]]).to_string().as_bytes());
    let login = format!("{LOGIN_PREFIX}{subject:.24}");
    let known = Account::find(core, &login).await?;
    let refused = || Refusal::Denied.with(messages::provider_no_right());
    let grant =
        provider.grant(&claims).filter(|_| !known.as_ref().is_some_and(|it| it.person.disabled));
    let person = Person {
        name: name_in(&claims).unwrap_or(login.clone()),
        login,
        grant: grant.ok_or_else(refused)?,
        disabled: false,
    };
    if let Some(account) = known.filter(|account| account.person == person) {
        return sessions::open(core, Holder::of(&account)).await;
    }
    let mut change =
        directory::begin(core, directory::acting(caller.origin.clone(), &person), people::UPDATE)
            .await?;
    let result = async {
        let mut account = Account::find(core, &person.login)
            .await?
            .unwrap_or_else(|| Account::new(person.clone()));
        if account.person.disabled {
            return Err(refused());
        }
        account.person = person;
        account.save(&mut change).await.map(|()| account)
    };
    let result = result.await;
    sessions::open(core, Holder::of(&change.end(result).await?)).await
}

fn name_in(claims: &Value) -> Option<String> {
    let names = ["name", "preferred_username", "email", "sub"]
        .into_iter()
        .filter_map(|key| claims[key].as_str());
    names
        .map(|name| name.chars().take(LONGEST_NAME).collect::<String>())
        .find_map(|name| people::checked_name(&name).ok())
}

impl Provider {
    fn grant(&self, claims: &Value) -> Option<Grant> {
        let claim = &claims[&self.groups_claim];
        let theirs = claim.as_array().map_or(std::slice::from_ref(claim), Vec::as_slice);
        let mapped =
            self.groups.iter().find(|it| theirs.iter().any(|group| *group == *it.group))?;
        let Group { role, tenants, agencies, branches, .. } = mapped.clone();
        Some(Grant { role, tenants, agencies, branches })
    }
}
