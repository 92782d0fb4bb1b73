//! The commands that prove what the archive holds, and that restore it.

mod backup;
mod offline;
mod rebuild;
mod seal;
mod verify;

use axum::http::Method;
use chartrier_archive::logbook::{Logbook, Outcome};
use serde_json::Value;

use crate::client::Client;
use crate::failure::{Failure, Result};
use crate::session::Session;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Seals the logbooks, life cycles and writes of the operations that have ended
    Seal(seal::Arguments),
    /// Reads everything again, and names what is missing, altered or stray
    Verify(verify::Arguments),
    /// Recreates the records and the index from the store alone
    Rebuild,
    /// Copies what is new in the store to a folder, even while the archive is served
    Backup(backup::Arguments),
}

impl Command {
    pub(crate) async fn run(self, session: &Session) -> Result<()> {
        match self {
            Self::Seal(arguments) => arguments.run(session).await,
            Self::Verify(arguments) => arguments.run(session).await,
            Self::Backup(arguments) => arguments.run(session).await,
            Self::Rebuild => rebuild::run(session).await,
        }
    }
}

/// A mistyped folder must not create an empty archive that then passes verification.
fn require_archive(session: &Session) -> Result<()> {
    if session.url.is_some() || session.data.join("store").exists() {
        return Ok(());
    }
    Err(Failure::Usage(format!(
        "{} holds no archive; name its folder with --data",
        session.data.display()
    )))
}

/// A client on the tenant of the session, or one on each tenant that the caller may use.
async fn clients(session: &Session, all_tenants: bool) -> Result<Vec<(u32, Client)>> {
    require_archive(session)?;
    let client = session.client().await?;
    if !all_tenants {
        return Ok(vec![(session.tenant, client)]);
    }
    let caller = client.call(Method::GET, "/chartrier/v1/session", &Value::Null).await?;
    let mut clients = Vec::new();
    for tenant in caller["tenants"].as_array().into_iter().flatten() {
        let tenant = serde_json::from_value(tenant["tenant"].clone()).map_err(Failure::fault)?;
        clients.push((tenant, session.client().await?.on_tenant(tenant)));
    }
    Ok(clients)
}

/// Starts an operation and waits for its end. Tells whether it succeeded.
async fn carry_out(client: &Client, path: &str, body: &Value) -> Result<(String, bool)> {
    let operation = client.send_json(Method::POST, path, body).await?.operation()?;
    let status = client.wait(&operation).await?;
    Ok((operation, serde_json::from_value(status.into()).is_ok_and(Outcome::is_success)))
}

/// Why an operation failed, from its logbook.
async fn failure_of(client: &Client, session: &Session, operation: &str) -> Failure {
    let path = format!("/chartrier/v1/logbooks/{operation}");
    let read = async { client.send_json(Method::GET, &path, &Value::Null).await?.json().await };
    let logbook: Logbook = match read.await {
        Ok(logbook) => logbook,
        Err(_) => {
            return Failure::Fault(format!("the operation {operation} failed; see its logbook"));
        }
    };
    match logbook.findings().next().filter(|_| logbook.has_fault()) {
        Some(finding) => Failure::Fault(finding.render(session.language())),
        None => Failure::Refused(logbook.findings().cloned().collect()),
    }
}
