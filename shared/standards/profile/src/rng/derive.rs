//! Derivatives: what a pattern still expects once it has seen an attribute, a text or an element.

use std::collections::HashMap;
use std::rc::Rc;

use super::Grammar;
use super::pattern::{EMPTY, Id, NOT_ALLOWED, Pattern, Patterns, TEXT};
use crate::limits::{MATCHING_STEPS, MAX_MATCHING_STATES};
use crate::xml::{self, Name};

/// How an element or a text is matched in a sequence.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Order {
    Strict,
    /// Required elements may be passed over, to carry on after a missing one.
    Skipping,
}

/// What is seen. `None` for a value stands for a right one, to carry on after a wrong one.
#[derive(Clone, Copy)]
pub(super) enum Seen<'a> {
    Attribute(&'a Name, Option<&'a str>),
    Text(Option<&'a str>),
    /// An element that matched one of these declarations.
    Element(&'a [usize], Order),
}

pub(super) struct Matcher<'g> {
    pub(super) grammar: &'g Grammar,
    pub(super) patterns: Patterns,
    /// What is left of the budget. Once it is spent, nothing matches.
    pub(super) steps: u64,
    next: HashMap<(Id, Order), Rc<[usize]>>,
    after_element: HashMap<(Id, Vec<usize>, Order), Id>,
    closed: HashMap<(Id, Id), Id>,
}

impl<'g> Matcher<'g> {
    pub(super) fn new(grammar: &'g Grammar) -> Self {
        Self {
            grammar,
            patterns: grammar.patterns.clone(),
            steps: MATCHING_STEPS,
            next: HashMap::new(),
            after_element: HashMap::new(),
            closed: HashMap::new(),
        }
    }

    pub(super) fn spend(&mut self) -> bool {
        self.steps = if self.patterns.len() > MAX_MATCHING_STATES {
            0
        } else {
            self.steps.saturating_sub(1)
        };
        self.steps > 0
    }

    /// The declarations of the elements that may come next.
    pub(super) fn next_elements(&mut self, id: Id, order: Order) -> Rc<[usize]> {
        if let Some(known) = self.next.get(&(id, order)) {
            return known.clone();
        }
        let (mut found, mut waiting) = (Vec::new(), vec![id]);
        while let Some(id) = waiting.pop().filter(|_| self.spend()) {
            match self.patterns.get(id) {
                Pattern::Element(index) => found.push(index),
                Pattern::Group(first, _)
                    if order == Order::Strict && !self.patterns.nullable(first) =>
                {
                    waiting.push(first);
                }
                other => waiting.extend(other.inner()),
            }
        }
        found.sort_unstable_by_key(|index| (self.grammar.declarations[*index].line, *index));
        found.dedup();
        self.next.entry((id, order)).or_insert(found.into()).clone()
    }

    pub(super) fn after_element(&mut self, id: Id, matched: Vec<usize>, order: Order) -> Id {
        let key = (id, matched, order);
        if let Some(known) = self.after_element.get(&key) {
            return *known;
        }
        let rest = self.derive(id, Seen::Element(&key.1, order));
        self.after_element.insert(key, rest);
        rest
    }

    pub(super) fn derive(&mut self, id: Id, seen: Seen) -> Id {
        if !self.spend() {
            return NOT_ALLOWED;
        }
        match self.patterns.get(id) {
            Pattern::Choice(branches) => {
                let rests: Vec<Id> =
                    branches.iter().map(|branch| self.derive(*branch, seen)).collect();
                self.patterns.choice(&rests)
            }
            Pattern::Group(first, second) if matches!(seen, Seen::Attribute(..)) => {
                self.either_side(Pattern::Group, first, second, seen)
            }
            Pattern::Group(first, second) => {
                let skips = self.patterns.nullable(first)
                    || matches!(seen, Seen::Element(_, Order::Skipping));
                let begun = self.derive(first, seen);
                let within = self.patterns.join(Pattern::Group, &[begun, second]);
                let beyond = if skips { self.derive(second, seen) } else { NOT_ALLOWED };
                self.patterns.choice(&[within, beyond])
            }
            Pattern::Interleave(first, second) => {
                self.either_side(Pattern::Interleave, first, second, seen)
            }
            Pattern::OneOrMore(inner) => {
                let items = [self.derive(inner, seen), self.patterns.choice(&[id, EMPTY])];
                self.patterns.join(Pattern::Group, &items)
            }
            Pattern::Text if matches!(seen, Seen::Text(_)) => TEXT,
            leaf if self.matches(&leaf, seen) => EMPTY,
            _ => NOT_ALLOWED,
        }
    }

    fn either_side(
        &mut self,
        kind: fn(Id, Id) -> Pattern,
        first: Id,
        second: Id,
        seen: Seen,
    ) -> Id {
        let (left, right) = (self.derive(first, seen), self.derive(second, seen));
        let options =
            [self.patterns.join(kind, &[left, second]), self.patterns.join(kind, &[first, right])];
        self.patterns.choice(&options)
    }

    fn matches(&mut self, leaf: &Pattern, seen: Seen) -> bool {
        match (leaf, seen) {
            (Pattern::Element(index), Seen::Element(matched, _)) => matched.contains(index),
            (Pattern::Attribute(index), Seen::Attribute(name, value)) => {
                let declaration = &self.grammar.declarations[*index];
                declaration.names.contains(name)
                    && value.is_none_or(|value| self.accepts(declaration.content, value))
            }
            (Pattern::Data { .. } | Pattern::List(_), Seen::Text(None)) => true,
            (Pattern::Data { index, except }, Seen::Text(Some(text))) => {
                self.grammar.data[*index].datatype.allows(text) && !self.accepts(*except, text)
            }
            (Pattern::List(items), Seen::Text(Some(text))) => {
                let rest = xml::words(text)
                    .fold(*items, |rest, word| self.derive(rest, Seen::Text(Some(word))));
                self.patterns.nullable(rest)
            }
            _ => false,
        }
    }

    /// Whether a text may be the whole content.
    pub(super) fn accepts(&mut self, id: Id, text: &str) -> bool {
        let rest = self.derive(id, Seen::Text(Some(text)));
        self.patterns.nullable(rest) || (self.patterns.nullable(id) && xml::is_blank(text))
    }

    /// Ends the start tag: each attribute that was not seen becomes `unseen`.
    pub(super) fn close(&mut self, id: Id, unseen: Id) -> Id {
        if let Some(known) = self.closed.get(&(id, unseen)) {
            return *known;
        }
        let pattern = self.patterns.get(id);
        let inner: Vec<Id> =
            pattern.inner().into_iter().map(|inner| self.close(inner, unseen)).collect();
        let closed = match pattern {
            Pattern::Attribute(_) => unseen,
            Pattern::Choice(_) => self.patterns.choice(&inner),
            Pattern::Group(..) => self.patterns.join(Pattern::Group, &inner),
            Pattern::Interleave(..) => self.patterns.join(Pattern::Interleave, &inner),
            Pattern::OneOrMore(_) => self.patterns.one_or_more(inner[0]),
            _ => id,
        };
        self.closed.insert((id, unseen), closed);
        closed
    }
}
