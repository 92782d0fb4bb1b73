use std::io::Write;
use std::path::PathBuf;

use axum::http::Method;
use chartrier_archive::unit::Usage;
use serde_json::{Value, json};

use super::job;
use super::selection::Selection;
use crate::client::Client;
use crate::draft::Draft;
use crate::failure::{Failure, Result};
use crate::output;
use crate::session::Session;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// The file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// A SEDA package, a finding aid in EAD 2002, or a zip of the files under their own names and folders
    #[arg(long, value_enum, default_value_t = Format::Seda, conflicts_with = "transfer")]
    format: Format,
    /// The title of a finding aid [default: that of its first unit]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    /// Makes a SIP that another archive can ingest, and not a DIP
    #[arg(long)]
    transfer: bool,
    /// The version of SEDA [default: 2.3; for a transfer, the latest among its units]
    #[arg(long, value_name = "VERSION", value_parser = ["2.1", "2.2", "2.3"])]
    seda: Option<String>,
    /// Only the objects of this usage; can be repeated [default: all that the contract allows]
    #[arg(long, value_parser = Usage::ALL.map(Usage::as_str))]
    usage: Vec<String>,
    /// Descriptions only
    #[arg(long, conflicts_with = "usage")]
    without_objects: bool,
    /// Adds the life cycle of each unit and group
    #[arg(long)]
    life_cycles: bool,
    /// The receiving archive's ingest contract [default: the built-in one, for a transfer]
    #[arg(long, value_name = "ID")]
    agreement: Option<String>,
    /// The originating agency that the package bears [default: that of its units]
    #[arg(long, value_name = "ID")]
    agency: Option<String>,
    /// The manifest's ArchivalAgency: for a transfer, the archive that receives it
    #[arg(long, value_name = "ID")]
    archival_agency: Option<String>,
    /// The manifest's TransferringAgency
    #[arg(long, value_name = "ID", requires = "transfer")]
    transferring_agency: Option<String>,
    /// A comment for the manifest
    #[arg(long, value_name = "TEXT")]
    comment: Option<String>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Seda,
    Ead,
    Files,
}

impl Arguments {
    /// Portals identify a finding aid by the name of its file, so that is its `eadid`.
    async fn finding_aid(
        &self,
        session: &Session,
        client: &Client,
        mut draft: Draft,
    ) -> Result<()> {
        let body = json!({
        "dslRequest": self.selection.with_descendants(client).await?, "title": self.title,
        "identifier": self.output.file_stem().map(|stem| stem.to_string_lossy()), "repository": self.archival_agency,
        });
        let answer = client.send_json(Method::GET, "/chartrier/v1/findingaid/ead", &body).await?;
        answer.copy_to(|chunk| draft.write_all(chunk).map_err(Failure::at(&self.output))).await?;
        draft.publish()?;
        match session.json {
            true => output::json(&json!({"outcome": "OK", "file": self.output.to_string_lossy()})),
            false => output::line(self.output.display()),
        }
        Ok(())
    }

    pub(super) async fn run(self, session: &Session) -> Result<()> {
        // A file that cannot be written is better found before a long export than after it.
        let mut draft = Draft::beside(&self.output)?;
        let client = session.client().await?;
        if self.format == Format::Ead {
            return self.finding_aid(session, &client, draft).await;
        }
        let (route, parameters, package, collection) = match self.transfer {
            true => ("v1/transfers", "transferRequestParameters", "sip", "transfers"),
            false => ("v2/dipexport", "dipRequestParameters", "dip", "dips"),
        };
        let body = json!({
            "dslRequest": self.selection.with_descendants(&client).await?,
            "sedaVersion": self.seda,
        "asFolders": (self.format == Format::Files).then_some(true),
            "dataObjectVersionToExport": {"DataObjectVersions": self.usage},
            "exportWithoutObjects": self.without_objects,
            "exportWithLogBookLFC": self.life_cycles,
            parameters: {
                "archivalAgreement": self.agreement,
                "originatingAgencyIdentifier": self.agency,
                "archivalAgencyIdentifier": self.archival_agency,
                "transferringAgency": self.transferring_agency,
                "comment": self.comment,
            },
        });
        let done = job::run(session, &client, route, &body).await?;
        let path = format!("/access-external/{route}/{}/{package}", done.operation);
        client
            .download(&path)
            .await?
            .copy_to(|chunk| draft.write_all(chunk).map_err(Failure::at(&self.output)))
            .await?;
        draft.publish()?;
        let copy = format!("/chartrier/v1/{collection}/{}", done.operation);
        client.send_json(Method::DELETE, &copy, &Value::Null).await?;
        let (units, objects) = (done.figure("/units"), done.figure("/objects"));
        let held = output::units_and_objects(units, objects, session.language());
        let within = session.language().pick("in", "dans");
        done.print(session, &format!("{held} {within} {}", self.output.display()));
        Ok(())
    }
}
