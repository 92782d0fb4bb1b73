//! The kinds of ingest, and the steps that each shows.

use std::fmt;

use chartrier_core::logbook::{Label, Process};
use chartrier_finding::Language;
use chartrier_holdings::unit::UnitKind;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::task::Task;

/// Vitam's `X-Context-Id`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
#[non_exhaustive]
pub enum Workflow {
    #[default]
    DefaultWorkflow,
    FilingScheme,
    HoldingScheme,
    /// Makes every check, and keeps only the logbook and the reply.
    BlankTest,
    /// Makes every check, and hands the units to a collect transaction.
    #[doc(hidden)]
    CollectSip,
}

impl fmt::Display for Workflow {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(formatter)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Subject {
    Package,
    /// Shows only if it fails.
    Container,
    /// Warns when the package brings no object.
    Objects,
    Store,
    Holdings,
    ExistingGroups,
    Register,
    End,
}

pub(crate) struct Step {
    pub(crate) label: Label,
    pub(crate) subject: Subject,
    pub(crate) tasks: &'static [Task],
}

const fn step(
    code: &'static str,
    names: [&'static str; 2],
    subject: Subject,
    tasks: &'static [Task],
) -> Step {
    Step { label: Label::new(code, names[0], names[1]), subject, tasks }
}

const STEPS: [Step; 13] = {
    use Task::*;
    [
        step(
            "STP_SANITY_CHECK_SIP",
            ["First checks", "Contrôles préalables"],
            Subject::Package,
            &[Antivirus, Container, ManifestName, ManifestDigest],
        ),
        step("STP_UPLOAD_SIP", ["Reception", "Réception du SIP"], Subject::Package, &[Entries]),
        step(
            "STP_INGEST_CONTROL_SIP",
            ["Check of the manifest", "Contrôle du bordereau"],
            Subject::Package,
            &[Seda, Header, StorageInfo, Package, Attachment],
        ),
        step(
            "STP_OG_CHECK_AND_TRANSFORME",
            ["Check of the objects", "Contrôle des objets"],
            Subject::Objects,
            &[Digests, Sizes, Formats, GroupSchema],
        ),
        step(
            "STP_UNIT_CHECK_AND_PROCESS",
            ["Check of the units", "Contrôle des unités"],
            Subject::Package,
            &[UnitSchema, UnitProfile, Classification, Rules],
        ),
        step(
            "STP_STORAGE_AVAILABILITY_CHECK",
            ["Check of the store", "Contrôle du stockage"],
            Subject::Store,
            &[Availability],
        ),
        step(
            "STP_OBJ_STORING",
            ["Storage of the objects", "Stockage des objets"],
            Subject::Objects,
            &[ObjectStorage, GroupIndexing],
        ),
        step(
            "STP_UNIT_METADATA",
            ["Indexing of the units", "Indexation des unités"],
            Subject::Holdings,
            &[UnitIndexing],
        ),
        step(
            "STP_OG_STORING",
            ["Storage of the groups", "Stockage des groupes d'objets"],
            Subject::Objects,
            &[GroupLifeCycles, GroupStorage],
        ),
        step(
            "STP_UNIT_STORING",
            ["Storage of the units", "Stockage des unités"],
            Subject::Holdings,
            &[UnitLifeCycles, UnitStorage],
        ),
        step(
            "STP_UPDATE_OBJECT_GROUP",
            ["Update of existing groups", "Mise à jour des groupes existants"],
            Subject::ExistingGroups,
            &[GroupUpdate, GroupLifeCycles, GroupStorage],
        ),
        step(
            "STP_ACCESSION_REGISTRATION",
            ["Accession register", "Registre des fonds"],
            Subject::Register,
            &[Accession],
        ),
        step(
            "STP_INGEST_FINALISATION",
            ["Reply", "Finalisation de l'entrée"],
            Subject::End,
            &[Notification, RollBack],
        ),
    ]
};

/// The steps of an import into a collect transaction.
const COLLECT_STEPS: [Step; 7] = {
    use Task::*;
    let [sanity, _, manifest, objects, units, _, storing, indexing, ..] = STEPS;
    [
        Step {
            subject: Subject::Container,
            tasks: &[Container, ManifestName, ManifestDigest, Entries],
            ..sanity
        },
        manifest,
        Step { tasks: &[Digests, ObjectAntivirus, Sizes, Formats, GroupSchema], ..objects },
        units,
        Step { tasks: &[CollectStorage, GroupIndexing], ..storing },
        indexing,
        step(
            "STP_COLLECT_INGEST_FINALISATION",
            ["End of the import", "Finalisation de l'import"],
            Subject::End,
            &[CollectEnd],
        ),
    ]
};

impl Workflow {
    /// Those that a client can ask for.
    pub(crate) const ALL: [Self; 4] =
        [Self::DefaultWorkflow, Self::FilingScheme, Self::HoldingScheme, Self::BlankTest];

    pub fn parse(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|workflow| workflow.to_string() == name)
    }

    pub(crate) fn label(self) -> Label {
        match self {
            Self::DefaultWorkflow => Label::new("PROCESS_SIP_UNITARY", "Ingest", "Entrée"),
            Self::FilingScheme => Label::new(
                "FILINGSCHEME",
                "Ingest of a filing scheme",
                "Entrée d'un plan de classement",
            ),
            Self::HoldingScheme => Label::new(
                "HOLDINGSCHEME",
                "Ingest of a holding scheme",
                "Entrée d'un arbre de positionnement",
            ),
            Self::BlankTest => Label::new("INGEST_BLANK_TEST", "Blank test", "Entrée à blanc"),
            Self::CollectSip => Label::new(
                "COLLECT_SIP_INGEST",
                "Import of a SIP into a deposit",
                "Import d'un SIP dans un dépôt",
            ),
        }
    }

    pub(crate) fn process(self) -> Process {
        match self {
            Self::HoldingScheme => Process::Masterdata,
            Self::BlankTest => Process::IngestTest,
            Self::CollectSip => Process::CollectSipIngest,
            _ => Process::Ingest,
        }
    }

    #[doc(hidden)]
    pub fn kind(self) -> UnitKind {
        match self {
            Self::HoldingScheme => UnitKind::HoldingUnit,
            Self::FilingScheme => UnitKind::FilingUnit,
            _ => UnitKind::Ingest,
        }
    }

    pub(crate) fn takes_objects(self) -> bool {
        self.kind() == UnitKind::Ingest
    }

    pub(crate) fn keeps_anything(self) -> bool {
        !matches!(self, Self::BlankTest | Self::CollectSip)
    }

    pub(crate) fn steps(self) -> impl Iterator<Item = &'static Step> {
        let steps: &[Step] = if self == Self::CollectSip { &COLLECT_STEPS } else { &STEPS };
        steps.iter().filter(move |step| match step.subject {
            _ if self == Self::CollectSip => true,
            Subject::Package | Subject::Container | Subject::End => true,
            Subject::Store => self.takes_objects(),
            Subject::Objects if step.tasks.contains(&Task::Digests) => self.takes_objects(),
            Subject::Objects | Subject::ExistingGroups => self == Self::DefaultWorkflow,
            Subject::Holdings => self.keeps_anything(),
            Subject::Register => self.keeps_anything() && self != Self::HoldingScheme,
        })
    }

