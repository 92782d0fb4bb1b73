//! A file that cannot be read into records.

chartrier_finding::catalogue! {
    file_empty() {
        en: "The file holds no record.", "Check that it is the right file.",
        fr: "Le fichier ne contient aucun enregistrement.", "Vérifiez que c'est le bon fichier.",
    }
    file_not_text() {
        en: "The file is not text in UTF-8, UTF-16 or Windows-1252.", "Save it as CSV or JSON, whichever this referential takes, in UTF-8.",
        fr: "Le fichier n'est pas du texte en UTF-8, UTF-16 ou Windows-1252.", "Enregistrez-le en CSV ou en JSON, selon le référentiel, en UTF-8.",
    }
    file_not_json(cause) {
        en: "The file is not a JSON list of records: {cause}.", "Mend it at that place.",
        fr: "Le fichier n'est pas une liste JSON d'enregistrements : {cause}.", "Corrigez-le à cet endroit.",
    }
    encoding_not_utf8(encoding) {
        en: "The file seems to be in {encoding}, and this archive takes only UTF-8.", "Save it as CSV in UTF-8.",
        fr: "Le fichier semble être en {encoding}, et cette archive n'accepte que l'UTF-8.", "Enregistrez-le en CSV UTF-8.",
    }
    encoding_damaged(encoding) {
        en: "The file is marked as {encoding}, but this line is not.", "Retype the line, and save the file in UTF-8.",
        fr: "Le fichier est marqué {encoding}, mais cette ligne ne l'est pas.", "Ressaisissez la ligne, puis enregistrez le fichier en UTF-8.",
    }
    encoding_ambiguous() {
        en: "The file is neither UTF-8 nor Windows-1252: it mixes encodings, or is in a DOS or Mac code page.", "Check its accents, and save it in UTF-8.",
        fr: "Le fichier n'est ni en UTF-8 ni en Windows-1252 : il mêle des encodages, ou vient de DOS ou d'un ancien Mac.", "Vérifiez ses accents, puis enregistrez-le en UTF-8.",
    }
    encoding_assumed() {
        en: "The file is not in UTF-8, and was read as Windows-1252.", "If its accents come out wrong, save it in UTF-8.",
        fr: "Le fichier n'est pas en UTF-8 et a été lu en Windows-1252.", "Si ses accents sont faux, enregistrez-le en UTF-8.",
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
    cell_in_error(error) {
        en: "A cell of this row shows the error {error}.", "Mend its formula.",
        fr: "Une cellule de cette ligne affiche l'erreur {error}.", "Corrigez sa formule.",
    }
    quote_unclosed() {
        en: "A cell opens with a quote and does not end with one.", "Close it, and double each quote inside it.",
        fr: "Une cellule s'ouvre par un guillemet sans se fermer de même.", "Fermez-la, et doublez chaque guillemet qu'elle contient.",
    }
    several_sheets(names) {
        en: "Several sheets could be the list: {names}.", "Keep one of them in the workbook.",
        fr: "Plusieurs feuilles pourraient être la liste : {names}.", "N'en gardez qu'une dans le classeur.",
    }
    workbook_too_old() {
        en: "This is an .xls file, or a workbook under a password.", "Save it as .xlsx, .ods or CSV, without a password.",
        fr: "C'est un fichier .xls, ou un classeur protégé par un mot de passe.", "Enregistrez-le en .xlsx, .ods ou CSV, sans mot de passe.",
    }
    workbook_unreadable(cause) {
        en: "The file is not a readable .xlsx or .ods workbook: {cause}", "Save it again, or as CSV.",
        fr: "Le fichier n'est pas un classeur .xlsx ou .ods lisible : {cause}", "Enregistrez-le de nouveau, ou en CSV.",
    }
    workbook_too_large(mebibytes, cells) {
        en: "The workbook unpacks to more than {mebibytes} MiB or {cells} cells.", "Remove the sheets and the distant cells that are not part of the list.",
        fr: "Le classeur dépasse {mebibytes} Mio ou {cells} cellules une fois ouvert.", "Retirez les feuilles et les cellules éloignées qui ne font pas partie de la liste.",
    }
    too_many_columns(most) {
        en: "This row has more than {most} cells.", "Check the file's line ends.",
        fr: "Cette ligne a plus de {most} cellules.", "Vérifiez les fins de ligne du fichier.",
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
