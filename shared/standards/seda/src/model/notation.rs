//! Reads the table in `seda.txt`. The table is ours, so a fault in it is a bug and panics.

use std::collections::HashMap;

use super::{Attribute, Cardinality, ValueType, Wildcard};
use crate::{Dialect, SedaVersion};

const TABLE: &str = include_str!("seda.txt");

pub(super) type Definitions = HashMap<&'static str, Vec<&'static str>>;

/// The variant that conditions are tested against. None keeps the terms of every variant.
pub(super) type Variant = Option<(SedaVersion, Dialect)>;

pub(super) enum Term {
    Element {
        name: &'static str,
        key: &'static str,
        type_name: &'static str,
    },
    Any(Wildcard),
    /// Branches, each a sequence.
    Choice(Vec<Vec<Particle>>),
}

pub(super) struct Particle {
    pub term: Term,
    pub cardinality: Cardinality,
}

/// One definition, for one variant.
#[derive(Default)]
pub(super) struct Body {
    pub particles: Vec<Particle>,
    pub attributes: Vec<Attribute>,
    pub value: Option<ValueType>,
    pub enumeration: Vec<&'static str>,
    pub unordered: bool,
}

pub(super) fn definitions() -> Definitions {
    let mut definitions = Definitions::new();
    let mut current = "";
    for line in TABLE.lines().filter(|line| !line.starts_with('#')) {
        let mut terms = line;
        if let Some((name, rest)) = line.split_once(" = ") {
            (current, terms) = (name, rest);
        }
        definitions.entry(current).or_default().extend(words(terms));
    }
    definitions.remove("");
    definitions
}

fn words(mut text: &'static str) -> impl Iterator<Item = &'static str> {
    std::iter::from_fn(move || {
        text = text.trim_start();
        let end =
            if text.starts_with('{') { text.find('}').map(|at| at + 1) } else { text.find(' ') };
        let (word, rest) = text.split_at(end.unwrap_or(text.len()));
        text = rest;
        (!word.is_empty()).then_some(word)
    })
}

pub(super) fn body(definitions: &Definitions, name: &str, variant: Variant) -> Body {
    let mut parser = Parser { definitions, variant, body: Body::default(), after_attribute: false };
    parser.body.particles = vec![parser.definition(name)];
    parser.body
}

struct Parser<'a> {
    definitions: &'a Definitions,
    variant: Variant,
    body: Body,
    after_attribute: bool,
}

type Words<'a> = std::slice::Iter<'a, &'static str>;

impl Parser<'_> {
    fn definition(&mut self, name: &str) -> Particle {
        self.group(&mut self.definitions[name].iter())
    }

    /// Reads up to the closing bracket, or to the end.
    fn group(&mut self, words: &mut Words) -> Particle {
        let (mut branches, mut sequence) = (Vec::new(), Vec::new());
        let mut cardinality = Cardinality::ONE;
        while let Some(&word) = words.next() {
            match word.as_bytes()[0] {
                b')' => {
                    cardinality = split_cardinality(word).1;
                    break;
                }
                b'|' => branches.push(std::mem::take(&mut sequence)),
                b'[' if !self.holds(word) => skip_term(words),
                b'[' => {}
                b'(' => sequence.push(self.group(words)),
                b'%' => sequence.push(self.definition(&word[1..])),
                _ => sequence.extend(self.leaf(word)),
            }
        }
        branches.push(sequence);
        if branches.len() > 1 {
            branches.retain(|branch| !branch.is_empty());
        }
        Particle { term: Term::Choice(branches), cardinality }
    }

    fn leaf(&mut self, word: &'static str) -> Option<Particle> {
        let after_attribute = std::mem::replace(&mut self.after_attribute, word.starts_with('@'));
        match word.as_bytes()[0] {
            b'=' => self.body.value = Some(value_type(&word[1..])),
            b'@' => self.body.attributes.push(attribute(&word[1..])),
            b'{' => {
                let values = word[1..word.len() - 1].split(',').collect();
                match self.body.attributes.last_mut().filter(|_| after_attribute) {
                    Some(attribute) => attribute.enumeration = values,
                    None => self.body.enumeration = values,
                }
            }
            _ if word == "##unordered" => self.body.unordered = true,
            _ => return Some(particle(word)),
        }
        None
    }

    fn holds(&self, condition: &str) -> bool {
        let Some((version, dialect)) = self.variant else { return true };
        let minor = &version.as_str()["2.".len()..];
        let other_dialect = if dialect == Dialect::Vitam { 'o' } else { 'v' };
        condition[1..condition.len() - 1].split(',').any(|clause| {
            let minors = clause.trim_start_matches(['o', 'v']);
            !clause.starts_with(other_dialect) && (minors.is_empty() || minors.contains(minor))
        })
    }
}

fn skip_term(words: &mut Words) {
    let mut depth = 0;
    for word in words {
        depth += i32::from(*word == "(") - i32::from(word.starts_with(')'));
        if depth == 0 {
            return;
        }
    }
}

fn particle(word: &'static str) -> Particle {
    let (head, type_name) = word.split_once(':').unwrap_or((word, "token"));
    let (names, cardinality) = split_cardinality(head);
    let term = match names {
        "##any" => Term::Any(Wildcard::Any),
        "##other" => Term::Any(Wildcard::OtherNamespace),
        "##own" => Term::Any(Wildcard::OwnVersion),
        "##checked" => Term::Any(Wildcard::Checked),
        _ => {
            let (name, key) = names.split_once('/').unwrap_or((names, names));
            Term::Element { name, key, type_name }
        }
    };
    Particle { term, cardinality }
}

fn attribute(word: &'static str) -> Attribute {
    let (name, type_name) = word.rsplit_once(':').expect("an attribute of the table has a type");
    Attribute {
        name: name.trim_end_matches('!'),
        required: name.ends_with('!'),
        value_type: value_type(type_name),
        enumeration: Vec::new(),
    }
}

fn value_type(name: &str) -> ValueType {
    let found = ValueType::NAMES.iter().find(|(known, _)| *known == name);
    found.expect("the table only names known value types").1
}

fn split_cardinality(word: &'static str) -> (&'static str, Cardinality) {
    let cardinality = Cardinality {
        required: !word.ends_with(['?', '*']),
        repeatable: word.ends_with(['*', '+']),
    };
    (word.trim_end_matches(['?', '*', '+']), cardinality)
}
