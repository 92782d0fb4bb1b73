//! Converts the path that the user gives into a package file that the archive can read.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};

use chartrier_archive::referential::{BUILT_IN_AGENCY, BUILT_IN_INGEST_CONTRACT};
use chartrier_container::{
    Compression, Decompressor, Error as ContainerError, ZipWriter, recognise,
};
use chartrier_seda::{SedaVersion, utf8_reader};
use tempfile::{NamedTempFile, TempPath};

use super::{Terms, Tree, Walk, shown};
use crate::failure::{Failure, Result};
use crate::messages;

/// How many bytes of a file are read to detect its kind.
const HEAD_BYTES: u64 = 8192;

pub(crate) enum Source {
    Given(PathBuf),
    /// Deleted when dropped.
    Made(TempPath),
}

impl Source {
    /// A file, a pipe, or a folder that holds an unpacked package.
    pub(crate) fn of(path: &Path) -> Result<Self> {
        Self::walked(path, &mut Walk::default())
    }

    /// The same, with a say on the links of a folder.
    pub(crate) fn walked(path: &Path, walk: &mut Walk) -> Result<Self> {
        let found = path.metadata().map_err(Failure::at(path))?;
        if found.is_file() {
            return Ok(Self::Given(path.into()));
        }
        let mut made = NamedTempFile::new()?;
        if !found.is_dir() {
            io::copy(&mut File::open(path).map_err(Failure::at(path))?, &mut made)?;
        } else if is_unpacked_package(path) {
            zip_as_is(path, &mut made, walk)?;
        } else {
            return Err(messages::folder_without_manifest()
                .in_file(path.display().to_string())
                .into());
        }
        Ok(Self::Made(made.into_temp_path()))
    }

    /// The same, or an ordinary folder, which is packed without the archive's own `data`.
    pub(crate) fn for_ingest(path: &Path, data: &Path, walk: &mut Walk) -> Result<Self> {
        if !path.is_dir() || is_unpacked_package(path) {
            return Self::walked(path, walk);
        }
        let tree = Tree::of_folder(path, &[data], walk)?;
        let terms = Terms {
            agency: BUILT_IN_AGENCY.into(),
            contract: BUILT_IN_INGEST_CONTRACT.into(),
            version: SedaVersion::V2_2,
        };
        Ok(Self::Made(
            tree.write(&terms, Compression::Stored, NamedTempFile::new()?)?.into_temp_path(),
        ))
    }

    pub(crate) fn path(&self) -> &Path {
        match self {
            Self::Given(path) => path,
            Self::Made(path) => path,
        }
    }

    pub(crate) fn open(&self) -> Result<BufReader<File>> {
        Ok(BufReader::new(File::open(self.path()).map_err(Failure::at(self.path()))?))
    }

    pub(crate) fn is_xml(&self) -> Result<bool> {
        let named_xml =
            self.path().extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xml"));
        Ok(recognise(self.open()?).is_err()
            && (named_xml || read_head(self.path()).trim_start().starts_with('<')))
    }

    /// The package as a zip or a plain tar.
    pub(crate) fn unpacked(&self) -> Result<BufReader<File>> {
        if !recognise(self.open()?).is_ok_and(|kind| kind.is_compressed_tar()) {
            return self.open();
        }
        let mut plain = tempfile::tempfile()?;
        io::copy(&mut Decompressor::new(self.open()?)?, &mut plain)
            .map_err(ContainerError::from)?;
        plain.rewind()?;
        Ok(BufReader::new(plain))
    }
}

/// The start of a file as text, or as much of it as can be read so.
fn read_head(path: &Path) -> String {
    let mut start = Vec::new();
    let _ = File::open(path)
        .and_then(|file| utf8_reader(file).take(HEAD_BYTES).read_to_end(&mut start));
    String::from_utf8_lossy(&start).into_owned()
}

fn is_unpacked_package(folder: &Path) -> bool {
    let mut entries = folder.read_dir().into_iter().flatten().flatten();
    entries.any(|entry| {
        let (name, path) = (entry.file_name().to_string_lossy().to_lowercase(), entry.path());
        (name.ends_with("manifest.xml")
            && path.is_file()
            && read_head(&path).contains("ArchiveTransfer"))
            || (name.ends_with(".xml") && super::seda1::is_message(&path))
    })
}

fn zip_as_is(path: &Path, out: impl Write, walk: &mut Walk) -> Result<()> {
    let mut zip = ZipWriter::new(BufWriter::new(out));
    each_file(path, &[], walk, |name, file| {
        zip.start_file(name, Compression::Stored)?;
        Ok(io::copy(&mut File::open(file).map_err(Failure::at(file))?, &mut zip).map(drop)?)
    })?;
    Ok(zip.finish()?.flush()?)
}

/// Visits each file under a folder, with its path from there.
pub(super) fn each_file(
    path: &Path,
    skipped: &[&Path],
    walk: &mut Walk,
    mut visit: impl FnMut(&str, &Path) -> Result<()>,
) -> Result<()> {
    let found = walk.list(path, skipped)?;
    found.iter().filter(|file| !file.is_folder).try_for_each(|file| {
        let name = file.path.strip_prefix(&found[0].path).unwrap_or(&file.path);
        visit(&shown(name), &file.path)
    })
}
