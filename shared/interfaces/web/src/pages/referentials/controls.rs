//! The controls of a record's form: how each is drawn, and read back.

use maud::{Markup, html};
use serde_json::Value;

use super::catalogue::Control;
use crate::failure::{Failure, Result};
use crate::messages;
use crate::pages::choices::{RecordChoices, UnitChoices};
use crate::params::Params;
use crate::view::{checkbox, input, select, terms, ticks};
use crate::visit::Visit;

/// The button that shows the form again, with the units that some words find.
pub(super) const FIND: &str = "find";

pub(super) fn read(form: &Params, field: &str, control: Control) -> Result<Value> {
    let text = form.get(field);
    Ok(match control {
        Control::Flag(_) => (text == "true").into(),
        Control::SomeOf(_) => form.all(field).into(),
        Control::Lines | Control::OpenList(_) | Control::Records(_) | Control::Units => form
            .all(field)
            .into_iter()
            .flat_map(str::lines)
            .map(str::trim)
            .filter(|line| !line.is_empty())
            .collect(),
        _ if text.is_empty() => Value::Null,
        Control::Json => serde_json::from_str(text)
            .map_err(|error| Failure::invalid(messages::web_not_json(error).at_field(field)))?,
        _ => text.replace("\r\n", "\n").into(),
    })
}

pub(super) async fn draw(visit: &Visit, form: &Params, field: &str, control: Control) -> Markup {
    let label = terms::field(visit, field.rsplit('.').next().unwrap_or(field));
    let area = |hint: &str| {
        html! {
            label.control {
                span { (label) " " span.hint { (hint) } }
                textarea name=(field) rows="3" { (form.all(field).join("\n")) }
            }
        }
    };
    match control {
        Control::Line if field == "RuleDuration" => html! {
        (input(form, field, "text", label))
        small { (visit.say("A number, or unlimited. A hold may have none.", "Un nombre, ou illimitée. Un gel peut ne pas en avoir.")) }
        },
        Control::Line => input(form, field, "text", label),
        Control::Paragraph => area(""),
        Control::Lines => area(visit.say("one a line", "un par ligne")),
        Control::Json => area("JSON"),
        Control::Suggested(values) => html! {
            label.control { span { (label) } input name=(field) value=(form.get(field)) list={ "values-" (field) }; }
            datalist id={ "values-" (field) } { @for value in values { option value=(value.trim()) {} } }
        },
        Control::OpenList(values) => html! {
            (ticks(field, label, &form.all(field), &Vec::from_iter(values.iter().map(|value| (*value, *value)))))
            (input(&Params::default(), field, "text", visit.say("Another", "Autre")))
        },
        Control::Record(name) => RecordChoices::of(visit, name).await.select(
            form,
            field,
            label,
            visit.say("None", "Aucun"),
        ),
        Control::Records(name) => match RecordChoices::of(visit, name).await.all() {
            Some(offered) => ticks(field, label, &form.all(field), &offered),
            None => area(visit.say("identifiers, one a line", "identifiants, un par ligne")),
        },
        Control::Unit => units(visit, form, field, label, true).await,
        Control::Units => units(visit, form, field, label, false).await,
        Control::Flag(_) => checkbox(field, "true", form.get(field) == "true", label),
        Control::OneOf(codes) => select(form, field, label, terms::choices(visit, codes)),
        Control::SomeOf(codes) => html! {
            fieldset.ticks {
                legend { (label) }
                @for code in codes {
                    (checkbox(field, code, form.all(field).contains(code), terms::code(visit, code)))
                }
            }
        },
    }
}

async fn units(visit: &Visit, form: &Params, field: &str, label: &str, is_single: bool) -> Markup {
    let (chosen, words) = (form.all(field), format!("{FIND}-{field}"));
    let choices = UnitChoices::find(visit, &chosen, form.given(&words)).await;
    html! {
        fieldset.ticks.listed {
            legend { (label) }
            @if is_single { label.tick { input type="radio" name=(field) value="" checked[chosen.is_empty()]; (visit.say("None", "Aucune")) } }
            (choices.controls(if is_single { "radio" } else { "checkbox" }, field))
            div.search-box {
                @let hint = visit.say("Find a unit by its words", "Trouver une unité par ses mots");
                input type="search" name=(words) value=(form.get(&words)) placeholder=(hint) aria-label=(hint) data-finds;
                button formnovalidate name=(FIND) value="yes" { (visit.say("Search", "Rechercher")) }
            }
        }
    }
}
