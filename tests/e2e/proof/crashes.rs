//! Tests of the real binary when it is killed or out of disk space, and of its system calls.

use std::io::BufRead;
use std::process::{Command, Stdio};
use std::sync::atomic::Ordering;

use super::clients::Acknowledged;
use super::*;
use crate::support::{Chartrier, Server, has_tool, skip};

const KILLS_PER_ARCHIVE: u64 = 20;
const TIMEOUT: Duration = Duration::from_secs(120);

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
                // Counted in ingests first, so that a slow machine is not always killed at its start.
                let mut random = fastrand::Rng::with_seed(seed);
                let ended = || told.ingests.lock().unwrap().len();
                let (enough, start) = (ended() + seed as usize % 3, std::time::Instant::now());
                while ended() < enough && start.elapsed() < TIMEOUT {
                    std::thread::sleep(Duration::from_millis(10));
                }
                std::thread::sleep(Duration::from_millis(random.u64(..400)));
                stop.store(true, Ordering::SeqCst);
                drop(server);
                assert!(ended() >= enough, "no ingest succeeds before kill {seed}");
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
    if !has_tool("unshare") {
        return;
    }
    if !Command::new("unshare").args(["-rm", "true"]).output().is_ok_and(|ran| ran.status.success())
    {
        return skip("this system does not allow `unshare -rm`, which makes the small disk");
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
    if !has_tool("strace") {
        return;
    }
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
        return skip("this system does not allow strace");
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
        // A file that is created whole, as in the list of commits, is synced before it gets its name.
        let draft = calls[named(key)].split('"').nth(1).unwrap();
        assert!(
            (syncs(&calls[named(key)..commit], key) || syncs(&calls[..named(key)], draft))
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
