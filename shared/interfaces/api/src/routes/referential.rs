//! The routes of the referentials: the same few for each, and some for one alone.

use std::sync::LazyLock;

use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use bytes::Bytes;
use chartrier_archive::access::Need;
use chartrier_archive::referential::{
    Adoption, Kind, LARGEST_FILE, Permissions, RecordPage, Report, Submission,
};
use chartrier_archive::{Result, schema};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::Value;

use crate::call::Call;
use crate::markup;
use crate::reply::{self, Envelope, ImportAnswer};
use crate::route::{Bodies, Route};
use crate::shapes::SingleQuery;

const ADMIN: &str = "/admin-external/v1";
const IMPORT_OPTIONS: &[&str] = &["X-Filename", "Force-Update", "replace"];
const OWN: &str = "/chartrier/v1/referentials";

/// The permissions to search, to read one record, to import and to update.
#[rustfmt::skip]
fn permissions_of(kind: Kind) -> [&'static str; 4] {
    macro_rules! of {
        ($name:literal, $read:literal, $create:literal, $update:literal) => {
            [concat!($name, ":read"), concat!($name, $read), concat!($name, $create), concat!($name, $update)]
        };
    }
    match kind {
        Kind::Agencies => of!("agencies", ":id:read", ":create", ""),
        Kind::Rules => of!("rules", ":id:read", ":create", ""),
        Kind::Formats => of!("formats", ":id:read", ":create", ""),
        Kind::Ontologies => of!("ontologies", ":id:read:json", ":create:json", ""),
        Kind::IngestContracts => of!("ingestcontracts", ":id:read", ":create:json", ":id:update"),
        Kind::AccessContracts => of!("accesscontracts", ":id:read", ":create:json", ":id:update"),
        Kind::ManagementContracts => of!("managementcontracts", ":id:read", ":create:json", ":id:update"),
        Kind::Profiles => of!("profiles", ":id:read:json", ":create:json", ":id:update:json"),
        Kind::ArchiveUnitProfiles => of!("archiveunitprofiles", ":id:read:json", ":create:json", ":id:update:json"),
        Kind::Contexts => of!("contexts", ":id:read", ":create:json", ":id:update"),
        Kind::SecurityProfiles => of!("securityprofiles", ":id:read", ":create:json", ":id:update"),
        Kind::Griffins => ["griffins:read", "griffin:read", "griffins:create", ""],
        Kind::PreservationScenarios => ["preservationScenarios:read", "preservationScenario:read", "preservationScenarios:create", ""],
        _ => ["schema:unit:read", "", "schema:unit:create", ""],
    }
}

/// Those of all the routes.
fn permissions() -> Permissions {
    static ALL: LazyLock<Vec<&str>> =
        LazyLock::new(|| super::ROUTES.iter().flat_map(Route::permissions).collect());
    &ALL
}

pub(super) fn routes() -> Vec<Route> {
    let mut routes = vec![
        Route::new(
            &format!("GET {ADMIN}/profiles/{{id}}"),
            "profiles:id:read:binary",
            Need::Tenant,
            "Downloads the schema of an archive profile",
            profile_file,
        )
        .for_octets(),
        Route::new(
            &format!("DELETE {OWN}/formats/{{*puid}}"),
            "formats:id:delete",
            Need::AdminTenant,
            "Deletes a format that nothing uses",
            delete_format,
        ),
        Route::new(
            "POST /chartrier/v1/adoptions",
            "adoptions:create",
            Need::Tenant,
            "Imports the agencies and the ingest contract that are missing",
            adopt,
        )
        .taking::<Adoption>()
        .answering::<Adoption>(),
    ];
    let checks = [
        (Kind::Agencies, "agenciesfile:check"),
        (Kind::Rules, "rulesfile:check"),
        (Kind::Formats, "formatsfile:check"),
    ];
    for (kind, permission) in checks {
        let line = format!("POST {ADMIN}/{}filecheck", kind.name());
        let summary = format!("Checks a file of {} without importing it", kind.name());
        routes.push(
            Route::new(&line, permission, writing(kind), summary, move |call| check(call, kind))
                .answering::<Report>(),
        );
    }
    for kind in [Kind::Agencies, Kind::Rules] {
        for (method, verb, replaces) in [("POST", "Adds", false), ("PUT", "Replaces", true)] {
            let line = format!("{method} {OWN}/{}/records", kind.name());
            let handler = move |call: Call| async move {
                reply::ok(call.caller.put_record(kind, call.json_as().await?, replaces).await)
            };
            let summary = format!("{verb} one record of {}", kind.name());
            routes.push(
                Route::new(&line, permissions_of(kind)[2], Need::Tenant, summary, handler)
                    .answering::<Report>(),
            );
        }
    }
    routes.extend(Kind::ALL.iter().copied().flat_map(common_routes));
    routes
}

