//! The form of one field of the dictionary.

use chartrier_finding::Finding;
use chartrier_profile::field::{Cardinality, Field, FieldType};
use maud::{Markup, html};
use serde_json::{Value, json};

use crate::json::{Read, plain};
use crate::params::Params;
use crate::view::{checkbox, findings, input, select, terms};
use crate::visit::{Visit, Words};

const TYPES: [&str; 7] = ["TEXT", "KEYWORD", "ENUM", "DATE", "LONG", "DOUBLE", "BOOLEAN"];
const BOUNDS: [(&str, Words); 4] = [
    ("minLength", ["Least length", "Longueur minimale"]),
    ("maxLength", ["Greatest length", "Longueur maximale"]),
    ("minimum", ["Least value", "Valeur minimale"]),
    ("maximum", ["Greatest value", "Valeur maximale"]),
];

pub(super) fn to_form(field: &Field) -> Params {
    let json = json!(field);
    let choice = |choice: &Value| format!("{} | {}", plain(&choice["value"]), choice.text("name"));
    let own = ["name", "label", "description", "type", "cardinality", "readOnly", "default"]
        .map(|key| (key, &json[key]));
    let facets = BOUNDS
        .iter()
        .map(|bound| bound.0)
        .chain(["pattern"])
        .map(|key| (key, &json["facets"][key]));
    let form = Params::default()
        .with("existing", true)
        .with("choices", json.list("choices").iter().map(choice).collect::<Vec<_>>().join("\n"));
    own.into_iter().chain(facets).fold(form, |form, (key, value)| form.with(key, plain(value)))
}

/// Starts from the known field, so that what the form does not show is kept.
pub(super) fn from_form(form: &Params, known: Option<&Field>) -> Value {
    let literal = |text: &str| serde_json::from_str(text).unwrap_or_else(|_| Value::from(text));
    let is_text = !matches!(
        FieldType::parse(form.get("type")),
        Some(FieldType::Long | FieldType::Double | FieldType::Boolean)
    );
    let typed = |text: &str| if is_text { text.into() } else { literal(text) };
    let choice = |line: &str| {
        let (value, name) = line.split_once('|').unwrap_or((line, line));
        json!({"value": typed(value.trim()), "name": name.trim()})
    };
    let mut field = json!(known.cloned().unwrap_or_default());
    for key in ["name", "label", "description", "type", "cardinality"] {
        field[key] = form.get(key).into();
    }
    field["readOnly"] = (form.get("readOnly") == "true").into();
    field["default"] = form.given("default").map(typed).into();
    field["choices"] =
        form.get("choices").lines().filter(|line| !line.trim().is_empty()).map(choice).collect();
    field["facets"]["pattern"] = form.given("pattern").into();
    for (key, _) in BOUNDS {
        field["facets"][key] = form.given(key).map(literal).into();
    }
    field
}

pub(super) fn field_form(visit: &Visit, form: &Params, faults: &[Finding]) -> Markup {
    let exists = form.given("existing").is_some();
    let cardinalities = Cardinality::ALL.map(Cardinality::name);
    html! {
        form.card.stack method="post" action=(visit.action("/dictionary")) {
            h2 {
                @if exists {
                    (visit.say("Edit the field", "Modifier le champ"))
                } @else {
                    (visit.say("New field", "Nouveau champ"))
                }
            }
            (findings(visit, faults))
            input type="hidden" name="existing" value=(form.get("existing"));
            label.control {
                span { (visit.say("Name, as in a manifest", "Nom, comme dans un bordereau")) }
                input name="name" value=(form.get("name")) required readonly[exists];
            }
            (input(form, "label", "text", visit.say("Label", "Libellé")))
            (input(form, "description", "text", "Description"))
            (select(form, "type", "Type", terms::choices(visit, &TYPES)))
            (select(form, "cardinality", "Occurrence", terms::choices(visit, &cardinalities)))
            label.control {
                span {
                    (visit.say("Allowed values", "Valeurs permises")) " "
                    span.hint { (visit.say("one a line: value | name", "une par ligne : valeur | nom")) }
                }
                textarea name="choices" rows="3" { (form.get("choices")) }
            }
            details {
                summary { (visit.say("Default and limits", "Valeur par défaut et limites")) }
                div.stack {
                    (input(form, "default", "text", visit.say("Default", "Valeur par défaut")))
                    (input(
                        form,
                        "pattern",
                        "text",
                        visit.say("Regular expression", "Expression régulière"),
                    ))
                    @for (key, name) in BOUNDS { (input(form, key, "text", visit.words(name))) }
                    (checkbox(
                        "readOnly",
                        "true",
                        form.get("readOnly") == "true",
                        visit.say("Fixed once ingested", "Figé après l'entrée"),
                    ))
                }
            }
            p.actions {
                button.primary { (visit.say("Save", "Enregistrer")) }
                @if exists {
                    button.danger name="delete" value="true" { (visit.say("Delete", "Supprimer")) }
                    a href=(visit.url("/dictionary")) { (visit.say("Cancel", "Annuler")) }
                }
            }
        }
    }
}
