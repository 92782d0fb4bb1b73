//! Runs recursive work on a thread whose stack covers the worst input that the limits let in,
//! whatever stack the caller has. A panic in a third-party validator becomes a finding.

use std::io::{self, Cursor, Read};
use std::sync::mpsc::{Receiver, sync_channel};
use std::thread;

use chartrier_finding::Finding;

use crate::messages;

const STACK_BYTES: usize = 64 << 20;
const CHUNK_BYTES: u64 = 64 << 10;

pub(crate) fn run<T: Send>(work: impl FnOnce() -> Result<T, Finding> + Send) -> Result<T, Finding> {
    run_beside(work, || {})
}

/// Like [`run`], for work that reads. The caller's thread does the reading, so `input` need not be `Send`.
pub(crate) fn run_reading<T: Send>(
    mut input: impl Read,
    work: impl FnOnce(&mut dyn Read) -> Result<T, Finding> + Send,
) -> Result<T, Finding> {
    let (sender, chunks) = sync_channel(2);
    let pump = move || {
        loop {
            let mut chunk = Vec::new();
            let read = input.by_ref().take(CHUNK_BYTES).read_to_end(&mut chunk);
            let last = !matches!(read, Ok(1..));
            if sender.send(read.map(|_| chunk)).is_err() || last {
                break;
            }
        }
    };
    run_beside(move || work(&mut Pipe { chunks, current: Cursor::default() }), pump)
}

fn run_beside<T: Send>(
    work: impl FnOnce() -> Result<T, Finding> + Send,
    meanwhile: impl FnOnce(),
) -> Result<T, Finding> {
    thread::scope(|scope| {
        let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        let worker = worker.map_err(messages::profile_check_failed)?;
        meanwhile();
        worker.join().map_err(|_| messages::profile_check_failed("panic"))?
    })
}

struct Pipe {
    chunks: Receiver<io::Result<Vec<u8>>>,
    current: Cursor<Vec<u8>>,
}

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.current.position() == self.current.get_ref().len() as u64 {
            self.current = Cursor::new(self.chunks.recv().unwrap_or_else(|_| Ok(Vec::new()))?);
        }
        self.current.read(buffer)
    }
}
