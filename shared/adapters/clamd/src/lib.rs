//! Implements the antivirus port, on one machine and on AWS, by streaming files to clamd with its
//! `INSTREAM` command.

use std::future::Future;
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use async_trait::async_trait;
use chartrier_ports::{Fault, Scan, Scanner, Service, Verdict};
use flate2::Compression;
use flate2::write::GzEncoder;
use tokio::io::{AsyncReadExt, AsyncWriteExt, BufWriter};
use tokio::net::TcpStream;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
/// Above clamd's own default limit of two minutes for a scan.
const SCAN_TIMEOUT: Duration = Duration::from_secs(300);
const LONGEST_ANSWER: u64 = 4096;
const LONGEST_CHUNK: usize = 1 << 20;
/// Deeper than clamd's `MaxRecursion` can be set.
const PROBE_DEPTH: usize = 110;

pub struct Clamd {
    address: String,
    max_bytes: u64,
    /// Set once clamd has raised an alert for the probe, which is then not sent again.
    alerts_at_limits: AtomicBool,
}

impl Clamd {
    /// `max_bytes` is the largest file that this clamd reads whole. Unless it is set to alert,
    /// clamd calls a larger one clean, so its answer alone cannot be trusted.
    pub fn new(address: impl Into<String>, max_bytes: u64) -> Self {
        Self { address: address.into(), max_bytes, alerts_at_limits: AtomicBool::new(false) }
    }

    async fn open(&self, room: u64) -> Result<Box<dyn Scan>, Fault> {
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
        Ok(Box::new(Stream { socket, room, broken: false, of_start: None }))
    }
}

async fn within<T>(limit: Duration, work: impl Future<Output = io::Result<T>>) -> io::Result<T> {
    tokio::time::timeout(limit, work).await?
}

/// A small and harmless archive that no clamd reads to its end.
fn probe() -> io::Result<Vec<u8>> {
    (0..PROBE_DEPTH).try_fold(
        b"Chartrier checks the setting AlertExceedsMax.".to_vec(),
        |inner, _| {
            let mut outer = GzEncoder::new(Vec::new(), Compression::none());
            io::Write::write_all(&mut outer, &inner)?;
            outer.finish()
        },
    )
}

#[async_trait]
impl Scanner for Clamd {
    async fn begin(&self) -> Result<Box<dyn Scan>, Fault> {
        self.open(self.max_bytes).await
    }

    /// A clamd that does not answer is left for the scans themselves to report.
    async fn hides_partial_scans(&self) -> bool {
        if self.alerts_at_limits.load(Ordering::Relaxed) {
            return false;
        }
        let verdict = async {
            let mut scan = self.open(u64::MAX).await.ok()?;
            scan.write(&probe().ok()?).await.ok()?;
            scan.finish().await.ok()
        };
        let verdict = verdict.await;
        self.alerts_at_limits.store(verdict == Some(Verdict::TooLarge), Ordering::Relaxed);
        verdict == Some(Verdict::Clean)
    }
}

struct Stream {
    socket: BufWriter<TcpStream>,
    /// How many more bytes clamd will read.
    room: u64,
    /// Once the file has outgrown the limit, the verdict: a virus in its start still counts.
    of_start: Option<Verdict>,
    /// clamd hangs up on a stream that is too long, after saying so.
    broken: bool,
}

impl Stream {
    async fn send(&mut self, chunk: &[u8]) -> io::Result<()> {
        self.socket.write_u32(chunk.len() as u32).await?;
        self.socket.write_all(chunk).await
    }

    async fn verdict(&mut self) -> Result<Verdict, Fault> {
        let answer = within(SCAN_TIMEOUT, self.answer())
            .await
            .map_err(|error| Fault::transient(Service::Antivirus, format!("clamd: {error}")))?;
        verdict(&answer).filter(|verdict| *verdict != Verdict::Clean || !self.broken).ok_or_else(
            || Fault::transient(Service::Antivirus, format!("clamd gave no verdict: {answer:?}")),
        )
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
        if self.of_start.is_some() {
            return Ok(());
        }
        let (fitting, beyond) = chunk.split_at(self.room.min(chunk.len() as u64) as usize);
        self.room -= fitting.len() as u64;
        for part in fitting.chunks(LONGEST_CHUNK) {
            if !self.broken {
                self.broken = within(SCAN_TIMEOUT, self.send(part)).await.is_err();
            }
        }
        if !beyond.is_empty() {
            self.of_start = Some(match self.verdict().await? {
                Verdict::Clean => Verdict::TooLarge,
                other => other,
            });
        }
        Ok(())
    }

    async fn finish(mut self: Box<Self>) -> Result<Verdict, Fault> {
        match self.of_start.take() {
            Some(verdict) => Ok(verdict),
            None => self.verdict().await,
        }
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
