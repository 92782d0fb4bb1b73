//! The search box, the extraction of text, and previews.

use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use chartrier_archive::Result;
use chartrier_archive::access::Need;
use chartrier_archive::contents::{Neighbours, Preview};
use schemars::JsonSchema;
use serde::Deserialize;

use crate::call::Call;
use crate::reply::{self, Envelope, ItemStatus};
use crate::route::Route;
use crate::shapes::{Documents, MultipleQuery, SearchBox};

chartrier_finding::catalogue! {
    number_unreadable(text) {
        en: "{text} is not the number of a page or of an attachment.", "Give a whole number, from 1.",
        fr: "{text} n'est pas un numéro de page ou de pièce jointe.", "Donnez un nombre entier, à partir de 1.",
    }
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
struct Extraction {
    /// Also tries the files that were skipped.
    retry: bool,
}

#[rustfmt::skip]
pub(super) fn routes() -> Vec<Route> {
    const DOWNLOAD: &str = "units:id:objects:read:binary";
    let of_file = |part| format!("GET /chartrier/v1/units/{{id}}/objects/{{version}}/{part}");
    let contract = Need::AccessContract;
    vec![
        Route::new("GET /chartrier/v1/search", "units:read", contract, "Searches units as the search box does, and says why each matches", search).taking::<SearchBox>().answering::<Documents>(),
        Route::new("GET /chartrier/v1/units/{id}/neighbours", "units:read", contract, "Gives the units before and after this one among the results of a query", neighbours).taking::<MultipleQuery>().answering::<Neighbours>(),
        Route::new(&of_file("preview"), DOWNLOAD, contract, "Gives the text and the tables of a file", preview).answering::<Preview>(),
        Route::new(&of_file("picture"), DOWNLOAD, contract, "Gives a page of an image as a JPEG", picture).with_options(&["?number"]),
        Route::new(&of_file("attachment"), DOWNLOAD, contract, "Downloads an attachment of a mail", attachment).with_options(&["?number", "Range"]),
        Route::new(&of_file("thumbnail"), DOWNLOAD, contract, "Gives the thumbnail of an image as a JPEG", thumbnail),
        Route::new("POST /chartrier/v1/extractions", "extractions:create", Need::Tenant, "Extracts the text and the thumbnails that are pending", extract).taking::<Extraction>().answering::<Envelope<ItemStatus>>(),
    ]
}

async fn search(call: Call) -> Result<Response> {
    let mut query = call.json().await?;
    let found = call.caller.find(&query).await?;
    if let Some(text) = found.corrected {
        query["$corrected"] = text.into();
    }
    Ok(reply::found(found.page, query))
}

async fn neighbours(call: Call) -> Result<Response> {
    Ok(reply::json(StatusCode::OK, &call.caller.neighbours(call.id(), &call.json().await?).await?))
}

async fn preview(call: Call) -> Result<Response> {
    Ok(reply::json(StatusCode::OK, &call.caller.preview(call.id(), call.parameter(1)).await?))
}

fn number(call: &Call) -> Result<u32> {
    let text = call.query("number").unwrap_or_else(|| "1".into());
    Ok(text.parse().map_err(|_| number_unreadable(&text).at_field("number"))?)
}

fn jpeg(bytes: Vec<u8>) -> Response {
    ([(header::CONTENT_TYPE, "image/jpeg")], bytes).into_response()
}

async fn picture(call: Call) -> Result<Response> {
    call.caller.picture(call.id(), call.parameter(1), number(&call)?).await.map(jpeg)
}

async fn thumbnail(call: Call) -> Result<Response> {
    call.caller.thumbnail(call.id(), call.parameter(1)).await.map(jpeg)
}

async fn attachment(call: Call) -> Result<Response> {
    let (name, file) = call.caller.attachment(call.id(), call.parameter(1), number(&call)?).await?;
    reply::file(&call, file, &name).await
}

async fn extract(call: Call) -> Result<Response> {
    let asked: Option<Extraction> = call.json_as().await?;
    call.caller.start_extraction(asked.unwrap_or_default().retry).await?;
    Ok(reply::started(&call))
}
