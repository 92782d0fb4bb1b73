//! Tokens and certificates, and what a credential can learn by itself.

use axum::http::StatusCode;
use axum::response::Response;
use chartrier_archive::Result;
use chartrier_archive::access::Need::{AdminTenant, Credential};
use chartrier_archive::access::NewCredential;
use chartrier_archive::schema::{CreatedCredential, CredentialSummary, Session};
use chartrier_ports::{Fault, Service};

use crate::call::Call;
use crate::route::Route;
use crate::{openapi, reply};

#[rustfmt::skip]
pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::new("GET /openapi.json", "", Credential, "Gives this document", document),
        Route::new("GET /chartrier/v1/session", "", Credential, "Tells the caller's context, permissions, tenants and access contracts", session).answering::<Session>(),
        Route::new("GET /chartrier/v1/credentials", "credentials:read", AdminTenant, "Lists tokens and client certificates", list).answering::<Vec<CredentialSummary>>(),
        Route::new("POST /chartrier/v1/credentials", "credentials:create", AdminTenant, "Makes a token, or registers a client certificate", create).taking::<NewCredential>().answering::<CreatedCredential>(),
        Route::new("DELETE /chartrier/v1/credentials/{id}", "credentials:id:delete", AdminTenant, "Revokes a token or a client certificate", revoke).answering::<CredentialSummary>(),
    ]
}

async fn document(_: Call) -> Result<Response> {
    let document =
        openapi::document().map_err(|error| Fault::permanent(Service::Archive, error))?;
    Ok(reply::json(StatusCode::OK, &document))
}

async fn session(call: Call) -> Result<Response> {
    Ok(reply::json(StatusCode::OK, &call.caller.session().await?))
}

async fn list(call: Call) -> Result<Response> {
    Ok(reply::json(StatusCode::OK, &call.caller.list_credentials().await?))
}

async fn create(call: Call) -> Result<Response> {
    let created = call.caller.create_credential(call.json_as().await?).await?;
    Ok(reply::json(StatusCode::CREATED, &created))
}

async fn revoke(call: Call) -> Result<Response> {
    Ok(reply::json(StatusCode::OK, &call.caller.revoke_credential(call.id()).await?))
}
