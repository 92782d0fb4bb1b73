//! The pages' own section of the catalogue. Most of what they say comes from the API.

chartrier_finding::catalogue! {
    web_signed_out() {
        en: "You are not signed in, or your session has ended.", "Sign in again, then retry.",
        fr: "Vous n'êtes pas connecté, ou votre session a pris fin.", "Reconnectez-vous, puis réessayez.",
    }
    web_unknown_token() {
        en: "This token is not recognised.", "Check that you copied all of it, or ask your administrator for another.",
        fr: "Ce jeton n'est pas reconnu.", "Vérifiez que vous l'avez copié en entier, ou demandez-en un autre à votre administrateur.",
    }
    web_no_tenant() {
        en: "This token gives access to no tenant.", "Ask your administrator to add one to its context.",
        fr: "Ce jeton ne donne accès à aucun tenant.", "Demandez à votre administrateur d'en ajouter un à son contexte.",
    }
    web_workspace_closed(tenant, contract) {
        en: "Your token may not use the contract “{contract}” on tenant {tenant}.", "Choose one from the list.",
        fr: "Votre jeton ne peut pas utiliser le contrat « {contract} » sur le tenant {tenant}.", "Choisissez-en un dans la liste.",
    }
    web_foreign_request() {
        en: "This request came from another site, so nothing was done.", "Open the page in Chartrier itself.",
        fr: "Cette demande vient d'un autre site : rien n'a été fait.", "Ouvrez la page dans Chartrier même.",
    }
    web_tenant_changed(shown, current) {
        en: "This page was of tenant {shown}, and you now work on tenant {current}. Nothing was done.", "Reload the page, or change back to that tenant.",
        fr: "Cette page était celle du tenant {shown}, et vous travaillez maintenant sur le tenant {current}. Rien n'a été fait.", "Rechargez la page, ou revenez à ce tenant.",
    }
    web_not_found() {
        en: "This does not exist, or your access contract does not show it.", "Check the address, the tenant and the contract.",
        fr: "Ceci n'existe pas, ou votre contrat d'accès ne le montre pas.", "Vérifiez l'adresse, le tenant et le contrat.",
    }
    web_malformed(cause) {
        en: "The request cannot be read: {cause}.", "Mend it and send it again.",
        fr: "La demande est illisible : {cause}.", "Corrigez-la et renvoyez-la.",
    }
    web_unexplained(status, description) {
        en: "The archive answered with the code {status}. {description}", "Try again, and tell your administrator if it lasts.",
        fr: "L'archive a répondu par le code {status}. {description}", "Réessayez, et prévenez votre administrateur si cela persiste.",
    }
    web_unreadable_answer(cause) {
        en: "The archive's answer could not be read: {cause}.", "Try again, and tell your administrator if it lasts.",
        fr: "La réponse de l'archive est illisible : {cause}.", "Réessayez, et prévenez votre administrateur si cela persiste.",
    }
    web_form_too_deep(limit) {
        en: "The form nests more than {limit} levels of fields.", "Change such a field through the API.",
        fr: "Le formulaire imbrique plus de {limit} niveaux de champs.", "Modifiez un tel champ par l'API.",
    }
    web_not_descriptive(field) {
        en: "{field} is not a descriptive field.", "Change descriptive fields only.",
        fr: "{field} n'est pas un champ descriptif.", "Ne modifiez que des champs descriptifs.",
    }
    web_not_json(cause) {
        en: "This is not JSON: {cause}.", "Mend it, or leave the field empty.",
        fr: "Ce n'est pas du JSON : {cause}.", "Corrigez-le, ou laissez le champ vide.",
    }
    web_unconfirmed(typed, announced) {
        en: "You typed {typed}, and this would destroy {announced}. Nothing was destroyed.", "Go back, and type the number of units that is announced.",
        fr: "Vous avez saisi {typed}, et ceci en détruirait {announced}. Rien n'a été détruit.", "Revenez en arrière, et saisissez le nombre d'unités annoncé.",
    }
    web_unknown_rule(rule) {
        en: "The referential has no rule {rule}.", "Choose one from the list, or import it first.",
        fr: "Le référentiel n'a pas de règle {rule}.", "Choisissez-en une dans la liste, ou importez-la d'abord.",
    }
    web_no_move() {
        en: "No parent was chosen.", "Go back, and choose one to attach to or to detach from.",
        fr: "Aucun parent n'a été choisi.", "Revenez en arrière et choisissez-en un, à rattacher ou à détacher.",
    }
    web_field_unnamed() {
        en: "The field has no name.", "Give it the name of its element in manifests.",
        fr: "Le champ n'a pas de nom.", "Donnez-lui le nom de son élément dans les bordereaux.",
    }
    web_field_exists(name) {
        en: "The dictionary already has a field {name}.", "Choose another name, or open that field to change it.",
        fr: "Le dictionnaire a déjà un champ {name}.", "Choisissez un autre nom, ou ouvrez ce champ pour le modifier.",
    }
    web_profile_is_xsd(identifier) {
        en: "The profile {identifier} is an XSD, which the editor would replace.", "Save under another identifier.",
        fr: "Le profil {identifier} est un XSD, que l'éditeur remplacerait.", "Enregistrez sous un autre identifiant.",
    }
    web_passwords_differ() {
        en: "The two passwords differ.", "Type them again.",
        fr: "Les deux mots de passe diffèrent.", "Saisissez-les de nouveau.",
    }
    web_provider_refused(error) {
        en: "The identity provider did not sign you in: {error}.", "Try again.",
        fr: "Le fournisseur d'identité ne vous a pas connecté : {error}.", "Réessayez.",
    }
    web_value_needed() {
        en: "This change needs a value, or a text to replace.", "Go back, and type it.",
        fr: "Cette modification demande une valeur, ou un texte à remplacer.", "Revenez en arrière, et saisissez-le.",
    }
    web_register_form() {
        en: "The year, the archive, the kind of producer or the activity is missing or wrong.", "Go back, and fill in the form.",
        fr: "L'année, le service d'archives, le type de producteur ou l'activité manque ou est erroné.", "Revenez en arrière, et complétez le formulaire.",
    }
    web_ticks_pending() {
        en: "Some units are ticked, and are still in the request. Nothing was submitted.", "Go back, and take them out or untick them.",
        fr: "Des unités sont cochées, et figurent encore dans la demande. Rien n'a été transmis.", "Revenez en arrière, et retirez-les ou décochez-les.",
    }
    web_paper_undated() {
        en: "The date of the signed paper is missing.", "Go back, and give it.",
        fr: "La date du papier signé manque.", "Revenez en arrière, et indiquez-la.",
    }
    web_not_a_day(typed) {
        en: "“{typed}” is not a day.", "Write it as 13 Mar 2011, or as 13/03/2011.",
        fr: "« {typed} » n'est pas un jour.", "Écrivez-le comme 13/03/2011, ou comme 13 mars 2011.",
    }
}
