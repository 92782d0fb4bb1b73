//! Kills the real server at seeded moments of one operation.

use std::time::{Duration, Instant};

use chartrier_archive::Config;
use serde_json::Value;

use super::http::{call, header, http};
use super::{Chartrier, Server, TestArchive, copy_folder};

const TIMEOUT: Duration = Duration::from_secs(120);

/// Sends the request and waits until nothing that it started runs. Tells whether it was accepted.
fn perform(url: &str, line: &str, body: &Value) -> bool {
    let Some((status, head, answer)) = call(url, line, body) else { return false };
    assert!(status < 300, "{line}: {answer}");
    let line =
        format!("HEAD /admin-external/v1/operations/{}", header(&head, "x-request-id").unwrap());
    let start = Instant::now();
    while http(url, &line, "", b"").is_some_and(|(status, ..)| status == 202)
        && start.elapsed() < TIMEOUT
    {
        std::thread::sleep(Duration::from_millis(5));
    }
    true
}

fn served(original: &tempfile::TempDir, settings: &str) -> (Chartrier, Server) {
    let chartrier = Chartrier::new();
    copy_folder(original.path(), &chartrier.path("chartrier-data"));
    chartrier.write("chartrier-data/chartrier.toml", settings);
    let server = chartrier.serve(&[]);
    (chartrier, server)
}

async fn recovered(chartrier: &Chartrier, settings: &str) -> TestArchive {
    let directory = tempfile::tempdir().unwrap();
    copy_folder(&chartrier.path("chartrier-data"), directory.path());
    TestArchive::open(directory, Config::from_toml(settings).unwrap()).reopen().await
}

/// `state` describes the archive without the ids and times of new operations. `CHARTRIER_KILLS`
/// gives the number of kills.
pub(crate) async fn is_whole_or_absent_after_kills(
    archive: TestArchive,
    settings: &str,
    (line, body): (&str, Value),
    state: impl AsyncFn(&TestArchive) -> Value,
) {
    let before = state(&archive).await;
    let (original, _) = archive.close().await;
    let (chartrier, server) = served(&original, settings);
    let start = Instant::now();
    assert!(perform(&server.url, line, &body));
    let whole_time = start.elapsed();
    drop(server);
    let after = state(&recovered(&chartrier, settings).await).await;
    assert_ne!(before, after);

    let kills: u64 = std::env::var("CHARTRIER_KILLS").map_or(2, |kills| kills.parse().unwrap());
    let mut undone = 0;
    for seed in 0..kills {
        let (chartrier, server) = served(&original, settings);
        let url = server.url.clone();
        let was_accepted = std::thread::scope(|scope| {
            let client = scope.spawn(|| perform(&url, line, &body));
            std::thread::sleep(whole_time.mul_f64(1.2 * fastrand::Rng::with_seed(seed).f64()));
            drop(server);
            client.join().unwrap()
        });
        let archive = recovered(&chartrier, settings).await;
        let found = state(&archive).await;
        assert!(found == after || found == before && !was_accepted, "kill {seed}: {found:#}");
        undone += u64::from(found == before);
        let verification = archive.call("POST", "/chartrier/v1/verifications", Value::Null).await;
        let logbook = archive.logbook(&verification.operation()).await;
        assert_eq!(logbook["#outcome"], "OK", "kill {seed}: {:#}", logbook["events"]);
    }
    println!("{line}: {kills} kills, {undone} before it counted");
}
