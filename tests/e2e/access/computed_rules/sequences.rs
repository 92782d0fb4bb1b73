//! After any sequence of changes, the index agrees with `unitsWithInheritedRules`.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use chartrier_archive::proof::Rebuild;
use serde_json::{Value, json};

use super::{ACCESS, ADMIN, SUMMARY, User, count, everything, reader, run, search, titled, under};
use crate::support::{Sip, TestArchive};

const CATEGORIES: [&str; 2] = ["AppraisalRule", "AccessRule"];
const FIELDS: [&str; 6] = [
    "MaxEndDate",
    "Rules.Rule",
    "Rules.EndDate",
    "InheritanceOrigin",
    "InheritedRuleIds",
    "FinalAction",
];

struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % bound
    }

    fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }

    fn rule(&mut self, category: &str) -> String {
        format!("{category}{}", self.below(3))
    }

    fn rules_file(&mut self) -> String {
        let mut csv =
            "RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement\n".to_owned();
        for (category, number) in CATEGORIES.iter().flat_map(|name| (0..3).map(move |n| (name, n)))
        {
            let years = self.pick(&["0", "1", "2", "3", "4", "5", "500", "unlimited"]);
            csv += &format!("{category}{number},{category},Rule,,{years},YEAR\n");
        }
        csv
    }

    fn management(&mut self) -> String {
        let mut xml = String::new();
        for category in CATEGORIES {
            if self.below(2) == 0 {
                continue;
            }
            xml += &format!("<{category}><Rule>{}</Rule>", self.rule(category));
            if self.below(8) > 0 {
                xml += &format!("<StartDate>200{}-01-01</StartDate>", self.below(10));
            }
            match self.below(5) {
                0 => xml += "<PreventInheritance>true</PreventInheritance>",
                1 => xml += &format!("<RefNonRuleId>{}</RefNonRuleId>", self.rule(category)),
                _ => {}
            }
            if category == "AppraisalRule" {
                xml += &format!("<FinalAction>{}</FinalAction>", self.pick(&["Keep", "Destroy"]));
            }
            xml += &format!("</{category}>");
        }
        xml
    }

    /// A unit with three children, which share a group.
    fn package(&mut self, parent: Option<&String>) -> Sip {
        let children =
            ["a", "b", "c"].map(|name| titled(name, &self.management(), &Sip::uses("g")));
        let top = titled("top", &self.management(), &children.concat());
        Sip::of_units(&parent.map_or(top.clone(), |id| under(id, &top)))
            .with_group("g", &[("o", "BinaryMaster_1", b"Shared.\n")])
    }
}

async fn change(archive: &TestArchive, random: &mut Random, step: usize) {
    let units = archive.units().await;
    let ids: Vec<String> = units.iter().map(|unit| text(&unit["#id"])).collect();
    let unit = random.pick(&units);
    let query = json!([{"$eq": {"#id": unit["#id"]}}]);
    match random.below(6) {
        0 => {
            let parent = random.pick(&ids);
            archive.ingest(&random.package(Some(parent))).await.accepted();
        }
        1 | 2 => {
            let category = *random.pick(&CATEGORIES);
            let rules = json!([{"Rule": random.rule(category), "StartDate": format!("19{}-01-01", 50 + step)}]);
            let mut added = json!({"Rules": rules, "PreventInheritance": random.below(2) == 0});
            if category == "AppraisalRule" {
                added["FinalAction"] = "Destroy".into();
            }
            let body = json!({"dslRequest": {"$query": query}, "ruleActions": {"add": [{category: added}]}});
            assert_eq!(run(archive, "POST", "units/rules", body).await, "MASS_UPDATE_UNIT_RULE.OK");
        }
        // A move that would make a cycle is refused, and must change nothing either.
        3 | 4 => {
            let action = match unit["#unitups"].get(0).filter(|_| random.below(3) == 0) {
                Some(parent) => json!({"$pull": {"#unitups": [parent]}}),
                None => json!({"$add": {"#unitups": [random.pick(&ids)]}}),
            };
            run(
                archive,
                "POST",
                "reclassification",
                json!([{"$query": query, "$action": [action]}]),
            )
            .await;
        }
        _ => import(archive, random).await,
    }
}

async fn import(archive: &TestArchive, random: &mut Random) {
    let answer = archive.post_file(&format!("{ADMIN}/rules"), random.rules_file()).await;
    assert_eq!(answer.status, 201, "{answer:?}");
}

