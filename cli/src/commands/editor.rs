//! `chartrier editor`.

use std::io::ErrorKind;
use std::net::{Ipv4Addr, SocketAddr};
use std::process::Stdio;

use chartrier_editor::Options;
use tokio::net::TcpListener;

use super::profile::CustomFields;
use crate::failure::{Failure, Result};
use crate::output;
use crate::session::Session;

/// The port is fixed, if it is free, because the browser keeps one draft for each address.
const USUAL_PORT: u16 = 7480;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Opens the profile editor in a browser, without an archive
    Editor {
        /// A loopback address [default: 127.0.0.1:7480, or any free port]
        #[arg(long, value_name = "ADDR")]
        listen: Option<SocketAddr>,
        /// Only prints the address
        #[arg(long)]
        no_open: bool,
        #[command(flatten)]
        custom: CustomFields,
    },
}

impl Command {
    pub(crate) async fn run(self, session: &Session) -> Result<()> {
        let Self::Editor { listen, no_open, custom } = self;
        let schemes = session.read_config()?.schemes.list();
        let options = Options::default().fields(custom.read()?).schemes(schemes);
        let listener = bind(listen).await?;
        let url = format!("http://{}/", listener.local_addr()?);
        output::line(session.language().pick(
            format!("The profile editor is at {url} (Ctrl+C stops it)"),
            format!("L'éditeur de profils est à l'adresse {url} (Ctrl+C l'arrête)"),
        ));
        if !no_open {
            open_in_browser(url);
        }
        tokio::select! {
            served = axum::serve(listener, chartrier_editor::standalone(options)) => Ok(served?),
            stopped = tokio::signal::ctrl_c() => Ok(stopped?),
        }
    }
}

async fn bind(asked: Option<SocketAddr>) -> Result<TcpListener> {
    let address = asked.unwrap_or((Ipv4Addr::LOCALHOST, USUAL_PORT).into());
    if !address.ip().is_loopback() {
        return Err(Failure::Usage(format!(
            "{address} is not a loopback address, and the editor has no sign-in; \
             `chartrier serve` offers it to others"
        )));
    }
    let bound = match TcpListener::bind(address).await {
        Err(error) if asked.is_none() && error.kind() == ErrorKind::AddrInUse => {
            TcpListener::bind((address.ip(), 0)).await
        }
        bound => bound,
    };
    bound.map_err(|error| Failure::fault(format!("{address}: {error}")))
}

/// A machine without a browser is no error: the address is printed.
fn open_in_browser(url: String) {
    let opener = if cfg!(target_os = "macos") { "open" } else { "xdg-open" };
    std::thread::spawn(move || {
        let mut command = std::process::Command::new(opener);
        command.arg(url).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
        if let Err(error) = command.status() {
            tracing::info!("{opener} did not open a browser: {error}");
        }
    });
}
