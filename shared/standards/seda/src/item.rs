//! What a manifest holds. The reader gives these types and the writers take them.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::model::types;
use crate::{Management, SedaVersion};

/// One part of a package, given when its element closes: children come before their parent.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Item {
    Unit(Box<Unit>),
    Link(UnitLink),
    Object(Box<DataObject>),
    Group(Group),
}

/// An `ArchiveUnit` that has a `Content`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Unit {
    pub id: String,
    pub line: u64,
    /// The rank of its start tag among the units, from 0. Links are not counted.
    pub position: u64,
    /// The unit whose element encloses this one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub parent: Option<String>,
    /// The version that it was described in, if it comes from a manifest.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub seda_version: Option<SedaVersion>,
    /// `ArchiveUnitProfile`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub profile: Option<String>,
    pub content: Map<String, Value>,
    #[serde(skip_serializing_if = "Management::is_empty")]
    pub management: Management,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub logbook: Vec<Event>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub update_operation: Option<UpdateOperation>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub references: Vec<ObjectReference>,
}

/// An `ArchiveUnit` that only holds an `ArchiveUnitRefId`: `target` is a child of `parent`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct UnitLink {
    pub id: String,
    pub line: u64,
    /// None for a link that no unit encloses.
    pub parent: Option<String>,
    pub target: String,
}

/// How a unit names its objects.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ObjectReference {
    /// `DataObjectReferenceId`: an object of the manifest.
    Object(String),
    /// `DataObjectGroupReferenceId`: a group of the manifest.
    Group(String),
    /// `DataObjectGroupExistingReferenceId`: a group that the archive already keeps.
    ExistingGroup(String),
}

/// Says that a unit of the manifest stands for one that the archive already keeps.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct UpdateOperation {
    pub target: ExistingUnit,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub to_delete: Vec<String>,
    #[serde(default)]
    pub full_update: bool,
}

/// How an [`UpdateOperation`] finds its unit.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ExistingUnit {
    SystemId(String),
    Metadata { name: String, value: String },
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum ObjectKind {
    #[default]
    Binary,
    Physical,
}

impl ObjectKind {
    pub(crate) fn element_name(self) -> &'static str {
        match self {
            Self::Binary => "BinaryDataObject",
            Self::Physical => "PhysicalDataObject",
        }
    }

    pub(crate) fn type_name(self) -> &'static str {
        match self {
            Self::Binary => types::BINARY_OBJECT,
            Self::Physical => types::PHYSICAL_OBJECT,
        }
    }
}

/// A `BinaryDataObject` or a `PhysicalDataObject`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct DataObject {
    pub id: String,
    pub line: u64,
    pub kind: ObjectKind,
    /// The `DataObjectGroup` element that encloses it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub enclosing_group: Option<String>,
    /// `DataObjectGroupId`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub declared_group: Option<String>,
    /// `DataObjectGroupReferenceId`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub referenced_group: Option<String>,
    /// `DataObjectVersion`, such as `BinaryMaster_1`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub version: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub uri: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none", with = "base64_text")]
    pub attachment: Option<Vec<u8>>,
    /// Hexadecimal or base64, as written, without white space.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub digest: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub algorithm: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub size: Option<u64>,
    /// The rest: `FormatIdentification`, `FileInfo`, `Metadata`, `PhysicalId` and so on.
    pub metadata: Map<String, Value>,
}

/// What a `DataObjectGroup` element holds besides its objects.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Group {
    pub id: String,
    pub line: u64,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub logbook: Vec<Event>,
}

/// An `Event` of a `LogBook` or of a reply, under the keys that logbooks use.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Event {
    #[serde(rename = "evId", skip_serializing_if = "Option::is_none")]
    pub identifier: Option<String>,
    /// `EventTypeCode`.
    #[serde(rename = "evTypeProc", skip_serializing_if = "Option::is_none")]
    pub type_code: Option<String>,
    /// `EventType`.
    #[serde(rename = "evType", skip_serializing_if = "Option::is_none")]
    pub event_type: Option<String>,
    #[serde(rename = "evDateTime")]
    pub date_time: String,
    #[serde(rename = "evTypeDetail", skip_serializing_if = "Option::is_none")]
    pub detail: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub outcome: Option<String>,
    #[serde(rename = "outDetail", skip_serializing_if = "Option::is_none")]
    pub outcome_detail: Option<String>,
    /// `OutcomeDetailMessage`.
    #[serde(rename = "outMessg", skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    #[serde(rename = "evDetData", skip_serializing_if = "Option::is_none")]
    pub detail_data: Option<String>,
    /// Linked agents, `DataObjectReferenceId` and extension elements.
    #[serde(flatten)]
    pub other: Map<String, Value>,
}

/// What a message says around its units and objects. What could not be read is absent.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Header {
    pub comments: Vec<String>,
    pub date: Option<String>,
    pub message_identifier: Option<String>,
    pub archival_agreement: Option<String>,
    pub archival_agency: Option<String>,
    pub transferring_agency: Option<String>,
    pub archival_profile: Option<String>,
    pub service_level: Option<String>,
    pub acquisition_information: Option<String>,
    pub legal_status: Option<String>,
    pub originating_agency: Option<String>,
    pub submission_agency: Option<String>,
    /// The rules of `ManagementMetadata`, which apply to the root units.
    pub management: Management,
    /// The `LogBook` of `ManagementMetadata`.
    pub logbook: Vec<Event>,
    /// The rest, such as `CodeListVersions`, `Signature` and `RelatedTransferReference`.
    pub other: Map<String, Value>,
}

mod base64_text {
    use base64::prelude::{BASE64_STANDARD, Engine};
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    pub(super) fn serialize<S: Serializer>(
        bytes: &Option<Vec<u8>>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        bytes.as_ref().map(|bytes| BASE64_STANDARD.encode(bytes)).serialize(serializer)
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Option<Vec<u8>>, D::Error> {
        let text = Option::<String>::deserialize(deserializer)?;
        text.map(|text| BASE64_STANDARD.decode(text).map_err(D::Error::custom)).transpose()
    }
}
