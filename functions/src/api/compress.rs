//! Compresses JSON answers, which the gateway does not do, so that larger ones fit through it.

use std::io::Write;

use axum::http::{HeaderMap, HeaderValue, header};
use flate2::Compression;
use flate2::write::GzEncoder;

/// Below this, compression saves no packet.
const SMALLEST_BODY: usize = 1400;

pub(super) fn accepts_gzip(request: &HeaderMap) -> bool {
    let values = request.get_all(header::ACCEPT_ENCODING).into_iter();
    values.flat_map(|value| value.to_str().unwrap_or_default().split(',')).any(|coding| {
        let (name, weight) = coding.split_once(';').unwrap_or((coding, ""));
        let weight = weight.split_once('=').and_then(|(_, weight)| weight.trim().parse().ok());
        name.trim().eq_ignore_ascii_case("gzip") && weight != Some(0.0)
    })
}

pub(super) fn is_json(headers: &HeaderMap) -> bool {
    let kind = headers.get(header::CONTENT_TYPE);
    kind.is_some_and(|kind| kind.as_bytes().starts_with(b"application/json"))
}

/// A download stays as it is stored, so that its ranges and its digest hold.
pub(super) fn is_compressible(headers: &HeaderMap) -> bool {
    let stored = [header::CONTENT_DISPOSITION, header::CONTENT_RANGE, header::CONTENT_ENCODING];
    is_json(headers) && !stored.iter().any(|name| headers.contains_key(name))
}

pub(super) fn gzip(headers: &HeaderMap, body: &[u8]) -> Option<(HeaderMap, Vec<u8>)> {
    if body.len() < SMALLEST_BODY {
        return None;
    }
    let mut encoder = GzEncoder::new(Vec::new(), Compression::new(3));
    encoder.write_all(body).ok()?;
    let mut headers = headers.clone();
    headers.remove(header::CONTENT_LENGTH);
    headers.insert(header::CONTENT_ENCODING, HeaderValue::from_static("gzip"));
    headers.append(header::VARY, HeaderValue::from_static("accept-encoding"));
    Some((headers, encoder.finish().ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gzip_is_used_only_if_the_client_takes_it() {
        let accepts = |codings| {
            let value = HeaderValue::from_static(codings);
            accepts_gzip(&HeaderMap::from_iter([(header::ACCEPT_ENCODING, value)]))
        };
        assert_eq!(["gzip", "br, GZIP ; q=0.5"].map(accepts), [true; 2]);
        assert_eq!(["", "identity", "gzip;q=0", "gzip; q=0.000, br"].map(accepts), [false; 4]);
    }
}
