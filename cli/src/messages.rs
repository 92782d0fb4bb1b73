chartrier_finding::catalogue! {
    not_a_plain_file() {
        en: "This is a link or a special file, which a package cannot hold.", "Replace it by what it stands for, or remove it.",
        fr: "Ceci est un lien ou un fichier spécial, qu'un SIP ne peut contenir.", "Remplacez-le par ce qu'il désigne, ou retirez-le.",
    }
    folder_without_manifest() {
        en: "This folder has no SEDA manifest to check.", "`chartrier pack` makes a package from it.",
        fr: "Ce dossier n'a pas de bordereau SEDA à contrôler.", "`chartrier pack` en fait un SIP.",
    }
}
