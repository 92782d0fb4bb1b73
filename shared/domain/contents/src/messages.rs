use chartrier_finding::Finding;
use chartrier_holdings::extracts::Skip;

use crate::Settings;

chartrier_finding::catalogue! {
    extraction_is_off() {
        en: "This archive does not extract the text of its files.", "Set extract to true under [contents] in its configuration.",
        fr: "Cette archive n'extrait pas le texte de ses fichiers.", "Mettez extract à true sous [contents] dans sa configuration.",
    }
    contents_unsupported() {
        en: "Files of this format cannot be read here.", "Download the file to open it.",
        fr: "Les fichiers de ce format ne se lisent pas ici.", "Téléchargez le fichier pour l'ouvrir.",
    }
    contents_damaged() {
        en: "This file is damaged, or is not well formed, so it was not read.", "Download it, and try another program.",
        fr: "Ce fichier est endommagé ou mal formé ; il n'a pas été lu.", "Téléchargez-le et essayez un autre logiciel.",
    }
    contents_encrypted() {
        en: "This file is encrypted, so it was not read.", "Ask its producer for a copy without a password.",
        fr: "Ce fichier est chiffré ; il n'a pas été lu.", "Demandez à son producteur une copie sans mot de passe.",
    }
    contents_missing() {
        en: "This file is missing from the store, or has the wrong size.", "Verify and repair the archive, then extract again with retry.",
        fr: "Ce fichier manque dans le stockage, ou n'a pas la bonne taille.", "Vérifiez et réparez l'archive, puis relancez l'extraction avec retry.",
    }
    contents_too_large(megabytes) {
        en: "This file is larger than {megabytes} MB, so it was not read.", "Download it, or raise file_bytes under [contents].",
        fr: "Ce fichier dépasse {megabytes} Mo ; il n'a pas été lu.", "Téléchargez-le, ou augmentez file_bytes sous [contents].",
    }
    contents_too_slow() {
        en: "Reading this file took too long, and was stopped.", "Download it, or raise seconds under [contents].",
        fr: "La lecture de ce fichier, trop longue, a été arrêtée.", "Téléchargez-le, ou augmentez seconds sous [contents].",
    }
    contents_too_much_memory(megabytes) {
        en: "Reading this file needed more than {megabytes} MB of memory, and was stopped.", "Download it, or raise memory_bytes under [contents].",
        fr: "La lecture de ce fichier demandait plus de {megabytes} Mo de mémoire et a été arrêtée.", "Téléchargez-le, ou augmentez memory_bytes sous [contents].",
    }
    contents_cut(megabytes) {
        en: "Only the first {megabytes} MB of this file's text can be searched.", "Download it to search the rest.",
        fr: "Seuls les {megabytes} premiers Mo du texte de ce fichier sont interrogeables.", "Téléchargez-le pour chercher dans le reste.",
    }
    contents_part_not_found() {
        en: "This file has no such page, attachment or thumbnail.", "Its preview lists those that it has.",
        fr: "Ce fichier n'a pas cette page, cette pièce jointe ou cette vignette.", "Son aperçu indique celles qu'il a.",
    }
}

pub(crate) fn of_skip(skip: Skip, settings: &Settings) -> Finding {
    match skip {
        Skip::Unsupported => contents_unsupported(),
        Skip::Damaged => contents_damaged(),
        Skip::Encrypted => contents_encrypted(),
        Skip::Missing => contents_missing(),
        Skip::TooLarge => contents_too_large(settings.file_bytes >> 20),
        Skip::TooSlow => contents_too_slow(),
        Skip::TooMuchMemory => contents_too_much_memory(settings.memory_bytes >> 20),
    }
}
