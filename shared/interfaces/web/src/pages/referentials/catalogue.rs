//! The referentials, and what the pages show and ask of each.

use Control::{
    Flag, Json, Line, Lines, OneOf, OpenList, Paragraph, Record, Records, SomeOf, Suggested, Unit,
    Units,
};

use crate::failure::{Failure, Result};
use crate::pages::register::{ACTIVITIES, PRODUCER_KINDS};
use crate::visit::Words;

pub(in crate::pages) const USAGES: &[&str] =
    &["BinaryMaster", "Dissemination", "Thumbnail", "TextContent", "PhysicalMaster"];
pub(super) const CATEGORIES: &[&str] = &[
    "StorageRule",
    "AppraisalRule",
    "AccessRule",
    "DisseminationRule",
    "ReuseRule",
    "ClassificationRule",
    "HoldRule",
];

/// How a form asks for a field.
#[derive(Clone, Copy)]
pub(super) enum Control {
    Line,
    Paragraph,
    /// With its state on a new record.
    Flag(bool),
    OneOf(&'static [&'static str]),
    SomeOf(&'static [&'static str]),
    /// A list, one item a line.
    Lines,
    Json,
    /// A line, for which these values are suggested.
    Suggested(&'static [&'static str]),
    /// A list of these values, and of any others.
    OpenList(&'static [&'static str]),
    /// One record, or several, of the referential of this name.
    Record(&'static str),
    Records(&'static str),
    Unit,
    Units,
}

pub(super) struct Referential {
    /// Its name in the API.
    pub(super) name: &'static str,
    pub(super) title: Words,
    pub(super) purpose: Words,
    /// The first identifies a record, and the second names it.
    pub(super) columns: &'static [&'static str],
    /// The extension of the file that it imports.
    pub(super) file: &'static str,
    /// The fields of its form, beyond those of every notice; none if it is only imported.
    /// A dot leads to the member of a field.
    pub(super) form: Option<&'static [(&'static str, Control)]>,
}

impl Referential {
    pub(super) fn named(name: &str) -> Result<&'static Self> {
        ALL.iter().find(|referential| referential.name == name).ok_or_else(Failure::not_found)
    }

    pub(super) fn importable(name: &str) -> Result<&'static Self> {
        if name == SCHEMA.name { Ok(&SCHEMA) } else { Self::named(name) }
    }

    pub(super) fn is_schema(&self) -> bool {
        self.name == SCHEMA.name
    }

    /// Whether a file replaces all of it, although a form changes one record.
    pub(super) fn is_table(&self) -> bool {
        ["agencies", "rules"].contains(&self.name)
    }

    pub(super) fn key(&self) -> &'static str {
        self.columns[0]
    }

    pub(super) fn label(&self) -> &'static str {
        self.columns[1]
    }

    pub(super) fn path(&self) -> String {
        if self.is_schema() { "/dictionary".into() } else { format!("/referentials/{}", self.name) }
    }
}

const NOTICE: &[&str] = &["Identifier", "Name", "Status", "LastUpdate"];
const DESCRIPTION: (&str, Control) = ("Description", Paragraph);
const STATUS: (&str, Control) = ("Status", OneOf(&["ACTIVE", "INACTIVE"]));

/// It has no list of its own: the dictionary's page shows it.
const SCHEMA: Referential = Referential {
    name: "schema",
    title: crate::pages::dictionary::TITLE,
    purpose: crate::pages::dictionary::PURPOSE,
    columns: &["Path", "ShortName"],
    file: ".json",
    form: None,
};

