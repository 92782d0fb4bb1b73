//! The set-up of a new archive, and what to do before it takes real holdings.

use axum::http::{Method, StatusCode};
use axum::response::{IntoResponse, Response};
use chartrier_archive::people::{Invitation, Readiness};
use chartrier_finding::Finding;
use maud::html;
use serde_json::json;

use super::invitation::{self, chosen_password, password_controls};
use super::sign_in::enter;
use crate::failure::{Failure, Result};
use crate::json::{Read, plain};
use crate::pages::eliminations;
use crate::params::Params;
use crate::rest::OWN;
use crate::view::{Icon, Page, Section, findings, input, select, with_code};
use crate::visit::{Credentials, Visit};

/// The other names of time zones are old aliases.
const REGIONS: [&str; 8] =
    ["Africa/", "America/", "Asia/", "Atlantic/", "Australia/", "Europe/", "Indian/", "Pacific/"];
const NEXT_STEPS: &str = "/setup/next";

/// The link that the server prints holds a session, which must not stay in the address bar.
pub(in crate::pages) async fn show(visit: Visit) -> Result {
    if let Some(key) = visit.query.given("key") {
        let mut holder =
            visit.with_credentials(Credentials { token: key.into(), ..Credentials::default() });
        holder.session = Default::default();
        holder.identify().await?;
        let is_open = holder.is_signed_in() && !holder.site.has_people;
        return Ok(if is_open {
            visit.remember(&holder.credentials, "/setup")
        } else {
            visit.redirect("/")
        });
    }
    match () {
        () if !visit.is_signed_in() => return Err(Failure::SignedOut),
        () if !visit.may("site:update") => {
            return Err(Failure::Refused(StatusCode::UNAUTHORIZED, Vec::new()));
        }
        () => {}
    }
    let form = match &visit.site.settings {
        Some(it) => Params::default()
            .with("name", &it.name)
            .with("language", it.language.tag())
            .with("zone", &it.time_zone),
        None => Params::default()
            .with("language", visit.language.tag())
            .with("zone", visit.say("UTC", "Europe/Paris")),
    };
    let is_in_use = visit
        .find_units(json!({"$filter": {"$limit": 1}, "$projection": {}}))
        .await
        .is_ok_and(|found| found.total > 0);
    Ok(page(&visit, &form.with("required", if is_in_use { "" } else { "yes" }), &[]))
}

fn page(visit: &Visit, form: &Params, faults: &[Finding]) -> Response {
    let is_place =
        |zone: &String| zone == "UTC" || REGIONS.iter().any(|region| zone.starts_with(region));
    let zones = jiff::tz::db()
        .available()
        .map(|zone| zone.to_string())
        .filter(|zone| is_place(zone) || zone == form.get("zone"));
    let mut zones = Vec::from_iter(zones.map(|zone| (zone.replace('_', " "), zone)));
    zones.sort_unstable();
    let page =
        Page::new(visit, Section::None, visit.say("Set the archive up", "Paramétrer l'archive"));
    page.show(html! {
        form #setup.card.stack.narrow method="post" action=(visit.url("/setup")) {
            (findings(visit, faults))
            h2 { (visit.say("The archive", "L'archive")) }
            label.control {
                span { (visit.say("Name of the archive", "Nom du service d'archives")) }
                input name="name" value=(form.get("name")) required;
            }
            (select(form, "language", visit.say("Language", "Langue"), [("fr", "Français"), ("en", "English")]))
            (select(form, "zone", visit.say("Time zone", "Fuseau horaire"), zones.iter().map(|(name, zone)| (&**zone, &**name))))
            @if visit.site.settings.is_none() { (eliminations::requirement(visit, form.given("required").is_some())) }
            @if !visit.site.has_people {
                h2 { (visit.say("You, its first administrator", "Vous, son premier administrateur")) }
                label.control {
                    span { (visit.say("Your name", "Votre nom")) }
                    input name="person" value=(form.get("person")) required autocomplete="name";
                }
                (input(form, "login", "text", visit.say("Login, such as an e-mail address (optional)", "Identifiant, par exemple une adresse électronique (facultatif)")))
                (password_controls(visit))
            }
            p.actions {
                button.primary { (visit.say("Save and go on", "Enregistrer et continuer")) }
                a href=(visit.url("/")) { (visit.say("Later", "Plus tard")) }
            }
        }
    })
}

