//! `chartrier serve`: the API and the pages over HTTP or HTTPS.

mod connections;
mod limits;
mod monitoring;
mod tls;

use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use chartrier_archive::Archive;
use tokio::net::TcpListener;
use tokio::signal::unix::{SignalKind, signal};

use crate::failure::{Failure, Result};
use crate::output;
use crate::session::Session;

const SHORTEST_SAFE_TOKEN: usize = 20;
const MAINTENANCE_PERIOD: Duration = Duration::from_secs(60);

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Serves the API and the pages
    #[command(after_help = "The administrator's token is read from CHARTRIER_ADMIN_TOKEN. \
        Without it, one is made at the first start and shown once.")]
    Serve(Arguments),
}

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The address to listen on
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:8080")]
    listen: String,
    /// Serves HTTPS with this certificate and its chain, in PEM
    #[arg(long, value_name = "FILE", requires = "tls_key")]
    tls_certificate: Option<PathBuf>,
    /// The certificate's private key, in PEM
    #[arg(long, value_name = "FILE", requires = "tls_certificate")]
    tls_key: Option<PathBuf>,
    /// Accepts client certificates issued by these authorities, in PEM
    #[arg(long, value_name = "FILE", requires = "tls_certificate")]
    client_authorities: Option<PathBuf>,
    /// The most connections open at once; further clients wait
    #[arg(long, value_name = "N", default_value_t = 512, value_parser = clap::value_parser!(u32).range(1..))]
    max_connections: u32,
    /// How long a client may stall before it is cut off
    #[arg(long, value_name = "SECONDS", default_value_t = 30, value_parser = clap::value_parser!(u32).range(1..))]
    client_timeout: u32,
}

impl Command {
    pub(crate) async fn run(self, session: &Session) -> Result<()> {
        let Self::Serve(arguments) = self;
        if session.url.is_some() {
            return Err(Failure::Usage("serve works on a data folder, not on --url".into()));
        }
        let tls = (arguments.tls_certificate.as_deref().zip(arguments.tls_key.as_deref()))
            .map(|(chain, key)| tls::acceptor(chain, key, arguments.client_authorities.as_deref()))
            .transpose()?;
        let local = session.local().await?;
        let listener = TcpListener::bind(&arguments.listen).await.map_err(|error| {
            Failure::Usage(format!("cannot listen on {}: {error}", arguments.listen))
        })?;
        let address = listener.local_addr()?;
        let url = url(address, tls.is_some());
        let stop = stop_signal()?;
        if let Some(token) = local.archive.first_admin_token().await? {
            output::line(format_args!("The administrator's token, shown only this once: {token}"));
        }
        let is_short = |token: String| (1..SHORTEST_SAFE_TOKEN).contains(&token.trim().len());
        if std::env::var("CHARTRIER_ADMIN_TOKEN").is_ok_and(is_short) {
            tracing::warn!("CHARTRIER_ADMIN_TOKEN is short enough to be guessed");
        }
        if tls.is_none() && !address.ip().is_loopback() {
            tracing::warn!("tokens cross the network in clear: use --tls-certificate or a proxy");
        }
        local.folder.mark_served(&url)?;
        output::line(match local.archive.setup_key().await? {
            Some(key) => format!(
                "Serving on {url}\nOpen this link to set the archive up: {url}/setup?key={key}"
            ),
            None => format!("Serving on {url}"),
        });

        if let Err(fault) = local.archive.extract_by_itself(true).await {
            tracing::warn!("the extraction of text will start later: {fault}");
        }
        let (stopping, stopped) = tokio::sync::oneshot::channel();
        let maintenance = tokio::spawn(maintain(local.archive.clone(), stopped));
        let router = chartrier_web::router((*local.archive).clone());
        let timeout = Duration::from_secs(arguments.client_timeout.into());
        let limits = limits::Limits::new(arguments.max_connections as usize, timeout);
        let router = monitoring::monitored(router, local.archive.clone(), limits.clone());
        connections::serve(listener, tls, router, limits, stop).await;
        drop(stopping);
        // What is left to extract can wait for the next start.
        local.archive.extract_by_itself(false).await?;
        maintenance.await.map_err(Failure::fault)
    }
}

fn url(mut address: SocketAddr, secure: bool) -> String {
    if address.ip().is_unspecified() {
        address.set_ip(match address {
            SocketAddr::V4(_) => std::net::Ipv4Addr::LOCALHOST.into(),
            SocketAddr::V6(_) => std::net::Ipv6Addr::LOCALHOST.into(),
        });
    }
    format!("{}://{address}", if secure { "https" } else { "http" })
}

/// Ends at the first signal. A second one ends the process, which recovery makes safe.
fn stop_signal() -> Result<impl Future<Output = ()>> {
    let (mut interrupt, mut terminate) =
        (signal(SignalKind::interrupt())?, signal(SignalKind::terminate())?);
    let (stop, stopped) = tokio::sync::oneshot::channel::<()>();
    tokio::spawn(async move {
        tokio::select! { _ = interrupt.recv() => {}, _ = terminate.recv() => {} }
        eprintln!("Stopping once the work under way has ended. Interrupt again to stop at once.");
        drop(stop);
        tokio::select! { _ = interrupt.recv() => {}, _ = terminate.recv() => {} }
        std::process::exit(3);
    });
    Ok(async move { stopped.await.unwrap_or_default() })
}

async fn maintain(archive: Arc<Archive>, mut stopped: tokio::sync::oneshot::Receiver<()>) {
    while tokio::time::timeout(MAINTENANCE_PERIOD, &mut stopped).await.is_err() {
        if let Err(fault) = archive.maintain().await {
            tracing::warn!("maintenance failed and will be tried again: {fault}");
        }
    }
}
