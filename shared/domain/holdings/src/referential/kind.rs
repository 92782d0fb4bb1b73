//! What sets each referential apart: its name, its key, its file and its logbook entries.

use chartrier_core::logbook::Label;
use chartrier_ports::Tenant;
use serde::{Deserialize, Serialize};

use super::form::Field;
use super::forms;

/// A referential, named as in its route.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    Agencies,
    Rules,
    Formats,
    Ontologies,
    Schema,
    IngestContracts,
    AccessContracts,
    ManagementContracts,
    Profiles,
    ArchiveUnitProfiles,
    Contexts,
    SecurityProfiles,
    #[serde(rename = "griffin")]
    Griffins,
    #[serde(rename = "preservationScenario")]
    PreservationScenarios,
}

impl Kind {
    pub const ALL: &[Self] = &[
        Self::Agencies,
        Self::Rules,
        Self::Formats,
        Self::Ontologies,
        Self::Schema,
        Self::IngestContracts,
        Self::AccessContracts,
        Self::ManagementContracts,
        Self::Profiles,
        Self::ArchiveUnitProfiles,
        Self::Contexts,
        Self::SecurityProfiles,
        Self::Griffins,
        Self::PreservationScenarios,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Agencies => "agencies",
            Self::Rules => "rules",
            Self::Formats => "formats",
            Self::Ontologies => "ontologies",
            Self::Schema => "schema",
            Self::IngestContracts => "ingestcontracts",
            Self::AccessContracts => "accesscontracts",
            Self::ManagementContracts => "managementcontracts",
            Self::Profiles => "profiles",
            Self::ArchiveUnitProfiles => "archiveunitprofiles",
            Self::Contexts => "contexts",
            Self::SecurityProfiles => "securityprofiles",
            Self::Griffins => "griffin",
            Self::PreservationScenarios => "preservationScenario",
        }
    }

    /// The field that identifies a record.
    pub fn key(self) -> &'static str {
        match self {
            Self::Rules => "RuleId",
            Self::Formats => "PUID",
            Self::Schema => "Path",
            _ => "Identifier",
        }
    }

    /// Whether all tenants share it. It is then written on the administration tenant.
    pub fn is_shared(self) -> bool {
        matches!(
            self,
            Self::Formats
                | Self::Ontologies
                | Self::Contexts
                | Self::SecurityProfiles
                | Self::Griffins
        )
    }

    /// Whether its records can be updated one by one.
    pub fn is_editable(self) -> bool {
        self.prefix().is_some()
    }

    /// Whether a file holds all of it. Other files add records.
    pub(super) fn is_replaced_whole(self) -> bool {
        matches!(self, Self::Agencies | Self::Rules | Self::Formats | Self::Ontologies)
            || self.is_of_preservation()
    }

    /// As in Vitam, a file of these may be an empty list, and may have unknown members.
    pub(super) fn is_of_preservation(self) -> bool {
        matches!(self, Self::Griffins | Self::PreservationScenarios)
    }

    pub(super) fn is_tabular(self) -> bool {
        matches!(self, Self::Agencies | Self::Rules)
    }

    /// The agencies' columns after the third describe authority records, which few files have.
    pub(super) fn usual_columns(self) -> usize {
        if self == Self::Agencies { 3 } else { usize::MAX }
    }

    /// What generated identifiers start with.
    pub(super) fn prefix(self) -> Option<&'static str> {
        Some(match self {
            Self::IngestContracts => "IC-",
            Self::AccessContracts => "AC-",
            Self::ManagementContracts => "MC-",
            Self::Profiles => "PR-",
            Self::ArchiveUnitProfiles => "AUP-",
            Self::Contexts => "CT-",
            Self::SecurityProfiles => "SEC_PROFILE-",
            _ => return None,
        })
    }

    /// The id of its entry in the store.
    pub(super) fn entry(self, tenant: Tenant) -> String {
        if self.is_shared() { self.name().into() } else { format!("{tenant}/{}", self.name()) }
    }

    /// The fields that a file may give.
    pub(super) fn fields(self) -> impl Iterator<Item = &'static Field> + Clone {
        let parts: [&[Field]; 3] = match self {
            Self::Agencies => [forms::AGENCY, &[], &[]],
            Self::Rules => [forms::RULE, &[], &[]],
            Self::Formats => [&[], &[], &[]],
            Self::Ontologies => [forms::TERM, &[], &[]],
            Self::Schema => [forms::PATH, &[], &[]],
            Self::IngestContracts => [forms::NAMED, forms::DATED, forms::INGEST_CONTRACT],
            Self::AccessContracts => [forms::NAMED, forms::DATED, forms::ACCESS_CONTRACT],
            Self::ManagementContracts => [forms::NAMED, forms::DATED, forms::MANAGEMENT_CONTRACT],
            Self::Profiles => [forms::NAMED, forms::DATED, forms::PROFILE],
            Self::ArchiveUnitProfiles => [forms::NAMED, forms::DATED, forms::UNIT_PROFILE],
            Self::Contexts => [forms::NAMED, forms::DATED, forms::CONTEXT],
            Self::SecurityProfiles => [forms::NAMED, &[], forms::SECURITY_PROFILE],
            Self::Griffins => [forms::IDENTIFIED, &[], forms::GRIFFIN],
            Self::PreservationScenarios => [forms::IDENTIFIED, &[], forms::SCENARIO],
        };
        parts.into_iter().flatten()
    }

    /// The field that tells when a record last changed, if records are dated.
    pub(super) fn update_date(self) -> Option<&'static str> {
        match self {
            Self::Agencies | Self::Formats | Self::SecurityProfiles => None,
            Self::Rules => Some("UpdateDate"),
            _ => Some("LastUpdate"),
        }
    }

    /// The key of `evDetData` for the faults that have none of their own.
    pub(super) fn check_key(self) -> &'static str {
        match self {
            Self::Agencies => "agencyCheck",
            Self::Rules => "ruleCheck",
            Self::Formats => "formatCheck",
            Self::Ontologies => "ontologyCheck",
            Self::Schema => "schemaCheck",
            Self::IngestContracts => "ingestContractCheck",
            Self::AccessContracts => "accessContractCheck",
            Self::ManagementContracts => "managementContractCheck",
            Self::Profiles => "profileCheck",
            Self::ArchiveUnitProfiles => "archiveUnitProfileCheck",
            Self::Contexts => "contextCheck",
            Self::SecurityProfiles => "securityProfileCheck",
            Self::Griffins => "griffinCheck",
            Self::PreservationScenarios => "preservationScenarioCheck",
        }
    }
}

