//! A temporary file that is renamed into place once it is complete.

use std::fs::{File, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::failure::{Failure, Result};

pub(crate) struct Draft {
    file: File,
    /// None for a pipe or a device, which is written in place.
    temporary: Option<TempPath>,
    path: PathBuf,
}

impl Draft {
    pub(crate) fn beside(path: &Path) -> Result<Self> {
        let at = Failure::at(path);
        if path.metadata().is_ok_and(|found| !found.is_file()) {
            return Ok(Self {
                file: File::create(path).map_err(at)?,
                temporary: None,
                path: path.into(),
            });
        }
        let target = path.canonicalize().unwrap_or_else(|_| path.into());
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let draft = tempfile::Builder::new()
            .prefix(".chartrier-")
            .permissions(Permissions::from_mode(0o666))
            .tempfile_in(folder);
        let (file, temporary) = draft.map_err(|error| at(error.kind().into()))?.into_parts();
        Ok(Self { file, temporary: Some(temporary), path: target })
    }

    pub(crate) fn publish(self) -> Result<()> {
        let Some(temporary) = self.temporary else { return Ok(()) };
        temporary.persist(&self.path).map_err(|error| Failure::at(&self.path)(error.error))
    }
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
