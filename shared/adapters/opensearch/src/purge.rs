//! Asks OpenSearch to rewrite the segments that hold deleted documents.

use chartrier_ports::Fault;
use opensearch::http::Method;
use serde_json::json;

use crate::client::Client;

/// The merge goes on after this returns, as it may outlast a function.
pub(crate) async fn expunge_deletes(client: &Client, indexes: &str) -> Result<(), Fault> {
    // By default, a segment with up to 10% of deleted documents is left alone.
    let settings = json!({"index.merge.policy.expunge_deletes_allowed": 0});
    let merge = "_forcemerge?only_expunge_deletes=true&wait_for_completion=false&";
    for (method, call, body) in [
        (Method::Put, "_settings?", Some(&settings)),
        // This empties the transaction log.
        (Method::Post, "_flush?", None),
        (Method::Post, merge, None),
    ] {
        let path = format!("{indexes}/{call}ignore_unavailable=true");
        match client.json(method, &path, body).await {
            Err(fault) if fault.is_transient() => return Err(fault),
            // A domain that does not offer the call would block the tenant for ever.
            Err(fault) => {
                tracing::warn!("deleted documents stay until their segment is merged: {fault}")
            }
            Ok(_) => {}
        }
    }
    Ok(())
}
