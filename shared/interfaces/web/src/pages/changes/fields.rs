//! Changing one field in all the units of a selection.

use chartrier_profile::field::{Field, FieldType, flatten};
use maud::html;
use serde_json::{Value, json};

use crate::failure::{Failure, Result};
use crate::messages;
use crate::pages::selection::{act_page, selection};
use crate::params::Params;
use crate::rest::OWN;
use crate::view::{input, iso_date, select, terms};
use crate::visit::Visit;

/// Those of SEDA and of the dictionary that hold a plain value.
async fn plain_fields(visit: &Visit) -> Vec<Field> {
    let mut fields = Vec::new();
    for route in ["schemes/seda2", "dictionary"] {
        let scheme: Value = visit.get(&format!("{OWN}/{route}")).await.unwrap_or_default();
        fields.extend(
            serde_json::from_value::<Vec<Field>>(scheme["fields"].clone()).unwrap_or_default(),
        );
    }
    fields.retain(|field| {
        flatten(std::slice::from_ref(field)).len() == 1
            && field.kind != FieldType::Object
            && !field.read_only
    });
    fields
}

pub(in crate::pages) async fn show(visit: Visit) -> Result {
    let (visit, form, fields) = (&visit, &visit.query, plain_fields(&visit).await);
    let verbs = [
        ("set", visit.say("Set it to the value", "Lui donner la valeur")),
        (
            "add",
            visit.say("Add the value to those that it has", "Ajouter la valeur à celles qu'il a"),
        ),
        (
            "replace",
            visit.say("Replace a text in it by the value", "Y remplacer un texte par la valeur"),
        ),
        (
            "remove",
            visit.say(
                "Remove the value, or without one the field",
                "Retirer la valeur ou, sans valeur, le champ",
            ),
        ),
    ];
    let controls = html! {
        (select(form, "target", visit.say("Field", "Champ"), fields.iter().map(|field| (&*field.name, &*field.label))))
        (select(form, "verb", visit.say("Change", "Modification"), verbs))
        (input(form, "new", "text", visit.say("Value", "Valeur")))
        (input(form, "old", "text", visit.say("Text to replace, if any", "Texte à remplacer, le cas échéant")))
        p { button.primary { (visit.say("See what will change", "Voir ce qui va changer")) } }
    };
    act_page(visit, html! {}, controls).await
}

/// A choice may be typed by its name.
fn typed_value(visit: &Visit, field: &Field, text: &str) -> Value {
    let is_named = |name: &str| terms::code(visit, name).to_lowercase() == text.to_lowercase();
    match (field.choices.iter().find(|choice| is_named(&choice.name)), field.kind) {
        (Some(choice), _) => choice.value.clone(),
        (_, FieldType::Date) => iso_date(text).into(),
        (_, FieldType::Boolean) if is_named(visit.say("yes", "oui")) => true.into(),
        (_, FieldType::Boolean) if is_named(visit.say("no", "non")) => false.into(),
        (_, FieldType::Long | FieldType::Double) => {
            serde_json::from_str(&text.replace(',', visit.say(",", "."))).unwrap_or(text.into())
        }
        _ => text.into(),
    }
}

fn escaped(text: &str, special: &str) -> String {
    text.chars()
        .flat_map(|letter| special.contains(letter).then_some('\\').into_iter().chain([letter]))
        .collect()
}

pub(in crate::pages) async fn apply(visit: Visit, form: Params) -> Result {
    let field = plain_fields(&visit)
        .await
        .into_iter()
        .find(|field| field.name == form.get("target"))
        .ok_or_else(Failure::not_found)?;
    let (name, value) =
        (&*field.name, form.given("new").map(|text| typed_value(&visit, &field, text)));
    let action = match (form.get("verb"), value) {
        ("replace", _) if form.given("old").is_some() => json!({"$setregex": {
            "$target": name,
            "$controlPattern": escaped(form.untrimmed("old"), r"\.+*?()|[]{}^$"),
            "$updatePattern": escaped(form.untrimmed("new"), r"\$"),
        }}),
        ("remove", None) => json!({"$unset": [name]}),
        ("remove", Some(value)) => json!({"$pull": {name: [value]}}),
        ("add", Some(value)) => json!({"$add": {name: [value]}}),
        ("set", Some(value)) => json!({"$set": {name: value}}),
        _ => return Err(Failure::invalid(messages::web_value_needed())),
    };
    let mut body = selection(&form);
    body["$action"] = json!([action]);
    super::preview_or_start(&visit, &form, "units", &body).await
}
