//! What the editor says of a file that it opens, or of a draft.

chartrier_finding::catalogue! {
    draft_unknown_file() {
        en: "The file is neither a RELAX NG profile nor a unit profile.",
            "Give an .rng file, or a .json file with a ControlSchema.",
        fr: "Le fichier n'est ni un profil RELAX NG ni un profil d'unité.",
            "Fournissez un fichier .rng, ou un fichier .json avec un ControlSchema.",
    }
    draft_xsd() {
        en: "An XSD profile can check transfers, but cannot be edited.",
            "Draft a RELAX NG profile from a SIP that meets it.",
        fr: "Un profil XSD peut contrôler des transferts, mais ne peut pas être édité.",
            "Déduisez un profil RELAX NG d'un SIP qui le respecte.",
    }
    draft_first_notice(count) {
        en: "The file holds {count} notices; only the first was opened.",
            "Put each of the others in a file of its own to edit it.",
        fr: "Le fichier contient {count} notices ; seule la première a été ouverte.",
            "Placez chacune des autres dans son propre fichier pour l'éditer.",
    }
    draft_archives_members(names) {
        en: "These members are left out: {names}.", "The archive sets them at import.",
        fr: "Ces membres sont écartés : {names}.",
            "Le système d'archivage les renseigne à l'import.",
    }
    draft_replaced(found, replacement) {
        en: "\"{found}\" is unknown, and was read as {replacement}.",
            "Check that this is what was meant.",
        fr: "« {found} » est inconnu, et a été lu comme {replacement}.",
            "Vérifiez que c'est bien l'intention.",
    }
    draft_kept(names) {
        en: "The editor cannot change this: {names}.", "It is kept and saved as it is.",
        fr: "L'éditeur ne sait pas modifier ceci : {names}.",
            "C'est conservé et enregistré tel quel.",
    }
    draft_left_out(names) {
        en: "These annotations are left out: {names}.", "They play no part in checking.",
        fr: "Ces annotations sont écartées : {names}.",
            "Elles ne jouent aucun rôle dans le contrôle.",
    }
    draft_inlined(names) {
        en: "These definitions were used once, and now stand where they were used: {names}.",
            "The profile checks the same things.",
        fr: "Ces définitions ne servaient qu'une fois, et figurent désormais là où elles servaient : {names}.",
            "Le profil contrôle les mêmes choses.",
    }
    draft_foreign_namespace(namespace) {
        en: "The profile's namespace, \"{namespace}\", is not that of a SEDA 2 version.",
            "It is kept, but no SEDA 2 manifest will meet the profile.",
        fr: "L'espace de noms du profil, « {namespace} », n'est pas celui d'une version du SEDA 2.",
            "Il est conservé, mais aucun bordereau SEDA 2 ne respectera le profil.",
    }
    draft_inert_list() {
        en: "The rules for this list's items stand outside \"items\", so they check nothing.",
            "They are kept as they are; the editor can make them apply.",
        fr: "Les règles sur les valeurs de cette liste sont hors de « items » et ne contrôlent donc rien.",
            "Elles sont conservées telles quelles ; l'éditeur peut les rendre effectives.",
    }
    draft_no_content() {
        en: "The element said nothing of its content, and now takes any text.",
            "Check that this is what was meant.",
        fr: "L'élément ne disait rien de son contenu, et admet désormais tout texte.",
            "Vérifiez que c'est bien l'intention.",
    }
    draft_several_texts() {
        en: "The text was described several times, which RELAX NG forbids; the fixed value, or else the last type, was kept.",
            "Check that this is what was meant.",
        fr: "Le texte était décrit plusieurs fois, ce que RELAX NG interdit ; la valeur fixe, ou à défaut le dernier type, a été retenue.",
            "Vérifiez que c'est bien l'intention.",
    }
    draft_text_beside_elements() {
        en: "A type or value stood beside child elements, which RELAX NG forbids; it is left out.",
            "Check that this is what was meant.",
        fr: "Un type ou une valeur côtoyait des éléments enfants, ce que RELAX NG interdit ; il est écarté.",
            "Vérifiez que c'est bien l'intention.",
    }
    draft_character(character) {
        en: "The character {character} cannot be written in XML.", "Remove it.",
        fr: "Le caractère {character} ne peut pas s'écrire en XML.", "Retirez-le.",
    }
    draft_not_a_manifest(root) {
        en: "The root element {root} is not the ArchiveTransfer of a SEDA 2 version.",
            "Give a SIP or its manifest.",
        fr: "L'élément racine {root} n'est pas l'ArchiveTransfer d'une version du SEDA 2.",
            "Fournissez un SIP ou son bordereau.",
    }
    draft_no_units() {
        en: "The manifest describes no unit.", "Give a SIP that has some.",
        fr: "Le bordereau ne décrit aucune unité.", "Fournissez un SIP qui en contient.",
    }
    draft_too_varied(limit) {
        en: "The manifest has more than {limit} different elements.",
            "Draft the profile from a simpler SIP.",
        fr: "Le bordereau compte plus de {limit} éléments différents.",
            "Déduisez le profil d'un SIP plus simple.",
    }
    sample_impossible(cause) {
        en: "No manifest can say what the profile asks for: {cause}.",
            "Compare the profile with what SEDA allows.",
        fr: "Aucun bordereau ne peut exprimer ce que demande le profil : {cause}.",
            "Comparez le profil à ce que permet le SEDA.",
    }
    sample_too_large(limit) {
        en: "A sample would be endless, or have more than {limit} elements.",
            "Check the profile for a required element that contains itself.",
        fr: "Un exemple serait sans fin, ou compterait plus de {limit} éléments.",
            "Cherchez dans le profil un élément obligatoire qui se contient lui-même.",
    }
}
