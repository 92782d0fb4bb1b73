//! Attributes typed `ID` must be unique, and those typed `IDREF` must name one of them.

use std::collections::{HashMap, HashSet};

use chartrier_finding::Finding;

use super::pattern::Pattern;
use super::{Fault, Grammar};
use crate::limits::MAX_FINDINGS;
use crate::messages;
use crate::xml::{self, Name, Tag};

#[derive(Default)]
pub(super) struct Identifiers<'g> {
    /// By element: each such attribute, and whether it declares an identifier or refers to some.
    typed: HashMap<&'g Name, Vec<(&'g Name, bool)>>,
    declared: HashSet<String>,
    referred: Vec<(String, u64)>,
    repeated: Vec<Finding>,
}

impl<'g> Identifiers<'g> {
    pub(super) fn new(grammar: &'g Grammar) -> Self {
        let mut identifiers = Self::default();
        for element in &grammar.declarations {
            let Some(element_name) = element.names.single() else { continue };
            let mut waiting = vec![element.content];
            while let Some(pattern) = waiting.pop().map(|id| grammar.patterns.get(id)) {
                waiting.extend(pattern.inner());
                if let Pattern::Attribute(index) = pattern
                    && let Some(name) = grammar.declarations[index].names.single()
                    && let Pattern::Data { index, .. } =
                        grammar.patterns.get(grammar.declarations[index].content)
                    && let kind @ ("ID" | "IDREF" | "IDREFS") = grammar.data[index].datatype.name()
                {
                    identifiers.typed.entry(element_name).or_default().push((name, kind == "ID"));
                }
            }
        }
        identifiers
    }

    pub(super) fn note(&mut self, tag: &Tag) {
        let Some(typed) = self.typed.get(&tag.name) else { return };
        for attribute in &tag.attributes {
            let Some((_, declares)) = typed.iter().find(|(name, _)| **name == attribute.name)
            else {
                continue;
            };
            for word in xml::words(&attribute.value) {
                if !declares {
                    self.referred.push((word.into(), tag.line));
                } else if !self.declared.insert(word.into()) && self.repeated.len() < MAX_FINDINGS {
                    self.repeated.push(
                        messages::profile_id_repeated(word)
                            .at_line(tag.line)
                            .at_field(&tag.name.local),
                    );
                }
            }
        }
    }

    pub(super) fn faults(self) -> impl Iterator<Item = Fault> {
        let dangling = self.referred.into_iter().filter(move |(id, _)| !self.declared.contains(id));
        let dangling = dangling.map(|(id, line)| messages::profile_id_unknown(id).at_line(line));
        self.repeated
            .into_iter()
            .chain(dangling)
            .map(|finding| Fault { finding, declared_at: None })
    }
}
