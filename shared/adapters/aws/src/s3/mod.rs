//! Blobs in S3. Each write carries a CRC32 that S3 checks before it answers.

mod copy;
mod multipart;
mod object;
mod place;
mod presign;
mod removal;
mod upload;

use std::ops::Range;

use async_trait::async_trait;
use aws_sdk_s3::Client;
use aws_sdk_s3::config::{RequestChecksumCalculation, ResponseChecksumValidation};
use aws_sdk_s3::error::{ProvideErrorMetadata, SdkError};
use bytes::Bytes;
use chartrier_ports::{BlobInfo, Blobs, Checksum, DirectUpload, Fault, Key, Move, Service, Upload};

use crate::{Connection, failure, side_by_side};
pub use place::Buckets;
pub(crate) use place::Place;
use removal::Versions;

/// Requests in flight for one batch call.
const WIDTH: usize = 32;
const LONGEST_PAGE: usize = 1000;

#[derive(Clone)]
pub struct S3Blobs {
    pub(crate) client: Client,
    pub(crate) buckets: Buckets,
    /// A larger blob is copied in parallel parts of this size.
    pub(crate) copy_part: u64,
}

impl S3Blobs {
    pub fn new(connection: &Connection, buckets: Buckets) -> Self {
        // The checksums are ours, and most reads are ranges, which have none.
        let config = aws_sdk_s3::config::Builder::from(&connection.config)
            .force_path_style(connection.config.endpoint_url().is_some())
            .request_checksum_calculation(RequestChecksumCalculation::WhenRequired)
            .response_checksum_validation(ResponseChecksumValidation::WhenRequired)
            .interceptor(connection.meter.clone());
        let client = Client::from_conf(config.build());
        Self { client, buckets, copy_part: copy::PART }
    }

    /// One bucket for every area, as for a replica, which uses only the store's.
    pub fn in_bucket(connection: &Connection, bucket: String) -> Self {
        let (staging, inbox) = (bucket.clone(), bucket.clone());
        Self::new(connection, Buckets { store: bucket, staging, inbox })
    }
}

fn fault<E>(verb: &str, place: &Place, error: &SdkError<E>) -> Fault
where
    E: ProvideErrorMetadata + std::error::Error + 'static,
{
    failure::fault(Service::Store, format!("{verb} {place}"), error)
}

#[async_trait]
impl Blobs for S3Blobs {
    async fn size(&self, key: &Key) -> Result<Option<u64>, Fault> {
        let head = self.head(&self.buckets.place(key)).await?;
        Ok(head.map(|head| object::length(head.content_length)))
    }

    async fn read(&self, key: &Key, range: Option<Range<u64>>) -> Result<Option<Bytes>, Fault> {
        if range.as_ref().is_some_and(Range::is_empty) {
            return Ok(self.size(key).await?.map(|_| Bytes::new()));
        }
        self.fetch(&self.buckets.place(key), range).await
    }

    async fn put(&self, blobs: Vec<(Key, Bytes)>) -> Result<(), Fault> {
        let writes =
            blobs.into_iter().map(|(key, bytes)| self.write(self.buckets.place(&key), bytes));
        side_by_side(WIDTH, writes.collect()).await.map(drop)
    }

    async fn put_new(&self, key: &Key, bytes: Bytes) -> Result<bool, Fault> {
        self.write_new(&self.buckets.place(key), bytes).await
    }

    async fn upload(&self, key: &Key) -> Result<Box<dyn Upload>, Fault> {
        Ok(Box::new(upload::S3Upload::new(self.clone(), self.buckets.place(key))))
    }

    async fn relocate(&self, moves: Vec<Move>) -> Result<Vec<Checksum>, Fault> {
        side_by_side(WIDTH, moves.iter().map(|one| self.copy_checked(one)).collect()).await
    }

    async fn list(
        &self,
        folder: &Key,
        after: Option<&str>,
        limit: usize,
    ) -> Result<Vec<BlobInfo>, Fault> {
        let place = self.buckets.place(folder);
        let (mut found, mut token) = (Vec::new(), None);
        while found.len() < limit {
            let request = self
                .client
                .list_objects_v2()
                .bucket(&place.bucket)
                .prefix(folder_prefix(folder))
                .set_start_after(after.map(str::to_owned))
                .set_continuation_token(token)
                .max_keys((limit - found.len()).min(LONGEST_PAGE) as i32);
            let page = request.send().await.map_err(|error| fault("list", &place, &error))?;
            found.extend(page.contents.into_iter().flatten().map(|object| BlobInfo {
                key: Key::new(folder.area, object.key.unwrap_or_default()),
                size: object::length(object.size),
            }));
            token = page.next_continuation_token;
            if token.is_none() {
                break;
            }
        }
        Ok(found)
    }

    async fn delete(&self, keys: Vec<Key>) -> Result<(), Fault> {
        self.remove(keys, Versions::All).await
    }

    async fn delete_folder(&self, folder: &Key) -> Result<(), Fault> {
        self.remove_folder(folder).await
    }

    async fn forget_versions(&self, keys: Vec<Key>) -> Result<(), Fault> {
        self.remove(keys, Versions::Past).await
    }

    /// S3 answers a write once it is durable.
    async fn sync(&self) -> Result<(), Fault> {
        Ok(())
    }

    async fn free_space(&self) -> Result<Option<u64>, Fault> {
        let bucket = &self.buckets.store;
        match self.client.head_bucket().bucket(bucket).send().await {
            Ok(_) => Ok(None),
            Err(error) => Err(failure::fault(Service::Store, format!("reach {bucket}"), &error)),
        }
    }

    async fn download_url(&self, key: &Key, file_name: &str) -> Result<Option<String>, Fault> {
        let disposition = presign::attachment(file_name);
        self.signed_url(key, "application/octet-stream", Some(&disposition)).await.map(Some)
    }

    async fn begin_direct(&self, key: &Key, size: u64) -> Result<Option<DirectUpload>, Fault> {
        self.open_direct(self.buckets.place(key), size).await.map(Some)
    }

    async fn renew_direct(&self, key: &Key, ticket: &str) -> Result<Option<DirectUpload>, Fault> {
        self.sign_again(self.buckets.place(key), ticket).await
    }

    async fn finish_direct(&self, key: &Key, ticket: &str) -> Result<bool, Fault> {
        Ok(self.join_direct(self.buckets.place(key), ticket).await?
            || self.size(key).await?.is_some())
    }
}

fn folder_prefix(folder: &Key) -> String {
    if folder.path.is_empty() { String::new() } else { format!("{}/", folder.path) }
}