/// Vitam has a second permission for the profiles that are sent as octets.
fn or_as_octets(route: Route) -> Route {
    let permission = match route.permission {
        "profiles:create:json" => "profiles:create:binary",
        "profiles:id:update:json" => "profiles:id:update:binaire",
        "archiveunitprofiles:create:json" => "archiveunitprofiles:create:binary",
        _ => return route,
    };
    route.or_permission(permission, Bodies::Octets)
}

fn writing(kind: Kind) -> Need {
    if kind.is_shared() { Need::AdminTenant } else { Need::Tenant }
}

fn answering_records(kind: Kind, route: Route) -> Route {
    match kind {
        Kind::Agencies => route.answering::<Envelope<schema::Agency>>(),
        Kind::Rules => route.answering::<Envelope<schema::RuleRecord>>(),
        Kind::Formats => route.answering::<Envelope<schema::FormatRecord>>(),
        Kind::Ontologies => route.answering::<Envelope<schema::TermRecord>>(),
        Kind::Schema => route.answering::<Envelope<schema::SchemaPath>>(),
        Kind::IngestContracts => route.answering::<Envelope<schema::IngestContract>>(),
        Kind::AccessContracts => route.answering::<Envelope<schema::AccessContract>>(),
        Kind::ManagementContracts => route.answering::<Envelope<schema::ManagementContract>>(),
        Kind::Profiles => route.answering::<Envelope<schema::ArchiveProfileRecord>>(),
        Kind::ArchiveUnitProfiles => route.answering::<Envelope<schema::UnitProfileRecord>>(),
        Kind::Contexts => route.answering::<Envelope<schema::Context>>(),
        Kind::SecurityProfiles => route.answering::<Envelope<schema::SecurityProfile>>(),
        Kind::Griffins => route.answering::<Envelope<schema::Griffin>>(),
        Kind::PreservationScenarios => route.answering::<Envelope<schema::Scenario>>(),
        _ => route,
    }
}

fn common_routes(kind: Kind) -> Vec<Route> {
    let ([search, read, create, change], name) = (permissions_of(kind), kind.name());
    let path = if kind == Kind::Schema {
        format!("{ADMIN}/schema/unit")
    } else {
        format!("{ADMIN}/{name}")
    };
    let mut routes = vec![
        answering_records(
            kind,
            Route::new(
                &format!("GET {path}"),
                search,
                Need::Tenant,
                format!("Searches the referential {name}"),
                move |call| find(call, kind),
            ),
        )
        .taking::<SingleQuery>(),
        or_as_octets(Route::new(
            &format!("POST {path}"),
            create,
            writing(kind),
            format!("Imports a file into {name}"),
            move |call| import(call, kind),
        ))
        .answering::<ImportAnswer>()
        .with_options(IMPORT_OPTIONS),
        Route::new(
            &format!("POST {OWN}/{name}/check"),
            create,
            writing(kind),
            format!("Tells what a file would change in {name}"),
            move |call| check(call, kind),
        )
        .answering::<Report>(),
        Route::new(
            &format!("GET {OWN}/{name}/export"),
            search,
            Need::Tenant,
            format!("Exports {name} as a file that imports again"),
            move |call| export(call, kind),
        ),
    ];
    if kind != Kind::Schema {
        // A PUID has a slash.
        let line = format!("GET {path}/{}", if kind == Kind::Formats { "{*id}" } else { "{id}" });
        routes.push(answering_records(
            kind,
            Route::new(
                &line,
                read,
                Need::Tenant,
                format!("Reads one record of {name}"),
                move |call| record(call, kind),
            ),
        ));
    }
    if kind.is_editable() {
        let summary = format!("Updates one record of {name}");
        routes.push(answering_records(
            kind,
            or_as_octets(Route::new(
                &format!("PUT {path}/{{id}}"),
                change,
                writing(kind),
                summary,
                move |call| update(call, kind),
            )),
        ));
    }
    routes
}

