//! The fields of each kind of record.

use super::form::Field;
use super::form::Presence::{self, Computed, Default, Optional, Required};
use super::form::Shape::{self, Choice, Date, Flag, Identifier, Json, List, Number, Object, Text};

const fn field(name: &'static str, shape: Shape, presence: Presence) -> Field {
    Field { name, shape, presence, aliases: &[] }
}

const fn optional(name: &'static str, shape: Shape) -> Field {
    field(name, shape, Optional)
}

const fn flag(name: &'static str, default: bool) -> Field {
    field(name, Flag, Default(if default { "true" } else { "false" }))
}

const fn column(field: Field, aliases: &'static [&'static str]) -> Field {
    Field { aliases, ..field }
}

const IDENTIFIERS: Shape = List(&Identifier);
const STATUS: Shape =
    Choice(&["ACTIVE", "INACTIVE"], &[("actif", "ACTIVE"), ("inactif", "INACTIVE")]);
const USAGE: Shape =
    Choice(&["PhysicalMaster", "BinaryMaster", "Dissemination", "Thumbnail", "TextContent"], &[]);
const INTERMEDIARY: Shape = Choice(&["ALL", "LAST", "NONE"], &[]);
const STRATEGY: Shape = Identifier;
const SEDA_VERSION: Field = optional("SedaVersion", Choice(&["2.0", "2.1", "2.2", "2.3"], &[]));

#[rustfmt::skip]
const CATEGORY: Shape = Choice(
    &["AppraisalRule", "AccessRule", "StorageRule", "DisseminationRule", "ReuseRule", "ClassificationRule", "HoldRule"],
    &[
        ("dua", "AppraisalRule"), ("dureedutiliteadministrative", "AppraisalRule"),
        ("dcomm", "AccessRule"), ("delaidecommunicabilite", "AccessRule"),
        ("duc", "StorageRule"), ("dureedutilitecourante", "StorageRule"),
        ("ddiff", "DisseminationRule"), ("delaidediffusion", "DisseminationRule"),
        ("dreut", "ReuseRule"), ("dureedereutilisation", "ReuseRule"),
        ("dclass", "ClassificationRule"), ("dureedeclassification", "ClassificationRule"),
        ("gel", "HoldRule"),
    ],
);

#[rustfmt::skip]
const MEASUREMENT: Shape = Choice(
    &["YEAR", "MONTH", "DAY"],
    &[
        ("years", "YEAR"), ("an", "YEAR"), ("ans", "YEAR"), ("annee", "YEAR"), ("annees", "YEAR"),
        ("months", "MONTH"), ("mois", "MONTH"),
        ("days", "DAY"), ("jour", "DAY"), ("jours", "DAY"),
    ],
);

#[rustfmt::skip]
const TYPE_SPELLINGS: &[(&str, &str)] = &[
    ("texte", "TEXT"), ("motcle", "KEYWORD"), ("booleen", "BOOLEAN"), ("enumeration", "ENUM"),
    ("enumerationdevaleur", "ENUM"), ("enumerationdevaleurs", "ENUM"),
];
const TYPES: [&str; 9] =
    ["OBJECT", "TEXT", "KEYWORD", "DATE", "LONG", "DOUBLE", "BOOLEAN", "GEO_POINT", "ENUM"];

pub(super) const AGENCY: &[Field] = &[
    column(field("Identifier", Identifier, Required), &["identifiant", "id"]),
    column(field("Name", Text, Required), &["nom", "intitule"]),
    optional("Description", Text),
    optional("EntityType", Text),
    optional("NameEntryParallel", List(&Text)),
    optional("AuthorizedForm", List(&Text)),
    optional("AlternativeForm", List(&Text)),
    optional("EntityId", Text),
    optional("FromDate", Date),
    optional("ToDate", Date),
    optional("Functions", List(&Text)),
    optional("BiogHist", Text),
    optional("Places", List(&Text)),
    optional("LegalStatuses", List(&Text)),
    optional("Mandates", List(&Text)),
    optional("StructureOrGenealogy", Text),
    optional("GeneralContext", Text),
    optional("MaintenanceStatus", Text),
    optional("LocalStatus", Text),
    optional("Sources", List(&Text)),
    optional("EventDescription", Text),
];

