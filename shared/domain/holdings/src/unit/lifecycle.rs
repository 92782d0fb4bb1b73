//! Life cycles. There is one for every unit and group, so they are stored as codes alone.

use chartrier_core::Moment;
use chartrier_core::commit::Change;
use chartrier_core::logbook::{AGENT, Label, Outcome, Process, detail_data, object};
use chartrier_finding::{Finding, Language};
use chartrier_ports::{ObjectId, OperationId, Tenant};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

/// Leaves the low positions of an operation's event ids to its logbook.
const FIRST_EVENT_ID: u64 = 1 << 20;

macro_rules! life_tasks {
    ($($name:ident = $code:literal, $english:literal, $french:literal;)*) => {
        /// What can happen to a unit or a group. Its `evType` is `LFC.` and this code.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum LifeTask {
            $(#[serde(rename = $code)] $name,)*
        }

        impl LifeTask {
            pub(crate) fn label(self) -> Label {
                match self {
                    $(Self::$name => Label::new(concat!("LFC.", $code), $english, $french),)*
                }
            }
        }
    };
}

life_tasks! {
    Manifest = "CHECK_MANIFEST", "Check of the manifest", "Contrôle du bordereau";
    Creation = "CHECK_MANIFEST.LFC_CREATION", "Creation of the life cycle", "Création du journal du cycle de vie";
    Consistency = "CHECK_CONSISTENCY", "Check of the links to units", "Contrôle des liens aux unités";
    Digests = "CHECK_DIGEST", "Check of the digests", "Contrôle des empreintes";
    Digest = "CHECK_DIGEST.CALC_CHECK", "Computation of a digest", "Calcul d'une empreinte";
    Size = "CHECK_OBJECT_SIZE", "Check of a size", "Contrôle d'une taille";
    Formats = "OG_OBJECTS_FORMAT_CHECK", "Check of the formats", "Contrôle des formats";
    Format = "OG_OBJECTS_FORMAT_CHECK.FILE_FORMAT", "Identification of a format", "Identification d'un format";
    GroupSchema = "CHECK_OBJECT_GROUP_SCHEMA", "Check of the technical metadata", "Contrôle des métadonnées techniques";
    ObjectStorage = "OBJ_STORAGE", "Storage of the objects", "Stockage des objets";
    GroupIndexing = "OG_METADATA_INDEXATION", "Indexing of the group", "Indexation du groupe";
    GroupUpdate = "OBJECT_GROUP_UPDATE", "Update of the group", "Mise à jour du groupe";
    UnitSchema = "CHECK_UNIT_SCHEMA", "Check of the description", "Contrôle de la description";
    UnitProfile = "CHECK_ARCHIVE_UNIT_PROFILE", "Check against the unit profile", "Contrôle par le profil d'unité";
    Classification = "CHECK_CLASSIFICATION_LEVEL", "Check of the classification level", "Contrôle du niveau de classification";
    Rules = "UNITS_RULES_COMPUTE", "Computation of the end dates", "Calcul des échéances";
    UnitIndexing = "UNIT_METADATA_INDEXATION", "Indexing of the unit", "Indexation de l'unité";
    UnitUpdate = "UNIT_METADATA_UPDATE", "Update of the description", "Mise à jour de la description";
    RulesUpdate = "UPDATE_UNIT_RULES", "Update of the rules", "Mise à jour des règles";
    Attachment = "UNIT_ATTACHMENT", "Attachment to a parent", "Rattachement à un parent";
    Detachment = "UNIT_DETACHMENT", "Detachment from a parent", "Détachement d'un parent";
    GroupDetachment = "ELIMINATION_ACTION_DETACH_OBJECT_GROUP", "Detachment from an eliminated unit", "Détachement d'une unité éliminée";
    EliminationAnalysis = "ELIMINATION_ANALYSIS_UNIT_INDEXATION", "Elimination analysis", "Analyse d'élimination";
    Transfer = "ARCHIVE_TRANSFER", "Transfer to another archive", "Transfert vers une autre archive";
    CopyIdentification = "PRESERVATION_SIEGFRIED_IDENTIFICATION", "Identification of the new file", "Identification du nouveau fichier";
    CopyDigest = "PRESERVATION_BINARY_HASH", "Computation of its digest", "Calcul de son empreinte";
    CopyStorage = "PRESERVATION_STORAGE_BINARY", "Storage of the new file", "Stockage du nouveau fichier";
    PreservationIndexing = "PRESERVATION_INDEXATION_METADATA", "Update of the technical metadata", "Mise à jour des métadonnées techniques";
    DescriptionExtraction = "PRESERVATION_EXTRACTION_AU", "Extraction of descriptive fields", "Extraction de champs descriptifs";
    VersionDeletion = "DELETE_GOT_VERSIONS", "Deletion of a version", "Suppression d'une version";
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LifeEvent {
    pub task: LifeTask,
    pub outcome: Outcome,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub variant: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub object: Option<ObjectId>,
    /// A JSON object, such as the old and new values of an update.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub detail: Option<Box<Map<String, Value>>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub findings: Vec<Finding>,
}

impl LifeEvent {
    pub fn new(task: LifeTask, outcome: Outcome) -> Self {
        Self { task, outcome, variant: None, object: None, detail: None, findings: Vec::new() }
    }

    pub fn ok(task: LifeTask) -> Self {
        Self::new(task, Outcome::Ok)
    }

    #[must_use]
    pub fn with_detail(mut self, detail: impl Serialize) -> Self {
        self.detail.get_or_insert_default().extend(object(json!(detail)));
        self
    }

    /// `None` if the detail lacks the fields of `T`.
    pub fn read_detail<T: DeserializeOwned>(&self) -> Option<T> {
        T::deserialize(self.detail.as_deref()?).ok()
    }

    pub fn outcome_detail(&self) -> String {
        self.outcome.detail(self.task.label().code, self.variant.as_deref())
    }

    pub fn message(&self, language: Language) -> String {
        self.outcome.tell(self.task.label().name(language), language)
    }

    /// As a reply shows it: plain, and once more with its variant if it has one.
    pub fn reply_events(&self, at: Moment, language: Language) -> Vec<chartrier_seda::Event> {
        let label = self.task.label();
        let variants = [None].into_iter().chain(self.variant.as_deref().map(Some));
        let event = |variant| chartrier_seda::Event {
            type_code: Some(label.code.into()),
            event_type: Some(label.name(language).into()),
            date_time: at.to_string(),
            outcome: Some(self.outcome.to_string()),
            outcome_detail: Some(self.outcome.detail(label.code, variant)),
            message: Some(self.message(language)),
            detail_data: self.detail_data(language),
            ..Default::default()
        };
        variants.map(event).collect()
    }

    pub fn detail_data(&self, language: Language) -> Option<String> {
        detail_data(self.detail.as_deref().cloned().unwrap_or_default(), &self.findings, language)
    }
}

/// What one operation did. Every operation that stores a new version adds one, if only an empty
/// one, so that the life cycle leads to each stored copy.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LifeStep {
    pub operation: OperationId,
    pub process: Process,
    pub at: Moment,
    pub events: Vec<LifeEvent>,
}

