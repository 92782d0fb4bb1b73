//! Reads each object once: its bytes feed the digests, the format matcher, the antivirus and the
//! staged copy together.

use std::io::{self, Read, Write};
use std::sync::LazyLock;

use bytes::Bytes;
use chartrier_container::Entry;
use chartrier_core::Result;
use chartrier_core::store::BlobReader;
use chartrier_ports::{Checksum, Fault, ObjectId};
use chartrier_pronom::{ContainerFile, Format, Identifier, SignatureFile};
use chartrier_seda::DataObject;
use tokio::runtime::Handle;

use crate::antivirus::Scanning;
use crate::batch::Batch;
use crate::bundle::Bundle;
use crate::container::{each_chunk, each_chunk_in_parallel, note_refusal};
use crate::digest::{Algorithm, Digested, Digests};
use crate::plan::BATCH_BYTES;
use crate::verdict::Verdicts;
use crate::{IngestCapability, Transfer};

/// Objects up to this size are staged together.
const SMALL_OBJECT: u64 = 1 << 20;
const STAGED_AT_ONCE: usize = 8 << 20;

static BUILT_IN: LazyLock<Identifier> =
    LazyLock::new(|| Identifier::new(&SignatureFile::built_in(), &ContainerFile::built_in()));

pub(crate) struct Reading<'a> {
    pub(crate) checksum: Checksum,
    pub(crate) digested: Digested,
    pub(crate) format: Option<&'a Format>,
}

/// Used inside `blocking`.
pub(crate) struct ObjectReader<'t, 'a> {
    transfer: &'t Transfer,
    batch: Batch,
    identifier: &'a Identifier,
    container: BlobReader,
    buffer: Vec<u8>,
    small: Vec<(ObjectId, Bytes)>,
    small_bytes: usize,
    bundles: Vec<Bundle>,
}

impl<'t, 'a> ObjectReader<'t, 'a> {
    pub(crate) fn new(
        transfer: &'t Transfer,
        batch: Batch,
        identifier: &'a Identifier,
    ) -> Result<Self, Fault> {
        Ok(Self {
            transfer,
            batch,
            identifier,
            container: transfer.container()?,
            buffer: Vec::new(),
            small: Vec::new(),
            small_bytes: 0,
            bundles: Vec::new(),
        })
    }

    /// Stages the object. `None` if its file cannot be unpacked.
    pub(crate) fn read(
        &mut self,
        object: &DataObject,
        entry: Option<&Entry>,
        algorithm: Algorithm,
        id: ObjectId,
        verdicts: &mut Verdicts,
    ) -> Result<Option<Reading<'a>>, Fault> {
        let reading = self.read_whole(object, entry, algorithm, id, verdicts);
        if self.small_bytes >= STAGED_AT_ONCE {
            self.flush()?;
        }
        note_refusal(reading, verdicts)
    }

    pub(crate) fn finish(mut self) -> Result<Vec<Bundle>, Fault> {
        self.flush().map(|()| self.bundles)
    }

    fn flush(&mut self) -> Result<(), Fault> {
        let small = std::mem::take(&mut self.small);
        self.small_bytes = 0;
        if small.is_empty() || !self.transfer.ingest.workflow.keeps_anything() {
            return Ok(());
        }
        let (transfer, batch, runtime) = (self.transfer, self.batch, Handle::current());
        if IngestCapability::of(&transfer.core).bundle_small_objects {
            let staged = transfer.stage_bundle(batch, self.bundles.len(), small);
            return runtime.block_on(staged).map(|bundle| self.bundles.push(bundle));
        }
        let small = small.into_iter().map(|(id, bytes)| (transfer.object_key(batch, id), bytes));
        runtime.block_on(transfer.core.blobs().put(small.collect()))
    }

    fn read_whole(
        &mut self,
        object: &DataObject,
        entry: Option<&Entry>,
        algorithm: Algorithm,
        id: ObjectId,
        verdicts: &mut Verdicts,
    ) -> Result<Reading<'a>> {
        let (core, inline) =
            (&self.transfer.core, object.attachment.as_deref().unwrap_or_default());
        let key = self.transfer.object_key(self.batch, id);
        let size = entry.map_or(inline.len() as u64, |entry| entry.size);
        let source: Box<dyn Read> = match entry {
            Some(entry) => Box::new(entry.open(&mut self.container)?),
            None => Box::new(inline),
        };
        let (mut digests, mut probe, mut scan) =
            (Digests::new(algorithm), self.identifier.probe(), Scanning::begin(core)?);
        let mut large = (size > SMALL_OBJECT).then(|| core.writer(key.clone()));
        let mut small = Vec::with_capacity(if large.is_some() { 0 } else { size as usize });
        let mut digest = |chunk: &[u8]| {
            digests.update(chunk);
            probe.update(chunk);
        };
        let mut keep = |chunk: &[u8]| {
            scan.write(chunk)?;
            Ok(large
                .as_mut()
                .map_or(&mut small as &mut dyn Write, |large| large)
                .write_all(chunk)?)
        };
        if size >= BATCH_BYTES {
            // Such an object is a batch to itself, which may leave the other cores idle.
            each_chunk_in_parallel(source, digest, keep)?;
        } else {
            each_chunk(source, &mut self.buffer, |chunk| {
                digest(chunk);
                keep(chunk)
            })?;
        }
        let name = entry.map_or(&object.id, |entry| &entry.name);
        scan.finish(name, verdicts)?;
        let is_small = large.is_none();
        let checksum = match large {
            Some(large) => large.finish()?,
            None => {
                let checksum = Checksum::of(&small);
                self.small_bytes += small.len();
                self.small.push((id, small.into()));
                checksum
            }
        };
        let reopen = || io::Result::Ok(core.download_sized(key.clone(), size).reader());
        let name = file_name(object, name);
        let mut found = probe.finish(name, reopen)?;
        // Vitam identifies with signatures of its own, and only then looks in the referential.
        // It also takes text for text, whatever the extension promises.
        for name in [name, ""].into_iter().filter(|_| core.settings().strict) {
            found = match self.small.last().filter(|_| is_small) {
                _ if found.is_some() => break,
                Some((_, bytes)) => BUILT_IN.identify(name, io::Cursor::new(bytes))?,
                None => BUILT_IN.identify(name, reopen()?)?,
            };
        }
        let format = found.map(|found| found.format);
        Ok(Reading { checksum, digested: digests.finish(), format })
    }
}

/// The name whose extension breaks ties between formats.
fn file_name<'a>(object: &'a DataObject, packed: &'a str) -> &'a str {
    let original = object.metadata.get("FileInfo").and_then(|info| info.get("Filename")?.as_str());
    let has_extension = object.attachment.is_none()
        && packed.rsplit('/').next().is_some_and(|name| name.contains('.'));
    original.filter(|_| !has_extension).unwrap_or(packed)
}
