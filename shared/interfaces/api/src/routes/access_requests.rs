//! Vitam's requests to bring a file back from tape. Every file of this archive is online.

use std::collections::BTreeSet;

use axum::http::StatusCode;
use axum::response::Response;
use chartrier_archive::access::Need::AccessContract;
use chartrier_archive::access::Wanted;
use chartrier_archive::{Refusal, Result};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::call::Call;
use crate::reply;
use crate::route::Route;

chartrier_finding::catalogue! {
    access_requests_malformed() {
        en: "The list of access requests is empty, or has one twice.", "Name each of them once.",
        fr: "La liste des demandes d'accès est vide, ou en contient une deux fois.", "Citez chacune une fois.",
    }
    storage_is_online(request, strategy) {
        en: "There is no access request {request} on {strategy}: every file is online.", "Download the file.",
        fr: "Il n'y a pas de demande d'accès {request} sur {strategy} : tous les fichiers sont en ligne.", "Téléchargez le fichier.",
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct AccessRequest {
    access_request_id: String,
    storage_strategy_id: String,
}

#[rustfmt::skip]
pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::new("POST /access-external/v1/units/{id}/objects/accessRequests", "units:id:objects:accessrequests:create", AccessContract, "Tells, by giving no result, that a file is online", create).with_options(&["X-Qualifier", "X-Version"]),
        Route::new("GET /access-external/v1/accessRequests", "accessrequests:check", AccessContract, "Answers 406, as no file is on tape", check).taking::<Vec<AccessRequest>>(),
        Route::new("DELETE /access-external/v1/accessRequests", "accessrequests:remove", AccessContract, "Answers 406, as no file is on tape", remove).taking::<AccessRequest>(),
    ]
}

async fn create(call: Call) -> Result<Response> {
    let wanted = Wanted::parse(call.header("X-Qualifier"), call.header("X-Version"))?;
    call.caller.check_file_of(call.id(), wanted).await?;
    Ok(reply::no_results())
}

async fn check(call: Call) -> Result<Response> {
    let requests = call.json_as::<Option<Vec<AccessRequest>>>().await?.unwrap_or_default();
    match requests.first() {
        Some(first) if BTreeSet::from_iter(&requests).len() == requests.len() => {
            Ok(online(&call, first))
        }
        _ => Err(Refusal::Malformed.with(access_requests_malformed())),
    }
}

async fn remove(call: Call) -> Result<Response> {
    Ok(online(&call, &call.json_as().await?))
}

fn online(call: &Call, request: &AccessRequest) -> Response {
    let finding = storage_is_online(&request.access_request_id, &request.storage_strategy_id);
    reply::error_as(Some(StatusCode::NOT_ACCEPTABLE), &finding.into(), call.caller.language())
}
