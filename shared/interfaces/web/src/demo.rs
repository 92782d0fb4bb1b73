//! The routes of Vitam's demonstration interface, in their first shapes, over the REST routes.

use axum::body::Bytes;
use axum::extract::{FromRequestParts, Path, Request};
use axum::http::request::Parts;
use axum::http::{HeaderValue, Method, header};
use axum::response::IntoResponse;
use axum::routing::{get, post, put};
use axum::{Json, Router};
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

use crate::failure::{Failure, Result};
use crate::json::plain;
use crate::params::segment;
use crate::rest::{ACCESS, ADMIN, Found, INGEST, OCTETS, OWN};
use crate::visit::{Credentials, Visit, text};

pub(crate) const PREFIX: &str = "/ihm-demo/v1/api";

pub(crate) fn routes() -> Router {
    Router::new()
        .route("/archivesearch/units", post(search_units))
        .route("/archivesearch/unit/{id}", get(unit))
        .route("/archiveupdate/units/{id}", put(update_unit))
        .route("/logbook/operations", post(search_operations))
        .route("/logbook/operations/{id}", get(operation).post(operation))
        .route("/ingest/upload", post(upload_package))
        .route("/admin/formats", post(search_formats))
        .route("/admin/formats/{*puid}", get(format).post(format).delete(delete_format))
        .route("/format/check", post(check_formats))
        .route("/format/upload", post(upload_formats))
}

/// A program that sends the API's headers, or else a page's script with the session's cookie.
struct Client(Visit);

impl<S: Sync> FromRequestParts<S> for Client {
    type Rejection = Failure;

    async fn from_request_parts(request: &mut Parts, state: &S) -> Result<Self> {
        let visit = Visit::from_request_parts(request, state).await?;
        let header = |name, or: &str| {
            Some(text(&request.headers, name))
                .filter(|value| !value.is_empty())
                .unwrap_or(or)
                .to_owned()
        };
        let session = &visit.credentials;
        let token = header("authorization", &session.token);
        Ok(Self(visit.with_credentials(Credentials {
            token: token.rsplit(' ').next().unwrap_or_default().into(),
            tenant: header(
                "x-tenant-id",
                if session.tenant.is_empty() { "0" } else { &session.tenant },
            ),
            contract: header("x-access-contract-id", &session.contract),
        })))
    }
}

fn parse<T: DeserializeOwned>(body: &[u8]) -> Result<T> {
    serde_json::from_slice(body).map_err(Failure::malformed)
}

fn envelope(total: u64, results: &[Value]) -> Result {
    Ok(Json(json!({"$hint": {"total": total}, "$context": {}, "$result": results})).into_response())
}

fn reply(found: Found) -> Result {
    envelope(found.total, &found.results)
}

fn reply_one(record: Value) -> Result {
    envelope(1, &[record])
}

/// Reads a map of criteria, of `projection_` columns and of an `orderby` as a single query.
fn query(body: &[u8], condition: fn(&str, Value) -> Value) -> Result<Value> {
    let (mut conditions, mut fields, mut order) =
        (vec![json!({"$exists": "#id"})], Map::new(), Map::new());
    for (key, value) in parse::<Map<String, Value>>(body)? {
        if key == "orderby" {
            order.insert(plain(&value), 1.into());
        } else if key.starts_with("projection_") {
            fields.insert(plain(&value), 1.into());
        } else if !plain(&value).is_empty() {
            conditions.push(condition(&key, value));
        }
    }
    Ok(json!({
        "$query": {"$and": conditions},
        "$filter": {"$orderby": order},
        "$projection": {"$fields": fields},
    }))
}

async fn search_units(Client(visit): Client, body: Bytes) -> Result {
    let mut query = query(&body, |field, value| match field {
        "Title" | "title" => json!({"$eq": {"#titles": value}}),
        _ => json!({"$eq": {field: value}}),
    })?;
    query["$query"] = json!([query["$query"]]);
    reply(visit.find_units(query).await?)
}

async fn unit(Client(visit): Client, Path(id): Path<String>) -> Result {
    reply_one(visit.one(&format!("{ACCESS}/units/{}", segment(&id))).await?)
}

#[derive(serde::Deserialize)]
#[serde(rename_all = "camelCase")]
struct Edit {
    field_id: String,
    new_field_value: Value,
}

async fn update_unit(Client(visit): Client, Path(id): Path<String>, body: Bytes) -> Result {
    let edits: Vec<Edit> = parse(&body)?;
    if let Some(own) = edits.iter().find(|edit| edit.field_id.starts_with(['#', '_'])) {
        return Err(Failure::invalid(crate::messages::web_not_descriptive(&own.field_id)));
    }
    let actions: Vec<Value> = edits
        .into_iter()
        .map(|edit| json!({"$set": {edit.field_id: edit.new_field_value}}))
        .collect();
    visit
        .send(
            Method::PUT,
            &format!("{ACCESS}/units/{}", segment(&id)),
            &json!({"$action": actions}),
        )
        .await?;
    envelope(1, &[])
}

async fn search_operations(Client(visit): Client, body: Bytes) -> Result {
    let query = query(&body, |field, value| json!({"$eq": {field: value}}))?;
    reply(visit.find(&format!("{ACCESS}/logbookoperations"), query).await?)
}

async fn operation(Client(visit): Client, Path(id): Path<String>) -> Result {
    reply_one(visit.one(&format!("{ACCESS}/logbookoperations/{}", segment(&id))).await?)
}

async fn search_formats(Client(visit): Client, body: Bytes) -> Result {
    let query = query(&body, |field, value| match field {
        "Name" | "FormatName" => json!({"$match_phrase": {"Name": value}}),
        _ => json!({"$eq": {field: value}}),
    })?;
    reply(visit.find(&format!("{ADMIN}/formats"), query).await?)
}

async fn format(Client(visit): Client, Path(puid): Path<String>) -> Result {
    reply(visit.list(&format!("{ADMIN}/formats/{}", segment(&puid))).await?)
}

async fn delete_format(Client(visit): Client, Path(puid): Path<String>) -> Result {
    visit
        .call(
            visit
                .request(Method::DELETE, &format!("{OWN}/referentials/formats/{}", segment(&puid))),
            (),
        )
        .await
}

async fn send_file(visit: &Visit, path: &str, mut request: Request) -> Result {
    request.headers_mut().insert(header::CONTENT_TYPE, HeaderValue::from_static(OCTETS));
    visit.relay(Method::POST, path, request).await
}

async fn upload_package(Client(visit): Client, mut request: Request) -> Result {
    for (name, usual) in [("x-context-id", "DEFAULT_WORKFLOW"), ("x-action", "RESUME")] {
        request.headers_mut().entry(name).or_insert(HeaderValue::from_static(usual));
    }
    send_file(&visit, &format!("{INGEST}/ingests"), request).await
}

async fn check_formats(Client(visit): Client, request: Request) -> Result {
    send_file(&visit, &format!("{OWN}/referentials/formats/check"), request).await
}

async fn upload_formats(Client(visit): Client, request: Request) -> Result {
    send_file(&visit, &format!("{ADMIN}/formats"), request).await
}
