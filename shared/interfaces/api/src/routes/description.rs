//! Description schemes, the dictionary, and a unit as its scheme presents it.

use axum::http::StatusCode;
use axum::response::Response;
use chartrier_archive::Result;
use chartrier_archive::access::Need;
use serde_json::{Value, json};

use crate::reply;
use crate::route::Route;

const READ: &str = "schemes:read";
const WRITE: &str = "dictionary:update";

fn ok(body: Result<Value>) -> Result<Response> {
    Ok(reply::json(StatusCode::OK, &body?))
}

pub(super) fn routes() -> Vec<Route> {
    vec![
        Route::new(
            "GET /chartrier/v1/schemes",
            READ,
            Need::Tenant,
            "Lists the description schemes",
            async |call| ok(call.caller.schemes().await),
        ),
        Route::new(
            "GET /chartrier/v1/schemes/{id}",
            READ,
            Need::Tenant,
            "Gives a description scheme with its fields",
            async |call| ok(call.caller.scheme(call.id()).await),
        ),
        Route::new(
            "GET /chartrier/v1/fields",
            READ,
            Need::Tenant,
            "Lists the fields that units may have besides SEDA's",
            async |call| ok(Ok(json!(call.caller.custom_fields().await?))),
        ),
        Route::new(
            "GET /chartrier/v1/units/{id}/description",
            "units:id:read:json",
            Need::AccessContract,
            "Gives a unit's page and form, as its scheme draws them",
            async |call| ok(call.caller.unit_description(call.id()).await),
        ),
        Route::new(
            "GET /chartrier/v1/dictionary",
            READ,
            Need::Tenant,
            "Gives the dictionary of fields",
            async |call| ok(call.caller.dictionary().await),
        ),
        Route::new(
            "PUT /chartrier/v1/dictionary",
            WRITE,
            Need::AdminTenant,
            "Replaces all the fields of the dictionary",
            async |call| ok(call.caller.replace_dictionary(call.json().await?).await),
        ),
        Route::new(
            "PUT /chartrier/v1/dictionary/{name}",
            WRITE,
            Need::AdminTenant,
            "Adds or replaces a field of the dictionary",
            async |call| ok(call.caller.put_dictionary_field(call.id(), call.json().await?).await),
        ),
        Route::new(
            "DELETE /chartrier/v1/dictionary/{name}",
            WRITE,
            Need::AdminTenant,
            "Removes a field from the dictionary",
            async |call| ok(call.caller.remove_dictionary_field(call.id()).await),
        ),
    ]
}
