//! The failures of a command, and their exit codes.

use std::fmt::Display;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::process::ExitCode;

use chartrier_finding::Finding;
use chartrier_ports::Fault;
use serde_json::json;

use crate::output;
use crate::session::Session;

pub(crate) const EXIT_CODES: &str =
    "Exit codes: 0 for success or a warning, 1 for a refusal, 2 for bad usage, 3 for a fault.";

pub(crate) type Result<T, E = Failure> = std::result::Result<T, E>;

#[derive(Debug)]
pub(crate) enum Failure {
    /// The input is at fault. Empty if the command has said why already.
    Refused(Vec<Finding>),
    Usage(String),
    /// Empty if the command has said why already.
    Fault(String),
}

impl Failure {
    pub(crate) fn fault(cause: impl Display) -> Self {
        Self::Fault(cause.to_string())
    }

    /// For a file that the user named: one that is not there is bad usage.
    pub(crate) fn at(path: &Path) -> impl Fn(io::Error) -> Self {
        move |error| {
            let message = format!("{}: {error}", path.display());
            match error.kind() {
                ErrorKind::NotFound | ErrorKind::IsADirectory | ErrorKind::NotADirectory => {
                    Self::Usage(message)
                }
                _ => Self::Fault(message),
            }
        }
    }

    pub(crate) fn report(self, session: &Session) -> ExitCode {
        let (code, message) = match self {
            Self::Refused(findings) => {
                if session.json && !findings.is_empty() {
                    output::json(&json!({"outcome": "KO", "findings": findings}));
                }
                for finding in &findings {
                    eprintln!(
                        "{}",
                        output::finding(finding, output::Severity::Error, session.language())
                    );
                }
                return ExitCode::from(1);
            }
            Self::Usage(message) => (2, message),
            Self::Fault(message) => (3, message),
        };
        if !message.is_empty() {
            eprintln!("error: {}", output::plain(&message));
        }
        ExitCode::from(code)
    }
}

impl From<Finding> for Failure {
    fn from(finding: Finding) -> Self {
        Self::Refused(vec![finding])
    }
}

impl From<Vec<Finding>> for Failure {
    fn from(findings: Vec<Finding>) -> Self {
        Self::Refused(findings)
    }
}

impl From<Fault> for Failure {
    fn from(fault: Fault) -> Self {
        Self::fault(fault)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::fault(error)
    }
}

impl From<chartrier_archive::Error> for Failure {
    fn from(error: chartrier_archive::Error) -> Self {
        match error {
            chartrier_archive::Error::Refused(_, findings) => Self::Refused(findings),
            chartrier_archive::Error::Fault(fault) => fault.into(),
        }
    }
}

impl From<chartrier_container::Error> for Failure {
    fn from(error: chartrier_container::Error) -> Self {
        chartrier_archive::Error::from(error).into()
    }
}
