chartrier_finding::catalogue! {
    container_empty() {
        en: "The package is empty.", "Send a container that holds a manifest and its objects.",
        fr: "Le paquet est vide.", "Envoyez un conteneur qui contient un bordereau et ses objets.",
    }
    container_unknown() {
        en: "The package is not a zip, tar, tar.gz or tar.bz2 container.", "Pack it in one of these formats.",
        fr: "Le paquet n'est pas un conteneur zip, tar, tar.gz ou tar.bz2.", "Utilisez l'un de ces formats.",
    }
    container_truncated() {
        en: "The container is truncated: its end is missing.", "Copy or send it again, whole.",
        fr: "Le conteneur est tronqué : il en manque la fin.", "Copiez-le ou envoyez-le de nouveau, en entier.",
    }
    compression_corrupt() {
        en: "The container's compressed data is corrupt.", "Make the container again.",
        fr: "Les données compressées du conteneur sont corrompues.", "Refaites le conteneur.",
    }
    zip_directory_corrupt() {
        en: "The zip's list of entries is corrupt or truncated.", "Make the zip again.",
        fr: "La liste des entrées du zip est corrompue ou tronquée.", "Refaites le zip.",
    }
    zip_split() {
        en: "The zip is one part of a split archive.", "Make a zip in a single file.",
        fr: "Le zip est une partie d'une archive fractionnée.", "Faites un zip en un seul fichier.",
    }
    tar_header_corrupt(offset) {
        en: "The tar header at byte {offset} is corrupt.", "Make the tar again.",
        fr: "L'en-tête tar à l'octet {offset} est corrompu.", "Refaites le tar.",
    }
    tar_header_too_large(limit) {
        en: "An extended tar header is larger than {limit} bytes.", "Make the tar without extended attributes.",
        fr: "Un en-tête tar étendu dépasse {limit} octets.", "Refaites le tar sans attributs étendus.",
    }
    entry_encrypted() {
        en: "The entry is encrypted.", "Make the zip without a password.",
        fr: "L'entrée est chiffrée.", "Refaites le zip sans mot de passe.",
    }
    entry_method_unsupported(method) {
        en: "The entry uses compression method {method}, which is not supported.", "Use Deflate, Deflate64, bzip2 or no compression.",
        fr: "L'entrée utilise la méthode de compression {method}, non prise en charge.", "Utilisez Deflate, Deflate64, bzip2 ou aucune compression.",
    }
    entry_corrupt() {
        en: "The entry's data is corrupt or truncated.", "Make the container again.",
        fr: "Les données de l'entrée sont corrompues ou tronquées.", "Refaites le conteneur.",
    }
    entry_size_differs() {
        en: "The entry does not have the size that the container declares.", "Make the container again.",
        fr: "L'entrée n'a pas la taille que le conteneur déclare.", "Refaites le conteneur.",
    }
    entry_crc_differs() {
        en: "The entry is corrupt: its CRC is not the one that the zip declares.", "Make the zip again.",
        fr: "L'entrée est corrompue : son CRC n'est pas celui que le zip déclare.", "Refaites le zip.",
    }
    entry_overlaps() {
        en: "The entry overlaps another one.", "Make the zip again with an ordinary tool.",
        fr: "L'entrée en chevauche une autre.", "Refaites le zip avec un outil ordinaire.",
    }
    entry_duplicate() {
        en: "This name is a duplicate: two entries have it, once accents and separators are written alike.", "Remove or rename one of them.",
        fr: "Ce nom est en double : deux entrées le portent, une fois les accents et les séparateurs unifiés.", "Supprimez ou renommez l'une d'elles.",
    }
    entry_not_a_file() {
        en: "The entry is a link or a special file (device, pipe or sparse file).", "Put an ordinary file in its place.",
        fr: "L'entrée est un lien ou un fichier spécial (périphérique, tube ou fichier creux).", "Remplacez-la par un fichier ordinaire.",
    }
    entry_unnamed() {
        en: "A file of the container has no name.", "Make the container again.",
        fr: "Un fichier du conteneur n'a pas de nom.", "Refaites le conteneur.",
    }
    path_out_of_package() {
        en: "The path leads out of the package.", "Use a relative path without \"..\".",
        fr: "Le chemin sort du paquet.", "Utilisez un chemin relatif sans « .. ».",
    }
    name_too_long(limit) {
        en: "The name is longer than {limit} bytes.", "Shorten it.",
        fr: "Le nom dépasse {limit} octets.", "Raccourcissez-le.",
    }
    name_too_deep(limit) {
        en: "The path is nested more than {limit} levels deep.", "Use fewer folders.",
        fr: "Le chemin est imbriqué sur plus de {limit} niveaux.", "Utilisez moins de dossiers.",
    }
    name_control_character() {
        en: "The name holds a control character.", "Rename the file.",
        fr: "Le nom contient un caractère de contrôle.", "Renommez le fichier.",
    }
    name_unsafe_character(character) {
        en: "The name holds the unsafe character \"{character}\".", "Use only unaccented letters, digits and - _ . @ in names.",
        fr: "Le nom contient le caractère interdit « {character} ».", "N'utilisez dans les noms que des lettres sans accent, des chiffres et - _ . @.",
    }
    names_too_large(limit) {
        en: "The names of the entries take more than {limit} bytes together.", "Shorten them, or split the package.",
        fr: "Les noms des entrées dépassent ensemble {limit} octets.", "Raccourcissez-les ou scindez le paquet.",
    }
    too_many_entries(limit) {
        en: "The container has more than {limit} entries.", "Split it into several packages.",
        fr: "Le conteneur compte plus de {limit} entrées.", "Scindez-le en plusieurs paquets.",
    }
    extreme_expansion(limit) {
        en: "The expansion is extreme: the compressed data would unpack to more than {limit} bytes.", "If the files are really that large, send a zip made with Deflate or a plain tar.",
        fr: "L'expansion est extrême : les données décompressées dépasseraient {limit} octets.", "Si les fichiers ont vraiment cette taille, envoyez un zip fait avec Deflate ou un tar simple.",
    }
    manifest_missing() {
        en: "The package has no manifest at its root.", "Name it manifest.xml, or end its name with _manifest.xml.",
        fr: "Le paquet n'a pas de bordereau à sa racine.", "Nommez-le manifest.xml, ou terminez son nom par _manifest.xml.",
    }
    package_extra_file(manifest) {
        en: "This file lies at the root of the package, where only {manifest} may be.", "Remove it, or move it into Content and declare it.",
        fr: "Ce fichier est à la racine du paquet, où seul {manifest} est admis.", "Supprimez-le, ou placez-le dans Content et déclarez-le.",
    }
    package_extra_folder() {
        en: "This folder lies at the root of the package, which may hold only one folder, Content.", "Move its files into Content.",
        fr: "Ce dossier est à la racine du paquet, qui n'admet qu'un dossier, Content.", "Placez ses fichiers dans Content.",
    }
    uri_invalid(uri) {
        en: "The Uri \"{uri}\" is not a valid path inside the package.", "Write a relative path such as Content/report.pdf.",
        fr: "L'Uri « {uri} » n'est pas un chemin valide dans le paquet.", "Écrivez un chemin relatif tel que Content/rapport.pdf.",
    }
    uri_missing(uri) {
        en: "The package has no object at the Uri \"{uri}\".", "Add the file, or correct the Uri.",
        fr: "Le paquet n'a pas d'objet à l'Uri « {uri} ».", "Ajoutez le fichier ou corrigez l'Uri.",
    }
    uri_ambiguous(uri, first, second) {
        en: "The Uri \"{uri}\" is ambiguous: it can mean \"{first}\" or \"{second}\".", "Rename one of the two files.",
        fr: "L'Uri « {uri} » est ambiguë : elle peut désigner « {first} » ou « {second} ».", "Renommez l'un des deux fichiers.",
    }
}
