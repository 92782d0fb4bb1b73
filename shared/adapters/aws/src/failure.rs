//! Classifies the SDK's errors as transient or permanent faults.

use std::error::Error;
use std::fmt::Display;

use aws_sdk_s3::error::{ProvideErrorMetadata, SdkError};
use chartrier_ports::{Fault, Service};

/// Codes that come with a status of 200 or 4xx, though the same request may succeed later.
const TRANSIENT_CODES: [&str; 12] = [
    "BadDigest",
    "ConditionalRequestConflict",
    "ExecutionLimitExceeded",
    "ExpiredToken",
    "InternalError",
    "OperationAborted",
    "ProvisionedThroughputExceededException",
    "RequestLimitExceeded",
    "RequestThrottled",
    "RequestTimeout",
    "SlowDown",
    "ThrottlingException",
];

pub(crate) fn status<E>(error: &SdkError<E>) -> Option<u16> {
    error.raw_response().map(|response| response.status().as_u16())
}

pub(crate) fn is_transient_code(code: Option<&str>) -> bool {
    code.is_some_and(|code| TRANSIENT_CODES.contains(&code))
}

/// `action` says what was tried, such as "read a/b".
pub(crate) fn fault<E>(service: Service, action: impl Display, error: &SdkError<E>) -> Fault
where
    E: ProvideErrorMetadata + Error + 'static,
{
    let (transient, detail) = match (error, status(error)) {
        (SdkError::ServiceError(_), Some(status)) => (
            status >= 500 || status == 429 || is_transient_code(error.code()),
            format!("{status} {} {}", error.code().unwrap_or(""), error.message().unwrap_or("")),
        ),
        (SdkError::ConstructionFailure(_), _) => (false, causes(error)),
        _ => (true, causes(error)),
    };
    let cause = format!("cannot {action}: {}", detail.trim_end());
    if transient { Fault::transient(service, cause) } else { Fault::permanent(service, cause) }
}

fn causes(error: &(dyn Error + 'static)) -> String {
    let chain = std::iter::successors(Some(error), |error| (*error).source());
    chain.map(ToString::to_string).collect::<Vec<_>>().join(": ")
}
