//! Converts the description of a part. What SEDA 2 has no field for becomes an extension.

use super::convert::{Converter, renamed};
use super::messages;
use super::rules::{OPEN_ACCESS, access_restriction};
use crate::parse_date;
use crate::xml::{Node, is_name};

pub(super) const LEVELS: [&str; 10] = [
    "Fonds",
    "Subfonds",
    "Class",
    "Collection",
    "Series",
    "Subseries",
    "RecordGrp",
    "SubGrp",
    "File",
    "Item",
];

/// SEDA 2's fields in their order: each with whether it repeats, and the plain values that it takes.
const FIELDS: [(&str, bool, &[&str]); 21] = [
    ("DescriptionLevel", false, &[]),
    ("Title", false, &["Name"]),
    ("FilePlanPosition", true, &["FilePlanPosition"]),
    ("OriginatingSystemId", true, &["Identification"]),
    (
        "ArchivalAgencyArchiveUnitIdentifier",
        true,
        &[
            "ArchivalAgencyArchiveIdentifier",
            "ArchivalAgencyObjectIdentifier",
            "ArchivalAgencyDocumentIdentifier",
        ],
    ),
    (
        "OriginatingAgencyArchiveUnitIdentifier",
        true,
        &[
            "OriginatingAgencyArchiveIdentifier",
            "OriginatingAgencyObjectIdentifier",
            "OriginatingAgencyDocumentIdentifier",
        ],
    ),
    (
        "TransferringAgencyArchiveUnitIdentifier",
        true,
        &[
            "TransferringAgencyArchiveIdentifier",
            "TransferringAgencyObjectIdentifier",
            "TransferringAgencyDocumentIdentifier",
        ],
    ),
    ("Description", false, &["Description"]),
    ("CustodialHistory", false, &[]),
    ("Type", false, &["Type"]),
    ("Language", true, &["Language"]),
    ("DescriptionLanguage", false, &["DescriptionLanguage"]),
    ("Status", false, &["Status"]),
    ("Keyword", true, &[]),
    ("OriginatingAgency", false, &[]),
    ("RelatedObjectReference", false, &[]),
    ("CreatedDate", false, &["Creation"]),
    ("SentDate", false, &["Issue"]),
    ("ReceivedDate", false, &["Receipt"]),
    ("StartDate", false, &["OldestDate"]),
    ("EndDate", false, &["LatestDate"]),
];

/// Elements of SEDA 1 that keep their name.
const EXTENSIONS: &str = "Control Copy Format ItemIdentifier OtherDescriptiveData OtherMetadata \
    Purpose Relation Repository Response ServiceLevel Submission";
/// Children of a part that go to the header, the rules or the object.
const ELSEWHERE: &str = "ArchivalAgreement ArchivalProfile AccessRestrictionRule AccessRestriction \
    AppraisalRule Appraisal Attachment Data Integrity Size";

fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|known| known == name)
}

/// The fields of one unit, in any order.
#[derive(Default)]
struct Fields {
    nodes: Vec<Node>,
    references: Vec<Node>,
}

