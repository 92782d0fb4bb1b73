//! Carries a fault through Step Functions, which retries or catches it by its name.

use chartrier_ports::{Fault, Service};
use lambda_runtime::Diagnostic;
use serde::{Deserialize, Serialize};

/// In characters. Every lane may hand one back, within one state of 256 KB.
const LONGEST_CAUSE: usize = 600;

/// What a `Catch` adds to the state.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "PascalCase")]
pub(super) struct Caught {
    error: String,
    #[serde(default)]
    cause: String,
}

fn shorten(text: &str) -> String {
    let printable = |letter: char| if letter.is_control() { ' ' } else { letter };
    text.chars().take(LONGEST_CAUSE).map(printable).collect()
}

pub(crate) fn diagnostic(mut fault: Fault) -> Diagnostic {
    fault.cause = shorten(&fault.cause);
    Diagnostic {
        error_type: if fault.is_transient() { "PassingFault" } else { "LastingFault" }.to_owned(),
        error_message: serde_json::json!(fault).to_string(),
    }
}

impl Caught {
    /// The function's own fault, or else the error that Lambda or Step Functions reported.
    pub(super) fn fault(&self) -> Fault {
        let report: serde_json::Value = serde_json::from_str(&self.cause).unwrap_or_default();
        let message = report["errorMessage"].as_str().unwrap_or(&self.cause);
        serde_json::from_str(message).unwrap_or_else(|_| {
            Fault::permanent(Service::Runner, shorten(&format!("{}: {message}", self.error)))
        })
    }
}
