chartrier_finding::catalogue! {
    sheet_too_large(mebibytes) {
        en: "The spreadsheet is larger than {mebibytes} MiB.", "Make several packages.",
        fr: "Le tableau dépasse {mebibytes} Mio.", "Faites plusieurs SIP.",
    }
    sheet_not_text() {
        en: "This is not a spreadsheet saved as text.", "Save it as CSV, in UTF-8.",
        fr: "Ceci n'est pas un tableau enregistré en texte.", "Enregistrez-le en CSV, en UTF-8.",
    }
    sheet_mixed_encodings(encoding) {
        en: "The file is in {encoding}, but this line is not.", "Type its accents again, and save it in UTF-8.",
        fr: "Le fichier est en {encoding}, mais pas cette ligne.", "Ressaisissez ses accents, et enregistrez en UTF-8.",
    }
    sheet_open_quote() {
        en: "A quote opens a cell and nothing closes it.", "Close it, and double the quotes inside the cell.",
        fr: "Un guillemet ouvre une cellule sans la fermer.", "Fermez-la, et doublez les guillemets qu'elle contient.",
    }
    sheet_without_header() {
        en: "No header says where the units go.", "Name the columns File; or File and ParentFile; or Id and ParentId, with File or ObjectFiles.",
        fr: "Aucun en-tête ne dit où placer les unités.", "Nommez les colonnes File ; ou File et ParentFile ; ou Id et ParentId, avec File ou ObjectFiles.",
    }
    sheet_without_rows() {
        en: "There is no row below the header.", "Write one for each unit.",
        fr: "Aucune ligne ne suit l'en-tête.", "Écrivez-en une par unité.",
    }
    sheet_column_twice(name) {
        en: "Two columns are named {name}.", "Keep one.",
        fr: "Deux colonnes se nomment {name}.", "N'en gardez qu'une.",
    }
    sheet_serial_date(number) {
        en: "{number} looks like a spreadsheet's own number for a day.", "Format the column as dates, and save it again.",
        fr: "{number} ressemble au numéro interne d'un jour dans un tableur.", "Mettez la colonne au format date, et enregistrez de nouveau.",
    }
    sheet_stray_attribute(name) {
        en: "The column {name} does not follow a column of the description.", "Put it just after the one that it applies to.",
        fr: "La colonne {name} ne suit pas une colonne de la description.", "Placez-la juste après celle qu'elle complète.",
    }
    sheet_bad_attribute(text) {
        en: "{text} is not one attribute.", "Write it as in xml:lang=\"fr\".",
        fr: "{text} n'est pas un attribut unique.", "Écrivez-le comme xml:lang=\"fr\".",
    }
    sheet_stray_cell(value, column) {
        en: "The value {value} is in column {column}, which has no name.", "Name the column, or put quotes around a cell that holds the separator.",
        fr: "La valeur {value} est dans la colonne {column}, qui n'a pas de nom.", "Nommez la colonne, ou mettez entre guillemets la cellule qui contient le séparateur.",
    }
    sheet_empty_cell(name) {
        en: "This row has no {name}.", "Give it one, or remove the row.",
        fr: "Cette ligne n'a pas de {name}.", "Renseignez cette colonne, ou retirez la ligne.",
    }
    sheet_row_twice(name, line) {
        en: "{name} is described on line {line} too.", "Keep one row for each unit.",
        fr: "{name} est aussi décrit à la ligne {line}.", "Gardez une ligne par unité.",
    }
    sheet_unknown_parent(name, column) {
        en: "No row has {name} as its {column}.", "Correct the parent, or leave it empty for a unit at the top.",
        fr: "Aucune ligne n'a {name} pour {column}.", "Corrigez le parent, ou laissez-le vide pour une unité racine.",
    }
    sheet_loop() {
        en: "This unit is among its own ancestors.", "Correct its parent, or that of a unit above it.",
        fr: "Cette unité figure parmi ses propres ancêtres.", "Corrigez son parent, ou celui d'une unité supérieure.",
    }
    sheet_file_missing(path, folder) {
        en: "There is no {path} in {folder}.", "Check its spelling and the file's encoding, or name the folder that holds it.",
        fr: "Il n'y a pas de {path} dans {folder}.", "Vérifiez son orthographe et l'encodage du fichier, ou indiquez le dossier qui le contient.",
    }
    sheet_file_outside(path, folder) {
        en: "{path} leads outside {folder}.", "Move it in, or name a folder that holds all the files.",
        fr: "{path} mène hors de {folder}.", "Déplacez-le, ou indiquez un dossier qui contient tous les fichiers.",
    }
    sheet_folder_as_object(path) {
        en: "{path} is a folder.", "Name its files, joined by |.",
        fr: "{path} est un dossier.", "Nommez ses fichiers, séparés par |.",
    }
    sheet_day_first(written, read) {
        en: "Dates are read day first: {written} is {read}.", "If that is wrong, write them as YYYY-MM-DD.",
        fr: "Les dates sont lues le jour en tête : {written} vaut {read}.", "Si c'est une erreur, écrivez-les AAAA-MM-JJ.",
    }
    sheet_files_left_out(count, first) {
        en: "Files that no row names are left out: {count}, starting with {first}.", "Add a row for each file to keep.",
        fr: "Les fichiers qu'aucune ligne ne nomme sont écartés : {count}, dont {first}.", "Ajoutez une ligne par fichier à conserver.",
    }
}