async fn find(call: Call, kind: Kind) -> Result<Response> {
    if kind == Kind::Schema {
        return Ok(reply::envelope(StatusCode::OK, call.caller.unit_paths().await?));
    }
    let query = call.json().await?;
    let RecordPage { records, total, offset, limit, .. } =
        call.caller.find_records(kind, &query).await?;
    Ok(reply::page(StatusCode::OK, records, (total, offset, limit), query))
}

async fn record(call: Call, kind: Kind) -> Result<Response> {
    Ok(reply::envelope(StatusCode::OK, vec![call.caller.record(kind, call.id()).await?]))
}

async fn submission(call: &Call, kind: Kind) -> Result<Submission> {
    let mut submission = Submission::new(kind, call.bytes(LARGEST_FILE).await?);
    if call.caller.is_strict()
        && let Ok(json) = serde_json::from_slice(&submission.bytes)
    {
        markup::refuse_in_json(&json)?;
    }
    submission.file_name = call.file_name();
    submission.replace = call.query("replace").map(|value| value == "true");
    submission.force =
        call.header("Force-Update").is_some_and(|value| value.eq_ignore_ascii_case("true"));
    submission.permissions = permissions();
    Ok(submission)
}

async fn check(call: Call, kind: Kind) -> Result<Response> {
    let mut submission = submission(&call, kind).await?;
    submission.dry_run = true;
    Ok(reply::json(StatusCode::OK, &call.caller.import(submission).await?.0))
}

async fn import(call: Call, kind: Kind) -> Result<Response> {
    let (report, records) = call.caller.import(submission(&call, kind).await?).await?;
    Ok(reply::imported(records, report))
}

async fn update(call: Call, kind: Kind) -> Result<Response> {
    let sends_file = call
        .header("Content-Type")
        .is_some_and(|kind| kind.contains("octet-stream") || kind.contains("xml"));
    let record: Value = if kind == Kind::Profiles && sends_file {
        let file = call.bytes(LARGEST_FILE).await?;
        call.caller.attach_profile_file(call.id(), call.file_name(), file).await?;
        call.caller.record(kind, call.id()).await?
    } else {
        call.caller.update_record(kind, call.id(), &call.json().await?, permissions()).await?
    };
    Ok(reply::envelope(StatusCode::OK, vec![record]))
}

async fn export(call: Call, kind: Kind) -> Result<Response> {
    call.caller.export_referential(kind).await.map(attachment)
}

async fn profile_file(call: Call) -> Result<Response> {
    call.caller.profile_file(call.id()).await.map(attachment)
}

fn attachment((name, bytes): (String, Bytes)) -> Response {
    let disposition =
        format!("attachment; filename*=UTF-8''{}", utf8_percent_encode(&name, NON_ALPHANUMERIC));
    let headers = [
        (header::CONTENT_TYPE, "application/octet-stream".to_owned()),
        (header::CONTENT_DISPOSITION, disposition),
    ];
    (headers, bytes).into_response()
}

async fn delete_format(call: Call) -> Result<Response> {
    call.caller.delete_format(call.id()).await?;
    Ok(reply::no_results())
}

async fn adopt(call: Call) -> Result<Response> {
    Ok(reply::json(StatusCode::OK, &call.caller.adopt(call.json_as().await?).await?))
}
