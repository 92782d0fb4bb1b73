//! The model of SEDA, compiled from `seda.txt` for each version and dialect.

mod automaton;
mod notation;
mod ontology;
mod value;
mod view;

use std::sync::OnceLock;

pub use ontology::{Term, TermType, UnitPath, ontology_terms, unit_paths};
pub use value::ValueType;
pub(crate) use value::{collapse, decode_base64, parse_boolean};
pub(crate) use view::is_multilingual;
pub use view::{Attribute, Cardinality, Choice, Element};

use crate::{Dialect, SedaVersion};

/// Names of the table's types that the code refers to.
pub(crate) mod types {
    pub(crate) const TRANSFER: &str = "Transfer";
    pub(crate) const DELIVERY: &str = "Delivery";
    pub(crate) const UNIT: &str = "Unit";
    pub(crate) const CONTENT: &str = "Content";
    pub(crate) const MANAGEMENT: &str = "Management";
    pub(crate) const PACKAGE_MANAGEMENT: &str = "PackageManagement";
    pub(crate) const GROUP: &str = "Group";
    pub(crate) const BINARY_OBJECT: &str = "BinaryObject";
    pub(crate) const PHYSICAL_OBJECT: &str = "PhysicalObject";
    pub(crate) const EVENT: &str = "Event";
    pub(crate) const GROUP_EVENT: &str = "GroupEvent";
}

/// A set of states of one type, as bits.
type States = u128;

fn members(mut set: States) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let index = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(index)
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wildcard {
    Any,
    OtherNamespace,
    /// Any element, but those that the type names are checked wherever they stand.
    Checked,
    /// Any element, but when strict not one that only another version of the type names.
    OwnVersion,
}

/// The place of one element, or of a wildcard, in a type.
#[derive(Debug)]
pub(crate) struct State {
    pub name: &'static str,
    pub key: &'static str,
    type_index: usize,
    pub wildcard: Option<Wildcard>,
    pub cardinality: Cardinality,
    choice: Option<Choice>,
    next: States,
    pub is_final: bool,
}

#[derive(Debug)]
pub(crate) struct Type {
    pub name: &'static str,
    variant: notation::Variant,
    pub value: Option<ValueType>,
    pub enumeration: Vec<&'static str>,
    pub attributes: Vec<Attribute>,
    pub unordered: bool,
    pub states: Vec<State>,
}

/// All the types of one variant, sorted by name.
fn schema(variant: notation::Variant) -> &'static [Type] {
    static SCHEMAS: [OnceLock<Vec<Type>>; 9] = [const { OnceLock::new() }; 9];
    let index = variant.map_or(8, |(version, dialect)| version as usize * 2 + dialect as usize);
    SCHEMAS[index].get_or_init(|| compile(variant))
}

fn compile(variant: notation::Variant) -> Vec<Type> {
    let definitions = notation::definitions();
    let value_names = ValueType::NAMES.iter().map(|(name, _)| *name);
    let mut names: Vec<&'static str> = definitions.keys().copied().chain(value_names).collect();
    names.sort_unstable();
    let index_of = |name: &str| names.binary_search(&name).expect("the table defines each type");
    let compile_type = |name: &&'static str| {
        let body = match ValueType::NAMES.iter().find(|(known, _)| known == name) {
            Some((_, value)) => notation::Body { value: Some(*value), ..Default::default() },
            None => notation::body(&definitions, name, variant),
        };
        Type {
            name,
            variant,
            states: automaton::compile(&body.particles, &index_of),
            value: body.value,
            enumeration: body.enumeration,
            attributes: body.attributes,
            unordered: body.unordered,
        }
    };
    names.iter().map(compile_type).collect()
}

impl Type {
    pub(crate) fn of(name: &str, version: SedaVersion, dialect: Dialect) -> &'static Self {
        Self::find(name, Some((version, dialect)))
    }

    /// The type with the elements of every version, which gives all units one JSON shape.
    pub(crate) fn merged(name: &str) -> &'static Self {
        Self::find(name, None)
    }

    fn find(name: &str, variant: notation::Variant) -> &'static Self {
        let types = schema(variant);
        let index = types.binary_search_by_key(&name, |candidate| candidate.name);
        &types[index.expect("the code only names types of the table")]
    }

    pub(crate) fn type_of(&self, state: &State) -> &'static Self {
        &schema(self.variant)[state.type_index]
    }

    /// The state of an element. Of several, the last: it is that of the latest version.
    pub(crate) fn field(&self, name: &str) -> Option<&State> {
        self.states[1..].iter().rfind(|state| state.name == name && state.wildcard.is_none())
    }

    pub(crate) fn field_by_key(&self, key: &str) -> Option<&State> {
        self.states[1..].iter().rfind(|state| state.key == key && state.wildcard.is_none())
    }

    /// Each element once, in order.
    fn fields(&self) -> impl Iterator<Item = &State> {
        let is_kept =
            |state: &&State| self.field(state.name).is_some_and(|last| std::ptr::eq(last, *state));
        self.states.iter().filter(is_kept)
    }

    /// Where an element is written among its siblings. Extensions, without a name, go where the wildcard is.
    pub(crate) fn rank(&self, name: Option<&str>) -> usize {
        let is_wanted =
            |state: &State| name.map_or(state.wildcard.is_some(), |name| state.name == name);
        self.states.iter().rposition(is_wanted).unwrap_or(self.states.len())
    }

    /// The states that may come after `from`.
    pub(crate) fn successors(&self, from: usize) -> impl Iterator<Item = (usize, &State)> {
        members(self.states[from].next).map(|index| (index, &self.states[index]))
    }

    /// The elements that start the shortest ways from `from` to a state that `is_goal`, and that state.
    pub(crate) fn way_to(
        &self,
        from: usize,
        is_goal: impl Fn(&State) -> bool,
    ) -> Option<(Vec<&'static str>, usize)> {
        let mut ways: Vec<(&'static str, States)> =
            self.successors(from).map(|(index, state)| (state.name, 1 << index)).collect();
        for _ in 0..self.states.len() {
            let goal_in =
                |reached: States| members(reached).find(|index| is_goal(&self.states[*index]));
            if let Some(goal) = ways.iter().find_map(|(_, reached)| goal_in(*reached)) {
                ways.retain(|(name, reached)| !name.is_empty() && goal_in(*reached).is_some());
                return Some((ways.into_iter().map(|(name, _)| name).collect(), goal));
            }
            let mut has_grown = false;
            for (_, reached) in &mut ways {
                let wider =
                    members(*reached).fold(*reached, |all, index| all | self.states[index].next);
                has_grown |= std::mem::replace(reached, wider) != wider;
            }
            if !has_grown {
                break;
            }
        }
        None
    }
}
