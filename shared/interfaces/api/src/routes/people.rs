//! People, signing in and out, and the archive's set-up.

use axum::http::StatusCode;
use axum::response::Response;
use chartrier_archive::Result;
use chartrier_archive::access::Need::{AdminTenant, Credential, Nothing, Tenant};
use chartrier_archive::people::{
    Acceptance, Actor, CodeChange, Departure, Invitation, OpenedSession, PasswordChange,
    PasswordSignIn, PersonForm, PersonSummary, ProviderReturn, Readiness, Site, SiteSettings,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::call::Call;
use crate::route::Route;
use crate::{messages, reply};

/// Strangers may call some of these routes.
const LARGEST_BODY: usize = 128 << 10;

#[rustfmt::skip]
pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::new("GET /chartrier/v1/site", "", Nothing, "Tells the archive's name, and how one signs in", site)
            .answering::<Site>(),
        Route::new("PUT /chartrier/v1/site", "site:update", AdminTenant, "Sets the archive's name, language and time zone", set_up)
            .taking::<SiteSettings>().answering::<Site>(),
        Route::new("GET /chartrier/v1/site/readiness", "site:update", Tenant, "Tells what is left to do before real holdings", readiness)
            .answering::<Readiness>(),
        Route::new("POST /chartrier/v1/sessions/password", "", Nothing, "Opens a session with a password", by_password)
            .taking::<PasswordSignIn>().answering::<OpenedSession>(),
        Route::new("POST /chartrier/v1/sessions/credential", "", Credential, "Opens a session with a token or a certificate", by_credential)
            .answering::<OpenedSession>(),
        Route::new("GET /chartrier/v1/sessions/provider", "", Nothing, "Starts a sign-in at the identity provider", to_provider)
            .with_options(&["?redirectUri"]).answering::<Departure>(),
        Route::new("POST /chartrier/v1/sessions/provider", "", Nothing, "Opens a session with the identity provider's code", by_provider)
            .taking::<ProviderReturn>().answering::<OpenedSession>(),
        Route::new("GET /chartrier/v1/sessions/invitation", "", Nothing, "Tells who an invitation is for", invited)
            .taking::<Acceptance>().answering::<Actor>(),
        Route::new("POST /chartrier/v1/sessions/invitation", "", Nothing, "Chooses a first password, and opens a session", by_invitation)
            .taking::<Acceptance>().answering::<OpenedSession>(),
        Route::new("DELETE /chartrier/v1/session", "", Credential, "Ends the caller's session", sign_out),
        Route::new("PUT /chartrier/v1/session/password", "", Credential, "Changes the caller's password, and replaces their sessions", change_password)
            .taking::<PasswordChange>().answering::<OpenedSession>(),
        Route::new("PUT /chartrier/v1/session/code", "", Credential, "Starts or stops asking the caller for one-time codes", change_code)
            .taking::<CodeChange>().answering::<OpenedSession>(),
        Route::new("GET /chartrier/v1/people", "people:read", Tenant, "Lists the people who hold no more than the caller", list)
            .answering::<Vec<PersonSummary>>(),
        Route::new("POST /chartrier/v1/people", "people:create", Tenant, "Invites a person", invite)
            .taking::<PersonForm>().answering::<Invitation>(),
        Route::new("PUT /chartrier/v1/people/{login}", "people:update", Tenant, "Changes or disables a person", change)
            .taking::<PersonForm>().answering::<PersonSummary>(),
        Route::new("POST /chartrier/v1/people/{login}/invitation", "people:update", Tenant, "Cancels a person's password, and makes a new invitation", invite_again)
            .answering::<Invitation>(),
    ]
}

/// A password may hold markup, which a strict archive refuses in other bodies.
async fn body<T: DeserializeOwned>(call: &Call) -> Result<T> {
    let bytes = call.bytes(LARGEST_BODY).await?;
    Ok(serde_json::from_slice(&bytes).map_err(messages::body_unexpected)?)
}

fn created(result: Result<impl Serialize>) -> Result<Response> {
    Ok(reply::json(StatusCode::CREATED, &result?))
}

async fn site(call: Call) -> Result<Response> {
    reply::ok(call.caller.describe_site().await)
}

async fn set_up(call: Call) -> Result<Response> {
    reply::ok(call.caller.set_up_site(body(&call).await?).await)
}

async fn readiness(call: Call) -> Result<Response> {
    reply::ok(call.caller.readiness().await)
}

async fn by_password(call: Call) -> Result<Response> {
    created(call.caller.sign_in_by_password(body(&call).await?).await)
}

async fn by_credential(call: Call) -> Result<Response> {
    created(call.caller.sign_in_by_credential(&call.credential()).await)
}

async fn to_provider(call: Call) -> Result<Response> {
    reply::ok(
        call.caller.start_provider_sign_in(&call.query("redirectUri").unwrap_or_default()).await,
    )
}

async fn by_provider(call: Call) -> Result<Response> {
    created(call.caller.finish_provider_sign_in(body(&call).await?).await)
}

async fn invited(call: Call) -> Result<Response> {
    reply::ok(call.caller.invited_person(&body::<Acceptance>(&call).await?.key).await)
}

async fn by_invitation(call: Call) -> Result<Response> {
    created(call.caller.accept_invitation(body(&call).await?).await)
}

async fn change_password(call: Call) -> Result<Response> {
    reply::ok(call.caller.change_password(body(&call).await?).await)
}

async fn change_code(call: Call) -> Result<Response> {
    reply::ok(call.caller.change_code(body(&call).await?).await)
}

async fn list(call: Call) -> Result<Response> {
    reply::ok(call.caller.list_people().await)
}

async fn invite(call: Call) -> Result<Response> {
    created(call.caller.invite_person(body(&call).await?).await)
}

async fn change(call: Call) -> Result<Response> {
    reply::ok(call.caller.change_person(call.id(), body(&call).await?).await)
}

async fn invite_again(call: Call) -> Result<Response> {
    created(call.caller.invite_again(call.id()).await)
}

async fn sign_out(call: Call) -> Result<Response> {
    call.caller.sign_out(&call.credential()).await?;
    Ok(reply::empty(StatusCode::NO_CONTENT))
}
