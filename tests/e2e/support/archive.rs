//! A real local archive inside the test's process, reached through its REST routes.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use axum::body::{Body, Bytes};
use axum::http::request::Builder;
use axum::http::{HeaderMap, Request};
use chartrier_archive::{Archive, Config};
use chartrier_local::{DataFolder, RetryPolicy};
use chartrier_ports::{Engine, Scanner};
use serde_json::{Value, json};
use tempfile::TempDir;
use tower::ServiceExt;

use super::faults::Faults;
use super::{Sip, files_under};

pub(crate) struct TestArchive {
    pub(crate) archive: Arc<Archive>,
    pub(crate) folder: DataFolder,
    pub(crate) faults: Arc<Faults>,
    /// The tenant of the requests.
    pub(crate) tenant: u32,
    pub(crate) directory: TempDir,
}

#[derive(Debug)]
pub(crate) struct Answer {
    pub(crate) status: u16,
    pub(crate) headers: HeaderMap,
    pub(crate) body: Bytes,
}

pub(crate) struct Ingested {
    pub(crate) operation: String,
    /// In Vitam's shape, in French.
    pub(crate) logbook: Value,
    pub(crate) reply: String,
}

impl TestArchive {
    pub(crate) async fn new() -> Self {
        Self::with_config("").await
    }

    pub(crate) async fn with_config(toml: &str) -> Self {
        let archive = Self::open(tempfile::tempdir().unwrap(), Config::from_toml(toml).unwrap());
        archive.archive.recover().await.unwrap();
        archive
    }

    /// Opens a data folder without recovering anything. Retries do not wait.
    pub(crate) fn open(directory: TempDir, mut config: Config) -> Self {
        config.contents.parser = Some(env!("CARGO_BIN_EXE_chartrier").into());
        config.preservation.launcher.clone_from(&config.contents.parser);
        config.preservation.work_folder = Some(directory.path().join("griffin-work"));
        let retry = RetryPolicy { retries: config.retry.retries, delay: Duration::ZERO };
        let folder = DataFolder::open(directory.path(), retry).unwrap();
        let clamd = |address: &String| {
            Arc::new(chartrier_clamd::Clamd::new(address, config.antivirus.max_bytes))
                as Arc<dyn Scanner>
        };
        let faults = Arc::new(Faults::default());
        let ports = faults.wrap(folder.ports(config.antivirus.address.as_ref().map(clamd)));
        let archive = Arc::new(Archive::new(ports, config));
        folder.runner().attach(Arc::downgrade(&(archive.clone() as Arc<dyn Engine>)));
        Self { archive, folder, faults, tenant: 0, directory }
    }

    /// The same archive with a key, once it has sealed what it holds.
    pub(crate) async fn with_a_seal(self) -> Self {
        let (directory, config) = self.close().await;
        let archive = crate::proof::guarded(directory, config, None);
        archive.archive.recover().await.unwrap();
        let sealing = archive.call("POST", "/chartrier/v1/seals", Value::Null).await;
        assert_eq!(archive.logbook(&sealing.operation()).await["#outcome"], "OK");
        archive
    }

    /// Closes the archive and gives its folder back.
    pub(crate) async fn close(self) -> (TempDir, Config) {
        self.idle().await;
        // The task that renewed the last lock holds the archive until the runtime drops it.
        tokio::task::yield_now().await;
        (self.directory, self.archive.config().clone())
    }

    /// As after a restart, recovery included.
    pub(crate) async fn reopen(self) -> Self {
        let (directory, config) = self.close().await;
        let archive = Self::open(directory, config);
        archive.archive.recover().await.unwrap();
        archive.idle().await;
        archive
    }

    /// Waits until no operation runs.
    pub(crate) async fn idle(&self) {
        self.folder.runner().idle().await;
    }

    pub(crate) fn path(&self, relative: &str) -> PathBuf {
        self.directory.path().join(relative)
    }

    /// The names of the store's files that an operation wrote, and any that staging still holds.
    pub(crate) fn left_by(&self, operation: &str) -> Vec<String> {
        let stored =
            files_under(&self.path("store")).into_iter().filter(|path| path.contains(operation));
        let names = stored.map(|path| path.rsplit('/').next().unwrap().to_owned());
        names.chain(files_under(&self.path("staging"))).collect()
    }

    /// A request by the administrator.
    pub(crate) fn request(&self, method: &str, path: &str) -> Builder {
        Request::builder()
            .method(method)
            .uri(path)
            .header("X-Tenant-Id", self.tenant)
            .extension(chartrier_api::Trusted)
    }

    pub(crate) async fn send(&self, request: Builder, body: impl Into<Body>) -> Answer {
        let router = chartrier_api::router((*self.archive).clone());
        let (head, body) =
            router.oneshot(request.body(body.into()).unwrap()).await.unwrap().into_parts();
        Answer {
            status: head.status.as_u16(),
            headers: head.headers,
            body: axum::body::to_bytes(body, usize::MAX).await.unwrap(),
        }
    }

    pub(crate) async fn call(&self, method: &str, path: &str, body: Value) -> Answer {
        let request = self
            .request(method, path)
            .header("Content-Type", "application/json")
            .header("Accept", "application/json");
        self.send(request, body.to_string()).await
    }

