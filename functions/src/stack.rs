//! Assembles the archive from the resources of the stack.

use std::sync::Arc;

use chartrier_archive::proof::Safeguards;
use chartrier_archive::{Archive, Config};
use chartrier_aws::{
    Buckets, Connection, DynamoRecords, Outlets, S3Blobs, Secret, StepFunctionsRunner,
};
use chartrier_clamd::Clamd;
use chartrier_opensearch::OpenSearchIndex;
use chartrier_ports::{Ports, Scanner};
use lambda_runtime::Error;

use crate::api::PublicAddress;
use crate::environment::{list, number, optional, required};
use crate::function::Function;
use crate::machine::MOST_LANES;
use crate::queue::{QueuedRunner, Slots};
use crate::settings;

pub(crate) struct Stack {
    pub(crate) function: Function,
    pub(crate) aws: Connection,
    pub(crate) blobs: S3Blobs,
    pub(crate) records: Arc<DynamoRecords>,
    pub(crate) runner: Arc<StepFunctionsRunner>,
    pub(crate) queue: Arc<QueuedRunner>,
    /// The most functions that work at once on one stage of one operation.
    pub(crate) lanes: u32,
    pub(crate) inbox: String,
    pub(crate) address: PublicAddress,
    /// Only the API has these two.
    pub(crate) token: Option<Secret>,
    pub(crate) provider_secret: Option<Secret>,
    seal_secret: Option<Arc<Secret>>,
    replicas: Vec<(String, Arc<S3Blobs>)>,
    ports: Ports,
    config: Config,
}

fn index(aws: &Connection) -> Result<OpenSearchIndex, Error> {
    let index = OpenSearchIndex::new(&required("SEARCH_URL")?, &required("STACK")?)?;
    let index = index.sharded(number("SEARCH_SHARDS", 4, 1)?, number("SEARCH_REPLICAS", 1, 0)?);
    Ok(match optional("SEARCH_SIGNED") {
        Some(_) => index.signed(aws.region(), aws.credentials())?,
        None => index,
    })
}

fn scanner(config: &Config) -> Option<Arc<dyn Scanner>> {
    Some(Arc::new(Clamd::new(config.antivirus.address.as_ref()?, config.antivirus.max_bytes)))
}

/// Each with the name of its bucket.
fn replicas(aws: &Connection) -> Vec<(String, Arc<S3Blobs>)> {
    let mut regions = list("REPLICA_REGIONS").into_iter();
    let open = |arn: String| {
        let bucket = arn.rsplit(':').next().unwrap_or_default().to_owned();
        let region = regions.next().filter(|region| !region.is_empty());
        let aws = region.map_or_else(|| aws.clone(), |region| aws.in_region(region));
        (bucket.clone(), Arc::new(S3Blobs::in_bucket(&aws, bucket)))
    };
    list("REPLICAS").into_iter().map(open).collect()
}

impl Stack {
    pub(crate) fn from_env() -> Result<Self, Error> {
        let aws = Connection::from_env()?;
        let config = settings::read(&aws)?;
        let inbox = required("INBOX_BUCKET")?;
        let (store, staging) = (required("STORE_BUCKET")?, required("STAGING_BUCKET")?);
        let blobs = S3Blobs::new(&aws, Buckets { store, staging, inbox: inbox.clone() });
        let outlets = Outlets {
            state_machine_arn: required("STATE_MACHINE")?,
            outbox_bucket: required("OUTBOX_BUCKET")?,
            finished_queue_url: required("FINISHED_QUEUE")?,
        };
        let runner = Arc::new(StepFunctionsRunner::new(&aws, blobs.clone(), outlets));
        let records = Arc::new(DynamoRecords::new(&aws, required("TABLE")?));
        let mut ports = Ports {
            blobs: Arc::new(blobs.clone()),
            records: records.clone(),
            index: Arc::new(index(&aws)?),
            runner: runner.clone(),
            scanner: scanner(&config),
        };
        let slots = Slots {
            ingests: number("MAX_INGESTS", 12, 1)? as usize,
            jobs: number("MAX_JOBS", 4, 1)? as usize,
        };
        let engine = Arc::new(Archive::new(ports.clone(), config.clone()));
        let queue = Arc::new(QueuedRunner::new(runner.clone(), records.clone(), engine, slots));
        ports.runner = queue.clone();
        let secret = |name| optional(name).map(|id| Secret::new(&aws, id));
        Ok(Self {
            function: serde_json::from_value(required("FUNCTION")?.into())?,
            address: PublicAddress::of(&optional("PUBLIC_URL").unwrap_or_default())?,
            token: secret("TOKEN_SECRET"),
            provider_secret: secret("PROVIDER_SECRET"),
            seal_secret: secret("SEAL_SECRET").map(Arc::new),
            replicas: replicas(&aws),
            aws,
            blobs,
            records,
            runner,
            queue,
            lanes: number("MAX_LANES", MOST_LANES, 1)?.min(MOST_LANES),
            inbox,
            ports,
            config,
        })
    }

    /// A handle with empty caches.
    pub(crate) fn archive(
        &self,
        admin_token: Option<&str>,
        provider_secret: Option<&str>,
    ) -> Archive {
        let (mut config, mut safeguards) = (self.config.clone(), Safeguards::default());
        if let Some(token) = admin_token {
            config.access.set_admin_token(token);
        }
        if let Some(secret) = provider_secret {
            config.access.set_provider_secret(secret);
        }
        if let Some(secret) = self.seal_secret.clone() {
            safeguards = safeguards.with_secret(move || {
                let secret = secret.clone();
                async move { secret.read().await }
            });
        }
        for (name, blobs) in &self.replicas {
            safeguards = safeguards.with_replica(name, blobs.clone());
        }
        Archive::with_safeguards(self.ports.clone(), config, safeguards)
    }
}
