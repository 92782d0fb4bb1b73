//! What the root of each of Vitam's APIs tells: its tenants and its routes.

use axum::http::{Method, StatusCode};
use chartrier_archive::access::Need::Credential;
use serde::Serialize;

use super::ROUTES;
use crate::dispatch::STATUS_PATHS;
use crate::reply;
use crate::route::{Bodies, Route};

const JSON: &str = "application/json";
const OCTETS: &str = "application/octet-stream";

pub(super) fn routes() -> Vec<Route> {
    let roots = STATUS_PATHS.iter().filter_map(|path| path.strip_suffix("/status"));
    let of_root = |root: &'static str| {
        [
            Route::new(
                &format!("GET {root}/tenants"),
                "",
                Credential,
                "Lists the caller's tenants",
                async |call| Ok(reply::json(StatusCode::OK, &call.caller.tenants())),
            ),
            Route::new(
                &format!("OPTIONS {root}"),
                "",
                Credential,
                "Lists this API's routes and their permissions",
                move |_| async move { Ok(reply::json(StatusCode::OK, &endpoints(root))) },
            ),
        ]
    };
    roots.filter(|root| root.contains("-external/")).flat_map(of_root).collect()
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Endpoint {
    permission: &'static str,
    verb: &'static str,
    endpoint: String,
    consumed_media_types: &'static [&'static str],
    produced_media_types: &'static [&'static str],
    description: &'static str,
}

/// One for each permission of each route.
fn endpoints(root: &str) -> Vec<Endpoint> {
    let of_route = |route: &'static Route| {
        route.permissions().map(move |permission| {
            let bodies = route.alternatives.iter().find(|(other, _)| *other == permission);
            Endpoint {
                permission,
                verb: route.method.as_str(),
                endpoint: route.path.replace("{*", "{"),
                consumed_media_types: match bodies {
                    Some((_, Bodies::Octets)) => &[OCTETS],
                    Some((_, Bodies::Json)) => &[JSON],
                    _ if route.body.is_some() => &[JSON],
                    _ if matches!(route.method, Method::POST | Method::PUT) => &[JSON, OCTETS],
                    _ => &[],
                },
                produced_media_types: match route.answer {
                    _ if route.for_octets => &[OCTETS],
                    Some(_) => &[JSON],
                    None => &[JSON, OCTETS],
                },
                description: &route.summary,
            }
        })
    };
    ROUTES.iter().filter(|route| route.path.starts_with(root)).flat_map(of_route).collect()
}
