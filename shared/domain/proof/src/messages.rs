chartrier_finding::catalogue! {
    file_missing() {
        en: "This file is missing.", "Restore it with `verify --repair` if a replica has it, or else from a backup.",
        fr: "Ce fichier est manquant.", "Restaurez-le par `verify --repair` si un réplica le détient, sinon depuis une sauvegarde.",
    }
    file_altered() {
        en: "This file is altered: it no longer has its digest.", "Restore it with `verify --repair` if a replica has it, or else from a backup.",
        fr: "Ce fichier est altéré : il n'a plus son empreinte.", "Restaurez-le par `verify --repair` si un réplica le détient, sinon depuis une sauvegarde.",
    }
    file_unreadable(cause) {
        en: "This file cannot be read ({cause}).", "Check the disk and the permissions, then run `verify --repair`.",
        fr: "Ce fichier est illisible ({cause}).", "Vérifiez le disque et les droits, puis lancez `verify --repair`.",
    }
    file_stray() {
        en: "This is stray: no operation accounts for it.", "Find out where it comes from, and move it out of the store.",
        fr: "Ceci est un intrus : aucune opération ne le justifie.", "Cherchez d'où il vient, et sortez-le du stockage.",
    }
    tenant_unlisted(tenant) {
        en: "The store holds the tenant {tenant}, which is not configured, so nothing checks it.", "Add it to `tenants` in the configuration.",
        fr: "Le stockage contient le tenant {tenant}, qui n'est pas configuré et que rien ne vérifie donc.", "Ajoutez-le à `tenants` dans la configuration.",
    }
    copy_differs() {
        en: "The copies of this file differ from each other.", "Compare them; `verify --repair` brings one that missed an elimination up to date.",
        fr: "Les copies de ce fichier diffèrent entre elles.", "Comparez-les ; `verify --repair` met à jour celle qui a manqué une élimination.",
    }
    no_sound_copy() {
        en: "No copy of this file is as it was written.", "Restore it from a backup.",
        fr: "Aucune copie de ce fichier n'est telle qu'elle a été écrite.", "Restaurez-le depuis une sauvegarde.",
    }
    entry_altered(id) {
        en: "The stored line of {id} is altered.", "Restore the file with `verify --repair` if a replica has it, or else from a backup.",
        fr: "La ligne stockée de {id} est altérée.", "Restaurez le fichier par `verify --repair` si un réplica le détient, sinon depuis une sauvegarde.",
    }
    entry_erased(id) {
        en: "The line of {id} is erased, and no elimination accounts for it.", "Restore the file from a copy that has the line.",
        fr: "La ligne de {id} est effacée sans qu'aucune élimination le justifie.", "Restaurez le fichier depuis une copie qui a cette ligne.",
    }
    entry_not_destroyed(id) {
        en: "{id} was eliminated and is still stored.", "Run `chartrier rebuild`, which completes eliminations.",
        fr: "{id} a été éliminé et reste stocké.", "Lancez `chartrier rebuild`, qui achève les éliminations.",
    }
    entry_not_stored(id) {
        en: "No sound file of the store holds {id}.", "Run `chartrier verify`.",
        fr: "Aucun fichier intact du stockage ne contient {id}.", "Lancez `chartrier verify`.",
    }
    record_missing(id) {
        en: "{id} is in the store and missing from the records.", "Run `chartrier rebuild`.",
        fr: "{id} est dans le stockage et manque dans la base.", "Lancez `chartrier rebuild`.",
    }
    record_differs(id) {
        en: "The record of {id} differs from the store.", "Run `chartrier rebuild`.",
        fr: "L'enregistrement de {id} diffère du stockage.", "Lancez `chartrier rebuild`.",
    }
    record_stray(id) {
        en: "The record of {id} is stray: no operation stored it.", "Run `chartrier rebuild`.",
        fr: "L'enregistrement de {id} est un intrus : aucune opération ne l'a stocké.", "Lancez `chartrier rebuild`.",
    }
    not_indexed(id) {
        en: "The index lacks the present version of {id}.", "Run `chartrier rebuild`.",
        fr: "L'index n'a pas la version actuelle de {id}.", "Lancez `chartrier rebuild`.",
    }
    index_stray(id) {
        en: "The index has {id}, which has no record.", "Run `chartrier rebuild`.",
        fr: "L'index contient {id}, qui n'a pas d'enregistrement.", "Lancez `chartrier rebuild`.",
    }
    not_as_sealed(id, seal) {
        en: "{id} is not what the seal {seal} says it was.", "Restore it from a replica or a backup, then rebuild.",
        fr: "{id} n'est pas tel que l'atteste le scellé {seal}.", "Restaurez-le depuis un réplica ou une sauvegarde, puis reconstruisez.",
    }
    not_sealed_yet(id) {
        en: "{id} is not sealed yet.", "Wait for the next seal, or run `chartrier seal`.",
        fr: "{id} n'est pas encore scellé.", "Attendez le prochain scellement, ou lancez `chartrier seal`.",
    }
    seal_unavailable() {
        en: "No copy of this seal is as it was written.", "Restore it from a backup.",
        fr: "Aucune copie de ce scellé n'est telle qu'elle a été écrite.", "Restaurez-le depuis une sauvegarde.",
    }
    earlier_seal_lost(seal) {
        en: "The seal {seal}, which this relies on, is missing or altered.", "Restore that seal from a backup.",
        fr: "Le scellé {seal}, sur lequel ceci s'appuie, est manquant ou altéré.", "Restaurez ce scellé depuis une sauvegarde.",
    }
    chain_broken() {
        en: "This seal is not chained to the seals before it.", "One of them was replaced; restore them from a backup.",
        fr: "Ce scellé n'est pas chaîné aux scellés qui le précèdent.", "L'un d'eux a été remplacé ; restaurez-les depuis une sauvegarde.",
    }
    signer_unknown(name, fingerprint) {
        en: "Seals are signed by “{name}”, which is neither this archive's present key nor a trusted signer.", "If you know this signer, add {fingerprint} to proof.trusted_signers.",
        fr: "Des scellés sont signés par « {name} », qui n'est ni la clé actuelle de cette archive ni un signataire de confiance.", "Si vous connaissez ce signataire, ajoutez {fingerprint} à proof.trusted_signers.",
    }
    no_seal_key() {
        en: "The archive was given no key for its seals.", "Give it its secret, or set proof.authority.",
        fr: "L'archive n'a reçu aucune clé pour ses scellés.", "Fournissez-lui son secret, ou réglez proof.authority.",
    }
    nothing_to_seal() {
        en: "There is nothing to seal.", "No operation has ended since the last seal.",
        fr: "Il n'y a rien à sceller.", "Aucune opération ne s'est terminée depuis le dernier scellé.",
    }
    sealed_meanwhile() {
        en: "Another seal was made meanwhile.", "Seal again for what it does not cover.",
        fr: "Un autre scellé a été fait entre-temps.", "Scellez de nouveau pour ce qu'il ne couvre pas.",
    }
    no_such_seal(id) {
        en: "The operation {id} made no such seal.", "The list of seals gives their files.",
        fr: "L'opération {id} n'a pas produit un tel scellé.", "La liste des scellés donne leurs fichiers.",
    }
    seal_beyond_contract() {
        en: "A seal covers the whole tenant, and the access contract does not.", "Use a contract without restrictions.",
        fr: "Un scellé couvre tout le tenant, et le contrat d'accès non.", "Utilisez un contrat sans restriction.",
    }
    too_many_seals(count, most) {
        en: "The query finds {count} seals, and at most {most} are checked at a time.", "Narrow it, or verify the whole archive.",
        fr: "La requête trouve {count} scellés, et au plus {most} se vérifient à la fois.", "Restreignez-la, ou vérifiez toute l'archive.",
    }
    nothing_selected() {
        en: "Nothing that can be checked was selected.", "Check the request and the access contract.",
        fr: "Rien de vérifiable n'a été sélectionné.", "Vérifiez la demande et le contrat d'accès.",
    }
    bad_audit_field(expected) {
        en: "This is missing or has a wrong value.", "Expected: {expected}.",
        fr: "Ceci est absent ou a une valeur incorrecte.", "Attendu : {expected}.",
    }
    usage_not_allowed(usage) {
        en: "The access contract does not allow the usage {usage}.", "Ask for another usage, or use another contract.",
        fr: "Le contrat d'accès n'autorise pas l'usage {usage}.", "Demandez un autre usage, ou utilisez un autre contrat.",
    }
    nothing_to_rebuild() {
        en: "The store holds no archive, so nothing was changed.", "Check the data folder, and that its store is in place.",
        fr: "Le stockage ne contient aucune archive ; rien n'a été modifié.", "Vérifiez le dossier de données, et que son stockage est en place.",
    }
    replica_foreign(name) {
        en: "The replica {name} holds another archive than the store.", "Mount or restore the right store, or take the replica out of the configuration.",
        fr: "La réplique {name} contient une autre archive que le stockage.", "Montez ou restaurez le bon stockage, ou retirez la réplique de la configuration.",
    }
    replica_ahead(name) {
        en: "The store is older than the replica {name}.", "Copy the replica's store over it, then run `chartrier rebuild`.",
        fr: "Le stockage est plus ancien que la réplique {name}.", "Copiez par-dessus le stockage de la réplique, puis lancez `chartrier rebuild`.",
    }
    backup_without_source() {
        en: "The store is empty, or still in format 1.", "Check that it is mounted, and open the archive once with this release.",
        fr: "Le stockage est vide, ou encore au format 1.", "Vérifiez qu'il est monté, et ouvrez une fois l'archive avec cette version.",
    }
    backup_foreign() {
        en: "The destination holds another archive.", "Choose an empty folder, or an earlier backup of this archive.",
        fr: "La destination contient une autre archive.", "Choisissez un dossier vide, ou une sauvegarde antérieure de cette archive.",
    }
    backup_ahead() {
        en: "The destination has operations that the store lacks.", "Check that the store is the current one; if it is, back up to a new folder.",
        fr: "La destination a des opérations qui manquent au stockage.", "Vérifiez que le stockage est bien l'actuel ; si oui, sauvegardez dans un nouveau dossier.",
    }
}
