//! One batch: gives its files to their griffin, checks what comes back, and stages it.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, Write};
use std::sync::Arc;

use chartrier_core::error::broken;
use chartrier_core::logbook::Outcome;
use chartrier_core::operation::JobRun;
use chartrier_core::store::{Download, blocking, layout};
use chartrier_core::{Core, Result};
use chartrier_holdings::referential::{self, ActionType};
use chartrier_holdings::unit::StoredObject;
use chartrier_ports::{Key, ObjectId, OperationId, Tenant};
use chartrier_pronom::Identifier;
use serde_json::Value;
use sha2::{Digest, Sha512};

use crate::effect::{Done, Effect, Problem, Step, checked_fields};
use crate::griffin::{Folder, Input, Item, Parameters, Program};
use crate::plan::{Plan, Task, Treatment};
use crate::{PreservationCapability, Settings, messages};

const LONGEST_VERDICT: usize = 100;

pub(crate) fn results_key(run: &JobRun, batch: u32) -> Key {
    run.staged(format_args!("done-{batch}.json"))
}

pub(crate) fn staged_file(tenant: Tenant, id: ObjectId) -> Key {
    layout::staging(tenant, id.origin()).join(id)
}

pub(crate) async fn work(run: &JobRun, plan: &Plan, number: u32, tasks: Vec<Task>) -> Result<()> {
    let Some(treatment) = tasks.first().map(|task| plan.treatments[task.treatment].clone()) else {
        return Ok(());
    };
    let capability = PreservationCapability::of(&run.core);
    let mut sources = Vec::new();
    for task in tasks {
        let stored = run.core.download(layout::object(run.tenant(), task.object)).await?;
        sources.push(Source { stored: stored.filter(|it| it.size() == task.file.size), task });
    }
    let batch = Batch {
        core: run.core.clone(),
        tenant: run.tenant(),
        operation: run.id(),
        number,
        program: Program::of(&treatment.griffin, &capability.settings),
        treatment,
        identifier: referential::format_identifier(&run.core).await?,
    };
    let permit = capability.permits.clone().acquire_owned().await.map_err(broken)?;
    let done = blocking(move || {
        let _permit = permit;
        batch.treat(&sources)
    });
    Ok(run.core.put_json(results_key(run, number), &done.await?).await?)
}

struct Source {
    task: Task,
    /// `None` if it is missing, or has the wrong size.
    stored: Option<Download>,
}

/// Used inside `blocking`.
struct Batch {
    core: Core,
    tenant: Tenant,
    operation: OperationId,
    number: u32,
    treatment: Treatment,
    /// `None` if it is not installed.
    program: Option<Program>,
    identifier: Arc<Identifier>,
}

/// Returns the SHA-512 of what it copied.
fn copy(mut from: impl Read, to: &mut impl Write) -> io::Result<String> {
    let (mut digest, mut buffer) = (Sha512::new(), vec![0; 128 << 10]);
    loop {
        let count = from.read(&mut buffer)?;
        if count == 0 {
            return Ok(hex::encode(digest.finalize()));
        }
        digest.update(&buffer[..count]);
        to.write_all(&buffer[..count])?;
    }
}

impl Batch {
    fn settings(&self) -> &Settings {
        &PreservationCapability::of(&self.core).settings
    }

    fn actions(&self) -> impl Iterator<Item = ActionType> {
        self.treatment.choice.action_detail.iter().map(|detail| detail.action)
    }

    fn failed(&self, task: &Task, problem: impl Into<Problem>) -> Done {
        let problem = problem.into();
        let step = |action| Step { action, program: String::new(), result: Err(problem.clone()) };
        Done { task: task.clone(), steps: self.actions().map(step).collect() }
    }

    fn treat(&self, sources: &[Source]) -> Result<Vec<Done>> {
        match &self.program {
            None => {
                let missing = messages::griffin_missing(&self.treatment.griffin.executable_name);
                Ok(sources
                    .iter()
                    .map(|source| self.failed(&source.task, missing.clone()))
                    .collect())
            }
            Some(Program::Identifier) => {
                sources.iter().map(|source| self.identify(source)).collect()
            }
            Some(program) => self.run(program, sources),
        }
    }

