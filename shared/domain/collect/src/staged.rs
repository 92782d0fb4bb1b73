//! Staged units and objects. Their free parts stay as JSON text, which takes a fraction of the memory.

use std::io::Read;

use chartrier_container::Entry;
use chartrier_core::Result;
use chartrier_core::error::broken;
use chartrier_core::store::{BlobReader, decode};
use chartrier_finding::Finding;
use chartrier_holdings::unit::Usage;
use chartrier_ports::{Fault, GroupId, Key, ObjectId, OperationId, UnitId};
use chartrier_seda::{self as seda, Event};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};
use serde_json::{Map, Value, json};

use crate::{Workspace, messages};

pub(crate) const MANAGEMENT: &str = "#management";
const PROFILE: &str = "ArchiveUnitProfile";
const LARGEST_DESCRIPTION: usize = 1 << 20;
const LONGEST_EXTENSION: usize = 16;

/// A value that is parsed only when it is needed.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Packed(Box<RawValue>);

impl Packed {
    pub(crate) fn of(value: &impl Serialize) -> Result<Self, Fault> {
        to_raw_value(value).map(Self).map_err(broken)
    }

    pub(crate) fn text(&self) -> &str {
        self.0.get()
    }

    pub(crate) fn unpack<T: DeserializeOwned>(&self) -> Result<T, Fault> {
        decode(self.text().as_bytes(), "a staged description")
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct StagedUnit {
    pub(crate) id: UnitId,
    /// Those of an imported SIP may be units of the archive.
    pub(crate) parents: Vec<UnitId>,
    /// Its path in the folder that it came from.
    pub(crate) path: Option<String>,
    pub(crate) group: Option<GroupId>,
    /// That of the SIP that it came from.
    pub(crate) agency: Option<String>,
    /// A [`seda::Unit`], without its links.
    pub(crate) description: Packed,
}

impl StagedUnit {
    pub(crate) fn new(id: UnitId, parents: Vec<UnitId>, item: &seda::Unit) -> Result<Self, Fault> {
        let description = Packed::of(item)?;
        Ok(Self { id, parents, path: None, group: None, agency: None, description })
    }

    pub(crate) fn item(&self) -> Result<seda::Unit, Fault> {
        self.description.unpack()
    }

    /// What clients may change, under the names of the access API.
    pub(crate) fn members(&self) -> Result<Map<String, Value>, Fault> {
        let seda::Unit { mut content, management, profile, .. } = self.item()?;
        content.extend(profile.map(|profile| (PROFILE.into(), profile.into())));
        content.insert(MANAGEMENT.into(), json!(management));
        Ok(content)
    }

    /// The reverse of `members`. Other system fields are the archive's to set, and are left out.
    pub(crate) fn set_members(&mut self, mut content: Map<String, Value>) -> Result<()> {
        fn take<T: DeserializeOwned + Default>(
            members: &mut Map<String, Value>,
            name: &str,
        ) -> Result<T, Finding> {
            let read = members.shift_remove(name).map(serde_json::from_value::<Option<T>>);
            let read =
                read.transpose().map_err(|it| messages::collect_bad_value(it).at_field(name));
            Ok(read?.flatten().unwrap_or_default())
        }
        let (management, profile) = (take(&mut content, MANAGEMENT)?, take(&mut content, PROFILE)?);
        content.retain(|name, value| !name.starts_with(['#', '_', '$']) && !value.is_null());
        let description = Packed::of(&seda::Unit { content, management, profile, ..self.item()? })?;
        if description.text().len() > LARGEST_DESCRIPTION {
            return Err(messages::staged_unit_too_large(LARGEST_DESCRIPTION).into());
        }
        // What is nested too deep to be read back must not be kept.
        description.unpack::<seda::Unit>().map_err(messages::collect_bad_value)?;
        self.description = description;
        Ok(())
    }
}

/// The plain title, or else the first one that has a language.
pub(crate) fn title_of(item: &seda::Unit) -> &str {
    fn first(value: &Value) -> Option<&str> {
        match value {
            Value::Array(items) => items.iter().find_map(first),
            Value::Object(members) => members.values().find_map(first),
            other => other.as_str(),
        }
    }
    ["Title", "Title_"].iter().find_map(|key| first(item.content.get(*key)?)).unwrap_or_default()
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct StagedGroup {
    pub(crate) id: GroupId,
    pub(crate) objects: Vec<StagedObject>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) logbook: Vec<Event>,
}

impl StagedGroup {
    pub(crate) fn files(&self) -> impl Iterator<Item = &StagedFile> {
        self.objects.iter().filter_map(|object| object.file.as_ref())
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct StagedObject {
    pub(crate) id: ObjectId,
    pub(crate) usage: Usage,
    pub(crate) rank: u32,
    pub(crate) is_physical: bool,
    /// `FileInfo`, `PhysicalId` and so on.
    pub(crate) metadata: Packed,
    /// None for a physical object, and for one that is only declared.
    pub(crate) file: Option<StagedFile>,
}

impl StagedObject {
    pub(crate) fn version(&self) -> String {
        format!("{}_{}", self.usage, self.rank)
    }

    pub(crate) fn file_name(&self) -> Result<String, Fault> {
        let metadata: Value = self.metadata.unpack()?;
        let name = metadata["FileInfo"]["Filename"].as_str();
        let packed = self.file.as_ref().and_then(|file| file.source.entry.as_ref());
        Ok(name.or(packed.map(|entry| entry.name.as_str())).unwrap_or(self.id.as_str()).into())
    }

    /// Its place in the SIP. Only a plain extension comes from its name.
    pub(crate) fn uri(&self) -> Result<String, Fault> {
        let name = self.file_name()?;
        let extension = name.rsplit_once('.').map(|(_, extension)| extension).filter(|extension| {
            (1..=LONGEST_EXTENSION).contains(&extension.len())
                && extension.bytes().all(|byte| byte.is_ascii_alphanumeric())
        });
        let suffix = extension.map(|extension| format!(".{}", extension.to_ascii_lowercase()));
        Ok(format!("Content/{}{}", self.id, suffix.unwrap_or_default()))
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct StagedFile {
    pub(crate) source: Source,
    pub(crate) sha512: String,
    /// Its PUID, if it was recognised.
    pub(crate) format: Option<String>,
}

/// Where the bytes of a file are. A container is kept as it came, and read in place.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Source {
    pub(crate) upload: OperationId,
    pub(crate) upload_size: u64,
    /// None if the upload is the file itself.
    pub(crate) entry: Option<Entry>,
}

impl Source {
    pub(crate) fn size(&self) -> u64 {
        self.entry.as_ref().map_or(self.upload_size, |entry| entry.size)
    }
}

/// Opens staged files, inside `blocking`. Those of one upload share its reader.
pub(crate) struct Opener {
    workspace: Workspace,
    transaction: OperationId,
    current: Option<(OperationId, BlobReader)>,
}

impl Workspace {
    pub(crate) fn upload_key(&self, transaction: OperationId, upload: OperationId) -> Key {
        self.content(transaction).join(format_args!("uploads/{upload}"))
    }

    pub(crate) fn opener(&self, transaction: OperationId) -> Opener {
        Opener { workspace: self.clone(), transaction, current: None }
    }
}

impl Opener {
    pub(crate) fn open(&mut self, source: &Source) -> Result<Box<dyn Read + '_>> {
        let reader = || {
            let key = self.workspace.upload_key(self.transaction, source.upload);
            self.workspace.core.download_sized(key, source.upload_size).reader()
        };
        let Some(entry) = &source.entry else { return Ok(Box::new(reader())) };
        let kept = self.current.take().filter(|(upload, _)| *upload == source.upload);
        let current = kept.unwrap_or_else(|| (source.upload, reader()));
        Ok(Box::new(entry.open(&mut self.current.insert(current).1)?))
    }
}
