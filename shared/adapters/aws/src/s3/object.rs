//! The requests that concern one object.

use std::ops::Range;
use std::time::Duration;

use aws_sdk_s3::error::ProvideErrorMetadata;
use aws_sdk_s3::operation::head_object::HeadObjectOutput;
use aws_sdk_s3::operation::put_object::builders::PutObjectFluentBuilder;
use aws_sdk_s3::types::ChecksumMode;
use base64::prelude::{BASE64_STANDARD, Engine};
use bytes::Bytes;
use chartrier_ports::{Fault, Service};

use super::{Place, S3Blobs, fault};
use crate::failure::status;
use crate::unique_token;

const ATTEMPTS: u32 = 4;
const CONFLICT_PAUSE: Duration = Duration::from_millis(100);
/// The metadata by which a conditional write recognises its own work.
const WRITER: &str = "writer";

pub(super) fn length(size: Option<i64>) -> u64 {
    size.unwrap_or(0).unsigned_abs()
}

pub(super) fn crc32_header(bytes: &[u8]) -> String {
    BASE64_STANDARD.encode(crc32fast::hash(bytes).to_be_bytes())
}

/// HTTP lets a server answer a range with the whole, as emulators do for a named version.
fn cut(bytes: Bytes, range: Option<&Range<u64>>) -> Bytes {
    let Some(range) = range else { return bytes };
    let [start, end] = [range.start, range.end].map(|at| at.min(bytes.len() as u64) as usize);
    bytes.slice(start..end)
}

impl S3Blobs {
    pub(super) async fn head(&self, place: &Place) -> Result<Option<HeadObjectOutput>, Fault> {
        let request = self.client.head_object().bucket(&place.bucket).key(&place.path);
        let request = request.set_version_id(place.version.clone());
        match request.checksum_mode(ChecksumMode::Enabled).send().await {
            Ok(head) => Ok(Some(head)),
            Err(error) if status(&error) == Some(404) => Ok(None),
            Err(error) => Err(fault("look at", place, &error)),
        }
    }

    /// The SDK does not repeat a request whose body breaks off, so this does.
    pub(super) async fn fetch(
        &self,
        place: &Place,
        range: Option<Range<u64>>,
    ) -> Result<Option<Bytes>, Fault> {
        let last = |end: u64| (end - 1).min(i64::MAX as u64);
        let header =
            range.as_ref().map(|range| format!("bytes={}-{}", range.start, last(range.end)));
        let mut cause = String::new();
        for _ in 0..ATTEMPTS {
            let request = self.client.get_object().bucket(&place.bucket).key(&place.path);
            let request = request.set_version_id(place.version.clone()).set_range(header.clone());
            let answer = match request.send().await {
                Ok(answer) => answer,
                Err(error) if status(&error) == Some(416) => return Ok(Some(Bytes::new())),
                Err(error) if matches!(error.code(), Some("NoSuchKey" | "NoSuchVersion")) => {
                    return Ok(None);
                }
                Err(error) => return Err(fault("read", place, &error)),
            };
            let ignored_range = range.as_ref().filter(|_| answer.content_range.is_none());
            match answer.body.collect().await {
                Ok(bytes) => return Ok(Some(cut(bytes.into_bytes(), ignored_range))),
                Err(error) => cause = format!("cannot read {place}: {error}"),
            }
        }
        Err(Fault::transient(Service::Store, cause))
    }

    fn put_request(&self, place: &Place, bytes: Bytes) -> PutObjectFluentBuilder {
        let request = self.client.put_object().bucket(&place.bucket).key(&place.path);
        request.checksum_crc32(crc32_header(&bytes)).body(bytes.into())
    }

    pub(super) async fn write(&self, place: Place, bytes: Bytes) -> Result<(), Fault> {
        let answer = self.put_request(&place, bytes).send().await;
        answer.map(drop).map_err(|error| fault("write", &place, &error))
    }

    pub(super) async fn write_new(&self, place: &Place, bytes: Bytes) -> Result<bool, Fault> {
        let writer = unique_token();
        for attempt in 1..=ATTEMPTS {
            let request = self.put_request(place, bytes.clone()).metadata(WRITER, &writer);
            match request.if_none_match("*").send().await {
                Ok(_) => return Ok(true),
                // The key may be taken by this very write, repeated after a lost answer.
                Err(error) if status(&error) == Some(412) => {
                    let metadata = self.head(place).await?.and_then(|head| head.metadata);
                    return Ok(metadata.is_some_and(|found| found.get(WRITER) == Some(&writer)));
                }
                Err(error) if status(&error) == Some(409) => {
                    tokio::time::sleep(CONFLICT_PAUSE * attempt).await;
                }
                Err(error) => return Err(fault("write", place, &error)),
            }
        }
        Err(Fault::transient(Service::Store, format!("other writes to {place} keep interfering")))
    }
}
