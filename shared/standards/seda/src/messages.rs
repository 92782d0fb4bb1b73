chartrier_finding::catalogue! {
    xml_malformed(detail) {
        en: "The manifest is not well-formed XML ({detail}).", "Close each tag in order, and write & as &amp; and < as &lt;.",
        fr: "Le bordereau n'est pas du XML bien formé ({detail}).", "Fermez chaque balise dans l'ordre, et écrivez &amp; pour & et &lt; pour <.",
    }
    xml_empty() {
        en: "The manifest holds no XML element.", "Send a manifest whose root is ArchiveTransfer.",
        fr: "Le bordereau ne contient aucun élément XML.", "Envoyez un bordereau dont la racine est ArchiveTransfer.",
    }
    xml_truncated() {
        en: "The manifest ends before all its elements are closed.", "Check that the file was copied whole.",
        fr: "Le bordereau se termine avant la fermeture de tous ses éléments.", "Vérifiez que le fichier a été copié en entier.",
    }
    xml_text_outside() {
        en: "There is text outside the root element, so this is not an XML document.", "Send an XML file with nothing around its root element.",
        fr: "Du texte figure hors de l'élément racine : ce n'est pas un document XML.", "Envoyez un fichier XML sans rien autour de son élément racine.",
    }
    xml_second_root() {
        en: "A second root element follows the first.", "Keep one message in each manifest.",
        fr: "Un second élément racine suit le premier.", "Ne gardez qu'un message par bordereau.",
    }
    xml_late_declaration() {
        en: "The XML declaration is not at the very start of the file.", "Remove what comes before <?xml, blank lines included.",
        fr: "La déclaration XML n'est pas tout au début du fichier.", "Supprimez ce qui précède <?xml, lignes vides comprises.",
    }
    xml_doctype() {
        en: "The manifest has a DTD, which is refused for safety.", "Remove the DOCTYPE and write out the text of its entities.",
        fr: "Le bordereau contient une DTD, refusée par sécurité.", "Supprimez le DOCTYPE et écrivez en clair le texte de ses entités.",
    }
    xml_entity(name) {
        en: "The entity &{name}; is not one of the five that XML defines.", "Write the character itself, or &amp; for an ampersand.",
        fr: "L'entité &{name}; n'est pas l'une des cinq que définit XML.", "Écrivez le caractère lui-même, ou &amp; pour une esperluette.",
    }
    xml_forbidden_character(character) {
        en: "XML cannot carry the character {character}.", "Remove it.",
        fr: "XML ne peut pas contenir le caractère {character}.", "Supprimez-le.",
    }
    xml_bad_name(name) {
        en: "\"{name}\" cannot be the name of an XML element or attribute.", "Start with a letter, and use only letters, digits, -, _ and dots.",
        fr: "« {name} » ne peut pas nommer un élément ou un attribut XML.", "Commencez par une lettre et n'employez que des lettres, des chiffres, -, _ et des points.",
    }
    xml_undeclared_prefix(prefix) {
        en: "The prefix {prefix} is not declared.", "Add xmlns:{prefix} with its namespace to the root element.",
        fr: "Le préfixe {prefix} n'est pas déclaré.", "Ajoutez xmlns:{prefix} et son espace de noms à l'élément racine.",
    }
    xml_repeated_attribute(name) {
        en: "The attribute {name} is given twice.", "Keep one.",
        fr: "L'attribut {name} figure deux fois.", "N'en gardez qu'un.",
    }
    xml_unknown_encoding(label) {
        en: "The encoding \"{label}\" is unknown.", "Save the manifest as UTF-8 and declare that encoding.",
        fr: "L'encodage « {label} » est inconnu.", "Enregistrez le bordereau en UTF-8 et déclarez cet encodage.",
    }
    xml_wrong_encoding(encoding) {
        en: "The manifest is read as {encoding}, but these bytes are in another encoding.", "Save it as UTF-8, or name its real encoding in the XML declaration, such as windows-1252.",
        fr: "Le bordereau est lu en {encoding}, mais ces octets sont dans un autre encodage.", "Enregistrez-le en UTF-8, ou indiquez son véritable encodage dans la déclaration XML, par exemple windows-1252.",
    }
    xml_name_too_long(limit) {
        en: "A name or a namespace is longer than {limit} bytes.", "Shorten it.",
        fr: "Un nom ou un espace de noms dépasse {limit} octets.", "Raccourcissez-le.",
    }
    xml_text_too_long(limit) {
        en: "A text, tag or comment is longer than {limit} MiB.", "Send it as a file of the package, with a Uri.",
        fr: "Un texte, une balise ou un commentaire dépasse {limit} Mio.", "Envoyez-le comme fichier du paquet, avec une Uri.",
    }
    xml_too_many_attributes(limit) {
        en: "An element has more than {limit} attributes or namespace prefixes.", "Use elements for these values.",
        fr: "Un élément a plus de {limit} attributs ou préfixes d'espace de noms.", "Employez des éléments pour ces valeurs.",
    }
    seda_units_too_deep(limit) {
        en: "Units are nested more than {limit} deep.", "List them flat and link them with ArchiveUnitRefId.",
        fr: "Les unités sont imbriquées sur plus de {limit} niveaux.", "Listez-les à plat et liez-les par ArchiveUnitRefId.",
    }
    seda_elements_too_deep(limit) {
        en: "Elements are nested more than {limit} deep.", "Flatten this description.",
        fr: "Les éléments sont imbriqués sur plus de {limit} niveaux.", "Aplatissez cette description.",
    }
    seda_description_too_large(limit) {
        en: "This description, with those that enclose it, needs more than {limit} MiB.", "Split it into several units, or send its bulk as a file.",
        fr: "Cette description, avec celles qui l'englobent, demande plus de {limit} Mio.", "Répartissez-la sur plusieurs unités, ou envoyez-en l'essentiel comme fichier.",
    }
    seda_unsupported_version(namespace, example) {
        en: "The namespace \"{namespace}\" is not that of SEDA 2.0, 2.1, 2.2 or 2.3.", "Declare one of those, such as xmlns=\"{example}\".",
        fr: "L'espace de noms « {namespace} » n'est pas celui du SEDA 2.0, 2.1, 2.2 ou 2.3.", "Déclarez l'un de ceux-ci, par exemple xmlns=\"{example}\".",
    }
    seda_not_a_transfer(name) {
        en: "The root element is {name}, not ArchiveTransfer.", "Send the manifest of a transfer.",
        fr: "L'élément racine est {name} et non ArchiveTransfer.", "Envoyez le bordereau d'un transfert.",
    }
    seda_missing_element(expected) {
        en: "A required element is missing: {expected}.", "Add it before this element closes.",
        fr: "Il manque un élément obligatoire : {expected}.", "Ajoutez-le avant la fermeture de cet élément.",
    }
    seda_missing_before(expected, name) {
        en: "{expected} is expected before {name}.", "Add it, or move it here.",
        fr: "{expected} est attendu avant {name}.", "Ajoutez-le, ou déplacez-le ici.",
    }
    seda_misplaced_element(name, previous) {
        en: "{name} cannot come after {previous}.", "Move it earlier, or remove one of the two if they exclude each other.",
        fr: "{name} ne peut pas venir après {previous}.", "Placez-le plus haut, ou supprimez l'un des deux s'ils s'excluent.",
    }
    seda_repeated_element(name) {
        en: "{name} may appear only once here.", "Keep one.",
        fr: "{name} ne peut figurer qu'une fois ici.", "N'en gardez qu'un.",
    }
    seda_unknown_element(name, expected) {
        en: "SEDA has no element {name} here.", "Remove it, or write one of: {expected}.",
        fr: "Le SEDA ne prévoit pas d'élément {name} ici.", "Supprimez-le, ou écrivez l'un de ceux-ci : {expected}.",
    }
    seda_extra_element(name) {
        en: "No element of SEDA is expected here, but there is {name}.", "Remove it.",
        fr: "Aucun élément du SEDA n'est attendu ici, or {name} y figure.", "Supprimez-le.",
    }
    seda_foreign_element(name, namespace, expected) {
        en: "{name} is in the namespace \"{namespace}\", which is not allowed here.", "Remove it, or put it in the namespace {expected}.",
        fr: "{name} est dans l'espace de noms « {namespace} », qui n'est pas admis ici.", "Supprimez-le, ou placez-le dans l'espace de noms {expected}.",
    }
    seda_vitam_element(name) {
        en: "{name} is accepted here by Vitam, but not by the official schema.", "Remove it if the recipient applies the standard to the letter.",
        fr: "{name} est accepté ici par Vitam, mais pas par le schéma officiel.", "Supprimez-le si le destinataire applique le standard à la lettre.",
    }
    seda_element_of_other_version(name, version) {
        en: "{name} does not exist here in SEDA {version}.", "Remove it, or use a version of SEDA that has it.",
        fr: "{name} n'existe pas ici dans le SEDA {version}.", "Supprimez-le, ou employez une version du SEDA qui le prévoit.",
    }
    seda_stray_text(text) {
        en: "The text \"{text}\" stands where only elements are allowed.", "Put it inside an element, or remove it.",
        fr: "Le texte « {text} » figure là où seuls des éléments sont admis.", "Placez-le dans un élément, ou supprimez-le.",
    }
    seda_unknown_attribute(name) {
        en: "The attribute {name} is not allowed on this element.", "Remove it.",
        fr: "L'attribut {name} n'est pas admis sur cet élément.", "Supprimez-le.",
    }
    seda_missing_attribute(name) {
        en: "The required attribute {name} is missing.", "Add it.",
        fr: "Il manque l'attribut obligatoire {name}.", "Ajoutez-le.",
    }
    seda_nil_with_value() {
        en: "The element is marked xsi:nil but is not empty.", "Remove the mark or the value.",
        fr: "L'élément est marqué xsi:nil mais n'est pas vide.", "Supprimez la marque ou la valeur.",
    }
    seda_empty_value() {
        en: "The value is empty.", "Give a value, or remove the element if it is optional.",
        fr: "La valeur est vide.", "Donnez une valeur, ou supprimez l'élément s'il est facultatif.",
    }
    seda_not_in_list(value, allowed) {
        en: "\"{value}\" is not an allowed value.", "Write one of: {allowed}.",
        fr: "« {value} » n'est pas une valeur admise.", "Écrivez l'une de celles-ci : {allowed}.",
    }
    seda_bad_language(value) {
        en: "\"{value}\" is not a language code.", "Write a code such as fr or en-GB.",
        fr: "« {value} » n'est pas un code de langue.", "Écrivez un code tel que fr ou en-GB.",
    }
    seda_bad_id(value) {
        en: "\"{value}\" cannot be an XML id.", "Start with a letter, and use only letters, digits, -, _ and dots.",
        fr: "« {value} » ne peut pas être un identifiant XML.", "Commencez par une lettre et n'employez que des lettres, des chiffres, -, _ et des points.",
    }
    seda_bad_boolean(value) {
        en: "\"{value}\" is not a boolean.", "Write true or false.",
        fr: "« {value} » n'est pas un booléen.", "Écrivez true ou false.",
    }
    seda_bad_number(value, example) {
        en: "\"{value}\" is not a number that this element takes.", "Write it like {example}.",
        fr: "« {value} » n'est pas un nombre admis pour cet élément.", "Écrivez-le sur le modèle de {example}.",
    }
    seda_bad_size(value) {
        en: "\"{value}\" is not a size.", "Write a whole number of bytes above zero; leave Size out for an empty file.",
        fr: "« {value} » n'est pas une taille.", "Écrivez un nombre entier d'octets supérieur à zéro ; omettez Size pour un fichier vide.",
    }
    seda_bad_date(value, examples) {
        en: "\"{value}\" is not a date that this element takes.", "Write a real date like: {examples}.",
        fr: "« {value} » n'est pas une date admise pour cet élément.", "Écrivez une date réelle sur ce modèle : {examples}.",
    }
    seda_bad_base64() {
        en: "The content is not valid base64.", "Encode the file again, with its final = signs.",
        fr: "Le contenu n'est pas du base64 valide.", "Encodez de nouveau le fichier, avec ses signes = finaux.",
    }
    seda_bad_digest(value) {
        en: "The digest \"{value}\" is neither hexadecimal nor base64.", "Compute it again and copy it whole.",
        fr: "L'empreinte « {value} » n'est ni en hexadécimal ni en base64.", "Recalculez-la et copiez-la en entier.",
    }
    seda_bad_uri(value) {
        en: "\"{value}\" is not a URI.", "Write % as %25, # as %23 and a colon as %3A.",
        fr: "« {value} » n'est pas une URI.", "Écrivez %25 pour %, %23 pour # et %3A pour un deux-points.",
    }
    seda_repeated_id(id) {
        en: "The id {id} is already used in this manifest.", "Give each element an id of its own.",
        fr: "L'identifiant {id} est déjà employé dans ce bordereau.", "Donnez à chaque élément son propre identifiant.",
    }
    seda_unknown_id(id) {
        en: "No element of the manifest has the id {id}.", "Correct the reference, or declare what it names.",
        fr: "Aucun élément du bordereau n'a l'identifiant {id}.", "Corrigez la référence, ou déclarez ce qu'elle désigne.",
    }
    seda_more_faults(count) {
        en: "{count} more faults are not listed.", "Mend these first, then check again.",
        fr: "{count} autres erreurs ne sont pas listées.", "Corrigez d'abord celles-ci, puis vérifiez de nouveau.",
    }
    seda_bad_path(path) {
        en: "\"{path}\" does not name a field that holds a value.", "Write a path such as Title, Writer.0.FullName or Management.AccessRule.Rule.0.",
        fr: "« {path} » ne désigne pas un champ qui porte une valeur.", "Écrivez un chemin tel que Title, Writer.0.FullName ou Management.AccessRule.Rule.0.",
    }
    seda_path_set_twice(path) {
        en: "{path} is given two values.", "Number the repeats, as in Tag.0 and Tag.1.",
        fr: "{path} reçoit deux valeurs.", "Numérotez les répétitions, comme Tag.0 et Tag.1.",
    }
    seda_date_without_rule(name, number) {
        en: "{name}.{number} is given without Rule.{number}.", "Give the rule that it belongs to, or leave it empty.",
        fr: "{name}.{number} est renseigné sans Rule.{number}.", "Indiquez la règle à laquelle il se rapporte, ou laissez-le vide.",
    }
    seda_version_not_written(version) {
        en: "Packages are not written in SEDA {version}.", "Choose 2.1, 2.2 or 2.3.",
        fr: "Les paquets ne sont pas écrits en SEDA {version}.", "Choisissez 2.1, 2.2 ou 2.3.",
    }
    seda_set_aside(names, version) {
        en: "SEDA {version} cannot hold these as they are archived, so they are written as extensions or with their forbidden characters replaced: {names}.", "To have them in their usual place, correct them or export in another version.",
        fr: "Le SEDA {version} ne peut les porter tels qu'archivés ; ils sont écrits en extension ou avec leurs caractères interdits remplacés : {names}.", "Pour les avoir à leur place habituelle, corrigez-les ou exportez dans une autre version.",
    }
}
