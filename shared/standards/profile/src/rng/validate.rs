//! Matches a manifest as it streams by.
//!
//! Each open element is matched against every declaration that it could stand for. A candidate
//! records its faults and carries on, so that if none matches, the closest one can be reported.

use std::io::Read;
use std::rc::Rc;

use chartrier_finding::Finding;

use super::derive::{Matcher, Order, Seen};
use super::explain::{Mismatch, Position, Problem};
use super::identifiers::Identifiers;
use super::pattern::{EMPTY, Id, NOT_ALLOWED};
use super::{Fault, Grammar};
use crate::limits::{MATCHING_STEPS_PER_ELEMENT, MAX_FINDINGS, MAX_MANIFEST_DEPTH};
use crate::messages;
use crate::xml::{self, Event, Events, Name, Tag};

struct Candidate {
    /// `None` for the document itself.
    declaration: Option<usize>,
    rest: Id,
    fault_count: usize,
    mismatches: Vec<Mismatch>,
}

impl Candidate {
    fn note(&mut self, problem: Problem, position: &Rc<Position>) {
        self.fault_count += 1;
        if self.mismatches.len() < MAX_FINDINGS {
            let (declaration, state) = (self.declaration, self.rest);
            self.mismatches.push(Mismatch {
                problem,
                declaration,
                state,
                position: position.clone(),
            });
        }
    }

    fn adopt(&mut self, child: &Candidate) {
        self.fault_count += child.fault_count;
        self.mismatches
            .extend(child.mismatches.iter().take(MAX_FINDINGS - self.mismatches.len()).cloned());
    }
}

struct Frame {
    position: Rc<Position>,
    candidates: Vec<Candidate>,
    text: String,
    has_children: bool,
}

impl Grammar {
    pub(crate) fn validate(&self, manifest: impl Read) -> Result<Vec<Fault>, Finding> {
        self.faults(manifest, false)
    }

    /// With `needs_values`, a required value may not be empty, although its type may allow that.
    pub(crate) fn faults(
        &self,
        manifest: impl Read,
        needs_values: bool,
    ) -> Result<Vec<Fault>, Finding> {
        let (mut matcher, mut identifiers) = (Matcher::new(self), Identifiers::new(self));
        let document = Candidate {
            declaration: None,
            rest: self.start,
            fault_count: 0,
            mismatches: Vec::new(),
        };
        let mut current = Frame {
            position: Rc::default(),
            candidates: vec![document],
            text: String::new(),
            has_children: false,
        };
        let (mut ancestors, mut events) = (Vec::new(), Events::new(manifest, MAX_MANIFEST_DEPTH));
        while let Some(event) = events.next()? {
            match event {
                Event::Start(tag) => {
                    identifiers.note(&tag);
                    let child = matcher.open(&mut current, tag);
                    ancestors.push(std::mem::replace(&mut current, child));
                }
                Event::Text(text) => current.text.push_str(&text),
                Event::End => {
                    let Some(parent) = ancestors.pop() else { break };
                    let child = std::mem::replace(&mut current, parent);
                    matcher.finish(child, &mut current, needs_values);
                }
                Event::Comment(_) => {}
            }
            if matcher.steps == 0 {
                return Err(messages::profile_too_ambiguous().at_line(current.position.line));
            }
        }
        let mismatches = current.candidates.iter().flat_map(|document| &document.mismatches);
        let faults =
            mismatches.map(|mismatch| matcher.explain(mismatch)).chain(identifiers.faults());
        Ok(faults.take(MAX_FINDINGS).collect())
    }
}