/// How the operations on a referential and their steps are logged.
pub(super) struct Labels {
    pub(super) import: Label,
    pub(super) update: Label,
    pub(super) check: Label,
    pub(super) backup: Label,
}

macro_rules! labels {
    ($import:literal, $name:literal, $english:literal, $french:literal) => {
        Labels {
            import: Label::new(
                $import,
                concat!("Import of ", $english),
                concat!("Import ", $french),
            ),
            update: Label::new(
                concat!("STP_UPDATE_", $name),
                concat!("Update of ", $english),
                concat!("Mise à jour ", $french),
            ),
            check: Label::new(
                concat!("CHECK_", $name),
                concat!("Check of ", $english),
                concat!("Contrôle ", $french),
            ),
            backup: Label::new(
                concat!("BACKUP_", $name),
                concat!("Backup of ", $english),
                concat!("Sauvegarde ", $french),
            ),
        }
    };
}

impl Kind {
    #[rustfmt::skip]
    pub(super) fn labels(self) -> Labels {
        match self {
            Self::Agencies => labels!("IMPORT_AGENCIES", "AGENCIES", "the agencies", "des services agents"),
            Self::Rules => labels!("STP_IMPORT_RULES", "RULES", "the management rules", "des règles de gestion"),
            Self::Formats => labels!("STP_REFERENTIAL_FORMAT_IMPORT", "FORMATS", "the formats", "des formats"),
            Self::Ontologies => labels!("IMPORT_ONTOLOGY", "ONTOLOGY", "the ontology", "de l'ontologie"),
            Self::Schema => labels!("IMPORT_EXTERNAL_SCHEMA", "EXTERNAL_SCHEMA", "the unit schema", "du schéma des unités"),
            Self::IngestContracts => labels!("STP_IMPORT_INGEST_CONTRACT", "INGEST_CONTRACT", "ingest contracts", "des contrats d'entrée"),
            Self::AccessContracts => labels!("STP_IMPORT_ACCESS_CONTRACT", "ACCESS_CONTRACT", "access contracts", "des contrats d'accès"),
            Self::ManagementContracts => labels!("STP_IMPORT_MANAGEMENT_CONTRACT", "MANAGEMENT_CONTRACT", "management contracts", "des contrats de gestion"),
            Self::Profiles => labels!("STP_IMPORT_PROFILE_JSON", "PROFILE_JSON", "archive profiles", "des profils d'archivage"),
            Self::ArchiveUnitProfiles => labels!("IMPORT_ARCHIVEUNITPROFILE", "ARCHIVEUNITPROFILE", "unit profiles", "des profils d'unité"),
            Self::Contexts => labels!("STP_IMPORT_CONTEXT", "CONTEXT", "contexts", "des contextes applicatifs"),
            Self::SecurityProfiles => labels!("STP_IMPORT_SECURITY_PROFILE", "SECURITY_PROFILE", "security profiles", "des profils de sécurité"),
            Self::Griffins => labels!("STP_IMPORT_GRIFFIN", "GRIFFIN", "the griffins", "des griffons"),
            Self::PreservationScenarios => labels!("STP_IMPORT_PRESERVATION_SCENARIO", "PRESERVATION_SCENARIO", "the preservation scenarios", "des scénarios de préservation"),
        }
    }
}
