use std::io::Write;
use std::path::PathBuf;

use axum::http::Method;
use chartrier_archive::unit::Usage;
use serde_json::{Value, json};

use super::job;
use super::selection::Selection;
use crate::draft::Draft;
use crate::failure::{Failure, Result};
use crate::output;
use crate::session::Session;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// The zip to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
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

impl Arguments {
    pub(super) async fn run(self, session: &Session) -> Result<()> {
        // A file that cannot be written is better found before a long export than after it.
        let mut draft = Draft::beside(&self.output)?;
        let client = session.client().await?;
        let (route, parameters, package, collection) = match self.transfer {
            true => ("v1/transfers", "transferRequestParameters", "sip", "transfers"),
            false => ("v2/dipexport", "dipRequestParameters", "dip", "dips"),
        };
        let body = json!({
            "dslRequest": self.selection.with_descendants(&client).await?,
            "sedaVersion": self.seda,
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
