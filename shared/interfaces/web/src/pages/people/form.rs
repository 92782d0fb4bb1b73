//! The one form that invites a person or changes their rights.

use axum::http::Method;
use axum::response::{IntoResponse, Response};
use chartrier_archive::people::{Invitation, Role};
use chartrier_finding::Finding;
use maud::{Markup, html};
use serde_json::{Value, json};

use super::role_name;
use crate::failure::{Failure, Result};
use crate::json::{Read, plain};
use crate::pages::choices::{UnitChoices, distinct_names};
use crate::pages::search::Producers;
use crate::params::{Params, segment};
use crate::rest::{ADMIN, OWN};
use crate::view::{Page, Section, checkbox, findings, input, notice, ticks};
use crate::visit::{Visit, Words};

/// The parameter that holds the login of the person being changed.
const EXISTING: &str = "person";
/// Others are found by their name.
const LISTED_AGENCIES: usize = 200;

fn purpose(role: Role) -> Words {
    match role {
        Role::Reader => ["Searches, reads and downloads.", "Cherche, consulte et télécharge."],
        Role::Depositor => ["Also hands over records.", "Verse aussi des archives."],
        Role::Officer => [
            "Also follows the register, and agrees to eliminations.",
            "Suit aussi le registre, et donne son accord aux éliminations.",
        ],
        Role::Archivist => [
            "Describes, arranges, exports, and carries out eliminations.",
            "Décrit, classe, exporte, et mène les éliminations.",
        ],
        Role::Controller => [
            "Reads the holdings and the logbook, and gives the visa to eliminations.",
            "Consulte les fonds et le journal, et vise les éliminations.",
        ],
        Role::Auditor => [
            "Reads the holdings and the logbook, and runs verifications.",
            "Consulte les fonds et le journal, et lance les vérifications.",
        ],
        _ => ["Does everything, and manages people.", "Fait tout, et gère les personnes."],
    }
}

pub(in crate::pages) async fn show(visit: Visit) -> Result {
    let Some(login) = visit.query.given(EXISTING) else {
        return page(&visit, &Params::default().with("role", "reader"), &[]).await;
    };
    let found = super::all(&visit).await?.into_iter().find(|it| it.person.login == login);
    let person = json!(found.ok_or_else(Failure::not_found)?);
    let mut form = Params::default().with(EXISTING, login);
    for key in ["name", "role", "tenants", "agencies", "branches", "disabled", "fromProvider"] {
        form.add(key, person.list(key).iter().map(plain).collect());
    }
    page(&visit, &form, &[]).await
}

async fn page(visit: &Visit, form: &Params, faults: &[Finding]) -> Result {
    let existing = form.given(EXISTING);
    let is_mapped = form.get("fromProvider") == "true";
    let heading = if existing.is_some() {
        form.get("name")
    } else {
        visit.say("Invite a person", "Inviter une personne")
    };
    let limits = limits(visit, form).await;
    Ok(Page::new(visit, Section::People, heading).under_section().show(html! {
        form #person.card.stack.narrow method="post" action=(visit.action("/people/form")) {
            (findings(visit, faults))
            input type="hidden" name=(EXISTING) value=[existing];
            @if is_mapped {
                p { (visit.say("Their groups at the identity provider decide their rights.", "Ses groupes chez le fournisseur d'identité décident de ses droits.")) }
                (crate::view::hidden(&form.keeping(|name| ![EXISTING, "disabled", "then"].contains(&name))))
            } @else {
                label.control { span { (visit.say("Name", "Nom")) } input name="name" value=(form.get("name")) required; }
                @if existing.is_none() {
                    (input(form, "login", "text", visit.say("Login, such as an e-mail address (optional)", "Identifiant, par exemple une adresse électronique (facultatif)")))
                }
                fieldset.ticks.listed {
                    legend { (visit.say("Role", "Rôle")) }
                    @for role in Role::ALL {
                        label.tick.choice {
                            input type="radio" name="role" value=(role.as_str()) checked[form.get("role") == role.as_str()];
                            (role_name(visit, role)) small { (visit.words(purpose(role))) }
                        }
                    }
                }
                (limits)
            }
            @if existing.is_some() {
                (checkbox("disabled", "true", form.get("disabled") == "true", visit.say("Disabled: may not sign in", "Désactivé : ne peut pas se connecter")))
            }
            p.actions {
                button.primary name="then" value="save" {
                    (if existing.is_some() { visit.say("Save", "Enregistrer") } else { visit.say("Make the invitation", "Créer l'invitation") })
                }
                a href=(visit.url("/people")) { (visit.say("Cancel", "Annuler")) }
            }
        }
        @if let Some(login) = existing.filter(|_| !is_mapped) {
            details.narrow {
                summary { (visit.say("Lost password, or expired link…", "Mot de passe perdu, ou lien expiré…")) }
                form.card.stack method="post" action=(visit.action("/people/invitations")) {
                    p { (visit.say("Their password, their codes and their sessions end at once.", "Son mot de passe, ses codes et ses sessions prennent fin aussitôt.")) }
                    p { button name=(EXISTING) value=(login) { (visit.say("Make a new link", "Créer un nouveau lien")) } }
                }
            }
        }
    }))
}

