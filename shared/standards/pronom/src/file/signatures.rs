//! The signature file: format records and binary signatures.

use std::collections::{HashMap, HashSet};

use chartrier_finding::Finding;
use serde::{Deserialize, Serialize};

use super::xml::{Element, Faults};
use super::{FileKind, sequence};
use crate::messages;
use crate::pattern::Signature;

/// A format's record.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Format {
    pub puid: String,
    pub name: String,
    pub version: Option<String>,
    /// As PRONOM writes it: one type, or several with commas between them.
    pub mime_type: Option<String>,
    pub extensions: Vec<String>,
    /// The PUIDs of the formats over which this one has priority when both match.
    pub has_priority_over: Vec<String>,
}

/// A version of the PRONOM register.
#[derive(Clone, Debug)]
pub struct SignatureFile {
    pub(crate) version: u32,
    pub(crate) date_created: String,
    pub(crate) formats: Vec<Format>,
    /// Each signature, with the positions in `formats` of the formats that it identifies.
    pub(crate) signatures: Vec<(Signature, Vec<usize>)>,
}

impl SignatureFile {
    /// Reads a DROID signature file, or lists its faults.
    pub fn parse(bytes: &[u8]) -> Result<Self, Vec<Finding>> {
        let root = FileKind::Signatures.read(bytes)?;
        let mut faults = Faults::default();
        let mut file = Self {
            version: faults.note(root.parsed("Version")).unwrap_or_default(),
            date_created: faults.note(date_created(&root)).unwrap_or_default(),
            formats: Vec::new(),
            signatures: Vec::new(),
        };
        let signatures: Vec<_> =
            root.items("InternalSignatureCollection", "InternalSignature").collect();
        for element in &signatures {
            let signature = faults.note(sequence::signature(element));
            file.signatures.push((signature.unwrap_or_default(), Vec::new()));
        }
        let formats: Vec<_> = root.items("FileFormatCollection", "FileFormat").collect();
        if formats.is_empty() {
            faults.add(root.fault(messages::signature_part_missing("FileFormat")));
        }
        let signature_ids = Ids::new(&signatures, "ID", &mut faults);
        let format_ids = Ids::new(&formats, "ID", &mut faults);
        Ids::new(&formats, "PUID", &mut faults);
        for (position, element) in formats.iter().enumerate() {
            for signature in signature_ids.resolve(element, "InternalSignatureID", &mut faults) {
                file.signatures[signature].1.push(position);
            }
            let lesser = format_ids.resolve(element, "HasPriorityOverFileFormatID", &mut faults);
            let lesser = lesser.iter().filter_map(|&at| formats[at].optional("PUID"));
            file.formats.extend(faults.note(format(element, lesser.map(str::to_owned).collect())));
        }
        faults.or(file)
    }

    /// The version of PRONOM; 0 for the built-in formats.
    pub fn version(&self) -> u32 {
        self.version
    }

    /// When this version was made, as written: an ISO 8601 date, usually with a time and no zone.
    pub fn date_created(&self) -> &str {
        &self.date_created
    }

    pub fn formats(&self) -> &[Format] {
        &self.formats
    }
}

fn date_created(root: &Element) -> Result<String, Finding> {
    let date = root.required("DateCreated")?;
    match date.trim_end_matches('Z').parse::<jiff::civil::DateTime>() {
        Ok(_) => Ok(date.to_owned()),
        Err(_) => Err(root.invalid("DateCreated")),
    }
}

fn format(element: &Element, has_priority_over: Vec<String>) -> Result<Format, Finding> {
    let extensions = element.children("Extension").map(Element::text);
    Ok(Format {
        puid: element.optional("PUID").unwrap_or_default().to_owned(),
        name: element.required("Name")?.to_owned(),
        version: element.optional("Version").map(str::to_owned),
        mime_type: element.optional("MIMEType").map(str::to_owned),
        extensions: extensions.filter(|text| !text.is_empty()).map(str::to_owned).collect(),
        has_priority_over,
    })
}

/// The positions of elements by an attribute that each must have, and no two alike.
struct Ids<'a>(HashMap<&'a str, usize>);

impl<'a> Ids<'a> {
    fn new(elements: &[&'a Element], attribute: &str, faults: &mut Faults) -> Self {
        let mut ids = HashMap::with_capacity(elements.len());
        for (position, element) in elements.iter().enumerate() {
            if let Some(id) = faults.note(element.required(attribute))
                && ids.insert(id, position).is_some()
            {
                faults.add(element.fault(messages::signature_id_repeated(attribute, id)));
            }
        }
        Self(ids)
    }

    /// The distinct positions that the `name` children of `element` refer to.
    fn resolve(&self, element: &Element, name: &str, faults: &mut Faults) -> Vec<usize> {
        let position = |reference: &Element| {
            let unknown = || reference.fault(messages::signature_id_unknown(reference.text()));
            faults.note(self.0.get(reference.text()).copied().ok_or_else(unknown))
        };
        let mut seen = HashSet::new();
        element.children(name).filter_map(position).filter(|&at| seen.insert(at)).collect()
    }
}
