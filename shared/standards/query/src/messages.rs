chartrier_finding::catalogue! {
    query_object_expected() {
        en: "This is not a JSON object.", "Write it between braces.",
        fr: "Ceci n'est pas un objet JSON.", "Écrivez-le entre accolades.",
    }
    query_list_expected() {
        en: "This is not a list.", "Write it between square brackets.",
        fr: "Ceci n'est pas une liste.", "Écrivez-la entre crochets.",
    }
    query_text_expected() {
        en: "A text that is not empty is expected here.", "Write it between double quotes.",
        fr: "Un texte non vide est attendu ici.", "Écrivez-le entre guillemets droits.",
    }
    query_value_expected() {
        en: "A text, a number or a boolean is expected here.", "For several values use $in; for none, $missing.",
        fr: "Un texte, un nombre ou un booléen est attendu ici.", "Pour plusieurs valeurs, utilisez $in ; pour aucune, $missing.",
    }
    query_integer_expected(least, most) {
        en: "A whole number is expected here.", "Give one from {least} to {most}.",
        fr: "Un nombre entier est attendu ici.", "Donnez-en un de {least} à {most}.",
    }
    query_choice_expected(choices) {
        en: "This value is not allowed.", "Use one of: {choices}.",
        fr: "Cette valeur n'est pas admise.", "Utilisez l'une de celles-ci : {choices}.",
    }
    query_unknown_key(key, known) {
        en: "The key {key} is not allowed here.", "Use one of: {known}.",
        fr: "La clé {key} n'est pas admise ici.", "Utilisez l'une de celles-ci : {known}.",
    }
    query_missing_key(key) {
        en: "The key {key} is missing.", "Add it.",
        fr: "La clé {key} manque.", "Ajoutez-la.",
    }
    query_one_key_expected(count) {
        en: "One operator or field is expected here, not {count}.", "Write one in each object; join conditions with $and.",
        fr: "Un seul opérateur ou champ est attendu ici, et non {count}.", "Écrivez-en un par objet ; joignez les conditions avec $and.",
    }
    query_repeated(name) {
        en: "{name} is given twice, or contradicts another key.", "Keep one.",
        fr: "{name} est donné deux fois, ou contredit une autre clé.", "N'en gardez qu'un.",
    }
    query_bad_date(value) {
        en: "{value} is not a date.", "Write it as 2024-12-31 or 2024-12-31T23:59:00.",
        fr: "{value} n'est pas une date.", "Écrivez-la sous la forme 2024-12-31 ou 2024-12-31T23:59:00.",
    }
    query_bad_number(value) {
        en: "{value} is not a number of this field's kind.", "Write 12, or 12.5 for a decimal field.",
        fr: "{value} n'est pas un nombre du type de ce champ.", "Écrivez 12, ou 12.5 pour un champ décimal.",
    }
    query_needs_text_field(field) {
        en: "This operator applies to texts and keywords, which {field} is not.", "Use $eq or $range.",
        fr: "Cet opérateur porte sur les textes et les mots-clés, ce que {field} n'est pas.", "Utilisez $eq ou $range.",
    }
    query_needs_date_field(field) {
        en: "{field} is not a date field.", "Name a field that the ontology types as DATE.",
        fr: "{field} n'est pas un champ de date.", "Nommez un champ que l'ontologie type comme DATE.",
    }
    query_too_deep(most) {
        en: "This is nested more than {most} levels deep.", "Flatten it.",
        fr: "Ceci est imbriqué sur plus de {most} niveaux.", "Mettez-le à plat.",
    }
    query_too_many_clauses(most) {
        en: "The query has more than {most} conditions and words.", "Group equalities with $in, or split the query.",
        fr: "La requête compte plus de {most} conditions et mots.", "Regroupez les égalités avec $in, ou scindez la requête.",
    }
    query_list_too_long(most) {
        en: "There are more than {most} items here.", "Split the request.",
        fr: "Il y a ici plus de {most} éléments.", "Scindez la demande.",
    }
    query_text_too_long(most) {
        en: "This text is longer than {most} bytes.", "Shorten it.",
        fr: "Ce texte dépasse {most} octets.", "Raccourcissez-le.",
    }
    query_depth_without_roots() {
        en: "Without $roots, the first query searches everything and cannot have $depth.", "Remove $depth, or give $roots.",
        fr: "Sans $roots, la première requête cherche partout et ne peut avoir de $depth.", "Retirez $depth, ou donnez $roots.",
    }
    query_depth_missing() {
        en: "A query that starts from $roots or from the query before needs $depth.", "Add $depth: 0 for those units, n for their descendants, -n for their ancestors.",
        fr: "Une requête qui part de $roots ou de la requête précédente exige $depth.", "Ajoutez $depth : 0 pour ces unités, n pour leurs descendantes, -n pour leurs ascendantes.",
    }
    query_bad_cursor() {
        en: "This cursor does not come from this search.", "Give the cursor of the page before, with the same $orderby.",
        fr: "Ce curseur ne provient pas de cette recherche.", "Donnez le curseur de la page précédente, avec le même $orderby.",
    }
    bad_pattern(reason) {
        en: "The regular expression is malformed ({reason}).", "Put a backslash before a sign that stands for itself.",
        fr: "L'expression régulière est mal formée ({reason}).", "Faites précéder d'une barre oblique inverse un signe à prendre tel quel.",
    }
    anchor_inside_pattern() {
        en: "The expression has an anchor or a word boundary inside it.", "Remove it: the expression always covers the whole value.",
        fr: "L'expression contient une ancre ou une limite de mot.", "Retirez-la : l'expression couvre toujours la valeur entière.",
    }
    pattern_too_large(most) {
        en: "The pattern is longer than {most} characters, or too complex.", "Shorten it, lower its repeat counts, or write [a-z] for \\w.",
        fr: "Le motif dépasse {most} caractères, ou il est trop complexe.", "Raccourcissez-le, réduisez ses répétitions, ou écrivez [a-z] au lieu de \\w.",
    }
    bad_field_path(path) {
        en: "\"{path}\" is not the path of a field.", "Join names and positions with dots, as in Writer.0.FullName.",
        fr: "« {path} » n'est pas le chemin d'un champ.", "Joignez les noms et les positions par des points, comme dans Writer.0.FullName.",
    }
    update_position_needed(length) {
        en: "The path goes through a list of {length} items without a valid position.", "Give a position, counted from 0, as in Writer.0.FullName.",
        fr: "Le chemin traverse une liste de {length} éléments sans position valide.", "Donnez une position, comptée à partir de 0, comme dans Writer.0.FullName.",
    }
    update_through_value() {
        en: "The path goes through a plain value.", "Set the whole field instead.",
        fr: "Le chemin traverse une valeur simple.", "Remplacez plutôt le champ entier.",
    }
    update_wrong_kind(operator) {
        en: "{operator} cannot apply to this field's value.", "Use $set.",
        fr: "{operator} ne peut s'appliquer à la valeur de ce champ.", "Utilisez $set.",
    }
    update_unknown_group(group) {
        en: "The replacement names group {group}, which the expression does not have.", "Put a backslash before a dollar sign that stands for itself.",
        fr: "Le remplacement cite le groupe {group}, absent de l'expression.", "Faites précéder d'une barre oblique inverse un signe dollar à prendre tel quel.",
    }
    query_field_withheld(field) {
        en: "{field} cannot be used here, as it covers values that the access contract withholds.", "Leave it out, or use a contract that has EveryDataObjectVersion.",
        fr: "{field} est inutilisable ici, car il couvre des valeurs que le contrat d'accès ne donne pas.", "Retirez-le, ou utilisez un contrat qui a EveryDataObjectVersion.",
    }
}
