//! The table of routes, area by area.

mod access_requests;
mod administration;
mod collect;
mod contents;
mod credentials;
mod description;
mod discovery;
mod disposal;
mod elimination_requests;
mod ingest;
mod logbooks;
mod operations;
mod papers;
mod people;
mod preservation;
mod proof;
mod referential;
mod stored;
mod units;
mod update;

use std::sync::LazyLock;

use crate::route::Route;

pub(crate) static ROUTES: LazyLock<Vec<Route>> = LazyLock::new(all);

fn all() -> Vec<Route> {
    let areas = [
        ingest::routes,
        collect::routes,
        operations::routes,
        units::routes,
        contents::routes,
        logbooks::routes,
        credentials::routes,
        people::routes,
        update::routes,
        referential::routes,
        description::routes,
        disposal::routes,
        elimination_requests::routes,
        papers::routes,
        preservation::routes,
        proof::routes,
        access_requests::routes,
        administration::routes,
        discovery::routes,
        stored::routes,
    ];
    areas.iter().flat_map(|routes| routes()).collect()
}
