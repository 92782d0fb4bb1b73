chartrier_finding::catalogue! {
    sheet_too_large(mebibytes) {
        en: "The spreadsheet is larger than {mebibytes} MiB.", "Make several packages.",
        fr: "Le tableau dépasse {mebibytes} Mio.", "Faites plusieurs SIP.",
    }
    sheet_file_missing(path, folder) {
        en: "There is no {path} in {folder}.", "Check its spelling and the file's encoding, or name the folder that holds it.",
        fr: "Il n'y a pas de {path} dans {folder}.", "Vérifiez son orthographe et l'encodage du fichier, ou indiquez le dossier qui le contient.",
    }
    sheet_file_outside(path, folder) {
        en: "{path} leads outside {folder}.", "Move it in, name a folder that holds all the files, or for a link add --links follow.",
        fr: "{path} mène hors de {folder}.", "Déplacez-le, indiquez un dossier qui contient tous les fichiers, ou pour un lien ajoutez --links follow.",
    }
    sheet_folder_as_object(path) {
        en: "{path} is a folder.", "Name its files, joined by |.",
        fr: "{path} est un dossier.", "Nommez ses fichiers, séparés par |.",
    }
    sheet_files_left_out(count, first) {
        en: "Files that no row names are left out: {count}, starting with {first}.", "Add a row for each file to keep.",
        fr: "Les fichiers qu'aucune ligne ne nomme sont écartés : {count}, dont {first}.", "Ajoutez une ligne par fichier à conserver.",
    }
    sheet_file_left_out() {
        en: "No row names this, and it is left out.", "Add a row to keep it.",
        fr: "Aucune ligne ne le nomme : il est écarté.", "Ajoutez une ligne pour le conserver.",
    }
    link_skipped() {
        en: "This link or special file is left out.", "To pack what a link leads to, use --links follow.",
        fr: "Ce lien ou fichier spécial est écarté.", "Pour inclure la cible d'un lien, utilisez --links follow.",
    }
    link_to_no_file() {
        en: "This leads to no plain file or folder, and is left out.", "Mend the link if its target matters.",
        fr: "Ceci ne mène à aucun fichier ou dossier ordinaire, et est écarté.", "Réparez le lien si sa cible compte.",
    }
    link_in_a_loop(most) {
        en: "This link is left out: it leads to a folder that holds it, or that {most} other links lead to.", "Remove it, or replace it by a copy.",
        fr: "Ce lien est écarté : il mène à un dossier qui le contient, ou que {most} autres liens désignent.", "Retirez-le, ou remplacez-le par une copie.",
    }
    name_not_utf8(code_page, name) {
        en: "This name is not in UTF-8, and was read in {code_page} as “{name}”.", "If its accents are wrong, rename it.",
        fr: "Ce nom n'est pas en UTF-8 et a été lu en {code_page} : « {name} ».", "Si ses accents sont faux, renommez-le.",
    }
    name_changed(name) {
        en: "This name has control characters, and is kept as “{name}”.", "Rename it if that does not suit.",
        fr: "Ce nom contient des caractères de contrôle et devient « {name} ».", "Renommez-le si cela ne convient pas.",
    }
}
