mod access;
mod check;
mod disposal;
mod editor;
mod extract;
mod ingest;
mod pack;
mod preserve;
mod profile;
mod proof;
mod referential;
mod serve;
mod update;

use clap::CommandFactory;

use crate::failure::Result;
use crate::session::Session;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Checks a package, or a folder, and takes it into the archive
    Ingest(ingest::Arguments),
    /// Lists every fault of a package or a manifest, without an archive
    Check(check::Arguments),
    /// Makes a package from a folder
    Pack(pack::Arguments),
    #[command(flatten)]
    Access(access::Command),
    /// Extracts the text and the thumbnails of the files that have not been read yet
    Extract(extract::Arguments),
    /// Shows the holdings by format, or runs a preservation scenario on them
    Preserve(preserve::Arguments),
    #[command(flatten)]
    Update(update::Command),
    #[command(flatten)]
    Serve(serve::Command),
    #[command(flatten)]
    Referential(referential::Command),
    #[command(flatten)]
    Disposal(disposal::Command),
    #[command(flatten)]
    Proof(proof::Command),
    #[command(flatten)]
    Editor(editor::Command),
    #[command(flatten)]
    Profile(profile::Command),
    /// Prints the completion script for a shell
    Completions { shell: clap_complete::Shell },
}

impl Command {
    pub(crate) async fn run(self, session: &Session) -> Result<()> {
        match self {
            Self::Ingest(arguments) => arguments.run(session).await,
            Self::Check(arguments) => arguments.run(session),
            Self::Pack(arguments) => arguments.run(session),
            Self::Access(command) => command.run(session).await,
            Self::Extract(arguments) => arguments.run(session).await,
            Self::Preserve(arguments) => arguments.run(session).await,
            Self::Update(command) => command.run(session).await,
            Self::Serve(command) => command.run(session).await,
            Self::Referential(command) => command.run(session).await,
            Self::Disposal(command) => command.run(session).await,
            Self::Proof(command) => command.run(session).await,
            Self::Editor(command) => command.run(session).await,
            Self::Profile(command) => command.run(session).await,
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(
                    shell,
                    &mut crate::Arguments::command(),
                    "chartrier",
                    &mut script,
                );
                crate::output::line(String::from_utf8_lossy(&script));
                Ok(())
            }
        }
    }
}
