//! The model as editors and other readers of it walk it.

use chartrier_finding::Language;

use super::{State, Type, ValueType, types};
use crate::{Dialect, SedaVersion};

/// One line for each element: its name, then the English and the French, separated by bars.
const EXPLANATIONS: &str = include_str!("explanations.txt");

/// How many times an element appears in its parent, or in its branch of a choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cardinality {
    pub required: bool,
    pub repeatable: bool,
}

impl Cardinality {
    pub(super) const ONE: Self = Self { required: true, repeatable: false };
}

/// Siblings that have the same `id` and different branches exclude each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Choice {
    pub id: usize,
    pub branch: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Attribute {
    /// With its usual prefix if it has one, such as `xml:lang`.
    pub name: &'static str,
    pub required: bool,
    pub value_type: ValueType,
    pub enumeration: Vec<&'static str>,
}

/// An element at one place of a manifest. `ArchiveUnit` contains itself, so a walk must stop by itself.
#[derive(Clone, Copy, Debug)]
pub struct Element {
    name: &'static str,
    parent_type: &'static str,
    cardinality: Cardinality,
    choice: Option<Choice>,
    own_type: &'static Type,
}

impl Element {
    /// `ArchiveTransfer`.
    pub fn transfer(version: SedaVersion, dialect: Dialect) -> Self {
        Self::root("ArchiveTransfer", Type::of(types::TRANSFER, version, dialect))
    }

    /// `ArchiveUnit`.
    pub fn unit(version: SedaVersion, dialect: Dialect) -> Self {
        Self::root("ArchiveUnit", Type::of(types::UNIT, version, dialect))
    }

    fn root(name: &'static str, own_type: &'static Type) -> Self {
        Self { name, parent_type: "", cardinality: Cardinality::ONE, choice: None, own_type }
    }

    fn at(self, state: &State) -> Self {
        Self {
            name: state.name,
            parent_type: self.own_type.name,
            cardinality: state.cardinality,
            choice: state.choice,
            own_type: self.own_type.type_of(state),
        }
    }

    pub fn name(self) -> &'static str {
        self.name
    }

    /// In the order of a manifest.
    pub fn children(self) -> Vec<Self> {
        self.own_type.fields().map(|state| self.at(state)).collect()
    }

    pub fn child(self, name: &str) -> Option<Self> {
        self.own_type.field(name).map(|state| self.at(state))
    }

    pub fn cardinality(self) -> Cardinality {
        self.cardinality
    }

    pub fn choice(self) -> Option<Choice> {
        self.choice
    }

    /// None for an element that holds other elements.
    pub fn value_type(self) -> Option<ValueType> {
        self.own_type.value
    }

    /// Empty when any value of the type is allowed.
    pub fn enumeration(self) -> &'static [&'static str] {
        &self.own_type.enumeration
    }

    pub fn attributes(self) -> Vec<Attribute> {
        let declared = self.own_type.attributes.iter();
        declared.filter(|attribute| !attribute.name.starts_with("xsi:")).cloned().collect()
    }

    /// Whether it may hold elements that the standard does not name.
    pub fn accepts_extensions(self) -> bool {
        self.own_type.states.iter().any(|state| state.wildcard.is_some())
    }

    /// Its key in the JSON form of a description.
    pub fn json_key(self) -> &'static str {
        self.merged_state().map_or(self.name, |state| state.key)
    }

    /// Whether the JSON form of a description holds it in an array.
    pub fn is_json_array(self) -> bool {
        !is_multilingual(self.parent_type, self.name)
            && self.merged_state().is_some_and(|state| state.cardinality.repeatable)
    }

    fn merged_state(self) -> Option<&'static State> {
        (!self.parent_type.is_empty()).then(|| Type::merged(self.parent_type))?.field(self.name)
    }

    /// What the element is for, in a sentence.
    pub fn explanation(self, language: Language) -> Option<&'static str> {
        let find = |name: &str| {
            EXPLANATIONS.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(" | "))
        };
        let texts =
            find(&format!("{}.{}", self.parent_type, self.name)).or_else(|| find(self.name))?;
        let (english, french) = texts.split_once(" | ")?;
        Some(language.pick(english, french))
    }
}

/// Whether the JSON form files this element's translations under a key of their own, such as `Title_`.
pub(crate) fn is_multilingual(parent_type: &str, name: &str) -> bool {
    parent_type == types::CONTENT && matches!(name, "Title" | "Description")
}
