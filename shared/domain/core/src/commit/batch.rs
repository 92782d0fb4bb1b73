//! The files that an operation stores: JSON Lines batches of entries, and plain files.

use bytes::Bytes;
use chartrier_ports::{Blobs, BlobsExt, Collection, Fault, Key, RecordKey, Service, Tenant};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use sha2::{Digest, Sha512};

use crate::Core;
use crate::error::broken;
use crate::store::decode;

/// The kinds of entry that operations write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Table {
    Units,
    Groups,
    Accessions,
    Referentials,
}

impl Table {
    pub fn name(self) -> &'static str {
        self.collection().map_or("referentials", Collection::name)
    }

    /// Where it is searched.
    pub fn collection(self) -> Option<Collection> {
        match self {
            Self::Units => Some(Collection::Units),
            Self::Groups => Some(Collection::Groups),
            Self::Accessions => Some(Collection::Accessions),
            Self::Referentials => None,
        }
    }

    /// The id of a referential says whose it is, as some are shared by all tenants.
    pub fn key(self, tenant: Tenant, id: &str) -> RecordKey {
        match self {
            Self::Referentials => RecordKey::single(format!("referentials/{id}")),
            _ => RecordKey::single(format!("{tenant}/{}/{id}", self.name())),
        }
    }

    /// A record of a few bytes that has a referential's version, to test a cached copy against.
    pub(crate) fn head_key(id: &str) -> RecordKey {
        RecordKey::single(format!("heads/{id}"))
    }
}

/// One line of a batch. Its JSON starts with `id` and `version`; a higher version replaces it.
pub trait Entry: Serialize + DeserializeOwned + Send + Sync + 'static {
    const TABLE: Table;

    fn id(&self) -> &str;
    fn version(&self) -> u64;

    /// What the index is given, if its table is searched.
    fn into_searchable(self, _tenant: Tenant) -> Value {
        Value::Null
    }
}

/// A line that holds no entry.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(untagged)]
pub enum Line {
    /// The entry exists no more.
    Deleted { deleted: String, version: u64 },
    /// An entry stood here and was eliminated. Its digest keeps that of the batch true.
    Erased { erased: String, version: u64, sha512: String },
}

impl Line {
    /// `None` for a line that holds an entry.
    pub fn parse(line: &[u8]) -> Result<Option<Self>, Fault> {
        let special = line.starts_with(b"{\"deleted\"") || line.starts_with(b"{\"erased\"");
        special.then(|| decode(line, "a line of a batch")).transpose()
    }

    /// The lines of a batch, without their ends.
    pub fn split(batch: &Bytes) -> impl Iterator<Item = Bytes> {
        let text = batch.strip_suffix(b"\n").unwrap_or(batch);
        let ends = memchr::memchr_iter(b'\n', text).chain([text.len()]);
        let mut next = 0;
        ends.filter(|_| !batch.is_empty())
            .map(move |end| batch.slice(std::mem::replace(&mut next, end + 1)..end))
    }

    /// The SHA-512 of the line, or of the one that it replaces.
    pub fn digest(line: &[u8]) -> Vec<u8> {
        match Self::parse(line) {
            Ok(Some(Self::Erased { sha512, .. })) => hex::decode(sha512).unwrap_or_default(),
            _ => Sha512::digest(line).to_vec(),
        }
    }
}

/// A file in an operation's folder, as its logbook lists it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct StoredFile {
    pub name: String,
    /// Of its bytes; for a batch, of the digests of its lines, end to end.
    pub sha512: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub batch: Option<BatchInfo>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct BatchInfo {
    pub table: Table,
    /// The lowest and the highest id in it.
    pub first: String,
    pub last: String,
    /// Records and index got it before the commit, hidden until then.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub ahead: bool,
}

fn batch_digest(batch: &Bytes) -> String {
    let digests = Line::split(batch).map(|line| Line::digest(&line));
    hex::encode(digests.fold(Sha512::new(), Digest::chain_update).finalize())
}

impl StoredFile {
    pub fn plain(name: impl Into<String>, bytes: &[u8]) -> Self {
        Self::with_digest(name, hex::encode(Sha512::digest(bytes)))
    }

    pub fn with_digest(name: impl Into<String>, sha512: String) -> Self {
        Self { name: name.into(), sha512, batch: None }
    }

