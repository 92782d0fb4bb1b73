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
}
