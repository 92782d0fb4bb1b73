//! The forms of a request's next step, and what they send.

use axum::extract::Path;
use axum::http::Method;
use chartrier_archive::disposal::procedure::{EliminationRequest, State};
use maud::{Markup, html};
use serde_json::json;

use super::request::RUNNING;
use super::{is_their_turn, page_path, route, volume};
use crate::failure::{Failure, Result};
use crate::pages::disposal::elimination::redaction_choice;
use crate::params::Params;
use crate::view::{day_input, hidden, input};
use crate::visit::Visit;
use crate::{messages, rest};

/// The units that are marked on any page of the list, until the decision is sent.
pub(super) const REFUSED: &str = "refused";

fn may_record(visit: &Visit, request: &EliminationRequest) -> bool {
    matches!(request.state, State::AwaitsAgreement | State::AwaitsVisa)
        && visit.may("eliminationrequests:record")
}

pub(super) fn may_tick(visit: &Visit, request: &EliminationRequest) -> bool {
    request.state != State::AwaitsDestruction && is_their_turn(visit, request)
        || may_record(visit, request)
}

pub(super) fn tick_buttons(visit: &Visit, request: &EliminationRequest) -> Markup {
    html! {
        @if may_tick(visit, request) {
            p.actions {
                @if request.state == State::Draft {
                    button form="step" formnovalidate name="step" value="amendment" { (visit.say("Take out, or put back, what is ticked", "Retirer, ou remettre, ce qui est coché")) }
                } @else {
                    button form="step" formnovalidate name="step" value="mark" { (visit.say("Mark what is ticked, to refuse it", "Marquer ce qui est coché, pour le refuser")) }
                }
            }
        }
    }
}

fn area(name: &str, label: &str) -> Markup {
    html! { label.control { span { (label) } textarea name=(name) rows="3" {} } }
}

fn required(name: &str, kind: &str, label: &str, value: &str) -> Markup {
    html! { label.control { span { (label) } input type=(kind) name=(name) value=(value) required; } }
}

pub(super) fn forms(visit: &Visit, request: &EliminationRequest) -> Markup {
    let action = visit.action(&page_path(request.operation.as_str()));
    let carried = html! {
        (hidden(&visit.query.keeping(|name| name != RUNNING)))
        input type="hidden" name="version" value=(request.version);
    };
    let controls = match request.state {
        State::Draft if is_their_turn(visit, request) && request.extent().units == 0 => html! {
            p { (visit.say("Nothing in this request may be destroyed. Put some units back, or withdraw it.", "Rien dans cette demande n'est éliminable. Remettez-y des unités, ou retirez-la.")) }
        },
        State::Draft if is_their_turn(visit, request) => submission(visit),
        State::AwaitsDestruction if is_their_turn(visit, request) => destruction(visit, request),
        _ if may_tick(visit, request) => decision(visit, request),
        _ => html! {},
    };
    html! {
        @if !controls.0.is_empty() {
            form #step.card.stack.grave[request.state == State::AwaitsDestruction] method="post" action=(action) { (carried) (controls) }
        }
        @if request.state.is_open() && visit.may_manage("eliminationrequests:create") {
            details {
                summary { (visit.say("Withdraw the request…", "Retirer la demande…")) }
                form.card.stack method="post" action=(action) {
                    (carried) (area("comment", visit.say("Why", "Motif")))
                    p { button name="step" value="withdrawal" { (visit.say("Withdraw it", "La retirer")) } }
                }
            }
        }
    }
}

fn submission(visit: &Visit) -> Markup {
    html! {
        h2 { (visit.say("Submit the request", "Transmettre la demande")) }
        p.hint { (visit.say("This fixes the slip. The list can then only shrink.", "Cela fixe le bordereau. La liste ne pourra plus que se réduire.")) }
        (required("archive", "text", visit.say("Archive", "Service d'archives"), visit.site.settings.as_ref().map_or("", |it| &it.name)))
        (required("authority", "text", visit.say("Controlling authority", "Autorité de contrôle"), ""))
        (area("comment", visit.say("Justifying texts", "Textes justificatifs")))
        p { button.primary name="step" value="submission" { (visit.say("Ask for the agreement", "Demander l'accord")) } }
    }
}

