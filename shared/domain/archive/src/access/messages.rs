chartrier_finding::catalogue! {
    credential_missing() {
        en: "The request has no credential.", "Send `Authorization: Bearer TOKEN`, or a registered client certificate.",
        fr: "La requête ne porte aucun moyen d'accès.", "Envoyez `Authorization: Bearer JETON`, ou un certificat client enregistré.",
    }
    credential_unknown() {
        en: "The token or certificate is unknown, revoked or expired.", "An administrator makes one with `chartrier token create`.",
        fr: "Le jeton ou le certificat est inconnu, révoqué ou expiré.", "Un administrateur en crée un avec `chartrier token create`.",
    }
    context_inactive(context) {
        en: "The context {context} is not active.", "Ask an administrator to activate it.",
        fr: "Le contexte {context} n'est pas actif.", "Demandez à un administrateur de l'activer.",
    }
    context_unknown(context) {
        en: "There is no context {context}.", "Import it first.",
        fr: "Le contexte {context} n'existe pas.", "Importez-le d'abord.",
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
    usage_denied(usage) {
        en: "The access contract withholds the usage {usage}.", "Ask for another usage, or use another contract.",
        fr: "Le contrat d'accès ne donne pas l'usage {usage}.", "Demandez un autre usage, ou utilisez un autre contrat.",
    }
    credential_name_too_long(limit) {
        en: "The name is over {limit} characters.", "Shorten it.",
        fr: "Le nom dépasse {limit} caractères.", "Raccourcissez-le.",
    }
    certificate_unreadable() {
        en: "This is not a certificate in PEM.", "Give the text from -----BEGIN CERTIFICATE----- to -----END CERTIFICATE-----.",
        fr: "Ceci n'est pas un certificat en PEM.", "Donnez le texte de -----BEGIN CERTIFICATE----- à -----END CERTIFICATE-----.",
    }
    certificate_registered(id) {
        en: "This certificate is already registered, as {id}.", "Revoke that first to give it another context.",
        fr: "Ce certificat est déjà enregistré, sous {id}.", "Révoquez-le d'abord pour lui donner un autre contexte.",
    }
    too_many_credentials(limit) {
        en: "The archive has its limit of {limit} tokens and certificates.", "Revoke those that are no longer used.",
        fr: "L'archive a atteint sa limite de {limit} jetons et certificats.", "Révoquez ceux qui ne servent plus.",
    }
    no_such_credential(id) {
        en: "No token or certificate has the id {id}.", "`chartrier token list` gives the ids.",
        fr: "Aucun jeton ni certificat n'a l'identifiant {id}.", "`chartrier token list` donne les identifiants.",
    }
    unit_not_found(id) {
        en: "There is no unit {id} under this tenant and access contract.", "Check the id, the tenant and the contract.",
        fr: "Il n'y a pas d'unité {id} sous ce tenant et ce contrat d'accès.", "Vérifiez l'identifiant, le tenant et le contrat.",
    }
    group_not_found(id) {
        en: "There is no object group {id} under this tenant and access contract.", "Check the id, the tenant and the contract.",
        fr: "Il n'y a pas de groupe d'objets {id} sous ce tenant et ce contrat d'accès.", "Vérifiez l'identifiant, le tenant et le contrat.",
    }
    unit_without_objects(id) {
        en: "The unit {id} has no object.", "Look at the units under it.",
        fr: "L'unité {id} n'a pas d'objet.", "Voyez les unités qu'elle contient.",
    }
    object_not_found(unit, version, present) {
        en: "The unit {unit} has no {version}.", "Ask for one of these: {present}.",
        fr: "L'unité {unit} n'a pas de {version}.", "Demandez l'un de ceux-ci : {present}.",
    }
    object_is_physical(version) {
        en: "{version} is a physical object, which has no file.", "Its PhysicalId says where it is kept.",
        fr: "{version} est un objet physique, qui n'a pas de fichier.", "Son PhysicalId dit où il est conservé.",
    }
    usage_unknown(usage) {
        en: "{usage} is not a usage.", "Write BinaryMaster, Dissemination, Thumbnail or TextContent.",
        fr: "{usage} n'est pas un usage.", "Écrivez BinaryMaster, Dissemination, Thumbnail ou TextContent.",
    }
    version_unreadable(version) {
        en: "{version} is not the number of a version.", "Write a number such as 1, or nothing for the latest.",
        fr: "{version} n'est pas un numéro de version.", "Écrivez un nombre tel que 1, ou rien pour la dernière.",
    }
    identifier_not_found(identifier) {
        en: "Nothing under this tenant and access contract has the persistent identifier {identifier}.", "Check it, the tenant and the contract.",
        fr: "Rien sous ce tenant et ce contrat d'accès ne porte l'identifiant pérenne {identifier}.", "Vérifiez-le, ainsi que le tenant et le contrat.",
    }
    identifier_shared(identifier, count) {
        en: "{count} records have the persistent identifier {identifier}.", "Search on PersistentIdentifier.PersistentIdentifierContent to see them.",
        fr: "{count} archives portent l'identifiant pérenne {identifier}.", "Cherchez sur PersistentIdentifier.PersistentIdentifierContent pour les voir.",
    }
    rules_not_projected() {
        en: "$rules cannot be projected.", "Ask /unitsWithInheritedRules instead.",
        fr: "$rules ne peut être projeté.", "Interrogez plutôt /unitsWithInheritedRules.",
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
    page_too_large(limit) {
        en: "The page is over {limit} MiB.", "Lower $limit, or ask for fewer fields.",
        fr: "La page dépasse {limit} Mio.", "Baissez $limit, ou demandez moins de champs.",
    }
    day_unreadable(day) {
        en: "{day} is not a day.", "Write it as 2026-03-31.",
        fr: "{day} n'est pas un jour.", "Écrivez-le sous la forme 2026-03-31.",
    }
    external_process(process) {
        en: "An application cannot log a process of type {process}.", "Write EXTERNAL_LOGBOOK.",
        fr: "Une application ne peut journaliser un processus de type {process}.", "Écrivez EXTERNAL_LOGBOOK.",
    }
    external_event_type(kind) {
        en: "An application cannot log an event of type {kind}.", "Start its type with EXT_.",
        fr: "Une application ne peut journaliser un événement de type {kind}.", "Faites commencer son type par EXT_.",
    }
    external_events(limit) {
        en: "An operation has at most {limit} events, and they have none of their own.", "Log several operations.",
        fr: "Une opération a au plus {limit} événements, qui n'en ont pas eux-mêmes.", "Journalisez plusieurs opérations.",
    }
    external_date(date) {
        en: "{date} is not a date and time.", "Write it as 2026-03-31T14:05:00.000.",
        fr: "{date} n'est pas une date et une heure.", "Écrivez-la sous la forme 2026-03-31T14:05:00.000.",
    }
}
