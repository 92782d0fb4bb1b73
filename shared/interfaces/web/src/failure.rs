//! Why a page cannot be shown, and the page that says so.

use std::fmt::Display;

use axum::Json;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use chartrier_finding::Finding;
use maud::html;
use serde_json::{Value, json};

use crate::json::Read;
use crate::messages;
use crate::params::Params;
use crate::view::{Page, Section, findings};
use crate::visit::Visit;

pub(crate) type Result<T = Response> = std::result::Result<T, Failure>;

#[derive(Clone)]
pub(crate) enum Failure {
    SignedOut,
    Refused(StatusCode, Vec<Finding>),
}

impl Failure {
    pub(crate) fn of_answer(status: StatusCode, body: &Value) -> Self {
        let listed = serde_json::from_value::<Vec<Finding>>(body["findings"].clone());
        let found = listed.ok().filter(|findings| !findings.is_empty()).unwrap_or_else(|| {
            vec![messages::web_unexplained(status.as_u16(), body.text("description"))]
        });
        Self::Refused(status, found)
    }

    pub(crate) fn invalid(finding: Finding) -> Self {
        Self::Refused(StatusCode::BAD_REQUEST, vec![finding])
    }

    pub(crate) fn not_found() -> Self {
        Self::Refused(StatusCode::NOT_FOUND, vec![messages::web_not_found()])
    }

    pub(crate) fn malformed(cause: impl Display) -> Self {
        Self::invalid(messages::web_malformed(cause))
    }

    pub(crate) fn fault(cause: impl Display) -> Self {
        Self::Refused(StatusCode::BAD_GATEWAY, vec![messages::web_unreadable_answer(cause)])
    }

    pub(crate) fn status(&self) -> StatusCode {
        match self {
            Self::SignedOut => StatusCode::UNAUTHORIZED,
            Self::Refused(status, _) => *status,
        }
    }

    pub(crate) fn findings(&self) -> Vec<Finding> {
        match self {
            Self::SignedOut => vec![messages::web_signed_out()],
            Self::Refused(_, findings) => findings.clone(),
        }
    }

    /// For a program, in the shape of the API's own errors.
    pub(crate) fn into_json(self, visit: &Visit) -> Response {
        let (status, findings) = (self.status(), self.findings());
        let lines: Vec<_> = findings.iter().map(|finding| finding.render(visit.language)).collect();
        let body = json!({
            "httpCode": status.as_u16(),
            "state": "KO",
            "message": status.canonical_reason(),
            "description": lines.join("\n"),
            "findings": findings,
        });
        (status, Json(body)).into_response()
    }

    /// For a script, which puts it in the page.
    pub(crate) fn into_fragment(self, visit: &Visit) -> Response {
        (self.status(), crate::view::fragment(findings(visit, &self.findings()))).into_response()
    }

    pub(crate) fn into_page(self, visit: &Visit, follows_a_form: bool) -> Response {
        let Self::Refused(status, found) = self else {
            return visit.redirect(&Params::default().with("next", visit.here()).after("/sign-in"));
        };
        let title = match status.as_u16() {
            404 => visit.say("Nothing at this address", "Rien à cette adresse"),
            401 | 403 => visit.say("Not allowed", "Accès refusé"),
            500.. => visit.say("The archive could not answer", "L'archive n'a pas pu répondre"),
            _ => visit.say("This could not be done", "Cela n'a pas pu être fait"),
        };
        let body = html! {
            (findings(visit, &found))
            p.actions {
                @if follows_a_form { button.primary type="button" data-back { (visit.say("Go back", "Revenir en arrière")) } }
                a.button href=(visit.url("/")) {
                    (visit.say("Back to the home page", "Retour à l'accueil"))
                }
                @if status == StatusCode::UNAUTHORIZED && visit.workspaces().len() > 1 {
                    a.button href=(visit.url("/workspace")) {
                        (visit.say("Change tenant or contract", "Changer de tenant ou de contrat"))
                    }
                }
            }
        };
        (status, Page::new(visit, Section::None, title).show(body)).into_response()
    }
}

/// The guard, which knows the visitor and what they can read, gives it its final form.
impl IntoResponse for Failure {
    fn into_response(self) -> Response {
        let mut response = self.status().into_response();
        response.extensions_mut().insert(self);
        response
    }
}
