//! The real binary, killed or out of room, and its system calls.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::net::TcpStream;
use std::process::Command;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use super::*;
use crate::support::{Chartrier, Server, skip};

const KILLS_PER_ARCHIVE: u64 = 20;
const UNITS: &str = "/access-external/v1/units";

/// The status, the head and the body of an answer; `None` if the server died first.
fn http(url: &str, line: &str, headers: &str, body: &[u8]) -> Option<(u16, String, Value)> {
    let mut stream = TcpStream::connect(url.trim_start_matches("http://")).ok()?;
    let head = format!(
        "{line} HTTP/1.0\r\nHost: 127.0.0.1\r\nAuthorization: Bearer {}\r\nX-Tenant-Id: 0\r\n{headers}Content-Length: {}\r\n\r\n",
        Server::TOKEN,
        body.len()
    );
    stream.write_all(&[head.as_bytes(), body].concat()).ok()?;
    let mut answer = String::new();
    stream.read_to_string(&mut answer).ok()?;
    let (head, body) = answer.split_once("\r\n\r\n")?;
    Some((
        head.get(9..12)?.parse().ok()?,
        head.into(),
        serde_json::from_str(body).unwrap_or_default(),
    ))
}

fn call(url: &str, line: &str, body: &Value) -> Option<(u16, String, Value)> {
    http(
        url,
        line,
        "Content-Type: application/json\r\nAccept: application/json\r\n",
        body.to_string().as_bytes(),
    )
}

fn header<'a>(head: &'a str, name: &str) -> Option<&'a str> {
    head.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(": "))
}

/// What the archive has told its clients.
#[derive(Default)]
struct Acknowledged {
    ingests: Mutex<BTreeSet<String>>,
    refusals: Mutex<BTreeSet<String>>,
    /// The counter that the unit `Budget` was last given, and the last one that was sent.
    counter: AtomicU64,
    sent: AtomicU64,
}

impl Acknowledged {
    fn ingest(&self, url: &str, package: &[u8], stop: &AtomicBool) -> Option<()> {
        let headers = "X-Context-Id: DEFAULT_WORKFLOW\r\nX-Action: RESUME\r\nContent-Type: application/octet-stream\r\n";
        let (_, head, _) = http(url, "POST /ingest-external/v1/ingests", headers, package)
            .filter(|(status, ..)| *status == 202)?;
        let id = header(&head, "x-request-id")?;
        while !stop.load(Ordering::SeqCst) {
            let (status, head, _) =
                http(url, &format!("HEAD /admin-external/v1/operations/{id}"), "", b"")?;
            if status == 200 {
                let accepted =
                    matches!(header(&head, "x-global-execution-status")?, "OK" | "WARNING");
                if accepted { &self.ingests } else { &self.refusals }
                    .lock()
                    .unwrap()
                    .insert(id.into());
                return accepted.then_some(());
            }
            std::thread::sleep(Duration::from_millis(10));
        }
        None
    }

    fn update(&self, url: &str, unit: &str) -> Option<()> {
        let counter = self.sent.fetch_add(1, Ordering::SeqCst) + 1;
        let action = json!({"$action": [{"$set": {"Description": counter.to_string(), "Tag": [counter.to_string()]}}]});
        call(url, &format!("PUT {UNITS}/{unit}"), &action).filter(|(status, ..)| *status == 200)?;
        self.counter.store(counter, Ordering::SeqCst);
        Some(())
    }

    /// Asserts that all of it shows and nothing shows in part. Returns the first `Budget`.
    fn assert_kept(&self, url: &str, context: &str) -> String {
        let (_, _, answer) = call(url, &format!("GET {UNITS}"), &everything()).expect(context);
        let units = answer["$results"].as_array().expect(context);
        let mut by_ingest = BTreeMap::<&str, usize>::new();
        units
            .iter()
            .for_each(|unit| *by_ingest.entry(unit["#opi"].as_str().unwrap()).or_default() += 1);
        assert!(by_ingest.values().all(|units| *units == 3), "{context}: {by_ingest:?}");
        for id in self.ingests.lock().unwrap().iter() {
            assert!(by_ingest.contains_key(&**id), "{context}: {id} is lost");
        }
        for id in self.refusals.lock().unwrap().iter() {
            assert!(!by_ingest.contains_key(&**id), "{context}: {id} was refused");
        }
        let budget = units.iter().find(|unit| unit["Title"] == "Budget").unwrap();
        assert_eq!(budget["Description"], budget["Tag"][0], "{context}");
        let counter = budget["Description"].as_str().map_or(0, |counter| counter.parse().unwrap());
        assert!(counter >= self.counter.load(Ordering::SeqCst), "{context}: an update is lost");
        budget["#id"].as_str().unwrap().into()
    }

