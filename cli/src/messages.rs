chartrier_finding::catalogue! {
    not_a_plain_file() {
        en: "This is a link or a special file, which a package cannot hold.", "Add --links skip to leave these out, or --links follow to pack what links lead to.",
        fr: "Ceci est un lien ou un fichier spécial, qu'un SIP ne peut contenir.", "Ajoutez --links skip pour les écarter, ou --links follow pour inclure la cible des liens.",
    }
    folder_without_manifest() {
        en: "This folder has no SEDA manifest to check.", "`chartrier pack` makes a package from it.",
        fr: "Ce dossier n'a pas de bordereau SEDA à contrôler.", "`chartrier pack` en fait un SIP.",
    }
}
