//! The page at which an invited person chooses their password.

use axum::http::Method;
use axum::response::IntoResponse;
use chartrier_archive::people::{Actor, OpenedSession, SHORTEST_PASSWORD};
use chartrier_finding::Finding;
use maud::{Markup, html};
use serde_json::json;

use super::sign_in::enter;
use crate::failure::{Failure, Result};
use crate::messages;
use crate::params::Params;
use crate::rest::OWN;
use crate::view::{Page, Section, findings};
use crate::visit::Visit;

pub(super) fn password_controls(visit: &Visit) -> Markup {
    html! {
        label.control {
            span { (visit.say("New password", "Nouveau mot de passe")) }
            input type="password" name="password" required minlength=(SHORTEST_PASSWORD) autocomplete="new-password";
            small { (visit.say("At least ", "Au moins ")) (SHORTEST_PASSWORD) (visit.say(" characters.", " caractères.")) }
        }
        label.control {
            span { (visit.say("The same again", "Le même, de nouveau")) }
            input type="password" name="again" required autocomplete="new-password";
        }
    }
}

pub(super) fn chosen_password(form: &Params) -> Result<&str> {
    let password = form.untrimmed("password");
    (password == form.untrimmed("again"))
        .then_some(password)
        .ok_or_else(|| Failure::invalid(messages::web_passwords_differ()))
}

pub(in crate::pages) async fn show(visit: Visit) -> Result {
    page(&visit, visit.query.get("key"), &[]).await
}

pub(super) async fn page(visit: &Visit, key: &str, faults: &[Finding]) -> Result {
    let person: Actor =
        visit.ask(Method::GET, &format!("{OWN}/sessions/invitation"), &json!({"key": key})).await?;
    let title = format!("{}{}", visit.say("Welcome, ", "Bienvenue, "), person.name);
    let lead = visit.say(
        "Choose your password. You will sign in with it and this login.",
        "Choisissez votre mot de passe. Vous vous connecterez avec lui et cet identifiant.",
    );
    Ok(Page::new(visit, Section::None, &title).lead(lead).show(html! {
        form.card.stack.narrow method="post" action=(visit.url("/invitation")) {
            (findings(visit, faults))
            input type="hidden" name="key" value=(key);
            label.control {
                span { (visit.say("Login", "Identifiant")) }
                input value=(person.login) readonly autocomplete="username";
            }
            (password_controls(visit))
            button.primary.whole { (visit.say("Create my account", "Créer mon compte")) }
        }
    }))
}

pub(super) async fn open_session(visit: &Visit, key: &str, form: &Params) -> Result<OpenedSession> {
    let acceptance = json!({"key": key, "password": chosen_password(form)?});
    visit.ask(Method::POST, &format!("{OWN}/sessions/invitation"), &acceptance).await
}

pub(in crate::pages) async fn accept(visit: Visit, form: Params) -> Result {
    match open_session(&visit, form.get("key"), &form).await {
        Ok(opened) => enter(&visit, opened, "/").await,
        Err(failure) => {
            Ok((failure.status(), page(&visit, form.get("key"), &failure.findings()).await?)
                .into_response())
        }
    }
}
