chartrier_finding::catalogue! {
    disposal_not_an_object(members) {
        en: "A JSON object is expected here.", "Its members can be: {members}.",
        fr: "Un objet JSON est attendu ici.", "Ses membres peuvent être : {members}.",
    }
    disposal_unknown_member(name, members) {
        en: "The member {name} is not known here.", "The members can be: {members}.",
        fr: "Le membre {name} n'est pas connu ici.", "Les membres peuvent être : {members}.",
    }
    disposal_missing_member(name) {
        en: "The request has no {name}.", "Add it; docs/disposal.md gives examples.",
        fr: "La demande n'a pas de {name}.", "Ajoutez-le ; docs/disposal.md donne des exemples.",
    }
    disposal_bad_member(name, cause) {
        en: "The value of {name} cannot be used: {cause}.", "docs/disposal.md gives examples.",
        fr: "La valeur de {name} est inutilisable : {cause}.", "docs/disposal.md donne des exemples.",
    }
    disposal_selection_has_actions() {
        en: "This selection cannot carry an $action.", "Remove it.",
        fr: "Cette sélection ne peut pas porter de $action.", "Retirez-la.",
    }
    disposal_selection_is_blank() {
        en: "The selection has neither $query nor $roots.", "Say which units are meant; $exists on #id selects them all.",
        fr: "La sélection n'a ni $query ni $roots.", "Précisez les unités visées ; $exists sur #id les sélectionne toutes.",
    }
    disposal_nothing_selected() {
        en: "The selection holds no unit.", "Check the query, and what the access contract allows.",
        fr: "La sélection ne contient aucune unité.", "Vérifiez la requête, et ce que permet le contrat d'accès.",
    }
    disposal_too_many_units(most) {
        en: "The selection holds more than {most} units.", "Split it into several operations.",
        fr: "La sélection contient plus de {most} unités.", "Répartissez-la en plusieurs opérations.",
    }
    disposal_unknown_unit(id) {
        en: "There is no unit {id} within the access contract.", "Check the id; the unit may have been eliminated.",
        fr: "Il n'y a pas d'unité {id} dans le périmètre du contrat d'accès.", "Vérifiez l'identifiant ; l'unité a pu être éliminée.",
    }
    elimination_bad_date(date) {
        en: "{date} is not a date.", "Write it as 2026-01-31.",
        fr: "{date} n'est pas une date.", "Écrivez-la sous la forme 2026-01-31.",
    }
    elimination_in_future(date, today) {
        en: "Nothing can be eliminated as of {date}, which is still to come.", "Give {today} at the latest. Only an analysis can look ahead.",
        fr: "Rien ne peut être éliminé à la date du {date}, qui est à venir.", "Indiquez au plus tard le {today}. Seule une analyse peut anticiper.",
    }
    elimination_unknown_analysis(id) {
        en: "{id} is not a finished elimination analysis of this tenant.", "Give the id of the analysis, once it has ended.",
        fr: "{id} n'est pas une analyse d'élimination terminée de ce tenant.", "Indiquez l'identifiant de l'analyse, une fois celle-ci terminée.",
    }
    elimination_units_kept(count) {
        en: "Units that were selected and are kept: {count}.", "The report gives the reason for each.",
        fr: "Unités sélectionnées et conservées : {count}.", "Le rapport donne la raison pour chacune.",
    }
    reclassification_not_a_list(most) {
        en: "A reclassification is a JSON array of 1 to {most} selections.", "Give each its $query and its $action.",
        fr: "Un reclassement est un tableau JSON de 1 à {most} sélections.", "Donnez à chacune sa $query et son $action.",
    }
    reclassification_without_parents(most) {
        en: "The $action must add or pull from 1 to {most} parents.", "It is a list of $add and $pull, each with a list of ids under #unitups.",
        fr: "L'$action doit ajouter ou retirer de 1 à {most} parents.", "C'est une liste de $add et de $pull, chacun avec une liste d'identifiants sous #unitups.",
    }
    reclassification_too_many_links(most) {
        en: "This would add or remove more than {most} links.", "Split it into several operations.",
        fr: "Cela ajouterait ou retirerait plus de {most} liens.", "Répartissez-le en plusieurs opérations.",
    }
    reclassification_too_large(most) {
        en: "With their descendants, more than {most} units would move.", "Move the branches one after the other.",
        fr: "Avec leurs descendants, plus de {most} unités seraient déplacées.", "Déplacez les branches l'une après l'autre.",
    }
    reclassification_contradiction(unit, parent) {
        en: "The unit {unit} would be both attached to {parent} and detached from it.", "Keep one of the two.",
        fr: "L'unité {unit} serait à la fois rattachée à {parent} et détachée de celle-ci.", "Ne gardez que l'un des deux.",
    }
    reclassification_held(unit, rule) {
        en: "The hold {rule} forbids moving the unit {unit}.", "Leave the unit out, or wait for the hold to be lifted.",
        fr: "Le gel {rule} interdit de déplacer l'unité {unit}.", "Écartez cette unité, ou attendez la levée du gel.",
    }
    reclassification_misfit(unit, parent) {
        en: "The unit {unit} cannot go under {parent}.", "A holding unit goes under a holding unit only, and a filing unit under either kind.",
        fr: "L'unité {unit} ne peut pas être placée sous {parent}.", "Une unité d'arbre ne va que sous une unité d'arbre, et une unité de plan sous l'un ou l'autre type.",
    }
    reclassification_cycle(units) {
        en: "These units would be their own ancestors: {units}.", "Choose a parent that does not lie under the moved unit.",
        fr: "Ces unités deviendraient leurs propres ancêtres : {units}.", "Choisissez un parent qui ne se trouve pas sous l'unité déplacée.",
    }
    reclassification_too_deep(unit, most) {
        en: "The unit {unit} would lie more than {most} levels deep.", "Choose a parent nearer to the top.",
        fr: "L'unité {unit} se trouverait à plus de {most} niveaux de profondeur.", "Choisissez un parent plus proche du sommet.",
    }
    reclassification_changes_nothing() {
        en: "The units already have the parents that were asked for.", "Nothing was changed.",
        fr: "Les unités ont déjà les parents demandés.", "Rien n'a été modifié.",
    }
    export_bad_version(version) {
        en: "Packages are not written in SEDA {version}.", "Give the text 2.1, 2.2 or 2.3.",
        fr: "Les paquets ne sont pas écrits en SEDA {version}.", "Indiquez le texte 2.1, 2.2 ou 2.3.",
    }
    export_usage_denied(usage) {
        en: "The access contract does not allow the usage {usage}.", "Leave it out, or work under another contract.",
        fr: "Le contrat d'accès n'autorise pas l'usage {usage}.", "Retirez-le, ou utilisez un autre contrat.",
    }
    export_too_large(bytes, most) {
        en: "The files weigh {bytes} bytes, above the limit of {most}.", "Select fewer units or usages.",
        fr: "Les fichiers pèsent {bytes} octets, au-delà de la limite de {most}.", "Sélectionnez moins d'unités ou d'usages.",
    }
    export_several_agencies(agencies) {
        en: "A transfer has one originating agency, and these units have several: {agencies}.", "Export them apart, or name the agency that the transfer is to bear.",
        fr: "Un transfert a un seul service producteur, et ces unités en ont plusieurs : {agencies}.", "Exportez-les séparément, ou indiquez le service que le transfert doit porter.",
    }
    export_overtaken() {
        en: "Some of the units were eliminated while they were being exported.", "Export again.",
        fr: "Certaines unités ont été éliminées pendant leur export.", "Recommencez l'export.",
    }
    export_without_package(id) {
        en: "The operation {id} has made no package of this kind.", "Wait for its end; its logbook says whether it succeeded.",
        fr: "L'opération {id} n'a produit aucun paquet de ce type.", "Attendez sa fin ; son journal dit si elle a réussi.",
    }
    export_of_another_contract(id) {
        en: "The export {id} was made under another access contract.", "Download it under that contract.",
        fr: "L'export {id} a été fait sous un autre contrat d'accès.", "Téléchargez-le sous ce contrat.",
    }
    export_gone(id, days) {
        en: "The package of {id} is gone: one is kept for {days} days, unless it is deleted or one of its units is eliminated.", "Export again.",
        fr: "Le paquet de {id} n'existe plus : il est gardé {days} jours, sauf s'il est supprimé ou si une de ses unités est éliminée.", "Recommencez l'export.",
    }
    finding_redacted() {
        en: "The words of this finding were removed by an elimination.", "The life cycle of each unit and group that remains keeps its own findings.",
        fr: "Le texte de ce constat a été retiré par une élimination.", "Le cycle de vie de chaque unité et de chaque groupe restants garde ses propres constats.",
    }
}
