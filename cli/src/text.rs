//! The small text files that users name: queries, requests, settings.

use std::path::Path;

use serde::de::DeserializeOwned;

use crate::failure::{Failure, Result};

pub(crate) const NOT_UNICODE: &str = "it is not in UTF-8; save it again in UTF-8";

/// Windows saves with a byte-order mark, and its shells redirect in UTF-16.
pub(crate) fn decode(bytes: &[u8]) -> Option<String> {
    let (text, _, is_damaged) = encoding_rs::UTF_8.decode(bytes);
    (!is_damaged).then(|| text.into_owned())
}

pub(crate) fn read(path: &Path) -> Result<String> {
    let bytes = std::fs::read(path).map_err(Failure::at(path))?;
    decode(&bytes).ok_or_else(|| Failure::Usage(format!("{}: {NOT_UNICODE}", path.display())))
}

pub(crate) fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let unusable =
        |error| Failure::Usage(format!("{} is not JSON as expected: {error}", path.display()));
    serde_json::from_str(&read(path)?).map_err(unusable)
}
