use std::collections::BTreeSet;
use std::sync::Mutex;
use std::time::Duration;

use async_trait::async_trait;
use chartrier_ports::{Engine, Fault, Next, OperationId, Run, Service, Stage, Tenant};
use serde_json::{Value, json};

use super::lane::{MOST_LANES, TIME_FOR_A_BATCH};
use super::simulation::{Execution, definition, matching};

const STAGES: [Stage; 6] = [
    Stage::Container,
    Stage::Manifest,
    Stage::Digest,
    Stage::Placement,
    Stage::Indexing,
    Stage::Reply,
];

/// Given the stage, the batch and how often it was tried before.
type FaultRule = fn(Stage, u32, usize) -> Option<Fault>;

/// An ingest whose digest batches are as slow as allowed, and whose others take half a minute.
struct Ingest {
    batches: u32,
    lanes: u32,
    fault_rule: FaultRule,
    stuck_after: Option<Stage>,
    clock: Mutex<Duration>,
    tried: Mutex<Vec<(Stage, u32)>>,
    faults: Mutex<Vec<Fault>>,
}

#[async_trait]
impl Engine for Ingest {
    async fn advance(&self, _: Run, finished: Option<Stage>) -> Result<Next, Fault> {
        let stage = match finished {
            Some(_) if finished == self.stuck_after => return Err(broken()),
            Some(Stage::Reply) => return Ok(Next::Stop),
            _ if !self.faults.lock().unwrap().is_empty() => Stage::Reply,
            _ => *STAGES.iter().find(|stage| Some(**stage) > finished).unwrap(),
        };
        let fans_out = (Stage::Digest..=Stage::Indexing).contains(&stage);
        Ok(Next::Work { stage, batches: if fans_out { self.batches } else { 1 } })
    }

    async fn execute(&self, _: Run, stage: Stage, batch: u32) -> Result<(), Fault> {
        let slowest = TIME_FOR_A_BATCH - Duration::from_secs(1);
        *self.clock.lock().unwrap() +=
            if stage == Stage::Digest { slowest } else { Duration::from_secs(30) };
        let mut tried = self.tried.lock().unwrap();
        let before = tried.iter().rev().take_while(|last| **last == (stage, batch)).count();
        tried.push((stage, batch));
        (self.fault_rule)(stage, batch, before).map_or(Ok(()), Err)
    }

    async fn fail(&self, _: Run, fault: Fault) -> Result<(), Fault> {
        self.faults.lock().unwrap().push(fault);
        Ok(())
    }
}

impl Ingest {
    fn new(batches: u32, fault_rule: FaultRule) -> Self {
        Self {
            batches,
            lanes: MOST_LANES,
            fault_rule,
            stuck_after: None,
            clock: Default::default(),
            tried: Mutex::default(),
            faults: Mutex::default(),
        }
    }

    /// How the execution ended, and the states that it went through.
    fn run(&self, mut input: Value) -> (Result<Value, Value>, Vec<String>) {
        let (tenant, operation) = (Tenant(u32::MAX), OperationId::generate());
        input["run"] = json!(Run { tenant, operation, attempt: u32::MAX });
        let (engine, clock) = (self, &self.clock);
        let mut execution =
            Execution { engine, clock, lanes: self.lanes, events: 2, visited: Vec::new() };
        let end = execution.walk(&definition(), input);
        println!("{} history events", execution.events);
        (end, execution.visited)
    }

    fn tries(&self, stage: Stage) -> usize {
        self.tried.lock().unwrap().iter().filter(|(tried, _)| *tried == stage).count()
    }

    fn faults(&self) -> Vec<Fault> {
        self.faults.lock().unwrap().clone()
    }
}

fn broken() -> Fault {
    Fault::permanent(Service::Store, "broken")
}

fn busy() -> Fault {
    Fault::transient(Service::Index, "busy")
}

#[test]
fn a_million_objects_run_each_batch_once_within_the_limits_of_history_and_state() {
    for lanes in [2, MOST_LANES] {
        let ingest = Ingest { lanes, ..Ingest::new(2000, |_, _, _| None) };
        assert_eq!(ingest.run(json!({})).0.unwrap()["status"], "stop");
        let tried = ingest.tried.lock().unwrap();
        assert_eq!((tried.len(), BTreeSet::from_iter(&*tried).len()), (6003, 6003));
        assert!(tried.is_sorted_by_key(|(stage, _)| *stage));
    }
}

#[test]
fn a_transient_fault_repeats_only_its_batch() {
    let ingest = Ingest::new(100, |stage, batch, before| {
        (stage == Stage::Indexing && batch == 70 && before < 5).then(busy)
    });
    ingest.run(json!({})).0.unwrap();
    assert_eq!((ingest.tries(Stage::Indexing), ingest.faults()), (105, vec![]));
}