    /// Two clients ingest and one updates, each until it fails, while `meanwhile` runs.
    fn under_load(
        &self,
        url: &str,
        unit: &str,
        package: &[u8],
        meanwhile: impl FnOnce(&AtomicBool),
    ) {
        let stop = AtomicBool::new(false);
        let rounds = || std::iter::repeat(()).take_while(|()| !stop.load(Ordering::SeqCst));
        std::thread::scope(|scope| {
            for _ in 0..2 {
                scope.spawn(|| rounds().try_for_each(|()| self.ingest(url, package, &stop)));
            }
            scope.spawn(|| rounds().try_for_each(|()| self.update(url, unit)));
            meanwhile(&stop);
        });
    }

    /// Once recovery is over: all is kept, and a verification finds nothing.
    fn assert_recovered(&self, chartrier: &Chartrier, context: &str) {
        chartrier.succeed(&["search", "budget"]);
        assert_eq!(chartrier.json(&["verify"])["tenants"][0]["outcome"], "OK", "{context}");
        assert_eq!(files_under(&chartrier.path("chartrier-data/staging")), [""; 0], "{context}");
        self.assert_kept(&chartrier.serve(&[]).url, context);
        let counts = (self.ingests.lock().unwrap().len(), self.counter.load(Ordering::SeqCst));
        println!("{context}: {} ingests acknowledged, updates up to {}", counts.0, counts.1);
    }
}

fn with_one_ingest() -> Chartrier {
    let chartrier = Chartrier::new();
    chartrier.write("sip.zip", Sip::sample().zip());
    chartrier.succeed(&["ingest", "sip.zip"]);
    chartrier
}

#[test]
fn killed_at_seeded_moments_it_keeps_what_it_acknowledged_and_shows_nothing_partial() {
    let kills: u64 = std::env::var("CHARTRIER_KILLS").map_or(6, |kills| kills.parse().unwrap());
    let package = Sip::sample().zip();
    for first in (0..kills).step_by(KILLS_PER_ARCHIVE as usize) {
        let (chartrier, told) = (with_one_ingest(), Acknowledged::default());
        for seed in first..kills.min(first + KILLS_PER_ARCHIVE) {
            let server = chartrier.serve(&[]);
            let url = server.url.clone();
            let unit = told.assert_kept(&url, &format!("before kill {seed}"));
            told.under_load(&url, &unit, &package, |stop| {
                std::thread::sleep(Duration::from_millis(
                    fastrand::Rng::with_seed(seed).u64(..1500),
                ));
                stop.store(true, Ordering::SeqCst);
                drop(server);
            });
        }
        told.assert_recovered(&chartrier, &format!("the kills from {first}"));
    }
}

/// A disk of a few megabytes that only one server sees. When the server has ended, or been
/// killed because its input was closed, the disk's content replaces the data folder.
const SMALL_DISK: &str = r#"
    mkdir disk && mount -t tmpfs -o size="$1"k tmpfs disk && cp -r chartrier-data disk/data || exit
    "$0" serve --data disk/data --listen 127.0.0.1:0 2>/dev/null &
    read -r _; kill -9 $!; wait
    rm -r chartrier-data && cp -r disk/data chartrier-data"#;