pub(super) const RULE: &[Field] = &[
    column(field("RuleId", Identifier, Required), &["identifiant", "identifier", "id"]),
    column(field("RuleType", CATEGORY, Required), &["type", "typederegle", "categorie"]),
    column(field("RuleValue", Text, Required), &["intitule", "intituledelaregle", "nom", "name"]),
    column(optional("RuleDescription", Text), &["description"]),
    column(optional("RuleDuration", Text), &["duree", "duration"]),
    column(optional("RuleMeasurement", MEASUREMENT), &["unite", "mesure", "unitedevaleur", "unit"]),
];

pub(super) const TERM: &[Field] = &[
    field("Identifier", Shape::Verbatim, Required),
    optional("SedaField", Text),
    optional("ApiField", Text),
    optional("Description", Text),
    field("Type", Choice(TYPES.split_at(1).1, TYPE_SPELLINGS), Required),
    optional(
        "TypeDetail",
        Choice(&["STRING", "DATETIME", "DATE", "LONG", "DOUBLE", "BOOLEAN", "ENUM"], &[]),
    ),
    optional("StringSize", Choice(&["SHORT", "MEDIUM", "LARGE"], &[])),
    field(
        "Origin",
        Choice(&["INTERNAL", "EXTERNAL"], &[("interne", "INTERNAL"), ("externe", "EXTERNAL")]),
        Required,
    ),
    optional("ShortName", Text),
    optional("Collections", IDENTIFIERS),
    optional("CreationDate", Date),
    field("LastUpdate", Date, Computed),
];

pub(super) const PATH: &[Field] = &[
    field("Path", Identifier, Required),
    optional("FieldName", Identifier),
    field("Cardinality", Choice(&["ONE", "ONE_REQUIRED", "MANY", "MANY_REQUIRED"], &[]), Required),
    flag("IsObject", false),
    optional("Type", Choice(&TYPES, TYPE_SPELLINGS)),
    optional("ShortName", Text),
    optional("Description", Text),
    optional("CreationDate", Date),
    field("LastUpdate", Date, Computed),
];

pub(super) const NAMED: &[Field] = &[
    column(optional("Identifier", Identifier), &["identifiant", "id"]),
    column(field("Name", Text, Required), &["nom", "intitule"]),
    optional("Description", Text),
];

pub(super) const DATED: &[Field] = &[
    column(field("Status", STATUS, Default("\"INACTIVE\"")), &["statut"]),
    optional("CreationDate", Date),
    optional("LastUpdate", Date),
    optional("ActivationDate", Date),
    optional("DeactivationDate", Date),
];

pub(super) const INGEST_CONTRACT: &[Field] = &[
    optional("ArchiveProfiles", IDENTIFIERS),
    optional("LinkParentId", Identifier),
    field(
        "CheckParentLink",
        Choice(&["AUTHORIZED", "REQUIRED", "UNAUTHORIZED"], &[]),
        Default("\"AUTHORIZED\""),
    ),
    optional("CheckParentId", IDENTIFIERS),
    flag("MasterMandatory", true),
    flag("EveryDataObjectVersion", false),
    optional("DataObjectVersion", List(&USAGE)),
    flag("EveryFormatType", true),
    optional("FormatType", IDENTIFIERS),
    flag("FormatUnidentifiedAuthorized", false),
    optional("ManagementContractId", Identifier),
    optional("ComputeInheritedRulesAtIngest", Flag),
    optional("SignaturePolicy", Object(SIGNATURE_POLICY)),
];

const SIGNATURE_POLICY: &[Field] = &[
    field("SignedDocument", Choice(&["ALLOWED", "MANDATORY", "FORBIDDEN"], &[]), Required),
    optional("DeclaredSignature", Flag),
    optional("DeclaredTimestamp", Flag),
    optional("DeclaredAdditionalProof", Flag),
];

pub(super) const ACCESS_CONTRACT: &[Field] = &[
    optional("OriginatingAgencies", IDENTIFIERS),
    flag("EveryOriginatingAgency", false),
    optional("DataObjectVersion", List(&USAGE)),
    flag("EveryDataObjectVersion", false),
    optional("RootUnits", IDENTIFIERS),
    optional("ExcludedRootUnits", IDENTIFIERS),
    flag("WritingPermission", false),
    flag("WritingRestrictedDesc", false),
    field("AccessLog", STATUS, Default("\"INACTIVE\"")),
    optional("RuleCategoryToFilter", List(&CATEGORY)),
];

