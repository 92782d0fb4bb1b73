//! Converts what a message says of the transfer as a whole.

use super::convert::{Converter, Options, renamed};
use super::messages;
use crate::ValueType;
use crate::xml::Node;

/// Stands for an agency or a transfer whose identifier is empty.
pub(super) const UNKNOWN: &str = "Unknown";
const PRODUCER: [&str; 3] = ["ContentDescription", "OriginatingAgency", "Identification"];
const KNOWN: [&str; 9] = [
    "Comment",
    "Date",
    "RelatedTransferReference",
    "TransferIdentifier",
    "TransferRequestReplyIdentifier",
    "ArchivalAgency",
    "TransferringAgency",
    "Integrity",
    "NonRepudiation",
];

pub(super) struct Header {
    /// What comes before `DataObjectPackage`, and after it.
    pub(super) opening: Vec<Node>,
    pub(super) closing: Vec<Node>,
    pub(super) management: Node,
}

impl Converter<'_> {
    pub(super) fn header(&mut self, root: &Node, options: &Options) -> Header {
        self.check_outline(root);
        let copies = |name: &'static str| {
            let found = root.children.iter().filter(move |child| child.name == name);
            found.filter_map(move |child| renamed(child, name))
        };
        let identifier = self.required(root, "TransferIdentifier").and_then(Node::value);
        let mut opening: Vec<_> = copies("Comment").collect();
        opening.push(self.date(root));
        opening.push(Node::leaf("MessageIdentifier", identifier.unwrap_or(UNKNOWN)));
        opening.push(self.agreement(root, options.contract));
        opening.push(Node::leaf("CodeListVersions", ""));
        let mut closing: Vec<_> = copies("RelatedTransferReference").collect();
        closing.extend(copies("TransferRequestReplyIdentifier"));
        closing.extend(["ArchivalAgency", "TransferringAgency"].map(|name| self.party(root, name)));
        Header { opening, closing, management: self.package_management(root, options.agency) }
    }

    fn check_outline(&mut self, root: &Node) {
        if root.parts().next().is_none() {
            self.refuse(root, messages::seda1_missing("Archive", &root.name));
        }
        for child in &root.children {
            if child.name == "Archive" && child.child("AccessRestrictionRule").is_none() {
                self.refuse(child, messages::seda1_missing("AccessRestrictionRule", &child.name));
            } else if !matches!(child.name.as_str(), "Archive" | "Contains")
                && !KNOWN.contains(&child.name.as_str())
            {
                self.refuse(child, messages::seda1_misplaced(&child.name));
            }
        }
    }

    fn date(&mut self, root: &Node) -> Node {
        let date = root.child("Date").and_then(|date| renamed(date, "Date"));
        date.filter(|date| ValueType::DateTime.accepts(&date.text)).unwrap_or_else(|| {
            self.warn(root.child("Date").unwrap_or(root), messages::seda1_date_unreadable());
            Node::leaf("Date", format!("{:.0}", jiff::Timestamp::now()))
        })
    }

    fn agreement(&mut self, root: &Node, default: &str) -> Node {
        let name = "ArchivalAgreement";
        self.common(root, &[name], name).unwrap_or_else(|| {
            self.warn(root, messages::seda1_agreement_missing(default));
            Node::leaf(name, default).at(root.line)
        })
    }

    fn party(&mut self, root: &Node, name: &str) -> Node {
        let identifier = root.value_at(&[name, "Identification"]).unwrap_or_else(|| {
            self.warn(root.child(name).unwrap_or(root), messages::seda1_empty(name));
            UNKNOWN
        });
        Node::parent(name, vec![Node::leaf("Identifier", identifier)])
    }

    fn package_management(&mut self, root: &Node, default: &str) -> Node {
        let name = "OriginatingAgencyIdentifier";
        let sender = root.find(&["TransferringAgency", "Identification"]);
        let producer = self.common(root, &PRODUCER, name).unwrap_or_else(|| {
            let producer = sender.and_then(Node::value).unwrap_or(default);
            self.warn(root, messages::seda1_producer_missing(producer));
            Node::leaf(name, producer).at(sender.unwrap_or(root).line)
        });
        let fields = [
            self.common(root, &["ArchivalProfile"], "ArchivalProfile"),
            root.parts().find_map(|part| renamed(part.child("ServiceLevel")?, "ServiceLevel")),
            Some(producer),
            sender.and_then(|sender| renamed(sender, "SubmissionAgencyIdentifier")),
        ];
        Node::parent("ManagementMetadata", fields.into_iter().flatten().collect())
    }

    /// A value that each archive may give, and that SEDA 2 has once for the transfer.
    fn common(&mut self, root: &Node, path: &[&str], name: &str) -> Option<Node> {
        let mut given = root.parts().filter_map(|archive| renamed(archive.find(path)?, name));
        let first = given.next()?;
        if let Some(other) = given.find(|other| other.text != first.text) {
            let finding = messages::seda1_archives_differ(path.join("/"), &first.text, &other.text);
            self.refuse(&other, finding);
        }
        Some(first)
    }
}
