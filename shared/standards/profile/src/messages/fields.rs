//! A definition of custom fields is faulty.

chartrier_finding::catalogue! {
    fields_not_a_list() {
        en: "The file is not a list of fields.",
            "Write a JSON array of objects with Path, Type and Cardinality.",
        fr: "Le fichier n'est pas une liste de champs.",
            "Écrivez un tableau JSON d'objets avec Path, Type et Cardinality.",
    }
    field_without_path(rank) {
        en: "Entry {rank} has no Path.", "Give it one.",
        fr: "L'entrée {rank} n'a pas de Path.", "Donnez-lui un chemin.",
    }
    field_type_unknown(name, known) {
        en: "The type \"{name}\" is unknown.", "Choose from: {known}.",
        fr: "Le type « {name} » est inconnu.", "Choisissez parmi : {known}.",
    }
    field_cardinality_unknown(name, known) {
        en: "The cardinality \"{name}\" is unknown.", "Choose from: {known}.",
        fr: "La cardinalité « {name} » est inconnue.", "Choisissez parmi : {known}.",
    }
    field_name_differs(name, step) {
        en: "The FieldName is {name}, but the Path ends in {step}.", "Make them the same.",
        fr: "Le FieldName est {name}, mais le Path se termine par {step}.", "Faites-les concorder.",
    }
    field_name_invalid(name) {
        en: "\"{name}\" cannot name a field.",
            "Begin with a letter, then use letters, digits, - and _.",
        fr: "« {name} » ne peut pas nommer un champ.",
            "Commencez par une lettre, puis employez des lettres, des chiffres, - et _.",
    }
    field_duplicate(path) {
        en: "The field {path} is defined twice.", "Keep one definition.",
        fr: "Le champ {path} est défini deux fois.", "Ne gardez qu'une définition.",
    }
    field_parent_missing(parent) {
        en: "The parent field {parent} is not defined.", "Define it, with the type OBJECT.",
        fr: "Le champ parent {parent} n'est pas défini.", "Définissez-le, avec le type OBJECT.",
    }
    field_parent_not_an_object(parent, kind) {
        en: "The parent field {parent} is of type {kind}, which holds no fields.",
            "Give it the type OBJECT.",
        fr: "Le champ parent {parent} est de type {kind}, qui ne contient pas de champs.",
            "Donnez-lui le type OBJECT.",
    }
    scheme_without_fields() {
        en: "The scheme defines no field.", "List its fields under \"properties\".",
        fr: "Le schéma ne définit aucun champ.", "Énumérez ses champs sous « properties ».",
    }
    scheme_recursive() {
        en: "A definition of the scheme refers to itself.", "Write out the levels that you need.",
        fr: "Une définition du schéma renvoie à elle-même.",
            "Écrivez en toutes lettres les niveaux nécessaires.",
    }
    scheme_bad_keyword(keyword, value) {
        en: "\"{value}\" is not a possible value for {keyword}.", "Mend or remove it.",
        fr: "« {value} » n'est pas une valeur possible pour {keyword}.",
            "Corrigez-la ou retirez-la.",
    }
    scheme_enum_names(count) {
        en: "enumNames does not name each value of enum.", "Give a list of {count} names.",
        fr: "enumNames ne nomme pas chaque valeur de enum.", "Donnez une liste de {count} noms.",
    }
}
