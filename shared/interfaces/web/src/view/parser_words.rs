//! The readers of JSON and XML explain a fault in English. This puts their phrases into French.

const PHRASES: [(&str, &str); 24] = [
    ("EOF while parsing a list", "le texte s'arrête au milieu d'une liste"),
    ("EOF while parsing an object", "le texte s'arrête au milieu d'un objet"),
    ("EOF while parsing a string", "le texte s'arrête avant un guillemet fermant"),
    ("EOF while parsing a value", "le texte s'arrête avant une valeur"),
    ("expected `,` or `]`", "il manque `,` ou `]`"),
    ("expected `,` or `}`", "il manque `,` ou `}`"),
    ("expected `:`", "il manque `:`"),
    ("expected value", "il manque une valeur"),
    ("expected ident", "ce mot est inconnu"),
    ("key must be a string", "un nom doit être entre guillemets"),
    ("trailing comma", "virgule en trop"),
    ("trailing characters", "caractères en trop à la fin"),
    ("invalid escape", "barre oblique inverse mal employée"),
    ("invalid number", "nombre mal écrit"),
    ("number out of range", "nombre trop grand"),
    ("invalid unicode code point", "caractère invalide"),
    (
        "control character (\\u0000-\\u001F) found while parsing a string",
        "saut de ligne ou tabulation entre guillemets",
    ),
    ("recursion limit exceeded", "imbrication trop profonde"),
    ("missing field `", "il manque le champ `"),
    ("unknown field `", "champ inconnu `"),
    ("unknown variant `", "valeur inconnue `"),
    ("invalid type: ", "type incorrect : "),
    ("ill-formed document: expected ", "document mal formé : il fallait "),
    ("syntax error: ", "erreur de syntaxe : "),
];
/// What joins those phrases to their values.
const LINKS: [(&str, &str); 6] = [
    (", expected one of ", ", au lieu de "),
    (", expected ", ", au lieu de "),
    (", but ", ", mais "),
    (" was found", " a été trouvé"),
    (" at line ", " à la ligne "),
    (" column ", ", colonne "),
];

/// A text that shows no sign of a reader's message is left alone, as it may quote a user's.
pub(super) fn in_french(cause: &str) -> String {
    match PHRASES.iter().any(|(english, _)| cause.contains(english)) {
        true => PHRASES
            .iter()
            .chain(&LINKS)
            .fold(cause.into(), |text, (english, french)| text.replace(english, french)),
        false => cause.into(),
    }
}
