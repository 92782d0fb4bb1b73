//! Small pieces that many pages share.

use maud::{Markup, Render, html};
use serde_json::Value;

use super::{Icon, terms};
use crate::visit::{Visit, Words};

pub(crate) fn card(title: &str, body: Markup) -> Markup {
    html! { section.card { h2 { (title) } (body) } }
}

/// What stands where there is nothing to list.
pub(crate) fn empty(icon: Icon, title: &str, advice: impl Render) -> Markup {
    html! { div.empty { (icon) p { strong { (title) } } p { (advice) } } }
}

pub(crate) fn no_result(visit: &Visit) -> Markup {
    empty(
        Icon::Search,
        visit.say(
            "There is no result for your search",
            "Il n'y a aucun résultat pour votre recherche",
        ),
        visit.say(
            "Check the spelling, or use fewer criteria.",
            "Vérifiez l'orthographe, ou retirez des critères.",
        ),
    )
}

/// Says that something went well.
pub(crate) fn notice(text: impl Render) -> Markup {
    html! { p.notice role="status" { (Icon::Check) span { (text) } } }
}

/// One of the logbook's outcomes, in colour, picture and word.
pub(crate) fn outcome(visit: &Visit, code: &str) -> Markup {
    let (class, icon, words) = match code {
        "OK" => ("ok", Icon::Check, ["Success", "Succès"]),
        "WARNING" => ("warning", Icon::Warning, ["Warning", "Avertissement"]),
        "KO" | "FATAL" => ("ko", Icon::Cross, ["Failure", "Échec"]),
        _ => ("running", Icon::Hourglass, ["In progress", "En cours"]),
    };
    html! { span class={ "badge " (class) } { (icon) (visit.words(words)) } }
}

/// A heading that starts with `>` is of numbers.
pub(crate) fn table(visit: &Visit, headings: &[Words], rows: Markup) -> Markup {
    html! {
        div.scroll tabindex="0" {
            table {
                thead {
                    tr {
                        @for heading in headings {
                            th.figure[heading[0].starts_with('>')] scope="col" {
                                (visit.words(*heading).trim_start_matches('>'))
                            }
                        }
                    }
                }
                tbody { (rows) }
            }
        }
    }
}

/// Named values. Those that are empty are left out.
pub(crate) fn facts<N: Render>(rows: impl IntoIterator<Item = (N, Markup)>) -> Markup {
    html! {
        dl.facts {
            @for (name, value) in rows {
                @if !value.0.is_empty() { div { dt { (name) } dd { (value) } } }
            }
        }
    }
}

/// Any JSON value, with the known fields under their names.
pub(crate) fn value(visit: &Visit, shown: &Value) -> Markup {
    html! {
        @match shown {
            Value::Null => {}
            Value::Bool(true) => (visit.say("Yes", "Oui")),
            Value::Bool(false) => (visit.say("No", "Non")),
            Value::Number(number) => (number.to_string()),
            Value::String(text) => (text),
            Value::Array(items) => @if !items.is_empty() {
                ul.values { @for item in items { li { (value(visit, item)) } } }
            },
            Value::Object(members) if members.contains_key("dValue") => {
                (shown["dValue"].to_string().trim_end_matches(".0").replace('.', visit.say(".", ","))) "\u{a0}" (terms::code(visit, shown["unit"].as_str().unwrap_or_default()))
            }
            Value::Object(members) => @if !members.is_empty() {
                (facts(members.iter().map(|(key, member)| (terms::field(visit, key), self::member(visit, key, member)))))
            },
        }
    }
}

/// The same for the value of a known field, which may be a code, a date, a size or an id.
pub(crate) fn member(visit: &Visit, key: &str, shown: &Value) -> Markup {
    const CODED: [&str; 14] = [
        "TypeDetail",
        "StringSize",
        "FinalAction",
        "DescriptionLevel",
        "GlobalStatus",
        "LogType",
        "role",
        "auditActions",
        "IntermediaryVersion",
        "LegalStatus",
        "Type",
        "ActionList",
        "kind",
        "auditType",
    ];
    match shown {
        Value::Array(items) if !items.is_empty() => {
            html! { ul.values { @for item in items { li { (member(visit, key, item)) } } } }
        }
        Value::String(code) if CODED.contains(&key) => html! { (terms::code(visit, code)) },
        Value::String(id)
            if ["Hash", "fingerprint"].contains(&key)
                || id.parse::<chartrier_ports::OperationId>().is_ok() =>
        {
            html! { code { (id) } }
        }
        Value::String(date)
            if key.ends_with("Date")
                || ["date", "LastModified", "EvDateTimeReq"].contains(&key) =>
        {
            html! { (visit.date(date)) }
        }
        Value::Number(size) if ["bytes", "Size", "MaxSize"].contains(&key) => {
            html! { (visit.size(size.as_u64().unwrap_or_default())) }
        }
        _ => value(visit, shown),
    }
}

pub(crate) fn print_button(visit: &Visit) -> Markup {
    html! { button.primary type="button" data-print { (visit.say("Print", "Imprimer")) } }
}

/// Links between the views of one thing: each an address, a name, and whether it is shown.
pub(crate) fn tabs<'a>(
    label: &str,
    views: impl IntoIterator<Item = (String, &'a str, bool)>,
) -> Markup {
    html! {
        nav.tabs aria-label=(label) {
            @for (url, name, shown) in views {
                a href=(url) aria-current=[shown.then_some("page")] { (name) }
            }
        }
    }
}

/// A table of changes, each a `field` with its old and its new value under these two keys.
pub(crate) fn differences(visit: &Visit, changes: &[Value], [old, new]: [&str; 2]) -> Markup {
    let rows = html! {
        @for change in changes {
            tr {
                @let path = change["field"].as_str().unwrap_or_default();
                @let key = path.rsplit('.').next().unwrap_or(path);
                th scope="row" { (terms::path(visit, path)) }
                td { del { (member(visit, key, &change[old])) } }
                td { ins { (member(visit, key, &change[new])) } }
            }
        }
    };
    html! { div.differences { (table(visit, &[["Field", "Champ"], ["Before", "Avant"], ["After", "Après"]], rows)) } }
}