    /// A holding scheme shows every check of its units as one.
    pub(crate) fn shows_as(self, task: Task) -> Task {
        match task {
            Task::UnitProfile | Task::Classification | Task::Rules
                if self == Self::HoldingScheme =>
            {
                Task::UnitSchema
            }
            task => task,
        }
    }
}

/// The definitions that `GET /workflows` gives.
pub fn workflows() -> Vec<Value> {
    let behavior = |stops| if stops { "BLOCKING" } else { "NOBLOCKING" };
    let definition = |workflow: Workflow| {
        let step = |step: &Step| {
            let tasks = step.tasks.iter().filter(|task| workflow.shows_as(**task) == **task);
            let actions: Vec<_> =
                tasks.map(|task| json!({"action": {"actionKey": task.label().code, "behavior": behavior(*task != Task::UnitProfile)}})).collect();
            let behavior = if step.subject == Subject::End { "FINALLY" } else { behavior(true) };
            json!({
                "stepName": step.label.code, "behavior": behavior, "distribution": {"kind": "REF"},
                "actions": actions,
            })
        };
        let steps: Vec<_> = workflow.steps().map(step).collect();
        let label = workflow.label();
        json!({
            "id": workflow, "name": label.name(Language::En), "identifier": label.code,
            "typeProc": workflow.process(), "comment": label.name(Language::Fr), "steps": steps,
        })
    };
    Workflow::ALL.map(definition).into()
}
