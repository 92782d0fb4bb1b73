/** @import { Bilingual, DraftNode } from "./api.js" */

const LANGUAGE_KEY = "chartrier-editor-language";

/** Each text in English, then in French. */
const TEXTS = {
  title: ["Profile editor", "Éditeur de profils"],
  lead: [
    "A profile tells producers what to transfer, and lets the archive check it.",
    "Un profil indique aux services ce qu'ils doivent verser, et permet aux archives de le contrôler.",
  ],
  archive: ["Archive profile", "Profil d'archivage"],
  unit: ["Unit profile", "Profil d'unité archivistique"],
  archiveIntro: [
    "Describes a whole transfer: its header, its objects and its tree of units. Saved in RELAX NG.",
    "Décrit un transfert entier : son en-tête, ses objets et l'arborescence de ses unités. Enregistré en RELAX NG.",
  ],
  unitIntro: [
    "Describes one kind of unit, such as an invoice or a message, with its rules. Saved as a JSON Schema.",
    "Décrit un type d'unité, comme une facture ou un courriel, avec ses règles de gestion. Enregistré en schéma JSON.",
  ],
  create: ["Create", "Créer"],
  infer: ["Draft from a SIP…", "Déduire d'un SIP…"],
  openTitle: ["Open a profile", "Ouvrir un profil"],
  openIntro: [
    "An .rng or .json file, from Chartrier, Vitam or Pastis. You can also drop it on this page.",
    "Un fichier .rng ou .json, venant de Chartrier, de Vitam ou de Pastis. Vous pouvez aussi le déposer sur cette page.",
  ],
  openFile: ["Choose a file…", "Choisir un fichier…"],
  storedTitle: ["In the archive", "Dans les référentiels"],
  storedNone: ["The archive has no profile yet.", "Les référentiels ne contiennent encore aucun profil."],
  backToArchive: ["Back to the archive", "Retour aux archives"],
  home: ["New or open", "Créer ou ouvrir"],
  resume: ["Back to this draft", "Reprendre ce brouillon"],
  untitled: ["Untitled", "Sans titre"],
  unsaved: ["Not saved", "Non enregistré"],
  undo: ["Undo", "Annuler"],
  redo: ["Redo", "Rétablir"],
  checkSip: ["Check a SIP…", "Contrôler un SIP…"],
  sample: ["Sample manifest", "Bordereau d'exemple"],
  source: ["Source", "Source"],
  export: ["Export", "Exporter"],
  save: ["Save", "Enregistrer"],
  exported: ["Exported as {0}.", "Exporté sous le nom {0}."],
  saved: ["Saved in the archive as {0}.", "Enregistré dans le référentiel sous l'identifiant {0}."],
  close: ["Close", "Fermer"],
  cancel: ["Cancel", "Annuler"],
  download: ["Download", "Télécharger"],
  discardTitle: ["Discard the current draft?", "Abandonner le brouillon en cours ?"],
  discardBody: [
    "Its changes have been neither saved nor exported.",
    "Ses modifications n'ont été ni enregistrées ni exportées.",
  ],
  discard: ["Discard", "Abandonner"],
  replaceTitle: ["Replace this profile?", "Remplacer ce profil ?"],
  replaceBody: ["The archive already has a profile {0}.", "Le référentiel contient déjà un profil {0}."],
  replace: ["Replace", "Remplacer"],
  sampleUnmet: ["The sample could not meet all of the profile:", "L'exemple n'a pas pu respecter tout le profil :"],
  noticeIncomplete: [
    "Give the profile an identifier and a name before saving it.",
    "Donnez au profil un identifiant et un intitulé avant de l'enregistrer.",
  ],
  unreachable: [
    "The editor's server does not answer. Your draft is kept in this browser.",
    "Le serveur de l'éditeur ne répond pas. Votre brouillon est conservé dans ce navigateur.",
  ],
  signedOut: [
    "Your session has ended. Reload the page to sign in; your draft is kept in this browser.",
    "Votre session a pris fin. Rechargez la page pour vous connecter ; votre brouillon est conservé dans ce navigateur.",
  ],
  failed: ["The server refused the request (HTTP {0}).", "Le serveur a refusé la requête (HTTP {0})."],
  storageFailed: [
    "This browser cannot keep the draft: export it before you leave.",
    "Ce navigateur ne peut pas conserver le brouillon : exportez-le avant de quitter.",
  ],
  structure: ["Structure", "Structure"],
  treeKeys: [
    "Arrows move and unfold · Enter edits · Alt+↑↓ reorders · Delete removes",
    "Flèches : parcourir · Entrée : modifier · Alt+↑↓ : déplacer · Suppr : retirer",
  ],
  outsideModel: ["Not in SEDA {0}", "Hors SEDA {0}"],
  fault: ["{0} fault", "{0} écart"],
  faults: ["{0} faults", "{0} écarts"],
  group: ["Sequence", "Séquence"],
  choice: ["Choice", "Choix"],
  any: ["Any other element", "Tout autre élément"],
  groupHint: [
    "Its elements come together, in this order; for instance a rule and its start date.",
    "Ses éléments vont ensemble, dans cet ordre ; par exemple une règle et sa date de départ.",
  ],
  choiceHint: ["One of its elements comes, each time.", "Un seul de ses éléments figure, à chaque fois."],
  anyHint: ["Lets in any element, whatever its content.", "Admet tout élément, quel que soit son contenu."],
  keptHint: [
    "The editor cannot change this part of the file, and saves it as it is.",
    "L'éditeur ne sait pas modifier cette partie du fichier, et l'enregistre telle quelle.",
  ],
  unknownHint: [
    "Neither SEDA nor the custom fields describe this here.",
    "Ni le SEDA ni les champs personnalisés ne décrivent ceci à cet endroit.",
  ],
  attributeHint: ["An attribute of the element.", "Un attribut de l'élément."],
  customHint: ["A custom field.", "Un champ personnalisé."],
  inertHint: [
    "The rules for this list's values were written where they check nothing.",
    "Les règles sur les valeurs de cette liste ont été écrites à un endroit où elles ne contrôlent rien.",
  ],
  applyRules: ["Make them apply", "Les rendre effectives"],
  keptTitle: ["Kept as it is", "Conservé tel quel"],
  upCommand: ["Move up", "Monter"],
  downCommand: ["Move down", "Descendre"],
  duplicateCommand: ["Duplicate", "Dupliquer"],
  groupCommand: ["Put in a sequence", "Mettre en séquence"],
  choiceCommand: ["Put in a choice", "Mettre en choix"],
  removeCommand: ["Remove", "Retirer"],
  added: ["{0} added.", "{0} ajouté."],
  removed: ["{0} removed.", "{0} retiré."],
  notice: ["Notice", "Notice"],
  identifier: ["Identifier", "Identifiant"],
  fileName: ["File name", "Nom du fichier"],
  name: ["Name", "Intitulé"],
  description: ["Description", "Description"],
  status: ["Status", "Statut"],
  scheme: ["Description scheme", "Schéma de description"],
  noScheme: ["None", "Aucun"],
  schemeHint: [
    "The archive also checks these units against the scheme, and draws their page from it.",
    "Le système contrôle aussi ces unités par le schéma, et en tire leur fiche.",
  ],
  ACTIVE: ["Active", "Actif"],
  INACTIVE: ["Inactive", "Inactif"],
  version: ["SEDA version", "Version du SEDA"],
  cardinality: ["Cardinality", "Cardinalité"],
  ONE_REQUIRED: ["1 — required", "1 — obligatoire"],
  ONE: ["0–1 — optional", "0–1 — facultatif"],
  MANY_REQUIRED: ["1–n — required, repeatable", "1–n — obligatoire, répétable"],
  MANY: ["0–n — optional, repeatable", "0–n — facultatif, répétable"],
  comment: ["Comment", "Commentaire"],
  allowUndeclared: ["Allow fields that are not declared here", "Admettre les champs non déclarés ici"],
  type: ["Type", "Type"],
  stringType: ["Text", "Texte"],
  tokenType: ["Text, extra spaces ignored", "Texte, espaces superflus ignorés"],
  dateType: ["Day", "Jour"],
  dateTimeType: ["Day and time", "Jour et heure"],
  integerType: ["Whole number", "Nombre entier"],
  decimalType: ["Decimal number", "Nombre décimal"],
  numberType: ["Number", "Nombre"],
  booleanType: ["True or false", "Vrai ou faux"],
  anyURIType: ["Address (URI)", "Adresse (URI)"],
  languageType: ["Language code", "Code de langue"],
  objectType: ["Group of fields", "Groupe de champs"],
  unspecified: ["Not specified", "Non précisé"],
  value: ["Value", "Valeur"],
  free: ["Free", "Libre"],
  fixed: ["Fixed", "Fixe"],
  listed: ["From a list", "Dans une liste"],
  fixedValue: ["Fixed value", "Valeur fixe"],
  allowedValues: ["Allowed values", "Valeurs admises"],
  onePerLine: ["One value a line.", "Une valeur par ligne."],
  pattern: ["Regular expression", "Expression régulière"],
  patternWhole: [
    "It must match the whole value, as in [A-Z]+-[0-9]+",
    "Elle doit décrire toute la valeur, comme [A-Z]+-[0-9]+",
  ],
  patternAnywhere: [
    "Use ^ and $ to match the whole value, as in ^[A-Z]+-[0-9]+$",
    "Employez ^ et $ pour décrire toute la valeur, comme ^[A-Z]+-[0-9]+$",
  ],
  dateForm: ["Date format", "Format de date"],
  dateAny: ["Any date", "Toute date"],
  dateDay: ["Day (2024-01-31)", "Jour (2024-01-31)"],
  dateTime: ["Day and time (2024-01-31T12:00:00)", "Jour et heure (2024-01-31T12:00:00)"],
  dateEither: ["Day, with or without time", "Jour, avec ou sans heure"],
  dateYear: ["Year (2024)", "Année (2024)"],
  minLength: ["Minimum length", "Longueur minimale"],
  maxLength: ["Maximum length", "Longueur maximale"],
  minimum: ["Minimum", "Minimum"],
  maximum: ["Maximum", "Maximum"],
  minItems: ["Fewest values", "Nombre minimal de valeurs"],
  maxItems: ["Most values", "Nombre maximal de valeurs"],
  addTo: ["Add to {0}", "Ajouter à {0}"],
  filter: ["Search", "Rechercher"],
  otherField: ["Other field, by name", "Autre champ, par son nom"],
  add: ["Add", "Ajouter"],
  badName: [
    '"{0}" cannot name a field. Begin with a letter, then use letters, digits, - and _.',
    "« {0} » ne peut pas nommer un champ. Commencez par une lettre, puis employez des lettres, des chiffres, - et _.",
  ],
  nameTaken: ["There is already a field {0} here.", "Il y a déjà un champ {0} à cet endroit."],
  report: ["Check", "Contrôle"],
  dropHint: [
    "Drop a SIP or a manifest on this page to check it against the draft.",
    "Déposez un SIP ou un bordereau sur cette page pour le confronter au brouillon.",
  ],
  checking: ["Checking {0}…", "Contrôle de {0}…"],
  sipMeets: ["{0} meets this profile.", "{0} respecte ce profil."],
  sipFails: ["{0} does not meet this profile: {1}.", "{0} ne respecte pas ce profil : {1}."],
  draftFaulty: ["The draft cannot be saved as it is.", "Le brouillon ne peut pas être enregistré en l'état."],
  forgetSip: ["Forget this SIP", "Oublier ce SIP"],
  notes: ["Notes on the opened file", "Remarques sur le fichier ouvert"],
  line: ["Line {0}", "Ligne {0}"],
};

