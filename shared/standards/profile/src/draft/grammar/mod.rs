//! An archive profile's tree, to and from RELAX NG.

mod kept;
mod patterns;
mod read;
mod value;
mod write;

use serde::{Deserialize, Serialize};

pub(super) use read::read;
pub(super) use write::write;

/// The prefixes that a written grammar declares.
const PREFIXES: [(&str, &str); 3] = [
    ("rng", crate::rng::NAMESPACE),
    ("xsd", crate::xsd::NAMESPACE),
    ("xlink", crate::xml::XLINK_NAMESPACE),
];

/// Any element, with any content. Being a grammar of its own, it needs no definition outside it.
const ANY_ELEMENT: &str = r#"<rng:grammar>
  <rng:start>
    <rng:ref name="anything"/>
  </rng:start>
  <rng:define name="anything">
    <rng:element>
      <rng:anyName/>
      <rng:zeroOrMore>
        <rng:choice>
          <rng:attribute>
            <rng:anyName/>
          </rng:attribute>
          <rng:text/>
          <rng:ref name="anything"/>
        </rng:choice>
      </rng:zeroOrMore>
    </rng:element>
  </rng:define>
</rng:grammar>"#;

/// What a grammar holds besides its tree.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct GrammarContext {
    /// The namespace of the elements, where it is not that of a SEDA version.
    namespace: Option<String>,
    /// How the `start` combines with others among the definitions.
    combine: Option<String>,
    /// The text of each `define`, and of whatever else stands beside `start`.
    definitions: Vec<String>,
}
