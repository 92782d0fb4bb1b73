//! The editor's model: one tree for both kinds of profile, and what can be done with it.

mod check;
mod grammar;
mod infer;
mod model;
mod node;
mod notice;
mod sample;
mod schema;
mod units;

use std::io::Read;

use chartrier_finding::Finding;
use chartrier_seda::SedaVersion;
use serde::{Deserialize, Serialize};

use crate::field::Field;
use crate::limits::MAX_DRAFT_DEPTH;
use crate::{deep, messages, text};
pub use model::Model;
use node::Node;
pub use notice::{Notice, Status};

/// What a profile applies to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    /// A whole manifest; written in RELAX NG.
    Archive,
    /// One unit; written as a notice that holds a JSON Schema.
    Unit,
}

/// A profile being edited. Its JSON form is what the editor's page works on.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Draft {
    kind: Kind,
    version: SedaVersion,
    #[serde(default)]
    notice: Notice,
    root: Node,
    #[serde(default)]
    grammar: grammar::GrammarContext,
}

/// A draft read from a file, with notes on what was repaired, kept as it is or left out.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Opened {
    pub draft: Draft,
    pub notes: Vec<Finding>,
}

/// A finding, and the node that it concerns.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Placed {
    /// The rank of each child on the way down from the root.
    pub node: Vec<usize>,
    pub finding: Finding,
}

impl From<Finding> for Placed {
    fn from(finding: Finding) -> Self {
        Self { node: Vec::new(), finding }
    }
}

/// A draft as it is saved.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Written {
    /// The grammar, or the JSON Schema.
    pub content: String,
    /// The file to import: the grammar, or the notice that holds the schema.
    pub file: String,
}

/// A manifest made from a draft, and the draft's demands that it could not meet.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Sample {
    pub manifest: String,
    pub faults: Vec<Placed>,
}

impl Draft {
    /// Reads a RELAX NG grammar, a unit profile's notice, or a bare JSON Schema.
    pub fn open(bytes: &[u8]) -> Result<Opened, Finding> {
        let source = text::decode_xml(bytes)?;
        let opened = match source.trim_start().chars().next() {
            Some('<') => deep::run(|| grammar::read(&source))?,
            Some('{' | '[') => notice::read(text::decode_json(bytes)?)?,
            _ => return Err(messages::draft_unknown_file()),
        };
        opened.draft.check_depth()?;
        Ok(opened)
    }

    /// Drafts the profile that a manifest in UTF-8, or each of its units, meets.
    pub fn infer(kind: Kind, manifest: impl Read, custom: &[Field]) -> Result<Self, Finding> {
        let draft = match kind {
            Kind::Archive => infer::archive(manifest, custom)?,
            Kind::Unit => infer::unit(manifest, custom)?,
        };
        draft.check_depth()?;
        Ok(draft)
    }

    pub fn notice_mut(&mut self) -> &mut Notice {
        &mut self.notice
    }

    /// Writes the profile, once it is known to load.
    pub fn write(&self) -> Result<Written, Placed> {
        match self.kind {
            Kind::Archive => {
                let content = grammar::write(self)?.text;
                Ok(Written { file: content.clone(), content })
            }
            Kind::Unit => {
                let content = schema::write(&self.root)?.0.to_string();
                Ok(Written { file: notice::write(self, &content), content })
            }
        }
    }

    /// The faults of a manifest in UTF-8, placed on the tree. The error is a fault of the draft itself.
    ///
    /// A unit profile applies to the units that name it or, if none does, to all.
    pub fn check(&self, manifest: &[u8], custom: &[Field]) -> Result<Vec<Placed>, Placed> {
        match self.kind {
            Kind::Archive => check::archive(self, manifest),
            Kind::Unit => check::units(self, manifest, custom),
        }
    }

    pub fn sample(&self, custom: &[Field]) -> Result<Sample, Placed> {
        let manifest = match self.kind {
            Kind::Archive => sample::archive(self, custom)?,
            Kind::Unit => sample::unit(self, custom)?,
        };
        Ok(Sample { faults: self.check(manifest.as_bytes(), custom)?, manifest })
    }

    fn new(kind: Kind, version: SedaVersion, root: Node) -> Self {
        Self { kind, version, notice: Notice::default(), root, grammar: Default::default() }
    }

    fn check_depth(&self) -> Result<(), Finding> {
        if self.root.depth() > MAX_DRAFT_DEPTH {
            Err(messages::profile_too_deep(MAX_DRAFT_DEPTH))
        } else {
            Ok(())
        }
    }
}
