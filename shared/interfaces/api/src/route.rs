//! One line of the table of routes, which drives dispatch, access control and the OpenAPI document.

use axum::http::Method;
use axum::response::Response;
use chartrier_archive::Result;
use chartrier_archive::access::Need;
use futures_util::future::BoxFuture;
use schemars::{JsonSchema, Schema, SchemaGenerator};

use crate::call::Call;

type Handler = Box<dyn Fn(Call) -> BoxFuture<'static, Result<Response>> + Send + Sync>;

/// Gives a type's schema, and registers those that it refers to.
pub(crate) type SchemaOf = fn(&mut SchemaGenerator) -> Schema;

/// The requests that a permission covers, by what they send.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Bodies {
    Any,
    Json,
    Octets,
}

pub(crate) struct Route {
    pub(crate) method: Method,
    /// `{name}` stands for one segment, and a last `{*name}` for all that is left.
    pub(crate) path: String,
    pub(crate) permission: &'static str,
    /// Other permissions that grant it, each for some bodies.
    pub(crate) alternatives: Vec<(&'static str, Bodies)>,
    pub(crate) need: Need,
    pub(crate) summary: String,
    pub(crate) handler: Handler,
    /// Whether it is only for requests that accept octets. Another route has the others.
    pub(crate) for_octets: bool,
    /// The schema of its body in the OpenAPI document.
    pub(crate) body: Option<SchemaOf>,
    /// The schema of its answer, if that is JSON.
    pub(crate) answer: Option<SchemaOf>,
    /// The headers, and with a leading `?` the query parameters, that are its own.
    pub(crate) options: &'static [&'static str],
}

impl Route {
    /// `line` is such as `GET /access-external/v1/units/{id}`.
    pub(crate) fn new<F>(
        line: &str,
        permission: &'static str,
        need: Need,
        summary: impl Into<String>,
        handler: impl Fn(Call) -> F + Send + Sync + 'static,
    ) -> Self
    where
        F: Future<Output = Result<Response>> + Send + 'static,
    {
        let (method, path) = line.split_once(' ').unwrap_or_default();
        let handler: Handler = Box::new(move |call| Box::pin(handler(call)));
        let (method, path) = (method.parse().unwrap_or_default(), path.into());
        Self {
            method,
            path,
            permission,
            alternatives: Vec::new(),
            need,
            summary: summary.into(),
            handler,
            for_octets: false,
            body: None,
            answer: None,
            options: &[],
        }
    }

    pub(crate) fn or_permission(mut self, permission: &'static str, bodies: Bodies) -> Self {
        self.alternatives.push((permission, bodies));
        self
    }

    /// None for a route that any credential may use.
    pub(crate) fn permissions(&self) -> impl Iterator<Item = &'static str> {
        let others = self.alternatives.iter().map(|(permission, _)| *permission);
        [self.permission].into_iter().chain(others).filter(|_| self.is_on_a_tenant())
    }

    pub(crate) fn is_on_a_tenant(&self) -> bool {
        !matches!(self.need, Need::Nothing | Need::Credential)
    }

    pub(crate) fn for_octets(self) -> Self {
        Self { for_octets: true, ..self }
    }

    pub(crate) fn taking<T: JsonSchema>(self) -> Self {
        Self { body: Some(SchemaGenerator::subschema_for::<T>), ..self }
    }

    pub(crate) fn answering<T: JsonSchema>(self) -> Self {
        Self { answer: Some(SchemaGenerator::subschema_for::<T>), ..self }
    }

    pub(crate) fn with_options(self, options: &'static [&'static str]) -> Self {
        Self { options, ..self }
    }

    /// What stands in `path` for each parameter, if it is this route's.
    pub(crate) fn parameters(&self, path: &str) -> Option<Vec<String>> {
        let decoded =
            |text| percent_encoding::percent_decode_str(text).decode_utf8_lossy().into_owned();
        let (mut found, mut rest) = (Vec::new(), Some(path));
        for expected in self.path.split('/') {
            let left = rest?;
            if expected.starts_with("{*") {
                found.push(decoded(left));
                return Some(found);
            }
            let (segment, after) = left.split_once('/').map_or((left, None), |(a, b)| (a, Some(b)));
            if expected.starts_with('{') {
                found.push(decoded(segment));
            } else if expected != segment {
                return None;
            }
            rest = after;
        }
        rest.is_none().then_some(found)
    }
}
