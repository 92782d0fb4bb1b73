//! Files that an elimination has rewritten. Logbooks and seals keep the first digest of each, and
//! an entry, committed and sealed with the elimination, ties that digest to the present one.

use std::collections::BTreeSet;

use chartrier_ports::{Fault, ObjectId, OperationId, RecordsExt, Tenant};
use serde::{Deserialize, Serialize};

use super::{Entry, Table};
use crate::Core;
use crate::store::decode;

/// The redacted files of one operation, and those of its objects that were deleted as versions.
#[derive(Clone, Serialize, Deserialize)]
pub struct Redactions {
    id: String,
    pub version: u64,
    files: Vec<RedactedFile>,
    /// Earlier copies of their groups still list these.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub deleted_objects: BTreeSet<ObjectId>,
}

#[derive(Clone, Serialize, Deserialize)]
struct RedactedFile {
    name: String,
    original: String,
    sha512: String,
}

impl Entry for Redactions {
    const TABLE: Table = Table::Referentials;

    fn id(&self) -> &str {
        &self.id
    }

    fn version(&self) -> u64 {
        self.version
    }
}

impl Redactions {
    /// The digest that a file must have now, given the one that it was stored with.
    pub fn current<'a>(&'a self, name: &str, original: &'a str) -> &'a str {
        let file = self.files.iter().find(|file| file.name == name && file.original == original);
        file.map_or(original, |file| &file.sha512)
    }

    /// The reverse.
    pub fn original<'a>(&'a self, name: &str, current: &'a str) -> &'a str {
        let file = self.files.iter().find(|file| file.name == name && file.sha512 == current);
        file.map_or(current, |file| &file.original)
    }

    /// Notes that the file whose digest is `before` becomes the one whose digest is `after`.
    pub fn replace(&mut self, name: &str, before: &str, after: &str) {
        let original = self.original(name, before).to_owned();
        self.files.retain(|file| file.name != name);
        self.files.push(RedactedFile { name: name.into(), original, sha512: after.into() });
    }
}

impl Core {
    /// Empty, at version 0, for most operations.
    pub async fn redactions(&self, tenant: Tenant, of: OperationId) -> Result<Redactions, Fault> {
        let id = format!("redactions/{tenant}/{of}");
        match self.records().get_one(&Redactions::TABLE.key(tenant, &id)).await? {
            Some(record) => decode(&record.body, id),
            None => Ok(Redactions {
                id,
                version: 0,
                files: Vec::new(),
                deleted_objects: BTreeSet::new(),
            }),
        }
    }
}
