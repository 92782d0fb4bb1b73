chartrier_finding::catalogue! {
    elimination_needs_visa() {
        en: "On this tenant, nothing is eliminated without a visa.", "Make an elimination request.",
        fr: "Sur ce tenant, rien ne s'élimine sans visa.", "Faites une demande d'élimination.",
    }
    elimination_request_unknown(id) {
        en: "There is no elimination request {id} under this tenant and access contract.", "Check the address, the tenant and the contract.",
        fr: "Il n'y a pas de demande d'élimination {id} sous ce tenant et ce contrat d'accès.", "Vérifiez l'adresse, le tenant et le contrat.",
    }
    elimination_fonds_needed(agency) {
        en: "A request takes access to all the units and objects of {agency}.", "Ask a colleague who has it.",
        fr: "Une demande suppose l'accès à toutes les unités et à tous les objets de {agency}.", "Adressez-vous à un collègue qui en dispose.",
    }
    elimination_nothing_due(agency) {
        en: "Nothing of {agency} is due for destruction here, beyond what open requests cover.", "Check the retention rules and their final action.",
        fr: "Rien de {agency} n'est ici à détruire, hors ce que couvrent les demandes en cours.", "Vérifiez les durées d'utilité administrative et leur sort final.",
    }
    elimination_too_many_open(limit) {
        en: "The tenant has its limit of {limit} open requests.", "Finish or withdraw some.",
        fr: "Le tenant a atteint sa limite de {limit} demandes en cours.", "Terminez-en ou retirez-en.",
    }
    elimination_step_out_of_turn(number) {
        en: "The request {number} is not at this step.", "Open it again to see what it waits for.",
        fr: "La demande {number} n'en est pas à cette étape.", "Rouvrez-la pour voir ce qu'elle attend.",
    }
    elimination_request_changed(number) {
        en: "The request {number} has changed since it was read. Nothing was done.", "Open it again.",
        fr: "La demande {number} a changé depuis sa lecture. Rien n'a été fait.", "Rouvrez-la.",
    }
    elimination_request_empty() {
        en: "The request has no unit left to destroy.", "Put some back, or withdraw it.",
        fr: "La demande n'a plus d'unité à détruire.", "Remettez-en, ou retirez-la.",
    }
    elimination_unit_not_listed(id) {
        en: "The request does not propose to destroy the unit {id}.", "Choose among those that it lists.",
        fr: "La demande ne propose pas de détruire l'unité {id}.", "Choisissez parmi celles qu'elle liste.",
    }
    elimination_unit_not_taken_out(id) {
        en: "The unit {id} was not itself taken out.", "Put back the unit above it that was.",
        fr: "L'unité {id} n'a pas été retirée elle-même.", "Remettez l'unité, au-dessus d'elle, qui l'a été.",
    }
    elimination_too_many_picks(limit) {
        en: "One step takes out at most {limit} units, each with what lies under it.", "Take out the files above them.",
        fr: "Une étape retire au plus {limit} unités, chacune avec ce qu'elle contient.", "Retirez les dossiers qui les contiennent.",
    }
    elimination_text_length(least, most) {
        en: "This text takes {least} to {most} characters. A refusal must give its reason.", "Write it again.",
        fr: "Ce texte compte de {least} à {most} caractères. Un refus doit être motivé.", "Rédigez-le de nouveau.",
    }
    elimination_decider_needed() {
        en: "This decision is made by a named person whose role gives it, or recorded by an archivist from a signed paper.", "Sign in as that person, or attach the paper as an archivist.",
        fr: "Cette décision est prise par une personne nommée dont c'est le rôle, ou enregistrée par un archiviste d'après un papier signé.", "Connectez-vous comme cette personne, ou joignez le papier en tant qu'archiviste.",
    }
    elimination_same_person(name) {
        en: "{name} has already taken part in this request.", "The request, the agreement and the visa take three different people.",
        fr: "{name} a déjà pris part à cette demande.", "La demande, l'accord et le visa reviennent à trois personnes différentes.",
    }
    elimination_paper_unreadable(limit) {
        en: "The signed paper is missing, unreadable or over {limit} MiB.", "Attach its scan.",
        fr: "Le papier signé est absent, illisible ou dépasse {limit} Mio.", "Joignez-en la copie numérisée.",
    }
    elimination_paper_date(date) {
        en: "The paper cannot have been signed on {date}.", "Give the date that it bears.",
        fr: "Le papier ne peut avoir été signé le {date}.", "Donnez la date qu'il porte.",
    }
    elimination_paper_absent() {
        en: "The request has no such paper or message.", "It comes with its step.",
        fr: "La demande n'a pas ce papier ou ce message.", "Il vient avec son étape.",
    }
}