fn text(value: &Value) -> String {
    value.as_str().unwrap().into()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

/// The values of [`FIELDS`] that follow from a unit's `InheritedRules`.
fn expected(unit: &Value, category: &str) -> [BTreeSet<String>; 6] {
    let found = &unit["InheritedRules"][category];
    let (rules, mut ends) = (list(&found["Rules"]), BTreeMap::new());
    for rule in rules.iter().filter(|rule| rule["EndDate"].is_string()) {
        let end: &mut String = ends.entry(text(&rule["Rule"])).or_default();
        *end = end.clone().max(text(&rule["EndDate"]) + "T00:00:00.000Z");
    }
    let (own, inherited): (Vec<_>, Vec<_>) =
        rules.iter().partition(|rule| rule["UnitId"] == unit["#id"]);
    let origins = [("Local", &own), ("Inherited", &inherited)]
        .into_iter()
        .filter(|(_, rules)| !rules.is_empty());
    let origin = origins.map(|(name, _)| name).collect::<Vec<_>>().join("And");
    [
        ends.values().max().cloned().into_iter().collect(),
        ends.keys().cloned().collect(),
        ends.values().cloned().collect(),
        Some(origin).filter(|origin| !origin.is_empty()).into_iter().collect(),
        inherited.iter().map(|rule| text(&rule["Rule"])).collect(),
        list(&found["Properties"])
            .iter()
            .map(|property| text(&property["PropertyValue"]))
            .collect(),
    ]
}

/// The same values, as the index has them.
async fn indexed(archive: &TestArchive, unit: &Value) -> Vec<BTreeSet<String>> {
    let fields = CATEGORIES
        .iter()
        .flat_map(|category| FIELDS.map(|field| format!("{SUMMARY}.{category}.{field}")));
    let facets: Value =
        fields.map(|field| json!({"$name": field, "$terms": {"$field": field}})).collect();
    let query =
        json!({"$query": [{"$eq": {"#id": unit["#id"]}}], "$facets": facets, "$projection": {}});
    let values = |facet: &Value| {
        list(&facet["buckets"]).iter().map(|bucket| text(&bucket["value"])).collect()
    };
    list(&search(archive, query).await.json()["$facetResults"]).iter().map(values).collect()
}

fn has_ended(unit: &Value, category: &str) -> bool {
    let rules = list(&unit["InheritedRules"][category]["Rules"]);
    !rules.is_empty()
        && rules.iter().all(|rule| rule["EndDate"].as_str().is_some_and(|end| end < "2100"))
}

/// Returns how many units the readers see, added up.
async fn check(archive: &TestArchive, readers: &[(&[&str], User)], context: &str) -> usize {
    let route = format!("{ACCESS}/unitsWithInheritedRules");
    let units = archive.call("GET", &route, everything()).await.results();
    for unit in &units {
        let expected = CATEGORIES.map(|category| expected(unit, category)).concat();
        assert_eq!(indexed(archive, unit).await, expected, "{context}: {unit}");
    }
    let mut seen = 0;
    for (categories, reader) in readers {
        let open =
            || units.iter().filter(|unit| categories.iter().all(|name| has_ended(unit, name)));
        let found = reader.get(archive, "units", everything()).await.results();
        assert!(
            found.iter().map(|unit| &unit["#id"]).eq(open().map(|unit| &unit["#id"])),
            "{context}"
        );
        let groups: BTreeSet<_> = open().filter_map(|unit| unit["#object"].as_str()).collect();
        assert_eq!(count(archive, reader, "objects").await, groups.len() as u64, "{context}");
        assert_eq!(
            reader.get(archive, "objects", everything()).await.results().len(),
            groups.len(),
            "{context}"
        );
        seen += found.len();
    }
    seen
}

#[tokio::test]
async fn the_index_follows_ingests_updates_moves_imports_and_a_rebuild() {
    let mut seen = 0;
    for seed in 0..4 {
        let (archive, mut random) = (TestArchive::new().await, Random(seed));
        import(&archive, &mut random).await;
        let mut readers = Vec::new();
        for categories in [&CATEGORIES[1..], &CATEGORIES] {
            readers.push((categories, reader(&archive, categories).await));
            archive.ingest(&random.package(None)).await.accepted();
        }
        for step in 0..12 {
            change(&archive, &mut random, step).await;
            seen += check(&archive, &readers, &format!("seed {seed}, step {step}")).await;
        }
        assert!(
            archive.archive.rebuild(Rebuild::default(), Duration::MAX).await.unwrap().is_done()
        );
        check(&archive, &readers, &format!("seed {seed}, rebuilt")).await;
    }
    assert!(seen > 100, "the filters opened only {seen} units");
}
