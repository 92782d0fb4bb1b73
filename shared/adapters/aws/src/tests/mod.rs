//! Tests against an emulator at `CHARTRIER_TEST_AWS_URL`, and against scripted servers for the
//! failures that an emulator never produces.

mod blobs;
mod records;
mod scripted;

use aws_credential_types::Credentials;
use chartrier_ports::contract;

use crate::{Buckets, Connection, Outlets, S3Blobs, StepFunctionsRunner};

fn connect(url: String) -> Connection {
    Connection::new(
        Credentials::new("test", "test", None, None, "test"),
        "us-east-1".into(),
        Some(url),
    )
}

fn variable(name: &str) -> Option<String> {
    let value = std::env::var(name).ok();
    if value.is_none() {
        eprintln!("skipped: {name} is not set; tests/cloud/run sets it");
    }
    value
}

fn emulator() -> Option<Connection> {
    variable("CHARTRIER_TEST_AWS_URL").map(connect)
}

fn one_bucket(name: &str) -> Buckets {
    Buckets { store: name.into(), staging: name.into(), inbox: name.into() }
}

#[tokio::test]
async fn step_functions_meets_the_contract() {
    let (Some(connection), Some(state_machine_arn)) =
        (emulator(), variable("CHARTRIER_STATE_MACHINE"))
    else {
        return;
    };
    let blobs = S3Blobs::new(&connection, one_bucket("unused"));
    let outlets = Outlets {
        state_machine_arn,
        outbox_bucket: String::new(),
        finished_queue_url: String::new(),
    };
    contract::runner::check(&StepFunctionsRunner::new(&connection, blobs, outlets)).await;
}
