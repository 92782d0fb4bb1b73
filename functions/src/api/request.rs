//! From API Gateway's event, in payload format 2.0, to a request for the router.

use std::collections::BTreeMap;

use axum::body::Body;
use axum::http::{HeaderName, HeaderValue, Request, header};
use base64::prelude::{BASE64_STANDARD, Engine};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use serde::Deserialize;

/// The gateway hands these over decoded, or as a lax client sent them.
const NOT_IN_QUERY: &AsciiSet = &CONTROLS.add(b' ').add(b'"').add(b'#').add(b'<').add(b'>');
const NOT_IN_PATH: &AsciiSet = &NOT_IN_QUERY.add(b'?').add(b'`');

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Event {
    raw_path: String,
    #[serde(default)]
    raw_query_string: String,
    #[serde(default)]
    headers: BTreeMap<String, String>,
    #[serde(default)]
    cookies: Vec<String>,
    request_context: Context,
    body: Option<String>,
    #[serde(default)]
    is_base64_encoded: bool,
}

#[derive(Deserialize)]
struct Context {
    http: Http,
    authentication: Option<Authentication>,
}

#[derive(Deserialize)]
struct Http {
    method: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Authentication {
    client_cert: Option<Certificate>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Certificate {
    client_cert_pem: String,
}

impl Event {
    fn uri(&self) -> String {
        let restored = chartrier_api::restore_slashes(&self.raw_path);
        let path = utf8_percent_encode(restored.as_ref().unwrap_or(&self.raw_path), NOT_IN_PATH);
        match self.raw_query_string.as_str() {
            "" => path.to_string(),
            query => format!("{path}?{}", utf8_percent_encode(query, NOT_IN_QUERY)),
        }
    }

    pub(super) fn into_request(self) -> Result<Request<Body>, lambda_runtime::Error> {
        let builder = Request::builder().uri(self.uri()).method(&*self.request_context.http.method);
        let body = self.body.unwrap_or_default();
        let body = if self.is_base64_encoded { BASE64_STANDARD.decode(body)? } else { body.into() };
        let length = body.len();
        let mut request = builder.body(Body::from(body))?;
        let headers = request.headers_mut();
        for (name, value) in self.headers {
            headers.try_insert(HeaderName::try_from(name)?, HeaderValue::try_from(value)?)?;
        }
        if !self.cookies.is_empty() {
            headers.insert(header::COOKIE, HeaderValue::try_from(self.cookies.join("; "))?);
        }
        headers.remove(header::TRANSFER_ENCODING);
        headers.insert(header::CONTENT_LENGTH, length.into());
        if let Some(Authentication { client_cert: Some(certificate) }) =
            self.request_context.authentication
        {
            request
                .extensions_mut()
                .insert(chartrier_api::ClientCertificate(certificate.client_cert_pem));
        }
        Ok(request)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    fn request(change: impl FnOnce(&mut Value)) -> Request<Body> {
        let mut event = serde_json::from_str(include_str!("../../../events/api.json")).unwrap();
        change(&mut event);
        serde_json::from_value::<Event>(event).unwrap().into_request().unwrap()
    }

    #[tokio::test]
    async fn path_cookies_and_binary_body_reach_the_router() {
        let request = request(|event| {
            event["rawPath"] = json!("/agencies/é ?#%2F");
            event["rawQueryString"] = json!("q=a%20b&r=é");
            event["cookies"] = json!(["a=1", "b=2"]);
            (event["body"], event["isBase64Encoded"]) = (json!("/wA="), json!(true));
        });
        assert_eq!(request.uri(), "/agencies/%C3%A9%20%3F%23%2F?q=a%20b&r=%C3%A9");
        assert_eq!(request.headers()["cookie"], "a=1; b=2");
        assert_eq!(*axum::body::to_bytes(request.into_body(), 9).await.unwrap(), [255, 0]);
    }

    #[test]
    fn the_slashes_of_an_identifier_are_encoded_again() {
        for path in [
            "agencies/DRAC%2F75%2Fa%25",
            "accessionregisters/DRAC%2F75/accessionregisterdetails",
            "formats/fmt/18",
            "nothing/at/all",
        ] {
            let path = format!("/admin-external/v1/{path}");
            let request = request(|event| event["rawPath"] = json!(path.replace("%2F", "/")));
            assert_eq!(request.uri().path(), path);
        }
    }

    #[test]
    fn the_client_certificate_comes_from_the_gateway_alone() {
        let has_one = |request: Request<Body>| {
            request.extensions().get::<chartrier_api::ClientCertificate>().is_some()
        };
        assert!(!has_one(request(|event| event["headers"]["x-ssl-client-cert"] = json!("PEM"))));
        assert!(has_one(request(|event| {
            event["requestContext"]["authentication"] =
                json!({"clientCert": {"clientCertPem": "PEM"}});
        })));
    }
}
