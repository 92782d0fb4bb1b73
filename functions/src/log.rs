//! Logs, as one JSON object a line.

use std::time::Duration;

use chartrier_aws::Connection;
use serde_json::{Value, json};

use crate::function::Function;

pub(crate) fn start() {
    let lines = tracing_subscriber::fmt().json().flatten_event(true).with_span_list(false);
    lines.with_max_level(tracing::Level::INFO).init();
}

fn peak_memory_kib() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    line.split_whitespace().next()?.parse().ok()
}

/// What the start of a process or one invocation cost. It is printed, as `tracing` cannot nest.
pub(crate) fn cost(
    what: &str,
    function: Function,
    operation: &Value,
    time: Duration,
    aws: &Connection,
) {
    let line = json!({
        "level": "INFO",
        "message": what,
        "function": function,
        "operation": operation,
        "milliseconds": time.as_secs_f64() * 1000.0,
        "peakMemoryKiB": peak_memory_kib(),
        "usage": aws.take_usage(),
    });
    println!("{line}");
}
