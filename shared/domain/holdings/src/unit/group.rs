//! Object groups: the forms, digital or physical, of one same record.

use std::collections::BTreeSet;
use std::fmt;

use chartrier_core::commit::{Entry, Table};
use chartrier_ports::{GroupId, ObjectId, Tenant, UnitId};
use chartrier_query::find::UsageNumber;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::{Fields, Lineage};
use crate::unit::LifeCycle;

/// What an object is for: Vitam's qualifier.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema,
)]
pub enum Usage {
    PhysicalMaster,
    BinaryMaster,
    Dissemination,
    Thumbnail,
    TextContent,
}

impl Usage {
    pub const ALL: [Self; 5] = [
        Self::PhysicalMaster,
        Self::BinaryMaster,
        Self::Dissemination,
        Self::Thumbnail,
        Self::TextContent,
    ];

    pub fn parse(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|usage| usage.as_str() == name)
    }

    #[doc(hidden)]
    pub fn number(self) -> UsageNumber {
        UsageNumber(self as u8)
    }

    pub fn as_str(self) -> &'static str {
        match self {
            Self::PhysicalMaster => "PhysicalMaster",
            Self::BinaryMaster => "BinaryMaster",
            Self::Dissemination => "Dissemination",
            Self::Thumbnail => "Thumbnail",
            Self::TextContent => "TextContent",
        }
    }
}

impl fmt::Display for Usage {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.as_str())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct StoredObject {
    pub size: u64,
    /// In lower-case hexadecimal.
    pub sha512: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Object {
    pub id: ObjectId,
    pub usage: Usage,
    /// Its number among the objects of its usage.
    pub rank: u32,
    /// None for a physical object.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub file: Option<StoredObject>,
    /// `Uri`, `FormatIdentification`, `FileInfo`, `PhysicalId` and so on.
    pub metadata: Map<String, Value>,
    /// The version from which a preservation made it, such as `BinaryMaster_1`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[doc(hidden)]
    pub source: Option<String>,
    /// The verdict of its last analysis, such as `VALID_ALL`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[doc(hidden)]
    pub validity: Option<String>,
}

impl StoredObject {
    #[doc(hidden)]
    pub fn new(size: u64, sha512: String) -> Self {
        Self { size, sha512 }
    }
}

impl Object {
    #[doc(hidden)]
    pub fn new(
        id: ObjectId,
        usage: Usage,
        rank: u32,
        file: Option<StoredObject>,
        metadata: Map<String, Value>,
    ) -> Self {
        Self { id, usage, rank, file, metadata, source: None, validity: None }
    }

    /// Such as `BinaryMaster_1`.
    pub fn version(&self) -> String {
        format!("{}_{}", self.usage, self.rank)
    }

    /// A text of its metadata, such as `Filename` in `FileInfo`.
    pub fn text(&self, block: &str, field: &str) -> Option<&str> {
        self.metadata.get(block)?.get(field)?.as_str()
    }

    /// The name of its file, or the identifier of a physical object.
    #[doc(hidden)]
    pub fn name(&self) -> &str {
        let own = |field| self.metadata.get(field)?.as_str();
        let from_path = || own("Uri")?.rsplit('/').next();
        self.text("FileInfo", "Filename")
            .or_else(from_path)
            .or_else(|| own("PhysicalId"))
            .unwrap_or_default()
    }

    #[doc(hidden)]
    pub fn media_type(&self) -> &str {
        self.text("FormatIdentification", "MimeType").unwrap_or_default()
    }

    /// Empty, or `unknown`, if its format is not identified.
    #[doc(hidden)]
    pub fn puid(&self) -> &str {
        self.text("FormatIdentification", "FormatId").unwrap_or_default()
    }

    pub(crate) fn format_name(&self) -> Option<&str> {
        let names = ["FormatLitteral", "FormatId"].map(|it| self.text("FormatIdentification", it));
        names.into_iter().flatten().find(|name| !name.is_empty())
    }

    /// Vitam shows this date without a fraction of a second that is all zeros.
    fn tidy_modification_date(&mut self) {
        let date = self.metadata.get_mut("FileInfo").and_then(|info| info.get_mut("LastModified"));
        let Some(Value::String(date)) = date else { return };
        let Some((seconds, fraction)) = date.split_once('.') else { return };
        let zone = fraction.trim_start_matches('0');
        if !zone.starts_with(|digit: char| digit.is_ascii_digit()) {
            *date = format!("{seconds}{zone}");
        }
    }