/// The tenants, agencies and branches that are ticked, and those that may be.
async fn limits(visit: &Visit, form: &Params) -> Markup {
    let (agencies, branches, words) =
        (form.all("agencies"), form.all("branches"), form.given("find"));
    let named = words.map_or(json!({}), |words| json!({"$match_phrase_prefix": {"Name": words}}));
    let query =
        json!({"$query": named, "$filter": {"$limit": LISTED_AGENCIES, "$orderby": {"Name": 1}}});
    let offered = visit.find(&format!("{ADMIN}/agencies"), query).await.unwrap_or_default().results;
    let names = Producers::named(visit, &agencies).await;
    let offered = distinct_names(&offered);
    let chosen = agencies.iter().map(|id| (*id, names.name(id)));
    let others = offered.iter().map(|(id, name)| (&**id, &**name));
    let units = UnitChoices::find(visit, &branches, words).await;
    let tenants =
        Vec::from_iter(visit.session.list("tenants").iter().map(|it| plain(&it["tenant"])));
    html! {
        h2 { (visit.say("What they may see", "Ce que cette personne voit")) }
        p.hint { (visit.say(
            "With nothing ticked, everything. With agencies and branches, only what lies in both.",
            "Sans rien de coché, tout. Avec des services et des branches, seulement ce qui relève des deux.",
        )) }
        @if tenants.len() > 1 || visit.session["fullAccess"] != true || form.given("tenants").is_some() {
            fieldset.ticks {
                legend { "Tenants" }
                @for tenant in &tenants { (checkbox("tenants", tenant, form.all("tenants").contains(&&**tenant), tenant)) }
            }
        }
        (ticks("agencies", visit.say("Agencies", "Services producteurs"), &agencies, &Vec::from_iter(chosen.chain(others))))
        @if !branches.is_empty() || words.is_some() {
            fieldset.ticks.listed.long {
                legend { (visit.say("Branches", "Branches")) }
                (units.controls("checkbox", "branches"))
            }
        }
        div.filters {
            (input(form, "find", "search", visit.say("Find a branch or an agency", "Trouver une branche ou un service")))
            button formnovalidate name="then" value="find" { (visit.say("Search", "Rechercher")) }
        }
    }
}

pub(in crate::pages) async fn save(visit: Visit, form: Params) -> Result {
    if form.get("then") == "find" {
        return page(&visit, &form, &[]).await;
    }
    let tenants = Vec::from_iter(
        form.all("tenants")
            .into_iter()
            .map(|it| it.parse::<u32>().map_or(Value::Null, Value::from)),
    );
    let wanted = json!({
        "name": form.get("name"), "login": form.given("login"), "role": form.get("role"), "tenants": tenants,
        "agencies": form.all("agencies"), "branches": form.all("branches"), "disabled": form.get("disabled") == "true",
    });
    let saved = match form.given(EXISTING) {
        Some(login) => {
            let changed =
                visit.send(Method::PUT, &format!("{OWN}/people/{}", segment(login)), &wanted).await;
            changed.map(|_| visit.redirect("/people?saved=1"))
        }
        None => visit
            .ask(Method::POST, &format!("{OWN}/people"), &wanted)
            .await
            .map(|it| link_page(&visit, &it)),
    };
    match saved {
        Err(failure) => {
            Ok((failure.status(), page(&visit, &form, &failure.findings()).await?).into_response())
        }
        done => done,
    }
}

pub(in crate::pages) async fn invite_again(visit: Visit, form: Params) -> Result {
    let route = format!("{OWN}/people/{}/invitation", segment(form.get(EXISTING)));
    Ok(link_page(&visit, &visit.ask(Method::POST, &route, &Value::Null).await?))
}

fn link_page(visit: &Visit, Invitation { person: summary, key }: &Invitation) -> Response {
    let link = visit.absolute(&Params::default().with("key", key).after("/invitation"));
    let until = summary.invited_until.map(|end| end.to_string()).unwrap_or_default();
    Page::new(visit, Section::People, &summary.person.name).under_section().show(html! {
        (notice(visit.say("The invitation is ready. Send them this link: it is not shown again.", "L'invitation est prête. Envoyez-lui ce lien : il ne sera plus affiché.")))
        div.card.stack.narrow {
            label.control { span { (visit.say("Link", "Lien")) } input #link readonly value=(link); }
            p.hint { (visit.say("It works once, until ", "Il ne sert qu'une fois, jusqu'au ")) (visit.instant(&until)) "." }
            p.actions {
                button.primary type="button" data-copy="#link" { (visit.say("Copy the link", "Copier le lien")) }
                a href=(visit.url("/people")) { (visit.say("Back to the people", "Retour aux personnes")) }
            }
        }
    })
}
