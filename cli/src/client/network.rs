//! HTTP and HTTPS, with the system's certificate authorities.

use std::error::Error;
use std::time::Duration;

use axum::body::Body;
use axum::http::{Request, Response, header};
use hyper_rustls::{HttpsConnector, HttpsConnectorBuilder};
use hyper_util::client::legacy::Client;
use hyper_util::client::legacy::connect::HttpConnector;
use hyper_util::rt::TokioExecutor;
use rustls::{ClientConfig, RootCertStore};

use crate::failure::{Failure, Result};

const CONNECT_TIMEOUT: Duration = Duration::from_secs(20);

#[derive(Clone)]
pub(crate) struct Network(Client<HttpsConnector<HttpConnector>, Body>);

impl Network {
    pub(crate) fn new() -> Result<Self> {
        let mut roots = RootCertStore::empty();
        roots.add_parsable_certificates(rustls_native_certs::load_native_certs().certs);
        let tls = ClientConfig::builder_with_provider(crate::cryptography::provider());
        let tls = tls.with_safe_default_protocol_versions().map_err(Failure::fault)?;
        let mut http = HttpConnector::new();
        http.enforce_http(false);
        http.set_nodelay(true);
        http.set_connect_timeout(Some(CONNECT_TIMEOUT));
        let https = HttpsConnectorBuilder::new()
            .with_tls_config(tls.with_root_certificates(roots).with_no_client_auth());
        Ok(Self(
            Client::builder(TokioExecutor::new())
                .build(https.https_or_http().enable_http1().wrap_connector(http)),
        ))
    }

    pub(crate) async fn send(&self, request: Request<Body>) -> Result<Response<Body>> {
        let host = request.uri().authority().map(ToString::to_string).unwrap_or_default();
        match self.0.request(request).await {
            Ok(response) => Ok(response.map(Body::new)),
            Err(error) => {
                let causes =
                    std::iter::successors(Some(&error as &dyn Error), |error| (*error).source());
                Err(Failure::Fault(format!(
                    "cannot reach {host}: {}",
                    causes.last().unwrap_or(&error)
                )))
            }
        }
    }

    /// Fetches what a redirection points to. The archive's token is not sent there.
    pub(super) async fn follow(&self, response: Response<Body>) -> Result<Response<Body>> {
        let Some(location) =
            response.headers().get(header::LOCATION).filter(|_| response.status().is_redirection())
        else {
            return Ok(response);
        };
        let request =
            Request::get(location.as_bytes()).body(Body::empty()).map_err(Failure::fault)?;
        let mut fetched = self.send(request).await?;
        for (name, value) in
            response.headers().iter().filter(|(name, _)| name.as_str().starts_with("x-"))
        {
            fetched.headers_mut().insert(name, value.clone());
        }
        Ok(fetched)
    }
}
