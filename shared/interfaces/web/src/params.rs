//! The pairs of a query string or of a form, in their order.

use std::fmt;

use axum::body::Bytes;
use axum::extract::rejection::BytesRejection;
use axum::extract::{FromRequest, Request};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

#[derive(Clone, Default)]
pub(crate) struct Params(Vec<(String, String)>);

impl Params {
    pub(crate) fn parse(encoded: &[u8]) -> Self {
        Self(form_urlencoded::parse(encoded).into_owned().collect())
    }

    /// The first value of this name, trimmed; empty if there is none.
    pub(crate) fn get(&self, name: &str) -> &str {
        self.given(name).unwrap_or_default()
    }

    /// Exactly as it was typed, as a password must be.
    pub(crate) fn untrimmed(&self, name: &str) -> &str {
        self.pairs().find(|(key, _)| *key == name).map_or("", |(_, value)| value)
    }

    pub(crate) fn given(&self, name: &str) -> Option<&str> {
        self.all(name).into_iter().next()
    }

    /// The values of this name that are not blank.
    pub(crate) fn all(&self, name: &str) -> Vec<&str> {
        let named = self.pairs().filter(|(key, _)| *key == name);
        named.map(|(_, value)| value.trim()).filter(|value| !value.is_empty()).collect()
    }

    pub(crate) fn pairs(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    /// With this value in place of any other; an empty one removes the name.
    #[must_use]
    pub(crate) fn with(&self, name: &str, value: impl fmt::Display) -> Self {
        let mut params = self.keeping(|key| key != name);
        params.0.extend(Some((name.into(), value.to_string())).filter(|pair| !pair.1.is_empty()));
        params
    }

    #[must_use]
    pub(crate) fn without(&self, name: &str, value: &str) -> Self {
        Self(self.0.iter().filter(|pair| (&*pair.0, &*pair.1) != (name, value)).cloned().collect())
    }

    pub(crate) fn add(&mut self, name: &str, values: Vec<String>) {
        self.0.extend(values.into_iter().map(|value| (name.into(), value)));
    }

    /// Without the blank values, nor the names that `wanted` refuses.
    #[must_use]
    pub(crate) fn keeping(&self, wanted: impl Fn(&str) -> bool) -> Self {
        let kept = self.0.iter().filter(|(name, value)| wanted(name) && !value.trim().is_empty());
        Self(kept.cloned().collect())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// A path with these as its query.
    pub(crate) fn after(&self, path: &str) -> String {
        if self.is_empty() { path.into() } else { format!("{path}?{self}") }
    }
}

impl fmt::Display for Params {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut encoded = form_urlencoded::Serializer::new(String::new());
        formatter.write_str(&encoded.extend_pairs(&self.0).finish())
    }
}

impl<S: Send + Sync> FromRequest<S> for Params {
    type Rejection = BytesRejection;

    async fn from_request(request: Request, state: &S) -> Result<Self, BytesRejection> {
        Ok(Self::parse(&Bytes::from_request(request, state).await?))
    }
}

/// Any text as one segment of a path, or as the value of a header.
pub(crate) fn segment(text: &str) -> String {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');
    utf8_percent_encode(text, RESERVED).to_string()
}