    fn into_json(self, group: GroupId) -> Value {
        let version = self.version();
        let mut json = Fields(self.metadata);
        json.set("#id", self.id);
        json.set("#opi", self.id.origin());
        json.set("DataObjectGroupId", group);
        json.set("DataObjectVersion", version);
        json.set_some("#source", self.source);
        json.set_some("#validity", self.validity);
        if let Some(file) = self.file {
            json.set("Size", file.size);
            json.set("MessageDigest", file.sha512);
            json.set("Algorithm", "SHA-512");
        }
        json.0.into()
    }
}

/// An object group, as it is stored.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Group {
    pub id: GroupId,
    pub version: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub agency: Option<String>,
    /// The units that use it.
    pub units: BTreeSet<UnitId>,
    /// Those units and all their ancestors.
    pub ancestors: BTreeSet<UnitId>,
    /// Its own agency and all those of its units.
    pub agencies: BTreeSet<String>,
    /// By usage, then by rank.
    pub objects: Vec<Object>,
    /// The `LogBook` that its manifest gave it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub prior_events: Vec<chartrier_seda::Event>,
    pub lifecycle: LifeCycle,
}

impl Group {
    #[doc(hidden)]
    pub fn new(id: GroupId, agency: Option<&str>) -> Self {
        let agency = agency.map(str::to_owned);
        Self {
            id,
            version: 0,
            agencies: agency.iter().cloned().collect(),
            agency,
            units: BTreeSet::new(),
            ancestors: BTreeSet::new(),
            objects: Vec::new(),
            prior_events: Vec::new(),
            lifecycle: LifeCycle::default(),
        }
    }

    /// Adds a unit to those that use it.
    #[doc(hidden)]
    pub fn attach(&mut self, unit: UnitId, lineage: &Lineage) {
        self.units.insert(unit);
        self.ancestors.insert(unit);
        self.ancestors.extend(lineage.ancestors.keys());
        self.agencies.extend(lineage.agencies.iter().cloned());
    }

    /// The object of this usage and rank, or without a rank its latest.
    pub fn object(&self, usage: Usage, rank: Option<u32>) -> Option<&Object> {
        let fits =
            |object: &&Object| object.usage == usage && rank.is_none_or(|n| n == object.rank);
        self.objects.iter().rfind(fits)
    }

    /// In Vitam's shape.
    pub fn to_json(&self, tenant: Tenant) -> Value {
        self.clone().into_searchable(tenant)
    }
}

impl Entry for Group {
    const TABLE: Table = Table::Groups;

    fn id(&self) -> &str {
        self.id.as_str()
    }

    fn version(&self) -> u64 {
        self.version
    }

    fn into_searchable(mut self, tenant: Tenant) -> Value {
        self.objects.iter_mut().for_each(Object::tidy_modification_date);
        let mut json = Fields(Map::with_capacity(16));
        json.set_common(self.id.as_str(), tenant, self.version, &self.lifecycle);
        json.set("#unitups", &self.units);
        json.set("#allunitups", &self.ancestors);
        json.set_some("#originating_agency", self.agency.as_ref());
        json.set("#originating_agencies", &self.agencies);
        json.set("#nbobjects", self.objects.len());
        let master =
            self.objects.iter().filter(|it| it.usage <= Usage::BinaryMaster && it.source.is_none());
        json.set_some("FileInfo", master.rev().find_map(|object| object.metadata.get("FileInfo")));
        let mut objects = self.objects.into_iter().peekable();
        let mut qualifiers = Vec::new();
        while let Some(usage) = objects.peek().map(|object| object.usage) {
            let same = std::iter::from_fn(|| objects.next_if(|object| object.usage == usage));
            let versions: Vec<Value> = same.map(|object| object.into_json(self.id)).collect();
            let mut qualifier = json!({"qualifier": usage, "#nbc": versions.len()});
            qualifier["versions"] = versions.into();
            qualifiers.push(qualifier);
        }
        json.0.insert("#qualifiers".into(), qualifiers.into());
        json.0.into()
    }
}
