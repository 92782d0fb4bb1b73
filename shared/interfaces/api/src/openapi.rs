//! The OpenAPI document, made from the table of routes.

use axum::http::Method;
use chartrier_archive::access::Need;
use schemars::SchemaGenerator;
use schemars::generate::SchemaSettings;
use serde_json::{Value, json};

use crate::dispatch::STATUS_PATHS;
use crate::reply::ErrorBody;
use crate::route::Route;
use crate::routes::ROUTES;

const JSON: &str = "application/json";
const OCTETS: &str = "application/octet-stream";

pub(crate) fn document() -> Result<Value, serde_json::Error> {
    let mut document: Value = serde_json::from_str(include_str!("openapi.json"))?;
    document["info"]["version"] = env!("CARGO_PKG_VERSION").into();
    for path in STATUS_PATHS {
        document["paths"][path]["get"] = json!({
            "summary": "Tells that the server answers",
            "security": [],
            "responses": {"204": {"description": "It does"}},
        });
    }
    let settings = SchemaSettings::draft2020_12()
        .with(|settings| settings.definitions_path = "/components/schemas".into());
    let mut schemas = settings.into_generator();
    // The shared error response refers to it by name.
    schemas.subschema_for::<ErrorBody>();
    for route in ROUTES.iter() {
        let method = route.method.as_str().to_lowercase();
        describe(
            route,
            &mut schemas,
            &mut document["paths"][route.path.replace("{*", "{")][method],
        );
    }
    document["components"]["schemas"] = schemas.take_definitions(true).into();
    Ok(document)
}

fn reference(kind: &str, name: &str) -> Value {
    json!({"$ref": format!("#/components/{kind}/{name}")})
}

/// Adds a route to an operation, which may already describe its twin for the other `Accept`.
fn describe(route: &Route, schemas: &mut SchemaGenerator, operation: &mut Value) {
    operation["summary"] = match operation["summary"].as_str() {
        Some(twin) => format!("{twin}. {}", route.summary),
        None => route.summary.clone(),
    }
    .into();
    operation["tags"] = json!([route.path.split('/').nth(1)]);
    extend(&mut operation["parameters"], parameters(route));
    extend(&mut operation["x-permissions"], route.permissions().map(Value::from));
    operation["x-admin-tenant"] = (route.need == Need::AdminTenant).into();
    if route.need == Need::Nothing {
        operation["security"] = json!([]);
    }
    if let Some(schema) = route.body {
        operation["requestBody"]["content"][JSON]["schema"] = schema(schemas).into();
    } else if matches!(route.method, Method::POST | Method::PUT) {
        operation["requestBody"]["content"] = json!({JSON: {}, OCTETS: {}});
    }
    let success = &mut operation["responses"]["2XX"];
    success["description"] = "Done, or started".into();
    if route.for_octets {
        success["content"][OCTETS] = json!({});
    } else if let Some(schema) = route.answer {
        success["content"][JSON]["schema"] = schema(schemas).into();
    }
    operation["responses"]["default"] = reference("responses", "Error");
}

fn extend(list: &mut Value, items: impl IntoIterator<Item = Value>) {
    let mut all = list.as_array().cloned().unwrap_or_default();
    for item in items {
        if !all.contains(&item) {
            all.push(item);
        }
    }
    *list = all.into();
}

fn parameters(route: &Route) -> Vec<Value> {
    let text = |name: &str, place: &str| json!({"name": name, "in": place, "required": place == "path", "schema": {"type": "string"}});
    let shared: &[&str] = match route.need {
        Need::Nothing | Need::Credential => &[],
        Need::AccessContract => &["Tenant", "AccessContract", "Application"],
        _ => &["Tenant", "Application"],
    };
    let in_path = route.path.split('/').filter(|segment| segment.starts_with('{'));
    let in_path = in_path.map(|segment| text(segment.trim_matches(['{', '*', '}']), "path"));
    let options = route.options.iter().map(|name| match name.strip_prefix('?') {
        Some(name) => text(name, "query"),
        None => text(name, "header"),
    });
    in_path.chain(shared.iter().map(|name| reference("parameters", name))).chain(options).collect()
}
