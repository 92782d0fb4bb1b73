chartrier_finding::catalogue! {
    sheet_without_header() {
        en: "No header says where the units go.", "Name a column File, Id or ObjectFiles, and add ParentId or ParentFile if need be.",
        fr: "Aucun en-tête ne dit où placer les unités.", "Nommez une colonne File, Id ou ObjectFiles, et ajoutez au besoin ParentId ou ParentFile.",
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
    sheet_day_first(written, read) {
        en: "Dates are read day first: {written} is {read}.", "If that is wrong, write them as YYYY-MM-DD.",
        fr: "Les dates sont lues le jour en tête : {written} vaut {read}.", "Si c'est une erreur, écrivez-les AAAA-MM-JJ.",
    }
    sheet_two_parents(by_id, by_file) {
        en: "ParentId names the row on line {by_id}, and ParentFile the one on line {by_file}.", "Correct one, or empty it.",
        fr: "ParentId désigne la ligne {by_id}, et ParentFile la ligne {by_file}.", "Corrigez l'un des deux, ou videz-le.",
    }
    sheet_parent_ambiguous(name, first, second) {
        en: "{name} leads to two parents, on lines {first} and {second}.", "Name the parent by its Id, in a column ParentId.",
        fr: "{name} mène à deux parents, aux lignes {first} et {second}.", "Désignez le parent par son Id, dans une colonne ParentId.",
    }
    sheet_rule_column_unknown(name) {
        en: "The column {name} looks like a rule, but is none in this version of SEDA: its units would go without.", "Name it as in Management.AccessRule.Rule or Management.AccessRule.StartDate.",
        fr: "La colonne {name} ressemble à une règle sans en être une dans cette version du SEDA : ses unités en seraient privées.", "Nommez-la comme Management.AccessRule.Rule ou Management.AccessRule.StartDate.",
    }
    sheet_column_not_a_rule(name) {
        en: "The column {name} is not one of SEDA's rules: it is kept, and has no effect.", "If it is meant for a rule, name it as in Management.AccessRule.Rule.",
        fr: "La colonne {name} n'est pas une règle du SEDA : elle est conservée, sans effet.", "S'il s'agit d'une règle, nommez-la comme Management.AccessRule.Rule.",
    }
    sheet_column_resembles(name, known) {
        en: "The column {name} is not SEDA's, and becomes a field of your own.", "If you meant {known}, correct it.",
        fr: "La colonne {name} n'est pas du SEDA et devient un champ qui vous est propre.", "Si vous vouliez {known}, corrigez-la.",
    }
    sheet_own_column(name) {
        en: "The column {name} is not SEDA's, and becomes a field of your own.", "Correct it, or name it Content.{name} if that is what you want.",
        fr: "La colonne {name} n'est pas du SEDA et devient un champ qui vous est propre.", "Corrigez-la, ou nommez-la Content.{name} si c'est voulu.",
    }
    sheet_column_left_out(name) {
        en: "The column {name} is not SEDA's, and was left out.", "To keep it, start its name with Content.",
        fr: "La colonne {name} n'est pas du SEDA et a été laissée de côté.", "Pour la conserver, faites précéder son nom de Content.",
    }
}
