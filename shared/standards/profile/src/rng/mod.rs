//! RELAX NG profiles.
//!
//! The `relax-ng` crate checks that a grammar is legal. Matching is done here: that crate picks an
//! element's pattern by name alone, so it confuses two `ArchiveUnit`s that differ by their content,
//! the very thing that profiles are written for; and it needs the whole manifest in memory.

mod compile;
mod derive;
mod explain;
mod identifiers;
mod names;
mod pattern;
mod sample;
mod validate;

use chartrier_finding::Finding;
use relax_ng::{ResolveError, SchemaResolver, SchemaSource, SchemaSyntax};

use crate::{messages, xml};
use names::NameClass;
use pattern::{Id, Patterns};
pub(crate) use sample::Guide;

pub(crate) const NAMESPACE: &str = "http://relaxng.org/ns/structure/1.0";

/// An `element` or `attribute` of the grammar.
struct Declaration {
    names: NameClass,
    content: Id,
    line: u64,
}

/// A `data` or `value` of the grammar.
struct Data {
    datatype: crate::xsd::Datatype,
    /// What is expected, in the profile's own terms.
    label: String,
    /// The fixed value, or texts that the parameters suggest.
    examples: Vec<String>,
}

#[derive(Default)]
pub(crate) struct Grammar {
    patterns: Patterns,
    start: Id,
    declarations: Vec<Declaration>,
    data: Vec<Data>,
}

/// A fault of a manifest.
pub(crate) struct Fault {
    pub(crate) finding: Finding,
    /// The line of the profile that declares the element or attribute at fault.
    pub(crate) declared_at: Option<u64>,
}

impl Grammar {
    pub(crate) fn load(root: &xml::Element, source: &str) -> Result<Self, Finding> {
        // Compiling comes first, as it enforces the limits that keep the crate's recursion in bounds.
        let grammar = compile::compile(root)?;
        relax_ng::Schema::compile(
            &SchemaSource::new(source, "profile.rng", SchemaSyntax::Xml),
            &RefusingResolver,
        )
        .map_err(|error| messages::profile_invalid("RELAX NG", error))?;
        Ok(grammar)
    }
}

/// The children that belong to the grammar; the others are annotations.
pub(crate) fn parts(element: &xml::Element) -> impl Iterator<Item = &xml::Element> {
    element.elements().filter(|child| child.tag.name.namespace == NAMESPACE)
}

struct RefusingResolver;

impl SchemaResolver for RefusingResolver {
    fn resolve(&self, href: &str, _: &str) -> Result<SchemaSource, ResolveError> {
        Err(ResolveError::new(format!("{href} is outside the profile")))
    }
}
