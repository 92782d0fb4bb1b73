//! The names of updates, and of their steps and tasks, in the logbook.

use chartrier_core::logbook::Label;

macro_rules! labels {
    ($($name:ident = $code:literal, $english:literal, $french:literal;)*) => {
        $(pub(crate) const $name: Label = Label::new($code, $english, $french);)*
    };
}

labels! {
    SINGLE = "STP_UPDATE_UNIT", "Update of a unit", "Mise à jour d'une unité";
    MASS = "MASS_UPDATE_UNIT_DESC", "Mass update of descriptions", "Mise à jour en masse des descriptions";
    RULES = "MASS_UPDATE_UNIT_RULE", "Mass update of rules", "Mise à jour en masse des règles";
    BULK = "BULK_ATOMIC_UPDATE_UNIT_DESC", "Updates of units, one by one", "Mises à jour unitaires groupées";
    REVERT = "REVERT_ESSENTIAL_METADATA", "Reversal of an update", "Annulation d'une mise à jour";

    PLAN_STEP = "STP_CHECK_AND_COMPUTE", "Preparation of the update", "Préparation de la mise à jour";
    CHECK_RULES = "UNIT_METADATA_CHECK_CONSISTENCY", "Check of the rules asked for", "Contrôle des règles demandées";
    CHECK_REVERT = "REVERT_CHECK", "Check of the update to undo", "Contrôle de la mise à jour à annuler";
    CHECK_QUERIES = "CHECK_QUERIES_THRESHOLD", "Check of the number of queries", "Contrôle du nombre de requêtes";
    SELECT = "CHECK_DISTRIBUTION_THRESHOLD", "Selection of the units", "Sélection des unités";
    BULK_SELECT = "PREPARE_BULK_ATOMIC_UPDATE_UNIT_LIST", "Search for each query's unit", "Recherche de l'unité de chaque requête";

    UPDATE_STEP = "STP_UPDATE", "Writing of the update", "Écriture de la mise à jour";
    UNIT = "UNIT_METADATA_UPDATE", "Check and update of the unit", "Contrôle et mise à jour de l'unité";
    UNITS = "MASS_UPDATE_UNITS", "Check and update of the units", "Contrôle et mise à jour des unités";
    BULK_UNITS = "BULK_ATOMIC_UPDATE_UNITS", "Check and update of the units", "Contrôle et mise à jour des unités";
    NOTHING = "OBJECTS_LIST_EMPTY", "No unit to update", "Aucune unité à mettre à jour";

    REPORT_STEP = "STP_MASS_UPDATE_FINALIZE", "End of the update", "Fin de la mise à jour";
    REPORT = "MASS_UPDATE_FINALIZE", "Writing of the report", "Écriture du rapport";
    BULK_REPORT = "BULK_ATOMIC_UPDATE_FINALIZE", "Writing of the report", "Écriture du rapport";
}
