//! The profile editor inside the application: it opens and saves the profiles of the referentials.

use axum::extract::Path;
use axum::http::{Method, header};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use axum::{Json, Router};
use chartrier_archive::Config;
use chartrier_editor::{Host, Kind, Listed, Notice, Options, Stored};
use chartrier_profile::field::Field;
use serde::Serialize;
use serde_json::{Map, Value, json};

use crate::failure::{Failure, Result};
use crate::json::{Read, changes};
use crate::messages;
use crate::params::segment;
use crate::rest::{self, ADMIN, OCTETS, OWN};
use crate::visit::Visit;

const SEDA_1: &str = "seda1";
/// The members of a notice that the editor sets beyond its own four.
const OTHERS: [&str; 2] = ["SedaVersion", "DescriptionScheme"];

pub(crate) fn routes(config: &Config) -> Router {
    // Relative to the editor's page, so that they hold under any prefix.
    let host = Host { home: "../referentials".into(), profiles: "../editor-profiles".into() };
    let options =
        Options::default().host(host).schemes(config.schemes.list()).custom_fields(|request| {
            let visit = request.extensions.get::<Visit>().cloned();
            Box::pin(async move {
                match visit {
                    Some(visit) => offered_fields(&visit).await,
                    None => Vec::new(),
                }
            })
        });
    Router::new()
        .nest_service("/editor", chartrier_editor::router(options))
        .route("/editor-profiles", get(async |visit: Visit| answer(list(&visit).await)))
        .route(
            "/editor-profiles/{kind}/{identifier}",
            get(async |visit: Visit, Path((kind, id)): Path<(Kind, String)>| {
                answer(load(&visit, kind, &id).await)
            })
            .put(
                async |visit: Visit,
                       Path((kind, _)): Path<(Kind, String)>,
                       Json(stored): Json<Stored>| {
                    answer(save(&visit, kind, stored).await)
                },
            ),
        )
}

/// The fields of SEDA 1 are offered only to a profile that names their scheme.
async fn offered_fields(visit: &Visit) -> Vec<Field> {
    let mut fields: Vec<Field> = visit.get(&format!("{OWN}/fields")).await.unwrap_or_default();
    if visit.path.contains("/api/model/") {
        let scheme: Value = visit.get(&format!("{OWN}/schemes/{SEDA_1}")).await.unwrap_or_default();
        let own: Vec<Field> = serde_json::from_value(scheme["fields"].clone()).unwrap_or_default();
        let (of_scheme, others) = fields
            .into_iter()
            .partition::<Vec<_>, _>(|field| own.iter().any(|it| it.name == field.name));
        fields = others;
        let is_wanted = |field: &Field| {
            visit.query.get("scheme") == SEDA_1 && of_scheme.iter().any(|it| it.name == field.name)
        };
        fields.extend(own.into_iter().filter(is_wanted));
    }
    fields
}

fn answer(result: Result<impl Serialize>) -> Response {
    match result {
        Ok(body) => Json(body).into_response(),
        // The editor takes a 401 for the end of the session, which a lack of rights is not.
        Err(failure) if failure.status() == 401 => {
            (axum::http::StatusCode::FORBIDDEN, Json(failure.findings())).into_response()
        }
        Err(failure) => (failure.status(), Json(failure.findings())).into_response(),
    }
}

fn route(kind: Kind) -> String {
    format!("{ADMIN}/{}", if kind == Kind::Archive { "profiles" } else { "archiveunitprofiles" })
}

fn notice(record: &Value) -> Notice {
    let others = OTHERS.iter().filter_map(|key| Some((key.to_string(), record.get(key)?.clone())));
    Notice {
        identifier: record.text("Identifier").into(),
        name: record.text("Name").into(),
        description: record.text("Description").into(),
        status: serde_json::from_value(record["Status"].clone()).unwrap_or_default(),
        other: others.collect(),
    }
}

async fn list(visit: &Visit) -> Result<Vec<Listed>> {
    let mut listed = Vec::new();
    for kind in [Kind::Archive, Kind::Unit] {
        let query =
            json!({"$query": {"$ne": {"Format": "XSD"}}, "$filter": {"$orderby": {"Name": 1}}});
        let found = visit.find(&route(kind), query).await?;
        listed.extend(found.results.iter().map(|record| Listed { kind, notice: notice(record) }));
    }
    Ok(listed)
}

async fn find(visit: &Visit, kind: Kind, identifier: &str) -> Result<Option<Value>> {
    Ok(visit
        .find(&route(kind), json!({"$query": {"$eq": {"Identifier": identifier}}}))
        .await?
        .results
        .pop())
}

async fn load(visit: &Visit, kind: Kind, identifier: &str) -> Result<Stored> {
    let record = find(visit, kind, identifier).await?.ok_or_else(Failure::not_found)?;
    let content = if kind == Kind::Unit || record.text("Path").is_empty() {
        record.text("ControlSchema").into()
    } else {
        let file = visit.octets(&format!("{}/{}", route(kind), segment(identifier))).await?;
        let bytes = rest::bytes(file).await?;
        let mut text = String::new();
        let mut reader = chartrier_seda::utf8_reader(&bytes[..]);
        std::io::Read::read_to_string(&mut reader, &mut text).map_err(Failure::fault)?;
        text
    };
    Ok(Stored { notice: notice(&record), content })
}

async fn save(visit: &Visit, kind: Kind, Stored { notice, content }: Stored) -> Result<Value> {
    let identifier = notice.identifier.trim();
    let path = format!("{}/{}", route(kind), segment(identifier));
    let mut wanted = Map::new();
    wanted.insert("Name".into(), notice.name.into());
    wanted.insert(
        "Description".into(),
        Some(notice.description).filter(|text| !text.is_empty()).into(),
    );
    wanted.insert("Status".into(), json!(notice.status));
    wanted
        .extend(OTHERS.map(|key| (key.into(), notice.other.get(key).cloned().unwrap_or_default())));
    match kind {
        Kind::Archive => wanted.insert("Format".into(), "RNG".into()),
        Kind::Unit => wanted.insert("ControlSchema".into(), content.as_str().into()),
    };
    if let Some(record) = find(visit, kind, identifier).await? {
        if record["Format"] == "XSD" {
            return Err(Failure::invalid(messages::web_profile_is_xsd(identifier)));
        }
        let actions = changes(&record, &wanted);
        if !actions.is_empty() {
            visit.send(Method::PUT, &path, &json!({"$action": actions})).await?;
        }
    } else {
        wanted.retain(|_, value| !value.is_null());
        wanted.insert("Identifier".into(), identifier.into());
        visit.send(Method::POST, &route(kind), &json!([wanted])).await?;
    }
    if kind == Kind::Archive {
        visit
            .call(visit.request(Method::PUT, &path).header(header::CONTENT_TYPE, OCTETS), content)
            .await?;
    }
    Ok(json!({"identifier": identifier}))
}
