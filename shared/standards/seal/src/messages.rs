chartrier_finding::catalogue! {
    seal_not_a_zip() {
        en: "This is not a readable zip.", "Give the seal as it was downloaded, or the folder of its five files.",
        fr: "Ce n'est pas un zip lisible.", "Donnez le scellé tel qu'il a été téléchargé, ou le dossier de ses cinq fichiers.",
    }
    seal_file_missing(name) {
        en: "The seal has no {name}.", "A seal has five files; fetch another copy of it.",
        fr: "Le scellé n'a pas de {name}.", "Un scellé compte cinq fichiers ; procurez-vous-en une autre copie.",
    }
    seal_file_twice() {
        en: "The zip has several files of this name.", "Check one seal at a time.",
        fr: "Le zip a plusieurs fichiers de ce nom.", "Vérifiez un scellé à la fois.",
    }
    seal_unreadable(cause) {
        en: "This file of the seal cannot be read ({cause}).", "Fetch another copy of the seal.",
        fr: "Ce fichier du scellé est illisible ({cause}).", "Procurez-vous une autre copie du scellé.",
    }
    seal_too_large(megabytes, lines) {
        en: "This file is larger than a seal's can be.", "The limits are {megabytes} MiB and {lines} lines.",
        fr: "Ce fichier est trop grand pour un scellé.", "Les limites sont de {megabytes} Mio et {lines} lignes.",
    }
    seal_line_altered() {
        en: "This line does not have the digest that the seal's tree gives it.", "The seal was altered, if only in its line endings; fetch another copy.",
        fr: "Cette ligne n'a pas l'empreinte que lui donne l'arbre du scellé.", "Le scellé a été altéré, ne serait-ce que dans ses fins de ligne ; procurez-vous une autre copie.",
    }
    seal_root_differs() {
        en: "The Merkle tree of the lines is not the one that is recorded here.", "The seal was altered; fetch another copy.",
        fr: "L'arbre de Merkle des lignes n'est pas celui qui est consigné ici.", "Le scellé a été altéré ; procurez-vous une autre copie.",
    }
    seal_count_differs(count) {
        en: "The seal has {count} lines and declares another number.", "The seal was altered; fetch another copy.",
        fr: "Le scellé compte {count} lignes et en déclare un autre nombre.", "Le scellé a été altéré ; procurez-vous une autre copie.",
    }
    seal_imprint_differs() {
        en: "The timestamp does not cover this seal's root and earlier tokens.", "The seal was altered; fetch another copy.",
        fr: "L'horodatage ne porte pas sur la racine et les jetons antérieurs de ce scellé.", "Le scellé a été altéré ; procurez-vous une autre copie.",
    }
    token_malformed() {
        en: "This is not an RFC 3161 timestamp of a SHA-512 digest.", "Check where it comes from.",
        fr: "Ce n'est pas un horodatage RFC 3161 d'une empreinte SHA-512.", "Vérifiez sa provenance.",
    }
    token_refused(status) {
        en: "The authority refused the timestamp, with status {status}.", "Check that it accepts SHA-512 and this archive's requests.",
        fr: "L'autorité a refusé l'horodatage, avec le statut {status}.", "Vérifiez qu'elle accepte SHA-512 et les demandes de cette archive.",
    }
    token_signature() {
        en: "The timestamp's signature is false.", "The timestamp was altered; fetch another copy.",
        fr: "La signature de l'horodatage est fausse.", "L'horodatage a été altéré ; procurez-vous une autre copie.",
    }
    token_algorithm() {
        en: "The timestamp is signed in a way that cannot be checked here.", "docs/proof.md lists the algorithms; `openssl ts -verify` knows more.",
        fr: "L'horodatage est signé d'une façon qui ne peut être vérifiée ici.", "docs/proof.md liste les algorithmes ; `openssl ts -verify` en connaît d'autres.",
    }
    token_without_certificate() {
        en: "The timestamp carries no certificate for timestamping.", "Use an authority that includes its certificate.",
        fr: "L'horodatage ne porte aucun certificat d'horodatage.", "Utilisez une autorité qui joint son certificat.",
    }
    token_for_another_request() {
        en: "The authority answered with the timestamp of another request.", "Check what stands between the archive and the authority.",
        fr: "L'autorité a répondu par l'horodatage d'une autre demande.", "Vérifiez ce qui se trouve entre l'archive et l'autorité.",
    }
    authority_address(url) {
        en: "{url} is not the address of a timestamp authority.", "It must start with http:// or https://.",
        fr: "{url} n'est pas l'adresse d'une autorité d'horodatage.", "Elle doit commencer par http:// ou https://.",
    }
    seal_secret_short(length) {
        en: "The secret of the archive's key is too short.", "Restore it from its backup; it has at least {length} characters.",
        fr: "Le secret de la clé de l'archive est trop court.", "Restaurez-le depuis sa sauvegarde ; il compte au moins {length} caractères.",
    }
    seal_key_unusable() {
        en: "No key or random number could be made.", "Check the system's source of randomness.",
        fr: "Aucune clé ni aucun nombre aléatoire n'a pu être produit.", "Vérifiez la source d'aléa du système.",
    }
    token_outside_validity(time, from, until) {
        en: "The timestamp is dated {time}, and its signer's certificate is valid from {from} to {until}.", "Ask the authority to check its certificate and its clock.",
        fr: "L'horodatage est daté du {time}, et le certificat de son signataire vaut du {from} au {until}.", "Demandez à l'autorité de vérifier son certificat et son horloge.",
    }
}
