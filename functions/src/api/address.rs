//! Where clients reach the API, which the pages need for their links and their cookies.

use axum::http::{HeaderMap, HeaderValue};

#[derive(Clone, Debug)]
pub(crate) struct PublicAddress {
    scheme: HeaderValue,
    /// The gateway takes it off each path.
    prefix: HeaderValue,
}

impl PublicAddress {
    pub(crate) fn of(url: &str) -> Result<Self, lambda_runtime::Error> {
        let (scheme, rest) = url.split_once("://").unwrap_or(("https", url));
        let prefix = rest.find('/').map_or("", |start| rest[start..].trim_end_matches('/'));
        Ok(Self { scheme: scheme.try_into()?, prefix: prefix.try_into()? })
    }

    /// Replaces whatever the client claimed.
    pub(super) fn tell(&self, headers: &mut HeaderMap) {
        headers.insert("x-forwarded-proto", self.scheme.clone());
        headers.insert("x-forwarded-prefix", self.prefix.clone());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_scheme_and_the_prefix_are_the_stacks_and_never_the_clients() {
        for (url, scheme, prefix) in [
            ("https://archive.example/", "https", ""),
            ("https://archive.example/town/hall", "https", "/town/hall"),
            ("http://localhost:1/api/$default/", "http", "/api/$default"),
        ] {
            let mut headers = HeaderMap::new();
            for claim in ["/elsewhere", "ftp"].map(HeaderValue::from_static) {
                headers.append("x-forwarded-prefix", claim.clone());
                headers.append("x-forwarded-proto", claim);
            }
            PublicAddress::of(url).unwrap().tell(&mut headers);
            assert_eq!(headers.values().collect::<Vec<_>>(), [prefix, scheme]);
        }
    }
}
