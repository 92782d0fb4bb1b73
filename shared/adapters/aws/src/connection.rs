use std::collections::BTreeMap;
use std::time::Duration;

use aws_credential_types::Credentials;
use aws_credential_types::provider::SharedCredentialsProvider;
use aws_sdk_s3::config::BehaviorVersion;
use aws_sdk_s3::config::retry::RetryConfig;
use aws_sdk_s3::config::timeout::TimeoutConfig;
use aws_smithy_http_client::tls::{Provider, rustls_provider::CryptoMode};
use aws_types::SdkConfig;
use aws_types::region::Region;
use chartrier_ports::{Fault, Service};

use crate::meter::Meter;

/// The SDK repeats a throttled or broken request this often before the fault reaches the runner.
const ATTEMPTS: u32 = 6;
const FIRST_BACKOFF: Duration = Duration::from_millis(200);
const CONNECT_TIMEOUT: Duration = Duration::from_secs(10);
const READ_TIMEOUT: Duration = Duration::from_secs(120);

/// What every adapter shares: credentials, region, connections and the count of requests.
#[derive(Clone)]
pub struct Connection {
    pub(crate) config: SdkConfig,
    pub(crate) meter: Meter,
    credentials: Credentials,
}

impl Connection {
    /// Reads the variables that Lambda sets, and `AWS_ENDPOINT_URL`. It looks nowhere else.
    pub fn from_env() -> Result<Self, Fault> {
        let optional = |name: &str| std::env::var(name).ok().filter(|value| !value.is_empty());
        let required = |name: &str| {
            optional(name)
                .ok_or_else(|| Fault::permanent(Service::Archive, format!("{name} is not set")))
        };
        let credentials = Credentials::new(
            required("AWS_ACCESS_KEY_ID")?,
            required("AWS_SECRET_ACCESS_KEY")?,
            optional("AWS_SESSION_TOKEN"),
            None,
            "environment",
        );
        Ok(Self::new(credentials, required("AWS_REGION")?, optional("AWS_ENDPOINT_URL")))
    }

    pub(crate) fn new(credentials: Credentials, region: String, endpoint: Option<String>) -> Self {
        let client = aws_smithy_http_client::Builder::new()
            .tls_provider(Provider::Rustls(CryptoMode::Ring))
            .build_https();
        let retries =
            RetryConfig::standard().with_max_attempts(ATTEMPTS).with_initial_backoff(FIRST_BACKOFF);
        let timeouts = TimeoutConfig::builder()
            .connect_timeout(CONNECT_TIMEOUT)
            .read_timeout(READ_TIMEOUT)
            .build();
        let mut config = SdkConfig::builder()
            .behavior_version(BehaviorVersion::latest())
            .credentials_provider(SharedCredentialsProvider::new(credentials.clone()))
            .region(Region::new(region))
            .http_client(client)
            .retry_config(retries)
            .timeout_config(timeouts);
        config.set_endpoint_url(endpoint);
        Self { config: config.build(), meter: Meter::default(), credentials }
    }

    /// The same connection, to the services of another region.
    #[must_use]
    pub fn in_region(&self, region: String) -> Self {
        let config = self.config.to_builder().region(Region::new(region)).build();
        Self { config, ..self.clone() }
    }

    pub fn region(&self) -> &str {
        self.config.region().map_or("", Region::as_ref)
    }

    /// For a client of another service to sign with.
    pub fn credentials(&self) -> Credentials {
        self.credentials.clone()
    }

    /// The requests sent, by `Service:Operation`, and the DynamoDB units used since the last call.
    pub fn take_usage(&self) -> BTreeMap<String, f64> {
        self.meter.take()
    }
}
