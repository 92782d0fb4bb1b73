//! What a preservation did, for its logbook and for its report, which has Vitam's shape.

use std::collections::{BTreeMap, BTreeSet};

use chartrier_core::Moment;
use chartrier_core::commit::Change;
use chartrier_core::logbook::{Label, Outcome};
use chartrier_core::vitam_report::VitamReport;
use chartrier_finding::Finding;
use chartrier_holdings::referential::{ActionType, Scenario};
use chartrier_ports::{Fault, GroupId};
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::effect::{Done, Effect};
use crate::job::Request;
use crate::messages;
use crate::plan::Plan;

const STEP: Label =
    Label::new("STP_PRESERVATION_ACTION", "Work on the files", "Traitement des fichiers");
const TASK: Label =
    Label::new("PRESERVATION_ACTION", "Running of the griffins", "Exécution des griffons");
/// The verdict of JHOVE's griffin for a sound file.
pub(crate) const VALID: &str = "VALID_ALL";
const LOGGED_FINDINGS: usize = 1000;

/// The detail of a preservation's task in its logbook.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Tally {
    pub files_treated: u64,
    pub files_failed: u64,
    pub files_added: u64,
    pub files_invalid: u64,
    pub formats_changed: u64,
}

pub(crate) struct Report<'a> {
    plan: &'a Plan,
    scenario: &'a Scenario,
    lines: VitamReport,
    tally: Tally,
    groups: BTreeSet<GroupId>,
    statuses: Vec<(ActionType, Outcome)>,
    verdicts: BTreeMap<String, u64>,
    findings: Vec<Finding>,
}

impl<'a> Report<'a> {
    pub(crate) fn new(plan: &'a Plan, scenario: &'a Scenario) -> Self {
        Self {
            plan,
            scenario,
            lines: VitamReport::new("PRESERVATION"),
            tally: Tally::default(),
            groups: BTreeSet::new(),
            statuses: Vec::new(),
            verdicts: BTreeMap::new(),
            findings: Vec::new(),
        }
    }

    pub(crate) fn add(&mut self, change: &Change, Done { task, steps }: &Done) {
        self.groups.insert(task.group);
        match steps.iter().all(|step| step.result.is_ok()) {
            true => self.tally.files_treated += 1,
            false => self.tally.files_failed += 1,
        }
        for step in steps {
            let status =
                step.result.as_ref().map_or_else(|problem| problem.status, |_| Outcome::Ok);
            let mut line = json!({
                "processId": change.id(), "creationDateTime": Moment::now(), "unitId": task.units.first(),
                "objectGroupId": task.group, "action": step.action, "status": status, "inputObjectId": task.object,
                "griffinId": self.plan.treatments[task.treatment].griffin.identifier,
                "preservationScenarioId": self.scenario.identifier,
            });
            match &step.result {
                Ok(Effect::File { id, .. }) => {
                    line["outputObjectId"] = json!(id);
                    self.tally.files_added += 1;
                }
                Ok(Effect::Verdict(verdict)) => {
                    line["analyseResult"] = json!(verdict);
                    *self.verdicts.entry(verdict.clone()).or_default() += 1;
                    self.tally.files_invalid += u64::from(verdict != VALID);
                }
                Ok(Effect::Format(format)) => {
                    self.tally.formats_changed += u64::from(format.format_id != task.puid)
                }
                Ok(_) => {}
                Err(problem) => {
                    line["finding"] = json!(problem.finding);
                    self.note(&problem.finding, task.units.first().map(ToString::to_string));
                }
            }
            self.statuses.push((step.action, status));
            self.lines.results.add(status);
            self.lines.add(line);
        }
    }

    /// What concerns the installation and not one file is said once.
    fn note(&mut self, finding: &Finding, unit: Option<String>) {
        let is_general = matches!(
            &*finding.code,
            "PROGRAM_MISSING" | "GRIFFIN_MISSING" | "GRIFFIN_ARGUMENT_REFUSED"
        );
        let finding =
            unit.filter(|_| !is_general).into_iter().fold(finding.clone(), Finding::in_file);
        if self.findings.len() < LOGGED_FINDINGS && !self.findings.contains(&finding) {
            self.findings.push(finding);
        }
    }

    pub(crate) async fn conclude(
        mut self,
        change: &mut Change,
        request: &Request,
    ) -> Result<(), Fault> {
        let with_status =
            |wanted| self.statuses.iter().filter(|(_, status)| *status == wanted).count();
        let with_action =
            |wanted| self.statuses.iter().filter(|(action, _)| *action == wanted).count();
        if self.plan.read_only_groups > 0 {
            self.findings.insert(0, messages::preservation_read_only(self.plan.read_only_groups));
        } else if self.statuses.is_empty() {
            self.findings.push(messages::preservation_nothing_to_do());
        }
        let outcome = match with_status(Outcome::Ko) {
            failed if failed > 0 && failed == self.statuses.len() => Outcome::Ko,
            _ if self.findings.is_empty() => Outcome::Ok,
            _ => Outcome::Warning,
        };
        self.lines.extended_info = json!({
            "nbUnits": self.plan.units, "nbObjectGroups": self.groups.len(),
            "nbStatusKo": with_status(Outcome::Ko), "nbStatusWarning": with_status(Outcome::Warning),
            "nbActionAnalyses": with_action(ActionType::Analyse), "nbActionGenerates": with_action(ActionType::Generate),
            "nbActionIdentifys": with_action(ActionType::Identify),
            "nbActionExtracts": with_action(ActionType::Extract) + with_action(ActionType::ExtractAu),
            "analyseResults": self.verdicts,
        });
        // A query may quote what an elimination will destroy, and a report outlives that.
        let query = change.core().settings().vitam_answers.then_some(&request.dsl_query);
        let griffins = Vec::from_iter(self.plan.treatments.iter().map(|it| &it.griffin));
        self.lines.context = json!({"dslQuery": query, "preservationScenarioModel": self.scenario, "griffinModel": griffins});
        change.logbook.log_step(
            STEP,
            vec![TASK.event(outcome).with_detail(self.tally).with_findings(self.findings)],
        );
        self.lines.attach_alone(change).await
    }
}
