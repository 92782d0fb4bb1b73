//! Takes the destroyed descriptions out of the manifest, the reply and the logbook of their ingests.
//!
//! The new digests are worked out and committed first. The files are rewritten after the commit.

use std::collections::{BTreeSet, HashSet};
use std::io::{self, BufWriter, Read, Write};
use std::sync::Arc;

use chartrier_core::commit::{Change, Redactions, altered};
use chartrier_core::logbook::Logbook;
use chartrier_core::store::{BlobReader, BlobWriter, Download, blocking, encode, layout};
use chartrier_core::{Core, Error, Result};
use chartrier_finding::Finding;
use chartrier_holdings::unit::LifeCycle;
use chartrier_ports::{Blobs, Fault, Key, OperationId, RecordsExt, Service, Tenant};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha512};

use crate::messages;

pub(super) const FILE_PREFIX: &str = "redactions-";

/// What an elimination destroys, and the ingests whose manifests may describe it.
#[derive(Default)]
pub(super) struct Described {
    ids: HashSet<String>,
    ingests: BTreeSet<OperationId>,
}

/// What is to be rewritten for one ingest.
#[derive(Serialize, Deserialize)]
pub(super) struct Redaction {
    ingest: OperationId,
    /// The ids of the archive that its reply names.
    ids: BTreeSet<String>,
    /// Each with the digest that it must have afterwards.
    files: Vec<(String, String)>,
}

impl Described {
    pub(super) fn add(&mut self, id: impl ToString, lifecycle: &LifeCycle) {
        self.ids.insert(id.to_string());
        self.ingests.extend(lifecycle.steps.iter().map(|step| step.operation));
    }

    /// Stores in `change` what to rewrite, and the digests that will result.
    pub(super) async fn prepare(self, change: &mut Change) -> Result<(), Fault> {
        let (core, tenant) = (change.core().clone(), change.tenant());
        let (destroyed, mut planned, mut entries) = (Arc::new(self.ids), Vec::new(), Vec::new());
        for ingest in self.ingests {
            let logbook =
                core.known_operation(tenant, ingest).await.map_err(Error::into_fault)?.logbook;
            if logbook.file(layout::MANIFEST).is_none() {
                continue;
            }
            let mut entry = core.redactions(tenant, ingest).await?;
            planned.push(plan(core.blobs(), &logbook, destroyed.clone(), &mut entry).await?);
            entry.version += 1;
            entries.push(entry);
        }
        if !planned.is_empty() {
            let name = format!("{FILE_PREFIX}{:06}.json", change.logbook.files.len());
            change.attach(&name, encode(&planned)?).await?;
        }
        change.write(&entries).await
    }
}

/// Fails on a damaged file, which would otherwise pass for intact from now on.
async fn plan(
    blobs: &Arc<dyn Blobs>,
    logbook: &Logbook,
    destroyed: Arc<HashSet<String>>,
    entry: &mut Redactions,
) -> Result<Redaction, Fault> {
    let ingest = logbook.origin.id;
    let folder = layout::operation(logbook.origin.tenant, ingest);
    let (ids, in_manifest) = read_reply(blobs, &folder, move |id| destroyed.contains(id)).await?;
    let mut files = Vec::new();
    for name in [layout::MANIFEST, layout::REPLY, layout::LOGBOOK] {
        let key = folder.join(name);
        let input = open(blobs, &key).await?.ok_or_else(|| altered(&key))?;
        let unchanged = input.clone();
        let before =
            digest_of(move |output| io::copy(&mut { unchanged }, output).map(drop)).await?;
        let is_intact = match logbook.file(name) {
            Some(file) => entry.current(name, &file.sha512) == before,
            None => is_as_recorded(input.clone(), logbook).await?,
        };
        if !is_intact {
            return Err(altered(&key));
        }
        let in_manifest = in_manifest.clone();
        let after = digest_of(move |output| rewrite(name, input, output, &in_manifest)).await?;
        if after != before {
            entry.replace(name, &before, &after);
            files.push((name.into(), after));
        }
    }
    Ok(Redaction { ingest, ids, files })
}

async fn is_as_recorded(stored: BlobReader, recorded: &Logbook) -> Result<bool, Fault> {
    let stored = blocking(move || Ok::<_, Fault>(serde_json::from_reader(stored).ok())).await?;
    Ok(stored.as_ref() == Some(recorded))
}

