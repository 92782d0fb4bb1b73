//! A multipart upload in progress, whose parts are sent, copied or uploaded by a client.

use std::ops::Range;

use aws_sdk_s3::Client;
use aws_sdk_s3::types::{ChecksumAlgorithm, ChecksumType, CompletedMultipartUpload, CompletedPart};
use bytes::Bytes;
use chartrier_ports::Fault;

use super::object::crc32_header;
use super::{Place, fault};

pub(super) const MOST_PARTS: u64 = 10_000;

/// One that is never completed is removed by the bucket's life-cycle rule.
#[derive(Clone)]
pub(super) struct Multipart {
    pub(super) client: Client,
    pub(super) place: Place,
    pub(super) id: String,
    /// Whether S3 keeps a CRC32 of the whole, which needs one of each part.
    pub(super) checked: bool,
}

impl Multipart {
    pub(super) async fn begin(client: &Client, place: Place, checked: bool) -> Result<Self, Fault> {
        let request = client
            .create_multipart_upload()
            .bucket(&place.bucket)
            .key(&place.path)
            .set_checksum_algorithm(checked.then_some(ChecksumAlgorithm::Crc32))
            .set_checksum_type(checked.then_some(ChecksumType::FullObject));
        let answer = request.send().await.map_err(|error| fault("begin", &place, &error))?;
        let id = answer.upload_id.unwrap_or_default();
        Ok(Self { client: client.clone(), place, id, checked })
    }

    pub(super) async fn send(self, number: i32, bytes: Bytes) -> Result<CompletedPart, Fault> {
        let crc32 = crc32_header(&bytes);
        let request = self
            .client
            .upload_part()
            .bucket(&self.place.bucket)
            .key(&self.place.path)
            .upload_id(&self.id)
            .part_number(number)
            .checksum_crc32(&crc32)
            .body(bytes.into());
        let answer = request.send().await.map_err(|error| fault("write", &self.place, &error))?;
        Ok(part(number, answer.e_tag, Some(crc32)))
    }

    pub(super) async fn copy(
        &self,
        number: i32,
        source: &Place,
        range: Range<u64>,
    ) -> Result<CompletedPart, Fault> {
        let request = self
            .client
            .upload_part_copy()
            .bucket(&self.place.bucket)
            .key(&self.place.path)
            .upload_id(&self.id)
            .part_number(number)
            .copy_source(source.copy_source())
            .copy_source_range(format!("bytes={}-{}", range.start, range.end - 1));
        let answer = request.send().await.map_err(|error| fault("copy", source, &error))?;
        let copied = answer.copy_part_result.map(|result| (result.e_tag, result.checksum_crc32));
        let (tag, crc32) = copied.unwrap_or_default();
        Ok(part(number, tag, crc32))
    }

    /// Returns the checksum that S3 reports, if any.
    pub(super) async fn complete(
        &self,
        parts: Vec<CompletedPart>,
    ) -> Result<Option<String>, Fault> {
        let request = self
            .client
            .complete_multipart_upload()
            .bucket(&self.place.bucket)
            .key(&self.place.path)
            .upload_id(&self.id)
            .set_checksum_type(self.checked.then_some(ChecksumType::FullObject))
            .multipart_upload(CompletedMultipartUpload::builder().set_parts(Some(parts)).build());
        let answer = request.send().await.map_err(|error| fault("join", &self.place, &error))?;
        Ok(answer.checksum_crc32)
    }
}

pub(super) fn part(number: i32, tag: Option<String>, crc32: Option<String>) -> CompletedPart {
    CompletedPart::builder().part_number(number).set_e_tag(tag).set_checksum_crc32(crc32).build()
}
