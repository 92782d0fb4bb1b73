//! The server's side of TLS, with optional client certificates.

use std::fmt::Display;
use std::path::Path;
use std::sync::Arc;

use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::server::WebPkiClientVerifier;
use rustls::{RootCertStore, ServerConfig};
use tokio_rustls::TlsAcceptor;

use crate::failure::{Failure, Result};

pub(super) fn acceptor(
    chain: &Path,
    key: &Path,
    authorities: Option<&Path>,
) -> Result<TlsAcceptor> {
    let provider = crate::cryptography::provider();
    let verifier = match authorities {
        None => WebPkiClientVerifier::no_client_auth(),
        Some(path) => {
            let mut roots = RootCertStore::empty();
            for certificate in certificates(path)? {
                roots.add(certificate).map_err(unusable(path))?;
            }
            // A client without a certificate may still have a token.
            WebPkiClientVerifier::builder_with_provider(roots.into(), provider.clone())
                .allow_unauthenticated()
                .build()
                .map_err(unusable(path))?
        }
    };
    let secret = PrivateKeyDer::from_pem_slice(&std::fs::read(key).map_err(Failure::at(key))?)
        .map_err(|_| unusable(key)("it holds no unencrypted private key in PEM"))?;
    let config = ServerConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .map_err(Failure::fault)?
        .with_client_cert_verifier(verifier)
        .with_single_cert(certificates(chain)?, secret)
        .map_err(unusable(key))?;
    Ok(Arc::new(config).into())
}

fn certificates(path: &Path) -> Result<Vec<CertificateDer<'static>>> {
    let text = std::fs::read(path).map_err(Failure::at(path))?;
    let found: Result<Vec<_>, _> = CertificateDer::pem_slice_iter(&text).collect();
    let found = found.ok().filter(|found| !found.is_empty());
    found.ok_or_else(|| unusable(path)("it holds no certificate in PEM"))
}

fn unusable<E: Display>(path: &Path) -> impl Fn(E) -> Failure {
    move |cause| Failure::Usage(format!("cannot use {}: {cause}", path.display()))
}
