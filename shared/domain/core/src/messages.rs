chartrier_finding::catalogue! {
    pub:
    unknown_operation(id) {
        en: "This tenant has no operation {id}.", "Check the id and the tenant.",
        fr: "Ce tenant n'a pas d'opération {id}.", "Vérifiez l'identifiant et le tenant.",
    }
    operation_past_control(id) {
        en: "The operation {id} has ended or is being committed.", "Only a running or paused one can be steered.",
        fr: "L'opération {id} est terminée ou en cours de validation.", "Seule une opération en cours ou en pause se pilote.",
    }
    no_such_file(id, name) {
        en: "The operation {id} has no {name}.", "Wait for its end; its logbook says what it produced.",
        fr: "L'opération {id} n'a pas de {name}.", "Attendez sa fin ; son journal dit ce qu'elle a produit.",
    }
    cancelled() {
        en: "The operation was cancelled.", "Nothing of it was kept.",
        fr: "L'opération a été annulée.", "Rien n'en a été conservé.",
    }
    service_fault(cause) {
        en: "A technical fault stopped the operation ({cause}).", "Nothing of it was kept. Try again once the service is back.",
        fr: "Un problème technique a arrêté l'opération ({cause}).", "Rien n'en a été conservé. Recommencez une fois le service rétabli.",
    }
    ingest_under_way(id) {
        en: "The ingest {id} is under way and relies on what this would change.", "Try again when it has ended.",
        fr: "Le versement {id} est en cours et s'appuie sur ce qui serait modifié.", "Recommencez une fois qu'il est terminé.",
    }
}
