//! The units and files of a transaction.

use axum::http::StatusCode;
use axum::response::Response;
use chartrier_archive::Result;
use chartrier_archive::collect::{Destination, MetadataFormat, ObjectName, Upload};
use chartrier_archive::logbook::Outcome;
use chartrier_archive::operation::State;
use serde::Deserialize;
use serde_json::json;

use super::{done, one, route};
use crate::call::Call;
use crate::reply::{self, Envelope, ItemStatus};
use crate::route::Route;
use crate::routes::ingest::{Elsewhere, package_of};
use crate::shapes::{Documents, MultipleQuery};
use crate::{markup, messages};

pub(super) const UPLOAD: &str = "transaction:zip:create";
const UPDATE: &str = "transaction:id:units:update";

#[rustfmt::skip]
pub(super) fn routes() -> Vec<Route> {
    vec![
        route("POST transactions/{id}/units", "transaction:unit:create", "Adds a unit", async |call| one(call.caller.collect().add_unit(call.id(), &call.json().await?).await?)).answering::<Documents>(),
        route("GET transactions/{id}/units", "transaction:unit:read", "Searches the units of a transaction", |call| search(call, false)).taking::<MultipleQuery>().answering::<Documents>(),
        route("GET transactions/{id}/unitsWithInheritedRules", "transaction:unitsWithInheritedRules:read", "The same, with the rules that they inherit", |call| search(call, true)).taking::<MultipleQuery>().answering::<Documents>(),
        route("GET units/{id}", "transaction:unit:id:read", "Reads a staged unit", async |call| one(call.caller.collect().unit(call.id()).await?)).answering::<Documents>(),
        route("GET objects/{id}", "transaction:object:read", "Reads a staged object group", async |call| one(call.caller.collect().group(call.id()).await?)).answering::<Documents>(),
        route("POST units/{id}/objects/{usage}/{version}", "transaction:object:upsert", "Declares an object", async |call| one(call.caller.collect().declare_object(object_name(&call)?, &call.json().await?).await?)).answering::<Documents>(),
        route("POST units/{id}/objects/{usage}/{version}/binary", "transaction:binary:upsert", "Gives a declared object its file", upload_file),
        route("GET units/{id}/objects/{usage}/{version}/binary", "transaction:binary:read", "Downloads a staged file", download_file),
        route("POST transactions/{id}/upload", UPLOAD, "Adds the folders and files of a zip", upload_tree).with_options(&["X-Attachement-Id", "?merge"]),
        route("POST transactions/{id}/uploadSip", UPLOAD, "Checks a SIP, and adds its units and objects", import_sip).answering::<Documents>(),
        route("PUT transactions/{id}/units", UPDATE, "Describes units from a spreadsheet", |call| describe(call, MetadataFormat::Sheet)),
        route("PUT transactions/{id}/units/metadata/csv", UPDATE, "Describes units from a spreadsheet", |call| describe(call, MetadataFormat::Sheet)),
        route("PUT transactions/{id}/units/metadata/jsonl", UPDATE, "Describes units from JSON lines", |call| describe(call, MetadataFormat::JsonLines)),
        route("POST transactions/{id}/units/bulk", UPDATE, "Updates staged units one by one", async |call| Ok(reply::envelope(StatusCode::ACCEPTED, call.caller.collect().update_units(call.id(), &call.json().await?).await?))).answering::<Documents>(),
        route("POST transactions/{id}/reclassification", UPDATE, "Moves staged units", async |call| ended(&call, call.caller.collect().reclassify(call.id(), &call.json().await?).await?)).answering::<Envelope<ItemStatus>>(),
        route("POST transactions/{id}/deletion/action", UPDATE, "Removes staged units, and what they hold", async |call| ended(&call, call.caller.collect().delete_units(call.id(), &call.json().await?).await?)).answering::<Envelope<ItemStatus>>(),
        route("POST transactions/{id}/elimination/action", UPDATE, "Removes the staged units that are due for destruction", async |call| ended(&call, call.caller.collect().eliminate_units(call.id(), &call.json().await?).await?)).answering::<Envelope<ItemStatus>>(),
    ]
}

fn ended(call: &Call, (): ()) -> Result<Response> {
    one(ItemStatus::new(call.caller.origin().id, State::Completed, Outcome::Ok))
}

fn object_name(call: &Call) -> Result<ObjectName> {
    ObjectName::parse(call.id(), call.parameter(1), call.parameter(2))
}

async fn search(call: Call, with_rules: bool) -> Result<Response> {
    let query = call.json().await?;
    Ok(reply::found(call.caller.search_staged(call.id(), &query, with_rules).await?, query))
}

async fn download_file(call: Call) -> Result<Response> {
    let (download, name) = call.caller.collect().file(object_name(&call)?).await?;
    reply::file(&call, download, &name).await
}

async fn describe(call: Call, format: MetadataFormat) -> Result<Response> {
    let bytes = call.bytes(MetadataFormat::LARGEST).await?;
    if let Some(text) = str::from_utf8(&bytes).ok().filter(|_| call.caller.is_strict()) {
        markup::refuse_in_json(&text.lines().collect())?;
    }
    let name = call.file_name().unwrap_or("metadata".into());
    call.caller.collect().describe(call.id(), format, &bytes, &name).await?;
    Ok(reply::no_results())
}

/// An upload that does not come with its request.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected {\"upload\", \"ticket\"} or {\"parts\", \"count\"}")]
enum Sent {
    InParts { parts: String, count: u32 },
    Whole(Elsewhere),
}

/// What comes with the request is added before the answer. What came ahead is left to a job.
async fn upload(call: &Call, transaction: &str, destination: Destination) -> Result<Response> {
    let collect = call.caller.collect();
    let transaction = collect.admit_upload(transaction, destination).await?;
    if !call.sends_json() {
        let staged = call.caller.upload(call.stream()).await?;
        return done(collect.take_upload(transaction, staged, destination).await?);
    }
    let upload = match call.json_as().await? {
        Sent::InParts { parts, count } => Upload::Parts { name: parts, count },
        Sent::Whole(elsewhere) => Upload::Whole(elsewhere.key(call).await?),
    };
    collect.start_upload(transaction, upload, destination).await?;
    let status = ItemStatus::new(call.caller.origin().id, State::Running, Outcome::Started);
    Ok(reply::envelope(StatusCode::ACCEPTED, vec![status]))
}

async fn upload_tree(call: Call) -> Result<Response> {
    let parent = call
        .header("X-Attachement-Id")
        .map(|id| id.parse().map_err(|_| messages::malformed_id(id)));
    let merge = call.query("merge").is_some_and(|value| value != "false");
    upload(&call, call.id(), Destination::Tree { parent: parent.transpose()?, merge }).await
}

async fn upload_file(call: Call) -> Result<Response> {
    let name = object_name(&call)?;
    upload(&call, name.transaction().as_str(), Destination::Object(name)).await
}

async fn import_sip(call: Call) -> Result<Response> {
    let top = Destination::Tree { parent: None, merge: false };
    let transaction = call.caller.collect().admit_upload(call.id(), top).await?;
    call.caller.import_sip(transaction, package_of(&call).await?, call.file_name()).await?;
    one(json!({"requestId": call.caller.origin().id}))
}
