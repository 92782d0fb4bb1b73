chartrier_finding::catalogue! {
    usage_denied(usage) {
        en: "The access contract withholds the usage {usage}.", "Ask for another usage, or use another contract.",
        fr: "Le contrat d'accès ne donne pas l'usage {usage}.", "Demandez un autre usage, ou utilisez un autre contrat.",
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
    page_too_large(limit) {
        en: "The page is over {limit} MiB.", "Lower $limit, or ask for fewer fields.",
        fr: "La page dépasse {limit} Mio.", "Baissez $limit, ou demandez moins de champs.",
    }
    day_unreadable(day) {
        en: "{day} is not a day.", "Write it as 2026-03-31.",
        fr: "{day} n'est pas un jour.", "Écrivez-le sous la forme 2026-03-31.",
    }
    log_period_too_long(requests, mebibytes) {
        en: "The log of this period is over {requests} requests or {mebibytes} MiB.", "Shorten the period, or read a day page by page at /chartrier/v1/accesslog.",
        fr: "Le journal de cette période dépasse {requests} requêtes ou {mebibytes} Mio.", "Raccourcissez la période, ou lisez un jour page par page sur /chartrier/v1/accesslog.",
    }
    too_many_shared_groups(limit) {
        en: "Over {limit} object groups are filed under another agency's units.", "Ask for fewer agencies, by OriginatingAgency.",
        fr: "Plus de {limit} groupes d'objets sont classés sous les unités d'un autre service.", "Demandez moins de services, par OriginatingAgency.",
    }
}
