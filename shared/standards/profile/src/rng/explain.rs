//! Turns what matching noted into findings that say what was expected.

use std::collections::HashSet;
use std::rc::Rc;

use chartrier_finding::Finding;

use super::derive::{Matcher, Order};
use super::pattern::{Id, Pattern};
use super::{Declaration, Fault};
use crate::messages;
use crate::text::listed;
use crate::xml::{self, Attribute, Name};

/// An element of the manifest.
#[derive(Default)]
pub(super) struct Position {
    pub(super) name: Name,
    pub(super) line: u64,
    pub(super) parent: Option<Rc<Position>>,
}

impl Position {
    fn path(&self) -> String {
        let chain = std::iter::successors(Some(self), |position| position.parent.as_deref());
        let mut names: Vec<&str> = chain.map(|position| position.name.local.as_str()).collect();
        names.pop();
        names.reverse();
        xml::path(&names)
    }
}

#[derive(Clone)]
pub(super) enum Problem {
    /// The element has no place here.
    Unexpected,
    /// The element comes while others are still required.
    Early,
    /// The start tag, or the element, ends while something is still required.
    Incomplete,
    /// The element is required, and has no value.
    Empty,
    Attribute(Rc<Attribute>),
    Text(Rc<str>),
}

#[derive(Clone)]
pub(super) struct Mismatch {
    pub(super) problem: Problem,
    /// The declaration whose content was being matched, and what it still expected.
    pub(super) declaration: Option<usize>,
    pub(super) state: Id,
    pub(super) position: Rc<Position>,
}

impl<'g> Matcher<'g> {
    pub(super) fn explain(&mut self, mismatch: &Mismatch) -> Fault {
        let (state, position) = (mismatch.state, &mismatch.position);
        let (finding, blamed) = match &mismatch.problem {
            Problem::Unexpected => (self.unexpected(state, &position.name), None),
            Problem::Early | Problem::Incomplete => self.missing(mismatch),
            Problem::Empty => (messages::profile_value_empty(&position.name.local), None),
            Problem::Attribute(attribute) => self.wrong_attribute(state, attribute),
            Problem::Text(text) => match self.expected_values(state) {
                expected if expected.is_empty() => (messages::profile_text_unexpected(text), None),
                expected => (messages::profile_value_refused(text, expected), None),
            },
        };
        let blamed = blamed.or(mismatch.declaration.map(|index| &self.grammar.declarations[index]));
        let finding = finding.at_line(position.line).at_field(position.path());
        Fault { finding, declared_at: blamed.map(|declaration| declaration.line) }
    }

    fn unexpected(&mut self, state: Id, name: &Name) -> Finding {
        let next = self.next_elements(state, Order::Strict);
        let expected = next.iter().map(|index| &self.grammar.declarations[*index].names);
        match expected
            .clone()
            .filter_map(|names| names.single())
            .find(|other| other.local == name.local)
        {
            Some(other) => {
                messages::profile_namespace_differs(&name.local, &name.namespace, &other.namespace)
            }
            None if next.is_empty() => messages::profile_element_surplus(&name.local),
            None => messages::profile_element_unexpected(&name.local, listed(expected)),
        }
    }

    fn missing(&self, mismatch: &Mismatch) -> (Finding, Option<&'g Declaration>) {
        let name = &mismatch.position.name.local;
        let attributes = self.required(mismatch.state, true);
        let required = if attributes.is_empty() {
            self.required(mismatch.state, false)
        } else {
            attributes.clone()
        };
        let names = listed(required.iter().map(|declaration| &declaration.names));
        let finding = match mismatch.problem {
            _ if required.is_empty() => messages::profile_content_refused(name),
            Problem::Early => messages::profile_element_missing_before(names, name),
            _ if attributes.is_empty() => messages::profile_element_missing(names, name),
            _ => messages::profile_attribute_missing(names, name),
        };
        (finding, required.first().copied())
    }

    /// The attributes, or else the elements, of which one must come first.
    fn required(&self, id: Id, attributes: bool) -> Vec<&'g Declaration> {
        match self.patterns.get(id) {
            _ if self.patterns.nullable(id) => Vec::new(),
            Pattern::Attribute(index) if attributes => vec![&self.grammar.declarations[index]],
            Pattern::Element(index) if !attributes => vec![&self.grammar.declarations[index]],
            Pattern::Choice(branches) => {
                branches.iter().flat_map(|branch| self.required(*branch, attributes)).collect()
            }
            other => {
                let mut found =
                    other.inner().into_iter().map(|inner| self.required(inner, attributes));
                found.find(|required| !required.is_empty()).unwrap_or_default()
            }
        }
    }

    /// Whether `state` cannot do without this element, and the element is declared to hold a value.
    pub(super) fn requires_value(&self, state: Id, declaration: usize) -> bool {
        let is_value = |pattern: &Pattern| match pattern {
            Pattern::Data { index, .. } => {
                !self.grammar.data[*index].examples.iter().any(String::is_empty)
            }
            other => *other == Pattern::Text,
        };
        let content = self.reachable(self.grammar.declarations[declaration].content, |_| true);
        content.iter().any(is_value)
            && !content.iter().any(|pattern| matches!(pattern, Pattern::Element(_)))
            && self
                .reachable(state, |id| !self.patterns.nullable(id))
                .contains(&Pattern::Element(declaration))
    }

    /// The patterns within `start`, each once, short of those that `is_entered` refuses.
    fn reachable(&self, start: Id, is_entered: impl Fn(Id) -> bool) -> Vec<Pattern> {
        let (mut seen, mut left, mut found) = (HashSet::new(), vec![start], Vec::new());
        while let Some(id) = left.pop() {
            if is_entered(id) && seen.insert(id) {
                left.extend(found.push_mut(self.patterns.get(id)).inner());
            }
        }
        found
    }

    fn wrong_attribute(
        &self,
        state: Id,
        attribute: &Attribute,
    ) -> (Finding, Option<&'g Declaration>) {
        let declared = self.leaves(state).into_iter().find_map(|leaf| match leaf {
            Pattern::Attribute(index) => Some(&self.grammar.declarations[index])
                .filter(|found| found.names.contains(&attribute.name)),
            _ => None,
        });
        let finding = match declared {
            Some(found) => messages::profile_attribute_refused(
                &attribute.written,
                &attribute.value,
                self.expected_values(found.content),
            ),
            None => messages::profile_attribute_unexpected(&attribute.written),
        };
        (finding, declared)
    }

    fn expected_values(&self, state: Id) -> String {
        listed(self.leaves(state).into_iter().filter_map(|leaf| match leaf {
            Pattern::Data { index, .. } => Some(&self.grammar.data[index].label),
            _ => None,
        }))
    }

    fn leaves(&self, id: Id) -> Vec<Pattern> {
        match self.patterns.get(id) {
            leaf @ (Pattern::Data { .. } | Pattern::Attribute(_)) => vec![leaf],
            other => other.inner().into_iter().flat_map(|inner| self.leaves(inner)).collect(),
        }
    }
}
