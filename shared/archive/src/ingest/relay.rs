//! Reads a manifest on one thread while another takes its items.

use std::cell::Cell;
use std::io::{self, Read};
use std::sync::mpsc::sync_channel;
use std::{mem, panic, thread};

use chartrier_seda::{Item, ManifestReport, ReadError, ReadOptions, read_manifest};
use tokio::runtime::Handle;

use crate::{Error, Result};

/// Items change hands once this much has been read, which bounds the memory that they take.
const HANDFUL_BYTES: usize = 128 << 10;

struct Counted<'a, R>(R, &'a Cell<usize>);

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|count| self.1.set(self.1.get() + count))
    }
}

/// As `read_manifest`. The sink runs in the caller's runtime, if it has one.
pub(super) fn read_items(
    input: impl Read,
    options: ReadOptions,
    mut sink: impl FnMut(Item) -> Result<()> + Send,
) -> Result<ManifestReport, ReadError<Error>> {
    let ((sender, receiver), runtime) = (sync_channel::<Vec<Item>>(2), Handle::try_current().ok());
    thread::scope(|scope| {
        let taker = scope.spawn(move || {
            let _entered = runtime.as_ref().map(Handle::enter);
            receiver.into_iter().flatten().try_for_each(&mut sink)
        });
        let (bytes, mut handful) = (Cell::new(0), Vec::new());
        let report = read_manifest(Counted(input, &bytes), options, |item| {
            handful.push(item);
            if bytes.get() < HANDFUL_BYTES {
                return Ok(());
            }
            bytes.set(0);
            sender.send(mem::take(&mut handful))
        });
        // Sending fails only once the sink has, and the sink's error is the one to tell.
        let _ = sender.send(handful);
        drop(sender);
        taker
            .join()
            .unwrap_or_else(|cause| panic::resume_unwind(cause))
            .map_err(ReadError::Sink)?;
        report.map_err(|error| match error {
            ReadError::Io(error) => ReadError::Io(error),
            ReadError::Sink(_) => ReadError::Io(io::ErrorKind::BrokenPipe.into()),
        })
    })
}
