//! The changes flushed since the last commit: one line of JSON for each flush.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use chartrier_query::Document;

const DAMAGED: &str = "its journal is damaged: remove the folder and rebuild the index";

/// A key, and its document or `None` for a deletion.
pub(crate) type Change = (String, Option<Document>);

pub(crate) struct Journal {
    file: File,
    /// The end of the last whole line.
    length: u64,
}

impl Journal {
    /// Also keeps other processes out of the folder.
    pub(crate) fn open(folder: &Path) -> io::Result<Self> {
        let path = folder.join("journal.jsonl");
        let is_new = !path.exists();
        let file =
            File::options().read(true).write(true).create(true).truncate(false).open(path)?;
        file.try_lock().map_err(|error| match error {
            std::fs::TryLockError::WouldBlock => io::Error::other("another process is using it"),
            std::fs::TryLockError::Error(error) => error,
        })?;
        if is_new && cfg!(unix) {
            File::open(folder)?.sync_all()?;
        }
        Ok(Self { file, length: 0 })
    }

    /// The changes made since the commit `generation`. A crash just after that commit leaves older
    /// ones, which it holds already.
    pub(crate) fn replay(&mut self, generation: u64) -> io::Result<Vec<Change>> {
        let mut bytes = Vec::new();
        self.file.read_to_end(&mut bytes)?;
        let (mut length, mut changes) = (0, Vec::new());
        for line in bytes.split_inclusive(|byte| *byte == b'\n') {
            match serde_json::from_slice::<(u64, Vec<Change>)>(line) {
                Ok((written_in, flushed)) if line.ends_with(b"\n") => {
                    changes.extend(flushed.into_iter().filter(|_| written_in == generation));
                    length += line.len();
                }
                // A crash can only tear the last line, which no caller was told is safe.
                _ if length + line.len() == bytes.len() => {}
                _ => return Err(io::Error::other(DAMAGED)),
            }
        }
        self.length = length as u64;
        Ok(changes)
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.length
    }

    pub(crate) fn append(
        &mut self,
        generation: u64,
        changes: &[(&String, &Option<Document>)],
    ) -> io::Result<()> {
        let mut line = serde_json::to_vec(&(generation, changes))?;
        line.push(b'\n');
        if self.file.seek(SeekFrom::End(0))? != self.length {
            self.file.set_len(self.length)?;
            self.file.seek(SeekFrom::Start(self.length))?;
        }
        self.file.write_all(&line)?;
        self.file.sync_data()?;
        self.length += line.len() as u64;
        Ok(())
    }

    pub(crate) fn empty(&mut self) -> io::Result<()> {
        self.length = 0;
        self.file.set_len(0)?;
        self.file.sync_data()
    }
}
