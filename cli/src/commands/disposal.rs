use crate::failure::Result;
use crate::session::Session;

#[derive(clap::Subcommand)]
pub(crate) enum Command {}

impl Command {
    pub(crate) async fn run(self, _session: &Session) -> Result<()> {
        match self {}
    }
}
