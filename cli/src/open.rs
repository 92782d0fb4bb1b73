//! Assembles the local archive from its folder, its configuration and the environment.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use chartrier_archive::proof::Safeguards;
use chartrier_archive::{Archive, Config};
use chartrier_clamd::Clamd;
use chartrier_local::{DataFolder, FileBlobs, RetryPolicy};
use chartrier_ports::{Engine, Fault, Scanner, Service};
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

pub(crate) fn config_file(session: &Session) -> Option<PathBuf> {
    let beside_data = Some(session.data.join(DEFAULT_CONFIG)).filter(|path| path.exists());
    session.config.clone().or(beside_data)
}

pub(crate) fn read_config(session: &Session) -> Result<Config> {
    let mut config = Config::default();
    if let Some(path) = config_file(session) {
        let text = crate::text::read(&path)?;
        let bad = |finding: chartrier_finding::Finding| {
            Failure::Usage(finding.in_file(path.display().to_string()).render(session.language()))
        };
        config = Config::from_toml(&text).map_err(bad)?;
        let folder = path.parent().unwrap_or(Path::new(""));
        let schemes = config.schemes.load(|uri| fs::read(folder.join(uri)));
        schemes.map_err(|finding| Failure::Usage(finding.render(session.language())))?;
        let griffins = &mut config.preservation.griffins;
        *griffins = griffins.as_ref().map(|path| folder.join(path));
        for replica in &mut config.proof.replicas {
            *replica = folder.join(&*replica);
        }
    }
    config.contents.parser = chartrier_archive::contents::this_program();
    config.preservation.launcher.clone_from(&config.contents.parser);
    config.preservation.work_folder = Some(session.data.join("griffin-work"));
    config.antivirus.address = variable("CHARTRIER_CLAMD").or(config.antivirus.address);
    if let Some(token) = variable("CHARTRIER_ADMIN_TOKEN") {
        config.access.set_admin_token(&token);
    }
    if let Some(secret) = variable("CHARTRIER_PROVIDER_SECRET") {
        config.access.set_provider_secret(&secret);
    }
    Ok(config)
}

/// Reads the secret of the archive's key, and makes it the first time.
fn secret(path: &Path) -> io::Result<String> {
    match fs::read_to_string(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => {}
        read => return read,
    }
    let mut random_bytes = [0; 32];
    let random = crate::cryptography::provider().secure_random;
    random.fill(&mut random_bytes).map_err(|_| io::Error::other("no random bytes"))?;
    let folder = path.parent().unwrap_or(path);
    // Only its owner can read a temporary file.
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    writeln!(file, "{}", hex::encode(random_bytes))?;
    file.as_file().sync_all()?;
    file.persist_noclobber(path)?;
    File::open(folder)?.sync_all()?;
    fs::read_to_string(path)
}

/// The real path of the folder of a replica or a backup. It is never made here: its disk may be unmounted.
pub(crate) fn copy_folder(path: &Path, taken: &[PathBuf]) -> io::Result<PathBuf> {
    let folder = path.canonicalize()?;
    if taken.iter().any(|other| folder.starts_with(other) || other.starts_with(&folder)) {
        return Err(io::Error::other("it overlaps the data folder or a replica"));
    }
    let is_system = |name: &str| name == "lost+found" || name.starts_with('.');
    let mut others = folder.read_dir()?.flatten().map(|entry| entry.file_name());
    if !folder.join("store").is_dir() && others.any(|name| !is_system(&name.to_string_lossy())) {
        return Err(io::Error::other("a new replica or backup must be an empty folder"));
    }
    Ok(folder)
}

fn safeguards(data: &Path, config: &Config) -> Result<Safeguards> {
    let data = data.canonicalize().map_err(Failure::at(data))?;
    let key_file = data.join(&config.proof.key_file);
    let mut safeguards = Safeguards::default().with_secret(move || {
        let failed =
            |error| Fault::permanent(Service::Archive, format!("{}: {error}", key_file.display()));
        std::future::ready(secret(&key_file).map_err(failed))
    });
    let mut taken = vec![data];
    for path in &config.proof.replicas {
        let folder = copy_folder(path, &taken).map_err(|error| {
            Failure::Usage(format!("cannot use the replica {}: {error}", path.display()))
        })?;
        let blobs = Arc::new(FileBlobs::open(&folder)?);
        safeguards = safeguards.with_replica(folder.display().to_string(), blobs);
        taken.push(folder);
    }
    Ok(safeguards)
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
        let safeguards = safeguards(&session.data, &config)?;
        let archive = Arc::new(Archive::with_safeguards(folder.ports(scanner), config, safeguards));
        folder.runner().attach(Arc::downgrade(&(archive.clone() as Arc<dyn Engine>)));
        Ok(Self { archive, folder, recovered: OnceCell::new() })
    }

    /// An operation that cannot be recovered yet stays hidden, and must not block the archive.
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
