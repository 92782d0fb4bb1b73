//! The units of a request, with filters and pages, and the ticks that its forms read.

use axum::http::Method;
use chartrier_archive::disposal::procedure::{
    EliminationRequest, ListPage, ListedUnit, Standing, State,
};
use maud::{Markup, html};
use serde_json::{Value, json};

use super::{route, steps};
use crate::failure::Result;
use crate::json::Read;
use crate::pages::search::{Criteria, dates, projection, reference_code};
use crate::pages::unit::title;
use crate::params::Params;
use crate::view::{Paging, card, checkbox, hidden, input, no_result, select, table, terms};
use crate::visit::{Visit, Words};

/// The parameter by which an unticked box is told from a first visit.
const FILTERED: &str = "filtered";

fn standing_name(standing: Standing) -> Words {
    match standing {
        Standing::Listed => ["To destroy", "À détruire"],
        Standing::Destroyed => ["Destroyed", "Détruite"],
        Standing::Blocked => ["Must be kept", "Non éliminable"],
        Standing::TakenOut => ["Taken out", "Retirée"],
        Standing::RefusedByProducer => ["Refused by the producer", "Refusée par le producteur"],
        Standing::RefusedByController => ["Refused by the controller", "Refusée par le contrôle"],
        Standing::AboveKept => ["Kept for its contents", "Gardée pour son contenu"],
        Standing::Spared => ["Kept after the visa", "Gardée après le visa"],
    }
}

pub(super) async fn list(visit: &Visit, request: &EliminationRequest) -> Result<Markup> {
    let (query, paging, id) = (&visit.query, Paging::of(visit), request.operation.as_str());
    // Under the files that were destroyed, no unit has a title left to show.
    let tops_only = query.given("tops").is_some()
        || request.state == State::Destroyed && query.given(FILTERED).is_none();
    let words = query.given("q").map(|words| {
        Criteria(Params::default().with("q", words).with("agency", &request.agency)).selection()
    });
    let wanted = json!({
        "standing": query.given("standing"), "topsOnly": tops_only, "dslRequest": words,
        "offset": paging.range().start, "limit": paging.range().len(),
    });
    let page: ListPage = visit.ask(Method::GET, &route(id, "/units"), &wanted).await?;
    let ids = Vec::from_iter(page.units.iter().map(|unit| &*unit.id));
    let live = visit
        .find_units(json!({"$query": [{"$in": {"#id": ids}}], "$projection": projection()}))
        .await
        .unwrap_or_default();
    let described =
        [live.results, super::papers::destroyed_units(visit, request, &ids).await].concat();
    let names = page.counts.iter().map(|(it, count)| {
        (
            crate::json::plain(&json!(it)),
            format!("{} ({})", visit.words(standing_name(*it)), visit.number(*count)),
        )
    });
    let names = Vec::from_iter(names);
    let choices = [("", visit.say("All", "Toutes"))]
        .into_iter()
        .chain(names.iter().map(|(value, name)| (&**value, &**name)));
    let rows = html! {
        @for unit in &page.units { (row(visit, request, unit, described.iter().find(|it| it.text("#id") == unit.id))) }
    };
    Ok(card(
        visit.say("Units", "Unités"),
        html! {
            form.filters role="search" action=(visit.url(&visit.path)) {
                (hidden(&query.keeping(|name| name == steps::REFUSED).with(FILTERED, "yes")))
                (input(query, "q", "search", visit.say("Words", "Mots")))
                (select(query, "standing", visit.say("Fate", "Sort"), choices))
                (checkbox("tops", "yes", tops_only, visit.say("Whole files only", "Dossiers entiers seulement")))
                button { (visit.say("Filter", "Filtrer")) }
            }
            @if page.total == 0 { (no_result(visit)) }
            @else { div #units { (paging.around(page.total, table(visit, &[["Unit", "Unité"], ["Dates", "Dates"], ["Fate", "Sort"]], rows))) } }
            (steps::tick_buttons(visit, request))
        },
    ))
}

fn row(
    visit: &Visit,
    request: &EliminationRequest,
    unit: &ListedUnit,
    description: Option<&Value>,
) -> Markup {
    let is_marked = visit.query.all(steps::REFUSED).contains(&&*unit.id);
    let is_tickable = steps::may_tick(visit, request)
        && match unit.standing {
            Standing::Listed => !is_marked,
            _ => {
                request.state == State::Draft
                    && request.steps[0].taken_out.iter().any(|id| id.as_str() == unit.id)
            }
        };
    let name = description.map_or(
        visit
            .say(
                "A unit whose description is destroyed",
                "Une unité dont la description est détruite",
            )
            .into(),
        |it| title(visit, it),
    );
    let field = if unit.standing == Standing::Listed { "ticked" } else { "back" };
    html! {
        tr {
            td.tick {
                @if is_tickable { input type="checkbox" form="step" name=(field) value=(unit.id) aria-label=(name); }
                @if description.is_some() && unit.standing != Standing::Destroyed { a href=(visit.item("/units", &unit.id)) { (name) } } @else { (name) }
                small {
                    @let code = description.map_or("", reference_code);
                    (code) @if !code.is_empty() && unit.children > 0 { " · " }
                    @if unit.children > 0 { (visit.say("Contains ", "Contient ")) (visit.units(unit.children)) " " }
                    @if visit.shows_ids { code { (unit.id) } }
                }
            }
            td.date { @if let Some(description) = description { (dates(visit, description)) } }
            td.state {
                @if is_marked { span.badge.warning { (visit.say("Marked to be refused", "Marquée pour refus")) } }
                @else { span.badge.ko[matches!(unit.standing, Standing::Listed | Standing::Destroyed)] { (visit.words(standing_name(unit.standing))) } }
                @if let Some(reason) = &unit.reason { small { (terms::code(visit, reason)) } }
            }
        }
    }
}
