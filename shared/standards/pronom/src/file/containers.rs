//! The container signature file: what a zip or OLE2 file holds when it is of a given format.

use std::collections::HashMap;

use chartrier_finding::Finding;

use super::xml::{Element, Faults};
use super::{FileKind, sequence};
use crate::messages;
use crate::pattern::Signature;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ContainerKind {
    Zip,
    Ole2,
}

/// A container that has all these parts is of these formats.
#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(crate) kind: ContainerKind,
    pub(crate) puids: Vec<String>,
    pub(crate) parts: Vec<Part>,
}

/// A file or stream that must exist and, if it has signatures, match one of them.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub(crate) path: String,
    pub(crate) signatures: Vec<Signature>,
}

/// A version of DROID's container signatures.
#[derive(Clone, Debug)]
pub struct ContainerFile {
    pub(crate) version: u32,
    pub(crate) rules: Vec<Rule>,
}

impl ContainerFile {
    /// Reads a container signature file, or lists its faults.
    pub fn parse(bytes: &[u8]) -> Result<Self, Vec<Finding>> {
        let root = FileKind::Containers.read(bytes)?;
        let mut faults = Faults::default();
        let version = faults.note(root.parsed("signatureVersion")).unwrap_or_default();
        let mut puids = HashMap::<&str, Vec<String>>::new();
        for mapping in root.items("FileFormatMappings", "FileFormatMapping") {
            let id = faults.note(mapping.required("signatureId"));
            if let Some((id, puid)) = id.zip(faults.note(mapping.required("Puid"))) {
                puids.entry(id).or_default().push(puid.to_owned());
            }
        }
        let elements: Vec<_> = root.items("ContainerSignatures", "ContainerSignature").collect();
        if elements.is_empty() {
            faults.add(root.fault(messages::signature_part_missing("ContainerSignature")));
        }
        let rules = elements.iter().filter_map(|element| faults.note(rule(element, &mut puids)));
        let file = Self { version, rules: rules.collect() };
        faults.or(file)
    }

    /// The file's `signatureVersion`; 0 for the built-in rules.
    pub fn version(&self) -> u32 {
        self.version
    }
}

fn rule(element: &Element, puids: &mut HashMap<&str, Vec<String>>) -> Result<Rule, Finding> {
    let kind = match element.required("ContainerType")? {
        "ZIP" => ContainerKind::Zip,
        "OLE2" => ContainerKind::Ole2,
        _ => return Err(element.invalid("ContainerType")),
    };
    let id = element.required("Id")?;
    let puids = puids.remove(id).ok_or_else(|| element.fault(messages::signature_unmapped(id)))?;
    element.child("Files")?.child("File")?;
    let parts = element.items("Files", "File").map(part).collect::<Result<_, _>>()?;
    Ok(Rule { kind, puids, parts })
}

fn part(file: &Element) -> Result<Part, Finding> {
    let signatures = file
        .children("BinarySignatures")
        .flat_map(|list| list.items("InternalSignatureCollection", "InternalSignature"));
    Ok(Part {
        path: file.child("Path")?.text().to_owned(),
        signatures: signatures.map(sequence::signature).collect::<Result<_, _>>()?,
    })
}
