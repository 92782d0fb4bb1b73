chartrier_finding::catalogue! {
    update_without_action() {
        en: "The request asks for no change.", "Give at least one action.",
        fr: "La requête ne demande aucune modification.", "Donnez au moins une action.",
    }
    update_internal_field(field) {
        en: "{field} is kept by the archive itself.", "An update changes the description, #management and ArchiveUnitProfile.",
        fr: "{field} est tenu par le système d'archivage.", "Une mise à jour porte sur la description, #management et ArchiveUnitProfile.",
    }
    update_outdated(expected, version) {
        en: "The unit has changed since version {expected}: it is at version {version}.", "Read it again, then make your change anew.",
        fr: "L'unité a changé depuis la version {expected} : elle en est à la version {version}.", "Relisez-la, puis refaites votre modification.",
    }
    update_unit_gone() {
        en: "The unit was removed while the update ran.", "Nothing is left to do for it.",
        fr: "L'unité a été supprimée pendant la mise à jour.", "Il n'y a plus rien à faire pour elle.",
    }
    update_bad_name(name) {
        en: "\"{name}\" cannot name a field in a manifest.", "Start with a letter, and go on with letters, digits, _ or -.",
        fr: "« {name} » ne peut nommer un champ dans un bordereau.", "Commencez par une lettre, et poursuivez par des lettres, des chiffres, _ ou -.",
    }
    update_bad_character(code) {
        en: "The text has the character {code}, which a manifest cannot hold.", "Remove it.",
        fr: "Le texte contient le caractère {code}, qu'un bordereau ne peut porter.", "Retirez-le.",
    }
    update_bad_management(cause) {
        en: "The rules would not be readable: {cause}.", "Give them the form that they have under #management.",
        fr: "Les règles ne seraient pas lisibles : {cause}.", "Donnez-leur la forme qu'elles ont sous #management.",
    }
    update_unknown_rule_field() {
        en: "Rules have no such field at this place.", "docs/updates.md lists their fields.",
        fr: "Les règles n'ont pas ce champ à cet endroit.", "docs/updates.md liste leurs champs.",
    }
    update_final_action_needed(category, actions) {
        en: "{category} needs a FinalAction of its own.", "Choose among {actions}.",
        fr: "{category} demande une FinalAction qui lui soit propre.", "Choisissez parmi {actions}.",
    }
    update_unknown_rule(rule) {
        en: "The rule {rule} is not in the referential.", "Correct it, or import it first.",
        fr: "La règle {rule} n'est pas dans le référentiel.", "Corrigez-la, ou importez-la d'abord.",
    }
    update_rule_misplaced(rule, own, asked) {
        en: "The rule {rule} belongs to {own}, not to {asked}.", "Put it under {own}.",
        fr: "La règle {rule} relève de {own}, et non de {asked}.", "Placez-la sous {own}.",
    }
    update_bad_rule_date(value) {
        en: "{value} is not a date before the year 9000.", "Write it as YYYY-MM-DD.",
        fr: "{value} n'est pas une date antérieure à l'an 9000.", "Écrivez-la AAAA-MM-JJ.",
    }
    update_unknown_level(level, levels) {
        en: "{level} is not a classification level of this archive.", "Choose among {levels}.",
        fr: "{level} n'est pas un niveau de classification de ce système.", "Choisissez parmi {levels}.",
    }
    update_unusable_profile(profile) {
        en: "The unit profile {profile} is unknown or inactive.", "Correct it, or import and activate it first.",
        fr: "Le profil d'unité {profile} est inconnu ou inactif.", "Corrigez-le, ou importez-le et activez-le d'abord.",
    }
    update_unknown_member(name, known) {
        en: "{name} has no meaning here.", "Use {known}.",
        fr: "{name} n'a pas de sens ici.", "Utilisez {known}.",
    }
    update_member_missing(name) {
        en: "{name} is missing.", "Add it.",
        fr: "{name} manque.", "Ajoutez-le.",
    }
    update_object_expected() {
        en: "This is not a JSON object.", "Write its members between braces.",
        fr: "Ceci n'est pas un objet JSON.", "Écrivez ses membres entre accolades.",
    }
    update_list_expected(most) {
        en: "This is not a list of at most {most} items.", "Write the items between brackets, in several requests if need be.",
        fr: "Ceci n'est pas une liste d'au plus {most} éléments.", "Écrivez les éléments entre crochets, en plusieurs requêtes au besoin.",
    }
    update_text_expected() {
        en: "This is not a text.", "Write it between quotes.",
        fr: "Ceci n'est pas un texte.", "Écrivez-le entre guillemets.",
    }
    update_count_expected() {
        en: "This is not a count.", "Write a whole number, without quotes.",
        fr: "Ceci n'est pas un décompte.", "Écrivez un nombre entier, sans guillemets.",
    }
    update_boolean_expected() {
        en: "This is neither true nor false.", "Write one of the two, without quotes.",
        fr: "Ceci n'est ni true ni false.", "Écrivez l'un des deux, sans guillemets.",
    }
    bulk_over_threshold(count, threshold) {
        en: "There are {count} queries, over the threshold of {threshold}.", "Raise the threshold, or send fewer.",
        fr: "Il y a {count} requêtes, pour un seuil de {threshold}.", "Relevez le seuil, ou envoyez-en moins.",
    }
    bulk_no_unit() {
        en: "The query finds no unit.", "Check it, and what the access contract allows.",
        fr: "La requête ne trouve aucune unité.", "Vérifiez-la, ainsi que les droits du contrat d'accès.",
    }
    bulk_several_units() {
        en: "The query finds several units.", "Narrow it to one, or use a mass update.",
        fr: "La requête trouve plusieurs unités.", "Restreignez-la à une seule, ou faites une mise à jour en masse.",
    }
    revert_no_update(operation) {
        en: "{operation} is not an update that this tenant has completed.", "Give the id that the logbook shows for it.",
        fr: "{operation} n'est pas une mise à jour menée à bien sur ce tenant.", "Donnez l'identifiant qu'elle a dans le journal.",
    }
    revert_overtaken(unit, operation) {
        en: "The unit {unit} has been updated since, by the operation {operation}.", "Leave it out of the selection, or force the reversal.",
        fr: "L'unité {unit} a été modifiée depuis, par l'opération {operation}.", "Écartez-la de la sélection, ou forcez l'annulation.",
    }
    revert_restricted() {
        en: "The access contract only allows changes to descriptions.", "Name the fields to revert, or use another contract.",
        fr: "Le contrat d'accès ne permet de modifier que les descriptions.", "Nommez les champs à rétablir, ou changez de contrat.",
    }
}
