//! `chartrier pack`.

use std::path::{Path, PathBuf};

use chartrier_archive::referential::{BUILT_IN_AGENCY, BUILT_IN_INGEST_CONTRACT};
use chartrier_container::Compression;
use chartrier_seda::SedaVersion;
use serde_json::json;

use crate::draft::Draft;
use crate::failure::Result;
use crate::output;
use crate::pack::{Terms, Tree, Walk, seda1};
use crate::session::Session;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The folder to describe: it, and each folder and file in it, becomes a unit. Or a SEDA 1.0
    /// or 0.2 package or message, to convert
    #[arg(required_unless_present = "metadata")]
    folder: Option<PathBuf>,
    /// A CSV or a workbook in Resip's convention, whose rows become the units instead
    #[arg(long, value_name = "FILE")]
    metadata: Option<PathBuf>,
    /// The files of a SEDA 1.0 or 0.2 message: a zip, a tar or a folder
    #[arg(long, value_name = "PATH", requires = "folder", conflicts_with = "metadata")]
    attachments: Option<PathBuf>,
    /// The zip file to write
    #[arg(short, long, value_name = "SIP.zip")]
    output: PathBuf,
    /// The originating agency
    #[arg(long, value_name = "ID", default_value = BUILT_IN_AGENCY)]
    agency: String,
    /// The ingest contract
    #[arg(long, value_name = "ID", default_value = BUILT_IN_INGEST_CONTRACT)]
    contract: String,
    /// The version of SEDA
    #[arg(long, value_name = "VERSION", default_value = "2.2", value_parser = ["2.1", "2.2", "2.3"])]
    seda: String,
    #[command(flatten)]
    walk: Walk,
}

impl Arguments {
    pub(super) fn run(mut self, session: &Session) -> Result<()> {
        let version = SedaVersion::parse(&self.seda).unwrap_or_default();
        let folder = self.folder.as_deref();
        let terms = Terms { agency: self.agency, contract: self.contract, version };
        let walk = &mut self.walk;
        let converted = match folder.filter(|_| self.metadata.is_none()) {
            Some(path) => {
                seda1::convert(path, self.attachments.as_deref(), &terms, &self.output, walk)?
            }
            None => None,
        };
        let ((units, objects), warnings) = match converted {
            Some(report) => ((report.units as u64, report.objects as u64), report.warnings),
            None => {
                let tree = match &self.metadata {
                    Some(sheet) => Tree::of_sheet(sheet, folder, version, &self.output, walk)?,
                    None => {
                        Tree::of_folder(folder.unwrap_or(Path::new(".")), &[&self.output], walk)?
                    }
                };
                tree.write(&terms, Compression::Deflated, Draft::beside(&self.output)?)?
                    .publish()?;
                (tree.counts(), Vec::new())
            }
        };
        let warnings = [self.walk.warnings, warnings].concat();
        output::warnings(&warnings, session.language());
        if session.json {
            let package = self.output.to_string_lossy();
            output::json(
                &json!({"package": package, "units": units, "objects": objects, "warnings": warnings}),
            );
        } else {
            let content = output::units_and_objects(units, objects, session.language());
            output::line(format_args!("{}: {content}", self.output.display()));
        }
        Ok(())
    }
}
