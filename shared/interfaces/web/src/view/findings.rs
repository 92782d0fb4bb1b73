//! Faults and warnings, each with its place and its remedy.

use chartrier_finding::Finding;
use maud::{Markup, html};

use super::terms;
use crate::visit::Visit;

pub(crate) fn findings(visit: &Visit, found: &[Finding]) -> Markup {
    html! { @if !found.is_empty() { div.findings role="alert" { (finding_list(visit, found)) } } }
}

pub(crate) fn warnings(visit: &Visit, found: &[Finding]) -> Markup {
    html! { @if !found.is_empty() { div.findings.mild { (finding_list(visit, found)) } } }
}

fn finding_list(visit: &Visit, found: &[Finding]) -> Markup {
    html! {
        ul {
            @for finding in found {
                @let place = &finding.place;
                // A manifest spells its keys, whereas a unit's rules are set in a form.
                @let rule = place.field.as_deref().filter(|field| place.file.is_none() && field.starts_with("#management"));
                @let told = |text: &str| if rule.is_some() { html! { (with_field_names(visit, text)) } } else { with_code(text) };
                li {
                    p.place {
                        @if let Some(file) = &place.file { span { (file) } }
                        @if let Some(line) = place.line { span { (visit.say("line ", "ligne ")) (line) } }
                        @if let Some(path) = rule { span { (terms::path(visit, path)) } }
                        @else if let Some(field) = &place.field { span { code { (field) } } }
                    }
                    p.cause { (told(&visit.say(finding.cause.en.clone(), super::parser_words::in_french(&finding.cause.fr)))) }
                    p { (told(finding.remedy.get(visit.language))) }
                }
            }
        }
    }
}

/// A message sets commands and symbols between backticks.
pub(crate) fn with_code(text: &str) -> Markup {
    let is_paired = text.matches('`').count().is_multiple_of(2);
    html! {
        @if is_paired { @for (place, part) in text.split('`').enumerate() { @if place % 2 == 1 { code { (part) } } @else { (part) } } }
        @else { (text) }
    }
}

/// The keys that a message quotes, such as `HoldEndDate`, under the names that forms give them.
fn with_field_names(visit: &Visit, text: &str) -> String {
    let named = text.split_inclusive(|it: char| !it.is_ascii_alphabetic()).map(|piece| {
        let word = piece.trim_end_matches(|it: char| !it.is_ascii_alphabetic());
        match terms::field(visit, word) {
            name if name != word
                && word.chars().skip(1).any(char::is_uppercase)
                && word.chars().any(char::is_lowercase) =>
            {
                visit.say(format!("“{name}”"), format!("«\u{a0}{name}\u{a0}»"))
                    + &piece[word.len()..]
            }
            _ => piece.into(),
        }
    });
    named.collect()
}
