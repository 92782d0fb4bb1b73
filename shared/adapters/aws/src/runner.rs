//! Runs as executions of the state machine, each named after its run.

use async_trait::async_trait;
use aws_sdk_sfn::error::ProvideErrorMetadata;
use aws_sdk_sfn::types::ExecutionStatus;
use chartrier_ports::{Fault, Finished, Run, Runner, Service};
use serde_json::{Value, json};

use crate::failure::fault;
use crate::s3::Place;
use crate::{Connection, S3Blobs};

/// The name suffix of the execution that rolls back an interrupted one.
const RESCUE: &str = "-rescue";
/// In characters, so that the reply's key stays under S3's 1,024 bytes.
const LONGEST_NAME: usize = 200;

/// The state machine that runs start on, and where their results are published.
#[derive(Clone, Debug)]
pub struct Outlets {
    pub state_machine_arn: String,
    pub outbox_bucket: String,
    pub finished_queue_url: String,
}

pub struct StepFunctionsRunner {
    machines: aws_sdk_sfn::Client,
    queues: aws_sdk_sqs::Client,
    blobs: S3Blobs,
    outlets: Outlets,
}

fn execution_name(run: Run) -> String {
    format!("{}-{}-{}", run.tenant, run.operation, run.attempt)
}

/// With the operation's id, so that packages of the same name each keep their reply.
fn reply_path(finished: &Finished) -> String {
    let plain =
        |letter: char| if letter.is_control() || "/\\".contains(letter) { '_' } else { letter };
    let name = finished.name.as_deref().unwrap_or("package");
    let name: String = name.chars().take(LONGEST_NAME).map(plain).collect();
    format!("{}/{name}.{}.xml", finished.tenant, finished.operation)
}

impl StepFunctionsRunner {
    pub fn new(connection: &Connection, blobs: S3Blobs, outlets: Outlets) -> Self {
        let Connection { config, meter, .. } = connection;
        let machines = aws_sdk_sfn::config::Builder::from(config).interceptor(meter.clone());
        let queues = aws_sdk_sqs::config::Builder::from(config).interceptor(meter.clone());
        Self {
            machines: aws_sdk_sfn::Client::from_conf(machines.build()),
            queues: aws_sdk_sqs::Client::from_conf(queues.build()),
            blobs,
            outlets,
        }
    }

    /// Starts, once, the execution that fails a run whose own execution ended with `status`.
    pub async fn rescue(&self, run: Run, status: &str) -> Result<(), Fault> {
        let error = json!({"Error": status, "Cause": "the execution was cut short"});
        self.launch(execution_name(run) + RESCUE, json!({"run": run, "error": error})).await
    }

    /// Whether no operation is being driven.
    pub async fn is_idle(&self) -> Result<bool, Fault> {
        Ok(self.count_running(&self.outlets.state_machine_arn, 1).await? == 0)
    }

    /// How many executions of a state machine are running, counted up to `most`.
    pub async fn count_running(&self, machine_arn: &str, most: u8) -> Result<usize, Fault> {
        let request = self.machines.list_executions().state_machine_arn(machine_arn);
        let request = request.status_filter(ExecutionStatus::Running).max_results(most.into());
        let failed = |error| fault(Service::Runner, format!("look at {machine_arn}"), &error);
        Ok(request.send().await.map_err(failed)?.executions.len())
    }

    async fn launch(&self, name: String, input: Value) -> Result<(), Fault> {
        let request = self.machines.start_execution().name(&name).input(input.to_string());
        match request.state_machine_arn(&self.outlets.state_machine_arn).send().await {
            Err(error) if error.code() != Some("ExecutionAlreadyExists") => {
                Err(fault(Service::Runner, format!("start {name}"), &error))
            }
            _ => Ok(()),
        }
    }

    async fn status(&self, name: &str) -> Result<Option<ExecutionStatus>, Fault> {
        let machine = self.outlets.state_machine_arn.replacen(":stateMachine:", ":execution:", 1);
        let request = self.machines.describe_execution().execution_arn(format!("{machine}:{name}"));
        match request.send().await {
            Ok(execution) => Ok(Some(execution.status)),
            Err(error) if error.code() == Some("ExecutionDoesNotExist") => Ok(None),
            Err(error) => Err(fault(Service::Runner, format!("look at {name}"), &error)),
        }
    }
}

#[async_trait]
impl Runner for StepFunctionsRunner {
    async fn start(&self, run: Run) -> Result<(), Fault> {
        self.launch(execution_name(run), json!({"run": run})).await
    }

    async fn is_running(&self, run: Run) -> Result<bool, Fault> {
        let name = execution_name(run);
        Ok(match self.status(&name).await? {
            Some(ExecutionStatus::Running) => true,
            Some(ExecutionStatus::Succeeded) | None => false,
            Some(_) => self.status(&(name + RESCUE)).await? == Some(ExecutionStatus::Running),
        })
    }

    async fn announce(&self, finished: Finished) -> Result<(), Fault> {
        let mut reply = Value::Null;
        if let Some(key) = &finished.reply {
            let bucket = self.outlets.outbox_bucket.clone();
            let outbox = Place { bucket, path: reply_path(&finished), version: None };
            self.blobs.copy(&self.blobs.buckets.place(key), &outbox).await?;
            reply = json!({"bucket": outbox.bucket, "key": outbox.path});
        }
        let Finished { tenant, operation, kind, outcome, name, .. } = finished;
        let news = json!({
            "tenant": tenant, "operation": operation, "kind": kind, "outcome": outcome,
            "name": name, "reply": reply,
        });
        let request = self.queues.send_message().queue_url(&self.outlets.finished_queue_url);
        let answer = request.message_body(news.to_string()).send().await;
        answer
            .map(drop)
            .map_err(|error| fault(Service::Runner, format!("announce {operation}"), &error))
    }
}

#[cfg(test)]
mod tests {
    use chartrier_ports::{OperationId, Tenant};

    use super::*;

    #[test]
    fn the_longest_execution_name_is_one_that_step_functions_accepts() {
        let operation = OperationId::generate();
        let name =
            execution_name(Run { tenant: Tenant(u32::MAX), operation, attempt: u32::MAX }) + RESCUE;
        assert!(name.len() <= 80);
        assert!(name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-'));
    }

    #[test]
    fn a_reply_stays_in_its_tenants_folder_under_a_key_that_s3_accepts() {
        let operation = OperationId::generate();
        let path = |name: &str| {
            let (kind, outcome, name) = (String::new(), String::new(), Some(name.to_owned()));
            reply_path(&Finished { tenant: Tenant(7), operation, kind, outcome, name, reply: None })
        };
        assert_eq!(path("../1/été\n.zip"), format!("7/.._1_été_.zip.{operation}.xml"));
        assert!(path(&"𝄞".repeat(2000)).len() <= 1024);
    }
}
