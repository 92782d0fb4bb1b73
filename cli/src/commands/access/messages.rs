chartrier_finding::catalogue! {
    query_unreadable(cause) {
        en: "The query is not a JSON object: {cause}.", "docs/queries.md has examples.",
        fr: "La requête n'est pas un objet JSON : {cause}.", "docs/queries.md donne des exemples.",
    }
    not_a_certificate() {
        en: "This file holds no X.509 version 3 certificate.", "Give the client's certificate in PEM or DER, not a key or a PKCS#12 file.",
        fr: "Ce fichier ne contient pas de certificat X.509 de version 3.", "Donnez le certificat du client en PEM ou en DER, et non une clé ou un fichier PKCS#12.",
    }
}
