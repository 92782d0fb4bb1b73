//! Searching and reading units, object groups and files.

use axum::body::Body;
use axum::http::header;
use axum::response::{IntoResponse, Response};
use chartrier_archive::access::{Holdings, Listing, Need, ObjectFile, Wanted};
use chartrier_archive::{Error, Result};

use crate::call::Call;
use crate::reply;
use crate::route::{Bodies, Route};
use crate::shapes::{Documents, MultipleQuery, ReadById};

#[rustfmt::skip]
pub(super) fn routes() -> Vec<Route> {
    vec![
        get("units", "units:read", "Searches units", |call| search(call, Holdings::Units)).taking::<MultipleQuery>().answering::<Documents>(),
        get("units/stream", "units:stream", "Gives all the units that a query finds, as JSON Lines", |call| stream(call, Holdings::Units, "x-units-count")).taking::<MultipleQuery>(),
        get("unitsWithInheritedRules", "unitsWithInheritedRules:read", "Searches units, with the rules that they inherit", |call| search(call, Holdings::UnitsWithInheritedRules)).taking::<MultipleQuery>().answering::<Documents>(),
        get("units/{id}", "units:id:read:json", "Reads a unit", unit).taking::<ReadById>().answering::<Documents>(),
        get("units/{id}/objects", "units:id:objects:read:json", "Reads a unit's object group", group_of_unit).taking::<ReadById>().answering::<Documents>(),
        get("units/{id}/objects", "units:id:objects:read:binary", "Accepting octets, downloads one of its files", file_of_unit).for_octets().with_options(&["X-Qualifier", "X-Version", "Range"]),
        get("units/byunitspersistentidentifier/{*identifier}", "units:id:read:json", "Reads the unit that has a persistent identifier", identified_unit).or_permission("units:unitsbypersistentidentifier:id:read", Bodies::Any).taking::<ReadById>().answering::<Documents>(),
        get("objects", "objects:read", "Searches object groups", |call| search(call, Holdings::Groups)).taking::<MultipleQuery>().answering::<Documents>(),
        get("objects/stream", "objects:stream", "Gives all the groups that a query finds, as JSON Lines", |call| stream(call, Holdings::Groups, "x-objects-count")).taking::<MultipleQuery>(),
        get("objects/byunitspersistentidentifier/{*identifier}", "units:id:objects:read:binary", "Downloads a file of the unit that has a persistent identifier", file_of_identified_unit).or_permission("objects:unitsbypersistentidentifier:id:objects:read:binary", Bodies::Any).with_options(&["?qualifier", "?version", "Range"]),
        get("objects/byobjectspersistentidentifier/{*identifier}", "units:id:objects:read:json", "Reads the group of the object that has a persistent identifier", identified_group).or_permission("objects:objectsbypersistentidentifier:id:read", Bodies::Any).taking::<ReadById>().answering::<Documents>(),
        get("objects/byobjectspersistentidentifier/{*identifier}", "units:id:objects:read:binary", "Accepting octets, downloads that object", identified_file).or_permission("objects:objectsbypersistentidentifier:id:read:binary", Bodies::Any).for_octets().with_options(&["Range"]),
    ]
}

/// A read of the access API.
pub(super) fn get<F>(
    path: &str,
    permission: &'static str,
    summary: &str,
    handler: impl Fn(Call) -> F + Send + Sync + 'static,
) -> Route
where
    F: Future<Output = Result<Response>> + Send + 'static,
{
    let line = format!("GET /access-external/v1/{path}");
    Route::new(&line, permission, Need::AccessContract, summary, handler)
}

async fn search(call: Call, holdings: Holdings) -> Result<Response> {
    let query = call.json().await?;
    Ok(reply::found(call.caller.search(holdings, &query).await?, query))
}

async fn stream(call: Call, holdings: Holdings, count_header: &'static str) -> Result<Response> {
    let listing = call.caller.list(holdings, &call.json().await?).await?;
    let count = [(count_header, listing.left().to_string())];
    let lines = futures_util::stream::try_unfold(listing, |mut listing: Listing| async {
        let Some(page) = listing.next_page().await? else { return Ok::<_, Error>(None) };
        let lines: String = page.results.iter().flat_map(|result| [result.get(), "\n"]).collect();
        Ok(Some((lines, listing)))
    });
    let kind = [(header::CONTENT_TYPE, "application/octet-stream")];
    Ok((kind, count, Body::from_stream(lines)).into_response())
}

async fn unit(call: Call) -> Result<Response> {
    let query = call.json().await?;
    Ok(reply::one(call.caller.read_unit(call.id(), &query).await?, query))
}

async fn identified_unit(call: Call) -> Result<Response> {
    let (query, id) = (call.json().await?, call.caller.identified_unit(call.id()).await?);
    Ok(reply::one(call.caller.read_unit(&id, &query).await?, query))
}

async fn group_of_unit(call: Call) -> Result<Response> {
    let query = call.json().await?;
    Ok(reply::one(call.caller.read_group_of(call.id(), &query).await?, query))
}

async fn identified_group(call: Call) -> Result<Response> {
    let (query, id) = (call.json().await?, call.caller.identified_group(call.id()).await?);
    Ok(reply::one(call.caller.read_group(&id, &query).await?, query))
}

async fn file_of_unit(call: Call) -> Result<Response> {
    let wanted = Wanted::parse(call.header("X-Qualifier"), call.header("X-Version"))?;
    send(&call, call.caller.file_of(call.id(), wanted).await?).await
}

async fn file_of_identified_unit(call: Call) -> Result<Response> {
    let [qualifier, version] =
        ["qualifier", "version"].map(|name| call.query(name).filter(|v| !v.is_empty()));
    let wanted = Wanted::parse(qualifier.as_deref(), version.as_deref())?;
    let unit = call.caller.identified_unit(call.id()).await?;
    send(&call, call.caller.file_of(&unit, wanted).await?).await
}

async fn identified_file(call: Call) -> Result<Response> {
    send(&call, call.caller.identified_file(call.id()).await?).await
}

async fn send(call: &Call, file: ObjectFile) -> Result<Response> {
    let headers = [
        ("x-qualifier", file.usage.to_string()),
        ("x-version", file.rank.to_string()),
        ("x-sha512", file.sha512),
    ];
    Ok((headers, reply::file(call, file.download, &file.name).await?).into_response())
}
