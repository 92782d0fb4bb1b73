chartrier_finding::catalogue! {
    scenario_unknown(id) {
        en: "There is no preservation scenario {id}.", "Import it, or choose a ready one.",
        fr: "Le scénario de préservation {id} n'existe pas.", "Importez-le, ou choisissez un scénario fourni.",
    }
    scenario_griffin_unknown(id) {
        en: "The scenario names the griffin {id}, which is not in the referential.", "Import the griffin.",
        fr: "Le scénario nomme le griffon {id}, absent du référentiel.", "Importez le griffon.",
    }
    preservation_too_many_units(most) {
        en: "The selection holds more than {most} units.", "Split it into several operations.",
        fr: "La sélection contient plus de {most} unités.", "Répartissez-la en plusieurs opérations.",
    }
    preservation_physical_target() {
        en: "A file cannot be a physical master.", "Choose another target usage.",
        fr: "Un fichier ne peut pas être un original physique.", "Choisissez un autre usage cible.",
    }
    preservation_nothing_to_do() {
        en: "No selected file is concerned by this scenario.", "Check the selection, the usage and the formats of the scenario.",
        fr: "Aucun fichier sélectionné n'est concerné par ce scénario.", "Vérifiez la sélection, l'usage et les formats du scénario.",
    }
    preservation_overtaken() {
        en: "The file was deleted or became read-only while it was being worked on.", "Nothing was added to it.",
        fr: "Le fichier a été supprimé ou mis en lecture seule pendant son traitement.", "Rien ne lui a été ajouté.",
    }
    preservation_read_only(count) {
        en: "Groups left out, as the access contract cannot alter all their units: {count}.", "Use a contract that can.",
        fr: "Groupes écartés, le contrat d'accès ne pouvant modifier toutes leurs unités : {count}.", "Utilisez un contrat qui le peut.",
    }
    source_damaged() {
        en: "The stored file is missing, or differs from its digest.", "Verify and repair the archive first.",
        fr: "Le fichier conservé manque, ou diffère de son empreinte.", "Vérifiez et réparez d'abord l'archive.",
    }
    source_too_large(megabytes) {
        en: "The file is larger than {megabytes} MB.", "Raise file_bytes under [preservation].",
        fr: "Le fichier dépasse {megabytes} Mo.", "Augmentez file_bytes sous [preservation].",
    }
    griffin_missing(name) {
        en: "The griffin {name} is not installed.", "Put its program at {name}/griffin, in the folder that griffins names under [preservation].",
        fr: "Le griffon {name} n'est pas installé.", "Placez son programme en {name}/griffin, dans le dossier que nomme griffins sous [preservation].",
    }
    program_missing(program, packages) {
        en: "The program {program} is not installed.", "On Debian, run: apt install {packages}",
        fr: "Le programme {program} n'est pas installé.", "Sous Debian, lancez : apt install {packages}",
    }
    griffin_too_slow(seconds) {
        en: "The griffin was stopped after {seconds} seconds.", "Raise the scenario's Timeout, or seconds under [preservation].",
        fr: "Le griffon a été arrêté après {seconds} secondes.", "Augmentez le Timeout du scénario, ou seconds sous [preservation].",
    }
    griffin_wrote_too_much(megabytes) {
        en: "The griffin was stopped for writing more than {megabytes} MB.", "If that is as it should be, raise output_bytes under [preservation].",
        fr: "Le griffon a été arrêté pour avoir écrit plus de {megabytes} Mo.", "Si c'est normal, augmentez output_bytes sous [preservation].",
    }
    griffin_without_result(cause) {
        en: "The griffin left no usable result ({cause}).", "Check the file and the griffin. It may need more memory_bytes.",
        fr: "Le griffon n'a laissé aucun résultat utilisable ({cause}).", "Vérifiez le fichier et le griffon. Il lui faut peut-être plus de memory_bytes.",
    }
    griffin_failed(cause) {
        en: "The griffin could not treat this file: {cause}", "Download the file and check that it opens.",
        fr: "Le griffon n'a pas pu traiter ce fichier : {cause}", "Téléchargez le fichier et vérifiez qu'il s'ouvre.",
    }
    griffin_result_invalid(member) {
        en: "The griffin's result has no valid {member}.", "Tell the griffin's author.",
        fr: "Le résultat du griffon n'a pas de {member} valide.", "Signalez-le à l'auteur du griffon.",
    }
    griffin_argument_refused(argument) {
        en: "This griffin does not take “{argument}”.", "docs/preservation.md lists what it takes.",
        fr: "Ce griffon n'accepte pas « {argument} ».", "docs/preservation.md liste ce qu'il accepte.",
    }
    griffin_format_unsupported() {
        en: "This griffin does not read files of this format.", "Leave the format out of the scenario.",
        fr: "Ce griffon ne lit pas les fichiers de ce format.", "Retirez ce format du scénario.",
    }
    griffin_several_pages(extension) {
        en: "The image has several pages, which a {extension} file cannot hold.", "Convert it to TIFF, or keep it as it is.",
        fr: "L'image a plusieurs pages, ce qu'un fichier {extension} ne peut contenir.", "Convertissez-la en TIFF, ou gardez-la telle quelle.",
    }
    griffin_found_no_text() {
        en: "No text was recognised in this image.", "Nothing was added.",
        fr: "Aucun texte n'a été reconnu dans cette image.", "Rien n'a été ajouté.",
    }
    copy_unidentified() {
        en: "The format of the new file is not identified, so it was dropped.", "Check the scenario's Extension, or import a newer PRONOM file.",
        fr: "Le format du nouveau fichier n'est pas identifié ; il a été écarté.", "Vérifiez l'Extension du scénario, ou importez un fichier PRONOM plus récent.",
    }
    format_still_unidentified() {
        en: "The format of this file is not identified.", "Try again after importing a newer PRONOM file.",
        fr: "Le format de ce fichier n'est pas identifié.", "Réessayez après l'import d'un fichier PRONOM plus récent.",
    }
    griffin_could_not_open() {
        en: "LibreOffice could not open this file.", "It may be damaged or encrypted, or need libreoffice-calc or libreoffice-impress.",
        fr: "LibreOffice n'a pas pu ouvrir ce fichier.", "Il est peut-être endommagé ou chiffré, ou demande libreoffice-calc ou libreoffice-impress.",
    }
}
