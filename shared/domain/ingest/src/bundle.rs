//! Stages small objects end to end, for a store that charges for each write and cannot rename.
//! Each is then written once, at its final key, and not once more in staging.

use std::collections::HashMap;

use bytes::Bytes;
use chartrier_core::commit::altered;
use chartrier_core::store::layout;
use chartrier_ports::{BlobsExt, Checksum, Fault, Key, ObjectId};

use crate::Transfer;
use crate::batch::Batch;

/// The objects of one staged blob, in their order there.
pub(crate) type Bundle = Vec<ObjectId>;

impl Transfer {
    fn bundle_key(&self, batch: Batch, number: usize) -> Key {
        self.staged(format_args!("{batch}-bundle-{number}"))
    }

    pub(crate) async fn stage_bundle(
        &self,
        batch: Batch,
        number: usize,
        objects: Vec<(ObjectId, Bytes)>,
    ) -> Result<Bundle, Fault> {
        let (ids, contents): (Bundle, Vec<Bytes>) = objects.into_iter().unzip();
        let key = self.bundle_key(batch, number);
        self.core.blobs().put_one(key, contents.concat().into()).await.map(|()| ids)
    }

    /// Writes the bundled objects to the store, and takes them out of `waiting`.
    pub(crate) async fn place_bundles(
        &self,
        batch: Batch,
        bundles: &[Bundle],
        waiting: &mut HashMap<ObjectId, Checksum>,
    ) -> Result<(), Fault> {
        for (number, bundle) in bundles.iter().enumerate() {
            let key = self.bundle_key(batch, number);
            let mut rest = self.core.blobs().get(&key).await?;
            let mut objects = Vec::with_capacity(bundle.len());
            for id in bundle {
                let checksum = waiting.remove(id).ok_or_else(|| altered(&key))?;
                let bytes = rest.split_to(rest.len().min(checksum.size as usize));
                if Checksum::of(&bytes) != checksum {
                    return Err(altered(&key));
                }
                objects.push((layout::object(self.tenant(), *id), bytes));
            }
            self.core.blobs().put(objects).await?;
        }
        Ok(())
    }
}
