//! The first stage: recognises the container, checks its entries and stages its manifest.

use std::io::{self, Read, Seek, Write};
use std::sync::mpsc;

use chartrier_container::{
    Decompressor, Entry, Error as ContainerError, Package, Refusal, list, recognise,
};
use chartrier_core::commit::StoredFile;
use chartrier_core::error::broken;
use chartrier_core::store::{BlobReader, blocking, layout};
use chartrier_core::{Error, Result};
use chartrier_finding::Text;
use chartrier_ports::{Fault, Stage};

use crate::antivirus::{self, Scanning};
use crate::batch::Staged;
use crate::digest::{Algorithm, Digests};
use crate::seda1::Delivery;
use crate::task::Task;
use crate::verdict::Verdicts;
use crate::{Transfer, messages};

const CHUNK: usize = 256 << 10;
const CHUNKS_AHEAD: usize = 8;

/// Hands all that `reader` holds to `take`. `buffer` is kept from one file to the next.
pub(crate) fn each_chunk(
    mut reader: impl Read,
    buffer: &mut Vec<u8>,
    mut take: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    buffer.resize(CHUNK, 0);
    loop {
        match reader.read(buffer).map_err(ContainerError::from)? {
            0 => return Ok(()),
            count => take(&buffer[..count])?,
        }
    }
}

/// The same, while another thread gives each chunk to `digest`.
pub(crate) fn each_chunk_in_parallel(
    mut reader: impl Read,
    mut digest: impl FnMut(&[u8]) + Send,
    mut take: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    let (send_full, full) = mpsc::sync_channel::<Vec<u8>>(CHUNKS_AHEAD);
    let (send_used, used) = mpsc::channel();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            full.into_iter().try_for_each(|chunk| {
                digest(&chunk);
                send_used.send(chunk)
            })
        });
        // Moved in, so that the other thread ends when this one returns.
        let send_full = send_full;
        loop {
            let mut chunk: Vec<u8> = used.try_recv().unwrap_or_default();
            chunk.resize(CHUNK, 0);
            let mut filled = 0;
            while let count @ 1.. =
                reader.read(&mut chunk[filled..]).map_err(ContainerError::from)?
            {
                filled += count;
            }
            if filled == 0 {
                return Ok(());
            }
            chunk.truncate(filled);
            take(&chunk)?;
            send_full.send(chunk).map_err(broken)?;
        }
    })
}

/// A file that cannot be unpacked is the container's fault, at whichever stage it is read.
pub(crate) fn note_refusal<T>(
    result: Result<T>,
    verdicts: &mut Verdicts,
) -> Result<Option<T>, Fault> {
    match result {
        Ok(value) => return Ok(Some(value)),
        Err(Error::Fault(fault)) => return Err(fault),
        Err(Error::Refused(_, findings)) => {
            for finding in findings {
                verdicts.refuse(Task::Container, finding);
            }
        }
    }
    Ok(None)
}

/// The files of a zip or a plain tar, or `None` if it is refused.
pub(crate) fn entries(
    source: impl Read + Seek,
    strict: bool,
    verdicts: &mut Verdicts,
) -> Result<Option<Vec<Entry>>, Fault> {
    match list(source, strict) {
        Err(ContainerError::Refused(Refusal::UnsafeEntry, finding)) => {
            verdicts.ran(Task::Container);
            verdicts.refuse(Task::Entries, finding);
            Ok(None)
        }
        other => note_refusal(other.map_err(Error::from), verdicts),
    }
}

impl Transfer {
    pub(crate) fn container(&self) -> Result<BlobReader, Fault> {
        let (key, size) =
            self.ingest.container.clone().ok_or_else(|| broken("the container was not checked"))?;
        Ok(self.core.download_sized(key, size).reader())
    }
}

pub(crate) async fn check(mut transfer: Transfer) -> Result<()> {
    let package = transfer.ingest.package.clone();
    let size = transfer.core.blobs().size(&package).await?.ok_or_else(messages::package_gone)?;
    transfer.ingest.container = Some((package, size));
    let (mut transfer, unread) =
        blocking(move || examine(&mut transfer).map(|unread| (transfer, unread))).await?;
    transfer.ingest.batches.scans = antivirus::plan_scans(&transfer, unread.iter()).await?;
    Ok(transfer.record(Stage::Container, |ingest, _| *ingest = transfer.ingest.clone()).await?)
}

