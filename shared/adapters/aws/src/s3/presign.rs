//! Presigned URLs, for transfers that are too large for the API.

use std::time::Duration;

use aws_sdk_s3::presigning::PresigningConfig;
use aws_sdk_s3::types::Part;
use chartrier_ports::{DirectUpload, Fault, Key, Service};
use percent_encoding::utf8_percent_encode;

use super::multipart::{Multipart, part};
use super::object::length;
use super::place::RESERVED;
use super::{Place, S3Blobs, fault};
use crate::failure::status;

const DOWNLOAD_LIFE: Duration = Duration::from_secs(5 * 60);
/// At most: a URL also expires with the credentials that signed it, so clients renew them.
const UPLOAD_LIFE: Duration = Duration::from_secs(6 * 3600);
const SMALLEST_PART: u64 = 16 << 20;
const LARGEST_PART: u64 = 5 << 30;
/// So that their URLs fit in one response, and their list in one page.
const MOST_PARTS: u64 = 1000;

fn expiring_in(life: Duration) -> Result<PresigningConfig, Fault> {
    PresigningConfig::expires_in(life).map_err(|error| Fault::permanent(Service::Store, error))
}

fn part_size(size: u64) -> u64 {
    size.div_ceil(MOST_PARTS).max(SMALLEST_PART)
}

/// The announced size, and S3's id of the upload.
fn parse_ticket(ticket: &str) -> Option<(u64, &str)> {
    let (size, id) = ticket.split_once('.').filter(|(_, id)| !id.is_empty())?;
    Some((size.parse().ok()?, id))
}

pub(super) fn attachment(file_name: &str) -> String {
    format!("attachment; filename*=UTF-8''{}", utf8_percent_encode(file_name, RESERVED))
}

impl S3Blobs {
    /// A short-lived URL that answers with the blob under these two headers.
    pub async fn signed_url(
        &self,
        key: &Key,
        content_type: &str,
        disposition: Option<&str>,
    ) -> Result<String, Fault> {
        let place = self.buckets.place(key);
        let request = self
            .client
            .get_object()
            .bucket(&place.bucket)
            .key(&place.path)
            .set_version_id(place.version.clone())
            .response_content_type(content_type)
            .set_response_content_disposition(disposition.map(str::to_owned));
        let signed = request.presigned(expiring_in(DOWNLOAD_LIFE)?).await;
        Ok(signed.map_err(|error| fault("sign for", &place, &error))?.uri().to_owned())
    }

    pub(super) async fn open_direct(&self, place: Place, size: u64) -> Result<DirectUpload, Fault> {
        if part_size(size) > LARGEST_PART {
            let most = LARGEST_PART * MOST_PARTS;
            let cause = format!("an upload holds at most {most} bytes, not {size}");
            return Err(Fault::permanent(Service::Store, cause));
        }
        let Multipart { place, id, .. } = Multipart::begin(&self.client, place, false).await?;
        self.sign_parts(&place, size, &id).await
    }

    pub(super) async fn sign_again(
        &self,
        place: Place,
        ticket: &str,
    ) -> Result<Option<DirectUpload>, Fault> {
        let Some((size, id)) = parse_ticket(ticket) else { return Ok(None) };
        match self.parts_sent(&place, id).await? {
            Some(_) => self.sign_parts(&place, size, id).await.map(Some),
            None => Ok(None),
        }
    }

    async fn sign_parts(&self, place: &Place, size: u64, id: &str) -> Result<DirectUpload, Fault> {
        let (part_size, mut urls) = (part_size(size), Vec::new());
        for number in 1..=size.div_ceil(part_size).max(1) {
            let request = self.client.upload_part().bucket(&place.bucket).key(&place.path);
            let request = request.upload_id(id).part_number(number as i32);
            let signed = request.presigned(expiring_in(UPLOAD_LIFE)?).await;
            urls.push(signed.map_err(|error| fault("sign for", place, &error))?.uri().to_owned());
        }
        Ok(DirectUpload { ticket: format!("{size}.{id}"), part_size, urls })
    }

    /// `None` if there is no such upload.
    async fn parts_sent(&self, place: &Place, id: &str) -> Result<Option<Vec<Part>>, Fault> {
        let request = self.client.list_parts().bucket(&place.bucket).key(&place.path).upload_id(id);
        match request.send().await {
            Ok(answer) => Ok(Some(answer.parts.unwrap_or_default())),
            Err(error) if matches!(status(&error), Some(400 | 404)) => Ok(None),
            Err(error) => Err(fault("list the parts of", place, &error)),
        }
    }

    /// Joins the parts if they add up to the announced size; missing ones can still be sent.
    pub(super) async fn join_direct(&self, place: Place, ticket: &str) -> Result<bool, Fault> {
        let Some((size, id)) = parse_ticket(ticket) else { return Ok(false) };
        let parts = self.parts_sent(&place, id).await?.unwrap_or_default();
        if parts.is_empty() || parts.iter().map(|sent| length(sent.size)).sum::<u64>() != size {
            return Ok(false);
        }
        let parts =
            parts.into_iter().map(|sent| part(sent.part_number.unwrap_or(0), sent.e_tag, None));
        let client = self.client.clone();
        let multipart = Multipart { client, place, id: id.to_owned(), checked: false };
        multipart.complete(parts.collect()).await.map(|_| true)
    }
}