    /// A batch of lines, each given with the id that it is about.
    pub fn batch<'a>(
        table: Table,
        number: usize,
        lines: impl IntoIterator<Item = (&'a str, impl Serialize)>,
    ) -> Result<(Self, Bytes), Fault> {
        let (mut bytes, mut ids) = (Vec::new(), Vec::new());
        for (id, line) in lines {
            serde_json::to_writer(&mut bytes, &line).map_err(broken)?;
            bytes.push(b'\n');
            ids.push(id);
        }
        let bound = |id: Option<&&str>| id.copied().unwrap_or_default().to_owned();
        let (first, last) = (bound(ids.iter().min()), bound(ids.iter().max()));
        let (name, bytes) = (format!("{}-{number:06}.jsonl", table.name()), Bytes::from(bytes));
        let batch = Some(BatchInfo { table, first, last, ahead: false });
        Ok((Self { name, sha512: batch_digest(&bytes), batch }, bytes))
    }

    /// Reads it from its operation's folder, and checks it against its digest.
    pub async fn read(&self, blobs: &dyn Blobs, folder: &Key) -> Result<Bytes, Fault> {
        let key = folder.join(&self.name);
        let bytes = blobs.get(&key).await?;
        if self.matches(&bytes) { Ok(bytes) } else { Err(altered(&key)) }
    }

    pub fn matches(&self, bytes: &Bytes) -> bool {
        match self.batch {
            Some(_) => bytes.ends_with(b"\n") && batch_digest(bytes) == self.sha512,
            None => hex::encode(Sha512::digest(bytes)) == self.sha512,
        }
    }
}

impl Core {
    /// Reads a file of an operation's folder and checks it against its digest.
    pub async fn read_stored(&self, folder: &Key, file: &StoredFile) -> Result<Bytes, Fault> {
        file.read(&**self.blobs(), folder).await
    }

    /// Writes a file to the store and reads it back.
    pub async fn put_verified(&self, key: Key, bytes: Bytes) -> Result<(), Fault> {
        put_verified(&**self.blobs(), key, bytes).await
    }
}

/// Writes a blob and reads it back.
pub async fn put_verified(blobs: &dyn Blobs, key: Key, bytes: Bytes) -> Result<(), Fault> {
    blobs.put_one(key.clone(), bytes.clone()).await?;
    if blobs.get(&key).await? == bytes { Ok(()) } else { Err(altered(&key)) }
}

pub fn altered(key: &Key) -> Fault {
    Fault::permanent(Service::Store, format!("{key} does not read back as it was written"))
}

/// How every entry starts.
#[derive(Deserialize)]
pub struct Head {
    pub id: String,
    pub version: u64,
}

impl StoredFile {
    pub fn table(&self) -> Option<Table> {
        self.batch.as_ref().map(|batch| batch.table)
    }

    /// Whether it is a batch in which this entry may lie.
    pub fn may_hold(&self, table: Table, id: &str) -> bool {
        let batch = self.batch.as_ref().filter(|batch| batch.table == table);
        batch.is_some_and(|batch| (&*batch.first..=&*batch.last).contains(&id))
    }
}

/// Makes entries of [`Table::Referentials`] of structs that start with `id` and `version`.
#[doc(hidden)]
#[macro_export]
macro_rules! named_entry {
    ($($name:ty),*) => {$(
        impl $crate::commit::Entry for $name {
            const TABLE: $crate::commit::Table = $crate::commit::Table::Referentials;

            fn id(&self) -> &str {
                &self.id
            }

            fn version(&self) -> u64 {
                self.version
            }
        }
    )*};
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn erasing_a_line_keeps_the_batch_true_and_any_other_change_does_not() {
        let lines = [("b", serde_json::json!({"id": "b"})), ("a", serde_json::json!({"id": "a"}))];
        let (file, bytes) = StoredFile::batch(Table::Units, 3, lines).unwrap();
        assert_eq!(file.name, "units-000003.jsonl");
        assert_eq!(
            file.batch.as_ref().map(|batch| (&*batch.first, &*batch.last)),
            Some(("a", "b"))
        );
        let sha512 = hex::encode(Line::digest(b"{\"id\":\"b\"}"));
        let erased =
            serde_json::to_string(&Line::Erased { erased: "b".into(), version: 0, sha512 });
        assert!(file.matches(&bytes));
        assert!(file.matches(&format!("{}\n{{\"id\":\"a\"}}\n", erased.unwrap()).into()));
        for wrong in [
            "{\"id\":\"b\"}\n{\"id\":\"a\"}",
            "{\"id\":\"b\"}\n\n{\"id\":\"a\"}\n",
            "{\"id\":\"b\"}\n",
        ] {
            assert!(!file.matches(&wrong.into()), "{wrong}");
        }
    }
}
