//! Adds to a transaction the units and objects of a SIP that has passed the checks of an ingest.

use std::collections::HashMap;

use bytes::Bytes;
use chartrier_container::Entry;
use chartrier_core::error::broken;
use chartrier_core::logbook::Origin;
use chartrier_core::{Core, Result};
use chartrier_holdings::unit::{Group, Unit};
use chartrier_ports::{Fault, GroupId, Key, ObjectId, OperationId, UnitId};
use chartrier_seda as seda;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::Workspace;
use crate::staged::{Packed, Source, StagedFile, StagedGroup, StagedObject, StagedUnit};

/// Gathers a SIP batch by batch, under the ids that its ingest would have given.
pub struct SipImport {
    workspace: Workspace,
    transaction: OperationId,
    container_size: u64,
    units: Vec<StagedUnit>,
    groups: Vec<StagedGroup>,
}

/// The id that each unit, group and object takes in the transaction.
struct NewIds(HashMap<String, String>);

impl NewIds {
    fn rewrite(&self, value: &mut Value) {
        match value {
            Value::String(text) => *text = self.0.get(text).unwrap_or(text).clone(),
            Value::Array(items) => items.iter_mut().for_each(|item| self.rewrite(item)),
            Value::Object(members) => members.values_mut().for_each(|item| self.rewrite(item)),
            _ => {}
        }
    }

    /// Descriptions and events cite ids too, so every text is looked at.
    fn apply<T: Serialize + DeserializeOwned>(&self, item: &T) -> Result<T, Fault> {
        let mut json: Value = Packed::of(item)?.unpack()?;
        self.rewrite(&mut json);
        Packed::of(&json)?.unpack()
    }
}

impl SipImport {
    /// Takes the container, in which the files will be read.
    pub async fn new(
        core: &Core,
        origin: &Origin,
        transaction: OperationId,
        container: &Key,
    ) -> Result<Self> {
        let workspace = Workspace::of_operation(core, origin);
        workspace.read(transaction).await?;
        let container_size = workspace.keep_upload(transaction, container).await?;
        Ok(Self { workspace, transaction, container_size, units: Vec::new(), groups: Vec::new() })
    }

    pub fn add_unit(&mut self, unit: Unit) -> Result<()> {
        let item = seda::Unit {
            seda_version: Some(unit.seda_version),
            profile: unit.profile,
            content: unit.content,
            management: unit.management,
            logbook: unit.prior_events,
            ..seda::Unit::default()
        };
        let staged = StagedUnit::new(unit.id, unit.lineage.parents, &item)?;
        self.units.push(StagedUnit { group: unit.group, agency: unit.agency, ..staged });
        Ok(())
    }

    /// Each file is an entry of the container, or was written inside the manifest.
    pub async fn add_group(
        &mut self,
        group: Group,
        entries: &HashMap<ObjectId, Entry>,
        inline: &HashMap<ObjectId, Bytes>,
    ) -> Result<()> {
        let mut objects = Vec::new();
        for mut object in group.objects {
            let format = object.text("FormatIdentification", "FormatId");
            let format = format.filter(|puid| *puid != "unknown").map(str::to_owned);
            let file = match object.file {
                Some(file) => {
                    let source =
                        self.source(entries.get(&object.id), inline.get(&object.id)).await?;
                    Some(StagedFile { source, sha512: file.sha512, format })
                }
                None => None,
            };
            object.metadata.retain(|name, _| !matches!(name.as_str(), "Uri" | "Attachment@"));
            objects.push(StagedObject {
                id: object.id,
                usage: object.usage,
                rank: object.rank,
                is_physical: file.is_none(),
                metadata: Packed::of(&object.metadata)?,
                file,
            });
        }
        self.groups.push(StagedGroup { id: group.id, objects, logbook: group.prior_events });
        Ok(())
    }

    async fn source(&self, entry: Option<&Entry>, inline: Option<&Bytes>) -> Result<Source, Fault> {
        if entry.is_some() {
            let (upload, upload_size) = (self.workspace.origin.id, self.container_size);
            return Ok(Source { upload, upload_size, entry: entry.cloned() });
        }
        let bytes = inline.ok_or_else(|| broken("an imported object has no file"))?;
        let upload = OperationId::generate();
        let key = self.workspace.upload_key(self.transaction, upload);
        self.workspace.core.blobs().put_new(&key, bytes.clone()).await?;
        Ok(Source { upload, upload_size: bytes.len() as u64, entry: None })
    }

    pub async fn finish(mut self) -> Result<()> {
        self.units.sort_by_key(|unit| unit.id);
        while let Some(mut draft) = self.workspace.edit_once(self.transaction).await? {
            draft.admit(self.units.len())?;
            let mut ids = NewIds(HashMap::new());
            for (unit, position) in self.units.iter().zip(draft.units.next_position()..) {
                ids.0.insert(
                    unit.id.to_string(),
                    UnitId::at(self.transaction, position).to_string(),
                );
            }
            for (group, position) in self.groups.iter().zip(draft.groups.next_position()..) {
                ids.0.insert(
                    group.id.to_string(),
                    GroupId::at(self.transaction, position).to_string(),
                );
                for object in &group.objects {
                    ids.0.insert(object.id.to_string(), draft.new_object_id().to_string());
                }
            }
            draft.units.load_tail().await?;
            draft.groups.load_tail().await?;
            for unit in &self.units {
                let mut new = StagedUnit { id: draft.next_unit_id(), ..ids.apply(unit)? };
                // A stand-in goes on naming its unit of the archive.
                if unit.id.origin() != self.workspace.origin.id {
                    new.description = unit.description.clone();
                }
                draft.units.push(new);
            }
            for group in &self.groups {
                let id = draft.next_group_id();
                draft.groups.push(StagedGroup { id, ..ids.apply(group)? });
            }
            if draft.save().await?.is_some() {
                break;
            }
        }
        Ok(())
    }
}
