//! A record or a change that does not fit the rest of the archive.

chartrier_finding::catalogue! {
    administration_tenant_only(referential, tenant) {
        en: "All tenants share the referential {referential}.", "Change it on the administration tenant, {tenant}.",
        fr: "Le référentiel {referential} est commun à tous les tenants.", "Modifiez-le sur le tenant d'administration, {tenant}.",
    }
    referential_exists(changed, removed) {
        en: "A referential exists already. Of its records, the file would change {changed} and remove {removed}.", "Look at the difference, then ask to replace it.",
        fr: "Un référentiel existe déjà. Le fichier en modifierait {changed} enregistrement(s) et en retirerait {removed}.", "Examinez la différence, puis demandez à le remplacer.",
    }
    not_editable(referential) {
        en: "The records of {referential} are not updated one by one.", "Import a new file.",
        fr: "Les enregistrements de {referential} ne se modifient pas un à un.", "Importez un nouveau fichier.",
    }
    record_not_found(identifier, referential) {
        en: "There is no {identifier} in {referential}.", "Check the identifier and the tenant.",
        fr: "{identifier} n'existe pas dans {referential}.", "Vérifiez l'identifiant et le tenant.",
    }
    agency_not_found(agency) {
        en: "The agency {agency} is unknown on this tenant.", "Import it first.",
        fr: "Le service agent {agency} est inconnu sur ce tenant.", "Importez-le d'abord.",
    }
    agencies_partly_unknown(contract, agencies) {
        en: "The contract {contract} names agencies that this tenant lacks: {agencies}.", "Check their spelling, or import them.",
        fr: "Le contrat {contract} cite des services inconnus de ce tenant : {agencies}.", "Vérifiez leur orthographe, ou importez-les.",
    }
    profile_not_found(profile) {
        en: "The archive profile {profile} is unknown on this tenant.", "Import it first.",
        fr: "Le profil d'archivage {profile} est inconnu sur ce tenant.", "Importez-le d'abord.",
    }
    format_not_found(format) {
        en: "The format {format} is not in the referential.", "Write a PUID such as fmt/18, or import a newer PRONOM file.",
        fr: "Le format {format} n'est pas dans le référentiel.", "Écrivez un PUID tel que fmt/18, ou importez un fichier PRONOM plus récent.",
    }
    management_contract_not_found(contract) {
        en: "The management contract {contract} is unknown on this tenant.", "Import it first.",
        fr: "Le contrat de gestion {contract} est inconnu sur ce tenant.", "Importez-le d'abord.",
    }
    contract_not_found(contract, tenant) {
        en: "The contract {contract} is unknown on tenant {tenant}.", "Import it first.",
        fr: "Le contrat {contract} est inconnu sur le tenant {tenant}.", "Importez-le d'abord.",
    }
    security_profile_not_found(profile) {
        en: "The security profile {profile} is unknown.", "Import it first.",
        fr: "Le profil de sécurité {profile} est inconnu.", "Importez-le d'abord.",
    }
    tenant_not_found(tenant) {
        en: "The archive has no tenant {tenant}.", "Remove the entry, or add the tenant to the configuration.",
        fr: "L'archive n'a pas de tenant {tenant}.", "Retirez l'entrée, ou ajoutez le tenant à la configuration.",
    }
    unit_not_found(id) {
        en: "This tenant has no unit {id}.", "Give the #id of a unit that has been ingested.",
        fr: "Ce tenant n'a pas d'unité {id}.", "Donnez le #id d'une unité déjà versée.",
    }
    strategy_not_found(strategy, known) {
        en: "The storage strategy {strategy} is unknown.", "The only one is {known}.",
        fr: "La stratégie de stockage {strategy} est inconnue.", "La seule est {known}.",
    }
    term_not_found(term) {
        en: "The schema uses {term}, which is not in the ontology.", "Import the term first, or mend its name.",
        fr: "Le schéma utilise {term}, qui n'est pas dans l'ontologie.", "Importez d'abord ce vocabulaire, ou corrigez son nom.",
    }
    scheme_not_found(scheme) {
        en: "The description scheme {scheme} is unknown.", "Name a built-in one, or add it to the configuration.",
        fr: "Le schéma de description {scheme} est inconnu.", "Nommez un schéma intégré, ou ajoutez-le à la configuration.",
    }
    administrator_locked_out() {
        en: "The administrator would lose the right to undo this change.", "Restrict another context or security profile instead.",
        fr: "L'administrateur perdrait le droit d'annuler cette modification.", "Restreignez plutôt un autre contexte ou profil de sécurité.",
    }
    agency_in_use(agency, units) {
        en: "The file lacks the agency {agency}, which has produced {units} unit(s).", "Put it back in the file.",
        fr: "Le fichier omet le service {agency}, producteur de {units} unité(s).", "Remettez-le dans le fichier.",
    }
    contract_names_removed(contract, records) {
        en: "The contract {contract} names {records}, which this file lacks.", "Update the contract.",
        fr: "Le contrat {contract} cite {records}, que ce fichier omet.", "Mettez le contrat à jour.",
    }
    rule_in_use(rule, units) {
        en: "The file lacks the rule {rule}, which {units} unit(s) name.", "Put it back, or first take it off those units.",
        fr: "Le fichier omet la règle {rule}, citée par {units} unité(s).", "Remettez-la, ou retirez-la d'abord de ces unités.",
    }
    rule_category_in_use(rule, units) {
        en: "The rule {rule} cannot change type, as {units} unit(s) name it.", "Add a rule with another identifier.",
        fr: "La règle {rule} ne peut pas changer de type, car {units} unité(s) la citent.", "Ajoutez une règle sous un autre identifiant.",
    }
    open_hold_in_use(rule, units) {
        en: "The hold {rule} cannot be given a duration, as {units} unit(s) bear it with an end of their own.", "Add a hold with another identifier.",
        fr: "Le gel {rule} ne peut pas recevoir de durée, car {units} unité(s) le portent avec leur propre échéance.", "Ajoutez un gel sous un autre identifiant.",
    }
    end_dates_change(rule, units) {
        en: "The duration of {rule} changes, and {units} unit(s) bear it.", "Their end dates follow the new duration.",
        fr: "La durée de {rule} change, et {units} unité(s) la portent.", "Leurs échéances suivent la nouvelle durée.",
    }
    signatures_older(new, old) {
        en: "The file is version {new} of PRONOM, older than the archive's {old}.", "Check that it is the right file.",
        fr: "Le fichier est la version {new} de PRONOM, antérieure à la {old} de l'archive.", "Vérifiez que c'est le bon fichier.",
    }
    formats_built_in() {
        en: "No signature file has been imported.", "List the formats to see the built-in ones.",
        fr: "Aucun fichier de signatures n'a été importé.", "Listez les formats pour voir ceux qui sont intégrés.",
    }
    format_in_use(format, groups, tenant) {
        en: "{groups} object group(s) of tenant {tenant} have the format {format}.", "A format in use cannot be deleted.",
        fr: "{groups} groupe(s) d'objets du tenant {tenant} ont le format {format}.", "Un format utilisé ne peut pas être supprimé.",
    }
    format_in_contract(format, contract) {
        en: "The ingest contract {contract} lists the format {format}.", "Take it out of the contract first.",
        fr: "Le contrat d'entrée {contract} liste le format {format}.", "Retirez-le d'abord du contrat.",
    }
    type_change_forbidden(term, from, to) {
        en: "The type of {term} cannot change from {from} to {to}.", "Keep its type, or add a term of another name.",
        fr: "Le type de {term} ne peut pas passer de {from} à {to}.", "Gardez son type, ou ajoutez un vocabulaire d'un autre nom.",
    }
    term_in_profile(term, profile, tenant) {
        en: "The file lacks the term {term}, which the unit profile {profile} of tenant {tenant} uses.", "Put it back, or first take it out of the profile.",
        fr: "Le fichier omet le vocabulaire {term}, qu'utilise le profil d'unité {profile} du tenant {tenant}.", "Remettez-le, ou retirez-le d'abord du profil.",
    }
    term_in_schema(term, path, tenant) {
        en: "The file lacks the term {term}, which the path {path} of tenant {tenant} uses.", "Put it back in the file.",
        fr: "Le fichier omet le vocabulaire {term}, qu'utilise le chemin {path} du tenant {tenant}.", "Remettez-le dans le fichier.",
    }
    path_on_tenant(path, tenant) {
        en: "The schema of tenant {tenant} has the path {path}, and the administration tenant's holds on all.", "Remove it from the file.",
        fr: "Le schéma du tenant {tenant} contient le chemin {path}, et celui du tenant d'administration vaut pour tous.", "Retirez-le du fichier.",
    }
    path_term_unknown(term, tenant) {
        en: "The path ends with {term}, which is not in the ontology.", "Import the term first, or give the path a Type and import it on tenant {tenant}.",
        fr: "Le chemin finit par {term}, qui n'est pas dans l'ontologie.", "Importez d'abord ce vocabulaire, ou donnez un Type au chemin et importez-le sur le tenant {tenant}.",
    }
    path_type_differs(term, given, known) {
        en: "{term} is given as {given}, but the term is {known} wherever it stands.", "Use that type, or another name.",
        fr: "{term} est donné comme {given}, mais ce vocabulaire est {known} où qu'il figure.", "Gardez ce type, ou changez de nom.",
    }
    profile_format_fixed(format) {
        en: "The profile's file is {format}, so its format cannot change.", "Create another profile.",
        fr: "Le fichier du profil est en {format} : son format ne peut pas changer.", "Créez un autre profil.",
    }
    profile_without_file(profile) {
        en: "The archive profile {profile} has no file yet.", "Attach its RNG or XSD file.",
        fr: "Le profil d'archivage {profile} n'a pas encore de fichier.", "Joignez-lui son fichier RNG ou XSD.",
    }
    change_reaches_hidden_units() {
        en: "This removes or changes what units may rely on, and the caller sees only some of them.", "Use a context that has an access contract which hides no unit.",
        fr: "Ceci retire ou modifie ce sur quoi des unités peuvent s'appuyer, et l'appelant n'en voit qu'une partie.", "Utilisez un contexte doté d'un contrat d'accès qui ne masque aucune unité.",
    }
}
