//! The choice of tenant, access contract and language, and of whether ids are shown.

use axum::response::Response;
use chartrier_finding::Language;
use maud::html;

use crate::failure::{Failure, Result};
use crate::json::Read;
use crate::messages;
use crate::params::Params;
use crate::view::{Page, Section, card};
use crate::visit::{Credentials, IDS_COOKIE, LANGUAGE_COOKIE, SESSION_COOKIE, Visit};

const YEAR_SECONDS: u32 = 365 * 24 * 3600;

impl Visit {
    pub(super) fn remember(&self, credentials: &Credentials, next: &str) -> Response {
        self.set_cookie(self.redirect(next), (SESSION_COOKIE, &credentials.to_cookie()), None)
    }
}

pub(super) async fn choose_language(visit: Visit, form: Params) -> Response {
    let cookie = (LANGUAGE_COOKIE, Language::from_tag(form.get("language")).tag());
    visit.set_cookie(visit.redirect(form.get("next")), cookie, Some(YEAR_SECONDS))
}

pub(super) async fn workspace_page(visit: Visit) -> Result {
    let (all, current) = (visit.workspaces(), &visit.credentials);
    let title = visit.say("Tenant and access contract", "Tenant et contrat d'accès");
    let page = Page::new(&visit, Section::None, title).lead(html! {
        (visit.say("Signed in as ", "Connecté en tant que ")) strong { (visit.session.text("name")) }
        (visit.say(
            ". The access contract decides which archives you see, and whether you may change them.",
            ". Le contrat d'accès décide des archives que vous voyez, et si vous pouvez les modifier.",
        ))
    });
    Ok(page.show(html! {
        form.narrow method="post" action=(visit.url("/workspace")) {
            @for same_tenant in all.chunk_by(|one, other| one.tenant == other.tenant) {
                (card(&format!("Tenant {}", same_tenant[0].tenant), html! {
                    @for open in same_tenant {
                        @let id = open.contract.text("Identifier");
                        label.tick {
                            input type="radio" name="workspace" value={ (open.tenant) "/" (id) } required
                                checked[open.is(&current.tenant, &current.contract)];
                            @if id.is_empty() { (visit.say("No access contract", "Aucun contrat d'accès")) }
                            @else if id == visit.session.text("context") { (visit.say("Your own rights", "Vos propres droits")) }
                            @else { (open.contract.text("Name")) " " code { (id) } }
                            @if open.contract["WritingPermission"] == false {
                                " " span.badge { (visit.say("Read only", "Lecture seule")) }
                            }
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
    if !visit.workspaces().iter().any(|open| open.is(tenant, contract)) {
        return Err(Failure::invalid(messages::web_workspace_closed(tenant, contract)));
    }
    let token = visit.credentials.token.clone();
    Ok(visit
        .remember(&Credentials { token, tenant: tenant.into(), contract: contract.into() }, "/"))
}

pub(super) async fn choose_ids(visit: Visit, form: Params) -> Response {
    let cookie = (IDS_COOKIE, if form.get("ids") == "yes" { "yes" } else { "no" });
    visit.set_cookie(visit.redirect(form.get("next")), cookie, Some(YEAR_SECONDS))
}