impl LifeStep {
    /// What to add to the life cycle of a unit or group that `change` rewrites.
    pub fn of(change: &Change, events: Vec<LifeEvent>) -> Self {
        Self { operation: change.id(), process: change.logbook.process, at: Moment::now(), events }
    }
}

/// All that has happened to a unit or a group, oldest first.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct LifeCycle {
    #[doc(hidden)]
    pub steps: Vec<LifeStep>,
}

impl LifeCycle {
    /// Vitam's `#operations`: those that logged something.
    #[doc(hidden)]
    pub fn operations(&self) -> Vec<OperationId> {
        self.steps
            .iter()
            .filter(|step| !step.events.is_empty())
            .map(|step| step.operation)
            .collect()
    }

    /// In Vitam's shape, for the unit or group `owner`.
    pub fn to_json(&self, owner: &str, tenant: Tenant, language: Language) -> Value {
        let render = |step: &LifeStep, event: &LifeEvent, position: u64| {
            json!({
                "evId": step.operation.event(FIRST_EVENT_ID + position),
                "evParentId": null,
                "evType": event.task.label().code,
                "evDateTime": step.at,
                "evIdProc": step.operation,
                "evTypeProc": step.process,
                "outcome": event.outcome,
                "outDetail": event.outcome_detail(),
                "outMessg": event.message(language),
                "evDetData": event.detail_data(language),
                "agId": AGENT,
                "obId": event.object.as_ref().map_or(owner, ObjectId::as_str),
            })
        };
        let mut json = object(json!({"_id": owner, "#id": owner, "#tenant": tenant}));
        if let Some(first) = self.steps.first() {
            json.extend(object(render(first, &LifeEvent::ok(LifeTask::Creation), 0)));
        }
        let events = self.steps.iter().flat_map(|step| step.events.iter().map(move |e| (step, e)));
        let events = events.zip(1..).map(|((step, event), position)| render(step, event, position));
        json.insert("events".into(), events.collect());
        json.into()
    }
}
