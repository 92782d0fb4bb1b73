//! A record that is wrong in itself.

chartrier_finding::catalogue! {
    value_missing(field) {
        en: "{field} is required.", "Give it a value.",
        fr: "{field} est obligatoire.", "Donnez-lui une valeur.",
    }
    value_not_allowed(value, allowed) {
        en: "“{value}” is not allowed here.", "Write one of {allowed}.",
        fr: "« {value} » n'est pas admis ici.", "Écrivez l'une des valeurs {allowed}.",
    }
    value_too_long(most) {
        en: "The value has more than {most} characters.", "Shorten it.",
        fr: "La valeur dépasse {most} caractères.", "Raccourcissez-la.",
    }
    value_repeated(value) {
        en: "{value} is listed twice.", "Merge the two entries.",
        fr: "{value} figure deux fois.", "Réunissez les deux entrées.",
    }
    field_unknown(field, known) {
        en: "The field {field} is unknown.", "The fields are {known}.",
        fr: "Le champ {field} est inconnu.", "Les champs sont {known}.",
    }
    field_read_only(field) {
        en: "{field} cannot be changed or removed.", "Leave it out of the update.",
        fr: "{field} ne peut être ni modifié ni retiré.", "Ôtez-le de la mise à jour.",
    }
    not_an_object(value) {
        en: "An object is expected in place of {value}.", "Write its fields between braces.",
        fr: "Un objet est attendu à la place de {value}.", "Écrivez ses champs entre accolades.",
    }
    not_a_list(value) {
        en: "A list is expected in place of {value}.", "Write it between square brackets.",
        fr: "Une liste est attendue à la place de {value}.", "Écrivez-la entre crochets.",
    }
    not_a_single_value(value) {
        en: "One value is expected in place of {value}.", "Write it without brackets or braces.",
        fr: "Une seule valeur est attendue à la place de {value}.", "Écrivez-la sans crochets ni accolades.",
    }
    not_a_number(value) {
        en: "“{value}” is not a whole number.", "Write digits only.",
        fr: "« {value} » n'est pas un nombre entier.", "N'écrivez que des chiffres.",
    }
    date_unreadable(value) {
        en: "“{value}” is not a date.", "Write it as 2016-12-31 or 31/12/2016.",
        fr: "« {value} » n'est pas une date.", "Écrivez-la comme 2016-12-31 ou 31/12/2016.",
    }
    identifier_invalid(value) {
        en: "The identifier “{value}” is empty, or holds a tab or a line break.", "Retype it on one line.",
        fr: "L'identifiant « {value} » est vide, ou contient une tabulation ou un saut de ligne.", "Ressaisissez-le sur une ligne.",
    }
    identifier_repeated(identifier, line) {
        en: "{identifier} is already given at line {line}.", "Keep one, or give the other its own identifier.",
        fr: "{identifier} est déjà donné ligne {line}.", "Gardez-en un, ou donnez à l'autre son propre identifiant.",
    }
    identifier_taken(identifier) {
        en: "A record {identifier} exists already.", "Choose another identifier, or ask to replace the record.",
        fr: "Un enregistrement {identifier} existe déjà.", "Choisissez un autre identifiant, ou demandez à remplacer l'enregistrement.",
    }
    existence_reversed(agency) {
        en: "The agency {agency} ends before it begins.", "Check FromDate and ToDate.",
        fr: "Le service {agency} prend fin avant son début.", "Vérifiez FromDate et ToDate.",
    }
    duration_incomplete() {
        en: "A rule needs a duration and its unit. Only a hold may have neither.", "Fill in RuleDuration and RuleMeasurement.",
        fr: "Une règle demande une durée et son unité. Seul un gel peut se passer des deux.", "Renseignez RuleDuration et RuleMeasurement.",
    }
    duration_unreadable(value) {
        en: "“{value}” is not a duration.", "Write a whole number without separators, or unlimited.",
        fr: "« {value} » n'est pas une durée.", "Écrivez un nombre entier sans séparateur, ou unlimited.",
    }
    duration_too_long(value, years) {
        en: "The duration {value} is over {years} years.", "Shorten it, or write unlimited.",
        fr: "La durée {value} dépasse {years} ans.", "Réduisez-la, ou écrivez unlimited.",
    }
    term_name_invalid(name) {
        en: "“{name}” cannot name an external term.", "Use no space and no dot, and start with neither # nor _.",
        fr: "« {name} » ne peut pas nommer un vocabulaire externe.", "N'y mettez ni espace ni point, et ne commencez ni par # ni par _.",
    }
    term_is_seda(name) {
        en: "{name} is a term of SEDA, and cannot be external.", "Give yours another name, or set Origin to INTERNAL.",
        fr: "{name} est un vocabulaire du SEDA et ne peut pas être externe.", "Nommez le vôtre autrement, ou mettez Origin à INTERNAL.",
    }
    path_is_seda(path) {
        en: "{path} is a path of SEDA.", "Remove it from the file: the schema has it already.",
        fr: "{path} est un chemin du SEDA.", "Retirez-le du fichier : le schéma le contient déjà.",
    }
    path_name_differs(given, name) {
        en: "FieldName is {given}, but the path ends with {name}.", "Make them agree.",
        fr: "FieldName vaut {given}, mais le chemin finit par {name}.", "Faites-les concorder.",
    }
    list_beside_flag(list, flag) {
        en: "{list} would have no effect, as {flag} is true.", "Empty the list, or set {flag} to false.",
        fr: "{list} serait sans effet, car {flag} est vrai.", "Videz la liste, ou mettez {flag} à false.",
    }
    list_needed(list, flag) {
        en: "Nothing would be allowed, as {list} is empty and {flag} is not true.", "Fill in the list, or set {flag} to true.",
        fr: "Rien ne serait autorisé, car {list} est vide et {flag} n'est pas vrai.", "Remplissez la liste, ou mettez {flag} à true.",
    }
    parents_without_attachment() {
        en: "CheckParentId lists parents, but CheckParentLink forbids any attachment.", "Empty the list, or allow attachments.",
        fr: "CheckParentId liste des parents, mais CheckParentLink interdit tout rattachement.", "Videz la liste, ou autorisez les rattachements.",
    }
    version_must_be_kept(allowed) {
        en: "The first and the last version of a master must be kept.", "Set it to {allowed}.",
        fr: "La première et la dernière version d'un original doivent être conservées.", "Donnez-lui la valeur {allowed}.",
    }
    authority_invalid(value) {
        en: "“{value}” is not the number of an ARK naming authority.", "Write its digits and letters alone.",
        fr: "« {value} » n'est pas le numéro d'une autorité nommante ARK.", "N'écrivez que ses chiffres et ses lettres.",
    }
    permission_unknown(permission) {
        en: "{permission} is not a permission.", "The OpenAPI document gives that of each route.",
        fr: "{permission} n'est pas une permission.", "Le document OpenAPI donne celle de chaque route.",
    }
    permission_idle(permission) {
        en: "No route of this archive asks for {permission}.", "It is kept, and has no effect.",
        fr: "Aucune route de cette archive ne demande {permission}.", "Elle est conservée, sans effet.",
    }
    signature_flag_forbidden(flag) {
        en: "{flag} has no meaning where signed documents are forbidden.", "Remove it, or allow signed documents.",
        fr: "{flag} n'a pas de sens là où les documents signés sont interdits.", "Retirez-le, ou autorisez les documents signés.",
    }
    not_positive(value) {
        en: "“{value}” is not a whole number above 0.", "Write digits only.",
        fr: "« {value} » n'est pas un nombre entier supérieur à 0.", "N'écrivez que des chiffres.",
    }
    record_exists(identifier) {
        en: "There is already a record {identifier}.", "Choose another identifier, or edit that record.",
        fr: "L'enregistrement {identifier} existe déjà.", "Choisissez un autre identifiant, ou modifiez cet enregistrement.",
    }
    record_to_replace_absent(identifier) {
        en: "There is no record {identifier} to replace.", "Create it instead.",
        fr: "Il n'y a pas d'enregistrement {identifier} à remplacer.", "Créez-le plutôt.",
    }
}
