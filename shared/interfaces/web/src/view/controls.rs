//! Labelled controls, filled from the parameters that they set.

use maud::{Markup, html};

use crate::params::Params;
use crate::visit::Visit;

pub(crate) fn input(params: &Params, name: &str, kind: &str, label: &str) -> Markup {
    html! { label.control { span { (label) } input type=(kind) name=(name) value=(params.get(name)); } }
}

/// Not the browser's own control, which follows the browser's language and is slow for old dates.
pub(crate) fn day_input(visit: &Visit, params: &Params, name: &str, label: &str) -> Markup {
    html! {
        label.control {
            span { (label) }
            input name=(name) value=(visit.day(params.get(name))) placeholder=(visit.say("DD/MM/YYYY", "JJ/MM/AAAA"));
        }
    }
}

/// Each choice is a value and its name.
pub(crate) fn select<'a>(
    params: &Params,
    name: &str,
    label: &str,
    choices: impl IntoIterator<Item = (&'a str, &'a str)>,
) -> Markup {
    html! {
        div.control {
            label for={ "choice-" (name) } { (label) }
            select id={ "choice-" (name) } name=(name) {
                @for (value, text) in choices {
                    option value=(value) selected[params.get(name) == value] { (text) }
                }
            }
        }
    }
}

pub(crate) fn checkbox(name: &str, value: &str, checked: bool, label: &str) -> Markup {
    html! { label.tick { input type="checkbox" name=(name) value=(value) checked[checked]; (label) } }
}

/// What is chosen comes first, in its own order, so that saving does not rearrange it.
pub(crate) fn ticks(field: &str, label: &str, chosen: &[&str], offered: &[(&str, &str)]) -> Markup {
    html! {
        fieldset.ticks.listed.long {
            legend { (label) }
            @for id in chosen { (checkbox(field, id, true, offered.iter().find(|choice| choice.0 == *id).map_or(id, |choice| choice.1))) }
            @for (id, name) in offered.iter().filter(|choice| !chosen.contains(&choice.0)) { (checkbox(field, id, false, name)) }
        }
    }
}

/// Carries parameters through a form.
pub(crate) fn hidden(params: &Params) -> Markup {
    html! { @for (name, value) in params.pairs() { input type="hidden" name=(name) value=(value); } }
}
