//! Walks the real definition through the real handlers, and enforces what emulators do not: that
//! paths and states exist, and the limits on payloads and history.

use std::sync::Mutex;
use std::time::Duration;

use chartrier_ports::{Engine, Fault};
use futures_util::FutureExt;
use serde_json::{Value, from_value, json};

use super::{advance, diagnostic, execute};

const LARGEST_STATE: usize = 256 * 1024;
const MOST_EVENTS: usize = 25_000;
const FUNCTION_TIME_OUT: Duration = Duration::from_secs(900);

pub(super) fn definition() -> Value {
    serde_json::from_str(include_str!("../../../infra/operation.asl.json")).unwrap()
}

pub(super) struct Execution<'a> {
    pub(super) engine: &'a dyn Engine,
    /// The time used by the current invocation, which the engine adds to.
    pub(super) clock: &'a Mutex<Duration>,
    pub(super) lanes: u32,
    pub(super) events: usize,
    pub(super) visited: Vec<String>,
}

fn at<'a>(state: &'a Value, path: &Value) -> Option<&'a Value> {
    state.pointer(&path.as_str().unwrap()[1..].replace('.', "/"))
}

fn field(path: &Value) -> &str {
    path.as_str().unwrap().strip_prefix("$.").unwrap()
}

fn holds(rule: &Value, state: &Value) -> bool {
    let value = at(state, &rule["Variable"]);
    if let Some(present) = rule["IsPresent"].as_bool() {
        value.is_some() == present
    } else if let Some(path) = rule.get("NumericLessThanPath") {
        value.unwrap().as_u64().unwrap() < at(state, path).unwrap().as_u64().unwrap()
    } else {
        value.unwrap() == rule.get("StringEquals").unwrap()
    }
}

pub(super) fn matching<'a>(rules: &'a Value, error: &Value) -> Option<(usize, &'a Value)> {
    rules.as_array()?.iter().enumerate().find(|(_, rule)| {
        let names = rule["ErrorEquals"].as_array().unwrap();
        names.contains(&error["Error"]) || names.contains(&json!("States.ALL"))
    })
}

impl Execution<'_> {
    /// The output, or the error that failed the execution.
    pub(super) fn walk(&mut self, machine: &Value, mut state: Value) -> Result<Value, Value> {
        let mut name = &machine["StartAt"];
        loop {
            let step = machine["States"].get(name.as_str().unwrap()).unwrap();
            self.visited.push(name.as_str().unwrap().to_owned());
            self.events += 2;
            assert!(self.events < MOST_EVENTS && state.to_string().len() < LARGEST_STATE);
            name = &step["Next"];
            match step["Type"].as_str().unwrap() {
                "Choice" => {
                    let rules = step["Choices"].as_array().unwrap();
                    let rule = rules.iter().find(|rule| holds(rule, &state));
                    name = rule.map_or(&step["Default"], |rule| &rule["Next"]);
                }
                "Task" => match self.task(step, &state) {
                    Ok(output) => state = output,
                    Err(error) => {
                        let (_, catcher) = matching(&step["Catch"], &error).ok_or(error.clone())?;
                        state[field(&catcher["ResultPath"])] = error;
                        name = &catcher["Next"];
                    }
                },
                "Map" => state[field(&step["ResultPath"])] = self.map(step, &state)?,
                "Wait" => assert!(step["Seconds"].as_u64() >= Some(FUNCTION_TIME_OUT.as_secs())),
                "Pass" | "Succeed" => return Ok(state),
                _ => return Err(step["Error"].clone()),
            }
        }
    }

    fn map(&mut self, step: &Value, state: &Value) -> Result<Value, Value> {
        let items = at(state, &step["ItemsPath"]).unwrap().as_array().unwrap();
        assert!(items.len() as u64 <= step["MaxConcurrency"].as_u64().unwrap());
        self.events += 2 + 2 * items.len();
        items.iter().map(|item| self.walk(&step["ItemProcessor"], item.clone())).collect()
    }

    fn task(&mut self, step: &Value, state: &Value) -> Result<Value, Value> {
        let payload = at(state, &step["Parameters"]["Payload.$"]).unwrap();
        let mut retries = vec![0; step["Retry"].as_array().unwrap().len()];
        loop {
            self.events += 3;
            let report = match self.invoke(&step["Parameters"], payload.clone()) {
                Ok(output) => {
                    return Ok(at(&json!({"Payload": output}), &step["OutputPath"])
                        .unwrap()
                        .clone());
                }
                Err(fault) => diagnostic(fault),
            };
            let error = json!({"Error": report.error_type, "Cause": json!(report).to_string()});
            let (place, retrier) = matching(&step["Retry"], &error).unwrap();
            retries[place] += 1;
            if retries[place] > retrier["MaxAttempts"].as_u64().unwrap() {
                return Err(error);
            }
        }
    }

    fn invoke(&self, parameters: &Value, payload: Value) -> Result<Value, Fault> {
        *self.clock.lock().unwrap() = Duration::ZERO;
        if parameters["FunctionName"] == "${FunctionPrefix}advance" {
            let order = advance(self.engine, from_value(payload).unwrap(), self.lanes);
            return Ok(json!(order.now_or_never().unwrap()?));
        }
        assert!(payload["function"].is_string());
        let time_left = || FUNCTION_TIME_OUT.checked_sub(*self.clock.lock().unwrap()).unwrap();
        let lane = execute(self.engine, from_value(payload).unwrap(), time_left);
        let lane = lane.now_or_never().unwrap()?;
        assert!(!time_left().is_zero(), "the function would have timed out");
        Ok(json!(lane))
    }
}
