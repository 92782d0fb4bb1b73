//! A file that cannot be read into records.

chartrier_finding::catalogue! {
    file_empty() {
        en: "The file holds no record.", "Check that it is the right file.",
        fr: "Le fichier ne contient aucun enregistrement.", "Vérifiez que c'est le bon fichier.",
    }
    file_not_json(cause) {
        en: "The file is not a JSON list of records: {cause}.", "Mend it at that place.",
        fr: "Le fichier n'est pas une liste JSON d'enregistrements : {cause}.", "Corrigez-le à cet endroit.",
    }
    header_missing(first_line, expected) {
        en: "No row names the columns. The file starts with “{first_line}”.", "Start it with {expected}.",
        fr: "Aucune ligne ne nomme les colonnes. Le fichier commence par « {first_line} ».", "Commencez-le par {expected}.",
    }
    column_missing(name) {
        en: "The column {name} is missing.", "Add it.",
        fr: "La colonne {name} manque.", "Ajoutez-la.",
    }
    column_unknown(name, known) {
        en: "The column “{name}” is unknown.", "Remove it, or name it one of {known}.",
        fr: "La colonne « {name} » est inconnue.", "Retirez-la, ou nommez-la parmi {known}.",
    }
    column_left_out(name, known) {
        en: "The column “{name}” is unknown, and was left out.", "To import it, name it one of {known}.",
        fr: "La colonne « {name} » est inconnue et a été laissée de côté.", "Pour l'importer, nommez-la parmi {known}.",
    }
    column_unnamed(position) {
        en: "Column {position} has no name.", "Name it or remove it.",
        fr: "La colonne {position} n'a pas de nom.", "Nommez-la ou retirez-la.",
    }
    column_repeated(name) {
        en: "Two columns stand for {name}.", "Keep one.",
        fr: "Deux colonnes correspondent à {name}.", "Gardez-en une.",
    }
    columns_out_of_order(expected) {
        en: "The columns are not in the order that this archive requires.", "Order them so: {expected}.",
        fr: "Les colonnes ne sont pas dans l'ordre qu'exige cette archive.", "Rangez-les ainsi : {expected}.",
    }
    row_empty() {
        en: "This row is empty.", "Remove it.",
        fr: "Cette ligne est vide.", "Retirez-la.",
    }
    cell_count_wrong(found, expected) {
        en: "This row has {found} cells, and the header {expected}.", "Give each column one cell, and quote any text that holds the separator.",
        fr: "Cette ligne a {found} cellules, et l'en-tête {expected}.", "Donnez une cellule à chaque colonne, et mettez entre guillemets tout texte qui contient le séparateur.",
    }
    cell_without_column(value, position) {
        en: "“{value}” is in column {position}, which has no name.", "Remove it, or quote the text if it holds the separator.",
        fr: "« {value} » est dans la colonne {position}, qui n'a pas de nom.", "Retirez-le, ou mettez le texte entre guillemets s'il contient le séparateur.",
    }
    too_many_records(most) {
        en: "A referential holds at most {most} records.", "Remove some, or share them between tenants.",
        fr: "Un référentiel compte au plus {most} enregistrements.", "Retirez-en, ou répartissez-les entre tenants.",
    }
    referential_too_large(mebibytes) {
        en: "Once stored, the referential would weigh more than {mebibytes} MiB.", "Shorten its descriptions, or remove records.",
        fr: "Une fois enregistré, le référentiel dépasserait {mebibytes} Mio.", "Raccourcissez ses descriptions, ou retirez des enregistrements.",
    }
    too_many_faults(most) {
        en: "Only the first {most} faults are listed.", "Mend them, and check the file again.",
        fr: "Seules les {most} premières erreurs sont listées.", "Corrigez-les, puis vérifiez de nouveau le fichier.",
    }
}
