//! Clients of a server that may die at any moment, and the changes that it has acknowledged.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use super::*;
use crate::support::Chartrier;
use crate::support::http::{call, header, http};

const UNITS: &str = "/access-external/v1/units";

/// The changes that the archive has acknowledged to its clients.
#[derive(Default)]
pub(super) struct Acknowledged {
    pub(super) ingests: Mutex<BTreeSet<String>>,
    refusals: Mutex<BTreeSet<String>>,
    /// The counter that the unit `Budget` was last given, and the last one that was sent.
    pub(super) counter: AtomicU64,
    pub(super) sent: AtomicU64,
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
    pub(super) fn assert_kept(&self, url: &str, context: &str) -> String {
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
    pub(super) fn under_load(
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
    pub(super) fn assert_recovered(&self, chartrier: &Chartrier, context: &str) {
        chartrier.succeed(&["search", "budget"]);
        assert_eq!(chartrier.json(&["verify"])["tenants"][0]["outcome"], "OK", "{context}");
        assert_eq!(files_under(&chartrier.path("chartrier-data/staging")), [""; 0], "{context}");
        self.assert_kept(&chartrier.serve(&[]).url, context);
        let counts = (self.ingests.lock().unwrap().len(), self.counter.load(Ordering::SeqCst));
        println!("{context}: {} ingests acknowledged, updates up to {}", counts.0, counts.1);
    }
}
