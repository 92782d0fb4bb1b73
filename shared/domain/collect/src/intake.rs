//! Takes an upload into a transaction: keeps it, reads each file once for its digest and its
//! format, then adds it all in one revision. It runs within its request, or as a job.

use std::io::{self, Cursor, Read};

use async_trait::async_trait;
use chartrier_container::Error as ContainerError;
use chartrier_core::commit::{BATCH, Change};
use chartrier_core::logbook::Label;
use chartrier_core::operation::{Job, JobRun, JobState};
use chartrier_core::store::{blocking, layout};
use chartrier_core::{Error, Refusal, Result};
use chartrier_holdings::referential::format_identifier;
use chartrier_ports::{Key, Move, OperationId, UnitId};
use futures_util::{StreamExt, TryStreamExt, stream};
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha512};

use crate::folders::Listing;
use crate::staged::{Source, StagedFile};
use crate::workspace::parse_id;
use crate::{ObjectName, Status, Workspace, messages};

const UPLOAD: Label = Label::new("COLLECT_UPLOAD", "Upload to a deposit", "Envoi dans un dépôt");
const LISTING: &str = "listing.json";
const BATCH_BYTES: u64 = 256 << 20;
const BATCHES_AT_ONCE: usize = 3;
/// A file up to this size is kept in memory, in case its format is that of a container.
const SMALL: u64 = 1 << 20;

