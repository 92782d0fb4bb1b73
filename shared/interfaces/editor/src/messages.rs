//! This crate's section of the catalogue.

chartrier_finding::catalogue! {
    editor_too_large(limit) {
        en: "The editor takes at most {limit} MiB here.",
            "Give a smaller file or, for a SIP, its manifest alone.",
        fr: "L'éditeur accepte ici {limit} Mio au plus.",
            "Fournissez un fichier plus petit ou, pour un SIP, son seul bordereau.",
    }
    editor_unreadable(cause) {
        en: "The file could not be read: {cause}.", "Check it, and try again.",
        fr: "Le fichier n'a pas pu être lu : {cause}.", "Vérifiez-le, puis réessayez.",
    }
    editor_bad_draft(cause) {
        en: "The draft cannot be read: {cause}.",
            "Undo the last change, or open the profile again.",
        fr: "Le brouillon est illisible : {cause}.",
            "Annulez la dernière modification, ou rouvrez le profil.",
    }
    editor_foreign_request() {
        en: "The request does not come from the editor's page.",
            "Send the header X-Requested-With: chartrier.",
        fr: "La requête ne vient pas de la page de l'éditeur.",
            "Envoyez l'en-tête X-Requested-With: chartrier.",
    }
    editor_foreign_host() {
        en: "The editor only answers at a loopback address.", "Open it at localhost or 127.0.0.1.",
        fr: "L'éditeur ne répond qu'à une adresse locale.", "Ouvrez-le sur localhost ou 127.0.0.1.",
    }
}
