//! A file cannot be read as a profile.

chartrier_finding::catalogue! {
    profile_too_large(limit) {
        en: "The file is larger than {limit} MiB.",
            "Check that it is the right file, or shorten it.",
        fr: "Le fichier dépasse {limit} Mio.",
            "Vérifiez que c'est le bon fichier, ou raccourcissez-le.",
    }
    profile_too_deep(limit) {
        en: "Nesting goes beyond {limit} levels.", "Flatten the structure.",
        fr: "L'imbrication dépasse {limit} niveaux.", "Aplatissez la structure.",
    }
    profile_expands_too_far(limit) {
        en: "With its references expanded, the profile has more than {limit} parts.",
            "Simplify its references.",
        fr: "Une fois ses références développées, le profil compte plus de {limit} parties.",
            "Simplifiez ses références.",
    }
    profile_too_many_definitions(limit) {
        en: "The profile has more than {limit} definitions.", "Remove those that it does not use.",
        fr: "Le profil compte plus de {limit} définitions.", "Retirez celles qu'il n'utilise pas.",
    }
    profile_too_ambiguous() {
        en: "The profile allows too many readings of this manifest to check it.",
            "Reduce the profile's overlapping choices and repetitions.",
        fr: "Le profil permet trop de lectures de ce bordereau pour le contrôler.",
            "Réduisez les choix et répétitions qui se recouvrent dans le profil.",
    }
    profile_check_failed(cause) {
        en: "The check against the profile could not run ({cause}).",
            "Try again, and report the profile if it fails again.",
        fr: "Le contrôle par le profil n'a pas pu s'exécuter ({cause}).",
            "Réessayez, et signalez le profil si l'échec se répète.",
    }
    profile_encoding(encoding) {
        en: "The file is not valid {encoding} text.", "Save it again in UTF-8.",
        fr: "Le fichier n'est pas un texte {encoding} valide.",
            "Enregistrez-le de nouveau en UTF-8.",
    }
    profile_not_json(cause) {
        en: "This is not valid JSON: {cause}.", "Mend the syntax at that place.",
        fr: "Ce n'est pas du JSON valide : {cause}.", "Corrigez la syntaxe à cet endroit.",
    }
    not_a_profile(root) {
        en: "The root element {root} belongs neither to RELAX NG nor to XML Schema.",
            "Give an .rng or .xsd profile.",
        fr: "L'élément racine {root} ne relève ni de RELAX NG ni de XML Schema.",
            "Fournissez un profil .rng ou .xsd.",
    }
    profile_format_differs(declared, found) {
        en: "The profile is declared as {declared}, but the file is {found}.",
            "Change the profile's format, or the file.",
        fr: "Le profil est déclaré au format {declared}, mais le fichier est au format {found}.",
            "Changez le format du profil, ou le fichier.",
    }
    profile_invalid(language, cause) {
        en: "The profile is not valid {language}: {cause}.", "Mend the profile.",
        fr: "Le profil n'est pas conforme à {language} : {cause}.", "Corrigez le profil.",
    }
    profile_refers_outside(location) {
        en: "The profile refers to {location}, which is outside it and is never read.",
            "Copy what it needs into the profile.",
        fr: "Le profil renvoie à {location}, qui lui est extérieur et n'est jamais lu.",
            "Recopiez dans le profil ce dont il a besoin.",
    }
    pattern_invalid(pattern, cause) {
        en: "The regular expression {pattern} cannot be used: {cause}.",
            "Mend it; look-around and back-references are not supported.",
        fr: "L'expression régulière {pattern} est inutilisable : {cause}.",
            "Corrigez-la ; les assertions avant ou arrière et les rétro-références ne sont pas gérées.",
    }
    xml_malformed(cause) {
        en: "The XML cannot be read: {cause}.", "Mend it at that place.",
        fr: "Le XML est illisible : {cause}.", "Corrigez-le à cet endroit.",
    }
    xml_doctype() {
        en: "The XML has a DOCTYPE, which is never read.", "Remove it.",
        fr: "Le XML contient un DOCTYPE, qui n'est jamais lu.", "Retirez-le.",
    }
    xml_cut_short() {
        en: "The XML is empty or ends before its root element does.", "Give the whole file.",
        fr: "Le XML est vide ou s'arrête avant la fin de son élément racine.",
            "Fournissez le fichier entier.",
    }
    xml_outside_root() {
        en: "There is content outside a root element.",
            "Check that the file is XML, with one root element.",
        fr: "Du contenu se trouve hors d'un élément racine.",
            "Vérifiez que le fichier est du XML, avec un seul élément racine.",
    }
    xml_unknown_prefix(name) {
        en: "The prefix of {name} is not declared.", "Declare it with xmlns.",
        fr: "Le préfixe de {name} n'est pas déclaré.", "Déclarez-le avec xmlns.",
    }
    xml_repeated_attribute(name) {
        en: "The attribute {name} is given twice.", "Keep one.",
        fr: "L'attribut {name} est donné deux fois.", "N'en gardez qu'un.",
    }
    xml_too_many_prefixes(limit) {
        en: "More than {limit} namespace prefixes are declared.", "Remove those that are not used.",
        fr: "Plus de {limit} préfixes d'espace de noms sont déclarés.",
            "Retirez ceux qui ne servent pas.",
    }
    rng_misplaced(name) {
        en: "RELAX NG does not allow {name} here.", "Remove or move it.",
        fr: "RELAX NG n'admet pas {name} à cet endroit.", "Retirez-le ou déplacez-le.",
    }
    rng_nameless() {
        en: "An element or attribute has no name.", "Give it one.",
        fr: "Un élément ou un attribut n'a pas de nom.", "Donnez-lui un nom.",
    }
    rng_no_content(name) {
        en: "The element {name} says nothing of its content.",
            "Give it a type, a value or children; the editor does so when it saves.",
        fr: "L'élément {name} ne dit rien de son contenu.",
            "Donnez-lui un type, une valeur ou des enfants ; l'éditeur le fait en enregistrant.",
    }
    rng_undefined(name) {
        en: "{name} is not defined in the grammar.", "Define it, or remove the reference.",
        fr: "{name} n'est pas défini dans la grammaire.", "Définissez-le, ou retirez la référence.",
    }
    rng_circular(name) {
        en: "The definition {name} refers to itself outside any element.", "Break the circle.",
        fr: "La définition {name} renvoie à elle-même hors de tout élément.", "Rompez ce cycle.",
    }
    rng_unknown_type(name) {
        en: "The datatype \"{name}\" is unknown.", "Use an XML Schema type, such as token or date.",
        fr: "Le type de données « {name} » est inconnu.",
            "Employez un type de XML Schema, comme token ou date.",
    }
    rng_unknown_library(name, library) {
        en: "The datatype \"{name}\" comes from no known library.",
            "Set datatypeLibrary to {library}.",
        fr: "Le type de données « {name} » ne vient d'aucune bibliothèque connue.",
            "Donnez à datatypeLibrary la valeur {library}.",
    }
    rng_bad_parameter(parameter, value, name) {
        en: "The parameter {parameter} = \"{value}\" does not suit the type {name}.",
            "Mend or remove it.",
        fr: "Le paramètre {parameter} = « {value} » ne convient pas au type {name}.",
            "Corrigez-le ou retirez-le.",
    }
    rng_bad_value(value, name) {
        en: "The fixed value \"{value}\" is not of the type {name}.",
            "Change the value or its type.",
        fr: "La valeur fixe « {value} » n'est pas du type {name}.",
            "Changez la valeur ou son type.",
    }
    schema_not_an_object() {
        en: "A JSON Schema must be an object.", "Write it between braces.",
        fr: "Un schéma JSON doit être un objet.", "Écrivez-le entre accolades.",
    }
    schema_dangling_reference(reference) {
        en: "The reference {reference} leads nowhere in the schema.",
            "Point it at a definition, as in #/definitions/name.",
        fr: "La référence {reference} ne mène nulle part dans le schéma.",
            "Faites-la pointer sur une définition, comme #/definitions/nom.",
    }
    too_many_large_patterns(most) {
        en: "More than {most} different patterns have large counts.", "Use minLength and maxLength in place of some counts.",
        fr: "Plus de {most} expressions régulières différentes ont de grandes répétitions.", "Remplacez-en certaines par minLength et maxLength.",
    }
}
