//! Staged objects one at a time: declaring one, giving it its file, and reading both back.

use std::io;

use chartrier_core::operation::Download;
use chartrier_core::store::blocking;
use chartrier_core::{Error, Result};
use chartrier_holdings::referential::format_identifier;
use chartrier_holdings::unit::{Group, Object, StoredObject, Usage};
use chartrier_ports::{GroupId, OperationId, UnitId};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::draft::Draft;
use crate::staged::{Packed, StagedFile, StagedGroup, StagedObject};
use crate::workspace::{parse_id, unknown};
use crate::{Workspace, messages};

const MOST_OBJECTS: usize = 1000;

/// An object as the routes name it.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct ObjectName {
    unit: UnitId,
    usage: Usage,
    rank: u32,
}

impl ObjectName {
    pub fn parse(unit: &str, usage: &str, version: &str) -> Result<Self> {
        let known = Usage::parse(usage).zip(version.parse().ok());
        let (usage, rank) = known.ok_or_else(|| messages::staged_usage_unknown(usage, version))?;
        Ok(Self { unit: parse_id(unit)?, usage, rank })
    }

    pub fn transaction(self) -> OperationId {
        self.unit.origin()
    }

    fn names(self, object: &StagedObject) -> bool {
        (object.usage, object.rank) == (self.usage, self.rank)
    }

    fn undeclared(self) -> Error {
        unknown(format_args!("{}/{}_{}", self.unit, self.usage, self.rank))
    }
}

impl Draft {
    /// A declared binary object, and its group.
    pub(crate) async fn object(&mut self, name: ObjectName) -> Result<(GroupId, StagedObject)> {
        let id = self.load_unit(name.unit).await?.group.ok_or_else(|| name.undeclared())?;
        let objects = &self.load_group(id).await?.objects;
        let object = objects.iter().find(|object| name.names(object) && !object.is_physical);
        Ok((id, object.cloned().ok_or_else(|| name.undeclared())?))
    }

    pub(crate) async fn set_file(&mut self, name: ObjectName, file: StagedFile) -> Result<()> {
        let (group, _) = self.object(name).await?;
        let objects =
            self.groups.get_mut(group.position()).into_iter().flat_map(|it| &mut it.objects);
        objects.filter(|object| name.names(object)).for_each(|it| it.file = Some(file.clone()));
        Ok(())
    }

    /// The unit's group, which is made if it has none.
    pub(crate) async fn group_for(&mut self, unit: UnitId) -> Result<&mut StagedGroup> {
        let id = match self.load_unit(unit).await?.group {
            Some(id) => self.load_group(id).await?.id,
            None => {
                let id = self.next_group_id();
                self.groups.load_tail().await?;
                self.groups.push(StagedGroup { id, objects: Vec::new(), logbook: Vec::new() });
                *self.unit_mut(unit)?.group.insert(id)
            }
        };
        self.groups.get_mut(id.position()).ok_or_else(|| unknown(id))
    }
}

/// Vitam shows a staged group under its stored names: `_id` for `#id`, and so on.
fn with_stored_names(json: Value) -> Value {
    let rename = |(name, value): (String, Value)| {
        let name = match name.strip_prefix('#') {
            Some("unitups") => "_up".into(),
            Some("originating_agency") => "_sp".into(),
            Some("nbobjects") => "_nbc".into(),
            Some(rest) => format!("_{rest}"),
            None => name,
        };
        (name, with_stored_names(value))
    };
    match json {
        Value::Object(members) => members.into_iter().map(rename).collect(),
        Value::Array(items) => items.into_iter().map(with_stored_names).collect(),
        other => other,
    }
}

impl Workspace {
    /// A usage starts at version 1, and goes up by one.
    pub async fn declare_object(&self, name: ObjectName, body: &Value) -> Result<Value> {
        let info = body.get("FileInfo").filter(|info| info["Filename"].is_string());
        let info = info.ok_or_else(|| messages::collect_member_missing("FileInfo.Filename"))?;
        if name.usage == Usage::PhysicalMaster {
            return Err(messages::staged_usage_unknown(name.usage, name.rank).into());
        }
        let metadata = Packed::of(&json!({"FileInfo": info}))?;
        loop {
            let mut draft = self.edit_content(name.transaction()).await?;
            let id = draft.new_object_id();
            let group = draft.group_for(name.unit).await?;
            let earlier = group.objects.iter().filter(|object| object.usage == name.usage);
            let expected = earlier.map(|object| object.rank).max().unwrap_or(0).saturating_add(1);
            if name.rank != expected {
                return Err(messages::staged_version_expected(name.usage, expected).into());
            }
            if group.objects.len() >= MOST_OBJECTS {
                return Err(messages::staged_group_full(MOST_OBJECTS).into());
            }
            let ObjectName { usage, rank, .. } = name;
            let metadata = metadata.clone();
            let object = StagedObject { id, usage, rank, is_physical: false, metadata, file: None };
            let shown = json!({
                "_id": id, "DataObjectGroupId": group.id, "DataObjectVersion": object.version(),
                "FileInfo": info,
            });
            group.objects.push(object);
            if draft.save().await?.is_some() {
                return Ok(shown);
            }
        }
    }

    pub async fn group(&self, id: &str) -> Result<Value> {
        let id: GroupId = parse_id(id)?;
        let mut draft = self.read(id.origin()).await?;
        let formats = format_identifier(&self.core).await?;
        let agency = draft.transaction.terms.originating_agency_identifier.as_deref();
        let mut group = Group::new(id, agency);
        for object in &draft.load_group(id).await?.objects {
            let mut metadata: Map<String, Value> = object.metadata.unpack()?;
            if let Some(file) = &object.file {
                metadata.insert("Uri".into(), object.uri()?.into());
                if let Some(format) = file.format.as_ref().and_then(|puid| formats.format(puid)) {
                    let found = json!({
                        "FormatId": format.puid, "FormatLitteral": format.name, "MimeType": format.mime_type,
                    });
                    metadata.insert("FormatIdentification".into(), found);
                }
            }
            let stored =
                |file: &StagedFile| StoredObject::new(file.source.size(), file.sha512.clone());
            let file = object.file.as_ref().map(stored);
            group.objects.push(Object::new(object.id, object.usage, object.rank, file, metadata));
        }
        group.objects.sort_by_key(|object| (object.usage, object.rank));
        draft.units.load_all().await?;
        group.units =
            draft.units.iter().filter(|it| it.group == Some(id)).map(|it| it.id).collect();
        let mut json = group.to_json(self.tenant());
        json["#opi"] = json!(draft.id());
        Ok(with_stored_names(json))
    }

    /// The file of an object, and its name. One that came in a container is unpacked the first time.
    pub async fn file(&self, name: ObjectName) -> Result<(Download, String)> {
        let transaction = name.transaction();
        let (_, object) = self.read(transaction).await?.object(name).await?;
        let file_name = object.file_name()?;
        let source = object.file.ok_or_else(|| name.undeclared())?.source;
        let (mut key, size) = (self.upload_key(transaction, source.upload), source.size());
        if source.entry.is_some() {
            key = self.content(transaction).join(format_args!("unpacked/{}", object.id));
            if self.core.blobs().size(&key).await? != Some(size) {
                let (mut opener, mut copy) =
                    (self.opener(transaction), self.core.writer(key.clone()));
                blocking(move || {
                    io::copy(&mut opener.open(&source)?, &mut copy)?;
                    Ok::<_, Error>(copy.finish()?)
                })
                .await?;
            }
        }
        Ok((self.core.download_sized(key, size), file_name))
    }
}
