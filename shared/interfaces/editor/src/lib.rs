//! The profile editor. The draft lives in the page; the routes only read, write and check it, and
//! keep nothing. Every URL is relative, so the router can be nested under any prefix.

mod api;
mod guard;
mod messages;
mod options;
mod page;
mod sip;
#[cfg(test)]
mod tests;

use axum::{Router, middleware};

pub use chartrier_profile::draft::{Kind, Notice, Status};
pub use options::{Host, Listed, Options, Stored};
pub use sip::open_manifest;

/// The editor, for an application that nests it behind its own sign-in.
pub fn router(options: Options) -> Router {
    page::routes().merge(api::routes(options)).layer(middleware::from_fn(guard::protect))
}

/// The editor on its own. It has no sign-in, so it only answers requests addressed to this machine.
pub fn standalone(options: Options) -> Router {
    router(options).layer(middleware::from_fn(guard::loopback_only))
}