fn decision(visit: &Visit, request: &EliminationRequest) -> Markup {
    let (is_own, marked) = (is_their_turn(visit, request), visit.query.all(REFUSED).len() as u64);
    let (route, title, verb) = match request.state {
        State::AwaitsAgreement => (
            "agreement",
            ["The producer's agreement", "L'accord du service producteur"],
            ["Agree", "Donner l'accord"],
        ),
        _ => (
            "visa",
            ["The controller's visa", "Le visa du contrôle"],
            ["Give the visa", "Donner le visa"],
        ),
    };
    let paper = html! {
        (input(&Params::default(), "signatory", "text", visit.say("Signed by", "Signé par")))
        (day_input(visit, &Params::default(), "signed", visit.say("Signed on", "Signé le")))
        label.control { span { (visit.say("Scan of the signed paper", "Copie numérisée du papier signé")) } input type="file" data-encode required[!is_own]; }
        input type="hidden" name="file-name"; input type="hidden" name="file-content";
    };
    html! {
        h2 { (visit.words(title)) }
        input type="hidden" name="decision" value=(route);
        @if !is_own { p.hint { (visit.say("It is somebody else's to give. If it came on paper, record it here.", "Il revient à une autre personne. S'il est arrivé sur papier, enregistrez-le ici.")) } (paper) }
        @else if may_record(visit, request) { details { summary { (visit.say("It came on paper…", "Il est arrivé sur papier…")) } div.stack { (paper) } } }
        p.hint {
            (visit.say("To refuse a part, tick it in the list.", "Pour en refuser une partie, cochez-la dans la liste."))
            @if marked > 0 {
                " " strong { (visit.say("Marked: ", "Marquées : ")) (visit.units(marked)) ". " }
                a href=(visit.link(&visit.path, &visit.query.with(REFUSED, ""))) { (visit.say("Clear", "Effacer")) }
            }
        }
        (area("comment", visit.say("Remarks, which any refusal needs", "Observations, nécessaires à tout refus")))
        p.actions {
            button.primary name="step" value="grant" { (visit.words(verb)) }
            button name="step" value="refuse" { (visit.say("Refuse it all", "Tout refuser")) }
        }
    }
}

fn destruction(visit: &Visit, request: &EliminationRequest) -> Markup {
    let extent = volume(visit, request.extent());
    html! {
        h2 { (visit.say("Destroy for good", "Détruire définitivement")) }
        p { (visit.say(
            format!("This destroys what has its visa ({extent}), in every copy, but for what has since been held or changed. It cannot be undone."),
            format!("Ceci détruit ce qui a reçu le visa ({extent}), dans toutes les copies, sauf ce qui a été gelé ou modifié depuis. C'est irréversible."),
        )) }
        (redaction_choice(visit))
        input type="hidden" name="announced" value=(request.extent().units);
        (required("count", "text", visit.say("To confirm, type the number of units", "Pour confirmer, saisissez le nombre d'unités"), ""))
        p { button.danger name="step" value="destruction" { (visit.say("Destroy ", "Détruire ")) (visit.units(request.extent().units)) } }
    }
}

pub(in crate::pages) async fn take(visit: Visit, Path(id): Path<String>, form: Params) -> Result {
    let (page, comment) = (page_path(&id), form.get("comment"));
    let mut view = form.keeping(|name| ["q", "standing", "tops", "page"].contains(&name));
    let mut refused = [form.all(REFUSED), form.all("ticked")].concat();
    refused.sort_unstable();
    refused.dedup();
    let (step, mut body) = match form.get("step") {
        "mark" => {
            view.add(REFUSED, refused.into_iter().map(Into::into).collect());
            return Ok(visit.redirect(&view.after(&page)));
        }
        "amendment" => {
            ("amendment", json!({"takeOut": form.all("ticked"), "putBack": form.all("back")}))
        }
        // Submitting what the visitor has just ticked to take out would surprise them.
        "submission" if !refused.is_empty() => {
            return Err(Failure::invalid(messages::web_ticks_pending()));
        }
        "submission" => (
            "submission",
            json!({"archive": form.get("archive"), "authority": form.get("authority"), "reason": comment}),
        ),
        "withdrawal" => ("withdrawal", json!({"comment": comment})),
        "destruction"
            if form.get("count").replace(|it: char| !it.is_ascii_digit(), "")
                != form.get("announced") =>
        {
            return Err(Failure::invalid(messages::web_unconfirmed(
                form.get("count"),
                form.get("announced"),
            )));
        }
        "destruction" => {
            ("destruction", json!({"redactManifests": form.given("redact").is_some()}))
        }
        verdict @ ("grant" | "refuse") => {
            let scan = json!({"signatory": form.get("signatory"), "date": form.day("signed")?, "fileName": form.get("file-name"), "content": form.get("file-content")});
            let is_on_paper = form.given("signatory").or(form.given("file-name")).is_some();
            if is_on_paper && form.given("signed").is_none() {
                return Err(Failure::invalid(messages::web_paper_undated()));
            }
            let body = json!({"granted": verdict == "grant", "refused": refused, "comment": comment, "paper": is_on_paper.then_some(scan)});
            (if form.get("decision") == "visa" { "visa" } else { "agreement" }, body)
        }
        _ => return Err(Failure::not_found()),
    };
    body["version"] = form.get("version").parse::<u64>().unwrap_or(0).into();
    let answer = visit.send(Method::POST, &route(&id, &format!("/{step}")), &body).await?;
    Ok(visit.redirect(&match step {
        "amendment" => view.after(&page),
        "destruction" => Params::default().with(RUNNING, rest::operation(&answer)).after(&page),
        _ => page,
    }))
}
