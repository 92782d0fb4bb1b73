//! Streams a blob to S3: in one request when it is small, otherwise in parallel parts.

use std::collections::VecDeque;

use async_trait::async_trait;
use aws_sdk_s3::types::CompletedPart;
use bytes::{Bytes, BytesMut};
use chartrier_ports::{Fault, Service, Upload};
use tokio::task::JoinHandle;

use super::multipart::Multipart;
use super::{Place, S3Blobs};

const FIRST_PART: usize = 8 << 20;
const PARTS_IN_FLIGHT: usize = 4;

/// Parts double every thousand, since the size of the blob is not known.
fn part_size(parts_before: usize) -> usize {
    FIRST_PART << (parts_before / 1000)
}

pub(super) struct S3Upload {
    blobs: S3Blobs,
    place: Place,
    pending: BytesMut,
    multipart: Option<Multipart>,
    in_flight: VecDeque<JoinHandle<Result<CompletedPart, Fault>>>,
    sent: Vec<CompletedPart>,
}

impl S3Upload {
    pub(super) fn new(blobs: S3Blobs, place: Place) -> Self {
        let (pending, in_flight) = (BytesMut::new(), VecDeque::new());
        Self { blobs, place, pending, multipart: None, in_flight, sent: Vec::new() }
    }

    fn parts(&self) -> usize {
        self.sent.len() + self.in_flight.len()
    }

    async fn send_pending(&mut self) -> Result<(), Fault> {
        let multipart = match self.multipart.take() {
            Some(multipart) => multipart,
            None => Multipart::begin(&self.blobs.client, self.place.clone(), true).await?,
        };
        self.multipart = Some(multipart.clone());
        self.settle(PARTS_IN_FLIGHT - 1).await?;
        let bytes = std::mem::take(&mut self.pending).freeze();
        self.in_flight.push_back(tokio::spawn(multipart.send(self.parts() as i32 + 1, bytes)));
        Ok(())
    }

    /// Waits until at most `left` parts are in flight.
    async fn settle(&mut self, left: usize) -> Result<(), Fault> {
        while self.in_flight.len() > left
            && let Some(oldest) = self.in_flight.pop_front()
        {
            self.sent.push(oldest.await.map_err(|error| Fault::transient(Service::Store, error))??);
        }
        Ok(())
    }
}

#[async_trait]
impl Upload for S3Upload {
    async fn write(&mut self, mut chunk: Bytes) -> Result<(), Fault> {
        while !chunk.is_empty() {
            if self.pending.len() == part_size(self.parts()) {
                self.send_pending().await?;
            }
            let room = part_size(self.parts()) - self.pending.len();
            self.pending.extend_from_slice(&chunk.split_to(room.min(chunk.len())));
        }
        Ok(())
    }

    async fn finish(mut self: Box<Self>) -> Result<(), Fault> {
        let Some(multipart) = self.multipart.clone() else {
            return self.blobs.write(self.place, self.pending.freeze()).await;
        };
        self.send_pending().await?;
        self.settle(0).await?;
        multipart.complete(self.sent).await.map(drop)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::s3::multipart::MOST_PARTS;

    #[test]
    fn the_parts_that_s3_allows_hold_five_tebibytes() {
        let sizes = || (0..MOST_PARTS as usize).map(part_size);
        assert!(sizes().all(|size| (5 << 20..=5 << 30).contains(&size)));
        assert!(sizes().sum::<usize>() >= 5 << 40);
    }
}
