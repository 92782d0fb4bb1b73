use std::io::Read;

use chartrier_finding::Finding;
use serde::{Deserialize, Serialize};

use crate::{deep, messages, rng, text, xml, xsd};

/// The language that an archive profile is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub enum ProfileFormat {
    Rng,
    Xsd,
}

impl ProfileFormat {
    /// Tells the language of a profile from its root element.
    pub fn detect(bytes: &[u8]) -> Result<Self, Finding> {
        Self::of(&xml::Element::parse(&text::decode_xml(bytes)?)?)
    }

    pub(crate) fn of(root: &xml::Element) -> Result<Self, Finding> {
        match root.tag.name.namespace.as_str() {
            rng::NAMESPACE => Ok(Self::Rng),
            xsd::NAMESPACE => Ok(Self::Xsd),
            _ => Err(messages::not_a_profile(&root.tag.name.local).at_line(root.tag.line)),
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Rng => "RNG",
            Self::Xsd => "XSD",
        }
    }
}

/// A profile that a whole manifest is checked against.
pub struct ArchiveProfile(Checker);

enum Checker {
    Rng(rng::Grammar),
    Xsd(xsd::Schema),
}

impl ArchiveProfile {
    pub fn parse(format: ProfileFormat, bytes: &[u8]) -> Result<Self, Finding> {
        deep::run(|| {
            let source = text::decode_xml(bytes)?;
            let root = xml::Element::parse(&source)?;
            let found = ProfileFormat::of(&root)?;
            if found != format {
                return Err(messages::profile_format_differs(format.name(), found.name()));
            }
            Ok(Self(match format {
                ProfileFormat::Rng => Checker::Rng(rng::Grammar::load(&root, &source)?),
                ProfileFormat::Xsd => Checker::Xsd(xsd::Schema::load(&root, source)?),
            }))
        })
    }

    /// The faults of a manifest in UTF-8, each with its line and the path of its element; none if
    /// it meets the profile. The manifest is read as a stream.
    pub fn validate(&self, manifest: impl Read) -> Vec<Finding> {
        self.faults(manifest, false)
    }

    /// The same, and for RELAX NG also the values that it requires and that are left empty.
    #[doc(hidden)]
    pub fn validate_filled(&self, manifest: impl Read) -> Vec<Finding> {
        self.faults(manifest, true)
    }

    fn faults(&self, manifest: impl Read, needs_values: bool) -> Vec<Finding> {
        let outcome = deep::run_reading(manifest, |manifest| match &self.0 {
            Checker::Rng(grammar) => Ok(grammar
                .faults(manifest, needs_values)?
                .into_iter()
                .map(|fault| fault.finding)
                .collect()),
            Checker::Xsd(schema) => schema.validate(manifest),
        });
        outcome.unwrap_or_else(|finding| vec![finding])
    }
}
