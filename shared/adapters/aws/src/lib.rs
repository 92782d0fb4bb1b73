//! Implements the archive's ports on AWS: blobs in S3, records in DynamoDB, runs in Step Functions.

mod connection;
mod dynamo;
mod failure;
mod meter;
mod runner;
mod s3;
mod secret;
#[cfg(test)]
mod tests;

use std::future::Future;

use chartrier_ports::Fault;
use futures_util::{StreamExt, TryStreamExt, stream};

pub use connection::Connection;
pub use dynamo::DynamoRecords;
pub use runner::{Outlets, StepFunctionsRunner};
pub use s3::{Buckets, S3Blobs};
pub use secret::Secret;

/// Runs up to `width` calls at once and returns their answers in order.
async fn side_by_side<T, F>(width: usize, calls: Vec<F>) -> Result<Vec<T>, Fault>
where
    F: Future<Output = Result<T, Fault>>,
{
    let mut numbered = Vec::with_capacity(calls.len());
    for (number, call) in calls.into_iter().enumerate() {
        numbered.push(async move { Ok::<_, Fault>((number, call.await?)) });
    }
    // Unordered, so that one slow call does not hold back those behind it.
    let mut answers: Vec<_> = stream::iter(numbered).buffer_unordered(width).try_collect().await?;
    answers.sort_unstable_by_key(|(number, _)| *number);
    Ok(answers.into_iter().map(|(_, answer)| answer).collect())
}

/// A name that no other write uses.
fn unique_token() -> String {
    chartrier_ports::OperationId::generate().to_string()
}
