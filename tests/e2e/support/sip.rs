//! Packages built as plain text, independently of the product's own manifest writer.

use chartrier_archive::referential::{BUILT_IN_AGENCY, BUILT_IN_INGEST_CONTRACT};
use chartrier_container::{Compression, ZipWriter};
use sha2::{Digest, Sha512};

#[derive(Clone)]
pub(crate) struct Sip {
    pub(crate) manifest: String,
    pub(crate) files: Vec<(String, Vec<u8>)>,
}

/// An `ArchiveUnit`. `after` follows its `Content`: children, or references to objects.
pub(crate) fn unit(id: &str, title: &str, after: &str) -> String {
    unit_with(id, "", &format!("<Title>{title}</Title>"), after)
}

/// The same, with what goes in its `Management` and in its `Content`.
pub(crate) fn unit_with(id: &str, management: &str, content: &str, after: &str) -> String {
    let management = if management.is_empty() {
        String::new()
    } else {
        format!("<Management>{management}</Management>")
    };
    format!(
        "<ArchiveUnit id=\"{id}\">{management}<Content><DescriptionLevel>Item</DescriptionLevel>{content}</Content>{after}</ArchiveUnit>\n"
    )
}

/// A `BinaryDataObject` whose file is `Content/ID.txt`.
pub(crate) fn object(id: &str, version: &str, bytes: &[u8]) -> String {
    let size =
        if bytes.is_empty() { String::new() } else { format!("<Size>{}</Size>", bytes.len()) };
    format!(
        "<BinaryDataObject id=\"{id}\"><DataObjectVersion>{version}</DataObjectVersion><Uri>Content/{id}.txt</Uri>\
         <MessageDigest algorithm=\"SHA-512\">{}</MessageDigest>{size}\
         <FileInfo><Filename>{id}.txt</Filename></FileInfo></BinaryDataObject>\n",
        hex::encode(Sha512::digest(bytes))
    )
}

impl Sip {
    /// A SEDA 2.2 package of these units and no object, under the built-in agency and contract.
    pub(crate) fn of_units(units: &str) -> Self {
        let manifest = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
             <ArchiveTransfer xmlns=\"fr:gouv:culture:archivesdefrance:seda:v2.2\">\n\
             <Comment>Minutes</Comment><Date>2026-03-04T10:00:00</Date><MessageIdentifier>transfer-1</MessageIdentifier>\n\
             <ArchivalAgreement>{BUILT_IN_INGEST_CONTRACT}</ArchivalAgreement><CodeListVersions/>\n\
             <DataObjectPackage>\n<DescriptiveMetadata>\n{units}</DescriptiveMetadata>\n\
             <ManagementMetadata><OriginatingAgencyIdentifier>{BUILT_IN_AGENCY}</OriginatingAgencyIdentifier></ManagementMetadata>\n\
             </DataObjectPackage>\n\
             <ArchivalAgency><Identifier>archives</Identifier></ArchivalAgency>\n\
             <TransferringAgency><Identifier>town-hall</Identifier></TransferringAgency>\n</ArchiveTransfer>\n"
        );
        Self { manifest, files: Vec::new() }
    }

    /// The unit `Council`, and under it `Budget` and `Harbour`, each with one text file.
    pub(crate) fn sample() -> Self {
        let items = unit("budget", "Budget", &Self::uses("g1"))
            + &unit("harbour", "Harbour", &Self::uses("g2"));
        Self::of_units(&unit("council", "Council", &items))
            .with_group("g1", &[("o1", "BinaryMaster_1", b"The budget is voted.\n")])
            .with_group("g2", &[("o2", "BinaryMaster_1", b"The harbour is dredged.\n")])
    }

    /// A unit's reference to a group.
    pub(crate) fn uses(group: &str) -> String {
        format!(
            "<DataObjectReference><DataObjectGroupReferenceId>{group}</DataObjectGroupReferenceId></DataObjectReference>"
        )
    }

    /// Adds a group of objects, each an id, a version and its bytes.
    pub(crate) fn with_group(mut self, id: &str, objects: &[(&str, &str, &[u8])]) -> Self {
        let declared: String =
            objects.iter().map(|(id, version, bytes)| object(id, version, bytes)).collect();
        self.files.extend(
            objects.iter().map(|(id, _, bytes)| (format!("Content/{id}.txt"), bytes.to_vec())),
        );
        self.declaring(&format!("<DataObjectGroup id=\"{id}\">{declared}</DataObjectGroup>\n"))
    }

    /// Adds XML after the groups and objects.
    pub(crate) fn declaring(self, xml: &str) -> Self {
        self.replace("<DescriptiveMetadata>", &format!("{xml}<DescriptiveMetadata>"))
    }

    pub(crate) fn with_file(mut self, name: &str, bytes: &[u8]) -> Self {
        self.files.retain(|(known, _)| known != name);
        self.files.push((name.into(), bytes.into()));
        self
    }

    pub(crate) fn with_agency(self, agency: &str) -> Self {
        self.replace(
            &format!("AgencyIdentifier>{BUILT_IN_AGENCY}<"),
            &format!("AgencyIdentifier>{agency}<"),
        )
    }

    pub(crate) fn with_contract(self, contract: &str) -> Self {
        self.replace(
            &format!("Agreement>{BUILT_IN_INGEST_CONTRACT}<"),
            &format!("Agreement>{contract}<"),
        )
    }

    /// Edits the manifest, which must hold `old`.
    pub(crate) fn replace(mut self, old: &str, new: &str) -> Self {
        assert!(self.manifest.contains(old), "the manifest has no {old}");
        self.manifest = self.manifest.replacen(old, new, 1);
        self
    }

    pub(crate) fn entries(&self) -> Vec<(String, Vec<u8>)> {
        [("manifest.xml".into(), self.manifest.clone().into_bytes())]
            .into_iter()
            .chain(self.files.clone())
            .collect()
    }

    pub(crate) fn zip(&self) -> Vec<u8> {
        Self::zip_of(&self.entries())
    }

    pub(crate) fn zip_of(entries: &[(String, Vec<u8>)]) -> Vec<u8> {
        let mut zip = ZipWriter::new(Vec::new());
        for (name, bytes) in entries {
            zip.add_file(name, Compression::Deflated, bytes).unwrap();
        }
        zip.finish().unwrap()
    }
}