#[test]
fn a_persistent_fault_reaches_the_engine_and_leads_to_the_reply() {
    let permanent =
        Ingest::new(3, |stage, batch, _| ((stage, batch) == (Stage::Digest, 0)).then(broken));
    let transient =
        Ingest::new(3, |stage, batch, _| ((stage, batch) == (Stage::Digest, 0)).then(busy));
    for (ingest, fault, tries) in [(permanent, broken(), 3), (transient, busy(), 10)] {
        ingest.run(json!({})).0.unwrap();
        assert_eq!(ingest.faults(), [fault]);
        let stages = [Stage::Digest, Stage::Placement, Stage::Reply];
        assert_eq!(stages.map(|stage| ingest.tries(stage)), [tries, 0, 1]);
    }
}

#[test]
fn the_longest_faults_of_every_lane_fit_in_one_state() {
    let ingest = Ingest::new(2000, |stage, batch, _| {
        let cause = ["\"", "𝄞", "\u{1}"][batch as usize % 3].repeat(100_000);
        (stage == Stage::Digest).then(|| Fault::permanent(Service::Store, cause))
    });
    ingest.run(json!({})).0.unwrap();
    assert_eq!(ingest.faults()[0].service, Service::Store);
}

#[test]
fn a_failure_to_advance_leads_to_the_reply() {
    let ingest = Ingest { stuck_after: Some(Stage::Digest), ..Ingest::new(2, |_, _, _| None) };
    ingest.run(json!({})).0.unwrap();
    assert_eq!((ingest.faults(), ingest.tries(Stage::Reply)), (vec![broken()], 1));
}

#[test]
fn a_rescue_waits_for_running_batches_then_leads_to_the_reply() {
    let ingest = Ingest::new(2, |_, _, _| None);
    let (end, visited) = ingest.run(json!({"error": {"Error": "TIMED_OUT", "Cause": "late"}}));
    end.unwrap();
    assert_eq!(visited[1..3], ["Let running batches end", "Fail the run"]);
    assert_eq!(ingest.faults(), [Fault::permanent(Service::Runner, "TIMED_OUT: late")]);
    assert_eq!(*ingest.tried.lock().unwrap(), [(Stage::Reply, 0)]);
}

#[test]
fn a_rollback_that_keeps_failing_ends_the_execution() {
    let ingest = Ingest::new(2, |stage, _, _| (stage == Stage::Reply).then(broken));
    assert_eq!(ingest.run(json!({})).0.unwrap_err(), "Stuck");
    assert_eq!(ingest.tries(Stage::Reply), 3);
}

fn check_transitions(machine: &Value) {
    let states = machine["States"].as_object().unwrap();
    let mut reached = BTreeSet::new();
    let mut ahead = vec![&machine["StartAt"]];
    while let Some(name) = ahead.pop() {
        let name = name.as_str().unwrap();
        let state = states.get(name).unwrap_or_else(|| panic!("no state is called {name}"));
        if reached.insert(name) {
            let rules = ["Choices", "Catch"].map(|list| state[list].as_array());
            let own = state.get("Next").or(state.get("Default"));
            let ends =
                state["End"] == true || state["Type"] == "Succeed" || state["Type"] == "Fail";
            assert_ne!(own.is_some(), ends, "{name} must either end or go on");
            ahead
                .extend(rules.into_iter().flatten().flatten().map(|rule| &rule["Next"]).chain(own));
            state.get("ItemProcessor").map(check_transitions);
        }
    }
    assert_eq!(reached, states.keys().map(String::as_str).collect());
}

#[test]
fn every_transition_leads_to_a_state_and_every_state_is_reached() {
    check_transitions(&definition());
    let rebuild = include_str!("../../../infra/rebuild.asl.json");
    check_transitions(&serde_json::from_str(rebuild).unwrap());
}

fn tasks(machine: &Value) -> Vec<&Value> {
    let states = machine["States"].as_object().into_iter().flat_map(|states| states.values());
    states
        .flat_map(|state| {
            if state["Type"] == "Task" { vec![state] } else { tasks(&state["ItemProcessor"]) }
        })
        .collect()
}

#[test]
fn every_task_waits_an_hour_for_a_function_that_is_throttled_or_waking() {
    let rebuild = serde_json::from_str(include_str!("../../../infra/rebuild.asl.json")).unwrap();
    let machines = [definition(), rebuild];
    let tasks: Vec<_> = machines.iter().flat_map(tasks).collect();
    assert_eq!(tasks.len(), 5);
    for name in ["TooManyRequests", "ResourceNotReady", "ENINotReady"] {
        let error = json!({"Error": format!("Lambda.{name}Exception")});
        for task in &tasks {
            let (_, rule) = matching(&task["Retry"], &error).unwrap();
            let [first, rate, longest, tries] =
                ["IntervalSeconds", "BackoffRate", "MaxDelaySeconds", "MaxAttempts"]
                    .map(|key| rule[key].as_f64().unwrap());
            let waits = (0..tries as i32).map(|retry| (first * rate.powi(retry)).min(longest));
            // Jitter halves a wait on average.
            assert!(waits.sum::<f64>() / 2.0 >= 3600.0, "{name} in {task}");
        }
    }
}
