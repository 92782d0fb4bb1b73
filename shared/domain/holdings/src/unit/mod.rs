//! What the archive holds: units, their object groups, and the register of what came in.

mod accession;
mod group;
mod lifecycle;
mod lineage;
mod types;

use chartrier_core::commit::{Entry, Table};
use chartrier_core::logbook::Process;
use chartrier_ports::{GroupId, OperationId, Tenant, UnitId};
use chartrier_query::find::DATES;
use chartrier_seda::{Management, SedaVersion};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

pub use accession::{Accession, Tally, Totals};
pub use group::{Group, Object, StoredObject, Usage};
pub use lifecycle::{LifeCycle, LifeEvent, LifeStep, LifeTask};
pub use lineage::{Lineage, MAX_DEPTH};
pub use types::field_types;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum UnitKind {
    /// In the order in which they may nest.
    HoldingUnit,
    FilingUnit,
    Ingest,
}

/// An archive unit, as it is stored.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Unit {
    pub id: UnitId,
    pub version: u64,
    pub kind: UnitKind,
    pub seda_version: SedaVersion,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub agency: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub group: Option<GroupId>,
    /// Its `ArchiveUnitProfile`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub profile: Option<String>,
    pub content: Map<String, Value>,
    #[serde(default, skip_serializing_if = "Management::is_empty")]
    pub management: Management,
    pub lineage: Lineage,
    /// The results of elimination analyses, as `#elimination` shows them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub elimination: Vec<Value>,
    /// The `LogBook` that its manifest gave it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub prior_events: Vec<chartrier_seda::Event>,
    pub lifecycle: LifeCycle,
}

impl Unit {
    /// A unit with its description, not yet placed anywhere.
    #[doc(hidden)]
    pub fn from_manifest(
        id: UnitId,
        unit: chartrier_seda::Unit,
        seda_version: SedaVersion,
    ) -> Self {
        Self {
            id,
            version: 0,
            kind: UnitKind::Ingest,
            seda_version,
            agency: None,
            group: None,
            profile: unit.profile,
            content: unit.content,
            management: unit.management,
            lineage: Lineage::default(),
            elimination: Vec::new(),
            prior_events: unit.logbook,
            lifecycle: LifeCycle::default(),
        }
    }

    /// The plain title, or else the first one that has a language.
    pub fn title(&self) -> Option<&str> {
        self.titles().into_iter().next()
    }

    fn titles(&self) -> Vec<&str> {
        fn gather<'a>(value: &'a Value, texts: &mut Vec<&'a str>) {
            match value {
                Value::Array(items) => items.iter().for_each(|item| gather(item, texts)),
                Value::Object(fields) => fields.values().for_each(|field| gather(field, texts)),
                other => texts.extend(other.as_str()),
            }
        }
        let mut titles = Vec::new();
        ["Title", "Title_"]
            .iter()
            .filter_map(|key| self.content.get(*key))
            .for_each(|value| gather(value, &mut titles));
        titles
    }

    /// Its first and last day, month or year.
    #[doc(hidden)]
    pub fn period(&self) -> Option<(String, String)> {
        let date = |field: &&str| {
            Some(self.content.get(*field)?.as_str()?.chars().take(10).collect::<String>())
        };
        let start =
            ["StartDate", "TransactedDate", "CreatedDate", "EndDate"].iter().find_map(date)?;
        Some((start.clone(), date(&"EndDate").unwrap_or(start)))
    }

    /// The archive's reference code, or else the producer's.
    #[doc(hidden)]
    pub fn reference_code(&self) -> Option<&str> {
        let fields =
            ["ArchivalAgencyArchiveUnitIdentifier", "OriginatingAgencyArchiveUnitIdentifier"];
        fields
            .iter()
            .filter_map(|field| self.content.get(*field))
            .find_map(|it| it.as_str().or(it[0].as_str()))
    }

    /// The transfers that have sent it to another archive.
    #[doc(hidden)]
    pub fn transfers(&self) -> Vec<OperationId> {
        let steps =
            self.lifecycle.steps.iter().filter(|step| step.process == Process::ArchiveTransfer);
        steps.map(|step| step.operation).collect()
    }

    /// In Vitam's shape.
    pub fn to_json(&self, tenant: Tenant) -> Value {
        self.clone().into_json(tenant)
    }

    fn into_json(self, tenant: Tenant) -> Value {
        let transfers = self.transfers();
        let mut json = Fields(self.content);
        json.set_some("ArchiveUnitProfile", self.profile);
        json.set_common(self.id.as_str(), tenant, self.version, &self.lifecycle);
        json.set("#unitType", self.kind);
        json.set_some("#object", self.group);
        json.set("#unitups", &self.lineage.parents);
        json.set("#allunitups", self.lineage.ancestors.keys().collect::<Vec<_>>());
        // In Vitam it is the depth of the unit's topmost ancestor.
        json.set("#min", 1);
        json.set("#minDepth", self.lineage.min_depth);
        json.set("#max", self.lineage.max_depth);
        json.set_some("#originating_agency", self.agency);
        json.set("#originating_agencies", &self.lineage.agencies);
        json.set("#sedaVersion", self.seda_version.as_str());
        json.set("#management", &self.management);
        json.set_some("#opts", Some(transfers).filter(|all| !all.is_empty()));
        json.set_some("#elimination", Some(self.elimination).filter(|all| !all.is_empty()));
        json.0.into()
    }
}

impl Entry for Unit {
    const TABLE: Table = Table::Units;

    fn id(&self) -> &str {
        self.id.as_str()
    }

    fn version(&self) -> u64 {
        self.version
    }

    fn into_searchable(self, tenant: Tenant) -> Value {
        let (distances, titles) = (self.lineage.distance_terms(), json!(self.titles()));

        let mut json = self.into_json(tenant);

        json["#lineage"] = distances.into();
        json["#title"] = titles[0].clone();
        json["#titles"] = titles;
        let date = DATES.iter().find_map(|field| json.get(field)?.as_str());
        json["#year"] = date.and_then(|date| date.get(..4)).into();
        json
    }
}

/// A JSON object being filled.
struct Fields(Map<String, Value>);

impl Fields {
    fn set(&mut self, key: &str, value: impl Serialize) {
        self.0.insert(key.into(), json!(value));
    }

    fn set_some(&mut self, key: &str, value: Option<impl Serialize>) {
        if let Some(value) = value {
            self.set(key, value);
        }
    }

    fn set_common(&mut self, id: &str, tenant: Tenant, version: u64, lifecycle: &LifeCycle) {
        self.set("#id", id);
        self.set("#tenant", tenant);
        self.set("#version", version);
        self.set_some("#opi", lifecycle.steps.first().map(|step| step.operation));
        self.set("#operations", lifecycle.operations());
        self.set_some("#approximate_creation_date", lifecycle.steps.first().map(|step| step.at));
        self.set_some("#approximate_update_date", lifecycle.steps.last().map(|step| step.at));
        self.set("#storage", json!({"strategyId": "default"}));
    }
}
