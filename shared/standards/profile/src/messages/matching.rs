//! A manifest or a unit does not meet its profile.

chartrier_finding::catalogue! {
    profile_element_unexpected(name, expected) {
        en: "The profile does not allow {name} here.",
            "Remove or move it; what may come here is: {expected}.",
        fr: "Le profil n'admet pas {name} à cet endroit.",
            "Retirez-le ou déplacez-le ; peuvent figurer ici : {expected}.",
    }
    profile_element_surplus(name) {
        en: "The profile allows no further element here, but {name} follows.", "Remove or move it.",
        fr: "Le profil n'admet plus d'élément à cet endroit, mais {name} y figure.",
            "Retirez-le ou déplacez-le.",
    }
    profile_namespace_differs(name, found, expected) {
        en: "{name} is in the namespace \"{found}\", but the profile expects \"{expected}\".",
            "Use the same SEDA version in both.",
        fr: "{name} est dans l'espace de noms « {found} », mais le profil attend « {expected} ».",
            "Employez la même version du SEDA dans les deux.",
    }
    profile_element_missing(names, parent) {
        en: "The profile requires {names} in {parent}.", "Add it.",
        fr: "Le profil exige {names} dans {parent}.", "Ajoutez-le.",
    }
    profile_element_missing_before(names, name) {
        en: "The profile requires {names} before {name}.", "Add it, or mend the order.",
        fr: "Le profil exige {names} avant {name}.", "Ajoutez-le, ou corrigez l'ordre.",
    }
    profile_content_refused(name) {
        en: "The content of {name} is not what the profile requires.",
            "Compare it with the profile.",
        fr: "Le contenu de {name} n'est pas celui qu'exige le profil.", "Comparez-le au profil.",
    }
    profile_attribute_missing(names, element) {
        en: "The profile requires the attribute {names} on {element}.", "Add it.",
        fr: "Le profil exige l'attribut {names} sur {element}.", "Ajoutez-le.",
    }
    profile_attribute_unexpected(name) {
        en: "The profile does not allow the attribute {name} here.", "Remove it.",
        fr: "Le profil n'admet pas l'attribut {name} à cet endroit.", "Retirez-le.",
    }
    profile_attribute_refused(name, value, expected) {
        en: "The profile does not allow \"{value}\" for the attribute {name}.",
            "It expects: {expected}.",
        fr: "Le profil n'admet pas « {value} » pour l'attribut {name}.", "Il attend : {expected}.",
    }
    profile_value_refused(value, expected) {
        en: "The profile does not allow the value \"{value}\".", "It expects: {expected}.",
        fr: "Le profil n'admet pas la valeur « {value} ».", "Il attend : {expected}.",
    }
    profile_text_unexpected(text) {
        en: "The profile allows no text here, but \"{text}\" is given.", "Remove it.",
        fr: "Le profil n'admet pas de texte à cet endroit, mais « {text} » y figure.",
            "Retirez-le.",
    }
    profile_id_repeated(id) {
        en: "The identifier {id} is used twice.", "Give each element its own.",
        fr: "L'identifiant {id} est employé deux fois.", "Donnez à chaque élément le sien.",
    }
    profile_id_unknown(id) {
        en: "No element has the identifier {id}.", "Mend the reference.",
        fr: "Aucun élément ne porte l'identifiant {id}.", "Corrigez la référence.",
    }
    profile_xsd_fault(cause, rule) {
        en: "The manifest does not meet the profile: {cause} ({rule}).", "Mend this element.",
        fr: "Le bordereau ne respecte pas le profil : {cause} ({rule}).", "Corrigez cet élément.",
    }
    field_missing(name) {
        en: "The field {name} is required.", "Add it.",
        fr: "Le champ {name} est obligatoire.", "Ajoutez-le.",
    }
    field_not_allowed(name) {
        en: "The profile does not allow the field {name}.",
            "Remove it, or declare it in the profile.",
        fr: "Le profil n'admet pas le champ {name}.", "Retirez-le, ou déclarez-le dans le profil.",
    }
    field_wrong_type(value, expected) {
        en: "The value \"{value}\" is of the wrong type.", "Give a value of type {expected}.",
        fr: "La valeur « {value} » n'est pas du bon type.", "Donnez une valeur de type {expected}.",
    }
    field_not_listed(value, allowed) {
        en: "The value \"{value}\" is not among those allowed.", "Choose from: {allowed}.",
        fr: "La valeur « {value} » ne fait pas partie des valeurs admises.",
            "Choisissez parmi : {allowed}.",
    }
    field_wrong_form(value, form) {
        en: "The value \"{value}\" does not have the required form.", "Make it match {form}.",
        fr: "La valeur « {value} » n'a pas la forme exigée.", "Conformez-la à {form}.",
    }
    field_too_few(count, least) {
        en: "The field has too few values ({count}).", "Give at least {least}.",
        fr: "Le champ a trop peu de valeurs ({count}).", "Donnez-en au moins {least}.",
    }
    field_too_many(count, most) {
        en: "The field has too many values ({count}).", "Give at most {most}.",
        fr: "Le champ a trop de valeurs ({count}).", "Donnez-en au plus {most}.",
    }
    field_too_short(value, least) {
        en: "The value \"{value}\" is too short.", "Its length must be at least {least}.",
        fr: "La valeur « {value} » est trop courte.", "Sa longueur doit être d'au moins {least}.",
    }
    field_too_long(value, most) {
        en: "The value \"{value}\" is too long.", "Its length must be at most {most}.",
        fr: "La valeur « {value} » est trop longue.", "Sa longueur doit être d'au plus {most}.",
    }
    field_out_of_bounds(value, bound) {
        en: "The value {value} is out of bounds.", "Give a number {bound}.",
        fr: "La valeur {value} est hors limites.", "Donnez un nombre {bound}.",
    }
    field_no_alternative(value) {
        en: "The value \"{value}\" has none of the forms that the profile allows.",
            "Compare it with the profile.",
        fr: "La valeur « {value} » n'a aucune des formes admises par le profil.",
            "Comparez-la au profil.",
    }
    field_refused(value, cause) {
        en: "The profile refuses the value \"{value}\": {cause}.", "Compare it with the profile.",
        fr: "Le profil refuse la valeur « {value} » : {cause}.", "Comparez-la au profil.",
    }
    profile_value_empty(name) {
        en: "The profile requires {name}, which is empty.", "Give it a value.",
        fr: "Le profil exige {name}, qui est vide.", "Donnez-lui une valeur.",
    }
}
