//! Copies inside S3, and learns the checksum of the copy from S3.

use std::ops::Range;

use aws_sdk_s3::types::ChecksumAlgorithm;
use base64::prelude::{BASE64_STANDARD, Engine};
use chartrier_ports::{Checksum, Fault, Move, Service};

use super::multipart::{MOST_PARTS, Multipart};
use super::object::length;
use super::{Place, S3Blobs, fault};
use crate::side_by_side;

/// Well under the 5 GiB that one request may copy, as parts are faster.
pub(super) const PART: u64 = 256 << 20;
const PARTS_IN_FLIGHT: usize = 16;
const READ_BACK: u64 = 8 << 20;

fn ranges(size: u64, part: u64) -> impl Iterator<Item = Range<u64>> {
    (0..size.div_ceil(part)).map(move |number| number * part..size.min((number + 1) * part))
}

fn copy_ranges(size: u64, part: u64) -> impl Iterator<Item = Range<u64>> {
    ranges(size, part.max(size.div_ceil(MOST_PARTS)))
}

/// `None` for a checksum of the parts' checksums, which ends in `-` and their number.
fn whole_crc32(header: Option<String>) -> Option<u32> {
    Some(u32::from_be_bytes(BASE64_STANDARD.decode(header?).ok()?.try_into().ok()?))
}

impl S3Blobs {
    /// S3's answer to a copy holds its CRC32 but not its size, which is then the announced one:
    /// a copy of another length has another CRC32.
    pub(super) async fn copy_checked(&self, one: &Move) -> Result<Checksum, Fault> {
        let (from, to) = (self.buckets.place(&one.from), self.buckets.place(&one.to));
        let reported = if one.size <= self.copy_part {
            self.copy(&from, &to).await?
        } else {
            self.copy_in_parts(&from, &to, one.size).await?
        };
        match whole_crc32(reported) {
            Some(crc32) => Ok(Checksum { size: one.size, crc32 }),
            None => self.checksum(&to).await,
        }
    }

    /// Copies up to 5 GiB. Returns the checksum that S3 reports, if any.
    pub(crate) async fn copy(&self, from: &Place, to: &Place) -> Result<Option<String>, Fault> {
        let request = self.client.copy_object().bucket(&to.bucket).key(&to.path);
        let request =
            request.copy_source(from.copy_source()).checksum_algorithm(ChecksumAlgorithm::Crc32);
        let answer = request.send().await.map_err(|error| fault("copy", from, &error))?;
        Ok(answer.copy_object_result.and_then(|result| result.checksum_crc32))
    }

    async fn copy_in_parts(
        &self,
        from: &Place,
        to: &Place,
        size: u64,
    ) -> Result<Option<String>, Fault> {
        let multipart = Multipart::begin(&self.client, to.clone(), true).await?;
        let parts = (1..).zip(copy_ranges(size, self.copy_part));
        let copies: Vec<_> =
            parts.map(|(number, range)| multipart.copy(number, from, range)).collect();
        multipart.complete(side_by_side(PARTS_IN_FLIGHT, copies).await?).await
    }

    /// For stores that speak S3's protocol but leave the checksum out of their answer to a copy.
    async fn checksum(&self, place: &Place) -> Result<Checksum, Fault> {
        let gone =
            || Fault::permanent(Service::Store, format!("{place} is missing after its copy"));
        let head = self.head(place).await?.ok_or_else(gone)?;
        let size = length(head.content_length);
        if let Some(crc32) = whole_crc32(head.checksum_crc32) {
            return Ok(Checksum { size, crc32 });
        }
        let mut hasher = crc32fast::Hasher::new();
        for range in ranges(size, READ_BACK) {
            hasher.update(&self.fetch(place, Some(range)).await?.ok_or_else(gone)?);
        }
        Ok(Checksum { size, crc32: hasher.finalize() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_parts_of_a_copy_cover_the_blob_within_the_limits_of_s3() {
        for size in [PART + 1, 5 << 30, (5 << 30) + 1, 5 << 40] {
            let parts: Vec<_> = copy_ranges(size, PART).collect();
            assert!(parts.len() as u64 <= MOST_PARTS);
            assert_eq!((parts[0].start, parts[parts.len() - 1].end), (0, size));
            for pair in parts.windows(2) {
                assert_eq!(pair[0].end, pair[1].start);
                assert!((5 << 20..=5 << 30).contains(&(pair[0].end - pair[0].start)));
            }
        }
    }

    #[test]
    fn a_checksum_of_checksums_is_not_taken_for_that_of_the_blob() {
        assert_eq!(whole_crc32(Some("y/Q5Jg==".into())), Some(crc32fast::hash(b"123456789")));
        assert_eq!(whole_crc32(Some("y/Q5Jg==-3".into())), None);
    }
}