impl Matcher<'_> {
    /// The declarations that an element of this name may stand for here, and how they are reached.
    fn options(&mut self, state: Id, name: &Name) -> (Vec<usize>, Order) {
        for order in [Order::Strict, Order::Skipping] {
            let next = self.next_elements(state, order);
            let named = next
                .iter()
                .copied()
                .filter(|index| self.grammar.declarations[*index].names.contains(name));
            let named: Vec<usize> = named.collect();
            if !named.is_empty() {
                return (named, order);
            }
        }
        (Vec::new(), Order::Strict)
    }

    fn open(&mut self, parent: &mut Frame, tag: Tag) -> Frame {
        self.steps += MATCHING_STEPS_PER_ELEMENT;
        parent.has_children = true;
        self.match_text(parent);
        let mut declarations: Vec<usize> = parent
            .candidates
            .iter()
            .flat_map(|candidate| self.options(candidate.rest, &tag.name).0)
            .collect();
        declarations.sort_unstable();
        declarations.dedup();
        let position = Rc::new(Position {
            name: tag.name.clone(),
            line: tag.line,
            parent: Some(parent.position.clone()),
        });
        let candidates =
            declarations.into_iter().map(|index| self.start_tag(index, &tag, &position)).collect();
        Frame { position, candidates, text: String::new(), has_children: false }
    }

    fn start_tag(&mut self, index: usize, tag: &Tag, position: &Rc<Position>) -> Candidate {
        let rest = self.grammar.declarations[index].content;
        let mut candidate =
            Candidate { declaration: Some(index), rest, fault_count: 0, mismatches: Vec::new() };
        for attribute in &tag.attributes {
            let mut rest = self
                .derive(candidate.rest, Seen::Attribute(&attribute.name, Some(&attribute.value)));
            if rest == NOT_ALLOWED {
                candidate.note(Problem::Attribute(Rc::new(attribute.clone())), position);
                rest = self.derive(candidate.rest, Seen::Attribute(&attribute.name, None));
            }
            if rest != NOT_ALLOWED {
                candidate.rest = rest;
            }
        }
        let mut closed = self.close(candidate.rest, NOT_ALLOWED);
        if closed == NOT_ALLOWED {
            candidate.note(Problem::Incomplete, position);
            closed = self.close(candidate.rest, EMPTY);
        }
        candidate.rest = closed;
        candidate
    }

    fn match_text(&mut self, frame: &mut Frame) {
        let text = std::mem::take(&mut frame.text);
        let blank = xml::is_blank(&text);
        if blank && frame.has_children {
            return;
        }
        for candidate in &mut frame.candidates {
            let mut rest = self.derive(candidate.rest, Seen::Text(Some(&text)));
            if blank {
                rest = self.patterns.choice(&[rest, candidate.rest]);
            }
            if rest == NOT_ALLOWED || (blank && !self.patterns.nullable(rest)) {
                rest = self.derive(candidate.rest, Seen::Text(None));
                if !blank || self.patterns.nullable(rest) {
                    candidate.note(
                        Problem::Text(chartrier_finding::quote(&text.trim()).into()),
                        &frame.position,
                    );
                }
            }
            if rest != NOT_ALLOWED {
                candidate.rest = rest;
            }
        }
    }

    fn finish(&mut self, mut child: Frame, parent: &mut Frame, needs_values: bool) {
        let is_void = needs_values && !child.has_children && xml::is_blank(&child.text);
        self.match_text(&mut child);
        for candidate in &mut child.candidates {
            if !self.patterns.nullable(candidate.rest) {
                candidate.note(Problem::Incomplete, &child.position);
            }
        }
        for candidate in &mut parent.candidates {
            let (options, order) = self.options(candidate.rest, &child.position.name);
            let tried = options.iter().filter_map(|index| {
                let found =
                    child.candidates.binary_search_by_key(&Some(*index), |tried| tried.declaration);
                found.ok().map(|found| &child.candidates[found])
            });
            let Some(closest) = tried.clone().min_by_key(|tried| tried.fault_count) else {
                candidate.note(Problem::Unexpected, &child.position);
                continue;
            };
            if order == Order::Skipping {
                candidate.note(Problem::Early, &child.position);
            }
            let is_needed = |index| self.requires_value(candidate.rest, index);
            if is_void && closest.fault_count == 0 && closest.declaration.is_some_and(is_needed) {
                candidate.note(Problem::Empty, &child.position);
            }
            candidate.adopt(closest);
            let as_close = tried.filter(|tried| tried.fault_count == closest.fault_count);
            candidate.rest = self.after_element(
                candidate.rest,
                as_close.filter_map(|tried| tried.declaration).collect(),
                order,
            );
        }
    }
}