pub(super) const ALL: [Referential; 13] = [
    Referential {
        name: "agencies",
        title: ["Agencies", "Services agents"],
        purpose: [
            "The bodies that produce and submit archives.",
            "Les services qui produisent et versent les archives.",
        ],
        columns: &["Identifier", "Name", "Description"],
        file: ".csv,.xlsx,.ods",
        form: Some(&[
            DESCRIPTION,
            ("EntityType", Suggested(&PRODUCER_KINDS)),
            ("Functions", OpenList(&ACTIVITIES)),
        ]),
    },
    Referential {
        name: "rules",
        title: ["Management rules", "Règles de gestion"],
        purpose: [
            "How long archives are kept, closed or held.",
            "Les durées de conservation, de communicabilité et de gel.",
        ],
        columns: &["RuleId", "RuleValue", "RuleType", "RuleDuration", "RuleMeasurement"],
        file: ".csv,.xlsx,.ods",
        form: Some(&[
            ("RuleType", OneOf(CATEGORIES)),
            ("RuleDescription", Paragraph),
            ("RuleDuration", Line),
            ("RuleMeasurement", OneOf(&["YEAR", "MONTH", "DAY"])),
        ]),
    },
    Referential {
        name: "formats",
        title: ["Formats", "Formats"],
        purpose: [
            "The file formats of the PRONOM registry.",
            "Les formats de fichier du registre PRONOM.",
        ],
        columns: &["PUID", "Name", "Version", "MimeType", "Extension"],
        file: ".xml",
        form: None,
    },
    Referential {
        name: "ingestcontracts",
        title: ["Ingest contracts", "Contrats d'entrée"],
        purpose: [
            "What a package must be to be accepted.",
            "Ce que doit être un paquet pour être accepté.",
        ],
        columns: NOTICE,
        file: ".json,.csv,.xlsx,.ods",
        form: Some(&[
            DESCRIPTION,
            STATUS,
            ("ArchiveProfiles", Records("profiles")),
            ("ManagementContractId", Record("managementcontracts")),
            ("LinkParentId", Unit),
            ("CheckParentLink", OneOf(&["AUTHORIZED", "REQUIRED", "UNAUTHORIZED"])),
            ("MasterMandatory", Flag(true)),
            ("EveryDataObjectVersion", Flag(false)),
            ("DataObjectVersion", SomeOf(USAGES)),
            ("EveryFormatType", Flag(true)),
            ("FormatType", Lines),
            ("FormatUnidentifiedAuthorized", Flag(false)),
        ]),
    },
    Referential {
        name: "accesscontracts",
        title: ["Access contracts", "Contrats d'accès"],
        purpose: [
            "Who sees which archives, and may change them.",
            "Qui voit quelles archives, et peut les modifier.",
        ],
        columns: NOTICE,
        file: ".json,.csv,.xlsx,.ods",
        form: Some(&[
            DESCRIPTION,
            STATUS,
            ("EveryOriginatingAgency", Flag(false)),
            ("OriginatingAgencies", Records("agencies")),
            ("EveryDataObjectVersion", Flag(false)),
            ("DataObjectVersion", SomeOf(USAGES)),
            ("RootUnits", Units),
            ("ExcludedRootUnits", Units),
            ("RuleCategoryToFilter", SomeOf(CATEGORIES)),
            ("WritingPermission", Flag(false)),
            ("WritingRestrictedDesc", Flag(false)),
            ("AccessLog", OneOf(&["INACTIVE", "ACTIVE"])),
        ]),
    },
    Referential {
        name: "managementcontracts",
        title: ["Management contracts", "Contrats de gestion"],
        purpose: [
            "Storage, versions and persistent identifiers.",
            "Le stockage, les versions et les identifiants pérennes.",
        ],
        columns: NOTICE,
        file: ".json,.csv,.xlsx,.ods",
        form: Some(&[
            DESCRIPTION,
            STATUS,
            ("Storage.UnitStrategy", Line),
            ("Storage.ObjectGroupStrategy", Line),
            ("Storage.ObjectStrategy", Line),
            ("VersionRetentionPolicy.IntermediaryVersion", OneOf(&["LAST", "ALL"])),
            ("PersistentIdentifierPolicy", Json),
        ]),
    },
    Referential {
        name: "profiles",
        title: ["Archive profiles", "Profils d'archivage"],
        purpose: [
            "The shape that a whole manifest must have.",
            "La forme que doit avoir un bordereau entier.",
        ],
        columns: &["Identifier", "Name", "Format", "Status", "LastUpdate"],
        file: ".json",
        form: Some(&[DESCRIPTION, STATUS, ("Format", OneOf(&["RNG", "XSD"]))]),
    },
    Referential {
        name: "archiveunitprofiles",
        title: ["Unit profiles", "Profils d'unité"],
        purpose: [
            "The fields that a kind of unit must have.",
            "Les champs que doit avoir un type d'unité.",
        ],
        columns: NOTICE,
        file: ".json",
        form: Some(&[
            DESCRIPTION,
            STATUS,
            ("DescriptionScheme", Line),
            ("ControlSchema", Paragraph),
        ]),
    },
    Referential {
        name: "ontologies",
        title: ["Ontology", "Ontologie"],
        purpose: [
            "The type of each field, for checks and search.",
            "Le type de chaque champ, pour les contrôles et la recherche.",
        ],
        columns: &["Identifier", "ShortName", "Type", "Origin"],
        file: ".json",
        form: None,
    },
    Referential {
        name: "griffin",
        title: ["Griffins", "Griffons"],
        purpose: [
            "The programs that convert or examine files.",
            "Les programmes qui convertissent ou examinent les fichiers.",
        ],
        columns: &["Identifier", "Name", "ExecutableName", "ExecutableVersion"],
        file: ".json",
        form: None,
    },
    Referential {
        name: "preservationScenario",
        title: ["Preservation scenarios", "Scénarios de préservation"],
        purpose: [
            "Which griffin does what for each format.",
            "Quel griffon fait quoi pour chaque format.",
        ],
        columns: &["Identifier", "Name", "Description"],
        file: ".json",
        form: None,
    },
    Referential {
        name: "contexts",
        title: ["Contexts", "Contextes"],
        purpose: [
            "Who may connect, to which tenants and contracts.",
            "Qui peut se connecter, à quels tenants et contrats.",
        ],
        columns: &["Identifier", "Name", "SecurityProfile", "Status"],
        file: ".json",
        form: Some(&[
            STATUS,
            ("SecurityProfile", Record("securityprofiles")),
            ("EnableControl", Flag(true)),
            ("Permissions", Json),
        ]),
    },
    Referential {
        name: "securityprofiles",
        title: ["Security profiles", "Profils de sécurité"],
        purpose: ["What a context is allowed to do.", "Ce qu'un contexte a le droit de faire."],
        columns: &["Identifier", "Name", "FullAccess"],
        file: ".json",
        form: Some(&[("FullAccess", Flag(false)), ("Permissions", Lines)]),
    },
];
