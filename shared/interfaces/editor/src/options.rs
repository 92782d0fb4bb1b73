use std::sync::Arc;

use axum::http::request::Parts;
use chartrier_finding::Text;
use chartrier_profile::draft::{Kind, Notice};
use chartrier_profile::field::Field;
use futures_util::future::{BoxFuture, ready};
use serde::{Deserialize, Serialize};

type FieldSource = dyn Fn(&Parts) -> BoxFuture<'static, Vec<Field>> + Send + Sync;

#[derive(Clone, Default)]
pub struct Options {
    fields: Option<Arc<FieldSource>>,
    pub(crate) host: Option<Host>,
    pub(crate) schemes: Vec<(String, Text)>,
}

impl Options {
    /// Offers these custom fields beside SEDA's.
    #[must_use]
    pub fn fields(self, fields: Vec<Field>) -> Self {
        self.custom_fields(move |_| Box::pin(ready(fields.clone())))
    }

    /// Offers the custom fields that `source` gives for each request, such as those of its tenant.
    #[must_use]
    pub fn custom_fields(
        mut self,
        source: impl Fn(&Parts) -> BoxFuture<'static, Vec<Field>> + Send + Sync + 'static,
    ) -> Self {
        self.fields = Some(Arc::new(source));
        self
    }

    /// Lets a unit profile name one of these description schemes, each an id and a label.
    #[must_use]
    pub fn schemes(mut self, schemes: Vec<(String, Text)>) -> Self {
        self.schemes = schemes;
        self
    }

    /// Lets the page open and save the profiles of an archive.
    #[must_use]
    pub fn host(mut self, host: Host) -> Self {
        self.host = Some(host);
        self
    }

    pub(crate) fn fields_for(&self, request: &Parts) -> BoxFuture<'static, Vec<Field>> {
        self.fields
            .as_ref()
            .map_or_else(|| Box::pin(ready(Vec::new())) as _, |source| source(request))
    }
}

/// The URLs, on the page's own origin, of the application that holds the editor.
#[derive(Clone, Debug, Serialize)]
pub struct Host {
    /// Where the link back leads.
    pub home: String,
    /// `GET` lists [`Listed`]s. `GET` and `PUT` of `{profiles}/{kind}/{identifier}` read and save a
    /// [`Stored`]. A `PUT` carries `X-Requested-With: chartrier`; a refusal is a list of findings.
    pub profiles: String,
}

/// A profile of the host's referentials.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Listed {
    pub kind: Kind,
    pub notice: Notice,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Stored {
    pub notice: Notice,
    /// The grammar of an archive profile, or the JSON Schema of a unit profile; empty if it has none yet.
    pub content: String,
}