pub(in crate::pages) async fn save(visit: Visit, form: Params) -> Response {
    let saved = store(&visit, &form).await;
    saved.unwrap_or_else(|failure| {
        (failure.status(), page(&visit, &form, &failure.findings())).into_response()
    })
}

async fn store(visit: &Visit, form: &Params) -> Result {
    chosen_password(form)?;
    let tenant = plain(&visit.session["adminTenant"]);
    let administrator = visit.with_credentials(Credentials { tenant, ..visit.credentials.clone() });
    let settings = json!({"name": form.get("name"), "language": form.get("language"), "timeZone": form.get("zone")});
    // The first set-up alone proposes it, for every tenant.
    if visit.site.settings.is_none() && form.given("required").is_some() {
        for open in visit.session.list("tenants") {
            let credentials =
                Credentials { tenant: plain(&open["tenant"]), ..visit.credentials.clone() };
            eliminations::store_requirement(&visit.with_credentials(credentials), form).await?;
        }
    }
    administrator.send(Method::PUT, &format!("{OWN}/site"), &settings).await?;
    if visit.site.has_people {
        return Ok(visit.redirect(NEXT_STEPS));
    }
    let first =
        json!({"name": form.get("person"), "login": form.given("login"), "role": "administrator"});
    let Invitation { key, .. } =
        administrator.ask(Method::POST, &format!("{OWN}/people"), &first).await?;
    // The contract that the token used is left behind.
    let visit = &visit
        .with_credentials(Credentials { contract: String::new(), ..visit.credentials.clone() });
    match invitation::open_session(visit, &key, form).await {
        Ok(opened) => enter(visit, opened, NEXT_STEPS).await,
        Err(failure) => invitation::page(visit, &key, &failure.findings()).await,
    }
}

pub(in crate::pages) async fn next_steps(visit: Visit) -> Result {
    let (visit, ready) = (&visit, visit.get::<Readiness>(&format!("{OWN}/site/readiness")).await?);
    let steps = [
        (
            ready.replica,
            ["A second copy", "Une seconde copie"],
            [
                "One disk is one copy. Have the operator name a replica: `proof.replicas` in the configuration, or `ReplicaBucketArns` on AWS.",
                "Un disque n'est qu'une copie. Faites désigner une réplique par l'exploitant : `proof.replicas` dans la configuration, ou `ReplicaBucketArns` sur AWS.",
            ],
            None,
        ),
        (
            ready.antivirus,
            ["An antivirus", "Un antivirus"],
            [
                "No file is scanned without one. Have the operator name a ClamAV server: `antivirus.address`, or `ClamdAddress` on AWS.",
                "Sans lui, aucun fichier n'est analysé. Faites désigner un serveur ClamAV par l'exploitant : `antivirus.address`, ou `ClamdAddress` sur AWS.",
            ],
            None,
        ),
        (
            ready.formats,
            ["The formats of PRONOM", "Les formats de PRONOM"],
            [
                "Only the commonest formats are built in. Import the signature file of the UK National Archives.",
                "Seuls les formats les plus courants sont intégrés. Importez le fichier de signatures des Archives nationales britanniques.",
            ],
            Some("formats"),
        ),
        (
            ready.rules,
            ["Your management rules", "Vos règles de gestion"],
            [
                "They say how long records are kept and closed.",
                "Elles disent combien de temps les archives sont conservées, et quand elles sont communicables.",
            ],
            Some("rules"),
        ),
    ];
    let title = visit.say("Before real holdings", "Avant de vrais fonds");
    let actions = html! {
        a.button href=(visit.url("/people/form")) { (visit.say("Invite a person", "Inviter une personne")) }
        a.button.primary href=(visit.url("/")) { (visit.say("Go to the archive", "Aller à l'archive")) }
    };
    Ok(Page::new(visit, Section::None, title).actions(actions).show(html! {
        @for (is_done, name, advice, import) in steps {
            section.card.stack {
                div.heading {
                    h2 { (visit.words(name)) }
                    @if is_done { span.badge.ok { (Icon::Check) (visit.say("Done", "Fait")) } }
                    @else { span.badge.warning { (visit.say("To do", "À faire")) } }
                }
                @if !is_done {
                    p { (with_code(visit.words(advice))) }
                    @if let Some(name) = import {
                        p { a.button href=(visit.item("/imports", name)) { (Icon::Upload) (visit.say("Import a file", "Importer un fichier")) } }
                    }
                }
            }
        }
    }))
}
