chartrier_finding::catalogue! {
    context_inactive(context) {
        en: "The context {context} is not active.", "Ask an administrator to activate it.",
        fr: "Le contexte {context} n'est pas actif.", "Demandez à un administrateur de l'activer.",
    }
    permission_denied(profile, permission) {
        en: "The security profile {profile} lacks the permission {permission}.", "Ask an administrator to add it.",
        fr: "Le profil de sécurité {profile} n'a pas la permission {permission}.", "Demandez à un administrateur de l'ajouter.",
    }
    tenant_denied(tenant) {
        en: "The tenant {tenant} does not exist, or is not open to this context.", "GET /chartrier/v1/session lists those that are.",
        fr: "Le tenant {tenant} n'existe pas, ou n'est pas ouvert à ce contexte.", "GET /chartrier/v1/session liste ceux qui le sont.",
    }
    not_admin_tenant(tenant) {
        en: "This is shared by all tenants, and is managed on the administration tenant.", "Use the tenant {tenant}.",
        fr: "Ceci est commun à tous les tenants, et se gère sur le tenant d'administration.", "Utilisez le tenant {tenant}.",
    }
    no_ingest_contract(context, tenant) {
        en: "The context {context} has no ingest contract on the tenant {tenant}.", "Ask an administrator to add one to its Permissions.",
        fr: "Le contexte {context} n'a aucun contrat d'entrée sur le tenant {tenant}.", "Demandez à un administrateur d'en ajouter un à ses Permissions.",
    }
    access_contract_missing() {
        en: "The request names no access contract.", "Send X-Access-Contract-Id, or on the command line --access-contract.",
        fr: "La requête ne nomme aucun contrat d'accès.", "Envoyez X-Access-Contract-Id, ou en ligne de commande --access-contract.",
    }
    access_contract_unknown(contract, tenant) {
        en: "The tenant {tenant} has no access contract {contract}.", "Give the contract's Identifier, not its Name.",
        fr: "Le tenant {tenant} n'a pas de contrat d'accès {contract}.", "Donnez l'Identifier du contrat, et non son Name.",
    }
    access_contract_inactive(contract) {
        en: "The access contract {contract} is not active.", "Ask an administrator to activate it.",
        fr: "Le contrat d'accès {contract} n'est pas actif.", "Demandez à un administrateur de l'activer.",
    }
    access_contract_not_in_context(contract, context) {
        en: "The context {context} may not use the access contract {contract} on this tenant.", "Ask an administrator to add it to the context's Permissions.",
        fr: "Le contexte {context} ne peut utiliser le contrat d'accès {contract} sur ce tenant.", "Demandez à un administrateur de l'ajouter aux Permissions du contexte.",
    }
    writing_denied(contract) {
        en: "The access contract {contract} allows no change.", "Use a contract that has WritingPermission.",
        fr: "Le contrat d'accès {contract} ne permet aucune modification.", "Utilisez un contrat qui a WritingPermission.",
    }
    writing_restricted(contract) {
        en: "The access contract {contract} allows changes to descriptions only.", "Use a contract without WritingRestrictedDesc.",
        fr: "Le contrat d'accès {contract} ne permet de modifier que les descriptions.", "Utilisez un contrat sans WritingRestrictedDesc.",
    }
    unit_not_found(id) {
        en: "There is no unit {id} under this tenant and access contract.", "Check the id, the tenant and the contract.",
        fr: "Il n'y a pas d'unité {id} sous ce tenant et ce contrat d'accès.", "Vérifiez l'identifiant, le tenant et le contrat.",
    }
    group_not_found(id) {
        en: "There is no object group {id} under this tenant and access contract.", "Check the id, the tenant and the contract.",
        fr: "Il n'y a pas de groupe d'objets {id} sous ce tenant et ce contrat d'accès.", "Vérifiez l'identifiant, le tenant et le contrat.",
    }
    threshold_exceeded(count, threshold) {
        en: "The query selects {count}, which is over its threshold of {threshold}.", "Narrow the query, or raise the threshold.",
        fr: "La requête en sélectionne {count}, au-delà de son seuil de {threshold}.", "Restreignez la requête, ou relevez le seuil.",
    }
    too_many_starts(count, limit) {
        en: "This step would start from {count} units, and the limit is {limit}.", "Narrow the step before it, or search on #allunitups.",
        fr: "Cette étape partirait de {count} unités, et la limite est de {limit}.", "Restreignez l'étape précédente, ou cherchez sur #allunitups.",
    }
    groups_have_no_depth() {
        en: "Object groups have neither ancestors nor descendants among themselves.", "Give units as $roots and a depth of 1 or more in the first query, and 0 in the others.",
        fr: "Les groupes d'objets n'ont entre eux ni ascendants ni descendants.", "Donnez des unités en $roots et une profondeur de 1 ou plus à la première requête, 0 aux autres.",
    }
    unit_read_only(unit, contract) {
        en: "The access contract {contract} shows the holding unit {unit} but cannot alter it.", "Use a contract that has EveryOriginatingAgency and no rule filter.",
        fr: "Le contrat d'accès {contract} montre l'unité d'arbre {unit} mais ne peut la modifier.", "Utilisez un contrat qui a EveryOriginatingAgency et aucun filtre par règle.",
    }
    unit_above_hidden_units(unit, contract) {
        en: "The rules and the place of the unit {unit} also apply to units outside the access contract {contract}.", "Use a contract that opens all that lies under it.",
        fr: "Les règles et la place de l'unité {unit} valent aussi pour des unités hors du contrat d'accès {contract}.", "Utilisez un contrat qui ouvre tout ce qu'elle contient.",
    }
    whole_tenant_needed() {
        en: "This concerns all the holdings of the tenant, and the caller sees only a part.", "Use a context that has an access contract which hides no unit.",
        fr: "Ceci concerne tous les fonds du tenant, dont l'appelant ne voit qu'une partie.", "Utilisez un contexte doté d'un contrat d'accès qui ne masque aucune unité.",
    }
    every_object_needed() {
        en: "This concerns the objects of every usage, and the caller may not read them all.", "Use a context whose access contract has EveryDataObjectVersion.",
        fr: "Ceci concerne les objets de tous les usages, et l'appelant ne peut pas tous les lire.", "Utilisez un contexte dont le contrat d'accès a EveryDataObjectVersion.",
    }
    every_usage_needed(id) {
        en: "The files of the operation {id} name objects of every usage.", "Use the context that started it, or one whose access contract has EveryDataObjectVersion.",
        fr: "Les fichiers de l'opération {id} citent des objets de tous les usages.", "Utilisez le contexte qui l'a lancée, ou un contexte dont le contrat d'accès a EveryDataObjectVersion.",
    }
    steering_denied(id) {
        en: "The operation {id} belongs to another context.", "Use that context, or one whose access contract has WritingPermission.",
        fr: "L'opération {id} appartient à un autre contexte.", "Utilisez ce contexte, ou un contexte dont le contrat d'accès a WritingPermission.",
    }
    usage_withheld(usage) {
        en: "The access contract does not open the usage {usage}.", "Choose another usage, or another contract.",
        fr: "Le contrat d'accès n'ouvre pas l'usage {usage}.", "Choisissez un autre usage, ou un autre contrat.",
    }
    role_denied() {
        en: "Your role does not allow this.", "Ask an administrator if you need it.",
        fr: "Votre rôle ne le permet pas.", "Adressez-vous à un administrateur si vous en avez besoin.",
    }
}
