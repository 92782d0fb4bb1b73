//! Signing in and out.

use axum::http::{HeaderMap, Method, StatusCode};
use axum::response::{IntoResponse, Redirect, Response};
use chartrier_archive::people::{Departure, OpenedSession};
use chartrier_finding::Finding;
use maud::{Markup, html};
use serde_json::{Value, json};

use crate::failure::{Failure, Result};
use crate::json::Read;
use crate::messages;
use crate::params::Params;
use crate::rest::OWN;
use crate::view::{Page, Section, findings, hidden};
use crate::visit::{Credentials, SESSION_COOKIE, Visit, cookie};

const MAX_TOKEN_BYTES: usize = 1024;
/// It holds the secret of a sign-in at the identity provider, and the page to come back to.
const FLOW_COOKIE: &str = "chartrier-sign-in";
const FLOW_SECONDS: u32 = 600;
const RETURN_PATH: &str = "/sign-in/return";

pub(in crate::pages) async fn page(visit: Visit) -> Response {
    forms(&visit, &visit.query.keeping(|name| name == "next"), &[])
}

fn forms(visit: &Visit, typed: &Params, faults: &[Finding]) -> Response {
    let next = typed.keeping(|name| name == "next");
    let (has_people, provider) = (visit.site.has_people, &visit.site.provider);
    let page = Page::new(visit, Section::None, visit.say("Sign in", "Connexion"));
    page.show(html! {
        (findings(visit, faults))
        @if let Some(provider) = provider {
            p { a.button.primary.whole href=(visit.link("/sign-in/provider", &next)) {
                (visit.say("Sign in with ", "Se connecter avec ")) (provider)
            } }
        }
        @if visit.certificate.is_some() {
            form method="post" action=(visit.url("/sign-in")) {
                (hidden(&next))
                button.whole name="by" value="certificate" { (visit.say("Sign in with your certificate", "Se connecter avec votre certificat")) }
            }
        }
        @if has_people { (password_form(visit, typed.get("login"), &next)) }
        @if has_people || provider.is_some() {
            details {
                summary { (visit.say("Use a token", "Utiliser un jeton")) }
                (token_form(visit, &next, visit.say("Sign in with the token", "Se connecter avec le jeton")))
            }
        } @else {
            (token_form(visit, &next, visit.say("Sign in", "Se connecter")))
            p.hint { (visit.say(
                "Nobody has an account yet. The server tells the administrator's token when it first starts.",
                "Personne n'a encore de compte. Le serveur indique le jeton de l'administrateur à son premier démarrage.",
            )) }
        }
    })
}

fn password_form(visit: &Visit, login: &str, next: &Params) -> Markup {
    html! {
        form #password.card.stack method="post" action=(visit.url("/sign-in")) {
            (hidden(next))
            label.control {
                span { (visit.say("Login", "Identifiant")) }
                input name="login" value=(login) required autofocus autocomplete="username" autocapitalize="none";
            }
            label.control {
                span { (visit.say("Password", "Mot de passe")) }
                input type="password" name="password" required autocomplete="current-password";
            }
            label.control {
                span { (visit.say("One-time code, if you use one", "Code à usage unique, si vous en utilisez")) }
                input name="code" inputmode="numeric" autocomplete="one-time-code";
            }
            button.primary.whole { (visit.say("Sign in", "Se connecter")) }
        }
    }
}

fn token_form(visit: &Visit, next: &Params, verb: &str) -> Markup {
    html! {
        form #sign-in.card.stack method="post" action=(visit.url("/sign-in")) {
            (hidden(next))
            label.control {
                span { (visit.say("Token", "Jeton")) }
                input type="password" name="token" required autocomplete="off";
            }
            button.primary.whole { (verb) }
        }
    }
}

fn or_form(visit: &Visit, typed: &Params, signed_in: Result) -> Response {
    signed_in.unwrap_or_else(|failure| {
        (failure.status(), forms(visit, typed, &failure.findings())).into_response()
    })
}

pub(in crate::pages) async fn submit(visit: Visit, form: Params) -> Response {
    let signed_in =
        async { enter(&visit, open_session(&visit, &form).await?, form.get("next")).await };
    or_form(&visit, &form, signed_in.await)
}

