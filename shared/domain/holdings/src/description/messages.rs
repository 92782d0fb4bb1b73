chartrier_finding::catalogue! {
    title_missing() {
        en: "The unit has no title.", "Give it a Title that is not empty.",
        fr: "L'unité n'a pas d'intitulé.", "Donnez-lui un Title non vide.",
    }
    ends_before_start(end, start) {
        en: "The end date, {end}, is before the start date, {start}.", "Mend one of them.",
        fr: "La date de fin, {end}, précède la date de début, {start}.", "Corrigez l'une des deux.",
    }
    not_a_date(value) {
        en: "\"{value}\" is not a date.", "Write 2024-03-31, 2024-03-31T14:30:00, 2024-03 or 2024.",
        fr: "« {value} » n'est pas une date.", "Écrivez 2024-03-31, 2024-03-31T14:30:00, 2024-03 ou 2024.",
    }
    not_an_integer(value) {
        en: "\"{value}\" is not a whole number.", "Write digits only, such as 1200.",
        fr: "« {value} » n'est pas un nombre entier.", "N'écrivez que des chiffres, comme 1200.",
    }
    not_a_number(value) {
        en: "\"{value}\" is not a number.", "Write it with a decimal point, such as 1200.5.",
        fr: "« {value} » n'est pas un nombre.", "Écrivez-le avec un point décimal, comme 1200.5.",
    }
    not_a_boolean(value) {
        en: "\"{value}\" is neither true nor false.", "Write true or false.",
        fr: "« {value} » n'est ni vrai ni faux.", "Écrivez true ou false.",
    }
    not_a_position(value) {
        en: "\"{value}\" is not a position.", "Write a latitude and a longitude, such as 48.85,2.35.",
        fr: "« {value} » n'est pas une position.", "Écrivez une latitude et une longitude, comme 48.85,2.35.",
    }
    fields_expected(value) {
        en: "This field holds other fields, not the value \"{value}\".", "Put the value in one of them.",
        fr: "Ce champ contient d'autres champs, et non la valeur « {value} ».", "Placez la valeur dans l'un d'eux.",
    }
    value_expected(name) {
        en: "{name} holds a value, not other fields.", "Give it a plain value.",
        fr: "{name} contient une valeur, et non d'autres champs.", "Donnez-lui une valeur simple.",
    }
    translations_expected(value) {
        en: "{value} is not a set of translations.", "Give a text for each language, such as fr and en.",
        fr: "{value} n'est pas un ensemble de traductions.", "Donnez un texte par langue, comme fr et en.",
    }
    value_not_listed(value, allowed) {
        en: "\"{value}\" is not allowed here.", "Choose from: {allowed}.",
        fr: "« {value} » n'est pas admis ici.", "Choisissez parmi : {allowed}.",
    }
    field_read_only(name) {
        en: "The field {name} is read-only.", "Leave it as it came in.",
        fr: "Le champ {name} est en lecture seule.", "Laissez-le tel qu'il a été versé.",
    }
    unit_profile_unknown(id) {
        en: "The unit profile {id} is unknown.", "Import it, or mend ArchiveUnitProfile.",
        fr: "Le profil d'unité {id} est inconnu.", "Importez-le, ou corrigez ArchiveUnitProfile.",
    }
    unit_profile_inactive(id) {
        en: "The unit profile {id} is inactive.", "Activate it, or name another.",
        fr: "Le profil d'unité {id} est inactif.", "Activez-le, ou désignez-en un autre.",
    }
    level_not_configured(level, allowed) {
        en: "The classification level \"{level}\" is not one of this archive's.", "Choose from: {allowed}.",
        fr: "Le niveau de classification « {level} » n'est pas admis dans ce système.", "Choisissez parmi : {allowed}.",
    }
    rule_unknown(id) {
        en: "The rule \"{id}\" is unknown.", "Import it into the rules of this tenant, or mend its id.",
        fr: "La règle « {id} » est inconnue.", "Importez-la dans les règles de ce tenant, ou corrigez son identifiant.",
    }
    rule_of_another_category(id, actual, declared) {
        en: "The rule {id} belongs to {actual}, not to {declared}.", "Move it, or name another rule.",
        fr: "La règle {id} relève de {actual}, et non de {declared}.", "Déplacez-la, ou désignez une autre règle.",
    }
    rule_date_invalid(value) {
        en: "\"{value}\" cannot date a rule.", "Write a day before the year 9000, such as 2024-03-31.",
        fr: "« {value} » ne peut pas dater une règle.", "Écrivez un jour antérieur à l'an 9000, comme 2024-03-31.",
    }
    hold_has_a_duration(id) {
        en: "The hold {id} has a duration, which sets its end.", "Remove HoldEndDate.",
        fr: "Le gel {id} a une durée, qui en fixe la fin.", "Retirez HoldEndDate.",
    }
    hold_detail_elsewhere(category) {
        en: "A rule of {category} has fields that only a hold has.", "Remove them.",
        fr: "Une règle de {category} a des champs réservés aux gels.", "Retirez-les.",
    }
    final_action_misplaced(action, category) {
        en: "{action} is not a final action of {category}.", "AppraisalRule takes Keep or Destroy; StorageRule takes RestrictAccess, Transfer or Copy.",
        fr: "{action} n'est pas un sort final de {category}.", "AppraisalRule admet Keep ou Destroy ; StorageRule admet RestrictAccess, Transfer ou Copy.",
    }
    scheme_unknown(id, known) {
        en: "The description scheme \"{id}\" is unknown.", "Declare it in the configuration, or choose from: {known}.",
        fr: "Le schéma de description « {id} » est inconnu.", "Déclarez-le dans la configuration, ou choisissez parmi : {known}.",
    }
    scheme_id_refused(id) {
        en: "\"{id}\" cannot identify a scheme.", "Use letters, digits, - and _. To add to the dictionary, use the id \"extension\".",
        fr: "« {id} » ne peut pas identifier un schéma.", "Employez des lettres, des chiffres, - et _. Pour compléter le dictionnaire, prenez l'identifiant « extension ».",
    }
    scheme_label_missing() {
        en: "The scheme has no label.", "Give it the name that users will see.",
        fr: "Le schéma n'a pas d'intitulé (label).", "Donnez-lui le nom que verront les utilisateurs.",
    }
    scheme_source_unclear() {
        en: "The scheme does not say where its fields are.", "Give either uri or, for the type json, schema.",
        fr: "Le schéma ne dit pas où sont ses champs.", "Donnez soit uri, soit, pour le type json, schema.",
    }
    scheme_code_unknown(name, known) {
        en: "This program has no scheme in code named \"{name}\".", "Choose from: {known}.",
        fr: "Ce programme n'a pas de schéma en code nommé « {name} ».", "Choisissez parmi : {known}.",
    }
    scheme_file_unreadable(uri, cause) {
        en: "The file {uri} cannot be read: {cause}.", "Give a path from the configuration's folder, or write the schema inline under schema.",
        fr: "Le fichier {uri} est illisible : {cause}.", "Donnez un chemin depuis le dossier de la configuration, ou écrivez le schéma en ligne sous schema.",
    }
    field_typed_otherwise(path, kind, other, owner) {
        en: "The field {path} is {kind} here, but {other} in {owner}.", "A field is searched in one way only: give it that type, or another name.",
        fr: "Le champ {path} est {kind} ici, mais {other} dans {owner}.", "Un champ ne se cherche que d'une façon : donnez-lui ce type, ou un autre nom.",
    }
    default_refused(value) {
        en: "The default value {value} does not fit its field.", "Give it the field's type, within its choices and bounds.",
        fr: "La valeur par défaut {value} ne convient pas à son champ.", "Donnez-lui le type du champ, dans ses choix et ses bornes.",
    }
    dictionary_unreadable(cause) {
        en: "This is not a field of the dictionary: {cause}.", "docs/schemes.md lists the members of a field.",
        fr: "Ceci n'est pas un champ du dictionnaire : {cause}.", "docs/schemes.md liste les membres d'un champ.",
    }
    dictionary_not_scalar() {
        en: "The dictionary only holds texts, dates, numbers and booleans.", "Declare nested fields in a JSON Schema scheme.",
        fr: "Le dictionnaire ne contient que des textes, des dates, des nombres et des booléens.", "Déclarez les champs imbriqués dans un schéma JSON.",
    }
    dictionary_name_taken(name) {
        en: "{name} is a field of SEDA or of the archive.", "Choose another name.",
        fr: "{name} est un champ du SEDA ou du système.", "Choisissez un autre nom.",
    }
    dictionary_choice_refused(value, kind) {
        en: "The choice \"{value}\" is not of the type {kind}.", "Mend or remove it.",
        fr: "Le choix « {value} » n'est pas du type {kind}.", "Corrigez-le ou retirez-le.",
    }
    dictionary_too_large(most) {
        en: "The dictionary would have more than {most} fields.", "Move some to a scheme of their own.",
        fr: "Le dictionnaire aurait plus de {most} champs.", "Déplacez-en dans un schéma à part.",
    }
    dictionary_field_unknown(name) {
        en: "The dictionary has no field {name}.", "Check its name.",
        fr: "Le dictionnaire n'a pas de champ {name}.", "Vérifiez son nom.",
    }
    dictionary_fields_missing() {
        en: "The body has no list of fields.", "Put it under \"fields\".",
        fr: "Le corps n'a pas de liste de champs.", "Placez-la sous « fields ».",
    }
}