impl Converter<'_> {
    /// `shared` is the document that has no unit of its own.
    pub(super) fn content(&mut self, part: &Node, shared: Option<&Node>) -> Node {
        let mut fields = Fields::default();
        if part.is_document() {
            let name = part.file_name().and_then(|path| path.rsplit(['/', '\\']).next());
            let title = name.or(part.value_at(&["Description"])).unwrap_or(&part.name);
            fields
                .nodes
                .extend([Node::leaf("DescriptionLevel", "Item"), Node::leaf("Title", title)]);
        }
        for child in [part].into_iter().chain(shared).flat_map(|holder| &holder.children) {
            if child.name == "ContentDescription" {
                child.children.iter().for_each(|field| self.field(field, &mut fields));
            } else if child.id().is_none() && !is_among(ELSEWHERE, &child.name) {
                self.field(child, &mut fields);
            }
        }
        self.put_dates_in_order(&mut fields.nodes);
        Node::parent("Content", fields.in_order()).at(part.line)
    }

    fn field(&mut self, source: &Node, fields: &mut Fields) {
        let name = source.name.as_str();
        let converted = match name {
            "DescriptionLevel" => self.level(source),
            "CustodialHistory" => history(source),
            "Keyword" | "ContentDescriptive" => {
                if let Some(rule) = access_restriction(source) {
                    let mut kept = self.restriction(rule, "KeywordAccessRestriction");
                    let content = source.child("KeywordContent");
                    kept.children.extend(content.and_then(|it| renamed(it, "KeywordContent")));
                    fields.nodes.push(kept);
                }
                keyword(source)
            }
            "AccessRestrictionRule" | "AccessRestriction" => {
                Some(self.restriction(source, "DescriptionAccessRestriction"))
            }
            "OriginatingAgency" => agency(source),
            "RelatedObjectReference" => {
                let target = source.child("RelatedObjectIdentifier").unwrap_or(source);
                let target = renamed(target, "ExternalReference");
                fields.references.extend(target.map(|it| Node::parent("References", vec![it])));
                copy(source, "RelatedObject")
            }
            "Size" => copy(source, "Extent"),
            _ => match FIELDS.iter().find(|(.., sources)| sources.contains(&name)) {
                Some((field, ..)) => renamed(source, field),
                None => {
                    if !is_among(EXTENSIONS, name) {
                        self.warn(source, messages::seda1_unknown_element(name));
                    }
                    copy(source, name)
                }
            },
        };
        match converted {
            Some(node) => fields.nodes.push(node),
            None => self.warn(source, messages::seda1_empty(name)),
        }
    }

    fn level(&mut self, source: &Node) -> Option<Node> {
        let written = source.value()?;
        let level = LEVELS.into_iter().find(|level| level.eq_ignore_ascii_case(written));
        if level.is_none() {
            let known = LEVELS.join(", ").to_lowercase();
            self.refuse(source, messages::seda1_unknown_code(written, &source.name, known));
        }
        Some(Node::leaf("DescriptionLevel", level.unwrap_or("OtherLevel")))
    }

    /// A restriction on a description alone is recorded, since rules bear on whole units.
    fn restriction(&mut self, source: &Node, name: &str) -> Node {
        if let Some(code) = source.value_at(&["Code"]).filter(|code| *code != OPEN_ACCESS) {
            self.warn(source, messages::seda1_restriction_not_applied(code, name));
        }
        copy(source, name).unwrap_or_else(|| Node::leaf(name, ""))
    }

    fn put_dates_in_order(&mut self, nodes: &mut [Node]) {
        let dated = |name: &str| {
            let place = nodes.iter().position(|node| node.name == name)?;
            Some((place, parse_date(&nodes[place].text)?))
        };
        if let Some(((start, from), (end, to))) = dated("StartDate").zip(dated("EndDate"))
            && to < from
        {
            let finding = messages::seda1_dates_swapped(&nodes[start].text, &nodes[end].text);
            self.warn(&nodes[start], finding);
            (nodes[start].name, nodes[end].name) = ("EndDate".into(), "StartDate".into());
        }
    }
}

impl Fields {
    /// A second value of a field that takes one becomes an extension, such as `OtherDescription`.
    fn in_order(mut self) -> Vec<Node> {
        if !self.references.is_empty() {
            self.nodes.push(Node::parent("RelatedObjectReference", self.references));
        }
        let rank = |node: &Node| {
            let known = FIELDS.iter().position(|(name, ..)| *name == node.own_name());
            known.unwrap_or(FIELDS.len())
        };
        self.nodes.sort_by_key(rank);
        self.nodes.dedup_by(|a, b| a.name == b.name && a.value().is_some() && a.text == b.text);
        let mut previous = None;
        for node in &mut self.nodes {
            let place = rank(node);
            let is_single = FIELDS.get(place).is_some_and(|(_, repeats, _)| !repeats);
            if previous.replace(place) == Some(place) && is_single {
                node.name.insert_str(0, "Other");
            }
        }
        self.nodes.sort_by_key(rank);
        self.nodes
    }
}

fn history(source: &Node) -> Option<Node> {
    let items = [source].into_iter().chain(&source.children).filter_map(|item| {
        let node = renamed(item, "CustodialHistoryItem")?;
        Some(match item.attribute("when") {
            Some(when) => node.with_attribute("when", when),
            None => node,
        })
    });
    let items: Vec<_> = items.collect();
    (!items.is_empty()).then(|| Node::parent("CustodialHistory", items))
}

fn keyword(source: &Node) -> Option<Node> {
    let part = |name| renamed(source.child(name)?, name);
    let reference = source.child("KeywordReference").and_then(|it| copy(it, "KeywordReference"));
    let content =
        part("KeywordContent").or_else(|| renamed(reference.as_ref()?, "KeywordContent"))?;
    let children = [Some(content), reference, part("KeywordType")];
    Some(Node::parent("Keyword", children.into_iter().flatten().collect()))
}

fn agency(source: &Node) -> Option<Node> {
    let Some(identifier) = source.child("Identification").and_then(|it| renamed(it, "Identifier"))
    else {
        return copy(source, "OtherOriginatingAgency");
    };
    let mut details = copy(source, "OrganizationDescriptiveMetadata")?;
    details.take_child("Identification");
    let details = Some(details).filter(|details| !details.children.is_empty());
    Some(Node::parent("OriginatingAgency", [identifier].into_iter().chain(details).collect()))
}

/// An element under this name, without what is empty or only makes sense in the message.
fn copy(source: &Node, name: &str) -> Option<Node> {
    let mut node = Node::leaf(name, source.value().unwrap_or_default()).at(source.line);
    node.children = source.children.iter().filter_map(|child| copy(child, &child.name)).collect();
    let is_kept = |key: &str| is_name(key) && !is_among("Id listVersionID languageID", key);
    node.attributes = source.attributes.iter().filter(|(key, _)| is_kept(key)).cloned().collect();
    (!node.text.is_empty() || !node.children.is_empty()).then_some(node)
}
