//! The batches of an ingest, and the note that the check of each leaves for the later stages.

use std::fmt;

use bytes::Bytes;
use chartrier_core::commit::{Entry, StoredFile};
use chartrier_core::store::encode;
use chartrier_holdings::unit::{Group, LifeEvent};
use chartrier_ports::{Checksum, Fault, Key, ObjectId, Stage};
use chartrier_seda::{ReplyGroup, ReplyUnit};
use serde::{Deserialize, Serialize};

use crate::Transfer;
use crate::bundle::Bundle;
use crate::task::Task;
use crate::verdict::Verdicts;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Batch {
    Groups(u32),
    Units(u32),
    /// Files that only the antivirus reads.
    Scan(u32),
}

impl fmt::Display for Batch {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Groups(number) => write!(formatter, "g{number}"),
            Self::Units(number) => write!(formatter, "u{number}"),
            Self::Scan(number) => write!(formatter, "s{number}"),
        }
    }
}

impl Batch {
    pub(crate) fn number(self) -> u32 {
        let (Self::Groups(number) | Self::Units(number) | Self::Scan(number)) = self;
        number
    }
}

/// How many there are of each kind.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Batches {
    pub(crate) groups: u32,
    pub(crate) units: u32,
    pub(crate) scans: u32,
}

impl Batches {
    pub(crate) fn count(self) -> u32 {
        self.groups + self.units + self.scans
    }

    pub(crate) fn nth(self, number: u32) -> Batch {
        match number.checked_sub(self.groups) {
            None => Batch::Groups(number),
            Some(number) if number < self.units => Batch::Units(number),
            Some(number) => Batch::Scan(number - self.units),
        }
    }

    pub(crate) fn described(self) -> impl Iterator<Item = Batch> + Send {
        (0..self.groups).map(Batch::Groups).chain((0..self.units).map(Batch::Units))
    }
}

/// A file that waits in staging for its place in the operation's folder.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Staged {
    pub(crate) file: StoredFile,
    pub(crate) checksum: Checksum,
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Note {
    pub(crate) verdicts: Verdicts,
    pub(crate) files: Vec<Staged>,
    pub(crate) objects: Vec<(ObjectId, Checksum)>,
    #[serde(default)]
    pub(crate) bundles: Vec<Bundle>,
    /// What the package adds to groups that exist.
    pub(crate) additions: Vec<Group>,
}

/// The events of a life cycle that are not `OK`, each with the task that found it.
pub(crate) type TaskIssues = Vec<(Task, LifeEvent)>;

/// What the reply says about a batch.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Answers {
    pub(crate) groups: Vec<(ReplyGroup, TaskIssues)>,
    pub(crate) units: Vec<(ReplyUnit, TaskIssues)>,
}

/// All that the check of a batch produces.
#[derive(Default)]
pub(crate) struct Checked {
    pub(crate) note: Note,
    pub(crate) answers: Answers,
    contents: Vec<Bytes>,
}

impl Checked {
    pub(crate) fn add_file(&mut self, file: StoredFile, bytes: Bytes) {
        self.note.files.push(Staged { file, checksum: Checksum::of(&bytes) });
        self.contents.push(bytes);
    }

    pub(crate) fn add_entries<T: Entry>(
        &mut self,
        batch: Batch,
        entries: &[T],
    ) -> Result<(), Fault> {
        if !entries.is_empty() {
            let lines = entries.iter().map(|entry| (entry.id(), entry));
            let (mut file, bytes) = StoredFile::batch(T::TABLE, batch.number() as usize, lines)?;
            file.batch.iter_mut().for_each(|batch| batch.ahead = true);
            self.add_file(file, bytes);
        }
        Ok(())
    }
}

impl Transfer {
    pub(crate) fn plan_key(&self, batch: Batch) -> Key {
        self.staged(format_args!("{batch}-plan.json"))
    }

    pub(crate) fn answers_key(&self, batch: Batch) -> Key {
        self.staged(format_args!("{batch}-answers.json"))
    }

    pub(crate) fn object_key(&self, batch: Batch, id: ObjectId) -> Key {
        self.staged(format_args!("objects-{batch}/{}", id.position()))
    }

    fn note_key(&self, batch: Batch) -> Key {
        self.staged(format_args!("{batch}-note.json"))
    }

    pub(crate) async fn note(&self, batch: Batch) -> Result<Note, Fault> {
        self.core.get_json(&self.note_key(batch)).await
    }

    pub(crate) async fn leave(
        &self,
        batch: Batch,
        Checked { note, answers, contents }: Checked,
    ) -> Result<(), Fault> {
        let files = note.files.iter().map(|staged| self.staged(&staged.file.name)).zip(contents);
        let notes =
            [(self.answers_key(batch), encode(&answers)?), (self.note_key(batch), encode(&note)?)];
        self.core.blobs().put(files.chain(notes).collect()).await?;
        // A batch that has nothing new to say leaves the record alone: a thousand may run at once.
        if note.verdicts.is_worse_than(&self.ingest.verdicts) {
            self.record(Stage::Digest, |ingest, _| ingest.verdicts.raise_to(&note.verdicts))
                .await?;
        }
        Ok(())
    }
}
