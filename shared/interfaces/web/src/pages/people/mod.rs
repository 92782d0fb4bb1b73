//! People: their list, and how they come in.

pub(super) mod account;
pub(super) mod form;
pub(super) mod invitation;
pub(super) mod setup;
pub(super) mod sign_in;

use chartrier_archive::people::{Grant, PersonSummary, Role};
use maud::{Markup, html};

use super::search::Producers;
use super::unit::Titles;
use crate::failure::Result;
use crate::params::Params;
use crate::rest::OWN;
use crate::rights::link_if;
use crate::view::{Icon, Page, Paging, Section, input, no_result, notice, table, terms};
use crate::visit::Visit;

pub(crate) fn role_name(visit: &Visit, role: Role) -> &'static str {
    terms::code(visit, role.as_str())
}

async fn all(visit: &Visit) -> Result<Vec<PersonSummary>> {
    visit.get(&format!("{OWN}/people")).await
}

/// What the agencies and the branches of some people are called.
struct Names {
    agencies: Producers,
    branches: Titles,
}

impl Names {
    async fn of(visit: &Visit, people: &[PersonSummary]) -> Self {
        let grants = people.iter().map(|it| &it.person.grant);
        let agencies =
            Vec::from_iter(grants.clone().flat_map(|it| &it.agencies).map(String::as_str));
        let branches = Vec::from_iter(grants.flat_map(|it| &it.branches).map(String::as_str));
        Self {
            agencies: Producers::named(visit, &agencies).await,
            branches: Titles::of(visit, &branches).await,
        }
    }

    fn scope(&self, visit: &Visit, grant: &Grant) -> Markup {
        let agencies = grant.agencies.iter().map(|id| self.agencies.name(id));
        let parts = Vec::from_iter(
            agencies.chain(grant.branches.iter().map(|id| self.branches.get(id).unwrap_or(id))),
        );
        let tenants = Vec::from_iter(grant.tenants.iter().map(ToString::to_string));
        html! {
            @if parts.is_empty() { (visit.say("All the holdings", "Tous les fonds")) } @else { (parts.join(", ")) }
            @if !tenants.is_empty() { small { "Tenant " (tenants.join(", ")) } }
        }
    }
}

fn state(visit: &Visit, summary: &PersonSummary) -> Markup {
    let (class, words) = match summary.invited_until {
        _ if summary.person.disabled => ("ko", ["Disabled", "Désactivé"]),
        Some(end) if end < chartrier_archive::Moment::now() => {
            ("warning", ["Link expired", "Lien expiré"])
        }
        Some(_) => ("running", ["Invited", "Invité"]),
        None => ("ok", ["Active", "Actif"]),
    };
    html! { span class={ "badge " (class) } { (visit.words(words)) } }
}

pub(super) async fn list(visit: Visit) -> Result {
    let (visit, mut people) = (&visit, all(&visit).await?);
    let words = visit.query.get("name").to_lowercase();
    people.retain(|it| {
        it.person.name.to_lowercase().contains(&words) || it.person.login.contains(&words)
    });
    let paging = Paging::of(visit);
    let shown = paging.slice(&people);
    let names = Names::of(visit, shown).await;
    let rows = html! {
        @for summary in shown {
            @let person = &summary.person;
            @let is_editable = visit.may("people:update") && visit.person()["login"] != person.login;
            tr {
                td {
                    (link_if(is_editable, &visit.link("/people/form", &Params::default().with("person", &person.login)), &person.name))
                    small { @if summary.from_provider { (visit.site.provider.as_deref().unwrap_or_default()) } @else { (person.login) } }
                }
                td { (role_name(visit, person.grant.role)) }
                td { (names.scope(visit, &person.grant)) }
                td { (state(visit, summary)) }
            }
        }
    };
    let actions = html! {
        @if visit.may("site:update") { a.button href=(visit.url("/setup")) { (visit.say("Set-up", "Paramétrage")) } }
        @if visit.may("people:create") {
            a.button.primary href=(visit.url("/people/form")) { (Icon::Plus) (visit.say("Invite a person", "Inviter une personne")) }
        }
    };
    let headings = [["Name", "Nom"], ["Role", "Rôle"], ["Sees", "Voit"], ["State", "État"]];
    Ok(Page::new(visit, Section::People, visit.say("People", "Personnes")).actions(actions).show(html! {
        @if visit.query.given("saved").is_some() {
            (notice(visit.say("This is saved, and holds from their next request.", "C'est enregistré, et vaut dès sa prochaine requête.")))
        }
        form.filters role="search" action=(visit.url("/people")) {
            (input(&visit.query, "name", "search", visit.say("Name or login", "Nom ou identifiant")))
            button { (visit.say("Search", "Rechercher")) }
        }
        @if !people.is_empty() { (paging.around(people.len() as u64, table(visit, &headings, rows))) }
        @else if !words.is_empty() { (no_result(visit)) }
    }))
}
