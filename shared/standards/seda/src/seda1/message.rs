//! Reads a message into a tree. Its documents lie among its descriptions, where SEDA 2 lists them
//! first, so it cannot be converted as it is read.

use std::io::{self, Read};

use chartrier_finding::Finding;
use serde::{Deserialize, Serialize};

use super::messages;
use crate::limits::{ELEMENT_BYTES, MAX_SEDA1_BYTES, MAX_SEDA1_DEPTH};
use crate::xml::{Node, Stop, Token, Tokens, trim, utf8_reader};

/// How far into a file its root element is looked for.
pub(super) const HEAD_BYTES: u64 = 64 << 10;
/// The attribute that holds a part's id. No XML name is written so.
const ID: &str = "#id";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Version {
    #[serde(rename = "0.2")]
    V0_2,
    #[serde(rename = "1.0")]
    V1_0,
}

impl Version {
    pub fn as_str(self) -> &'static str {
        self.pick("0.2", "1.0")
    }

    pub(super) fn namespace(self) -> &'static str {
        self.pick(
            "fr:gouv:ae:archive:draft:standard_echange_v0.2",
            "fr:gouv:culture:archivesdefrance:seda:v1.0",
        )
    }

    pub(super) fn pick<T>(self, in_0_2: T, in_1_0: T) -> T {
        if self == Self::V0_2 { in_0_2 } else { in_1_0 }
    }
}

/// What the first tag of a file says.
#[derive(Clone, Copy, Debug, Default)]
pub struct Root {
    pub is_transfer: bool,
    /// None for any other namespace, those of SEDA 2 included.
    pub version: Option<Version>,
}

impl Root {
    pub fn of(input: impl Read) -> io::Result<Self> {
        let mut tokens = Tokens::new(utf8_reader(input.take(HEAD_BYTES)));
        match tokens.next() {
            Err(Stop::Io(error)) => Err(error),
            Err(_) => Ok(Self::default()),
            Ok(_) => Ok(Self {
                is_transfer: tokens.current.name == "ArchiveTransfer",
                version: [Version::V0_2, Version::V1_0]
                    .into_iter()
                    .find(|version| version.namespace() == tokens.current.namespace()),
            }),
        }
    }

    pub fn is_seda1_transfer(self) -> bool {
        self.is_transfer && self.version.is_some()
    }
}

/// Whether an element is a part: an archive, an object, a document or its related data.
/// Its parent is the root or a part.
pub(super) fn is_part(name: &str) -> bool {
    matches!(name, "Archive" | "ArchiveObject" | "Contains" | "Document" | "RelatedData")
}

/// Parts are numbered from 1 in the order of their start tags.
pub(super) fn part_id(rank: u64) -> String {
    format!("unit-{rank}")
}

/// A well-formed message, not yet checked.
pub struct Message {
    pub(super) root: Node,
}

impl Message {
    /// The inner error is the message's fault.
    pub fn read(input: impl Read) -> io::Result<Result<Self, Finding>> {
        let mut tokens = Tokens::new(utf8_reader(input));
        match tree(&mut tokens) {
            Ok(root) => Ok(Ok(Self { root })),
            Err(Stop::Io(error)) => Err(error),
            Err(Stop::NotXml(finding) | Stop::OverLimit(finding)) => {
                Ok(Err(finding.at_line(tokens.current.line)))
            }
        }
    }

    /// The paths of the files that it declares.
    pub fn file_names(&self) -> impl Iterator<Item = &str> {
        self.root.all_parts().filter_map(Node::file_name)
    }
}

fn tree(tokens: &mut Tokens<impl io::BufRead>) -> Result<Node, Stop> {
    let (mut open, mut root) = (Vec::<Node>::new(), Node::default());
    let (mut held, mut parts) = (0, 0);
    loop {
        let token = tokens.next()?;
        let current = &mut tokens.current;
        held += current.text.len();
        if let Some(node) = open.last_mut().filter(|_| !trim(&current.text).is_empty()) {
            node.text.push_str(&current.text);
        }
        match token {
            Token::Start => {
                let mut node = Node::leaf(&current.name, "").at(current.line);
                node.attributes = std::mem::take(&mut current.attributes);
                let texts = node.attributes.iter().map(|(name, value)| name.len() + value.len());
                held += ELEMENT_BYTES + node.name.len();
                held += texts.map(|length| length + ELEMENT_BYTES / 2).sum::<usize>();
                let holds_parts = open.len() == 1 || open.last().and_then(Node::id).is_some();
                if holds_parts && is_part(&node.name) {
                    parts += 1;
                    node.attributes.push((ID.into(), part_id(parts)));
                }
                open.push(node);
            }
            Token::End => match (open.pop(), open.last_mut()) {
                (Some(node), Some(parent)) => parent.children.push(node),
                (node, _) => root = node.unwrap_or_default(),
            },
            Token::EndOfDocument => return Ok(root),
        }
        if held > MAX_SEDA1_BYTES {
            return Err(Stop::OverLimit(messages::seda1_too_large(MAX_SEDA1_BYTES >> 20)));
        }
        if open.len() > MAX_SEDA1_DEPTH {
            return Err(Stop::OverLimit(messages::seda1_too_deep(MAX_SEDA1_DEPTH)));
        }
    }
}

impl Node {
    /// The id of a part.
    pub(super) fn id(&self) -> Option<&str> {
        self.attribute(ID)
    }

    pub(super) fn at(self, line: u64) -> Self {
        Self { line, ..self }
    }

    /// Its text, unless that is blank.
    pub(super) fn value(&self) -> Option<&str> {
        Some(trim(&self.text)).filter(|text| !text.is_empty())
    }

    pub(super) fn find(&self, path: &[&str]) -> Option<&Self> {
        path.iter().try_fold(self, |node, name| node.child(name))
    }

    pub(super) fn value_at(&self, path: &[&str]) -> Option<&str> {
        self.find(path)?.value()
    }

    pub(super) fn parts(&self) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(|child| child.id().is_some())
    }

    /// The parts below it at any depth, in no particular order.
    pub(super) fn all_parts(&self) -> impl Iterator<Item = &Self> {
        let mut waiting: Vec<_> = self.parts().collect();
        std::iter::from_fn(move || waiting.pop().inspect(|part| waiting.extend(part.parts())))
    }

    pub(super) fn is_document(&self) -> bool {
        matches!(self.name.as_str(), "Document" | "RelatedData")
    }

    /// The document that shares this part's unit, because it has no other.
    pub(super) fn only_document(&self) -> Option<&Self> {
        let mut documents = self.parts().filter(|part| part.is_document());
        documents.next().filter(|_| documents.next().is_none() && !self.is_document())
    }

    pub(super) fn attachment(&self) -> Option<&Self> {
        self.child("Attachment").or_else(|| self.child("Data"))
    }

    pub(super) fn file_name(&self) -> Option<&str> {
        let attachment = self.attachment()?;
        let names = ["filename", "uri"].into_iter().filter_map(|key| attachment.attribute(key));
        names.map(trim).find(|name| !name.is_empty())
    }

    /// What SEDA 0.2's header may call this document when it gives its digest.
    pub(super) fn document_keys(&self) -> impl Iterator<Item = &str> {
        [self.file_name(), self.value_at(&["Identification"]), self.attribute("Id")]
            .into_iter()
            .flatten()
    }
}
