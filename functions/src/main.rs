//! Runs the archive on AWS Lambda. Every function of the stack is this one binary, and
//! `CHARTRIER_FUNCTION` selects the handler.

mod api;
mod cache;
mod environment;
mod function;
mod intake;
mod log;
mod machine;
mod maintenance;
mod queue;
mod rebuild;
mod settings;
mod stack;

use std::process::ExitCode;
use std::time::{Instant, SystemTime};

use chartrier_archive::logbook::Process;
use chartrier_ports::{Fault, Service};
use lambda_runtime::{Error, LambdaEvent, service_fn};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tokio::sync::Mutex;
use tracing::Instrument;

use cache::CachedArchive;
use function::Function;
use stack::Stack;

#[cfg(panic = "abort")]
compile_error!("the readers of uploaded files catch panics, so build with panic = \"unwind\"");

fn parse<T: DeserializeOwned>(event: Value) -> Result<T, Fault> {
    let unexpected =
        |error| Fault::permanent(Service::Runner, format!("unexpected event: {error}"));
    serde_json::from_value(event).map_err(unexpected)
}

async fn dispatch(
    stack: &Stack,
    cached: &mut CachedArchive,
    event: Value,
    deadline: SystemTime,
) -> Result<Value, Fault> {
    cached.refresh(stack).await;
    let archive = &cached.archive;
    Ok(match stack.function {
        Function::Intake => {
            let receive = async |arrival| intake::receive(cached, arrival).await;
            intake::handle(parse(event)?, &stack.inbox, receive).await
        }
        Function::Advance => {
            let mut order = machine::advance(archive, parse(event)?, stack.lanes).await?;
            if let Some(run) = order.working_run()
                && let Some(operation) = archive.operation(run.tenant, run.operation).await?
                && operation.logbook.process == Process::Preservation
            {
                order.hand_to(Function::Griffin);
            }
            if let Some(run) = order.ended_run() {
                stack.queue.release(run).await;
            }
            json!(order)
        }
        Function::Api => json!(api::handle(stack, cached, parse(event)?).await?),
        Function::Maintenance => json!(maintenance::handle(stack, cached, parse(event)?).await?),
        Function::Rebuild => rebuild::handle(stack, archive, parse(event)?).await?,
        _ => {
            let time_left = || deadline.duration_since(SystemTime::now()).unwrap_or_default();
            json!(machine::execute(archive, parse(event)?, time_left).await?)
        }
    })
}

async fn serve() -> Result<(), Error> {
    let start = Instant::now();
    let stack = &Stack::from_env()?;
    let cached = &Mutex::new(CachedArchive::open(stack).await?);
    log::cost("started", stack.function, &Value::Null, start.elapsed(), &stack.aws);
    lambda_runtime::run(service_fn(
        |LambdaEvent { payload, context }: LambdaEvent<Value>| async move {
            let (start, operation) = (Instant::now(), payload["run"]["operation"].clone());
            let span = tracing::info_span!("invocation", operation = operation.as_str());
            let cached = &mut *cached.lock().await;
            let work = dispatch(stack, cached, payload, context.deadline());
            let answer = work.instrument(span).await;
            if let Err(fault) = &answer {
                tracing::error!(
                    operation = operation.as_str(),
                    passing = fault.is_transient(),
                    "{fault}"
                );
            }
            log::cost("invoked", stack.function, &operation, start.elapsed(), &stack.aws);
            answer.map_err(machine::diagnostic)
        },
    ))
    .await
}

fn main() -> ExitCode {
    let as_child = chartrier_archive::contents::parse_if_asked();
    as_child.or_else(chartrier_archive::preservation::run_griffin_if_asked).unwrap_or_else(run)
}

#[tokio::main]
async fn run() -> ExitCode {
    log::start();
    let Err(error) = serve().await else { return ExitCode::SUCCESS };
    tracing::error!("{error}");
    ExitCode::FAILURE
}