const USAGE_POLICIES: Shape = List(&Object(&[
    field("UsageName", USAGE, Required),
    flag("InitialVersion", true),
    field("IntermediaryVersion", INTERMEDIARY, Default("\"LAST\"")),
]));

const STORAGE: &[Field] = &[
    optional("UnitStrategy", STRATEGY),
    optional("ObjectGroupStrategy", STRATEGY),
    optional("ObjectStrategy", STRATEGY),
];

const RETENTION: &[Field] = &[
    flag("InitialVersion", true),
    field("IntermediaryVersion", INTERMEDIARY, Default("\"LAST\"")),
    optional("Usages", USAGE_POLICIES),
];

const PERSISTENT_IDENTIFIERS: &[Field] = &[
    field("PersistentIdentifierPolicyType", Choice(&["ARK"], &[]), Required),
    flag("PersistentIdentifierUnit", false),
    field("PersistentIdentifierAuthority", Identifier, Required),
    optional("PersistentIdentifierUsages", USAGE_POLICIES),
];

pub(super) const MANAGEMENT_CONTRACT: &[Field] = &[
    optional("Storage", Object(STORAGE)),
    field(
        "VersionRetentionPolicy",
        Object(RETENTION),
        Default(r#"{"InitialVersion": true, "IntermediaryVersion": "LAST"}"#),
    ),
    optional("PersistentIdentifierPolicy", List(&Object(PERSISTENT_IDENTIFIERS))),
];

pub(super) const PROFILE: &[Field] = &[
    field("Format", Choice(&["RNG", "XSD"], &[]), Required),
    field("Path", Text, Computed),
    SEDA_VERSION,
];

pub(super) const UNIT_PROFILE: &[Field] = &[
    optional("ControlSchema", Json),
    field("Fields", IDENTIFIERS, Computed),
    optional("DescriptionScheme", Identifier),
    SEDA_VERSION,
];

const PERMISSIONS: &[Field] = &[
    field("tenant", Number, Required),
    field("AccessContracts", IDENTIFIERS, Default("[]")),
    field("IngestContracts", IDENTIFIERS, Default("[]")),
];

pub(super) const CONTEXT: &[Field] = &[
    field("SecurityProfile", Identifier, Required),
    flag("EnableControl", false),
    field("Permissions", List(&Object(PERMISSIONS)), Default("[]")),
];

pub(super) const SECURITY_PROFILE: &[Field] =
    &[flag("FullAccess", false), optional("Permissions", IDENTIFIERS)];

pub(super) const IDENTIFIED: &[Field] = &[
    field("Identifier", Identifier, Required),
    field("Name", Text, Required),
    optional("Description", Text),
    optional("CreationDate", Date),
    field("LastUpdate", Date, Computed),
];

pub(super) const GRIFFIN: &[Field] =
    &[field("ExecutableName", Identifier, Required), field("ExecutableVersion", Text, Required)];

const ACTION: Shape = Choice(&["GENERATE", "ANALYSE", "IDENTIFY", "EXTRACT", "EXTRACT_AU"], &[]);

const ACTION_VALUES: &[Field] = &[
    optional("Extension", Identifier),
    optional("Args", Shape::Sequence(&Text)),
    optional("FilteredExtractedObjectGroupData", IDENTIFIERS),
    optional("FilteredExtractedUnitData", IDENTIFIERS),
];

const ACTION_DETAIL: Shape =
    Object(&[field("Type", ACTION, Required), optional("Values", Object(ACTION_VALUES))]);

const GRIFFIN_CHOICE: Shape = Object(&[
    optional("FormatList", IDENTIFIERS),
    field("GriffinIdentifier", Identifier, Required),
    field("Timeout", Shape::Positive, Required),
    field("MaxSize", Shape::Positive, Required),
    field("Debug", Flag, Required),
    field("ActionDetail", List(&ACTION_DETAIL), Required),
]);

pub(super) const SCENARIO: &[Field] = &[
    field("ActionList", List(&ACTION), Required),
    optional("GriffinByFormat", List(&GRIFFIN_CHOICE)),
    optional("DefaultGriffin", GRIFFIN_CHOICE),
];
