use std::collections::HashMap;
use std::sync::Arc;

pub(super) type Id = usize;

pub(super) const NOT_ALLOWED: Id = 0;
pub(super) const EMPTY: Id = 1;
pub(super) const TEXT: Id = 2;

/// A pattern in RELAX NG's simple form.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Pattern {
    NotAllowed,
    Empty,
    Text,
    /// Sorted, so that equal sets of branches are one pattern.
    Choice(Arc<[Id]>),
    Group(Id, Id),
    Interleave(Id, Id),
    OneOrMore(Id),
    List(Id),
    Data {
        index: usize,
        except: Id,
    },
    Attribute(usize),
    Element(usize),
}

impl Pattern {
    /// The patterns just inside, short of any element or attribute.
    pub(super) fn inner(&self) -> Vec<Id> {
        match *self {
            Self::Choice(ref branches) => branches.to_vec(),
            Self::Group(first, second) | Self::Interleave(first, second) => vec![first, second],
            Self::OneOrMore(inner) | Self::List(inner) | Self::Data { except: inner, .. } => {
                vec![inner]
            }
            _ => Vec::new(),
        }
    }
}

/// Holds each distinct pattern once, so that ids can be compared and remembered.
#[derive(Clone)]
pub(super) struct Patterns {
    /// Each pattern, and whether it matches nothing at all.
    all: Vec<(Pattern, bool)>,
    ids: HashMap<Pattern, Id>,
}

impl Default for Patterns {
    fn default() -> Self {
        let mut patterns = Self { all: Vec::new(), ids: HashMap::new() };
        for pattern in [Pattern::NotAllowed, Pattern::Empty, Pattern::Text] {
            patterns.add(pattern);
        }
        patterns
    }
}

impl Patterns {
    pub(super) fn get(&self, id: Id) -> Pattern {
        self.all[id].0.clone()
    }

    pub(super) fn nullable(&self, id: Id) -> bool {
        self.all[id].1
    }

    pub(super) fn len(&self) -> usize {
        self.all.len()
    }

    pub(super) fn add(&mut self, pattern: Pattern) -> Id {
        if let Some(id) = self.ids.get(&pattern) {
            return *id;
        }
        let nullable = match &pattern {
            Pattern::Empty | Pattern::Text => true,
            Pattern::Choice(branches) => branches.iter().any(|branch| self.nullable(*branch)),
            Pattern::Group(a, b) | Pattern::Interleave(a, b) => {
                self.nullable(*a) && self.nullable(*b)
            }
            Pattern::OneOrMore(inner) => self.nullable(*inner),
            _ => false,
        };
        self.ids.insert(pattern.clone(), self.all.len());
        self.all.push((pattern, nullable));
        self.all.len() - 1
    }

    pub(super) fn choice(&mut self, options: &[Id]) -> Id {
        let mut branches = Vec::new();
        for option in options {
            match &self.all[*option].0 {
                Pattern::NotAllowed => {}
                Pattern::Choice(inner) => branches.extend_from_slice(inner),
                _ => branches.push(*option),
            }
        }
        branches.sort_unstable();
        branches.dedup();
        match branches[..] {
            [] => NOT_ALLOWED,
            [only] => only,
            _ => self.add(Pattern::Choice(branches.into())),
        }
    }

    /// Joins patterns with `Pattern::Group` or `Pattern::Interleave`, as a balanced tree to keep recursion shallow.
    pub(super) fn join(&mut self, kind: fn(Id, Id) -> Pattern, items: &[Id]) -> Id {
        match *items {
            [] => EMPTY,
            [NOT_ALLOWED, _] | [_, NOT_ALLOWED] => NOT_ALLOWED,
            [only] | [only, EMPTY] | [EMPTY, only] => only,
            [first, second] => self.add(kind(first, second)),
            _ => {
                let (left, right) = items.split_at(items.len() / 2);
                let halves = [self.join(kind, left), self.join(kind, right)];
                self.join(kind, &halves)
            }
        }
    }

    pub(super) fn one_or_more(&mut self, inner: Id) -> Id {
        if matches!(inner, NOT_ALLOWED | EMPTY) {
            inner
        } else {
            self.add(Pattern::OneOrMore(inner))
        }
    }
}
