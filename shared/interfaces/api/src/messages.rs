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
    encoding_unknown(encoding) {
        en: "A body cannot be sent with the Content-Encoding {encoding}.", "Send it plain, or with gzip.",
        fr: "Un corps ne peut être envoyé avec le Content-Encoding {encoding}.", "Envoyez-le tel quel, ou avec gzip.",
    }
    body_not_gzip(cause) {
        en: "The body is announced as gzip, and is damaged or something else ({cause}).", "Send it again, or without Content-Encoding.",
        fr: "Le corps est annoncé en gzip, mais il est abîmé ou d'une autre nature ({cause}).", "Envoyez-le de nouveau, ou sans Content-Encoding.",
    }
    markup_refused(text) {
        en: "This archive is strict and refuses markup, as in {text}.", "Remove the tags.",
        fr: "Cette archive est stricte et refuse les balises, comme dans {text}.", "Retirez les balises.",
    }
    header_too_long(name, limit) {
        en: "The header {name} is over {limit} bytes.", "Shorten it.",
        fr: "L'en-tête {name} dépasse {limit} octets.", "Raccourcissez-le.",
    }
    action_unknown(action) {
        en: "X-Action cannot be \"{action}\".", "Send NEXT, RESUME, PAUSE or REPLAY.",
        fr: "X-Action ne peut valoir « {action} ».", "Envoyez NEXT, RESUME, PAUSE ou REPLAY.",
    }
    range_outside(size) {
        en: "The range starts past the end of the file, which has {size} bytes.", "Ask for bytes within it.",
        fr: "La plage commence après la fin du fichier, qui compte {size} octets.", "Demandez des octets qu'il contient.",
    }
    no_such_operation(id) {
        en: "This tenant has no operation {id}.", "GET /admin-external/v1/operations lists the latest ones.",
        fr: "Ce tenant n'a pas d'opération {id}.", "GET /admin-external/v1/operations liste les plus récentes.",
    }
}
