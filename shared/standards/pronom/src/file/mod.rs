//! The two files that The National Archives publish for DROID.

mod containers;
mod sequence;
mod signatures;
mod xml;

use chartrier_finding::Finding;

pub use containers::ContainerFile;
pub(crate) use containers::{ContainerKind, Part, Rule};
pub use signatures::{Format, SignatureFile};

use crate::messages;

/// Which of the two files one is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    /// Formats and their binary signatures: a [`SignatureFile`].
    Signatures,
    /// Signatures for the inside of zip and OLE2 files: a [`ContainerFile`].
    Containers,
}

impl FileKind {
    fn root_name(self) -> &'static str {
        match self {
            Self::Signatures => "FFSignatureFile",
            Self::Containers => "ContainerSignatureMapping",
        }
    }

    fn read(self, bytes: &[u8]) -> Result<xml::Element, Vec<Finding>> {
        match xml::parse(bytes, false) {
            Ok(root) if root.name == self.root_name() => Ok(root),
            Ok(root) => Err(vec![root.fault(messages::signature_file_root(self.root_name()))]),
            Err(finding) => Err(vec![finding]),
        }
    }
}

/// Tells the kind of a file from its root element.
pub fn file_kind(bytes: &[u8]) -> Result<FileKind, Finding> {
    let root = xml::parse(bytes, true)?;
    let mut kinds = [FileKind::Signatures, FileKind::Containers].into_iter();
    kinds
        .find(|kind| kind.root_name() == root.name)
        .ok_or_else(|| root.fault(messages::signature_file_unknown()))
}
