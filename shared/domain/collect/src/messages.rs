chartrier_finding::catalogue! {
    collect_unknown(id) {
        en: "Nothing is staged as {id}.", "Check the id and the tenant. Only the context that staged something can see it.",
        fr: "Rien n'est en préparation sous l'identifiant {id}.", "Vérifiez l'identifiant et le tenant. Seul le contexte qui a préparé un dépôt peut le voir.",
    }
    collect_not_an_object() {
        en: "The body is not a JSON object.", "Send one object, between braces.",
        fr: "Le corps n'est pas un objet JSON.", "Envoyez un seul objet, entre accolades.",
    }
    collect_bad_value(cause) {
        en: "This value cannot be read ({cause}).", "Correct it, and send it again.",
        fr: "Cette valeur est illisible ({cause}).", "Corrigez-la, puis envoyez-la de nouveau.",
    }
    collect_member_missing(name) {
        en: "{name} is missing or empty.", "Fill it in.",
        fr: "{name} est absent ou vide.", "Renseignez-le.",
    }
    transaction_state(status, allowed) {
        en: "The transaction is {status}, and this needs it to be {allowed}.", "Close it before sending it, and reopen it before changing it.",
        fr: "La transaction est à l'état {status}, et ceci demande l'état {allowed}.", "Fermez-la avant de l'envoyer, et rouvrez-la avant de la modifier.",
    }
    transaction_empty() {
        en: "There is nothing to transfer yet.", "Add a folder, files or units.",
        fr: "Il n'y a encore rien à verser.", "Ajoutez un dossier, des fichiers ou des unités.",
    }
    transaction_too_large(limit) {
        en: "A deposit holds at most {limit} units.", "Make several deposits.",
        fr: "Un dépôt compte au plus {limit} unités.", "Faites plusieurs dépôts.",
    }
    transaction_building() {
        en: "The SIP is still being built.", "Send it once the transaction is VALIDATED.",
        fr: "Le SIP est encore en cours de fabrication.", "Envoyez-le quand la transaction sera à l'état VALIDATED.",
    }
    transaction_reopened() {
        en: "The transaction was reopened or given up while its SIP was built.", "Close it again when it is complete.",
        fr: "La transaction a été rouverte ou abandonnée pendant la fabrication de son SIP.", "Fermez-la de nouveau quand elle sera complète.",
    }
    staged_unit_too_large(limit) {
        en: "The description weighs more than {limit} bytes.", "Put long texts in a file.",
        fr: "La description pèse plus de {limit} octets.", "Placez les longs textes dans un fichier.",
    }
    staged_cycle() {
        en: "A unit would lie inside itself.", "Choose a parent that is not among its contents.",
        fr: "Une unité se trouverait à l'intérieur d'elle-même.", "Choisissez un parent qui ne fait pas partie de son contenu.",
    }
    staged_too_deep(limit) {
        en: "A unit would lie more than {limit} levels deep.", "Flatten the tree.",
        fr: "Une unité serait à plus de {limit} niveaux de profondeur.", "Aplatissez l'arborescence.",
    }
    staged_over_threshold(count, threshold) {
        en: "The query selects {count} units, over its threshold of {threshold}.", "Narrow it, or raise $threshold.",
        fr: "La requête sélectionne {count} unités, au-delà de son seuil de {threshold}.", "Resserrez-la, ou relevez $threshold.",
    }
    staged_not_one(count) {
        en: "{count} units are selected, where there must be one.", "Select the unit by a value of its own.",
        fr: "{count} unités sont sélectionnées, alors qu'il en faut une.", "Désignez l'unité par une valeur qui lui est propre.",
    }
    staged_queries(limit) {
        en: "This must be a list of 1 to {limit} queries.", "Send a longer list in several requests.",
        fr: "Il faut ici une liste de 1 à {limit} requêtes.", "Envoyez une liste plus longue en plusieurs fois.",
    }
    staged_field_reserved(field) {
        en: "{field} cannot be set here.", "Give only descriptive fields and #management, by their top-level names.",
        fr: "{field} ne peut pas être renseigné ici.", "Ne donnez que des champs descriptifs et #management, par leur nom de premier niveau.",
    }
    staged_move_only(field) {
        en: "A reclassification cannot change {field}.", "Use $add and $pull on #unitups.",
        fr: "Un reclassement ne peut pas modifier {field}.", "Utilisez $add et $pull sur #unitups.",
    }
    staged_date_needed() {
        en: "The date is missing, unreadable or in the future.", "Give today or an earlier day, as YYYY-MM-DD.",
        fr: "La date est absente, illisible ou à venir.", "Donnez aujourd'hui ou un jour passé, sous la forme AAAA-MM-JJ.",
    }
    staged_usage_unknown(usage, version) {
        en: "{usage}/{version} is not the usage and the version of a file.", "Use BinaryMaster, Dissemination, Thumbnail or TextContent, and a number.",
        fr: "{usage}/{version} n'est pas l'usage et la version d'un fichier.", "Utilisez BinaryMaster, Dissemination, Thumbnail ou TextContent, et un nombre.",
    }
    staged_version_expected(usage, expected) {
        en: "The next version of {usage} is {expected}.", "Declare the versions in order, once each.",
        fr: "La prochaine version de {usage} est la {expected}.", "Déclarez les versions dans l'ordre, une fois chacune.",
    }
    staged_group_full(limit) {
        en: "A unit takes at most {limit} objects.", "Give the others to other units.",
        fr: "Une unité reçoit au plus {limit} objets.", "Donnez les autres à d'autres unités.",
    }
    staged_file_missing(version) {
        en: "The object {version} was declared, and its file never came.", "Reopen the transaction and send the file.",
        fr: "L'objet {version} a été déclaré, et son fichier n'est jamais arrivé.", "Rouvrez la transaction et envoyez le fichier.",
    }
    staged_upload_too_large(limit) {
        en: "The file is over the limit of {limit} bytes.", "Send it as several smaller ones.",
        fr: "Le fichier dépasse la limite de {limit} octets.", "Envoyez-le en plusieurs fichiers plus petits.",
    }
    staged_upload_gone() {
        en: "The upload is no longer where it was put.", "Send it again.",
        fr: "L'envoi n'est plus là où il a été déposé.", "Envoyez-le de nouveau.",
    }
    part_misnamed(longest, most) {
        en: "This is not the name of a part.", "Name the upload with up to {longest} letters, digits and hyphens, and number its parts from 0, below {most}.",
        fr: "Ce n'est pas un nom de partie.", "Nommez l'envoi par {longest} lettres, chiffres et tirets au plus, et numérotez ses parties à partir de 0, en deçà de {most}.",
    }
    part_missing(number) {
        en: "The part {number} of the upload has not come.", "Send it, then ask again.",
        fr: "La partie {number} de l'envoi n'est pas arrivée.", "Envoyez-la, puis recommencez.",
    }
    system_files_left_out(count) {
        en: "Files that an operating system made for itself were left out: {count}, such as this one.", "They are not records. To transfer one all the same, rename it.",
        fr: "Des fichiers qu'un système d'exploitation crée pour lui-même ont été écartés : {count}, dont celui-ci.", "Ce ne sont pas des archives. Pour en verser un malgré tout, renommez-le.",
    }
    metadata_without_unit(path) {
        en: "No uploaded file or folder has the path {path}.", "Correct the path, or upload the file first.",
        fr: "Aucun fichier ou dossier envoyé n'a le chemin {path}.", "Corrigez le chemin, ou envoyez d'abord le fichier.",
    }
    metadata_object_is_folder() {
        en: "A folder is named as an object.", "Name its files instead.",
        fr: "Un dossier est cité comme objet.", "Citez plutôt ses fichiers.",
    }
    metadata_empty() {
        en: "The file describes no unit.", "Write one JSON object on each line.",
        fr: "Le fichier ne décrit aucune unité.", "Écrivez un objet JSON par ligne.",
    }
}
