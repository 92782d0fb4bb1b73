//! Writing through `_bulk`, where each item has its own outcome.

use chartrier_ports::{Fault, Tenant};
use chartrier_query::Document;
use opensearch::http::Method;
use serde_json::{Value, json};

use crate::client::{self, ATTEMPTS, Client, malformed};
use crate::mapping::{self, Mapping};

/// Half of what the smallest instances of Amazon OpenSearch Service accept.
const REQUEST_BYTES: usize = 5 << 20;
const REQUEST_ITEMS: usize = 2000;

pub(crate) struct Item {
    key: String,
    lines: String,
}

impl Item {
    pub(crate) fn put(mapping: Mapping, tenant: Tenant, document: &Document) -> Self {
        let key = format!("{tenant}/{}", document.id);
        // OpenSearch would otherwise replace a missing index by one with a guessed mapping.
        let action = json!({"index": {
            "_id": key, "version": document.version, "version_type": "external_gte",
            "require_alias": mapping == Mapping::Current,
        }});
        Self { key, lines: format!("{action}\n{}\n", mapping::source(mapping, tenant, document)) }
    }

    pub(crate) fn delete(tenant: Tenant, id: &str) -> Self {
        let key = format!("{tenant}/{id}");
        Self { lines: format!("{}\n", json!({"delete": {"_id": key}})), key }
    }
}

pub(crate) async fn write(
    client: &Client,
    index: &str,
    items: impl Iterator<Item = Item>,
) -> Result<(), Fault> {
    let (mut batch, mut bytes) = (Vec::new(), 0);
    for item in items {
        if bytes + item.lines.len() > REQUEST_BYTES || batch.len() == REQUEST_ITEMS {
            write_batch(client, index, std::mem::take(&mut batch)).await?;
            bytes = 0;
        }
        bytes += item.lines.len();
        batch.push(item);
    }
    write_batch(client, index, batch).await
}

async fn write_batch(client: &Client, index: &str, mut items: Vec<Item>) -> Result<(), Fault> {
    let mut attempt = 0;
    while !items.is_empty() {
        attempt += 1;
        let refused = send(client, index, items).await?;
        match refused.first() {
            Some((_, fault)) if attempt == ATTEMPTS => return Err(fault.clone()),
            Some(_) => client::pause(attempt).await,
            None => {}
        }
        items = refused.into_iter().map(|(item, _)| item).collect();
    }
    Ok(())
}

/// Returns the items that are worth sending again, and why they failed.
async fn send(client: &Client, index: &str, items: Vec<Item>) -> Result<Vec<(Item, Fault)>, Fault> {
    let body: String = items.iter().map(|item| item.lines.as_str()).collect();
    let path = format!("{index}/_bulk");
    let answer =
        client.send(Method::Post, &path, "application/x-ndjson", Some(body.into())).await?;
    let outcomes = answer["items"].as_array().filter(|outcomes| outcomes.len() == items.len());
    let (mut refused, mut conflicts) = (Vec::new(), Vec::new());
    for (item, outcome) in items.into_iter().zip(outcomes.ok_or_else(|| malformed("items"))?) {
        let is_deletion = outcome.get("delete").is_some();
        let outcome = &outcome[if is_deletion { "delete" } else { "index" }];
        match outcome["status"].as_u64().ok_or_else(|| malformed("status"))? {
            200 | 201 => {}
            404 if is_deletion => {}
            409 if !is_deletion => conflicts.push(item),
            status => match client::refusal(status, &format!("{}: {}", item.key, outcome["error"]))
            {
                fault if fault.is_transient() => refused.push((item, fault)),
                fault => return Err(fault),
            },
        }
    }
    for item in absent(client, index, conflicts).await? {
        let fault = client::transient(format!("{} was deleted a moment ago", item.key));
        refused.push((item, fault));
    }
    Ok(refused)
}

/// A conflict means that a later version is there, which is fine, or was there until a deletion
/// that OpenSearch will soon forget.
async fn absent(client: &Client, index: &str, items: Vec<Item>) -> Result<Vec<Item>, Fault> {
    if items.is_empty() {
        return Ok(items);
    }
    let keys: Vec<&str> = items.iter().map(|item| item.key.as_str()).collect();
    let path = format!("{index}/_mget?_source=false");
    let answer = client.json(Method::Post, &path, Some(&json!({"ids": keys}))).await?;
    let is_absent =
        |(place, _): &(usize, Item)| answer["docs"][place]["found"] != Value::Bool(true);
    Ok(items.into_iter().enumerate().filter(is_absent).map(|(_, item)| item).collect())
}
