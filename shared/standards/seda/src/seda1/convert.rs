//! Walks the parts of a message, and writes the SEDA 2 manifest.

use std::collections::{BTreeSet, HashMap};
use std::io;

use chartrier_finding::Finding;

use super::{Message, messages};
use crate::SedaVersion;
use crate::limits::MAX_FINDINGS;
use crate::write::Output;
use crate::xml::Node;

pub struct Options<'a> {
    pub version: SedaVersion,
    /// For a message that names no producer, and for one that names no agreement.
    pub agency: &'a str,
    pub contract: &'a str,
    /// Makes [`read_manifest`](crate::read_manifest) give the lines of the message.
    pub marks_lines: bool,
}

/// Where the SEDA 2 package has a file.
pub struct Located {
    pub uri: String,
    /// In hexadecimal, if it was asked for and the file exists.
    pub sha512: Option<String>,
}

#[derive(Default)]
pub struct Conversion {
    /// Written even when there are errors. Its values are still to be checked, by reading it.
    pub manifest: Vec<u8>,
    /// The ids of the rules that its units bear.
    pub rules: BTreeSet<String>,
    pub errors: Vec<Finding>,
    /// The first place of each flaw that is tolerated.
    pub warnings: Vec<Finding>,
}

pub(super) struct Converter<'a> {
    pub(super) conversion: Conversion,
    pub(super) groups: Vec<Node>,
    /// The digests of SEDA 0.2's header, by the name of their document.
    pub(super) digests: HashMap<&'a str, &'a Node>,
    pub(super) locate: &'a mut dyn FnMut(&str, bool) -> io::Result<Located>,
}

impl Message {
    /// `locate` is given the name of each file, and whether its digest is wanted.
    pub fn convert(
        &self,
        options: &Options,
        mut locate: impl FnMut(&str, bool) -> io::Result<Located>,
    ) -> io::Result<Conversion> {
        let root = &self.root;
        let listed = root.children.iter().filter(|child| child.name == "Integrity");
        let mut converter = Converter {
            conversion: Conversion::default(),
            groups: Vec::new(),
            digests: listed
                .filter_map(|one| one.value_at(&["UnitIdentifier"]).zip(one.child("Contains")))
                .collect(),
            locate: &mut locate,
        };
        let header = converter.header(root, options);
        let units = root.parts().map(|part| converter.unit(part)).collect::<io::Result<_>>()?;
        let mut package = converter.groups;
        package.extend([Node::parent("DescriptiveMetadata", units), header.management]);
        let mut output = Output::new(Vec::new(), "ArchiveTransfer", options.version, true)?;
        output.marks_lines = options.marks_lines;
        output.nodes(&header.opening)?;
        output.nodes([&Node::parent("DataObjectPackage", package)])?;
        output.nodes(&header.closing)?;
        Ok(Conversion { manifest: output.finish()?, ..converter.conversion })
    }
}

impl Converter<'_> {
    pub(super) fn refuse(&mut self, at: &Node, finding: Finding) {
        if self.conversion.errors.len() < MAX_FINDINGS {
            self.conversion.errors.push(finding.at_line(at.line));
        }
    }

    pub(super) fn warn(&mut self, at: &Node, finding: Finding) {
        let warnings = &mut self.conversion.warnings;
        if warnings.len() < MAX_FINDINGS && warnings.iter().all(|told| told.cause != finding.cause)
        {
            warnings.push(finding.at_line(at.line));
        }
    }

    /// The child of this name, which must have a value.
    pub(super) fn required<'n>(&mut self, parent: &'n Node, name: &str) -> Option<&'n Node> {
        let found = parent.child(name).filter(|child| child.value().is_some());
        if found.is_none() {
            self.refuse(parent, messages::seda1_missing(name, &parent.name));
        }
        found
    }

    fn unit(&mut self, part: &Node) -> io::Result<Node> {
        let shared = part.only_document();
        let mut children = Vec::from_iter(self.management(part));
        children.push(self.content(part, shared));
        if let Some(document) = shared.or(Some(part).filter(|part| part.is_document())) {
            children.push(self.group(document)?);
        }
        let own_units = part.parts().filter(|child| shared.is_none() || !child.is_document());
        for child in own_units.chain(shared.into_iter().flat_map(Node::parts)) {
            children.push(self.unit(child)?);
        }
        let unit = Node::parent("ArchiveUnit", children).at(part.line);
        Ok(unit.with_attribute("id", part.id().unwrap_or_default()))
    }
}

/// The value of `source` under another name, at the same line.
pub(super) fn renamed(source: &Node, name: &str) -> Option<Node> {
    Some(Node::leaf(name, source.value()?).at(source.line))
}
