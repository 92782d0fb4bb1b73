chartrier_finding::catalogue! {
    store_missing() {
        en: "The store has no format.json, but the archive is not new.", "Mount the store or restore it. If only that file is lost, run `chartrier rebuild`.",
        fr: "Le stockage n'a pas de format.json, alors que l'archive n'est pas neuve.", "Montez le stockage ou restaurez-le. Si seul ce fichier est perdu, lancez `chartrier rebuild`.",
    }
    store_behind() {
        en: "The store is older than the records or the index.", "Restore the current store. To give up every later change, holds and revocations included, delete db and index, then run `chartrier rebuild`.",
        fr: "Le stockage est plus ancien que la base ou l'index.", "Restaurez le stockage actuel. Pour renoncer à tout changement ultérieur, gels et révocations compris, supprimez db et index, puis lancez `chartrier rebuild`.",
    }
    store_foreign() {
        en: "The store and the records belong to different archives.", "Put the right ones together, or run `chartrier rebuild` to use this store.",
        fr: "Le stockage et la base appartiennent à des archives différentes.", "Réunissez les bons, ou lancez `chartrier rebuild` pour utiliser ce stockage.",
    }
    records_behind() {
        en: "The records are missing, or older than the store.", "Run `chartrier rebuild`.",
        fr: "La base manque, ou est plus ancienne que le stockage.", "Lancez `chartrier rebuild`.",
    }
    index_behind() {
        en: "The index is missing, older than the records, or from another archive.", "Run `chartrier rebuild`.",
        fr: "L'index manque, est plus ancien que la base, ou vient d'une autre archive.", "Lancez `chartrier rebuild`.",
    }
}
