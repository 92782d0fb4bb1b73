//! Signing in and out, and the choice of tenant, access contract and language.

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use chartrier_finding::{Finding, Language};
use maud::html;
use serde_json::Value;

use crate::failure::{Failure, Result};
use crate::json::{Read, plain};
use crate::messages;
use crate::params::Params;
use crate::rest::OWN;
use crate::view::{Page, Section, card, findings};
use crate::visit::{Credentials, LANGUAGE_COOKIE, SESSION_COOKIE, Visit};

const YEAR_SECONDS: u32 = 365 * 24 * 3600;
/// A cookie holds 4,096 bytes.
const MAX_TOKEN_BYTES: usize = 1024;

impl Visit {
    /// The token's context, with the tenants and the contracts that it may use.
    pub(crate) async fn session(&self) -> Result<Value> {
        let token = self.credentials.token.clone();
        let credentials = Credentials { token, ..Credentials::default() };
        let anywhere = self.with_credentials(credentials);
        anywhere.get(&format!("{OWN}/session")).await.map_err(|failure| match failure.status() {
            StatusCode::UNAUTHORIZED => Failure::SignedOut,
            _ => failure,
        })
    }

    /// Whether the visitor's context has a permission, for a page to offer what needs it.
    pub(crate) async fn may(&self, permission: &str) -> bool {
        let session = self.session().await.unwrap_or_default();
        session["fullAccess"] == true || session.texts("permissions").contains(&permission)
    }

    /// This only decides what a page offers: the API enforces the permissions.
    async fn contract(&self) -> Value {
        let (session, own) = (self.session().await.unwrap_or_default(), &self.credentials);
        let mut all = workspaces(&session).into_iter();
        let current = all.find(|open| open.0 == own.tenant && identifier(open.1) == own.contract);
        current.and_then(|open| open.1).cloned().unwrap_or_default()
    }

    pub(super) async fn may_write(&self) -> bool {
        self.contract().await["WritingPermission"] == true
    }

    pub(super) async fn may_change_rules(&self) -> bool {
        let contract = self.contract().await;
        contract["WritingPermission"] == true && contract["WritingRestrictedDesc"] != true
    }

    fn remember(&self, credentials: &Credentials, next: &str) -> Response {
        self.set_cookie(self.redirect(next), (SESSION_COOKIE, &credentials.to_cookie()), None)
    }
}

/// Each tenant with each of its contracts, or with none if it has none.
fn workspaces(session: &Value) -> Vec<(String, Option<&Value>)> {
    let mut all = Vec::new();
    for tenant in session.list("tenants") {
        let (number, contracts) = (plain(&tenant["tenant"]), tenant.list("accessContracts"));
        all.extend(contracts.iter().map(|contract| (number.clone(), Some(contract))));
        all.extend(contracts.is_empty().then_some((number, None)));
    }
    all
}

fn identifier(contract: Option<&Value>) -> &str {
    contract.map_or("", |contract| contract.text("Identifier"))
}

pub(super) async fn sign_in_page(visit: Visit) -> Response {
    sign_in_form(&visit, visit.query.get("next"), &[])
}

fn sign_in_form(visit: &Visit, next: &str, faults: &[Finding]) -> Response {
    let page = Page::new(visit, Section::None, visit.say("Sign in", "Connexion"));
    page.show(html! {
        form #sign-in.card method="post" action=(visit.url("/sign-in")) {
            (findings(visit, faults))
            input type="hidden" name="next" value=(next);
            label.control {
                span { (visit.say("Token", "Jeton")) }
                input type="password" name="token" required autofocus autocomplete="current-password";
            }
            button.primary { (visit.say("Sign in", "Se connecter")) }
            p.hint {
                (visit.say(
                    "Your administrator gives you a token. The server tells the first administrator theirs when it starts.",
                    "Votre administrateur vous remet un jeton. Le serveur indique le sien au premier administrateur en démarrant.",
                ))
            }
        }
    })
}

pub(super) async fn sign_in(visit: Visit, form: Params) -> Result {
    let (token, next) = (form.get("token"), form.get("next"));
    let refuse = |fault| {
        Ok((StatusCode::UNAUTHORIZED, sign_in_form(&visit, next, &[fault])).into_response())
    };
    let is_token = (1..=MAX_TOKEN_BYTES).contains(&token.len())
        && token.bytes().all(|byte| byte.is_ascii_graphic());
    if !is_token {
        return refuse(messages::web_unknown_token());
    }
    let mut credentials = Credentials { token: token.into(), ..Credentials::default() };
    let session = match visit.with_credentials(credentials.clone()).session().await {
        Err(Failure::SignedOut) => return refuse(messages::web_unknown_token()),
        other => other?,
    };
    let Some((tenant, contract)) = workspaces(&session).into_iter().next() else {
        return refuse(messages::web_no_tenant());
    };
    (credentials.tenant, credentials.contract) = (tenant, identifier(contract).into());
    Ok(visit.remember(&credentials, next))
}

pub(super) async fn sign_out(visit: Visit) -> Response {
    visit.set_cookie(visit.redirect("/sign-in"), (SESSION_COOKIE, ""), Some(0))
}

pub(super) async fn choose_language(visit: Visit, form: Params) -> Response {
    let cookie = (LANGUAGE_COOKIE, Language::from_tag(form.get("language")).tag());
    visit.set_cookie(visit.redirect(form.get("next")), cookie, Some(YEAR_SECONDS))
}

pub(super) async fn workspace_page(visit: Visit) -> Result {
    let session = visit.session().await?;
    let (all, current) = (workspaces(&session), &visit.credentials);
    let title = visit.say("Tenant and access contract", "Tenant et contrat d'accès");
    let page = Page::new(&visit, Section::None, title).lead(html! {
        (visit.say("Signed in as ", "Connecté en tant que ")) strong { (session.text("name")) }
        (visit.say(
            ". The access contract decides which archives you see, and whether you may change them.",
            ". Le contrat d'accès décide des archives que vous voyez, et si vous pouvez les modifier.",
        ))
    });
    Ok(page.show(html! {
        form.narrow method="post" action=(visit.url("/workspace")) {
            @for same_tenant in all.chunk_by(|one, other| one.0 == other.0) {
                (card(&format!("Tenant {}", same_tenant[0].0), html! {
                    @for (tenant, contract) in same_tenant {
                        @let id = identifier(*contract);
                        label.tick {
                            input type="radio" name="workspace" value={ (tenant) "/" (id) } required
                                checked[*tenant == current.tenant && id == current.contract];
                            @if let Some(contract) = contract {
                                (contract.text("Name")) " " code { (id) }
                                @if contract["WritingPermission"] != true {
                                    " " span.badge { (visit.say("Read only", "Lecture seule")) }
                                }
                            } @else { (visit.say("No access contract", "Aucun contrat d'accès")) }
                        }
                    }
                }))
            }
            button.primary { (visit.say("Work here", "Travailler ici")) }
        }
    }))
}

pub(super) async fn choose_workspace(visit: Visit, form: Params) -> Result {
    let (tenant, contract) = form.get("workspace").split_once('/').unwrap_or_default();
    let session = visit.session().await?;
    if !workspaces(&session).iter().any(|open| open.0 == tenant && identifier(open.1) == contract) {
        return Err(Failure::invalid(messages::web_workspace_closed(tenant, contract)));
    }
    let token = visit.credentials.token.clone();
    Ok(visit
        .remember(&Credentials { token, tenant: tenant.into(), contract: contract.into() }, "/"))
}
