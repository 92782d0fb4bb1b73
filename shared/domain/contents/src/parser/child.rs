//! The child process: it limits itself, reads one file from its input, and answers on its output.

use std::io::{self, Read, Write};
use std::process::ExitCode;

use chartrier_document::{self as document, Unreadable};
use chartrier_holdings::extracts::TEXT_BYTES;
use rlimit::Resource;

use super::{ARGUMENT, Head, Order, Output, Task};

const PREVIEW_BYTES: usize = 200 << 10;
const THUMBNAIL_PIXELS: u16 = 160;
const PAGE_PIXELS: u16 = 2000;

/// To be called first in `main`. If this process was started to parse a file, does so and returns
/// the code to exit with.
pub fn parse_if_asked() -> Option<ExitCode> {
    let mut arguments = std::env::args_os().skip(1);
    arguments.next().filter(|first| first == ARGUMENT)?;
    let order = serde_json::from_slice(arguments.next()?.as_encoded_bytes()).ok()?;
    Some(answer(&order).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS))
}

fn lower(resource: Resource, soft: u64, hard: u64) -> io::Result<()> {
    let allowed = resource.get_hard()?;
    resource.set(soft.min(allowed), hard.min(allowed))
}

fn answer(order: &Order) -> io::Result<()> {
    // A dump would leave the file's contents on the disk.
    lower(Resource::CORE, 0, 0)?;
    lower(Resource::CPU, order.seconds, order.seconds + 1)?;
    let memory = lower(Resource::AS, order.memory_bytes, order.memory_bytes);
    // macOS refuses this limit.
    if cfg!(target_os = "linux") {
        memory?;
    }
    let mut bytes = vec![0; order.size as usize];
    io::stdin().read_exact(&mut bytes)?;
    let (head, body) = match perform(order.task, &bytes) {
        Ok(Output { head, body }) => (Ok(head), body),
        Err(why) => (Err(why), Vec::new()),
    };
    let mut output = io::stdout().lock();
    serde_json::to_writer(&mut output, &head)?;
    output.write_all(b"\n")?;
    output.write_all(&body)?;
    output.flush()
}

pub(super) fn perform(task: Task, bytes: &[u8]) -> Result<Output, Unreadable> {
    let mut head = Head::default();
    let body = match task {
        Task::Extract => {
            let read = document::read(bytes, TEXT_BYTES)?;
            (head.is_cut, head.is_picture) = (read.is_cut, read.pictures > 0);
            match head.is_picture {
                true => document::picture(bytes, 0, THUMBNAIL_PIXELS)?,
                false => read.text().into_bytes(),
            }
        }
        Task::Preview => {
            serde_json::to_vec(&document::read(bytes, PREVIEW_BYTES)?).unwrap_or_default()
        }
        Task::Page(page) => document::picture(bytes, page, PAGE_PIXELS)?,
        Task::Attachment(place) => {
            let (name, bytes) = document::attachment(bytes, place as usize)?;
            head.name = name;
            bytes
        }
    };
    Ok(Output { head, body })
}