#[test]
fn on_a_full_disk_it_keeps_what_it_acknowledged_and_shows_nothing_partial() {
    use std::io::BufRead;
    use std::process::Stdio;
    if !Command::new("unshare").args(["-rm", "true"]).output().is_ok_and(|ran| ran.status.success())
    {
        return skip("no small disk can be made without `unshare -rm`");
    }
    let disks: u64 =
        std::env::var("CHARTRIER_FULL_DISKS").map_or(2, |disks| disks.parse().unwrap());
    for seed in 0..disks {
        let (chartrier, told) = (with_one_ingest(), Acknowledged::default());
        // Without a reserve, the disk fills in the middle of a write and not at the check of room.
        chartrier.write(
            "chartrier-data/chartrier.toml",
            "[limits]\nreserve_bytes = 0\n[retry]\ndelay_ms = 1",
        );
        let kilobytes = fastrand::Rng::with_seed(seed).u64(1000..4000).to_string();
        let mut shell = Command::new("unshare")
            .args(["-rm", "sh", "-c", SMALL_DISK, env!("CARGO_BIN_EXE_chartrier"), &kilobytes])
            .current_dir(chartrier.directory.path())
            .env("CHARTRIER_ADMIN_TOKEN", Server::TOKEN)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut printed =
            std::io::BufReader::new(shell.stdout.take().unwrap()).lines().map(Result::unwrap);
        let address = |line: String| {
            Some(
                line[line.find("http://")?..]
                    .split([' ', ','])
                    .next()?
                    .trim_end_matches(['/', '.'])
                    .to_owned(),
            )
        };
        let (url, context) =
            (printed.find_map(address).expect("a server"), format!("a disk of {kilobytes} kB"));
        let unit = told.assert_kept(&url, &context);
        told.under_load(&url, &unit, &Sip::sample().zip(), |stop| {
            // Updates stop at their first failure; an ingest may be left waiting for room.
            let sent = || told.sent.load(Ordering::SeqCst);
            let mut last = u64::MAX;
            while std::mem::replace(&mut last, sent()) != last
                || last == told.counter.load(Ordering::SeqCst)
            {
                std::thread::sleep(Duration::from_millis(700));
            }
            stop.store(true, Ordering::SeqCst);
        });
        told.assert_kept(&url, &context);
        drop(shell.stdin.take());
        assert!(shell.wait().unwrap().success());
        told.assert_recovered(&chartrier, &context);
    }
}

#[test]
fn the_system_is_told_to_sync_each_stored_file_before_the_commit() {
    let chartrier = with_one_ingest();
    let before = files_under(&chartrier.path("chartrier-data/store"));
    let traced = Command::new("strace")
        .args([
            "-f",
            "-y",
            "-s",
            "400",
            "-o",
            "trace",
            "-e",
            "trace=fsync,fdatasync,syncfs,rename,renameat,renameat2",
        ])
        .args([env!("CARGO_BIN_EXE_chartrier"), "ingest", "sip.zip"])
        .current_dir(chartrier.directory.path())
        .output();
    if !traced.is_ok_and(|ran| ran.status.success()) {
        return skip("strace is absent or not allowed");
    }
    let trace = std::fs::read_to_string(chartrier.path("trace")).unwrap();
    let calls: Vec<&str> = trace.lines().collect();
    let named = |key: &str| {
        calls
            .iter()
            .rposition(|call| call.contains("rename") && call.contains(&format!("store/{key}\"")))
            .unwrap()
    };
    let syncs = |calls: &[&str], key: &str| {
        calls.iter().any(|call| {
            call.contains("syncfs(") || call.contains("sync(") && call.contains(&format!("{key}>"))
        })
    };
    let mut stored = files_under(&chartrier.path("chartrier-data/store"));
    stored.retain(|key| !before.contains(key));
    let logbook = stored.iter().find(|key| key.ends_with("logbook.json")).unwrap();
    let (commit, folder) = (named(logbook), |key: &str| key.rsplit_once('/').unwrap().0.to_owned());
    assert!(stored.len() > 6);
    for key in stored.iter().filter(|key| *key != logbook) {
        assert!(
            syncs(&calls[named(key)..commit], key)
                && syncs(&calls[named(key)..commit], &folder(key)),
            "{key}"
        );
    }
    assert!(
        syncs(&calls[..commit], calls[commit].split('"').nth(1).unwrap()),
        "the logbook's bytes"
    );
    assert!(syncs(&calls[commit..], &folder(logbook)), "the logbook's name");
}
