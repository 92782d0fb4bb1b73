//! Makes a unit of each folder and each file of an uploaded container.

use std::collections::HashMap;
use std::io::Read;

use chartrier_container::{Error as ContainerError, is_system_file, list_with_folders};
use chartrier_core::operation::JobRun;
use chartrier_core::store::{BlobReader, blocking};
use chartrier_core::{Error, Refusal, Result};
use chartrier_finding::Finding;
use chartrier_holdings::unit::Usage;
use chartrier_ports::UnitId;
use chartrier_seda as seda;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::draft::Draft;
use crate::intake::examined;
use crate::staged::{Packed, Source, StagedFile, StagedGroup, StagedObject, StagedUnit};
use crate::{MetadataFormat, messages};

/// What a container holds besides the files that become units.
#[derive(Serialize, Deserialize)]
pub(crate) struct Listing {
    folders: Vec<String>,
    metadata: Vec<(MetadataFormat, Source)>,
    notes: Vec<Finding>,
}

impl Listing {
    /// With `merge`, a metadata file may also lie in the one folder that holds all the rest.
    pub(crate) fn read(
        reader: BlobReader,
        whole: &Source,
        merge: bool,
    ) -> Result<(Self, Vec<Source>)> {
        let (mut entries, mut folders) = list_with_folders(reader)?;
        let system: Vec<_> =
            entries.extract_if(.., |it| merge && is_system_file(&it.name)).collect();
        folders.retain(|name| !(name.is_empty() || merge && is_system_file(name)));
        let notes = system
            .first()
            .map(|first| messages::system_files_left_out(system.len()).in_file(&first.name));
        let top = entries.first().and_then(|entry| entry.name.split_inclusive('/').next());
        let wraps = |top: &&str| {
            merge && top.ends_with('/') && entries.iter().all(|it| it.name.starts_with(top))
        };
        let prefix = top.filter(wraps).unwrap_or_default().to_owned();
        let (mut metadata, mut files) = (Vec::new(), Vec::new());
        for entry in entries {
            let format = entry.name.strip_prefix(&prefix).and_then(MetadataFormat::of_file);
            let source = Source { entry: Some(entry), ..*whole };
            match format {
                Some(format) => metadata.push((format, source)),
                None => files.push(source),
            }
        }
        Ok((Self { folders, metadata, notes: notes.into_iter().collect() }, files))
    }
}

struct Builder<'a> {
    draft: &'a mut Draft,
    top: Option<UnitId>,
    folders: HashMap<String, UnitId>,
    /// The units that earlier uploads made of files, where they must not be made again.
    earlier: HashMap<String, Vec<UnitId>>,
}

impl Builder<'_> {
    fn unit(&mut self, path: &str, level: &str) -> Result<StagedUnit> {
        let (parent, title) = match path.rsplit_once('/') {
            Some((folder, name)) => (Some(self.folder(folder)?), name),
            None => (self.top, path),
        };
        let content = [("DescriptionLevel", level), ("Title", title)];
        let content = content.into_iter().map(|(name, text)| (name.into(), text.into())).collect();
        let item = seda::Unit { content, ..seda::Unit::default() };
        let unit = StagedUnit::new(self.draft.next_unit_id(), parent.into_iter().collect(), &item)?;
        Ok(StagedUnit { path: Some(path.into()), ..unit })
    }

    fn folder(&mut self, path: &str) -> Result<UnitId> {
        if let Some(id) = self.folders.get(path) {
            return Ok(*id);
        }
        let unit = self.unit(path, "RecordGrp")?;
        let id = *self.folders.entry(path.into()).or_insert(unit.id);
        self.draft.units.push(unit);
        Ok(id)
    }

    async fn is_known(&mut self, path: &str, file: &StagedFile) -> Result<bool> {
        for id in self.earlier.get(path).cloned().unwrap_or_default() {
            let Some(group) = self.draft.load_unit(id).await?.group else { continue };
            if self.draft.load_group(group).await?.files().any(|it| it.sha512 == file.sha512) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    async fn file(&mut self, file: StagedFile) -> Result<()> {
        let path = file.source.entry.as_ref().map(|entry| entry.name.clone()).unwrap_or_default();
        if self.is_known(&path, &file).await? {
            return Ok(());
        }
        let (unit, id) = (self.unit(&path, "Item")?, self.draft.next_group_id());
        let object = StagedObject {
            id: self.draft.new_object_id(),
            usage: Usage::BinaryMaster,
            rank: 1,
            is_physical: false,
            metadata: Packed::of(&json!({"FileInfo": {"Filename": path.rsplit('/').next()}}))?,
            file: Some(file),
        };
        self.draft.groups.push(StagedGroup { id, objects: vec![object], logbook: Vec::new() });
        self.draft.units.push(StagedUnit { group: Some(id), ..unit });
        Ok(())
    }
}

impl Draft {
    pub(crate) async fn add_tree(
        &mut self,
        run: &JobRun,
        listing: Listing,
        top: Option<UnitId>,
        merge: bool,
    ) -> Result<()> {
        let (mut folders, mut earlier) = (HashMap::new(), HashMap::<_, Vec<_>>::new());
        let first_new = self.units.next_position();
        if let Some(top) = top {
            self.load_unit(top).await?;
        }
        if merge {
            self.units.load_all().await?;
            for unit in self.units.iter() {
                match (unit.path.clone(), unit.group) {
                    (Some(path), None) => drop(folders.insert(path, unit.id)),
                    (Some(path), Some(_)) => earlier.entry(path).or_default().push(unit.id),
                    (None, _) => {}
                }
            }
        }
        let mut builder = Builder { draft: self, top, folders, earlier };
        builder.draft.units.load_tail().await?;
        for path in &listing.folders {
            builder.folder(path)?;
        }
        for batch in 0..run.batches {
            builder.draft.groups.load_tail().await?;
            for file in examined(run, batch).await? {
                builder.file(file).await?;
            }
            builder.draft.admit(0)?;
            // Memory then holds one batch, whatever the size of the upload.
            builder.draft.groups.flush().await?;
            builder.draft.units.flush().await?;
            builder.draft.units.load_tail().await?;
        }
        self.transaction.note(listing.notes);
        for (format, source) in listing.metadata {
            let name = source.entry.as_ref().map(|entry| entry.name.clone()).unwrap_or_default();
            let bytes = self.read_metadata(source).await?;
            self.describe(format, &bytes, &name, if merge { 0 } else { first_new }).await?;
        }
        Ok(())
    }

    async fn read_metadata(&self, source: Source) -> Result<Vec<u8>> {
        if source.size() > MetadataFormat::LARGEST as u64 {
            return Err(
                Refusal::TooLarge.with(messages::staged_upload_too_large(MetadataFormat::LARGEST))
            );
        }
        let mut opener = self.workspace.opener(self.id());
        blocking(move || {
            let mut bytes = Vec::new();
            opener.open(&source)?.read_to_end(&mut bytes).map_err(ContainerError::from)?;
            Ok::<_, Error>(bytes)
        })
        .await
    }
}
