//! A person's own page: their rights, their password and their one-time codes.

use axum::http::Method;
use axum::response::IntoResponse;
use chartrier_archive::people::{PersonSummary, new_code_secret};
use chartrier_finding::Finding;
use maud::{Markup, html};
use qrcode::{Color, QrCode};
use serde_json::json;

use super::invitation::{chosen_password, password_controls};
use super::sign_in::enter;
use crate::failure::{Failure, Result};
use crate::params::{Params, segment};
use crate::rest::OWN;
use crate::view::{Page, Section, card, facts, findings, notice};
use crate::visit::Visit;

/// The blank border that readers of QR codes need, in squares.
const QUIET_ZONE: usize = 4;

pub(in crate::pages) async fn show(visit: Visit) -> Result {
    page(&visit, None, &[]).await
}

async fn page(visit: &Visit, secret: Option<&str>, faults: &[Finding]) -> Result {
    let own: PersonSummary =
        serde_json::from_value(visit.person().clone()).map_err(|_| Failure::not_found())?;
    let secret = secret.map_or_else(new_code_secret, |it| Ok(it.into())).map_err(Failure::fault)?;
    let names = super::Names::of(visit, std::slice::from_ref(&own)).await;
    let about = facts([
        (visit.say("Login", "Identifiant"), html! { @if own.has_password { (own.person.login) } }),
        (visit.say("Role", "Rôle"), html! { (super::role_name(visit, own.person.grant.role)) }),
        (visit.say("Sees", "Voit"), names.scope(visit, &own.person.grant)),
    ]);
    Ok(Page::new(visit, Section::None, &own.person.name).show(html! {
        @if visit.query.given("saved").is_some() {
            (notice(visit.say("This is saved, and your other sessions have ended.", "C'est enregistré, et vos autres sessions ont pris fin.")))
        }
        (findings(visit, faults))
        div.card { (about) }
        @if own.has_password {
            div.tiles.wide {
                (card(visit.say("Password", "Mot de passe"), html! {
                    form #password.stack method="post" action=(visit.url("/account")) {
                        (current_password(visit)) (password_controls(visit))
                        p { button.primary name="change" value="password" { (visit.say("Change the password", "Changer le mot de passe")) } }
                    }
                }))
                (card(visit.say("One-time codes", "Codes à usage unique"), code_form(visit, &own, &secret)))
            }
        }
    }))
}

fn current_password(visit: &Visit) -> Markup {
    html! {
        label.control {
            span { (visit.say("Current password", "Mot de passe actuel")) }
            input type="password" name="current" required autocomplete="current-password";
        }
    }
}

fn code_form(visit: &Visit, own: &PersonSummary, secret: &str) -> Markup {
    let issuer = segment(visit.site_name());
    let address = format!(
        "otpauth://totp/{issuer}:{}?secret={}&issuer={issuer}",
        segment(&own.person.login),
        segment(secret)
    );
    html! {
        form #codes.stack method="post" action=(visit.url("/account")) {
            @if own.has_code {
                p { (visit.say("A code from your phone is asked for at each sign-in.", "Un code de votre téléphone est demandé à chaque connexion.")) }
                (current_password(visit))
                p { button name="change" value="code" { (visit.say("Stop asking for codes", "Ne plus demander de code")) } }
            } @else {
                p { (visit.say(
                    "With codes, your password alone opens nothing. Scan this with an authenticator app, or type the key into it.",
                    "Avec des codes, votre mot de passe seul n'ouvre rien. Scannez ceci avec une application d'authentification, ou saisissez-y la clé.",
                )) }
                (qr_code(&address, visit.say("QR code of the key", "Code QR de la clé")))
                code #secret { (secret) }
                input type="hidden" name="secret" value=(secret);
                label.control {
                    span { (visit.say("The code that it shows", "Le code qu'elle affiche")) }
                    input name="code" required inputmode="numeric" autocomplete="one-time-code";
                }
                (current_password(visit))
                p { button.primary name="change" value="code" { (visit.say("Ask for codes", "Demander des codes")) } }
            }
        }
    }
}

fn qr_code(text: &str, label: &str) -> Markup {
    let Ok(code) = QrCode::new(text) else { return html! {} };
    let (width, colours) = (code.width(), code.to_colors());
    let dark = colours.iter().enumerate().filter(|(_, colour)| **colour == Color::Dark);
    let squares: String = dark
        .map(|(at, _)| format!("M{} {}h1v1h-1z", at % width + QUIET_ZONE, at / width + QUIET_ZONE))
        .collect();
    let side = width + 2 * QUIET_ZONE;
    html! { svg.qr role="img" aria-label=(label) viewBox={ "0 0 " (side) " " (side) } { path d=(squares) {} } }
}

pub(in crate::pages) async fn save(visit: Visit, form: Params) -> Result {
    let current = form.untrimmed("current");
    let change = async {
        let (route, wanted) = match form.get("change") {
            "code" => (
                "code",
                json!({"current": current, "secret": form.given("secret"), "code": form.get("code")}),
            ),
            _ => ("password", json!({"current": current, "password": chosen_password(&form)?})),
        };
        visit.ask(Method::PUT, &format!("{OWN}/session/{route}"), &wanted).await
    };
    match change.await {
        Ok(opened) => enter(&visit, opened, "/account?saved=1").await,
        Err(failure) => {
            Ok((failure.status(), page(&visit, form.given("secret"), &failure.findings()).await?)
                .into_response())
        }
    }
}
