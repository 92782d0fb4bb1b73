//! Turns the inbox's events, which come through a queue, into ingests.

use std::time::SystemTime;

use chartrier_archive::ingest::Submission;
use chartrier_archive::logbook::Origin;
use chartrier_aws::Buckets;
use chartrier_ports::{Fault, Key, OperationId, Service, Tenant};
use percent_encoding::percent_decode_str;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::cache::CachedArchive;
use crate::rebuild;

#[derive(Deserialize)]
pub(crate) struct Messages {
    #[serde(rename = "Records")]
    messages: Vec<Message>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Message {
    message_id: String,
    body: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Creation {
    event_time: jiff::Timestamp,
    s3: Location,
}

#[derive(Deserialize)]
struct Location {
    bucket: Bucket,
    object: Object,
}

#[derive(Deserialize)]
struct Bucket {
    name: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Object {
    key: String,
    version_id: Option<String>,
    sequencer: String,
}

/// One upload to the inbox.
#[derive(Debug, PartialEq)]
pub(crate) struct Arrival {
    pub(crate) tenant: Tenant,
    pub(crate) operation: OperationId,
    pub(crate) package: Key,
}

/// Why a message goes back to the queue, and finally to the dead-letter queue.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Rejection {
    #[error("the message is not an S3 event: {0}")]
    Unreadable(#[from] serde_json::Error),
    #[error("the event is from the bucket {0:?}, which is not the inbox")]
    OtherBucket(String),
    #[error("{0:?} is not in the folder of a tenant; upload it as TENANT/NAME, such as 0/a.zip")]
    NoTenant(String),
    #[error(transparent)]
    Archive(#[from] chartrier_archive::Error),
}

fn arrivals(body: &str, inbox: &str) -> Result<Vec<Arrival>, Rejection> {
    let mut event: serde_json::Map<String, Value> = serde_json::from_str(body)?;
    // S3 sends this event to test the queue.
    if event.get("Event").is_some_and(|name| name == "s3:TestEvent") {
        return Ok(Vec::new());
    }
    let creations: Vec<Creation> =
        serde_json::from_value(event.remove("Records").unwrap_or_default())?;
    creations.into_iter().filter_map(|creation| arrival(creation, inbox).transpose()).collect()
}

/// `None` for the empty object by which a console makes a folder, and for a package that waits
/// to be named in a request.
fn arrival(creation: Creation, inbox: &str) -> Result<Option<Arrival>, Rejection> {
    let Location { bucket, object } = creation.s3;
    if bucket.name != inbox {
        return Err(Rejection::OtherBucket(bucket.name));
    }
    let path = percent_decode_str(&object.key.replace('+', " ")).decode_utf8_lossy().into_owned();
    if path.ends_with('/') || path.starts_with(Buckets::HELD) {
        return Ok(None);
    }
    let Some(tenant) = path.split_once('/').and_then(|(folder, _)| folder.parse().ok()) else {
        return Err(Rejection::NoTenant(path));
    };
    let seed = format!("{inbox}\n{path}\n{}", object.sequencer);
    Ok(Some(Arrival {
        tenant: Tenant(tenant),
        operation: OperationId::derive(SystemTime::from(creation.event_time), seed.as_bytes()),
        package: Buckets::inbox_key(&path, object.version_id.as_deref()),
    }))
}

pub(crate) async fn receive(
    cached: &CachedArchive,
    arrival: Arrival,
) -> chartrier_archive::Result<()> {
    if cached.is_closed() {
        return Err(Fault::transient(Service::Archive, rebuild::CLOSED).into());
    }
    let name = arrival.package.name().to_owned();
    let mut submission = Submission::new(arrival.package);
    submission.name = Some(name);
    cached.archive.receive(Origin::system(arrival.tenant, arrival.operation), submission).await
}

/// Answers with the messages that failed, so that only those come back.
pub(crate) async fn handle(
    batch: Messages,
    inbox: &str,
    receive: impl AsyncFn(Arrival) -> chartrier_archive::Result<()>,
) -> Value {
    let mut failures = Vec::new();
    for Message { message_id, body } in batch.messages {
        let taken = async {
            for arrival in arrivals(&body, inbox)? {
                let Arrival { tenant, operation, package } = &arrival;
                tracing::info!(%tenant, %operation, package = package.name(), "package arrived");
                receive(arrival).await?;
            }
            Ok::<(), Rejection>(())
        };
        if let Err(rejection) = taken.await {
            tracing::error!(message_id, "{rejection}");
            failures.push(json!({"itemIdentifier": message_id}));
        }
    }
    json!({"batchItemFailures": failures})
}

#[cfg(test)]
mod tests {
    use super::*;

    const INBOX: &str = "chartrier-inbox";

    fn sample() -> String {
        let batch: Messages =
            serde_json::from_str(include_str!("../../events/intake.json")).unwrap();
        batch.messages[0].body.clone()
    }

    #[test]
    fn an_event_names_one_operation_and_a_new_upload_another() {
        let [first] = &arrivals(&sample(), INBOX).unwrap()[..] else { panic!() };
        assert_eq!((first.tenant, first.package.name()), (Tenant(0), "versement été 1+1.zip"));
        assert_eq!(&arrivals(&sample(), INBOX).unwrap()[0], first);
        let again = sample().replace("0065A1B2C3", "0065A1B2C4").replace("Zk3version", "other");
        let again = &arrivals(&again, INBOX).unwrap()[0];
        assert!(again.operation != first.operation && again.package != first.package);
    }

    #[test]
    fn folders_and_test_events_are_ignored_and_the_rest_is_rejected_with_its_cause() {
        let held = sample().replace("0/versement", "held/0/versement");
        for harmless in [sample().replace(".zip", "/"), held, r#"{"Event": "s3:TestEvent"}"#.into()]
        {
            assert_eq!(arrivals(&harmless, INBOX).unwrap(), []);
        }
        for (body, cause) in [
            ("{}".into(), "not an S3 event"),
            ("poison".into(), "not an S3 event"),
            (sample().replace("0/versement", "versement"), "TENANT/NAME"),
            (sample().replace("0/versement", "-1/versement"), "TENANT/NAME"),
            (sample().replace(INBOX, "other"), "not the inbox"),
        ] {
            assert!(arrivals(&body, INBOX).unwrap_err().to_string().contains(cause), "{body}");
        }
    }

    #[tokio::test]
    async fn only_the_messages_that_failed_come_back() {
        let message = |id: &str, body| Message { message_id: id.into(), body };
        let messages = vec![message("bad", "?".into()), message("good", sample())];
        let answer = handle(Messages { messages }, INBOX, async |_| Ok(())).await;
        assert_eq!(answer, json!({"batchItemFailures": [{"itemIdentifier": "bad"}]}));
    }
}
