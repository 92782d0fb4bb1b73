//! The table of routes, area by area.

mod description;
mod disposal;
mod ingest;
mod proof;
mod referential;
mod update;

use crate::route::Route;

pub(crate) fn all() -> Vec<Route> {
    let areas = [
        ingest::routes,
        update::routes,
        referential::routes,
        description::routes,
        disposal::routes,
        proof::routes,
    ];
    areas.iter().flat_map(|routes| routes()).collect()
}