    pub(crate) async fn post_file(&self, path: &str, bytes: impl Into<Body>) -> Answer {
        self.send(
            self.request("POST", path).header("Content-Type", "application/octet-stream"),
            bytes,
        )
        .await
    }

    pub(crate) async fn download(&self, path: &str) -> Answer {
        self.send(
            self.request("GET", path).header("Accept", "application/octet-stream"),
            Body::empty(),
        )
        .await
    }

    pub(crate) fn ingest_request(&self, workflow: &str) -> Builder {
        let request =
            self.request("POST", "/ingest-external/v1/ingests").header("X-Context-Id", workflow);
        request.header("Content-Type", "application/octet-stream")
    }

    pub(crate) async fn ingest(&self, sip: &Sip) -> Ingested {
        self.ingest_as("DEFAULT_WORKFLOW", sip.zip()).await
    }

    pub(crate) async fn ingest_as(&self, workflow: &str, package: Vec<u8>) -> Ingested {
        let answer =
            self.send(self.ingest_request(workflow).header("X-Action", "RESUME"), package).await;
        assert_eq!(answer.status, 202, "{answer:?}");
        self.ingested(&answer.operation()).await
    }

    /// Waits for an ingest and fetches what it left.
    pub(crate) async fn ingested(&self, operation: &str) -> Ingested {
        let logbook = self.logbook(operation).await;
        let reply = self
            .download(&format!("/ingest-external/v1/ingests/{operation}/archivetransferreply"))
            .await;
        assert_eq!(reply.status, 200, "{reply:?}");
        Ingested { operation: operation.into(), logbook, reply: reply.text() }
    }

    /// The logbook of an operation, once nothing runs.
    pub(crate) async fn logbook(&self, operation: &str) -> Value {
        self.idle().await;
        self.read(&format!("logbookoperations/{operation}")).await
    }

    /// One record of the access API, such as `units/ID`.
    pub(crate) async fn read(&self, path: &str) -> Value {
        self.call("GET", &format!("/access-external/v1/{path}"), json!({"$projection": {}}))
            .await
            .results()
            .remove(0)
    }

    /// All the units of the tenant, in the order of their ids.
    pub(crate) async fn units(&self) -> Vec<Value> {
        self.everything("units").await
    }

    pub(crate) async fn groups(&self) -> Vec<Value> {
        self.everything("objects").await
    }

    async fn everything(&self, collection: &str) -> Vec<Value> {
        let query = json!({"$query": [{"$exists": "#id"}], "$projection": {}});
        let answer = self.call("GET", &format!("/access-external/v1/{collection}"), query).await;
        assert_eq!(
            answer.json()["$hits"]["total"],
            answer.results().len(),
            "index and records disagree"
        );
        answer.results()
    }

    /// The only unit of this title.
    pub(crate) async fn unit(&self, title: &str) -> Value {
        let mut units = self.units().await;
        units.retain(|unit| unit["Title"] == title);
        assert_eq!(units.len(), 1, "units titled {title}");
        units.remove(0)
    }

    pub(crate) async fn unit_id(&self, title: &str) -> String {
        self.unit(title).await["#id"].as_str().unwrap().into()
    }
}

impl Answer {
    pub(crate) fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into()
    }

    pub(crate) fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap_or_else(|_| panic!("not JSON: {self:?}"))
    }

    /// The results of an envelope, which the answer must be.
    pub(crate) fn results(&self) -> Vec<Value> {
        self.json()["$results"].as_array().unwrap_or_else(|| panic!("no results: {self:?}")).clone()
    }

    pub(crate) fn operation(&self) -> String {
        self.headers["X-Request-Id"].to_str().unwrap().into()
    }
}

impl Ingested {
    pub(crate) fn events(&self) -> &[Value] {
        self.logbook["events"].as_array().unwrap()
    }

    pub(crate) fn outcome(&self) -> &str {
        self.events().last().unwrap()["outcome"].as_str().unwrap()
    }

    /// The first event of this type.
    pub(crate) fn event(&self, kind: &str) -> &Value {
        let found = self.events().iter().find(|event| event["evType"] == kind);
        found.unwrap_or_else(|| panic!("no {kind} beside {:?}", self.problems()))
    }

    /// The code and message of each event that is not `OK`.
    pub(crate) fn problems(&self) -> Vec<String> {
        let events = self.events().iter().filter(|event| event["outcome"] != "OK");
        events
            .map(|event| {
                format!(
                    "{} {}",
                    event["outDetail"].as_str().unwrap(),
                    event["outMessg"].as_str().unwrap()
                )
            })
            .collect()
    }

    #[track_caller]
    pub(crate) fn accepted(self) -> Self {
        assert!(matches!(self.outcome(), "OK" | "WARNING"), "{:#?}", self.problems());
        self
    }

    /// Asserts a refusal with this `outDetail`, in the logbook and in the reply.
    #[track_caller]
    pub(crate) fn refused(self, detail: &str) -> Self {
        assert_eq!(self.outcome(), "KO");
        assert!(
            self.events().iter().any(|event| event["outDetail"] == detail),
            "no {detail} in {:#?}",
            self.problems()
        );
        assert!(
            self.reply.contains("<ReplyCode>KO</ReplyCode>") && self.reply.contains(detail),
            "{}",
            self.reply
        );
        self
    }
}