    fn identify(&self, Source { task, stored }: &Source) -> Result<Done> {
        let Some(stored) = stored.clone() else {
            return Ok(self.failed(task, messages::source_damaged()));
        };
        let found = self.identifier.identify(&task.name, stored.reader())?;
        let step = |action| {
            let result = match (action, &found) {
                (ActionType::Identify, Some(found)) => Ok(Effect::Format(found.format.into())),
                (ActionType::Identify, None) => {
                    Err(Problem::warning(messages::format_still_unidentified()))
                }
                _ => Err(messages::griffin_argument_refused(serde_json::json!(action)).into()),
            };
            Step {
                action,
                program: concat!("Chartrier ", env!("CARGO_PKG_VERSION")).into(),
                result,
            }
        };
        Ok(Done { task: task.clone(), steps: self.actions().map(step).collect() })
    }

    /// A file for which the griffin has no answer is tried alone, so that one bad file fails alone.
    fn run(&self, program: &Program, sources: &[Source]) -> Result<Vec<Done>> {
        let (folder, mut done, mut given) = (Folder::new(self.settings())?, Vec::new(), Vec::new());
        for source in sources {
            match self.write_input(&folder, source)? {
                Ok(()) => given.push(source),
                Err(problem) => done.push(self.failed(&source.task, problem)),
            }
        }
        if given.is_empty() {
            return Ok(done);
        }
        let choice = &self.treatment.choice;
        let parameters = Parameters {
            request_id: self.operation.to_string(),
            id: format!("{}-{}", self.operation, self.number),
            debug: choice.debug,
            actions: choice.action_detail.clone(),
            inputs: given
                .iter()
                .map(|it| Input {
                    name: it.task.object.to_string(),
                    format_id: it.task.puid.clone(),
                })
                .collect(),
        };
        let mut outputs = program.run(&folder, &parameters, choice.timeout, self.settings())?;
        let mut unanswered = Vec::new();
        for &source in &given {
            let items = outputs.as_mut().map(|outputs| outputs.remove(source.task.object.as_str()));
            match items {
                Ok(Some(items)) => done.push(self.check(&folder, &source.task, items)?),
                _ if given.len() > 1 => unanswered.push(source),
                Ok(None) => done
                    .push(self.failed(&source.task, messages::griffin_result_invalid("Outputs"))),
                Err(finding) => done.push(self.failed(&source.task, finding.clone())),
            }
        }
        drop(folder);
        for source in unanswered {
            done.extend(self.run(program, std::slice::from_ref(source))?);
        }
        Ok(done)
    }

    /// Nothing is made from a file that is not intact.
    fn write_input(
        &self,
        folder: &Folder,
        Source { task, stored }: &Source,
    ) -> io::Result<Result<(), Problem>> {
        let most = self.settings().file_bytes;
        let is_intact = match stored.clone() {
            _ if task.file.size > most => {
                return Ok(Err(messages::source_too_large(most >> 20).into()));
            }
            Some(stored) => {
                copy(stored.reader(), &mut File::create(folder.input(task.object.as_str()))?)?
                    == task.file.sha512
            }
            None => false,
        };
        Ok(if is_intact { Ok(()) } else { Err(messages::source_damaged().into()) })
    }

