use std::rc::Rc;

use chartrier_finding::Finding;

use super::{Attributes, is_name};
use crate::limits::MAX_NAME_BYTES;
use crate::messages;

pub(crate) const XLINK: &str = "http://www.w3.org/1999/xlink";
const XSI: &str = "http://www.w3.org/2001/XMLSchema-instance";
const XML: &str = "http://www.w3.org/XML/1998/namespace";

/// The namespaces that always get the same prefix, whichever one the sender chose.
const USUAL_PREFIXES: [(&str, &str); 3] = [("xml", XML), ("xlink", XLINK), ("xsi", XSI)];

struct Binding {
    prefix: String,
    namespace: Rc<str>,
    depth: usize,
}

/// The prefixes in force. The default namespace has the empty prefix.
pub(super) struct Namespaces(Vec<Binding>);

impl Namespaces {
    pub(super) fn new() -> Self {
        let binding = |(prefix, namespace): (&str, &str)| Binding {
            prefix: prefix.into(),
            namespace: namespace.into(),
            depth: 0,
        };
        Self([("xml", XML), ("", "")].map(binding).into())
    }

    pub(super) fn count(&self) -> usize {
        self.0.len()
    }

    pub(super) fn bind(&mut self, prefix: &str, namespace: &str, depth: usize) {
        if !self.resolve(prefix).is_ok_and(|current| **current == *namespace) {
            self.0.push(Binding { prefix: prefix.into(), namespace: namespace.into(), depth });
        }
    }

    /// Forgets what the element at this depth declared.
    pub(super) fn leave(&mut self, depth: usize) {
        while self.0.pop_if(|binding| binding.depth >= depth).is_some() {}
    }

    pub(super) fn resolve(&self, prefix: &str) -> Result<&Rc<str>, Finding> {
        // On some processors `memcmp` stalls on the dangling pointer of an empty string.
        let binding = self.0.iter().rfind(|binding| binding.prefix.bytes().eq(prefix.bytes()));
        let namespace = binding.map(|binding| &binding.namespace);
        namespace
            .filter(|namespace| prefix.is_empty() || !namespace.is_empty())
            .ok_or_else(|| messages::xml_undeclared_prefix(prefix))
    }

    /// Makes attributes readable without their context: a usual prefix, or their own declaration.
    pub(super) fn settle(&self, attributes: &mut Attributes) -> Result<(), Finding> {
        let mut declarations = Attributes::new();
        for (name, _) in attributes.iter_mut() {
            let (prefix, local) = split_name(name)?;
            if prefix.is_empty() {
                continue;
            }
            let namespace = self.resolve(prefix)?;
            if let Some((usual, _)) =
                USUAL_PREFIXES.iter().find(|(_, known)| **known == **namespace)
            {
                *name = format!("{usual}:{local}");
                continue;
            }
            let is_taken = USUAL_PREFIXES.iter().any(|(usual, _)| *usual == prefix);
            let prefix = if is_taken { format!("{prefix}-other") } else { prefix.to_owned() };
            let declaration = (format!("xmlns:{prefix}"), namespace.to_string());
            if !declarations.contains(&declaration) {
                declarations.push(declaration);
            }
            *name = format!("{prefix}:{local}");
        }
        let is_repeated = |index: &usize| {
            attributes[..*index].iter().any(|(name, _)| *name == attributes[*index].0)
        };
        if let Some(index) = (1..attributes.len()).find(is_repeated) {
            return Err(messages::xml_repeated_attribute(&attributes[index].0));
        }
        attributes.append(&mut declarations);
        Ok(())
    }
}

/// The prefix, which may be empty, and the local name.
pub(super) fn split_name(name: &str) -> Result<(&str, &str), Finding> {
    if name.len() > MAX_NAME_BYTES {
        return Err(messages::xml_name_too_long(MAX_NAME_BYTES));
    }
    if is_name(name) {
        return Ok(("", name));
    }
    let parts = name.split_once(':').filter(|(prefix, local)| is_name(prefix) && is_name(local));
    parts.ok_or_else(|| messages::xml_bad_name(name))
}
