//! The options that every command takes, and the archive that they select.

use std::path::PathBuf;

use chartrier_archive::Config;
use chartrier_finding::Language;
use futures_util::FutureExt;
use tokio::sync::OnceCell;

use crate::client::Client;
use crate::failure::Result;
use crate::open::{self, Local};

#[derive(clap::Args)]
#[command(next_help_heading = "Global options")]
pub(crate) struct Session {
    /// The archive's folder
    #[arg(
        long,
        global = true,
        value_name = "DIR",
        env = "CHARTRIER_DATA",
        default_value = "./chartrier-data"
    )]
    pub(crate) data: PathBuf,
    /// The configuration [default: chartrier.toml in the archive's folder, if there is one]
    #[arg(long, global = true, value_name = "FILE", env = "CHARTRIER_CONFIG")]
    pub(crate) config: Option<PathBuf>,
    /// Works on the archive at this address, with the token in CHARTRIER_TOKEN
    #[arg(long, global = true, value_name = "URL", env = "CHARTRIER_URL")]
    pub(crate) url: Option<String>,
    /// The tenant to work on
    #[arg(long, global = true, value_name = "N", default_value_t = 0)]
    pub(crate) tenant: u32,
    /// The access contract to work under [default: the built-in one, for an administrator]
    #[arg(long, global = true, value_name = "ID")]
    pub(crate) access_contract: Option<String>,
    /// Prints JSON
    #[arg(long, global = true)]
    pub(crate) json: bool,
    /// The language of findings and logbooks [default: that of LANG]
    #[arg(long, global = true, value_parser = ["en", "fr"])]
    lang: Option<String>,
    #[arg(skip)]
    local: OnceCell<Local>,
}

impl Session {
    pub(crate) fn language(&self) -> Language {
        let locale = ["LC_ALL", "LC_MESSAGES", "LANG"]
            .into_iter()
            .filter_map(|name| std::env::var(name).ok());
        let tag = self.lang.clone().into_iter().chain(locale).find(|tag| !tag.is_empty());
        Language::from_tag(&tag.unwrap_or_default())
    }

    pub(crate) fn read_config(&self) -> Result<Config> {
        open::read_config(self)
    }

    /// Opens the archive in the data folder, and recovers interrupted operations.
    pub(crate) async fn local(&self) -> Result<&Local> {
        let local = self.local_as_is().await?;
        local.recover().await?;
        Ok(local)
    }

    /// The same, even if its records or its index are missing.
    pub(crate) async fn local_as_is(&self) -> Result<&Local> {
        self.local.get_or_try_init(|| async { Local::open(self) }).await
    }

    /// The REST routes of the archive, in this process or at `--url`.
    pub(crate) async fn client(&self) -> Result<Client> {
        match &self.url {
            Some(url) => Client::remote(self, url),
            None => Ok(Client::local(self, &self.local().await?.archive)),
        }
    }

    /// Whether this process holds the archive and runs nothing: an open operation will not end.
    pub(crate) fn is_idle(&self) -> bool {
        self.local.get().is_some_and(|local| local.folder.runner().idle().now_or_never().is_some())
    }

    /// Waits for `pause`, or less if the last operation of this process ends.
    pub(crate) async fn wait_for_news(&self, pause: impl Future<Output = ()>) {
        match self.local.get() {
            Some(local) => {
                tokio::select! { () = pause => {}, () = local.folder.runner().idle() => {} }
            }
            None => pause.await,
        }
    }

    /// Waits for the operations that this process runs to end.
    pub(crate) async fn close(&self) {
        if let Some(local) = self.local.get() {
            local.folder.runner().idle().await;
        }
    }
}
