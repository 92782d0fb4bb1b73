//! `chartrier ingest`.

mod report;
mod send;

use std::fs::File;
use std::io::BufReader;
use std::path::PathBuf;
use std::time::Duration;

use axum::http::Method;
use chartrier_archive::ingest::{Seda1Package, Workflow, header_of};
use chartrier_archive::logbook::Logbook;
use chartrier_archive::operation::State;
use chartrier_ports::Stage;
use serde_json::{Value, json};

use crate::client::{Client, pause};
use crate::failure::{Failure, Result};
use crate::output;
use crate::pack::{Source, Walk};
use crate::session::Session;

const STAGES: [(Stage, &str); 6] = [
    (Stage::Container, "checking the container"),
    (Stage::Manifest, "validating the manifest"),
    (Stage::Digest, "checking objects and units"),
    (Stage::Placement, "storing"),
    (Stage::Indexing, "indexing"),
    (Stage::Reply, "committing"),
];

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A package (zip, tar, tar.gz, tar.bz2), a SEDA 1.0 or 0.2 message, or a folder, which is packed on the fly
    path: PathBuf,
    /// The files of a SEDA 1.0 or 0.2 message: a zip, a tar or a folder
    #[arg(long, value_name = "PATH")]
    attachments: Option<PathBuf>,
    /// First registers the agencies and the contract that the package names, and SEDA 1's rules
    #[arg(long)]
    adopt: bool,
    /// What the package is
    #[arg(long, value_enum, default_value_t = Kind::Package)]
    kind: Kind,
    /// Runs every check and keeps only the logbook and the reply
    #[arg(long, conflicts_with_all = ["kind", "adopt"])]
    dry_run: bool,
    /// A name for the ingest [default: that of the file]
    #[arg(long)]
    name: Option<String>,
    /// Also writes the reply to this file
    #[arg(long, value_name = "FILE")]
    reply: Option<PathBuf>,
    #[command(flatten)]
    walk: Walk,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    Package,
    FilingScheme,
    HoldingScheme,
}

/// What `GET /chartrier/v1/ingests/{id}` answers.
#[derive(serde::Deserialize)]
struct Status {
    state: State,
    stage: Option<Stage>,
    logbook: Logbook,
}

impl Arguments {
    pub(super) async fn run(mut self, session: &Session) -> Result<()> {
        let source =
            match Source::of_message(&self.path, self.attachments.as_deref(), &mut self.walk)? {
                Some(joined) => joined,
                None => Source::for_ingest(&self.path, &session.data, &mut self.walk)?,
            };
        output::warnings(&self.walk.warnings, session.language());
        let client = session.client().await?;
        if self.adopt {
            adopt(&source, &client, session).await?;
        }
        let workflow = match self.kind {
            _ if self.dry_run => Workflow::BlankTest,
            Kind::Package => Workflow::DefaultWorkflow,
            Kind::FilingScheme => Workflow::FilingScheme,
            Kind::HoldingScheme => Workflow::HoldingScheme,
        };
        let name = self.name.unwrap_or_else(|| crate::pack::name_of(&self.path));
        let operation = match client.network() {
            Some(network) => send::upload(&client, network, source.path(), workflow, &name).await?,
            None => send::lend(session, source.path(), workflow, name).await?,
        };
        let logbook = follow(&client, &operation, session).await?;
        let route = format!("/ingest-external/v1/ingests/{operation}/archivetransferreply");
        let stored = session
            .data
            .join(format!("store/tenants/{}/operations/{operation}/reply.xml", session.tenant));
        if let Some(path) = &self.reply {
            client.download(&route).await?.save(path).await?;
        }
        let local =
            self.reply.or(Some(stored).filter(|path| session.url.is_none() && path.exists()));
        let reply = local
            .map(|path| path.display().to_string())
            .or(session.url.as_ref().map(|_| client.address(&route)));
        report::print(&logbook, reply.as_deref(), session)
    }
}

/// A package that cannot be read adopts nothing, and is then refused with a reply like any other.
async fn adopt(source: &Source, client: &Client, session: &Session) -> Result<()> {
    let config = session.read_config()?;
    let names = |file: BufReader<File>| match Seda1Package::open(file.get_ref(), config.strict)? {
        Some(package) => package.names(),
        None => Ok((header_of(file, &config)?, Vec::new())),
    };
    let (header, rules) = match source.unpacked().and_then(|file| Ok(names(file)?)) {
        Err(Failure::Refused(_)) => return Ok(()),
        other => other?,
    };
    let given = |id: &String| !id.is_empty();
    let mut agencies: Vec<String> = [header.originating_agency, header.submission_agency]
        .into_iter()
        .flatten()
        .filter(given)
        .collect();
    agencies.dedup();
    let mut body =
        json!({"agencies": agencies, "contract": header.archival_agreement.filter(given)});
    // An older server refuses this field.
    if !rules.is_empty() {
        body["rules"] = rules.into();
    }
    client.send_json(Method::POST, "/chartrier/v1/adoptions", &body).await.map(drop)
}

async fn follow(client: &Client, operation: &str, session: &Session) -> Result<Logbook> {
    let (bar, mut waited) = (output::step_bar(STAGES.len() as u64), Duration::ZERO);
    loop {
        let path = format!("/chartrier/v1/ingests/{operation}");
        let abandoned = session.is_idle();
        let status: Status =
            client.send_json(Method::GET, &path, &Value::Null).await?.json().await?;
        match status.state {
            State::Completed => return Ok(status.logbook),
            State::Pause => {
                return Err(Failure::Fault(format!("the ingest {operation} was paused")));
            }
            State::Running => {}
        }
        if abandoned {
            return Err(Failure::Fault(format!(
                "the ingest {operation} is not settled; the next command takes it up"
            )));
        }
        if let Some(done) = STAGES.iter().position(|(stage, _)| Some(*stage) == status.stage) {
            bar.set_position(done as u64);
            bar.set_message(STAGES[done].1);
        }
        session.wait_for_news(pause(&mut waited)).await;
    }
}
