//! What a supervisor asks of the server: whether it is ready, and its metrics.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use axum::Router;
use axum::body::{Body, to_bytes};
use axum::extract::{Request, State};
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use chartrier_archive::Archive;
use chartrier_ports::Tenant;

use super::limits::Limits;

const READINESS_TIMEOUT: Duration = Duration::from_secs(5);
const TENANT: &str = "X-Tenant-Id";
/// The upper bounds of the histogram of durations, in seconds.
const BUCKETS: [f64; 6] = [0.01, 0.05, 0.25, 1.0, 10.0, f64::INFINITY];

struct Traffic {
    admin_tenant: Tenant,
    limits: Limits,
    /// By the first digit of the status, from 1.
    answers: [AtomicU64; 5],
    durations: [AtomicU64; BUCKETS.len()],
    microseconds: AtomicU64,
}

/// Adds the readiness route, and counts the requests of all the others.
pub(super) fn monitored(router: Router, archive: Arc<Archive>, limits: Limits) -> Router {
    let traffic = Traffic {
        admin_tenant: archive.config().admin_tenant,
        limits,
        answers: Default::default(),
        durations: Default::default(),
        microseconds: AtomicU64::default(),
    };
    router
        .layer(from_fn_with_state(Arc::new(traffic), count))
        .route("/chartrier/v1/ready", get(move || readiness(archive)))
}

/// Anybody may ask, so the cause goes to the log alone.
async fn readiness(archive: Arc<Archive>) -> impl IntoResponse {
    let checked = tokio::time::timeout(READINESS_TIMEOUT, archive.check_readiness()).await;
    let checked =
        checked.map_or_else(|late| Err(late.to_string()), |it| it.map_err(|e| e.to_string()));
    let status = match checked {
        Ok(()) => StatusCode::NO_CONTENT,
        Err(cause) => {
            tracing::warn!("the archive is not ready: {cause}");
            StatusCode::SERVICE_UNAVAILABLE
        }
    };
    (status, [(header::CACHE_CONTROL, "no-store")])
}

async fn count(State(traffic): State<Arc<Traffic>>, request: Request, next: Next) -> Response {
    let started = Instant::now();
    let response = match request.uri().path() {
        "/metrics" => traffic.metrics(request, next).await,
        _ => next.run(request).await,
    };
    traffic.note(response.status(), started.elapsed());
    response
}

impl Traffic {
    fn note(&self, status: StatusCode, duration: Duration) {
        self.answers[usize::from(status.as_u16() / 100).clamp(1, 5) - 1].fetch_add(1, Relaxed);
        for (bound, count) in BUCKETS.iter().zip(&self.durations) {
            count.fetch_add((duration.as_secs_f64() <= *bound).into(), Relaxed);
        }
        self.microseconds.fetch_add(duration.as_micros() as u64, Relaxed);
    }

    /// The API admits the caller and gives the tenant's metrics. Those of the server span every
    /// tenant, so they are added for the administration tenant alone.
    async fn metrics(&self, mut request: Request, next: Next) -> Response {
        let admin = HeaderValue::from(self.admin_tenant.0);
        // Prometheus sets a parameter more easily than a header.
        let mut parameters = request.uri().query().unwrap_or_default().split('&');
        let named = parameters.find_map(|pair| pair.strip_prefix("tenant=")?.parse().ok());
        let is_admin =
            *request.headers_mut().entry(TENANT).or_insert(named.unwrap_or(admin.clone())) == admin;
        let response = next.run(request).await;
        if !is_admin || response.status() != StatusCode::OK {
            return response;
        }
        let (mut head, body) = response.into_parts();
        let Ok(of_tenant) = to_bytes(body, usize::MAX).await else {
            return StatusCode::INTERNAL_SERVER_ERROR.into_response();
        };
        head.headers.remove(header::CONTENT_LENGTH);
        Response::from_parts(head, Body::from([&of_tenant, self.render().as_bytes()].concat()))
    }

    fn render(&self) -> String {
        let answers = self.answers.iter().zip(1..);
        let answers = answers
            .map(|(count, class)| format!("{{status=\"{class}xx\"}} {}", count.load(Relaxed)));
        let counts = self.durations.each_ref().map(|count| count.load(Relaxed));
        let buckets = BUCKETS.iter().zip(counts).map(|(bound, count)| {
            format!("_bucket{{le=\"{}\"}} {count}", bound.to_string().replace("inf", "+Inf"))
        });
        let totals = [
            format!("_sum {}", self.microseconds.load(Relaxed) as f64 / 1e6),
            format!("_count {}", counts[BUCKETS.len() - 1]),
        ];
        let one = |value: usize| vec![format!(" {value}")];
        let families = [
            ("requests_total", "counter", "Requests answered", answers.collect()),
            (
                "request_duration_seconds",
                "histogram",
                "Time until an answer starts",
                buckets.chain(totals).collect(),
            ),
            ("connections", "gauge", "Open connections", one(self.limits.open_connections())),
            (
                "connections_limit",
                "gauge",
                "The most that may be open",
                one(self.limits.most_connections),
            ),
        ];
        let texts = families.map(|(name, kind, help, samples)| {
            let name = format!("chartrier_http_{name}");
            let samples: String =
                samples.iter().map(|sample| format!("{name}{sample}\n")).collect();
            format!("# HELP {name} {help}.\n# TYPE {name} {kind}\n{samples}")
        });
        texts.concat()
    }
}
