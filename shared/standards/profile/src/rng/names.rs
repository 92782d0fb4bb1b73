use std::fmt;

use chartrier_finding::Finding;

use super::parts;
use crate::messages;
use crate::xml::{Element, Name};

/// The names that an element or attribute may have.
pub(super) enum NameClass {
    One(Name),
    Any { namespace: Option<String>, except: Vec<NameClass> },
    Choice(Vec<NameClass>),
}

impl NameClass {
    pub(super) fn named(written: &str, holder: &Element, namespace: &str) -> Result<Self, Finding> {
        let name = holder.tag.scope.expand(written.trim(), namespace);
        name.map(Self::One)
            .ok_or_else(|| messages::xml_unknown_prefix(written).at_line(holder.tag.line))
    }

    pub(super) fn read(element: &Element, inherited: &str) -> Result<Self, Finding> {
        let namespace = element.tag.attribute("ns").unwrap_or(inherited);
        let inner = || {
            parts(element).map(|part| Self::read(part, namespace)).collect::<Result<Vec<_>, _>>()
        };
        match element.local() {
            "name" => Self::named(&element.text(), element, namespace),
            "anyName" => Ok(Self::Any { namespace: None, except: inner()? }),
            "nsName" => Ok(Self::Any { namespace: Some(namespace.into()), except: inner()? }),
            "choice" | "except" => Ok(Self::Choice(inner()?)),
            other => Err(messages::rng_misplaced(other).at_line(element.tag.line)),
        }
    }

    pub(super) fn contains(&self, name: &Name) -> bool {
        match self {
            Self::One(one) => one.local == name.local && one.namespace == name.namespace,
            Self::Any { namespace, except } => {
                namespace.as_ref().is_none_or(|namespace| *namespace == name.namespace)
                    && !except.iter().any(|class| class.contains(name))
            }
            Self::Choice(classes) => classes.iter().any(|class| class.contains(name)),
        }
    }

    /// A name that is likely to be in the class.
    pub(super) fn example(&self) -> Name {
        match self {
            Self::One(name) => name.clone(),
            Self::Any { namespace, .. } => Name {
                namespace: namespace.as_deref().unwrap_or("urn:example").into(),
                local: "Other".into(),
            },
            Self::Choice(classes) => classes.first().map(Self::example).unwrap_or_default(),
        }
    }

    pub(super) fn single(&self) -> Option<&Name> {
        match self {
            Self::One(name) => Some(name),
            _ => None,
        }
    }
}

impl fmt::Display for NameClass {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::One(name) => formatter.write_str(&name.local),
            Self::Any { .. } => formatter.write_str("*"),
            Self::Choice(classes) => formatter.write_str(&crate::text::listed(classes)),
        }
    }
}
