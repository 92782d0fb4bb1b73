chartrier_finding::catalogue! {
    credential_missing() {
        en: "The request has no credential.", "Send `Authorization: Bearer TOKEN`, or a registered client certificate.",
        fr: "La requête ne porte aucun moyen d'accès.", "Envoyez `Authorization: Bearer JETON`, ou un certificat client enregistré.",
    }
    credential_unknown() {
        en: "The token or certificate is unknown, revoked or expired.", "An administrator makes one with `chartrier token create`.",
        fr: "Le jeton ou le certificat est inconnu, révoqué ou expiré.", "Un administrateur en crée un avec `chartrier token create`.",
    }
    context_unknown(context) {
        en: "There is no context {context}.", "Import it first.",
        fr: "Le contexte {context} n'existe pas.", "Importez-le d'abord.",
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
}
