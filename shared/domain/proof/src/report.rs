//! What a check found, and the report that is made of it.

use std::collections::BTreeMap;

use chartrier_core::commit::Change;
use chartrier_core::logbook::Outcome;
use chartrier_core::store::encode;
use chartrier_finding::Finding;
use chartrier_ports::{Fault, Key};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::json;

const REPORT: &str = "report.jsonl";
/// The most problems that one report lists. Its tally counts them all.
const LISTED_PROBLEMS: usize = 100_000;

#[derive(Clone, Copy, Default, Serialize, Deserialize, JsonSchema)]
pub(crate) struct Tally {
    pub(crate) operations: u64,
    pub(crate) files: u64,
    pub(crate) entries: u64,
    pub(crate) objects: u64,
    #[doc(hidden)]
    pub bytes: u64,
    pub(crate) seals: u64,
    pub(crate) problems: u64,
    pub(crate) repaired: u64,
}

/// How to repair a blob. Copies are given by their position.
#[derive(Clone)]
pub(crate) struct Repair {
    pub(crate) key: Key,
    pub(crate) from: usize,
    pub(crate) to: usize,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Problem {
    pub(crate) finding: Finding,
    /// The replica concerned; none for the store itself.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) copy: Option<String>,
    pub(crate) repaired: bool,
    #[serde(skip)]
    pub(crate) repair: Option<Repair>,
}

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Notes {
    pub(crate) tally: Tally,
    pub(crate) problems: Vec<Problem>,
    pub(crate) warnings: Vec<Finding>,
    /// The names of those who signed the seals, by fingerprint.
    pub(crate) signers: BTreeMap<String, String>,
}

impl Notes {
    pub(crate) fn add(&mut self, finding: Finding) {
        self.problems.push(Problem { finding, copy: None, repaired: false, repair: None });
    }

    pub(crate) fn warn(&mut self, finding: Finding) {
        if !self.warnings.contains(&finding) {
            self.warnings.push(finding);
        }
    }

    /// Counts its problems into its tally, once no more will come.
    pub(crate) fn counted(mut self) -> Self {
        self.tally.problems = self.problems.len() as u64;
        self.tally.repaired = self.problems.iter().filter(|found| found.repaired).count() as u64;
        self
    }

    /// Adds notes that were counted.
    pub(crate) fn absorb(&mut self, other: Self) {
        let (sum, more) = (&mut self.tally, other.tally);
        sum.operations += more.operations;
        sum.files += more.files;
        sum.entries += more.entries;
        sum.objects += more.objects;
        sum.bytes += more.bytes;
        sum.seals += more.seals;
        sum.problems += more.problems;
        sum.repaired += more.repaired;
        self.problems.extend(other.problems);
        self.problems.truncate(LISTED_PROBLEMS);
        other.warnings.into_iter().for_each(|warning| self.warn(warning));
        self.signers.extend(other.signers);
    }

    pub(crate) fn outcome(&self) -> Outcome {
        match self.tally {
            Tally { problems, repaired, .. } if problems > repaired => Outcome::Ko,
            Tally { problems: 0, .. } if self.warnings.is_empty() => Outcome::Ok,
            _ => Outcome::Warning,
        }
    }

    /// Attaches the report, and closes the logbook with the tally and the first findings.
    pub(crate) async fn conclude(mut self, change: &mut Change) -> Result<(), Fault> {
        self.problems.sort_by_key(|problem| problem.repaired);
        let closing = change.logbook.closing_event(self.outcome()).with_detail(self.tally);
        let summary = json!(ReportSummary {
            tally: self.tally,
            signers: &self.signers,
            warnings: &self.warnings
        });
        attach_report(change, &summary, &self.problems).await?;
        let findings = self.problems.into_iter().map(|problem| problem.finding);
        change.logbook.closing =
            Some(closing.with_findings(findings.chain(self.warnings).collect()));
        Ok(())
    }
}

pub(crate) async fn attach_report(
    change: &mut Change,
    summary: &impl Serialize,
    lines: &[impl Serialize],
) -> Result<(), Fault> {
    let mut report = Vec::new();
    for line in [encode(summary)].into_iter().chain(lines.iter().map(encode)) {
        report.extend(line?);
        report.push(b'\n');
    }
    change.attach(REPORT, report.into()).await
}

/// The first line of a report.
#[derive(Serialize)]
struct ReportSummary<'a> {
    #[serde(flatten)]
    tally: Tally,
    signers: &'a BTreeMap<String, String>,
    warnings: &'a [Finding],
}
