//! The commands on referentials, and format identification.

mod identify;
mod import;
mod list;

use chartrier_archive::referential::Kind;

use crate::failure::Result;
use crate::session::Session;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Imports a file into a referential: all of it, or nothing
    Import(import::Arguments),
    /// Lists the records of a referential, or exports it
    List(list::Arguments),
    /// Prints the PRONOM format of each file, without an archive
    Identify(identify::Arguments),
}

impl Command {
    pub(crate) async fn run(self, session: &Session) -> Result<()> {
        match self {
            Self::Import(arguments) => arguments.run(session).await,
            Self::List(arguments) => arguments.run(session).await,
            Self::Identify(arguments) => arguments.run(session),
        }
    }
}

/// A referential's name on the command line. The name in its route is accepted too.
#[derive(Clone, Copy, clap::ValueEnum)]
enum Referential {
    Agencies,
    Rules,
    Formats,
    #[value(alias = "ontologies")]
    Ontology,
    Schema,
    #[value(alias = "ingestcontracts")]
    IngestContracts,
    #[value(alias = "accesscontracts")]
    AccessContracts,
    #[value(alias = "managementcontracts")]
    ManagementContracts,
    Profiles,
    #[value(alias = "archiveunitprofiles")]
    UnitProfiles,
    Contexts,
    #[value(alias = "securityprofiles")]
    SecurityProfiles,
    Griffins,
    Scenarios,
}

impl Referential {
    fn kind(self) -> Kind {
        match self {
            Self::Agencies => Kind::Agencies,
            Self::Rules => Kind::Rules,
            Self::Formats => Kind::Formats,
            Self::Ontology => Kind::Ontologies,
            Self::Schema => Kind::Schema,
            Self::IngestContracts => Kind::IngestContracts,
            Self::AccessContracts => Kind::AccessContracts,
            Self::ManagementContracts => Kind::ManagementContracts,
            Self::Profiles => Kind::Profiles,
            Self::UnitProfiles => Kind::ArchiveUnitProfiles,
            Self::Contexts => Kind::Contexts,
            Self::SecurityProfiles => Kind::SecurityProfiles,
            Self::Griffins => Kind::Griffins,
            Self::Scenarios => Kind::PreservationScenarios,
        }
    }
}

/// Its route in Vitam's API.
fn route(kind: Kind) -> String {
    let name = if kind == Kind::Schema { "schema/unit" } else { kind.name() };
    format!("/admin-external/v1/{name}")
}

/// A value on one line.
fn cell(value: &serde_json::Value) -> String {
    match value {
        serde_json::Value::Null => String::new(),
        serde_json::Value::String(text) => crate::output::plain(text),
        serde_json::Value::Array(items) => items.iter().map(cell).collect::<Vec<_>>().join(", "),
        other => crate::output::plain(&other.to_string()),
    }
}
