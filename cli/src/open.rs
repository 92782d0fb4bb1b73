//! Puts the local archive together from its folder, its configuration and the environment.

use std::sync::Arc;
use std::time::Duration;

use chartrier_archive::{Archive, Config};
use chartrier_clamd::Clamd;
use chartrier_local::{DataFolder, RetryPolicy};
use chartrier_ports::{Engine, Scanner};
use tokio::sync::OnceCell;

use crate::failure::{Failure, Result};
use crate::session::Session;

const DEFAULT_CONFIG: &str = "chartrier.toml";

pub(crate) struct Local {
    pub(crate) archive: Arc<Archive>,
    pub(crate) folder: DataFolder,
    recovered: OnceCell<()>,
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

pub(crate) fn read_config(session: &Session) -> Result<Config> {
    let beside_data = Some(session.data.join(DEFAULT_CONFIG)).filter(|path| path.exists());
    let mut config = Config::default();
    if let Some(path) = session.config.clone().or(beside_data) {
        let text = std::fs::read_to_string(&path)
            .map_err(|error| Failure::Usage(format!("{}: {error}", path.display())))?;
        let bad = |finding: chartrier_finding::Finding| {
            Failure::Usage(finding.in_file(path.display().to_string()).render(session.language()))
        };
        config = Config::from_toml(&text).map_err(bad)?;
    }
    config.antivirus.address = variable("CHARTRIER_CLAMD").or(config.antivirus.address);
    if let Some(token) = variable("CHARTRIER_ADMIN_TOKEN") {
        config.access.set_admin_token(&token);
    }
    Ok(config)
}

impl Local {
    pub(crate) fn open(session: &Session) -> Result<Self> {
        let config = read_config(session)?;
        let retry = RetryPolicy {
            retries: config.retry.retries,
            delay: Duration::from_millis(config.retry.delay_ms),
        };
        let folder = DataFolder::open(&session.data, retry).map_err(Failure::fault)?;
        let antivirus = &config.antivirus;
        let scanner = antivirus
            .address
            .as_ref()
            .map(|address| Arc::new(Clamd::new(address, antivirus.max_bytes)) as Arc<dyn Scanner>);
        let archive = Arc::new(Archive::new(folder.ports(scanner), config));
        folder.runner().attach(Arc::downgrade(&(archive.clone() as Arc<dyn Engine>)));
        Ok(Self { archive, folder, recovered: OnceCell::new() })
    }

    /// An operation that cannot be settled yet stays hidden, and must not close the archive.
    pub(crate) async fn recover(&self) -> Result<()> {
        self.archive.open().await?;
        let recover = || async {
            if let Err(fault) = self.archive.recover().await {
                tracing::warn!("an earlier operation is not settled yet: {fault}");
            }
        };
        self.recovered.get_or_init(recover).await;
        Ok(())
    }
}
