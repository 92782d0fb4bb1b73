//! The tasks that the logbook of an ingest shows, under Vitam's codes.

use chartrier_core::logbook::{Label, Outcome};
use chartrier_finding::Text;
use chartrier_holdings::description::UnitCheck;
use chartrier_holdings::unit::LifeTask;
use serde::{Deserialize, Serialize};

macro_rules! tasks {
    ($($name:ident = $code:literal, $english:literal, $french:literal;)*) => {
        /// In the order of the logbook.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        pub(crate) enum Task {
            $($name,)*
        }

        impl Task {
            pub(crate) fn label(self) -> Label {
                match self {
                    $(Self::$name => Label::new($code, $english, $french),)*
                }
            }
        }
    };
}

tasks! {
    Antivirus = "SANITY_CHECK_SIP", "Antivirus scan", "Contrôle sanitaire SIP";
    Container = "CHECK_CONTAINER", "Check of the container", "Contrôle du format du SIP";
    ManifestName = "MANIFEST_FILE_NAME_CHECK", "Search for the manifest", "Recherche du bordereau";
    ManifestDigest = "MANIFEST_DIGEST_CHECK", "Check of the manifest's digest", "Contrôle de l'empreinte du bordereau";
    Entries = "UPLOAD_SIP", "Check of the entries", "Contrôle des fichiers du SIP";
    Seda = "CHECK_SEDA", "Check against SEDA", "Contrôle de la conformité au SEDA";
    Header = "CHECK_HEADER", "Check of the header", "Contrôle de l'en-tête";
    Agencies = "CHECK_HEADER.CHECK_AGENT", "Check of the agencies", "Contrôle des services agents";
    Contract = "CHECK_HEADER.CHECK_CONTRACT_INGEST", "Check of the ingest contract", "Contrôle du contrat d'entrée";
    ProfileLink = "CHECK_HEADER.CHECK_IC_AP_RELATION", "Check of the contract's profiles", "Contrôle des profils du contrat";
    Profile = "CHECK_HEADER.CHECK_ARCHIVEPROFILE", "Check against the archive profile", "Contrôle par le profil d'archivage";
    StorageInfo = "PREPARE_STORAGE_INFO", "Choice of the storage", "Choix du stockage";
    Package = "CHECK_DATAOBJECTPACKAGE", "Check of objects and units", "Contrôle des objets et des unités";
    Versions = "CHECK_DATAOBJECTPACKAGE.CHECK_MANIFEST_DATAOBJECT_VERSION", "Check of usages and versions", "Contrôle des usages et des versions";
    ObjectCount = "CHECK_DATAOBJECTPACKAGE.CHECK_MANIFEST_OBJECTNUMBER", "Count of the objects", "Contrôle du nombre d'objets";
    Graph = "CHECK_DATAOBJECTPACKAGE.CHECK_MANIFEST", "Check of the tree of units", "Contrôle de l'arborescence";
    Consistency = "CHECK_DATAOBJECTPACKAGE.CHECK_CONSISTENCY", "Check of the links to objects", "Contrôle des liens aux objets";
    Attachment = "CHECK_ATTACHEMENT", "Check of the attachments", "Contrôle des rattachements";
    Digests = "CHECK_DIGEST", "Check of the digests", "Contrôle des empreintes";
    ObjectAntivirus = "OG_OBJECTS_ANTIVIRUS_CHECK", "Antivirus scan", "Contrôle sanitaire des objets";
    Sizes = "CHECK_OBJECT_SIZE", "Check of the sizes", "Contrôle des tailles";
    Formats = "OG_OBJECTS_FORMAT_CHECK", "Identification of the formats", "Identification des formats";
    GroupSchema = "CHECK_OBJECT_GROUP_SCHEMA", "Check of the technical metadata", "Contrôle des métadonnées techniques";
    UnitSchema = "CHECK_UNIT_SCHEMA", "Check of the descriptions", "Contrôle des descriptions";
    UnitProfile = "CHECK_ARCHIVE_UNIT_PROFILE", "Check against unit profiles", "Contrôle par les profils d'unité";
    Classification = "CHECK_CLASSIFICATION_LEVEL", "Check of the classification levels", "Contrôle des niveaux de classification";
    Rules = "UNITS_RULES_COMPUTE", "Computation of the end dates", "Calcul des échéances";
    Availability = "STORAGE_AVAILABILITY_CHECK", "Check of the store", "Contrôle de l'offre de stockage";
    ObjectStorage = "OBJ_STORAGE", "Storage of the objects", "Stockage des objets";
    CollectStorage = "OBJ_STORAGE_COLLECT", "Staging of the objects", "Mise en attente des objets";
    GroupIndexing = "OG_METADATA_INDEXATION", "Indexing of the groups", "Indexation des groupes d'objets";
    UnitIndexing = "UNIT_METADATA_INDEXATION", "Indexing of the units", "Indexation des unités";
    GroupLifeCycles = "COMMIT_LIFE_CYCLE_OBJECT_GROUP", "Life cycles of the groups", "Cycles de vie des groupes d'objets";
    GroupStorage = "OG_METADATA_STORAGE", "Storage of the technical metadata", "Stockage des métadonnées techniques";
    UnitLifeCycles = "COMMIT_LIFE_CYCLE_UNIT", "Life cycles of the units", "Cycles de vie des unités";
    UnitStorage = "UNIT_METADATA_STORAGE", "Storage of the descriptions", "Stockage des descriptions";
    GroupUpdate = "OBJECT_GROUP_UPDATE", "Update of existing groups", "Mise à jour des groupes existants";
    Accession = "ACCESSION_REGISTRATION", "Entry in the register", "Inscription au registre des fonds";
    Notification = "ATR_NOTIFICATION", "Reply to the sender", "Notification au service versant";
    CollectEnd = "COLLECT_INGEST_FINALISATION", "End of the import", "Fin de l'import";
    RollBack = "ROLL_BACK", "Removal of the working data", "Suppression des données de travail";
}

