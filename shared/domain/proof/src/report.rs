//! What a check found, and the report that is made of it.

use std::collections::{BTreeMap, BTreeSet};

use chartrier_core::commit::{Change, Table};
use chartrier_core::logbook::Outcome;
use chartrier_core::store::encode;
use chartrier_finding::Finding;
use chartrier_ports::{Fault, Key, ObjectId, UnitId};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::json;

const REPORT: &str = "report.jsonl";
/// The most problems that one report lists. Its tally counts them all.
const LISTED_PROBLEMS: usize = 100_000;
/// The most damaged units that a logbook names.
const LISTED_UNITS: usize = 100;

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
    /// The id of the group that it is about, if any.
    #[serde(skip)]
    pub(crate) group: Option<String>,
    /// The unit that it is about, or those that use that group.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub(crate) units: BTreeSet<UnitId>,
}

impl From<Finding> for Problem {
    fn from(finding: Finding) -> Self {
        let units = BTreeSet::new();
        Self { finding, copy: None, repaired: false, repair: None, group: None, units }
    }
}

impl Problem {
    /// The object whose file it is about.
    pub(crate) fn object(&self) -> Option<ObjectId> {
        self.finding.place.file.as_ref()?.rsplit('/').next()?.parse().ok()
    }
}

/// The first units that a check found damaged, in the event that closes it.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Damage {
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    damaged_units: Vec<DamagedUnit>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
struct DamagedUnit {
    #[schemars(with = "String")]
    id: UnitId,
    /// The file of its first problem.
    file: Option<String>,
    repaired: bool,
}

impl Damage {
    /// `problems` has those that are left first.
    fn of(problems: &[Problem]) -> Self {
        let mut seen = BTreeSet::new();
        let each = problems.iter().flat_map(|found| found.units.iter().map(move |id| (*id, found)));
        let first = each.filter(|(id, _)| seen.insert(*id)).take(LISTED_UNITS);
        let damaged = |(id, found): (_, &Problem)| DamagedUnit {
            id,
            file: found.finding.place.file.clone(),
            repaired: found.repaired,
        };
        Self { damaged_units: first.map(damaged).collect() }
    }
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
        self.problems.push(finding.into());
    }

    /// Says which unit or group the last problem is about.
    pub(crate) fn concerning(&mut self, table: Option<Table>, id: &str) {
        match (self.problems.last_mut(), table) {
            (Some(problem), Some(Table::Units)) => problem.units.extend(id.parse::<UnitId>()),
            (Some(problem), Some(Table::Groups)) => problem.group = Some(id.into()),
            _ => {}
        }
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
        let closing = closing.with_detail(Damage::of(&self.problems));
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
