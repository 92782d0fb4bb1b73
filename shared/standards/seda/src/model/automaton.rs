//! Turns a content model into states: one for each element named, with the set that may follow it.

use super::notation::{Particle, Term};
use super::{Cardinality, Choice, State, States, members};

/// How a part of a content model begins and ends.
#[derive(Clone, Copy)]
struct Span {
    first: States,
    last: States,
    may_be_empty: bool,
}

#[derive(Clone, Copy)]
struct Context {
    cardinality: Cardinality,
    choice: Option<Choice>,
}

struct Compiler<'a> {
    states: Vec<State>,
    choices: usize,
    type_index: &'a dyn Fn(&str) -> usize,
}

/// State 0 is the start.
pub(super) fn compile(particles: &[Particle], type_index: &dyn Fn(&str) -> usize) -> Vec<State> {
    let context = Context { cardinality: Cardinality::ONE, choice: None };
    let mut compiler = Compiler { states: Vec::new(), choices: 0, type_index };
    compiler.add_state(context);
    let whole = compiler.sequence(particles, context);
    compiler.link(1, whole.first);
    for index in members(whole.last | States::from(whole.may_be_empty)) {
        compiler.states[index].is_final = true;
    }
    compiler.states
}

impl Compiler<'_> {
    fn sequence(&mut self, particles: &[Particle], context: Context) -> Span {
        let mut whole = Span { first: 0, last: 0, may_be_empty: true };
        for particle in particles {
            let next = self.particle(particle, context);
            self.link(whole.last, next.first);
            whole = Span {
                first: whole.first | if whole.may_be_empty { next.first } else { 0 },
                last: next.last | if next.may_be_empty { whole.last } else { 0 },
                may_be_empty: whole.may_be_empty && next.may_be_empty,
            };
        }
        whole
    }

    fn particle(&mut self, particle: &Particle, mut context: Context) -> Span {
        context.cardinality.required &= particle.cardinality.required;
        context.cardinality.repeatable |= particle.cardinality.repeatable;
        let single = Span {
            first: 1 << self.states.len(),
            last: 1 << self.states.len(),
            may_be_empty: false,
        };
        let mut span = match &particle.term {
            Term::Choice(branches) => self.choice(branches, context),
            Term::Any(wildcard) => {
                self.add_state(context).wildcard = Some(*wildcard);
                single
            }
            Term::Element { name, key, type_name } => {
                let type_index = (self.type_index)(type_name);
                let state = self.add_state(context);
                (state.name, state.key, state.type_index) = (name, key, type_index);
                single
            }
        };
        if particle.cardinality.repeatable {
            self.link(span.last, span.first);
        }
        span.may_be_empty |= !particle.cardinality.required;
        span
    }

    fn choice(&mut self, branches: &[Vec<Particle>], mut context: Context) -> Span {
        let is_exclusive = branches.len() > 1 && !context.cardinality.repeatable;
        let id = self.choices;
        self.choices += usize::from(is_exclusive);
        let mut whole = Span { first: 0, last: 0, may_be_empty: false };
        for (branch, particles) in branches.iter().enumerate() {
            if is_exclusive {
                context.choice = Some(Choice { id, branch });
            }
            let span = self.sequence(particles, context);
            whole.first |= span.first;
            whole.last |= span.last;
            whole.may_be_empty |= span.may_be_empty;
        }
        whole
    }

    fn add_state(&mut self, context: Context) -> &mut State {
        self.states.push_mut(State {
            name: "",
            key: "",
            type_index: 0,
            wildcard: None,
            cardinality: context.cardinality,
            choice: context.choice,
            next: 0,
            is_final: false,
        })
    }

    fn link(&mut self, from: States, to: States) {
        for index in members(from) {
            self.states[index].next |= to;
        }
    }
}
