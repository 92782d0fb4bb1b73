chartrier_finding::catalogue! {
    file_not_text() {
        en: "The file is not text in UTF-8, UTF-16 or Windows-1252.", "Save it in UTF-8: as CSV for a table, or else as JSON.",
        fr: "Le fichier n'est pas du texte en UTF-8, UTF-16 ou Windows-1252.", "Enregistrez-le en UTF-8 : en CSV pour un tableau, sinon en JSON.",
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
    row_above_header(text) {
        en: "“{text}” is above the header, and was left out.", "If it is a row of the table, move it below.",
        fr: "« {text} » précède l'en-tête et a été laissé de côté.", "Si c'est une ligne du tableau, déplacez-la en dessous.",
    }
    workbook_sheet_left_out(name) {
        en: "The sheet “{name}” has no header that is known here, and was left out.", "If its rows belong to the table, move them there.",
        fr: "La feuille « {name} » n'a pas d'en-tête connu et a été laissée de côté.", "Si ses lignes font partie du tableau, déplacez-les-y.",
    }
}
