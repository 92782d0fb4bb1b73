chartrier_finding::catalogue! {
    tenant_unknown(tenant) {
        en: "This archive has no tenant {tenant}.", "Choose one of the configuration's tenants.",
        fr: "Cette archive n'a pas de tenant {tenant}.", "Choisissez l'un des tenants de la configuration.",
    }
    package_too_large(limit) {
        en: "The package is over the limit of {limit} bytes.", "Cut it into several packages.",
        fr: "Le SIP dépasse la limite de {limit} octets.", "Découpez-le en plusieurs SIP.",
    }
    compressed_tar_too_large(limit) {
        en: "A compressed tar may weigh {limit} bytes at most.", "Send a zip or a plain tar, which are read in place.",
        fr: "Un tar compressé pèse au plus {limit} octets.", "Envoyez un zip ou un tar simple, qui se lisent sur place.",
    }
    package_gone() {
        en: "The package is no longer where it was put.", "Send it again.",
        fr: "Le SIP n'est plus là où il a été déposé.", "Envoyez-le de nouveau.",
    }
    upload_incomplete(id) {
        en: "The upload {id} is unknown or lacks a part.", "Send every part, or start a new upload.",
        fr: "Le téléversement {id} est inconnu ou incomplet.", "Envoyez chaque partie, ou recommencez.",
    }
    not_in_inbox(path, tenant) {
        en: "The inbox has no package {path}.", "Put it in the folder inbox/{tenant} (on AWS, held/{tenant} of the inbox bucket), and name it from there.",
        fr: "La boîte de dépôt n'a pas de SIP {path}.", "Déposez-le dans le dossier inbox/{tenant} (sur AWS, held/{tenant} du compartiment de dépôt), et nommez-le à partir de là.",
    }
    virus_found(virus) {
        en: "The antivirus found {virus}.", "Remove or clean the file, and make the package again.",
        fr: "L'antivirus a trouvé {virus}.", "Retirez ou nettoyez le fichier, et refaites le SIP.",
    }
    too_large_to_scan() {
        en: "The file is too large for the antivirus, so it cannot count as clean.", "Raise clamd's limits and the setting antivirus.max_bytes.",
        fr: "Le fichier est trop gros pour l'antivirus et ne peut donc être tenu pour sain.", "Relevez les limites de clamd et le réglage antivirus.max_bytes.",
    }
    manifest_digest_differs(announced, computed) {
        en: "The manifest's digest is {computed}, not {announced}.", "Check that the right package was sent.",
        fr: "L'empreinte du bordereau est {computed} et non {announced}.", "Vérifiez que le bon SIP a été envoyé.",
    }
    too_many_items(limit) {
        en: "The manifest has more than {limit} units or objects.", "Cut it into several packages, attached to one another.",
        fr: "Le bordereau compte plus de {limit} unités ou objets.", "Découpez-le en plusieurs SIP, rattachés entre eux.",
    }
    findings_omitted(count) {
        en: "{count} more of one kind are not listed.", "Mend those above, and check again.",
        fr: "{count} autres d'un même genre ne sont pas listées.", "Corrigez celles qui précèdent, et relancez le contrôle.",
    }
    agency_missing() {
        en: "The manifest names no originating agency.", "Add OriginatingAgencyIdentifier to ManagementMetadata.",
        fr: "Le bordereau ne nomme aucun service producteur.", "Ajoutez OriginatingAgencyIdentifier à ManagementMetadata.",
    }
    agency_unknown(id) {
        en: "The agency {id} is not in the referential.", "Add it to the referential. The page of this ingest offers to, as does `chartrier ingest --adopt`.",
        fr: "Le service agent {id} n'est pas dans le référentiel.", "Ajoutez-le au référentiel. La page de cette entrée le propose, tout comme `chartrier ingest --adopt`.",
    }
    contract_missing() {
        en: "The manifest names no ingest contract.", "Add an ArchivalAgreement.",
        fr: "Le bordereau ne nomme aucun contrat d'entrée.", "Ajoutez un ArchivalAgreement.",
    }
    contract_unknown(id) {
        en: "The contract {id} is not in the referential.", "Add it to the referential. The page of this ingest offers to, as does `chartrier ingest --adopt`.",
        fr: "Le contrat {id} n'est pas dans le référentiel.", "Ajoutez-le au référentiel. La page de cette entrée le propose, tout comme `chartrier ingest --adopt`.",
    }
    contract_inactive(id) {
        en: "The contract {id} is inactive.", "Have it activated, or name another.",
        fr: "Le contrat {id} est inactif.", "Faites-le activer, ou nommez-en un autre.",
    }
    context_unusable(id) {
        en: "The sender's context, {id}, is unknown or inactive.", "Ask the administrator.",
        fr: "Le contexte du versant, {id}, est inconnu ou inactif.", "Adressez-vous à l'administrateur.",
    }
    contract_not_in_context(id, context) {
        en: "The context {context} may not use the contract {id}.", "Add the contract to the context's permissions.",
        fr: "Le contexte {context} ne peut pas utiliser le contrat {id}.", "Ajoutez le contrat aux permissions du contexte.",
    }
    profile_unknown(id) {
        en: "The archive profile {id} is not in the referential.", "Import it, or name another.",
        fr: "Profil d'archivage non référencé : {id}.", "Importez-le, ou nommez-en un autre.",
    }
    profile_inactive(id) {
        en: "The archive profile {id} is inactive.", "Have it activated, or name another.",
        fr: "Le profil d'archivage {id} est inactif.", "Faites-le activer, ou nommez-en un autre.",
    }
    profile_not_in_contract(contract, profiles) {
        en: "The contract {contract} requires one of these profiles: {profiles}.", "Name one of them in ArchivalProfile.",
        fr: "Le contrat {contract} exige l'un de ces profils : {profiles}.", "Nommez-en un dans ArchivalProfile.",
    }
    profile_without_file(id) {
        en: "The archive profile {id} has no RNG or XSD file.", "Attach the file to the profile.",
        fr: "Le profil d'archivage {id} n'a pas de fichier RNG ou XSD.", "Joignez le fichier au profil.",
    }
    version_unknown(id, version) {
        en: "The object {id} has the unknown DataObjectVersion {version}.", "Use BinaryMaster, PhysicalMaster, Dissemination, Thumbnail or TextContent, alone or followed by _ and a number.",
        fr: "DataObjectVersion non reconnu pour l'objet {id} : {version}.", "Utilisez BinaryMaster, PhysicalMaster, Dissemination, Thumbnail ou TextContent, seul ou suivi de _ et d'un nombre.",
    }
    usage_of_other_kind(id, version) {
        en: "The object {id} cannot be a {version}.", "A BinaryMaster is a BinaryDataObject, and a PhysicalMaster a PhysicalDataObject.",
        fr: "L'objet {id} ne peut pas être un {version}.", "Un BinaryMaster est un BinaryDataObject, et un PhysicalMaster un PhysicalDataObject.",
    }
    object_field_empty(id, field) {
        en: "The object {id} has no {field}.", "Fill it in.",
        fr: "L'objet {id} n'a pas de {field}.", "Renseignez-le.",
    }
    algorithm_unknown(id, name) {
        en: "The digest of {id} uses the unknown algorithm {name}.", "Use SHA-512, SHA-384, SHA-256, SHA-1 or MD5.",
        fr: "L'empreinte de {id} utilise l'algorithme inconnu {name}.", "Utilisez SHA-512, SHA-384, SHA-256, SHA-1 ou MD5.",
    }
    object_too_large(id, size, limit) {
        en: "The object {id} weighs {size} bytes, over the limit of {limit}.", "Cut the file, or raise limits.object_bytes.",
        fr: "L'objet {id} pèse {size} octets, au-delà de la limite de {limit}.", "Découpez le fichier, ou relevez limits.object_bytes.",
    }
    uri_repeated(uri) {
        en: "Two objects have the Uri {uri}.", "Give each its own file.",
        fr: "Deux objets ont l'Uri {uri}.", "Donnez à chacun son fichier.",
    }
    file_undeclared() {
        en: "No object of the manifest declares this file.", "Declare it in a BinaryDataObject, or take it out.",
        fr: "Aucun objet du bordereau ne déclare ce fichier.", "Déclarez-le dans un BinaryDataObject, ou retirez-le.",
    }
    no_unit() {
        en: "The manifest describes no unit.", "Add an ArchiveUnit to DescriptiveMetadata.",
        fr: "Le bordereau ne décrit aucune unité.", "Ajoutez une ArchiveUnit à DescriptiveMetadata.",
    }
    link_to_no_unit(id) {
        en: "ArchiveUnitRefId names {id}, which leads to no unit with a Content.", "Name the unit itself.",
        fr: "ArchiveUnitRefId nomme {id}, qui ne mène à aucune unité dotée d'un Content.", "Nommez l'unité elle-même.",
    }
    units_in_cycle(cycle) {
        en: "These units contain one another: {cycle}.", "Remove one of the links.",
        fr: "Ces unités se contiennent l'une l'autre : {cycle}.", "Retirez l'un des liens.",
    }
    tree_too_deep(id, limit) {
        en: "The unit {id} lies more than {limit} levels deep.", "Flatten the tree.",
        fr: "L'unité {id} est à plus de {limit} niveaux de profondeur.", "Aplatissez l'arborescence.",
    }
    graph_too_dense(limit) {
        en: "The units have more than {limit} ancestors in all.", "Cut the package, or give units fewer parents.",
        fr: "Les unités ont en tout plus de {limit} ancêtres.", "Découpez le SIP, ou donnez moins de parents aux unités.",
    }
    group_undeclared(unit, id) {
        en: "The unit {unit} refers to {id}, which is neither an object nor a group.", "Name an object or a group of the manifest.",
        fr: "L'unité {unit} renvoie à {id}, qui n'est ni un objet ni un groupe.", "Nommez un objet ou un groupe du bordereau.",
    }
    unit_with_two_groups(id) {
        en: "The unit {id} refers to more than one group.", "Put its objects in one group, or make a unit for each.",
        fr: "L'unité {id} renvoie à plus d'un groupe.", "Réunissez ses objets en un groupe, ou faites une unité pour chacun.",
    }
    group_incomplete(id) {
        en: "The group {id} is not declared, or has no object.", "Declare it with at least one object.",
        fr: "Le groupe {id} n'est pas déclaré, ou n'a pas d'objet.", "Déclarez-le avec au moins un objet.",
    }
    version_repeated(id, version) {
        en: "The group {id} has two objects that are {version}.", "Give each its own DataObjectVersion.",
        fr: "Le groupe {id} a deux objets {version}.", "Donnez à chacun son DataObjectVersion.",
    }
    group_orphan(id) {
        en: "No unit refers to {id}.", "Add a DataObjectReference to a unit, or take it out.",
        fr: "Aucune unité ne renvoie à {id}.", "Ajoutez un DataObjectReference à une unité, ou retirez-le.",
    }
    master_missing(id, contract) {
        en: "The group {id} has no master, which the contract {contract} requires.", "Add a BinaryMaster or a PhysicalMaster.",
        fr: "Le groupe {id} n'a pas d'original, ce qu'exige le contrat {contract}.", "Ajoutez un BinaryMaster ou un PhysicalMaster.",
    }
    scheme_with_objects() {
        en: "A filing or holding scheme holds no object.", "Take the objects out, or ingest it as a package.",
        fr: "Un plan de classement ou un arbre de positionnement ne porte pas d'objet.", "Retirez les objets, ou versez-le comme un SIP.",
    }
    attachment_id_malformed(id) {
        en: "{id} is not the id of a unit.", "Give the 36 characters of the unit's SystemId.",
        fr: "{id} n'est pas l'identifiant d'une unité.", "Donnez les 36 caractères du SystemId de l'unité.",
    }
    attachment_not_found(name, value) {
        en: "No unit of the archive has {name} equal to {value}.", "Check the value and the tenant.",
        fr: "Aucune unité de l'archive n'a {name} égal à {value}.", "Vérifiez la valeur et le tenant.",
    }
    attachment_ambiguous(count, name, value) {
        en: "{count} units have {name} equal to {value}.", "Name the parent by a value of its own, or by its SystemId.",
        fr: "{count} unités ont {name} égal à {value}.", "Désignez le parent par une valeur qui lui est propre, ou par son SystemId.",
    }
    attachment_forbidden(contract) {
        en: "The contract {contract} forbids attachment to existing units.", "Remove the UpdateOperation.",
        fr: "Le contrat {contract} interdit le rattachement à des unités existantes.", "Retirez l'UpdateOperation.",
    }
    attachment_required(contract) {
        en: "The contract {contract} requires attachment to an existing unit.", "Put the units under one that has an UpdateOperation.",
        fr: "Le contrat {contract} exige le rattachement à une unité existante.", "Placez les unités sous une unité dotée d'une UpdateOperation.",
    }
    attachment_outside_contract(id, contract) {
        en: "{id} lies outside the units to which the contract {contract} may attach.", "Choose one under the contract's CheckParentId.",
        fr: "{id} est hors des unités auxquelles le contrat {contract} permet de se rattacher.", "Choisissez-en une sous le CheckParentId du contrat.",
    }
    schemes_nested_wrongly(id) {
        en: "This kind of scheme cannot go under the unit {id}.", "A holding scheme goes under a holding unit; a filing scheme, under a holding or a filing unit.",
        fr: "Ce type de plan ne peut pas aller sous l'unité {id}.", "Un arbre va sous une unité d'arbre ; un plan, sous une unité d'arbre ou de plan.",
    }
    existing_unit_moved(id) {
        en: "The existing unit {id} is put under a new one.", "Use a reclassification to give it another parent.",
        fr: "L'unité existante {id} est placée sous une nouvelle unité.", "Passez par un reclassement pour lui donner un autre parent.",
    }
    existing_unit_group(id) {
        en: "The existing unit {id} has no group, or not the one that is named.", "Give the objects to a new unit.",
        fr: "L'unité existante {id} n'a pas de groupe, ou pas celui qui est nommé.", "Donnez les objets à une nouvelle unité.",
    }
    existing_group_not_found(id) {
        en: "The archive has no group {id}.", "Check the id and the tenant.",
        fr: "L'archive n'a pas de groupe {id}.", "Vérifiez l'identifiant et le tenant.",
    }
    usage_not_in_contract(usage, contract) {
        en: "The contract {contract} does not allow adding a {usage} to an existing group.", "Add the usage to the contract's DataObjectVersion.",
        fr: "Le contrat {contract} ne permet pas d'ajouter un {usage} à un groupe existant.", "Ajoutez l'usage au DataObjectVersion du contrat.",
    }
    anchor_changed(id) {
        en: "{id}, to which the package attaches, was moved or eliminated during the ingest.", "Send the package again.",
        fr: "{id}, à quoi le SIP se rattache, a été déplacé ou éliminé pendant l'entrée.", "Envoyez le SIP de nouveau.",
    }
    digest_empty(name, algorithm, computed) {
        en: "{name} has an empty digest; its {algorithm} is {computed}.", "Fill in MessageDigest.",
        fr: "{name} a une empreinte vide ; son {algorithm} est {computed}.", "Renseignez MessageDigest.",
    }
    digest_differs(name, algorithm, declared, computed) {
        en: "The {algorithm} of {name} is {computed}, not {declared}.", "The file or the manifest has changed: make the package again from the original.",
        fr: "Le {algorithm} de {name} est {computed} et non {declared}.", "Le fichier ou le bordereau a changé : refaites le SIP à partir de l'original.",
    }
    size_differs(name, declared, size) {
        en: "{name} weighs {size} bytes, not {declared}.", "The true size is recorded; correct Size for the next package.",
        fr: "{name} pèse {size} octets et non {declared}.", "La taille réelle est enregistrée ; corrigez Size pour le prochain SIP.",
    }
    format_unidentified(name, contract) {
        en: "The format of {name} is not identified, which the contract {contract} forbids.", "Convert the file, import newer signatures, or set FormatUnidentifiedAuthorized.",
        fr: "Le format de {name} n'est pas identifié, ce qu'interdit le contrat {contract}.", "Convertissez le fichier, importez des signatures plus récentes, ou activez FormatUnidentifiedAuthorized.",
    }
    format_unidentified_kept(name) {
        en: "The format of {name} is not identified.", "It is kept as it is; import the PRONOM file to identify more formats.",
        fr: "Le format de {name} n'est pas identifié.", "Il est conservé tel quel ; importez le fichier PRONOM pour identifier plus de formats.",
    }
    format_uncharted(name, puid) {
        en: "{name} is in the format {puid}, which was deleted from the referential.", "Convert the file, or import the formats again.",
        fr: "{name} est au format {puid}, qui a été supprimé du référentiel.", "Convertissez le fichier, ou importez de nouveau les formats.",
    }
    format_rejected(name, puid, contract) {
        en: "{name} is in the format {puid}, which the contract {contract} does not list.", "Convert the file, or add the format to the contract.",
        fr: "{name} est au format {puid}, que le contrat {contract} ne liste pas.", "Convertissez le fichier, ou ajoutez le format au contrat.",
    }
    format_corrected(name, declared, puid, format) {
        en: "{name} is declared as {declared} but is {puid} ({format}).", "The format that was found is recorded.",
        fr: "{name} est déclaré {declared} mais est au format {puid} ({format}).", "Le format identifié est enregistré.",
    }
    store_full(needed, free) {
        en: "The ingest needs {needed} bytes and the store has {free} left.", "Make room, then send the package again.",
        fr: "L'entrée demande {needed} octets et il en reste {free}.", "Libérez de la place, puis envoyez le SIP de nouveau.",
    }
    link_denied(id) {
        en: "The sender may not use or add to the objects of {id}.", "Give its context an access contract that writes there, or list a unit above in the ingest contract's CheckParentId.",
        fr: "Le versant ne peut ni utiliser ni compléter les objets de {id}.", "Donnez à son contexte un contrat d'accès qui y écrit, ou citez une unité parente dans le CheckParentId du contrat d'entrée.",
    }
    object_named_for_group(object, group) {
        en: "A unit refers to the object {object}, which belongs to the group {group}.", "Refer to the group, with DataObjectGroupReferenceId.",
        fr: "Une unité cite l'objet {object}, qui appartient au groupe {group}.", "Citez le groupe, par DataObjectGroupReferenceId.",
    }
    physical_object_extended(object, name) {
        en: "The physical object {object} has an element {name}, which SEDA does not know.", "Remove it, or move it to the unit's description.",
        fr: "L'objet physique {object} a un élément {name}, que le SEDA ne connaît pas.", "Retirez-le, ou placez-le dans la description de l'unité.",
    }
    signed_document_needed() {
        en: "The ingest contract takes only signed documents.", "Give the unit a SigningInformation.",
        fr: "Le contrat d'entrée n'admet que des documents signés.", "Donnez à l'unité un SigningInformation.",
    }
    signed_document_forbidden() {
        en: "The ingest contract takes no signed document.", "Remove the unit's SigningInformation, or name another contract.",
        fr: "Le contrat d'entrée n'admet aucun document signé.", "Retirez le SigningInformation de l'unité, ou nommez un autre contrat.",
    }
    signing_role_missing(role) {
        en: "The ingest contract requires a signed document to declare a {role}.", "Add it as a SigningRole or a DetachedSigningRole.",
        fr: "Le contrat d'entrée exige qu'un document signé déclare un rôle {role}.", "Ajoutez-le en SigningRole ou en DetachedSigningRole.",
    }
    upload_unknown(upload) {
        en: "No upload {upload} is open with this ticket.", "Send the package again from the start.",
        fr: "Aucun envoi {upload} n'est ouvert avec ce ticket.", "Renvoyez le SIP depuis le début.",
    }
    attachment_empty(object) {
        en: "The Attachment of {object} is empty, and names no file of the package.", "Put the file in it in base64, or replace it by a Uri.",
        fr: "L'élément Attachment de {object} est vide et ne nomme aucun fichier du SIP.", "Placez-y le fichier en base64, ou remplacez-le par un Uri.",
    }
    agency_not_yours() {
        en: "You may only deposit the records of your own agencies.", "Name one of them as the producer.",
        fr: "Vous ne pouvez verser que les archives de vos propres services.", "Désignez l'un d'eux comme service producteur.",
    }
}
