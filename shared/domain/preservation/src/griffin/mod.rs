//! Runs a griffin on the folder of a batch, and stops it when it passes a limit.
//!
//! The archive starts itself again. That process confines itself, then becomes the griffin.

mod confinement;
mod exchange;
mod supplied;

use std::fs::{self, File};
use std::io;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, ExitCode, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use chartrier_finding::Finding;
use chartrier_holdings::referential::Griffin;
use rustix::process::{Pid, Signal, WaitId, WaitIdOptions};
use serde::{Deserialize, Serialize};

use crate::{Settings, messages};
pub(crate) use exchange::{Folder, Input, Item, Parameters};
use exchange::{Outputs, PARAMETERS, SCRATCH};
pub(crate) use supplied::Supplied;

/// The griffin whose work the archive's own identification does.
pub(crate) const IDENTIFIER: &str = "siegfried-griffin";
const ARGUMENT: &str = "--run-one-griffin";
const ERRORS: &str = "errors.txt";
const CHECK_INTERVAL: Duration = Duration::from_millis(100);

#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Program {
    /// One of the operator's.
    Installed(PathBuf),
    Supplied(Supplied),
    Identifier,
}

/// What the new process is told.
#[derive(Serialize, Deserialize)]
struct Order {
    program: Program,
    folder: PathBuf,
    seconds: u64,
    settings: Settings,
}

impl Program {
    /// The operator's folder prevails. `None` if there is no such griffin.
    pub(crate) fn of(griffin: &Griffin, settings: &Settings) -> Option<Self> {
        let name = &griffin.executable_name;
        let folder = settings.griffins.as_ref().filter(|_| griffin.has_plain_name());
        let installed =
            folder.and_then(|folder| std::path::absolute(folder.join(name).join("griffin")).ok());
        match installed.filter(|path| path.is_file()) {
            Some(path) => Some(Self::Installed(path)),
            None if name == IDENTIFIER => Some(Self::Identifier),
            None => Supplied::named(name).map(Self::Supplied),
        }
    }

    /// The inner error is the griffin's failure, and the outer one the archive's.
    pub(crate) fn run(
        &self,
        folder: &Folder,
        parameters: &Parameters,
        timeout: u64,
        settings: &Settings,
    ) -> io::Result<Result<Outputs, Finding>> {
        fs::write(folder.path().join(PARAMETERS), serde_json::to_vec(parameters)?)?;
        let seconds = timeout.min(settings.seconds.get().into());
        let most_bytes = folder.size(u64::MAX).unwrap_or(0).saturating_add(settings.output_bytes);
        let order = Order {
            program: self.clone(),
            folder: folder.path().into(),
            seconds,
            settings: settings.clone(),
        };
        let mut child = order.launch()?;
        let stopped = watch(&child, |elapsed| match elapsed.as_secs() >= seconds {
            true => Some(messages::griffin_too_slow(seconds)),
            false => folder
                .exceeds(most_bytes)
                .then(|| messages::griffin_wrote_too_much(settings.output_bytes >> 20)),
        });
        let status = child.wait()?;
        if matches!(self, Self::Supplied(Supplied::LibreOffice) | Self::Installed(_)) {
            confinement::remove_stale_sockets();
        }
        Ok(match (stopped, folder.outputs()) {
            (Some(finding), _) => Err(finding),
            _ if folder.exceeds(most_bytes) => {
                Err(messages::griffin_wrote_too_much(settings.output_bytes >> 20))
            }
            (None, Some(outputs)) => outputs.map_err(messages::griffin_without_result),
            (None, None) => {
                let said = folder.read(ERRORS, 300).unwrap_or_default();
                Err(messages::griffin_without_result(
                    format!("{status} {}", String::from_utf8_lossy(&said)).trim(),
                ))
            }
        })
    }
}

impl Order {
    fn launch(&self) -> io::Result<Child> {
        let settings = &self.settings;
        let launcher = settings
            .launcher
            .as_ref()
            .ok_or_else(|| io::Error::other("this program cannot run griffins"))?;
        confinement::hide_this_process()?;
        let scratch = self.folder.join(SCRATCH);
        let java = format!(
            "-XX:-UsePerfData -Xmx{}m -Djava.io.tmpdir={SCRATCH}",
            (settings.memory_bytes >> 21).max(64)
        );
        Command::new(launcher)
            .args([ARGUMENT, &serde_json::to_string(self)?])
            .env_clear()
            .env("PATH", std::env::join_paths(&settings.path).map_err(io::Error::other)?)
            // On Lambda, it leads to the libraries of layers.
            .envs(std::env::var_os("LD_LIBRARY_PATH").map(|path| ("LD_LIBRARY_PATH", path)))
            .envs([("HOME", &scratch), ("TMPDIR", &scratch)])
            // The archive runs one griffin on each core.
            .envs([("LANG", "C.UTF-8"), ("OMP_THREAD_LIMIT", "1"), ("JAVA_TOOL_OPTIONS", &java)])
            // By default the allocator reserves a gigabyte, which would count as memory.
            .env("MIMALLOC_ARENA_RESERVE", "32MiB")
            .current_dir(&self.folder)
            .process_group(0)
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(File::create(self.folder.join(ERRORS))?)
            .spawn()
    }
}

/// Waits until the griffin ends or `passed_limit` names one, then kills all that it started.
fn watch(child: &Child, passed_limit: impl Fn(Duration) -> Option<Finding>) -> Option<Finding> {
    let (pid, started) = (Pid::from_child(child), Instant::now());
    let (ended, waiting) = mpsc::channel::<()>();
    // It is not reaped here, so its id cannot pass to another process before the kill.
    let waiter = std::thread::spawn(move || {
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOWAIT;
        rustix::io::retry_on_intr(|| rustix::process::waitid(WaitId::Pid(pid), options)).ok();
        drop(ended);
    });
    let mut stopped = None;
    while stopped.is_none()
        && waiting.recv_timeout(CHECK_INTERVAL) == Err(RecvTimeoutError::Timeout)
    {
        stopped = passed_limit(started.elapsed());
    }
    rustix::process::kill_process_group(pid, Signal::KILL).ok();
    rustix::process::kill_process(pid, Signal::KILL).ok();
    waiter.join().ok();
    stopped
}

/// To be called first in `main`. If this process was started to be a griffin, it becomes one, and
/// returns the code to exit with.
pub fn run_griffin_if_asked() -> Option<ExitCode> {
    let mut arguments = std::env::args_os().skip(1);
    arguments.next().filter(|first| first == ARGUMENT)?;
    let order: Order = serde_json::from_slice(arguments.next()?.as_encoded_bytes()).ok()?;
    let result = confinement::confine(&order).and_then(|()| match &order.program {
        Program::Installed(path) => Err(Command::new(path).arg(&order.folder).exec()),
        Program::Supplied(griffin) => griffin.run(),
        Program::Identifier => Ok(()),
    });
    Some(
        result
            .inspect_err(|error| eprintln!("{error}"))
            .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS),
    )
}

/// A process that was killed leaves copies of files behind.
pub(crate) fn remove_abandoned_folders(settings: &Settings) {
    let entries = settings.work_folder.iter().flat_map(fs::read_dir).flatten().flatten();
    for entry in
        entries.filter(|it| !it.file_name().to_string_lossy().starts_with(&Folder::prefix()))
    {
        if let Err(error) = fs::remove_dir_all(entry.path()) {
            tracing::warn!("cannot remove {}: {error}", entry.path().display());
        }
    }
}
