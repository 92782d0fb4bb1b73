chartrier_finding::catalogue! {
    signature_file_unknown() {
        en: "The file is neither a DROID signature file nor a container signature file.", "Use one of the XML files that PRONOM publishes.",
        fr: "Le fichier n'est ni un fichier de signatures DROID ni un fichier de signatures de conteneurs.", "Utilisez l'un des fichiers XML que PRONOM publie.",
    }
    signature_file_root(expected) {
        en: "The root element is not {expected}.", "Use the file of that kind that PRONOM publishes.",
        fr: "L'élément racine n'est pas {expected}.", "Utilisez le fichier de ce type que PRONOM publie.",
    }
    signature_file_not_xml(detail) {
        en: "The file is not well-formed XML: {detail}.", "Mend it, or download it again.",
        fr: "Le fichier n'est pas du XML bien formé : {detail}.", "Corrigez-le ou téléchargez-le de nouveau.",
    }
    signature_file_truncated() {
        en: "The file ends before its elements are closed.", "Download it again, whole.",
        fr: "Le fichier s'arrête avant la fermeture de ses éléments.", "Téléchargez-le de nouveau, en entier.",
    }
    signature_file_encoding(encoding) {
        en: "The file is not valid {encoding} text.", "Save it as UTF-8, or declare its encoding.",
        fr: "Le fichier n'est pas du texte {encoding} valide.", "Enregistrez-le en UTF-8 ou déclarez son encodage.",
    }
    signature_file_has_dtd() {
        en: "The file has a DTD.", "Remove the DOCTYPE declaration.",
        fr: "Le fichier contient une DTD.", "Supprimez la déclaration DOCTYPE.",
    }
    signature_file_too_large(bytes, elements, depth) {
        en: "The file passes a limit: {bytes} bytes, {elements} elements, {depth} levels, or the attributes of one element.", "Use a file that PRONOM publishes.",
        fr: "Le fichier dépasse une limite : {bytes} octets, {elements} éléments, {depth} niveaux, ou les attributs d'un élément.", "Utilisez un fichier que PRONOM publie.",
    }
    signature_part_missing(name) {
        en: "{name} is missing or empty.", "Add it.",
        fr: "{name} est absent ou vide.", "Ajoutez-le.",
    }
    signature_value_invalid(name, value) {
        en: "\"{value}\" is not a valid {name}.", "Correct the value.",
        fr: "« {value} » n'est pas une valeur valide de {name}.", "Corrigez la valeur.",
    }
    signature_bytes_invalid(text) {
        en: "\"{text}\" is not a sequence of bytes.", "Write pairs of hexadecimal digits, quoted text or ranges such as [30:39].",
        fr: "« {text} » n'est pas une séquence d'octets.", "Écrivez des paires de chiffres hexadécimaux, du texte entre apostrophes ou des plages telles que [30:39].",
    }
    signature_too_long(limit) {
        en: "The sequence has more than {limit} fragments.", "Shorten it.",
        fr: "La séquence compte plus de {limit} fragments.", "Raccourcissez-la.",
    }
    signature_id_repeated(name, id) {
        en: "The {name} \"{id}\" is used twice.", "Give each record its own.",
        fr: "La valeur « {id} » de {name} est utilisée deux fois.", "Donnez à chaque enregistrement la sienne.",
    }
    signature_id_unknown(id) {
        en: "No record of the file has the ID \"{id}\".", "Add the record, or remove this reference.",
        fr: "Aucun enregistrement du fichier n'a l'ID « {id} ».", "Ajoutez l'enregistrement ou supprimez ce renvoi.",
    }
    signature_unmapped(id) {
        en: "The container signature \"{id}\" has no FileFormatMapping of its own.", "Give it an Id of its own and map that to a PUID.",
        fr: "La signature de conteneur « {id} » n'a pas de FileFormatMapping propre.", "Donnez-lui un Id unique et associez-le à un PUID.",
    }
}
