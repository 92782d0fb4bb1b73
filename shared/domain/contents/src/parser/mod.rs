//! Parses a file in a child process, so that no file can crash, hang or exhaust the archive.
//!
//! The child is this same program. It gets no environment, so no credential.

mod child;

use std::io::{self, Read};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use chartrier_core::error::broken;
use chartrier_core::operation::Download;
use chartrier_core::store::{BlobReader, blocking, decode};
use chartrier_core::{Core, Result};
use chartrier_document::{HEAD_BYTES, Kind, Unreadable};
use chartrier_holdings::extracts::{Skip, TEXT_BYTES};
use chartrier_ports::{Fault, Service};
use serde::{Deserialize, Serialize};

use crate::ContentsCapability;
pub use child::parse_if_asked;

const ARGUMENT: &str = "--parse-one-file";
/// A reader waits for these, behind a gateway that gives up after 29 seconds.
const PREVIEW_SECONDS: u32 = 8;
/// On a busy machine, a child may wait this many times as long as it computes.
const PATIENCE: u32 = 3;
const PANIC: i32 = 101;
const SIGINT: i32 = 2;
const SIGTERM: i32 = 15;
const SIGXCPU: i32 = 24;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Task {
    /// Its text, or else its thumbnail.
    Extract,
    Preview,
    Page(u32),
    Attachment(u32),
}

#[derive(Serialize, Deserialize)]
struct Order {
    task: Task,
    size: u64,
    seconds: u64,
    memory_bytes: u64,
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Head {
    pub(crate) is_cut: bool,
    pub(crate) is_picture: bool,
    /// Of an attachment.
    pub(crate) name: String,
}

pub(crate) struct Output {
    pub(crate) head: Head,
    pub(crate) body: Vec<u8>,
}

pub(crate) enum Parsed {
    Done(Output),
    Skipped(Skip),
    NoSuchPart,
}

impl From<Result<Output, Unreadable>> for Parsed {
    fn from(result: Result<Output, Unreadable>) -> Self {
        match result {
            Ok(output) => Self::Done(output),
            Err(Unreadable::NoSuchPart) => Self::NoSuchPart,
            Err(Unreadable::Unsupported) => Self::Skipped(Skip::Unsupported),
            Err(Unreadable::Damaged) => Self::Skipped(Skip::Damaged),
            Err(Unreadable::Encrypted) => Self::Skipped(Skip::Encrypted),
        }
    }
}

/// The running program, even if an upgrade has since replaced its file.
pub fn this_program() -> Option<PathBuf> {
    let link = Some(PathBuf::from("/proc/self/exe")).filter(|link| link.exists());
    link.or_else(|| std::env::current_exe().ok())
}

pub(crate) async fn parse(core: &Core, task: Task, file: Download) -> Result<Parsed> {
    let ContentsCapability { settings, extractions, previews, .. } = ContentsCapability::of(core);
    let Some(program) = settings.parser.clone() else {
        return Ok(Parsed::Skipped(Skip::Unsupported));
    };
    let (turns, seconds) = match task {
        Task::Extract => (extractions, settings.seconds.get()),
        _ => (previews, settings.seconds.get().min(PREVIEW_SECONDS)),
    };
    let order = Order {
        task,
        size: file.size(),
        seconds: seconds.into(),
        memory_bytes: settings.memory_bytes,
    };
    let (is_too_large, mut reader) = (order.size > settings.file_bytes, file.reader());
    let turn = turns.clone().acquire_owned().await.map_err(broken)?;
    blocking(move || {
        // It is held here, as this goes on even if the request is given up.
        let _turn = turn;
        let mut start = Vec::new();
        reader.by_ref().take(HEAD_BYTES as u64).read_to_end(&mut start)?;
        Ok(match Kind::of(&start) {
            None => Parsed::Skipped(Skip::Unsupported),
            // Plain text has no structure to be hostile with, and only its start is kept.
            Some(Kind::Text) if task == Task::Extract => {
                reader.take(2 * TEXT_BYTES as u64).read_to_end(&mut start)?;
                let is_cut = (start.len() as u64) < order.size;
                let mut output = child::perform(task, &start);
                output.iter_mut().for_each(|output| output.head.is_cut |= is_cut);
                output.into()
            }
            Some(_) if is_too_large => Parsed::Skipped(Skip::TooLarge),
            Some(_) => in_child(&program, &order, start, reader)?,
        })
    })
    .await
}

fn in_child(program: &Path, order: &Order, start: Vec<u8>, rest: BlobReader) -> Result<Parsed> {
    let unavailable =
        |error| Fault::transient(Service::Archive, format!("the parser of files: {error}"));
    let mut command = Command::new(program);
    command.arg(ARGUMENT).arg(serde_json::to_string(order).map_err(broken)?).env_clear();
    // By default the allocator reserves a gigabyte of addresses, which would count as memory.
    command.env("MIMALLOC_ARENA_RESERVE", "32MiB");
    // In a group of its own, so that Ctrl-C, which lets operations end, does not reach it.
    command.process_group(0).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = command.spawn().map_err(unavailable)?;
    let (mut input, output) =
        child.stdin.take().zip(child.stdout.take()).ok_or_else(|| broken("no pipe"))?;
    let (sender, receiver) = mpsc::channel();
    let most = order.memory_bytes;
    std::thread::spawn(move || {
        let fed = io::copy(&mut start.chain(rest), &mut input);
        drop(input);
        let mut answer = Vec::new();
        let read = match fed {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error),
            _ => output.take(most).read_to_end(&mut answer),
        };
        sender.send(read.map(|_| answer)).ok()
    });
    let answer = receiver.recv_timeout(Duration::from_secs(order.seconds) * PATIENCE);
    if !matches!(answer, Ok(Ok(_))) {
        child.kill().map_err(unavailable)?;
    }
    let status = child.wait().map_err(unavailable)?;
    match answer {
        Ok(answer) => Ok(outcome(status, answer?)?),
        Err(_) => Ok(Parsed::Skipped(Skip::TooSlow)),
    }
}

fn outcome(status: ExitStatus, mut answer: Vec<u8>) -> Result<Parsed, Fault> {
    let ended = format!("the parser of files ended with {status}");
    Ok(match (status.code(), status.signal()) {
        (Some(0), _) => {
            let body = answer
                .split_off(answer.iter().position(|byte| *byte == b'\n').map_or(0, |at| at + 1));
            let head: Result<Head, Unreadable> = decode(&answer, "the parser's answer")?;
            head.map(|head| Output { head, body }).into()
        }
        (Some(PANIC), _) => Parsed::Skipped(Skip::Damaged),
        (_, Some(SIGXCPU)) => Parsed::Skipped(Skip::TooSlow),
        // Somebody stopped it, which says nothing of the file.
        (_, Some(SIGINT | SIGTERM)) => return Err(Fault::transient(Service::Archive, ended)),
        // A failed allocation, like an overflow of the stack, aborts.
        (_, Some(_)) => Parsed::Skipped(Skip::TooMuchMemory),
        _ => return Err(broken(ended)),
    })
}
