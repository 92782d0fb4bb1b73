//! Writes a tree as a zip: the files first, then the manifest that has their digests.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, Write};

use chartrier_container::{Compression, ZipWriter};
use chartrier_seda::{
    DataObject, Group, Header, Message, ObjectReference, PackageWriter, WriteError,
};
use indicatif::ProgressBar;
use serde_json::json;
use sha2::{Digest, Sha512};

use super::folder::modified;
use super::{Attached, Terms, Tree};
use crate::failure::{Failure, Result};
use crate::output;

const LONGEST_EXTENSION: usize = 16;

impl From<WriteError> for Failure {
    fn from(error: WriteError) -> Self {
        match error {
            WriteError::Io(error) => error.into(),
            WriteError::Unfit(finding) => finding.into(),
        }
    }
}

impl Tree {
    pub(crate) fn write<W: Write>(
        &self,
        terms: &Terms,
        compression: Compression,
        out: W,
    ) -> Result<W> {
        let files = self.nodes.iter().flat_map(|node| &node.files);
        let bar = output::byte_bar(
            files.filter_map(|file| Some(file.path.metadata().ok()?.len())).sum(),
            "Packing",
        );
        let mut zip = ZipWriter::new(BufWriter::with_capacity(1 << 20, out));
        let draft = BufWriter::new(tempfile::tempfile()?);
        let mut manifest =
            PackageWriter::new(draft, terms.version, Message::Transfer, &self.header(terms))?;
        let mut buffer = vec![0; 256 << 10];
        for (place, node) in
            self.nodes.iter().enumerate().filter(|(_, node)| !node.files.is_empty())
        {
            let mut objects = Vec::new();
            for (file, number) in node.files.iter().zip(1..) {
                objects.push(file.add(
                    format!("object-{place}-{number}"),
                    &mut zip,
                    compression,
                    &mut buffer,
                    &bar,
                )?);
            }
            manifest
                .group(&Group { id: format!("group-{place}"), ..Group::default() }, &objects)?;
        }
        for (place, node) in self.nodes.iter().enumerate() {
            let mut unit = node.unit.clone();
            unit.id = format!("unit-{place}");
            unit.references.extend(
                node.files.first().map(|_| ObjectReference::Group(format!("group-{place}"))),
            );
            let children: Vec<String> =
                node.children.iter().map(|child| format!("unit-{child}")).collect();
            manifest.unit(&unit, &children)?;
        }
        let mut manifest =
            manifest.finish()?.into_inner().map_err(io::IntoInnerError::into_error)?;
        manifest.rewind()?;
        zip.start_file("manifest.xml", compression)?;
        io::copy(&mut manifest, &mut zip)?;
        Ok(zip.finish()?.into_inner().map_err(io::IntoInnerError::into_error)?)
    }

    fn header(&self, terms: &Terms) -> Header {
        let agency = Some(terms.agency.clone());
        Header {
            date: Some(format!("{:.0}", jiff::Timestamp::now())),
            message_identifier: Some(self.name.clone()),
            archival_agreement: Some(terms.contract.clone()),
            archival_agency: agency.clone(),
            transferring_agency: agency.clone(),
            originating_agency: agency,
            ..Header::default()
        }
    }
}

impl Attached {
    /// The entry gets a plain name, which any archive takes. The manifest keeps the original one.
    fn add(
        &self,
        id: String,
        zip: &mut ZipWriter<impl Write>,
        compression: Compression,
        buffer: &mut [u8],
        bar: &ProgressBar,
    ) -> Result<DataObject> {
        let extension = self.path.extension().and_then(|extension| extension.to_str());
        let is_plain = |text: &&str| {
            (1..=LONGEST_EXTENSION).contains(&text.len())
                && text.bytes().all(|byte| byte.is_ascii_alphanumeric())
        };
        let uri = extension.filter(is_plain).map_or_else(
            || format!("Content/{id}"),
            |extension| format!("Content/{id}.{extension}"),
        );
        let at = Failure::at(&self.path);
        let (mut file, mut digest, mut size) =
            (File::open(&self.path).map_err(&at)?, Sha512::new(), 0);
        zip.start_file(&uri, compression)?;
        while let count @ 1.. = file.read(buffer).map_err(&at)? {
            digest.update(&buffer[..count]);
            zip.write_all(&buffer[..count])?;
            size += count as u64;
            bar.inc(count as u64);
        }
        let mut info = json!({"Filename": self.name});
        modified(&self.path).inspect(|time| info["LastModified"] = time.as_str().into());
        Ok(DataObject {
            id,
            version: Some(self.version.clone()),
            uri: Some(uri),
            digest: Some(hex::encode(digest.finalize())),
            algorithm: Some("SHA-512".into()),
            // SEDA has no size of zero.
            size: Some(size).filter(|size| *size > 0),
            metadata: [("FileInfo".into(), info)].into_iter().collect(),
            ..DataObject::default()
        })
    }
}
