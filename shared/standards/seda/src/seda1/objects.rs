//! Converts a document to a group of one object.

use std::io;

use sha2::{Digest, Sha512};

use super::convert::Converter;
use super::messages;
use crate::model::decode_base64;
use crate::xml::Node;

/// Each with the length of its digests in hexadecimal.
const ALGORITHMS: [(&str, usize); 5] =
    [("MD5", 32), ("SHA-1", 40), ("SHA-256", 64), ("SHA-384", 96), ("SHA-512", 128)];
/// The code of the byte among units of measure.
const BYTES: &str = "AD";

impl Converter<'_> {
    /// Declares the group, and returns its unit's reference to it.
    pub(super) fn group(&mut self, document: &Node) -> io::Result<Node> {
        let unit = document.id().unwrap_or_default();
        let mut fields = vec![Node::leaf("DataObjectVersion", "BinaryMaster_1")];
        fields.extend(self.source_and_digest(document)?);
        fields.extend(self.size(document));
        fields.extend(document.attachment().and_then(format_of));
        fields.extend(document.file_name().and_then(|path| {
            let name = path.rsplit(['/', '\\']).next()?;
            Some(Node::parent("FileInfo", vec![Node::leaf("Filename", name)]))
        }));
        let object = Node::parent("BinaryDataObject", fields).at(document.line);
        let object = object.with_attribute("id", &unit.replace("unit", "object"));
        let id = unit.replace("unit", "group");
        let group = Node::parent("DataObjectGroup", vec![object]).at(document.line);
        self.groups.push(group.with_attribute("id", &id));
        Ok(Node::parent("DataObjectReference", vec![Node::leaf("DataObjectGroupReferenceId", id)]))
    }

    fn source_and_digest(&mut self, document: &Node) -> io::Result<Vec<Node>> {
        let listed = || document.document_keys().find_map(|key| self.digests.get(key).copied());
        let declared = document.child("Integrity").or_else(listed).and_then(declared_digest);
        let inline = document.attachment().and_then(Node::value);
        let (source, computed) = match (inline, document.file_name()) {
            (Some(text), _) => {
                let bytes = declared.is_none().then(|| decode_base64(text)).flatten();
                (Node::leaf("Attachment", text), bytes.map(|it| hex::encode(Sha512::digest(it))))
            }
            (None, Some(name)) => {
                let located = (self.locate)(name, declared.is_none())?;
                (Node::leaf("Uri", located.uri), located.sha512)
            }
            (None, None) => {
                self.refuse(document, messages::seda1_missing("Attachment", &document.name));
                return Ok(Vec::new());
            }
        };
        let digest = declared.unwrap_or_else(|| {
            self.warn(document, messages::seda1_digest_missing());
            Node::leaf("MessageDigest", computed.unwrap_or_default())
                .with_attribute("algorithm", "SHA-512")
        });
        Ok(vec![source, digest])
    }

    fn size(&mut self, document: &Node) -> Option<Node> {
        let size = document.child("Size")?;
        let unit = size.attribute("unitCode").unwrap_or(BYTES);
        let bytes = size.value()?.parse::<u64>().ok().filter(|_| unit == BYTES);
        if bytes.is_none() {
            self.warn(size, messages::seda1_size_not_in_bytes(unit));
        }
        // SEDA 2 has no size of zero.
        bytes.filter(|bytes| *bytes > 0).map(|bytes| Node::leaf("Size", bytes.to_string()))
    }
}

/// The algorithm is named by a URI, or is left to be told from the length.
fn declared_digest(integrity: &Node) -> Option<Node> {
    let value = integrity.value()?;
    let uri = integrity.attribute("algorithme").unwrap_or_default().trim();
    let named = uri.rsplit(['#', '/']).next().unwrap_or(uri).replace('-', "");
    let known = ALGORITHMS.iter().find(|(name, length)| match uri {
        "" => *length == value.len(),
        _ => name.replace('-', "").eq_ignore_ascii_case(&named),
    });
    let digest = Node::leaf("MessageDigest", value).at(integrity.line);
    Some(digest.with_attribute("algorithm", known.map_or(uri, |(name, _)| name)))
}

fn format_of(attachment: &Node) -> Option<Node> {
    let fields = [("mimeCode", "MimeType"), ("format", "FormatId")].into_iter();
    let fields =
        fields.filter_map(|(key, name)| Some(Node::leaf(name, attachment.attribute(key)?)));
    let fields: Vec<_> = fields.filter(|field| field.value().is_some()).collect();
    (!fields.is_empty()).then(|| Node::parent("FormatIdentification", fields))
}