/// Where the bytes of an upload wait.
#[derive(Clone, Serialize, Deserialize)]
pub enum Upload {
    Whole(Key),
    Parts { name: String, count: u32 },
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum Destination {
    /// A unit for each folder and each file. With `merge`, what the transaction already has at the
    /// same path is not added again, and what operating systems leave in folders is left out.
    Tree {
        parent: Option<UnitId>,
        merge: bool,
    },
    Object(ObjectName),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Intake {
    transaction: OperationId,
    upload: Upload,
    destination: Destination,
}

impl JobState for Intake {
    const KIND: &str = "CollectUpload";

    fn job(&self) -> &dyn Job {
        self
    }
}

fn sources_key(run: &JobRun, batch: u32) -> Key {
    run.staged(format_args!("sources-{batch}.json"))
}

fn files_key(run: &JobRun, batch: u32) -> Key {
    run.staged(format_args!("files-{batch}.json"))
}

pub(crate) async fn examined(run: &JobRun, batch: u32) -> Result<Vec<StagedFile>> {
    Ok(run.core.get_json(&files_key(run, batch)).await?)
}

impl Workspace {
    /// Refuses an upload before its bytes are received.
    pub async fn admit_upload(&self, transaction: &str, to: Destination) -> Result<OperationId> {
        let mut draft = self.read(parse_id(transaction)?).await?;
        draft.transaction.require(&[Status::Open])?;
        match to {
            Destination::Tree { parent: Some(parent), .. } => drop(draft.load_unit(parent).await?),
            Destination::Tree { parent: None, .. } => {}
            Destination::Object(name) => drop(draft.object(name).await?),
        }
        Ok(draft.id())
    }

    /// For an upload that may be too long for a request.
    pub async fn start_upload(
        &self,
        transaction: OperationId,
        upload: Upload,
        destination: Destination,
    ) -> Result<()> {
        let intake = Intake { transaction, upload, destination };
        Ok(self.core.start_job(self.logbook(UPLOAD, transaction), &intake).await?)
    }

    pub async fn take_upload(
        &self,
        transaction: OperationId,
        key: Key,
        destination: Destination,
    ) -> Result<()> {
        let intake = Intake { transaction, upload: Upload::Whole(key), destination };
        let mut run = JobRun { core: self.core.clone(), origin: self.origin.clone(), batches: 0 };
        let result = async {
            run.batches = intake.plan(&run).await?;
            let batches = stream::iter(0..run.batches).map(|batch| intake.work(&run, batch));
            batches.buffer_unordered(BATCHES_AT_ONCE).try_collect::<()>().await?;
            intake.add(&run).await
        };
        let result = result.await;
        if matches!(result, Err(Error::Refused(..))) {
            self.core.blobs().delete(vec![self.upload_key(transaction, self.origin.id)]).await?;
        }
        self.core.blobs().delete_folder(&layout::staging(self.tenant(), self.origin.id)).await?;
        result
    }

    /// Makes a blob this operation's upload, durably, and returns its size. It can be repeated.
    pub(crate) async fn keep_upload(&self, transaction: OperationId, from: &Key) -> Result<u64> {
        let (blobs, to) = (self.core.blobs(), self.upload_key(transaction, self.origin.id));
        if let Some(size) = blobs.size(from).await? {
            let limit = self.core.settings().limits.package_bytes;
            if size > limit {
                return Err(Refusal::TooLarge.with(messages::staged_upload_too_large(limit)));
            }
            blobs.relocate(vec![Move { from: from.clone(), to: to.clone(), size }]).await?;
        }
        blobs.sync().await?;
        Ok(blobs.size(&to).await?.ok_or_else(messages::staged_upload_gone)?)
    }
}

impl Intake {
    async fn keep(&self, workspace: &Workspace, run: &JobRun) -> Result<u64> {
        let blobs = run.core.blobs();
        if let Some(size) = blobs.size(&workspace.upload_key(self.transaction, run.id())).await? {
            return Ok(size);
        }
        match &self.upload {
            Upload::Whole(key) => {
                let size = workspace.keep_upload(self.transaction, key).await?;
                Ok(blobs.delete(vec![key.clone()]).await.map(|()| size)?)
            }
            Upload::Parts { name, count } => {
                let (parts, joined) =
                    (workspace.parts_folder(self.transaction, name)?, run.staged("joined"));
                workspace.join_parts(&parts, *count, &joined).await?;
                let size = workspace.keep_upload(self.transaction, &joined).await?;
                Ok(blobs.delete_folder(&parts).await.map(|()| size)?)
            }
        }
    }

    async fn add(&self, run: &JobRun) -> Result<()> {
        let workspace = Workspace::of_operation(&run.core, &run.origin);
        while let Some(mut draft) = workspace.edit_once(self.transaction).await? {
            match self.destination {
                Destination::Object(name) => {
                    for file in examined(run, 0).await? {
                        draft.set_file(name, file).await?;
                    }
                }
                Destination::Tree { parent, merge } => {
                    let listing = run.core.get_json(&run.staged(LISTING)).await?;
                    draft.add_tree(run, listing, parent, merge).await?;
                }
            }
            if draft.save().await?.is_some() {
                break;
            }
        }
        Ok(())
    }
}

#[async_trait]
impl Job for Intake {
    async fn plan(&self, run: &JobRun) -> Result<u32> {
        let workspace = Workspace::of_operation(&run.core, &run.origin);
        let whole = Source {
            upload: run.id(),
            upload_size: self.keep(&workspace, run).await?,
            entry: None,
        };
        let sources = match self.destination {
            Destination::Object(_) => vec![whole],
            Destination::Tree { merge, .. } => {
                let key = workspace.upload_key(self.transaction, run.id());
                let reader = run.core.download_sized(key, whole.upload_size).reader();
                let (listing, files) =
                    blocking(move || Listing::read(reader, &whole, merge)).await?;
                workspace.read(self.transaction).await?.admit(if merge {
                    0
                } else {
                    files.len()
                })?;
                run.core.put_json(run.staged(LISTING), &listing).await?;
                files
            }
        };
        let (mut batches, mut start, mut bytes) = (0, 0, 0);
        for (place, source) in sources.iter().enumerate() {
            bytes += source.size();
            if bytes >= BATCH_BYTES || place + 1 - start == BATCH || place + 1 == sources.len() {
                run.core.put_json(sources_key(run, batches), &&sources[start..=place]).await?;
                (batches, start, bytes) = (batches + 1, place + 1, 0);
            }
        }
        Ok(batches)
    }

    async fn work(&self, run: &JobRun, batch: u32) -> Result<()> {
        let workspace = Workspace::of_operation(&run.core, &run.origin);
        let sources: Vec<Source> = run.core.get_json(&sources_key(run, batch)).await?;
        let declared_name = match self.destination {
            Destination::Object(name) => {
                workspace.read(self.transaction).await?.object(name).await?.1.file_name()?
            }
            Destination::Tree { .. } => String::new(),
        };
        let (identifier, transaction) = (format_identifier(&run.core).await?, self.transaction);
        let spare = run.staged(format_args!("unpacked-{batch}"));
        let files = blocking(move || {
            let (mut opener, mut buffer) = (workspace.opener(transaction), vec![0; 256 << 10]);
            let examine = |source: Source| {
                let (mut digest, mut probe, mut small) =
                    (Sha512::new(), identifier.probe(), Vec::new());
                let mut reader = opener.open(&source)?;
                while let count @ 1.. = reader.read(&mut buffer).map_err(ContainerError::from)? {
                    digest.update(&buffer[..count]);
                    probe.update(&buffer[..count]);
                    if source.size() <= SMALL {
                        small.extend_from_slice(&buffer[..count]);
                    }
                }
                drop(reader);
                let name = source.entry.as_ref().map_or(&declared_name, |entry| &entry.name);
                let found = match source.size() <= SMALL {
                    true => probe.finish(name, || Ok(Cursor::new(small)))?,
                    // The inside of an office file is read by ranges, which a packed one forbids.
                    false => probe.finish(name, || {
                        let mut copy = workspace.core.writer(spare.clone());
                        io::copy(&mut opener.open(&source).map_err(io::Error::other)?, &mut copy)?;
                        let size = copy.finish().map_err(io::Error::other)?.size;
                        Ok(workspace.core.download_sized(spare.clone(), size).reader())
                    })?,
                };
                let format = found.map(|found| found.format.puid.clone());
                Ok(StagedFile { source, sha512: hex::encode(digest.finalize()), format })
            };
            sources.into_iter().map(examine).collect::<Result<Vec<_>>>()
        });
        let files = files.await?;
        Ok(run.core.put_json(files_key(run, batch), &files).await?)
    }

    async fn finish(&self, run: &JobRun, _change: &mut Change) -> Result<()> {
        self.add(run).await
    }

    fn needs_lock(&self) -> bool {
        false
    }
}
