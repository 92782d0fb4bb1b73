//! Draws the controls of a field from its scheme. What the scheme does not know is drawn from its value.

use chartrier_profile::field::{Cardinality, Field, FieldType};
use maud::{Markup, html};
use serde_json::Value;

use super::draft::{DATE, END, FIELD, GROUP, LIST, LITERAL, TEXT};
use crate::json::{items, plain};
use crate::view::{Icon, terms};
use crate::visit::Visit;

/// A text longer than this gets several lines.
const LINE_CHARACTERS: usize = 120;

pub(super) fn controls(visit: &Visit, field: &Field, value: &Value) -> Markup {
    let given = items(value);
    let blank = [field
        .default
        .as_ref()
        .and_then(|default| items(default).first().cloned())
        .unwrap_or_default()];
    let is_repeatable = !field.read_only && (field.cardinality.is_repeated() || value.is_array());
    let labelled = |english, french| format!("{}{}", visit.say(english, french), field.label);
    html! {
        div.occurrences {
            input type="hidden" name=(if value.is_array() { LIST } else { FIELD }) value=(field.name);
            @for item in if given.is_empty() && !field.read_only { &blank[..] } else { given } {
                div.occurrence {
                    (occurrence(visit, field, item))
                    @if is_repeatable {
                        button.quiet type="button" data-remove
                            aria-label=(labelled("Remove this value of ", "Retirer cette valeur de ")) {
                            (Icon::Cross)
                        }
                    }
                }
            }
            @if is_repeatable {
                button.plain type="button" data-add
                    aria-label=(labelled("Add a value to ", "Ajouter une valeur à ")) {
                    (Icon::Plus) (visit.say("Add a value", "Ajouter une valeur"))
                }
            }
            input type="hidden" name=(END);
        }
    }
}

fn occurrence(visit: &Visit, field: &Field, item: &Value) -> Markup {
    if field.read_only || item.is_array() {
        return html! {
            input type="hidden" name=(LITERAL) value=(item.to_string()) data-kept; span { (plain(item)) }
        };
    }
    if item.is_object() || item.is_null() && !field.children.is_empty() {
        return group(visit, field, item);
    }
    let (text, label) = (plain(item), &field.label);
    let choices = choices(visit, field, item);
    let is_long = field.path.starts_with("Description") && field.kind == FieldType::Text
        || text.contains('\n')
        || text.chars().count() > LINE_CHARACTERS;
    html! {
        @if !choices.is_empty() {
            select name=(LITERAL) aria-label=(label) {
                option value="" {}
                @for (value, name) in choices {
                    option value=(value.to_string()) selected[value == *item] { (name) }
                }
            }
        } @else if is_long {
            // A parser drops the first line break of a text area.
            textarea name=(TEXT) rows="4" aria-label=(label) { "\n" (text) }
        } @else {
            @let is_number = item.is_number() || matches!(field.kind, FieldType::Long | FieldType::Double);
            @let is_date = field.kind == FieldType::Date;
            input name=(if is_number { LITERAL } else if is_date { DATE } else { TEXT })
                value=(if is_date && text.len() == 10 { visit.day(&text) } else { text }) aria-label=(label)
                inputmode=[is_number.then_some("decimal")] placeholder=[is_date.then(|| visit.say("DD/MM/YYYY", "JJ/MM/AAAA"))];
        }
    }
}

/// The values allowed, and the present one even if it no longer is.
fn choices(visit: &Visit, field: &Field, item: &Value) -> Vec<(Value, String)> {
    let mut choices: Vec<(Value, String)> =
        match field.kind == FieldType::Boolean || item.is_boolean() {
            true => vec![
                (true.into(), visit.say("Yes", "Oui").into()),
                (false.into(), visit.say("No", "Non").into()),
            ],
            false => field
                .choices
                .iter()
                .map(|choice| (choice.value.clone(), terms::code(visit, &choice.name).into()))
                .collect(),
        };
    if !choices.is_empty() && !item.is_null() && choices.iter().all(|choice| choice.0 != *item) {
        choices.push((item.clone(), plain(item)));
    }
    choices
}

/// The members that are filled or required; the others fold away when there are many.
fn group(visit: &Visit, field: &Field, item: &Value) -> Markup {
    let members = with_undeclared(&field.children, item);
    let is_shown = |(position, member): &(usize, &Field)| {
        members.len() <= 6
            || member.cardinality.is_required()
            || !item[&member.name].is_null()
            || item.is_null() && *position < 3
    };
    let (shown, folded): (Vec<_>, Vec<_>) = members.iter().enumerate().partition(is_shown);
    let draw = |members: &[(usize, &Field)]| {
        html! {
            @for (_, member) in members {
                div.member {
                    span { (label(visit, member)) } (controls(visit, member, &item[&member.name]))
                }
            }
        }
    };
    html! {
        div.group role="group" aria-label=(field.label) {
            input type="hidden" name=(GROUP);
            (draw(&shown))
            @if !folded.is_empty() {
                details { summary { (visit.say("Other fields", "Autres champs")) } (draw(&folded)) }
            }
            input type="hidden" name=(END);
        }
    }
}

pub(super) fn label(visit: &Visit, field: &Field) -> Markup {
    html! {
        (terms::label(visit, &field.label, &field.name))
        @if field.cardinality.is_required() {
            " " abbr title=(visit.say("required", "obligatoire")) { "*" }
        }
    }
}

/// The declared fields, then a plain one for each other member, so that saving loses none.
pub(super) fn with_undeclared(declared: &[Field], values: &Value) -> Vec<Field> {
    let names = values.as_object().into_iter().flat_map(|members| members.keys());
    let others =
        names.filter(|name| declared.iter().all(|field| field.name != **name)).map(|name| {
            let mut field = Field::new("", FieldType::Text, Cardinality::One);
            (field.name, field.label) = (name.clone(), name.clone());
            field
        });
    declared.iter().cloned().chain(others).collect()
}
