//! XML as the validators see it: a stream of events for manifests, a tree for profiles.

mod events;
mod tree;

use std::sync::Arc;

pub(crate) use events::{Event, Events};
pub(crate) use tree::{Child, Element};

const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";
pub(crate) const XLINK_NAMESPACE: &str = "http://www.w3.org/1999/xlink";

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Name {
    pub(crate) namespace: String,
    pub(crate) local: String,
}

#[derive(Clone, Debug)]
pub(crate) struct Attribute {
    pub(crate) name: Name,
    /// The name as written, with its prefix.
    pub(crate) written: String,
    pub(crate) value: String,
}

/// A start tag.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tag {
    pub(crate) name: Name,
    pub(crate) written: String,
    pub(crate) attributes: Vec<Attribute>,
    pub(crate) scope: Scope,
    pub(crate) line: u64,
}

impl Tag {
    pub(crate) fn attribute(&self, written: &str) -> Option<&str> {
        self.attributes
            .iter()
            .find(|attribute| attribute.written == written)
            .map(|found| found.value.as_str())
    }
}

/// The namespace of each prefix in force; the default namespace has the empty prefix.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scope(Arc<std::collections::BTreeMap<String, String>>);

impl Scope {
    pub(crate) fn namespace(&self, prefix: &str) -> Option<&str> {
        if prefix == "xml" { Some(XML_NAMESPACE) } else { self.0.get(prefix).map(String::as_str) }
    }

    pub(crate) fn bindings(&self) -> impl Iterator<Item = (&String, &String)> {
        self.0.iter()
    }

    /// Expands `prefix:local`, or a bare name into `default`. `None` if the prefix is not declared.
    pub(crate) fn expand(&self, written: &str, default: &str) -> Option<Name> {
        let (namespace, local) = match written.split_once(':') {
            Some((prefix, local)) => (self.namespace(prefix)?, local),
            None => (default, written),
        };
        Some(Name { namespace: namespace.into(), local: local.into() })
    }
}

pub(crate) fn is_space(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\n' | '\r')
}

pub(crate) fn is_blank(text: &str) -> bool {
    text.chars().all(is_space)
}

pub(crate) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(is_space).filter(|word| !word.is_empty())
}

pub(crate) fn collapse(text: &str) -> String {
    words(text).collect::<Vec<_>>().join(" ")
}

/// An element's place, from its ancestors' names and its own: the last few, which tell it apart.
pub(crate) fn path(names: &[&str]) -> String {
    const SHOWN: usize = 4;
    names[names.len().saturating_sub(SHOWN)..].join("/")
}

/// Whether a text may name an element, without a prefix.
pub(crate) fn is_name(text: &str) -> bool {
    !text.contains(is_space)
        && crate::xsd::Datatype::new("NCName", &[]).is_ok_and(|name| name.allows(text))
}

/// The name of an element or attribute in a draft, and its namespace unless that is `usual`.
pub(crate) fn short_name(name: &Name, usual: &str) -> (String, Option<String>) {
    match name.namespace.as_str() {
        namespace if namespace == usual => (name.local.clone(), None),
        XML_NAMESPACE => (format!("xml:{}", name.local), None),
        XLINK_NAMESPACE => (format!("xlink:{}", name.local), None),
        other => (name.local.clone(), Some(other.into())),
    }
}

/// Escapes markup, and the characters in `also`.
fn escape(text: &str, also: &[char]) -> String {
    let one = |character| match character {
        '&' => "&amp;".into(),
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        _ if character == '\r' || also.contains(&character) => {
            format!("&#{};", u32::from(character))
        }
        _ => String::from(character),
    };
    text.chars().map(one).collect()
}

pub(crate) fn escape_text(text: &str) -> String {
    escape(text, &[])
}

/// ` name="value"`, with its leading space.
pub(crate) fn attribute(name: &str, value: &str) -> String {
    format!(" {name}=\"{}\"", escape(value, &['"', '\n', '\t']))
}
