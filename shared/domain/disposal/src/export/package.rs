//! Streams the zip to the store: the manifest, then each file, checked against its digest.

use std::io::{BufRead, Write};

use bytes::Bytes;
use chartrier_container::{Compression, ZipWriter};
use chartrier_core::commit::altered;
use chartrier_core::operation::JobRun;
use chartrier_core::store::{BlobWriter, blocking, layout};
use chartrier_core::{Core, Error, Moment, Result};
use chartrier_finding::Finding;
use chartrier_holdings::unit::{Group, Object, StoredObject, Unit};
use chartrier_ports::{BlobsExt, Fault, Key, Tenant};
use chartrier_seda::{Header, Message, PackageWriter, WriteError};
use futures_util::future::try_join_all;
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha512};
use tokio::runtime::Handle;

use super::envelope::envelope;
use super::folders::Folders;
use super::inventory::Inventory;
use super::items::{Items, entry_name};
use super::request::Request;
use super::storage;

/// Files up to this size are fetched whole, several at a time, as a cloud store answers slowly.
const SMALL: u64 = 4 << 20;
const AT_A_TIME: usize = 16;

/// Used inside `blocking`.
struct Packer {
    core: Core,
    tenant: Tenant,
    runtime: Handle,
    sets_misfits_aside: bool,
}

pub(super) async fn write(run: &JobRun, request: &Request, mut inventory: Inventory) -> Result<()> {
    let envelope =
        (!request.as_folders).then(|| envelope(&run.origin, request, &inventory)).transpose()?;
    let (core, tenant) = (run.core.clone(), run.tenant());
    let mut zip = ZipWriter::new(core.writer(storage::package(tenant, run.id())));
    let (kind, life_cycles, language) =
        (request.kind, request.life_cycles, core.settings().language);
    // Only a version that was asked for may be refused.
    let sets_misfits_aside = request.version.is_none();
    let packer = Packer { sets_misfits_aside, core, tenant, runtime: Handle::current() };
    let inventory = blocking(move || {
        zip.set_modified(Moment::now().millis() / 1000);
        let mut folders = None;
        if let Some((message, header)) = envelope {
            zip.start_file(layout::MANIFEST, Compression::Deflated)?;
            let items = Items { inventory: &inventory, kind, life_cycles, language };
            inventory.summary.warnings = packer.manifest(&mut zip, message, &header, &items)?;
        } else {
            folders = Some(packer.folders(&inventory)?);
        }
        for batch in &inventory.group_batches {
            packer.files(&mut zip, &packer.staged::<Group>(batch)?, &mut folders)?;
        }
        zip.finish()?.finish()?;
        Ok::<_, Error>(inventory)
    })
    .await?;
    if !inventory.summary.warnings.is_empty() {
        inventory.save(run).await?;
    }
    Ok(())
}

impl Packer {
    fn staged<T: DeserializeOwned>(&self, batch: &Key) -> Result<Vec<T>, Fault> {
        self.runtime.block_on(self.core.get_json(batch))
    }

    /// Returns its warnings.
    fn manifest(
        &self,
        sink: impl Write,
        message: Message,
        header: &Header,
        items: &Items,
    ) -> Result<Vec<Finding>> {
        let version = items.inventory.summary.seda_version;
        let mut writer = PackageWriter::new(sink, version, message, header).map_err(unwritten)?;
        if self.sets_misfits_aside {
            writer.set_misfits_aside();
        }
        for batch in &items.inventory.group_batches {
            for (group, objects) in self.staged(batch)?.into_iter().map(|group| items.group(group))
            {
                writer.group(&group, &objects).map_err(unwritten)?;
            }
        }
        for batch in &items.inventory.unit_batches {
            for (unit, children) in self.staged::<Unit>(batch)?.into_iter().map(|it| items.unit(it))
            {
                writer.unit(&unit, &children).map_err(unwritten)?;
            }
        }
        let warnings = writer.take_warnings();
        writer.finish().map(|_| warnings).map_err(unwritten)
    }

    fn folders(&self, inventory: &Inventory) -> Result<Folders, Fault> {
        let mut folders = Folders::default();
        for batch in &inventory.unit_batches {
            self.staged::<Unit>(batch)?.iter().for_each(|unit| folders.note(unit));
        }
        folders.arrange(inventory);
        Ok(folders)
    }

    fn files(
        &self,
        zip: &mut ZipWriter<BlobWriter>,
        groups: &[Group],
        folders: &mut Option<Folders>,
    ) -> Result<()> {
        let objects =
            groups.iter().flat_map(|group| group.objects.iter().map(|object| (group.id, object)));
        let files = objects.filter_map(|(group, object)| {
            let file = object.file.as_ref()?;
            Some((
                object,
                file,
                folders.as_mut().map_or_else(|| entry_name(object), |it| it.path(group, object)),
            ))
        });
        let (small, large): (Vec<_>, Vec<_>) = files.partition(|(_, file, _)| file.size <= SMALL);
        for files in small.chunks(AT_A_TIME) {
            let fetched = try_join_all(files.iter().map(|(object, ..)| self.fetch(object)));
            for ((object, file, name), bytes) in files.iter().zip(self.runtime.block_on(fetched)?) {
                self.check(object, file, Sha512::new_with_prefix(&bytes))?;
                zip.add_file(name, Compression::Stored, &bytes)?;
            }
        }
        large.into_iter().try_for_each(|(object, file, name)| self.stream(zip, object, file, &name))
    }

    async fn fetch(&self, object: &Object) -> Result<Bytes, Fault> {
        self.core.blobs().get(&layout::object(self.tenant, object.id)).await
    }

    /// Deflated, as readers that stream cannot find the end of a stored file of untold size.
    fn stream(
        &self,
        zip: &mut ZipWriter<BlobWriter>,
        object: &Object,
        file: &StoredObject,
        name: &str,
    ) -> Result<()> {
        let key = layout::object(self.tenant, object.id);
        let (mut reader, mut digest) =
            (self.core.download_sized(key, file.size).reader(), Sha512::new());
        zip.start_file(name, Compression::Deflated)?;
        while let chunk @ [_, ..] = reader.fill_buf()? {
            digest.update(chunk);
            zip.write_all(chunk)?;
            let length = chunk.len();
            reader.consume(length);
        }
        Ok(self.check(object, file, digest)?)
    }

    fn check(&self, object: &Object, file: &StoredObject, digest: Sha512) -> Result<(), Fault> {
        let is_intact = hex::encode(digest.finalize()) == file.sha512;
        if is_intact { Ok(()) } else { Err(altered(&layout::object(self.tenant, object.id))) }
    }
}

fn unwritten(error: WriteError) -> Error {
    match error {
        WriteError::Io(error) => error.into(),
        WriteError::Unfit(finding) => finding.into(),
    }
}
