use std::path::PathBuf;

use axum::http::Method;
use chartrier_archive::referential::ADMINISTRATOR_CONTEXT;
use serde_json::{Value, json};

use super::{items, text};
use crate::client::escaped;
use crate::failure::{Failure, Result};
use crate::output;
use crate::session::Session;

const ROUTE: &str = "/chartrier/v1/credentials";

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Makes a token and prints it, this once; or registers a client certificate
    Create {
        /// The context that it stands for [default: the administrator's]
        #[arg(long, value_name = "ID")]
        context: Option<String>,
        /// Says who or what holds it
        #[arg(long, default_value = "", hide_default_value = true)]
        name: String,
        /// Makes it expire after this many days
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
        days: Option<u16>,
        /// Registers this certificate, in PEM or DER, in place of making a token
        #[arg(long, value_name = "FILE")]
        certificate: Option<PathBuf>,
    },
    /// Lists tokens and certificates, without their secrets
    List,
    /// Revokes a token or a certificate at once
    Revoke {
        /// Its id, as `list` gives it
        id: String,
    },
}

impl Command {
    pub(super) async fn run(self, session: &Session) -> Result<()> {
        let client = session.client().await?;
        let caller = client.call(Method::GET, "/chartrier/v1/session", &Value::Null).await?;
        let admin_tenant = serde_json::from_value(caller["adminTenant"].clone());
        let client = client.on_tenant(admin_tenant.map_err(Failure::fault)?);
        let answer = match self {
            Self::Create { context, name, days, certificate } => {
                let context = context.unwrap_or(ADMINISTRATOR_CONTEXT.into());
                let certificate = certificate.as_deref().map(read_certificate).transpose()?;
                let wanted = json!({"context": context, "name": name, "days": days, "certificate": certificate});
                client.call(Method::POST, ROUTE, &wanted).await?
            }
            Self::List => client.call(Method::GET, ROUTE, &Value::Null).await?,
            Self::Revoke { id } => {
                client
                    .call(Method::DELETE, &format!("{ROUTE}/{}", escaped(&id)), &Value::Null)
                    .await?
            }
        };
        match &answer {
            _ if session.json => output::json(&answer),
            Value::Array(_) => items(&answer).iter().map(row).for_each(output::line),
            made if made["token"].is_string() => {
                eprintln!("{}", row(made));
                output::line(text(&made["token"]));
            }
            other => output::line(row(other)),
        }
        Ok(())
    }
}

fn row(credential: &Value) -> String {
    let [id, kind, context, created, expires, name] =
        ["id", "kind", "context", "created", "expires", "name"].map(|key| text(&credential[key]));
    format!("{id}  {kind:11}  {context}  {created:.10} - {expires:10.10}  {name}").trim_end().into()
}

/// Sends the certificate alone, even if its file also holds the private key.
fn read_certificate(path: &std::path::Path) -> Result<String> {
    use rustls::pki_types::CertificateDer;
    use rustls::pki_types::pem::PemObject;
    let bytes = std::fs::read(path).map_err(Failure::at(path))?;
    // The text around a PEM block may be in any encoding.
    let (decoded, ..) = encoding_rs::UTF_8.decode(&bytes);
    let der = CertificateDer::from_pem_slice(decoded.as_bytes()).unwrap_or(bytes.as_slice().into());
    rustls::server::ParsedCertificate::try_from(&der)
        .map_err(|_| super::messages::not_a_certificate().in_file(path.display().to_string()))?;
    Ok(chartrier_api::ClientCertificate::from_der(&der).0)
}
