//! Roots and depth, against an evaluator that walks the edges.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::{ACCESS, assert_refused, graph_of, search, sorted, titles, user};
use crate::support::{Sip, TestArchive};

type Units = BTreeSet<usize>;

/// The children of each unit, which all come after it.
struct Graph(Vec<Vec<usize>>);

impl Graph {
    fn random(size: usize, random: &mut fastrand::Rng) -> Self {
        let mut children = vec![Vec::new(); size];
        for child in 1..size {
            let parents: Units = (0..random.usize(0..4))
                .map(|_| random.usize(child.saturating_sub(12)..child))
                .collect();
            parents.into_iter().for_each(|parent| children[parent].push(child));
        }
        Self(children)
    }

    fn sip(&self) -> Sip {
        let name = |unit: &usize| format!("u{unit}");
        let units = self
            .0
            .iter()
            .enumerate()
            .map(|(n, children)| (name(&n), "", children.iter().map(name).collect()));
        graph_of(&units.collect::<Vec<_>>())
    }

    fn reach(&self, starts: &Units, depth: i32) -> Units {
        let (mut found, mut frontier) = (Units::new(), starts.clone());
        for _ in 0..depth.unsigned_abs().min(self.0.len() as u32) {
            let linked = |unit: &usize| match depth > 0 {
                true => frontier.iter().any(|parent| self.0[*parent].contains(unit)),
                false => self.0[*unit].iter().any(|child| frontier.contains(child)),
            };
            frontier = (0..self.0.len()).filter(linked).collect();
            found.extend(&frontier);
        }
        if depth == 0 { starts.clone() } else { &found - starts }
    }

    fn subtree(&self, root: usize) -> Units {
        &self.reach(&[root].into(), i32::MAX) | &[root].into()
    }
}

#[tokio::test]
async fn random_queries_on_random_graphs_find_what_a_walk_finds() {
    let mut nonempty = 0;
    for (seed, size) in [(1, 30), (2, 60), (3, 160)] {
        let mut random = fastrand::Rng::with_seed(seed);
        let (graph, archive) = (Graph::random(size, &mut random), TestArchive::new().await);
        archive.ingest(&graph.sip()).await.accepted();
        let units = archive.units().await;
        let id = |n: &usize| {
            units.iter().find(|unit| unit["Title"] == format!("u{n}")).unwrap()["#id"].clone()
        };
        let ids = |set: &Units| set.iter().map(id).collect::<Value>();
        let all: Units = (0..size).collect();
        let (root, excluded) =
            ((0..size).max_by_key(|n| graph.subtree(*n).len()).unwrap(), size - 8);
        let terms = json!({"EveryOriginatingAgency": true, "RootUnits": [id(&root)], "ExcludedRootUnits": [id(&excluded)]});
        let readers = [
            (user(&archive, "WIDE", json!({"EveryOriginatingAgency": true})).await, all.clone()),
            (
                user(&archive, "NARROW", terms).await,
                &graph.subtree(root) - &graph.subtree(excluded),
            ),
        ];
        for round in 0..60 {
            let (reader, visible) = &readers[round % 2];
            let roots: Units = (0..random.usize(0..4)).map(|_| random.usize(..size)).collect();
            let (mut expected, mut steps) = (roots.clone(), Vec::new());
            for place in 0..random.usize(1..4) {
                let kept: Units = all.iter().copied().filter(|_| random.f32() < 0.8).collect();
                let mut step = json!({"$in": {"#id": ids(&kept)}});
                if place == 0 && roots.is_empty() {
                    expected = all.clone();
                } else {
                    let depth =
                        random.choice([-1000, -3, -2, -1, 0, 1, 2, 3, 5, 200, 1000]).unwrap();
                    let starts = if depth < 0 { &expected & visible } else { expected };
                    (step["$depth"], expected) = (depth.into(), graph.reach(&starts, depth));
                }
                expected = &(&expected & &kept) & visible;
                steps.push(step);
            }
            let query = json!({"$roots": ids(&roots), "$query": steps, "$projection": {"$fields": {"Title": 1}}});
            let found = sorted(titles(&reader.get(&archive, "units", query).await));
            nonempty += usize::from(!found.is_empty());
            assert_eq!(
                found,
                sorted(expected.iter().map(|n| format!("u{n}")).collect()),
                "seed {seed}, round {round}"
            );
        }
    }
    assert!(nonempty > 60, "only {nonempty} queries found something");
}

#[tokio::test]
async fn a_group_lies_one_level_below_its_units() {
    let archive = TestArchive::new().await;
    archive.ingest(&Sip::sample()).await.accepted();
    let (council, budget) = (archive.unit_id("Council").await, archive.unit_id("Budget").await);
    let groups = async |root: &str, depth: i32| {
        let query = json!({"$roots": [root], "$query": [{"$exists": "#id", "$depth": depth}], "$projection": {}});
        archive.call("GET", &format!("{ACCESS}/objects"), query).await
    };
    for (root, depth, count) in
        [(&council, 1, 0), (&council, 2, 2), (&council, 9, 2), (&budget, 1, 1), (&budget, 0, 0)]
    {
        assert_eq!(groups(root, depth).await.results().len(), count, "depth {depth}");
    }
    assert_refused(&groups(&budget, -1).await, 400, "GROUPS_HAVE_NO_DEPTH");
    let unknown = json!({"$roots": ["nothing"], "$query": [{"$exists": "#id", "$depth": -1}], "$projection": {}});
    assert_eq!(search(&archive, unknown).await.json()["$hits"]["total"], 0);
}
