chartrier_finding::catalogue! {
    unknown_route(method, path) {
        en: "There is no route {method} {path}.", "/openapi.json lists the routes.",
        fr: "La route {method} {path} n'existe pas.", "/openapi.json liste les routes.",
    }
    tenant_missing() {
        en: "The header X-Tenant-Id is missing or is not a number.", "Send the tenant's number, such as 0.",
        fr: "L'en-tête X-Tenant-Id manque ou n'est pas un nombre.", "Envoyez le numéro du tenant, par exemple 0.",
    }
    malformed_id(id) {
        en: "Nothing has the id {id}.", "An id is 36 characters among a-z and 2-7.",
        fr: "Rien ne porte l'identifiant {id}.", "Un identifiant compte 36 caractères parmi a-z et 2-7.",
    }
    body_cut_short(cause) {
        en: "The body of the request did not arrive whole ({cause}).", "Send it again.",
        fr: "Le corps de la requête n'est pas arrivé en entier ({cause}).", "Envoyez-le de nouveau.",
    }
    body_too_large(limit) {
        en: "The body of the request is over the limit of {limit} bytes.", "Send it in several requests.",
        fr: "Le corps de la requête dépasse la limite de {limit} octets.", "Envoyez-le en plusieurs requêtes.",
    }
    body_not_json(cause) {
        en: "The body of the request is not JSON: {cause}.", "Mend it at that place.",
        fr: "Le corps de la requête n'est pas du JSON : {cause}.", "Corrigez-le à cet endroit.",
    }
    body_unexpected(cause) {
        en: "The body of the request is not what this route takes: {cause}.", "docs/api.md gives each route's body.",
        fr: "Le corps de la requête n'est pas celui qu'attend cette route : {cause}.", "docs/api.md donne le corps de chaque route.",
    }
}
