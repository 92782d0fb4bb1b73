//! The reply, in the version of the transfer. An acceptance repeats the outline of the message,
//! with the ids that the archive gave.

use std::collections::HashMap;
use std::io::{self, Write};

use super::header::UNKNOWN;
use super::rules::access_restriction;
use super::{Message, Version};
use crate::Header;
use crate::write::Output;
use crate::xml::Node;

/// The elements of a reply that hold the archive's id for a part.
pub(super) const IDENTIFIERS: [&str; 4] = [
    "ArchivalAgencyArchiveIdentifier",
    "ArchivalAgencyObjectIdentifier",
    "ArchivalAgencyDocumentIdentifier",
    "Identification",
];

/// From SEDA 0.2's list, which the users of 1.0 have kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReplyCode {
    Accepted = 0,
    Malformed = 101,
    Unavailable = 102,
    UnknownAgency = 200,
    AgainstProfile = 203,
    FormatRefused = 204,
    WrongDigest = 207,
    FileMissing = 211,
    InvalidAgreement = 300,
}

pub struct Reply<'a> {
    pub version: Version,
    pub operation_id: String,
    pub date: String,
    pub code: ReplyCode,
    pub comments: Vec<String>,
    /// Of the converted manifest, as far as it could be read.
    pub header: &'a Header,
    /// If the transfer is kept: its message, and the archive's id for each unit of the manifest.
    pub kept: Option<(Message, HashMap<String, String>)>,
}

impl Reply<'_> {
    pub fn write<W: Write>(&self, writer: W) -> io::Result<W> {
        let or_unknown = |id: &Option<String>| id.clone().unwrap_or_else(|| UNKNOWN.into());
        let party =
            |name, id| Node::parent(name, vec![Node::leaf("Identification", or_unknown(id))]);
        let archives = party("ArchivalAgency", &self.header.archival_agency);
        let sender = party("TransferringAgency", &self.header.transferring_agency);
        let transfer =
            Node::leaf("TransferIdentifier", or_unknown(&self.header.message_identifier));
        let code = self.code("ReplyCode", &format!("{:03}", self.code as u16));
        let own_id = |name| Node::leaf(name, &self.operation_id);
        let comment = Some(self.comments.join("\n")).filter(|text| !text.is_empty());
        let mut nodes = Vec::from_iter(comment.map(|text| Node::leaf("Comment", text)));
        nodes.push(Node::leaf("Date", &self.date));
        let mut root = "ArchiveTransferReply";
        match (self.version, &self.kept) {
            (Version::V1_0, kept) => {
                nodes.extend(kept.as_ref().map(|_| Node::leaf("GrantDate", &self.date)));
                nodes.extend([code, transfer, own_id("TransferReplyIdentifier"), archives, sender]);
            }
            (Version::V0_2, None) => {
                nodes.extend([code, transfer, own_id("TransferReplyIdentifier"), sender, archives]);
            }
            (Version::V0_2, Some(_)) => {
                root = "ArchiveTransferAcceptance";
                let own_id = own_id("TransferAcceptanceIdentifier");
                nodes.extend([code, own_id, transfer, sender, archives]);
            }
        }
        if let Some((message, _)) = &self.kept {
            nodes.extend(message.root.parts().map(|archive| self.unit(archive, true)));
        }
        let mut output = Output::in_namespace(writer, root, self.version.namespace(), true)?;
        output.nodes(&nodes)?;
        output.finish()
    }

    fn code(&self, name: &str, value: &str) -> Node {
        let node = Node::leaf(name, value);
        match self.version {
            Version::V0_2 => node.with_attribute("listVersionID", "edition 2009"),
            Version::V1_0 => node,
        }
    }

    fn identifier(&self, name: &str, unit: &Node) -> Option<Node> {
        Some(Node::leaf(name, self.kept.as_ref()?.1.get(unit.id()?)?))
    }

    /// Holds what the schema requires, and no other description.
    fn unit(&self, part: &Node, is_archive: bool) -> Node {
        let (is_old, name) = (self.version == Version::V0_2, "DescriptionLevel");
        let level = part.value_at(&[name]).or(part.value_at(&["ContentDescription", name]));
        let level = self.code(name, &level.unwrap_or("file").to_lowercase());
        let identifier = IDENTIFIERS[usize::from(!is_archive)];
        let mut nodes = Vec::from_iter(self.identifier(identifier, part));
        nodes.extend(is_archive.then(|| self.language(part, &["DescriptionLanguage"])));
        nodes.extend(is_old.then(|| level.clone()));
        nodes.push(Node::leaf("Name", part.value_at(&["Name"]).unwrap_or_default()));
        if is_archive {
            let mut description = Vec::from_iter((!is_old).then_some(level));
            description.push(self.language(part, &["ContentDescription", "Language"]));
            nodes.push(Node::parent("ContentDescription", description));
            nodes.extend(access_restriction(part).filter(|_| !is_old).map(|rule| {
                let field = |name| Node::leaf(name, rule.value_at(&[name]).unwrap_or_default());
                Node::parent("AccessRestrictionRule", vec![field("Code"), field("StartDate")])
            }));
        }
        let (mut objects, mut documents) = (Vec::new(), Vec::new());
        let is_shared = part.only_document().is_some();
        for child in part.parts() {
            if child.is_document() {
                documents.push(self.document(child, if is_shared { part } else { child }));
                // Related data has no place for an id, so it is listed as a document.
                documents.extend(child.all_parts().map(|related| self.document(related, related)));
            } else {
                objects.push(self.unit(child, false));
            }
        }
        let lists = if is_old { [documents, objects] } else { [objects, documents] };
        nodes.extend(lists.into_iter().flatten());
        let name =
            if is_archive { "Archive" } else { self.version.pick("Contains", "ArchiveObject") };
        Node::parent(name, nodes).with_attribute("Id", part.id().unwrap_or_default())
    }

    /// `unit` is the part whose unit holds the document.
    fn document(&self, document: &Node, unit: &Node) -> Node {
        let mut attachment = Node::leaf("Attachment", "");
        attachment.attributes.extend(document.file_name().map(|it| ("filename".into(), it.into())));
        let nodes = match self.version {
            Version::V0_2 => [Some(attachment), self.identifier(IDENTIFIERS[3], unit)],
            Version::V1_0 => [self.identifier(IDENTIFIERS[2], unit), Some(attachment)],
        };
        let kind = document.value_at(&["Type"]).filter(|kind| {
            "RI RISTR RISEM PDI PDIPRO PDIREF PDIFIX PDICTX".split(' ').any(|known| known == *kind)
        });
        let nodes = nodes.into_iter().flatten().chain([self.code("Type", kind.unwrap_or("CDO"))]);
        Node::parent("Document", nodes.collect())
            .with_attribute("Id", document.id().unwrap_or_default())
    }

    /// French, unless the message has a code of the length that its version asks for.
    fn language(&self, archive: &Node, path: &[&str]) -> Node {
        let french = self.version.pick("fr", "fra");
        let given = archive.value_at(path).filter(|code| code.len() == french.len());
        self.code(path.last().unwrap_or(&""), &given.unwrap_or(french).to_lowercase())
    }
}
