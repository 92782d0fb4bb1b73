chartrier_finding::catalogue! {
    credential_missing() {
        en: "The request has no credential.", "Send `Authorization: Bearer TOKEN`, or a registered client certificate.",
        fr: "La requête ne porte aucun moyen d'accès.", "Envoyez `Authorization: Bearer JETON`, ou un certificat client enregistré.",
    }
    credential_unknown() {
        en: "The token or certificate is unknown, revoked or expired.", "An administrator makes one with `chartrier token create`.",
        fr: "Le jeton ou le certificat est inconnu, révoqué ou expiré.", "Un administrateur en crée un avec `chartrier token create`.",
    }
    context_unknown(context) {
        en: "There is no context {context}.", "Import it first.",
        fr: "Le contexte {context} n'existe pas.", "Importez-le d'abord.",
    }
    credential_name_too_long(limit) {
        en: "The name is over {limit} characters.", "Shorten it.",
        fr: "Le nom dépasse {limit} caractères.", "Raccourcissez-le.",
    }
    certificate_unreadable() {
        en: "This is not a certificate in PEM.", "Give the text from -----BEGIN CERTIFICATE----- to -----END CERTIFICATE-----.",
        fr: "Ceci n'est pas un certificat en PEM.", "Donnez le texte de -----BEGIN CERTIFICATE----- à -----END CERTIFICATE-----.",
    }
    certificate_registered(id) {
        en: "This certificate is already registered, as {id}.", "Revoke that first to give it another context.",
        fr: "Ce certificat est déjà enregistré, sous {id}.", "Révoquez-le d'abord pour lui donner un autre contexte.",
    }
    too_many_credentials(limit) {
        en: "The archive has its limit of {limit} tokens and certificates.", "Revoke those that are no longer used.",
        fr: "L'archive a atteint sa limite de {limit} jetons et certificats.", "Révoquez ceux qui ne servent plus.",
    }
    no_such_credential(id) {
        en: "No token or certificate has the id {id}.", "`chartrier token list` gives the ids.",
        fr: "Aucun jeton ni certificat n'a l'identifiant {id}.", "`chartrier token list` donne les identifiants.",
    }
    session_ended() {
        en: "The session has ended.", "Sign in again.",
        fr: "La session a pris fin.", "Reconnectez-vous.",
    }
    sign_in_refused() {
        en: "The login, the password or the code is wrong.", "Try again, or ask an administrator for a new link.",
        fr: "L'identifiant, le mot de passe ou le code est erroné.", "Réessayez, ou demandez un nouveau lien à un administrateur.",
    }
    too_many_attempts(minutes) {
        en: "There have been too many failed attempts with this login.", "Wait {minutes} min, then try again.",
        fr: "Il y a eu trop d'essais manqués avec cet identifiant.", "Attendez {minutes} min, puis réessayez.",
    }
    password_length(least, most) {
        en: "A password has {least} to {most} characters.", "A few words in a row make a good one.",
        fr: "Un mot de passe compte de {least} à {most} caractères.", "Quelques mots à la suite en font un bon.",
    }
    password_wrong() {
        en: "The current password is wrong.", "Type it again.",
        fr: "Le mot de passe actuel est erroné.", "Saisissez-le de nouveau.",
    }
    code_wrong() {
        en: "This code is not the one that the key gives now.", "Check the phone's clock, and type the code that it shows.",
        fr: "Ce code n'est pas celui que donne la clé en ce moment.", "Vérifiez l'heure du téléphone, et saisissez le code qu'il affiche.",
    }
    not_a_person() {
        en: "A token or a certificate has no password.", "Sign in as a person.",
        fr: "Un jeton ou un certificat n'a pas de mot de passe.", "Connectez-vous en votre nom.",
    }
    invitation_unknown() {
        en: "This link has expired, or has already been used.", "Ask an administrator for a new one.",
        fr: "Ce lien a expiré, ou a déjà servi.", "Demandez-en un nouveau à un administrateur.",
    }
    name_invalid(limit) {
        en: "A name has 1 to {limit} characters, on one line.", "Type it again.",
        fr: "Un nom compte de 1 à {limit} caractères, sur une ligne.", "Saisissez-le de nouveau.",
    }
    login_invalid(limit) {
        en: "A login has up to {limit} unaccented letters, digits and . _ - @ +, and starts with a letter or a digit.", "Give one, such as an e-mail address.",
        fr: "Un identifiant compte jusqu'à {limit} lettres sans accent, chiffres et . _ - @ +, et commence par une lettre ou un chiffre.", "Donnez-en un, par exemple une adresse électronique.",
    }
    login_taken(login) {
        en: "Somebody already has the login {login}.", "Give another one.",
        fr: "Quelqu'un a déjà l'identifiant {login}.", "Donnez-en un autre.",
    }
    no_such_person(login) {
        en: "Nobody whom you may manage has the login {login}.", "The list of people gives the logins.",
        fr: "Aucune personne que vous pouvez gérer n'a l'identifiant {login}.", "La liste des personnes donne les identifiants.",
    }
    too_many_people(limit) {
        en: "The archive has its limit of {limit} people.", "Give the others a shared portal with a token of its own.",
        fr: "L'archive a atteint sa limite de {limit} personnes.", "Donnez aux autres un portail commun, doté de son propre jeton.",
    }
    person_is_yourself() {
        en: "You cannot change your own rights.", "Ask another administrator.",
        fr: "Vous ne pouvez pas modifier vos propres droits.", "Adressez-vous à un autre administrateur.",
    }
    person_from_provider() {
        en: "The identity provider signs this person in, and their groups decide their rights.", "Change their groups there, or disable them here.",
        fr: "Le fournisseur d'identité connecte cette personne, et ses groupes décident de ses droits.", "Modifiez-y ses groupes, ou désactivez-la ici.",
    }
    grant_not_held() {
        en: "This gives more than you hold yourself.", "Keep to your own role, tenants, agencies and branches.",
        fr: "Ceci donne plus que vous ne détenez vous-même.", "Tenez-vous-en à votre rôle, à vos tenants, à vos services et à vos branches.",
    }
    grant_too_long(limit) {
        en: "A person has at most {limit} agencies, and as many branches.", "Choose a branch above them, or set no limit.",
        fr: "Une personne a au plus {limit} services, et autant de branches.", "Choisissez une branche qui les contient, ou ne fixez pas de limite.",
    }
    grant_tenant_unknown(tenant) {
        en: "There is no tenant {tenant}.", "Choose one that the configuration lists.",
        fr: "Le tenant {tenant} n'existe pas.", "Choisissez-en un que liste la configuration.",
    }
    grant_agency_unknown(agency) {
        en: "None of these tenants has the agency {agency}.", "Add it to the agencies first.",
        fr: "Aucun de ces tenants n'a le service {agency}.", "Ajoutez-le d'abord aux services agents.",
    }
    grant_branch_unknown(unit) {
        en: "None of these tenants has the unit {unit}.", "Choose a unit of their holdings.",
        fr: "Aucun de ces tenants n'a l'unité {unit}.", "Choisissez une unité de leurs fonds.",
    }
    time_zone_unknown(zone) {
        en: "There is no time zone {zone}.", "Give one such as Europe/Paris.",
        fr: "Le fuseau horaire {zone} n'existe pas.", "Donnez-en un tel que Europe/Paris.",
    }
    provider_absent() {
        en: "No identity provider is configured.", "Sign in with a password.",
        fr: "Aucun fournisseur d'identité n'est configuré.", "Connectez-vous par mot de passe.",
    }
    provider_not_https(url) {
        en: "The identity provider's address {url} is not in HTTPS.", "Tell your administrator.",
        fr: "L'adresse {url} du fournisseur d'identité n'est pas en HTTPS.", "Prévenez votre administrateur.",
    }
    provider_failed(url, cause) {
        en: "The identity provider failed at {url}: {cause}.", "Try again, and tell your administrator if it lasts.",
        fr: "Le fournisseur d'identité a échoué à {url} : {cause}.", "Réessayez, et prévenez votre administrateur si cela persiste.",
    }
    provider_answer_rejected(part) {
        en: "The identity provider's answer is rejected: its {part} is wrong.", "Start again from the sign-in page, and tell your administrator if it lasts.",
        fr: "La réponse du fournisseur d'identité est rejetée : son élément {part} est erroné.", "Recommencez depuis la page de connexion, et prévenez votre administrateur si cela persiste.",
    }
    provider_no_right() {
        en: "Your account gives no access to this archive.", "Ask an administrator.",
        fr: "Votre compte ne donne pas accès à cette archive.", "Adressez-vous à un administrateur.",
    }
}
