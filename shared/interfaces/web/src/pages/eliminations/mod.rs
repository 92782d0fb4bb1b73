//! Elimination requests: what is due, what is under way, and what waits for the visitor.

mod due;
pub(super) mod papers;
pub(super) mod request;
pub(super) mod steps;
mod units;

use axum::http::Method;
use chartrier_archive::disposal::procedure::{EliminationRequest, Extent, Requests, State};
use maud::{Markup, html};
use serde_json::json;

use super::search::Criteria;
use crate::failure::Result;
use crate::json::Read;
use crate::params::{Params, segment};
use crate::rest::{self, OWN};
use crate::view::{Icon, Page, Paging, Section, card, checkbox, empty, table, tabs};
use crate::visit::{Visit, Words};

pub(super) use due::due_by_producer;

fn route(id: &str, rest: &str) -> String {
    format!("{OWN}/eliminations/{}{rest}", segment(id))
}

fn page_path(id: &str) -> String {
    format!("/eliminations/{}", segment(id))
}

fn name(visit: &Visit, request: &EliminationRequest) -> String {
    format!("{} {} · {}", visit.say("Request", "Demande"), request.number, request.agency_name)
}

fn volume(visit: &Visit, Extent { units, objects, bytes }: Extent) -> String {
    let objects = visit.count(objects, ["object", "objet"], ["objects", "objets"]);
    format!("{}, {objects}, {}", visit.units(units), visit.size(bytes))
}

fn badge(visit: &Visit, state: State) -> Markup {
    let (class, words): (_, Words) = match state {
        State::Draft => ("", ["Draft", "Brouillon"]),
        State::AwaitsAgreement => {
            ("running", ["Awaits the producer's agreement", "Attend l'accord du producteur"])
        }
        State::AwaitsVisa => ("running", ["Awaits the visa", "Attend le visa"]),
        State::AwaitsDestruction => ("warning", ["Awaits destruction", "Attend la destruction"]),
        State::Destroyed => ("ok", ["Carried out", "Effectuée"]),
        State::Refused => ("ko", ["Refused", "Refusée"]),
        State::Withdrawn => ("", ["Withdrawn", "Retirée"]),
    };
    html! { span class={ "badge " (class) } { (visit.words(words)) } }
}

/// Whether the next step is the visitor's to take, in their own name.
fn is_their_turn(visit: &Visit, request: &EliminationRequest) -> bool {
    let (login, name) = (visit.person().text("login"), visit.person().text("name"));
    let may_decide =
        |permission| visit.may(permission) && !login.is_empty() && !request.involves(login, name);
    match request.state {
        State::Draft => visit.may_manage("eliminationrequests:create"),
        State::AwaitsAgreement => may_decide("eliminationrequests:agree"),
        State::AwaitsVisa => may_decide("eliminationrequests:visa"),
        State::AwaitsDestruction => visit.may_manage("eliminationrequests:destroy"),
        _ => false,
    }
}

/// None for a visitor who may not read them.
pub(super) async fn open_requests(visit: &Visit) -> Requests {
    visit.get(&format!("{OWN}/eliminations")).await.unwrap_or_default()
}

fn listing<'a>(
    visit: &Visit,
    requests: impl IntoIterator<Item = &'a EliminationRequest>,
) -> Markup {
    table(
        visit,
        &[["Request", "Demande"], ["Last step", "Dernière étape"], ["State", "État"]],
        html! {
            @for request in requests {
                tr {
                    td {
                        a.row-link href=(visit.url(&page_path(request.operation.as_str()))) { (name(visit, request)) }
                        small { (volume(visit, request.extent())) }
                    }
                    td { @if let Some(step) = request.steps.last() { (visit.day_of(&step.at.to_string())) small { (step.author()) } } }
                    td.state { (badge(visit, request.state)) }
                }
            }
        },
    )
}

/// For the home page.
pub(super) async fn waiting(visit: &Visit) -> Markup {
    let mut requests = open_requests(visit).await.requests;
    requests.retain(|request| is_their_turn(visit, request));
    html! {
        @if !requests.is_empty() {
            div #waiting { (card(visit.say("Waiting for you", "En attente de votre part"), listing(visit, &requests))) }
        }
    }
}

pub(super) async fn index(visit: Visit) -> Result {
    let (visit, is_past) = (&visit, visit.query.given("past").is_some());
    let Requests { settings, requests } =
        visit.get(&format!("{OWN}/eliminations?closed={is_past}")).await?;
    let due = if is_past {
        html! {}
    } else {
        html! { section #due.card { (due_by_producer(visit, &Criteria(Params::default())).await) } }
    };
    let (title, paging) = (visit.say("Eliminations", "Éliminations"), Paging::of(visit));
    let views = [
        ("/eliminations", visit.say("Under way", "En cours"), !is_past),
        ("/eliminations?past=1", visit.say("Past", "Passées"), is_past),
    ];
    let lead = visit.say(
        "A request goes to the producer for agreement, then to the controller for a visa. Only then is anything destroyed.",
        "Une demande va au service producteur pour accord, puis au contrôle scientifique et technique pour visa. Rien n'est détruit avant.",
    );
    Ok(Page::new(visit, Section::Eliminations, title).lead(lead).show(html! {
        (tabs(title, views.map(|(path, name, is_shown)| (visit.url(path), name, is_shown))))
        @if !requests.is_empty() { (paging.around(requests.len() as u64, listing(visit, paging.slice(&requests)))) }
        @else if is_past { (empty(Icon::Bin, visit.say("No past request", "Aucune demande passée"), visit.say("Their papers are kept here for good.", "Leurs pièces sont conservées ici pour toujours."))) }
        (due)
        @if !is_past && visit.may("eliminationsettings:update") && visit.sees_whole_tenant() {
            form.card.stack method="post" action=(visit.action("/elimination-settings")) {
                (requirement(visit, settings.procedure_required))
                p { button { (visit.say("Save", "Enregistrer")) } }
            }
        }
    }))
}

pub(super) fn requirement(visit: &Visit, is_required: bool) -> Markup {
    checkbox("required", "yes", is_required, visit.say(
        "Allow no elimination without an agreement and a visa, as the law requires for public records",
        "Ne permettre aucune élimination sans accord ni visa, comme la loi l'exige des archives publiques",
    ))
}

pub(super) async fn store_requirement(visit: &Visit, form: &Params) -> Result<()> {
    let settings = json!({"procedureRequired": form.given("required").is_some()});
    visit.send(Method::PUT, &format!("{OWN}/eliminationsettings"), &settings).await.map(drop)
}

pub(super) async fn set_requirement(visit: Visit, form: Params) -> Result {
    store_requirement(&visit, &form).await?;
    Ok(visit.redirect("/eliminations"))
}

pub(super) async fn draft(visit: Visit, form: Params) -> Result {
    let wanted = json!({"agency": form.get("producer"), "condition": Criteria::of(&form).query()});
    let id =
        rest::operation(&visit.send(Method::POST, &format!("{OWN}/eliminations"), &wanted).await?);
    Ok(visit.redirect(&Params::default().with(request::RUNNING, &id).after(&page_path(&id))))
}