/** @type {"en" | "fr"} */
let current = "en";

/** @param {string | null} asked */
function settleLanguage(asked) {
  let tag = asked;
  try {
    if (asked) localStorage.setItem(LANGUAGE_KEY, asked);
    tag = localStorage.getItem(LANGUAGE_KEY);
  } catch {
    // Without storage, the choice lasts as long as the page.
  }
  current = /^fr/i.test(tag ?? navigator.language) ? "fr" : "en";
}

settleLanguage(new URLSearchParams(location.search).get("lang"));

export const language = () => current;

export function switchLanguage() {
  settleLanguage(current === "fr" ? "en" : "fr");
}

/**
 * @param {keyof typeof TEXTS} key
 * @param {...(string | number)} values What stands for `{0}`, `{1}` and so on.
 */
export function text(key, ...values) {
  return TEXTS[key][current === "fr" ? 1 : 0].replace(/\{(\d)\}/g, (_, rank) => String(values[rank]));
}

/** @param {Bilingual} both */
export const inLanguage = (both) => both[current];

/** @param {unknown} value */
export const plain = (value) => (typeof value === "string" ? value : JSON.stringify(value));

/** @param {DraftNode} node */
export function nodeName({ role, name }) {
  if (role === "attribute") return `@${name}`;
  return role === "element" || role === "kept" ? name : text(role);
}
