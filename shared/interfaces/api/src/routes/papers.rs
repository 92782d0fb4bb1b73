//! Finding aids and attestations.

use axum::http::header;
use axum::response::{IntoResponse, Response};
use chartrier_archive::Result;
use chartrier_archive::access::Need::AccessContract;
use chartrier_archive::disposal::{FindingAid, FindingAidRequest};
use chartrier_archive::proof::Attestation;

use crate::call::Call;
use crate::reply::ok;
use crate::route::Route;

#[rustfmt::skip]
pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::new("GET /chartrier/v1/findingaid", "units:read", AccessContract, "Describes a selection in the order of its tree", finding_aid)
            .taking::<FindingAidRequest>().answering::<FindingAid>(),
        Route::new("GET /chartrier/v1/findingaid/ead", "units:read", AccessContract, "Gives the same as EAD 2002", ead)
            .taking::<FindingAidRequest>(),
        Route::new("GET /chartrier/v1/units/{id}/objects/{version}/attestation", "units:id:objects:read:binary", AccessContract, "Attests that a file is the one that was sealed, with a proof", attestation)
            .answering::<Attestation>(),
    ]
}

async fn finding_aid(call: Call) -> Result<Response> {
    ok(call.caller.finding_aid(call.json_as().await?).await)
}

async fn ead(call: Call) -> Result<Response> {
    let xml = call.caller.finding_aid(call.json_as().await?).await?.to_ead(call.caller.language());
    Ok(([(header::CONTENT_TYPE, "application/xml")], xml).into_response())
}

async fn attestation(call: Call) -> Result<Response> {
    ok(call.caller.attest(call.id(), call.parameter(1)).await)
}
