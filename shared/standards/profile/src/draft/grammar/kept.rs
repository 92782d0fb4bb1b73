//! The text of RELAX NG that the tree cannot show, made to mean the same in the grammar that is written.

use std::collections::BTreeMap;

use super::PREFIXES;
use crate::rng::NAMESPACE;
use crate::xml::{self, Child, Element};

/// `inherited` holds the `ns` and `datatypeLibrary` in force, where the written grammar's differ.
pub(super) fn text(element: &Element, inherited: &[(&str, &str)]) -> String {
    let declared = PREFIXES.iter().map(|(prefix, namespace)| (*prefix, *namespace)).collect();
    let missing = inherited.iter().filter(|(name, _)| element.tag.attribute(name).is_none());
    let added: String = missing.map(|(name, value)| xml::attribute(name, value)).collect();
    write(element, &added, declared, 0)
}

fn write<'a>(
    element: &'a Element,
    added: &str,
    mut declared: BTreeMap<&'a str, &'a str>,
    depth: usize,
) -> String {
    let tag = &element.tag;
    let is_pattern = tag.name.namespace == NAMESPACE
        && tag.scope.namespace("rng").is_none_or(|bound| bound == NAMESPACE);
    let name = if is_pattern { format!("rng:{}", tag.name.local) } else { tag.written.clone() };
    let mut start = format!("<{name}{added}");
    for prefix in used_prefixes(element, is_pattern) {
        let namespace = tag.scope.namespace(prefix).unwrap_or_default();
        if prefix != "xml" && declared.insert(prefix, namespace).unwrap_or_default() != namespace {
            start += &xml::attribute(format!("xmlns:{prefix}").trim_end_matches(':'), namespace);
        }
    }
    start.extend(
        tag.attributes.iter().map(|attribute| xml::attribute(&attribute.written, &attribute.value)),
    );
    // Only the patterns that hold no text are laid out afresh.
    let laid_out = is_pattern && !matches!(element.local(), "value" | "param" | "name");
    let margin = |depth| if laid_out { format!("\n{}", "  ".repeat(depth)) } else { String::new() };
    let child = |child: &'a Child| match child {
        Child::Element(inner) => margin(depth + 1) + &write(inner, "", declared.clone(), depth + 1),
        Child::Comment(comment) => margin(depth + 1) + &self::comment(comment),
        Child::Text(text) if laid_out && xml::is_blank(text) => String::new(),
        Child::Text(text) => xml::escape_text(text).replace('\n', "&#10;"),
    };
    match element.children.iter().map(child).collect::<String>() {
        inside if inside.is_empty() => format!("{start}/>"),
        inside => format!("{start}>{inside}{}</{name}>", margin(depth)),
    }
}

fn used_prefixes(element: &Element, is_pattern: bool) -> Vec<&str> {
    let tag = &element.tag;
    let prefix = |written| Some(str::split_once(written, ':')?.0.trim());
    let texts = element.children.iter().filter_map(|child| match child {
        Child::Text(text) if is_pattern => Some(text.as_str()),
        _ => None,
    });
    let names = tag
        .attributes
        .iter()
        .map(|attribute| attribute.written.as_str())
        .chain(tag.attribute("name"))
        .chain(texts);
    let own = (!is_pattern).then(|| prefix(&tag.written).unwrap_or_default());
    names
        .filter_map(prefix)
        .filter(|prefix| tag.scope.namespace(prefix).is_some())
        .chain(own)
        .collect()
}

/// An XML comment on one line.
pub(super) fn comment(text: &str) -> String {
    format!("<!-- {} -->", xml::collapse(text).replace("--", "- -").replace("--", "- -"))
}
