chartrier_finding::catalogue! {
    seda1_too_large(limit) {
        en: "The message would take more than {limit} MiB once read.", "Split the transfer, or send its files as attachments.",
        fr: "Le bordereau occuperait plus de {limit} Mio une fois lu.", "Scindez le transfert, ou envoyez ses fichiers en pièces jointes.",
    }
    seda1_too_deep(limit) {
        en: "The elements of the message are nested more than {limit} deep.", "Flatten the tree.",
        fr: "Les éléments du bordereau sont imbriqués sur plus de {limit} niveaux.", "Aplatissez l'arborescence.",
    }
    seda1_missing(name, parent) {
        en: "{parent} has no {name}, or an empty one.", "Add it.",
        fr: "{parent} n'a pas de {name}, ou en a un vide.", "Ajoutez-le.",
    }
    seda1_misplaced(name) {
        en: "{name} has no place in ArchiveTransfer.", "Check its spelling, or move it into an archive.",
        fr: "{name} n'a pas sa place dans ArchiveTransfer.", "Vérifiez son orthographe, ou placez-le dans une archive.",
    }
    seda1_unknown_code(code, name, known) {
        en: "{code} is not a code of {name}.", "Use one of: {known}.",
        fr: "{code} n'est pas un code de {name}.", "Utilisez l'un de ceux-ci : {known}.",
    }
    seda1_duration_unreadable(duration) {
        en: "{duration} is not a duration in years, months or days.", "Write it as P10Y or P18M.",
        fr: "{duration} n'est pas une durée en années, mois ou jours.", "Écrivez-la comme P10Y ou P18M.",
    }
    seda1_archives_differ(name, first, other) {
        en: "The archives of the message differ by {name}: {first} and {other}.", "A transfer has only one. Send one message for each.",
        fr: "Les archives du bordereau diffèrent par {name} : {first} et {other}.", "Un transfert n'en a qu'un. Envoyez un bordereau pour chacun.",
    }
    seda1_duration_rounded(duration, rounded) {
        en: "The duration {duration} mixes months and days, and is lengthened to {rounded}.", "Give it in one unit.",
        fr: "La durée {duration} mêle mois et jours, et est portée à {rounded}.", "Donnez-la dans une seule unité.",
    }
    seda1_empty(name) {
        en: "{name} is empty, and is ignored wherever it is so.", "Fill it in, or remove it.",
        fr: "{name} est vide, et est ignoré partout où il l'est.", "Renseignez-le, ou retirez-le.",
    }
    seda1_unknown_element(name) {
        en: "{name} is not in SEDA 1.0 or 0.2. It is kept as a field of the description, with no other effect.", "Check its spelling.",
        fr: "{name} n'existe pas en SEDA 1.0 ni 0.2. Il est gardé comme champ de la description, sans autre effet.", "Vérifiez son orthographe.",
    }
    seda1_date_unreadable() {
        en: "The Date of the message is not a date and time. The present time stands for it.", "Write it as 2024-12-31T17:30:00.",
        fr: "La Date du bordereau n'est pas une date avec une heure. L'instant présent en tient lieu.", "Écrivez-la comme 2024-12-31T17:30:00.",
    }
    seda1_dates_swapped(oldest, latest) {
        en: "OldestDate ({oldest}) is after LatestDate ({latest}). They are swapped.", "Check the dates of the unit.",
        fr: "OldestDate ({oldest}) est postérieure à LatestDate ({latest}). Elles sont interverties.", "Vérifiez les dates de l'unité.",
    }
    seda1_agreement_missing(contract) {
        en: "The message names no agreement. The contract {contract} is used.", "Fill in ArchivalAgreement.",
        fr: "Le bordereau ne nomme aucun accord de versement. Le contrat {contract} est utilisé.", "Renseignez ArchivalAgreement.",
    }
    seda1_producer_missing(agency) {
        en: "The message names no originating agency. {agency} stands for it.", "Fill in the Identification of OriginatingAgency.",
        fr: "Le bordereau ne nomme aucun service producteur. {agency} en tient lieu.", "Renseignez l'Identification d'OriginatingAgency.",
    }
    seda1_digest_missing() {
        en: "This document has no digest, and others may have none. Such files are kept as they arrived, unchecked.", "Give each document an Integrity.",
        fr: "Ce document n'a pas d'empreinte, et d'autres peuvent en manquer. Ces fichiers sont conservés tels que reçus, sans contrôle.", "Donnez un Integrity à chaque document.",
    }
    seda1_size_not_in_bytes(unit) {
        en: "Sizes that are not a whole number of bytes are not checked (unit {unit}).", "Give them in bytes, whose unit is AD.",
        fr: "Les tailles qui ne sont pas un nombre entier d'octets ne sont pas contrôlées (unité {unit}).", "Donnez-les en octets, dont l'unité est AD.",
    }
    seda1_restriction_not_applied(code, field) {
        en: "The restriction {code} covers only a description or a keyword. It is recorded in {field}, and hides nothing.", "If it must be enforced, give the rule to the unit.",
        fr: "La restriction {code} ne porte que sur une description ou un mot-clé. Elle est notée dans {field}, et ne masque rien.", "Si elle doit s'appliquer, donnez la règle à l'unité.",
    }
}
