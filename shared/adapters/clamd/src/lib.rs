//! Implements the antivirus port, on one machine and on AWS, by streaming files to clamd with its
//! `INSTREAM` command.

use std::future::Future;
use std::io;
use std::time::Duration;

use async_trait::async_trait;
use chartrier_ports::{Fault, Scan, Scanner, Service, Verdict};
use tokio::io::{AsyncReadExt, AsyncWriteExt, BufWriter};
use tokio::net::TcpStream;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
/// Above clamd's own default limit of two minutes for a scan.
const SCAN_TIMEOUT: Duration = Duration::from_secs(300);
const LONGEST_ANSWER: u64 = 4096;
const LONGEST_CHUNK: usize = 1 << 20;

pub struct Clamd {
    address: String,
    max_bytes: u64,
}

impl Clamd {
    /// `max_bytes` is the largest file that this clamd reads whole. Unless it is set to alert,
    /// clamd calls a larger one clean, so its answer alone cannot be trusted.
    pub fn new(address: impl Into<String>, max_bytes: u64) -> Self {
        Self { address: address.into(), max_bytes }
    }
}

async fn within<T>(limit: Duration, work: impl Future<Output = io::Result<T>>) -> io::Result<T> {
    tokio::time::timeout(limit, work).await?
}

#[async_trait]
impl Scanner for Clamd {
    async fn begin(&self) -> Result<Box<dyn Scan>, Fault> {
        let connect = async {
            let socket = TcpStream::connect(&self.address).await?;
            socket.set_nodelay(true)?;
            let mut socket = BufWriter::new(socket);
            socket.write_all(b"zINSTREAM\0").await?;
            Ok(socket)
        };
        let socket = within(CONNECT_TIMEOUT, connect).await.map_err(|error| {
            Fault::transient(Service::Antivirus, format!("clamd at {}: {error}", self.address))
        })?;
        Ok(Box::new(Stream { socket, room: Some(self.max_bytes), broken: false }))
    }
}

struct Stream {
    socket: BufWriter<TcpStream>,
    /// `None` once the file has outgrown the limit.
    room: Option<u64>,
    /// clamd hangs up on a stream that is too long, after saying so.
    broken: bool,
}

impl Stream {
    async fn send(&mut self, chunk: &[u8]) -> io::Result<()> {
        self.socket.write_u32(chunk.len() as u32).await?;
        self.socket.write_all(chunk).await
    }

    async fn answer(&mut self) -> io::Result<String> {
        if !self.broken {
            self.broken = self.send(&[]).await.is_err() || self.socket.flush().await.is_err();
        }
        let mut answer = Vec::new();
        let read = self.socket.get_mut().take(LONGEST_ANSWER).read_to_end(&mut answer).await;
        if answer.is_empty() {
            read?;
        }
        Ok(String::from_utf8_lossy(&answer).trim_end_matches(['\0', '\n']).to_owned())
    }
}

#[async_trait]
impl Scan for Stream {
    async fn write(&mut self, chunk: &[u8]) -> Result<(), Fault> {
        self.room = self.room.and_then(|room| room.checked_sub(chunk.len() as u64));
        for part in chunk.chunks(LONGEST_CHUNK) {
            if self.room.is_some() && !self.broken {
                self.broken = within(SCAN_TIMEOUT, self.send(part)).await.is_err();
            }
        }
        Ok(())
    }

    async fn finish(mut self: Box<Self>) -> Result<Verdict, Fault> {
        if self.room.is_none() {
            return Ok(Verdict::TooLarge);
        }
        let answer = within(SCAN_TIMEOUT, self.answer())
            .await
            .map_err(|error| Fault::transient(Service::Antivirus, format!("clamd: {error}")))?;
        verdict(&answer).filter(|verdict| *verdict != Verdict::Clean || !self.broken).ok_or_else(
            || Fault::transient(Service::Antivirus, format!("clamd gave no verdict: {answer:?}")),
        )
    }
}

fn verdict(answer: &str) -> Option<Verdict> {
    if answer.contains("size limit exceeded") || answer.contains("Heuristics.Limits.Exceeded") {
        return Some(Verdict::TooLarge);
    }
    match answer.strip_prefix("stream: ")? {
        "OK" => Some(Verdict::Clean),
        found => found.strip_suffix(" FOUND").map(|name| Verdict::Infected(name.to_owned())),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_plain_ok_is_clean() {
        assert_eq!(verdict("stream: OK"), Some(Verdict::Clean));
        assert_eq!(verdict("stream: Worm.A FOUND"), Some(Verdict::Infected("Worm.A".into())));
        assert_eq!(verdict("INSTREAM size limit exceeded. ERROR"), Some(Verdict::TooLarge));
        let alert = "stream: Heuristics.Limits.Exceeded.MaxFileSize FOUND";
        assert_eq!(verdict(alert), Some(Verdict::TooLarge));
        for unclear in ["", "OK", "stream: Can't allocate memory ERROR"] {
            assert_eq!(verdict(unclear), None);
        }
    }
}
