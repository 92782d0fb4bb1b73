//! An upload in parts, for a store that clients cannot write to: after a cut, it goes on from
//! the first part that is missing.

use bytes::Bytes;
use chartrier_core::Result;
use chartrier_ports::{BlobsExt, Key, OperationId};

use crate::workspace::parse_id;
use crate::{Status, Workspace, messages};

const LONGEST_NAME: usize = 100;
const MOST_PARTS: u32 = 1_000_000;

fn part(folder: &Key, number: u32) -> Key {
    folder.join(format_args!("{number:07}"))
}

impl Workspace {
    pub(crate) fn parts_folder(&self, transaction: OperationId, name: &str) -> Result<Key> {
        let is_plain = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-');
        match is_plain && (1..=LONGEST_NAME).contains(&name.len()) {
            true => Ok(self.content(transaction).join(format_args!("parts/{name}"))),
            false => Err(messages::part_misnamed(LONGEST_NAME, MOST_PARTS).into()),
        }
    }

    async fn open_parts(&self, transaction: &str, name: &str) -> Result<Key> {
        let id = parse_id(transaction)?;
        self.read(id).await?.transaction.require(&[Status::Open])?;
        self.parts_folder(id, name)
    }

    /// A part that is already there is left as it is.
    pub async fn put_part(
        &self,
        transaction: &str,
        name: &str,
        number: &str,
        bytes: Bytes,
    ) -> Result<()> {
        let folder = self.open_parts(transaction, name).await?;
        let number = number.parse().ok().filter(|number| *number < MOST_PARTS);
        let number = number.ok_or_else(|| messages::part_misnamed(LONGEST_NAME, MOST_PARTS))?;
        self.core.blobs().put_new(&part(&folder, number), bytes).await?;
        Ok(())
    }

    /// How many parts have come without a gap.
    pub async fn count_parts(&self, transaction: &str, name: &str) -> Result<u32> {
        let folder = self.open_parts(transaction, name).await?;
        let listed = self.core.blobs().list_all(&folder).await?.into_iter().zip(0..);
        Ok(listed.take_while(|(blob, number)| blob.key == part(&folder, *number)).count() as u32)
    }

    pub(crate) async fn join_parts(&self, folder: &Key, count: u32, to: &Key) -> Result<()> {
        let mut whole = self.core.blobs().upload(to).await?;
        for number in 0..count {
            let bytes = self.core.blobs().read(&part(folder, number), None).await?;
            whole.write(bytes.ok_or_else(|| messages::part_missing(number))?).await?;
        }
        Ok(whole.finish().await?)
    }
}