/// Returns the files that only the antivirus will read.
fn examine(transfer: &mut Transfer) -> Result<Vec<Entry>, Fault> {
    let (mut verdicts, strict) = (Verdicts::default(), transfer.core.settings().strict);
    let mut unread = Vec::new();
    if note_refusal(unpack(transfer, "package.tar"), &mut verdicts)?.is_some()
        && let Some(entries) = entries(transfer.container()?, strict, &mut verdicts)?
    {
        verdicts.all_ran(&[Task::Container, Task::ManifestName, Task::Entries]);
        let found = Delivery::find(transfer.container()?, &entries, strict);
        transfer.ingest.seda1 = note_refusal(found, &mut verdicts)?.flatten();
        let manifest = match &transfer.ingest.seda1 {
            Some(delivery) => Ok(delivery.message.clone()),
            None => Package::new(entries, strict).map(|package| package.manifest().clone()),
        };
        match manifest {
            Ok(manifest) => {
                let staged = stage_manifest(transfer, &manifest, &mut verdicts);
                transfer.ingest.manifest = note_refusal(staged, &mut verdicts)?;
                transfer.ingest.manifest_name = manifest.name;
                transfer.open_attachments(&mut verdicts)?;
            }
            Err(finding) => drop(verdicts.refuse(Task::ManifestName, finding)),
        }
        if verdicts.is_refusal() && transfer.core.scanner().is_some() {
            unread =
                self::entries(transfer.container()?, strict, &mut verdicts)?.unwrap_or_default();
        }
    }
    let has_files = !verdicts.is_refusal() || !unread.is_empty();
    antivirus::note_gaps(&transfer.core, has_files, &mut verdicts);
    transfer.ingest.verdicts = verdicts;
    Ok(unread)
}

/// A compressed tar cannot be read by ranges, so it is unpacked once.
pub(crate) fn unpack(transfer: &mut Transfer, staged_as: &str) -> Result<()> {
    let (limits, mut source) = (&transfer.core.settings().limits, transfer.container()?);
    let size = source.seek(io::SeekFrom::End(0))?;
    if size > limits.package_bytes {
        return Err(messages::package_too_large(limits.package_bytes).into());
    }
    if !recognise(&mut source)?.is_compressed_tar() {
        return Ok(());
    }
    if size > limits.compressed_tar_bytes {
        return Err(messages::compressed_tar_too_large(limits.compressed_tar_bytes).into());
    }
    let key = transfer.staged(staged_as);
    let mut plain = transfer.core.writer(key.clone());
    each_chunk(Decompressor::new(source)?, &mut Vec::new(), |chunk| Ok(plain.write_all(chunk)?))?;
    transfer.ingest.container = Some((key, plain.finish()?.size));
    Ok(())
}

fn stage_manifest(transfer: &Transfer, entry: &Entry, verdicts: &mut Verdicts) -> Result<Staged> {
    let announced = transfer.ingest.manifest_digest.as_ref();
    let algorithm = announced.map(|(name, _)| Algorithm::parse(name, false).ok_or(name));
    let mut digests = Digests::new(algorithm.and_then(Result::ok).unwrap_or(Algorithm::Sha512));
    let (mut scan, mut copy) =
        (Scanning::begin(&transfer.core)?, transfer.core.writer(transfer.staged(layout::MANIFEST)));
    each_chunk_in_parallel(
        entry.open(transfer.container()?)?,
        |chunk| digests.update(chunk),
        |chunk| {
            scan.write(chunk)?;
            Ok(copy.write_all(chunk)?)
        },
    )?;
    scan.finish(&entry.name, verdicts)?;
    let digested = digests.finish();
    let fault = match (algorithm, announced) {
        (Some(Err(name)), _) => Some(messages::algorithm_unknown(&entry.name, name)),
        (_, Some((_, value))) if !digested.matches(value) => {
            Some(messages::manifest_digest_differs(value, digested.computed()))
        }
        _ => None,
    };
    let verdict = match fault {
        Some(finding) => verdicts.refuse(Task::ManifestDigest, finding.in_file(&entry.name)),
        None => verdicts.ran(Task::ManifestDigest),
    };
    if announced.is_none() {
        verdict.message = Some(Text::new(
            "The sender gave no digest of the manifest",
            "Le versant n'a pas donné l'empreinte du bordereau",
        ));
    }
    Ok(Staged {
        file: StoredFile::with_digest(layout::MANIFEST, digested.sha512),
        checksum: copy.finish()?,
    })
}