/// The wanted ids that a reply names, and what the manifest calls them.
async fn read_reply(
    blobs: &Arc<dyn Blobs>,
    folder: &Key,
    is_wanted: impl Fn(&str) -> bool + Send + 'static,
) -> Result<(BTreeSet<String>, Arc<HashSet<String>>), Fault> {
    let key = folder.join(layout::REPLY);
    let reply = open(blobs, &key).await?.ok_or_else(|| altered(&key))?;
    in_thread(move || {
        let mut named = BTreeSet::new();
        let in_manifest = chartrier_seda::ids_in_manifest(reply, |id| {
            let wanted = is_wanted(id);
            named.extend(wanted.then(|| id.to_owned()));
            wanted
        })?;
        Ok((named, Arc::new(in_manifest)))
    })
    .await
}

async fn open(blobs: &Arc<dyn Blobs>, key: &Key) -> Result<Option<BlobReader>, Fault> {
    Ok(Download::open(blobs.clone(), key.clone()).await?.map(Download::reader))
}

async fn in_thread<T: Send + 'static>(
    work: impl FnOnce() -> io::Result<T> + Send + 'static,
) -> Result<T, Fault> {
    blocking(move || work().map_err(Error::from)).await.map_err(Error::into_fault)
}

struct Hashing(Sha512);

impl Write for Hashing {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.update(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

async fn digest_of(
    write: impl FnOnce(&mut dyn Write) -> io::Result<()> + Send + 'static,
) -> Result<String, Fault> {
    in_thread(move || {
        let mut output = Hashing(Sha512::new());
        write(&mut output).map(|()| hex::encode(output.0.finalize()))
    })
    .await
}

fn rewrite(
    name: &str,
    mut input: BlobReader,
    output: &mut dyn Write,
    ids: &HashSet<String>,
) -> io::Result<()> {
    if name != layout::LOGBOOK {
        return chartrier_seda::redact(input, BufWriter::new(output), ids);
    }
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes)?;
    let mut logbook: Logbook = serde_json::from_slice(&bytes)?;
    if logbook.findings().next().is_some() {
        remove_quotes(&mut logbook);
        bytes = serde_json::to_vec(&logbook)?;
    }
    output.write_all(&bytes)
}

/// A finding does not say which unit it is about, so they all lose their words and keep their code.
fn remove_quotes(logbook: &mut Logbook) {
    let note = messages::finding_redacted();
    let events = logbook.events.iter_mut().chain(&mut logbook.closing);
    for finding in events.flat_map(|event| &mut event.findings) {
        *finding = Finding::from_catalogue(&finding.code, note.cause.clone(), note.remedy.clone());
    }
}

/// A file that was lost or damaged since is no fault here, or it would block the tenant.
fn unless_damaged<T>(result: Result<T, Fault>) -> Result<Option<T>, Fault> {
    match result {
        Err(fault) if fault.service == Service::Archive => Ok(None),
        other => other.map(Some),
    }
}

impl Redaction {
    /// Rewrites the files, unless a later elimination has. Doing so again reaches any replica that
    /// an earlier try missed.
    pub(super) async fn apply(&self, blobs: &Arc<dyn Blobs>, tenant: Tenant) -> Result<(), Fault> {
        let (folder, ids) = (layout::operation(tenant, self.ingest), self.ids.clone());
        if blobs.size(&folder.join(layout::REPLY)).await?.is_none() {
            return Ok(());
        }
        let read = read_reply(blobs, &folder, move |id| ids.contains(id)).await;
        let Some((_, in_manifest)) = unless_damaged(read)? else { return Ok(()) };
        for (name, expected) in &self.files {
            let key = folder.join(name);
            let Some(input) = open(blobs, &key).await? else { continue };
            let (name, ids) = (name.clone(), in_manifest.clone());
            let write = move |output: &mut dyn Write| rewrite(&name, input, output, &ids);
            if unless_damaged(digest_of(write.clone()).await)?.as_ref() == Some(expected) {
                let mut writer = BlobWriter::new(blobs.clone(), key.clone());
                in_thread(move || {
                    write(&mut writer).and_then(|()| writer.finish().map_err(io::Error::other))
                })
                .await?;
            }
            blobs.forget_versions(vec![key]).await?;
        }
        Ok(())
    }

    /// Does the same to the copy of the logbook that the records hold.
    pub(super) async fn apply_to_record(&self, core: &Core, tenant: Tenant) -> Result<(), Fault> {
        let Some(mut operation) = core.operation(tenant, self.ingest).await? else {
            return Ok(());
        };
        remove_quotes(&mut operation.logbook);
        let mut record = operation.to_record(0)?;
        record.version = core.records().get_one(&record.key).await?.map_or(0, |it| it.version + 1);
        core.records().put(vec![record]).await
    }
}
