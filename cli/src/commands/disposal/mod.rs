//! `chartrier export`, `eliminate` and `reclassify`.

mod eliminate;
mod export;
mod job;
mod reasons;
mod reclassify;
mod selection;

use crate::failure::Result;
use crate::session::Session;
pub(super) use selection::{Selection, titles};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Writes units and their files to a zip: a DIP, or a transfer for another archive
    Export(export::Arguments),
    /// Shows what the rules allow to be destroyed, asks, then destroys it
    Eliminate(eliminate::Arguments),
    /// Attaches units to parents, or detaches them
    Reclassify(reclassify::Arguments),
}

impl Command {
    pub(crate) async fn run(self, session: &Session) -> Result<()> {
        match self {
            Self::Export(arguments) => arguments.run(session).await,
            Self::Eliminate(arguments) => arguments.run(session).await,
            Self::Reclassify(arguments) => arguments.run(session).await,
        }
    }
}