impl Task {
    pub(crate) fn subtasks(self) -> &'static [Self] {
        match self {
            Self::Header => &[Self::Agencies, Self::Contract, Self::ProfileLink, Self::Profile],
            Self::Package => &[Self::Versions, Self::ObjectCount, Self::Graph, Self::Consistency],
            _ => &[],
        }
    }

    /// The wording that operators look for, where the requirements give one.
    pub(crate) fn message(self, outcome: Outcome) -> Option<Text> {
        let (english, french) = match (self, outcome) {
            (Self::Antivirus, Outcome::Ok) => (
                "No virus was found",
                "Contrôle sanitaire réalisé avec succès : aucun virus détecté",
            ),
            (Self::Container, Outcome::Ok) => ("The container can be read", "Format du SIP OK"),
            (Self::Digests, Outcome::Ok) => (
                "Every object has its digest",
                "Contrôle de conformité des objets réalisé avec succès",
            ),
            (Self::Digests, Outcome::Ko) => {
                ("An object fails its digest", "Erreur de contrôle de conformité des objets")
            }
            (Self::Availability, Outcome::Ok) => {
                ("The store is available", "Offre de stockage disponible")
            }
            (Self::Availability, Outcome::Ko) => {
                ("The store is unavailable", "Offre de stockage non disponible")
            }
            (Self::ObjectStorage, Outcome::Ok) => {
                ("The objects are stored", "Stockage des objets réalisé avec succès")
            }
            (Self::GroupIndexing, Outcome::Ok) => {
                ("The groups are indexed", "Indexation des MD techniques réalisée avec succès")
            }
            (Self::GroupIndexing, Outcome::Ko) => {
                ("The groups could not be indexed", "Échec de l'indexation des MD techniques")
            }
            (Self::UnitLifeCycles, Outcome::Ok) => {
                ("Each unit has its life cycle", "Création du journal de cycle de vie Unit")
            }
            (Self::GroupLifeCycles, Outcome::Ok) => (
                "Each group has its life cycle",
                "Création du journal de cycle de vie Groupe d'objet",
            ),
            (Self::Notification, Outcome::Ok) => ("The reply is ready", "Notification envoyée"),
            _ => return None,
        };
        Some(Text::new(english, french))
    }

    pub(crate) fn of_check(check: UnitCheck) -> (Self, LifeTask) {
        match check {
            UnitCheck::Schema => (Self::UnitSchema, LifeTask::UnitSchema),
            UnitCheck::Profile => (Self::UnitProfile, LifeTask::UnitProfile),
            UnitCheck::Classification => (Self::Classification, LifeTask::Classification),
            UnitCheck::Rules => (Self::Rules, LifeTask::Rules),
        }
    }
}