async fn open_session(visit: &Visit, form: &Params) -> Result<OpenedSession> {
    if let Some(login) = form.given("login") {
        let given = json!({"login": login, "password": form.untrimmed("password"), "code": form.get("code")});
        return visit.ask(Method::POST, &format!("{OWN}/sessions/password"), &given).await;
    }
    let (token, by_certificate) = (form.get("token"), form.get("by") == "certificate");
    let unknown =
        || Failure::Refused(StatusCode::UNAUTHORIZED, vec![messages::web_unknown_token()]);
    let is_token = (1..=MAX_TOKEN_BYTES).contains(&token.len())
        && token.bytes().all(|byte| byte.is_ascii_graphic());
    if !is_token && !by_certificate {
        return Err(unknown());
    }
    let holder =
        visit.with_credentials(Credentials { token: token.into(), ..Credentials::default() });
    let opened =
        holder.ask(Method::POST, &format!("{OWN}/sessions/credential"), &Value::Null).await;
    opened.map_err(|failure| {
        if failure.status() == StatusCode::UNAUTHORIZED && is_token { unknown() } else { failure }
    })
}

/// Gives the browser a session in place of the one that it had, and sends it on.
pub(super) async fn enter(visit: &Visit, opened: OpenedSession, next: &str) -> Result {
    end_session(visit).await?;
    let mut entered =
        visit.with_credentials(Credentials { token: opened.session, ..visit.credentials.clone() });
    entered.session = Default::default();
    entered.identify().await?;
    if entered.session.list("tenants").is_empty() {
        return Err(Failure::Refused(StatusCode::UNAUTHORIZED, vec![messages::web_no_tenant()]));
    }
    let is_new =
        entered.site.settings.is_none() && !entered.site.has_people && entered.may("site:update");
    Ok(visit.remember(
        &entered.credentials,
        if is_new && ["", "/"].contains(&next) { "/setup" } else { next },
    ))
}

async fn end_session(visit: &Visit) -> Result<()> {
    if !visit.is_signed_in() {
        return Ok(());
    }
    match visit.send(Method::DELETE, &format!("{OWN}/session"), &Value::Null).await {
        Err(failure) if failure.status() != StatusCode::UNAUTHORIZED => Err(failure),
        _ => Ok(()),
    }
}

pub(in crate::pages) async fn sign_out(visit: Visit) -> Result {
    end_session(&visit).await?;
    Ok(visit.set_cookie(visit.redirect("/sign-in"), (SESSION_COOKIE, ""), Some(0)))
}

pub(in crate::pages) async fn to_provider(visit: Visit) -> Response {
    let leave = async {
        let asked = Params::default().with("redirectUri", visit.absolute(RETURN_PATH));
        let Departure { url, flow } =
            visit.get(&asked.after(&format!("{OWN}/sessions/provider"))).await?;
        let kept = visit.query.keeping(|name| name == "next").with("flow", flow).to_string();
        Ok(visit.set_cookie(
            Redirect::to(&url).into_response(),
            (FLOW_COOKIE, &kept),
            Some(FLOW_SECONDS),
        ))
    };
    or_form(&visit, &visit.query, leave.await)
}

pub(in crate::pages) async fn from_provider(visit: Visit, headers: HeaderMap) -> Response {
    let kept = Params::parse(cookie(&headers, FLOW_COOKIE).unwrap_or_default().as_bytes());
    let come_back = async {
        if let Some(error) = visit.query.given("error") {
            return Err(Failure::Refused(
                StatusCode::UNAUTHORIZED,
                vec![messages::web_provider_refused(error)],
            ));
        }
        let back = json!({
            "flow": kept.get("flow"), "redirectUri": visit.absolute(RETURN_PATH),
            "state": visit.query.get("state"), "code": visit.query.get("code"),
        });
        let opened = visit.ask(Method::POST, &format!("{OWN}/sessions/provider"), &back).await?;
        enter(&visit, opened, kept.get("next")).await
    };
    visit.set_cookie(or_form(&visit, &kept, come_back.await), (FLOW_COOKIE, ""), Some(0))
}