    /// An item counts only for an action that was asked for, and only once.
    fn check(&self, folder: &Folder, task: &Task, mut items: Vec<Item>) -> Result<Done> {
        let griffin = &self.treatment.griffin;
        let mut steps = Vec::new();
        for (place, action) in (0..).zip(self.actions()) {
            let Some(found) = items.iter().position(|item| item.action == Some(action)) else {
                steps.push(Step {
                    action,
                    program: String::new(),
                    result: Err(messages::griffin_result_invalid("Action").into()),
                });
                continue;
            };
            let mut item = items.remove(found);
            let is_supplied = matches!(self.program, Some(Program::Supplied(_)));
            let program = match item.program.take().filter(|_| is_supplied) {
                Some(program) => chartrier_finding::quote(&program),
                None => format!("{} {}", griffin.executable_name, griffin.executable_version),
            };
            let id =
                ObjectId::at(self.operation, task.position * self.actions().count() as u64 + place);
            let result = match (item.status, action) {
                (Some(Outcome::Ok), ActionType::Generate) => {
                    self.stage_file(folder, task, &item, id)?
                }
                (Some(Outcome::Ok), _) => self.effect(action, item),
                (status, _) => {
                    let told = || messages::griffin_failed(item.error.unwrap_or_default());
                    let finding = item.finding.filter(|_| is_supplied).unwrap_or_else(told);
                    Err(if status == Some(Outcome::Warning) {
                        Problem::warning(finding)
                    } else {
                        finding.into()
                    })
                }
            };
            steps.push(Step { action, program, result });
        }
        Ok(Done { task: task.clone(), steps })
    }

    fn effect(&self, action: ActionType, item: Item) -> Result<Effect, Problem> {
        let invalid = |member| Problem::from(messages::griffin_result_invalid(member));
        match action {
            ActionType::Identify => {
                let puid =
                    item.format_identification.map(|given| given.format_id).unwrap_or_default();
                let format =
                    self.identifier.format(&puid).ok_or_else(|| invalid("FormatIdentification"))?;
                Ok(Effect::Format(format.into()))
            }
            ActionType::Extract => {
                let extracted =
                    item.extracted_metadata.ok_or_else(|| invalid("ExtractedMetadata"))?;
                let mut lists = extracted.other_metadata.unwrap_or_default();
                lists
                    .extend(extracted.raw_metadata.map(|text| ("RawMetadata".into(), text.into())));
                for value in lists.values_mut().filter(|value| !value.is_array()) {
                    *value = Value::Array(vec![value.take()]);
                }
                checked_fields(lists, "ExtractedMetadata").map(Effect::Metadata)
            }
            ActionType::ExtractAu => {
                let fields = item.extracted_fields.ok_or_else(|| invalid("ExtractedMetadataAU"))?;
                checked_fields(fields, "ExtractedMetadataAU").map(Effect::Fields)
            }
            _ => {
                let is_short = |verdict: &String| (1..=LONGEST_VERDICT).contains(&verdict.len());
                let verdict =
                    item.analyse_result.filter(is_short).ok_or_else(|| invalid("AnalyseResult"))?;
                Ok(Effect::Verdict(chartrier_finding::quote(&verdict)))
            }
        }
    }

    fn stage_file(
        &self,
        folder: &Folder,
        task: &Task,
        item: &Item,
        id: ObjectId,
    ) -> Result<Result<Effect, Problem>> {
        let given = item.output_name.as_deref().unwrap_or_default();
        let Some(mut output) = folder.open_output(given) else {
            return Ok(Err(messages::griffin_result_invalid("OutputName").into()));
        };
        let Some(found) = self.identifier.identify(given, BufReader::new(&mut output))? else {
            return Ok(Err(messages::copy_unidentified().into()));
        };
        output.rewind()?;
        let mut writer = self.core.writer(staged_file(self.tenant, id));
        let sha512 = copy(output.take(self.settings().output_bytes), &mut writer)?;
        let checksum = writer.finish()?;
        // A griffin knows only the id of its input, and people know a file by its name.
        let stem = task.name.rsplit_once('.').map_or(task.name.as_str(), |(stem, _)| stem);
        let name = match given.rsplit_once('.') {
            Some((_, extension))
                if !stem.is_empty() && matches!(self.program, Some(Program::Supplied(_))) =>
            {
                format!("{stem}.{extension}")
            }
            _ => given.into(),
        };
        let file = StoredObject::new(checksum.size, sha512);
        Ok(Ok(Effect::File { id, name, file, crc32: checksum.crc32, format: found.format.into() }))
    }
}
