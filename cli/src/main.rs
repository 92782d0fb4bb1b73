//! The `chartrier` command. It runs an archive in a local folder, serves it over HTTP, or works on
//! a remote one through the REST API. It also packs and checks packages without an archive.

mod client;
mod commands;
mod cryptography;
mod draft;
mod failure;
mod messages;
mod open;
mod output;
mod pack;
mod session;
mod text;

use std::process::ExitCode;

use clap::Parser;

use commands::Command;
use session::Session;

/// Reading and writing descriptions is mostly small allocations, freed on other threads.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// A digital archive for SEDA packages.
#[derive(Parser)]
#[command(name = "chartrier", version, after_help = failure::EXIT_CODES)]
struct Arguments {
    #[command(flatten)]
    session: Session,
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    let as_child = chartrier_archive::contents::parse_if_asked();
    as_child.or_else(chartrier_archive::preservation::run_griffin_if_asked).unwrap_or_else(run)
}

#[tokio::main]
async fn run() -> ExitCode {
    let Arguments { session, command } = Arguments::parse();
    output::start_logging();
    let result = command.run(&session).await;
    session.close().await;
    result.map_or_else(|failure| failure.report(&session), |()| ExitCode::SUCCESS)
}
