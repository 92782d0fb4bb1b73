//! Moving units, and all that follows for their descendants and groups.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::*;

async fn ids(archive: &TestArchive, titles: &[&str]) -> Vec<String> {
    let units = archive.units().await;
    let named = units.iter().filter(|unit| titles.iter().any(|title| unit["Title"] == *title));
    named.map(|unit| unit["#id"].as_str().unwrap().into()).collect()
}

/// One item of a request, by titles.
pub(super) async fn order(
    archive: &TestArchive,
    units: &[&str],
    attach: &[&str],
    detach: &[&str],
) -> Value {
    let mut order = by_ids(&ids(archive, units).await);
    let (attach, detach) = (ids(archive, attach).await, ids(archive, detach).await);
    order["$action"] = json!([{"$add": {"#unitups": attach}, "$pull": {"#unitups": detach}}]);
    order
}

async fn reclassify(
    archive: &TestArchive,
    units: &[&str],
    attach: &[&str],
    detach: &[&str],
) -> Ended {
    client(archive)
        .run(RECLASSIFICATION, json!([order(archive, units, attach, detach).await]))
        .await
}

#[tokio::test]
async fn descendants_and_groups_follow_a_moved_unit_into_another_agency() {
    let archive = holding(&office().with_agency("PORT")).await;
    archive
        .ingest(&Sip::of_units(&plain("Town", &plain("Money", ""))).with_agency("TOWN"))
        .await
        .accepted();
    let town = json!({"EveryOriginatingAgency": false, "OriginatingAgencies": ["TOWN"]});
    let town = client_under(&archive, "TOWN", town).await;
    let ended = reclassify(&archive, &["Invoices"], &["Money"], &["Office"]).await.ended("OK");
    assert_eq!(
        ended.report[0],
        json!({"type": "summary", "moved": 1, "descendants": 2, "groups": 2})
    );

    let quayside = archive.unit("Quayside").await;
    assert_eq!(quayside["#allunitups"], json!(ids(&archive, &["Invoices", "Town", "Money"]).await));
    assert_eq!([&quayside["#minDepth"], &quayside["#max"]], [4, 4]);
    assert_eq!(quayside["#originating_agencies"], json!(["PORT", "TOWN"]));
    assert_eq!(quayside["#originating_agency"], "PORT");
    assert_eq!(archive.unit("Invoices").await["#operations"][1], ended.operation);
    assert_eq!(quayside["#operations"].as_array().unwrap().len(), 1);
    let groups = archive.groups().await;
    assert_eq!(
        groups[0]["#allunitups"],
        json!(ids(&archive, &["Invoices", "Quayside", "Town", "Money"]).await)
    );
    assert_eq!(groups[1]["#allunitups"].as_array().unwrap().len(), 6);
    assert_eq!(town.run(DIP, json!({"dslRequest": everything()})).await.report[0]["units"], 5);

    reclassify(&archive, &["Invoices"], &[], &["Money"]).await.ended("OK");
    assert_eq!(archive.unit("Quayside").await["#originating_agencies"], json!(["PORT"]));
    assert_eq!(archive.groups().await[0]["#originating_agencies"], json!(["PORT"]));

    client(&archive).run(ACTION, dated(everything())).await;
    assert_eq!(files_holding(&archive, "bill.txt"), ["manifest.xml"], "every version was erased");
    assert_verifies(&archive).await;
}

#[tokio::test]
async fn a_forbidden_move_stops_the_whole_request() {
    let fixed =
        "<HoldRule><Rule>FREEZE</Rule><PreventRearrangement>true</PreventRearrangement></HoldRule>";
    let archive = holding(&office()).await;
    let more = ruled("Case", fixed, &plain("Exhibit", "")) + &ruled("Movable", FREEZE, "");
    archive.ingest(&Sip::of_units(&more)).await.accepted();
    archive.ingest_as("FILING_SCHEME", Sip::of_units(&plain("Scheme", "")).zip()).await.accepted();
    let (before, harmless) =
        (archive.units().await, order(&archive, &["Movable"], &["Scheme"], &[]).await);
    for (unit, attach, detach, code) in [
        ("Office", "Quayside", "", "RECLASSIFICATION_CYCLE"),
        ("Office", "Office", "", "RECLASSIFICATION_CYCLE"),
        ("Exhibit", "", "Case", "RECLASSIFICATION_HELD"),
        ("Scheme", "Office", "", "RECLASSIFICATION_MISFIT"),
        ("Charter", "Office", "Office", "RECLASSIFICATION_CONTRADICTION"),
        ("Nothing", "Office", "", "DISPOSAL_NOTHING_SELECTED"),
    ] {
        let orders = json!([harmless, order(&archive, &[unit], &[attach], &[detach]).await]);
        client(&archive).run(RECLASSIFICATION, orders).await.refused(code);
    }
    assert_eq!(reclassify(&archive, &["Charter"], &["Office"], &["Case"]).await.outcome, "WARNING");
    assert_eq!(archive.units().await, before);
    client(&archive).run(RECLASSIFICATION, json!([harmless])).await.ended("OK");
}

#[tokio::test]
async fn a_parent_outside_the_contract_is_unknown() {
    let archive = holding(&office()).await;
    let invoices = client_under(
        &archive,
        "INVOICES",
        json!({"RootUnits": ids(&archive, &["Invoices"]).await}),
    )
    .await;
    for (attach, detach) in [("Charter", ""), ("", "Office")] {
        let order = order(&archive, &["Invoices"], &[attach], &[detach]).await;
        invoices.run(RECLASSIFICATION, json!([order])).await.refused("DISPOSAL_UNKNOWN_UNIT");
    }
}

/// The lengths of the paths from a unit to the top, and the ancestors met, from parents alone.
fn climb(
    parents: &[BTreeSet<usize>],
    unit: usize,
    depth: usize,
    met: &mut BTreeSet<usize>,
) -> Vec<usize> {
    met.extend(&parents[unit]);
    if parents[unit].is_empty() || depth > parents.len() {
        return vec![depth];
    }
    parents[unit].iter().flat_map(|parent| climb(parents, *parent, depth + 1, met)).collect()
}

#[tokio::test]
async fn random_moves_give_the_ancestry_that_the_parents_imply_or_are_refused_as_cycles() {
    const UNITS: usize = 6;
    let archive = holding(&Sip::of_units(
        &(0..UNITS).map(|n| plain(&format!("U{n}"), "")).collect::<String>(),
    ))
    .await;
    let ids: Vec<Value> = archive.units().await.iter().map(|unit| unit["#id"].clone()).collect();
    let (mut parents, mut random, mut cycles) =
        (vec![BTreeSet::new(); UNITS], fastrand::Rng::with_seed(9), 0);
    for _ in 0..30 {
        let (mut next, mut orders) = (parents.clone(), Vec::new());
        for unit in random.choose_multiple(0..UNITS, 2) {
            let parent = (unit + random.usize(1..UNITS)) % UNITS;
            let verb = if next[unit].remove(&parent) || !next[unit].insert(parent) {
                "$pull"
            } else {
                "$add"
            };
            orders.push(json!({"$query": [{"$eq": {"#id": ids[unit]}}], "$action": [{verb: {"#unitups": [ids[parent]]}}]}));
        }
        let ended = client(&archive).run(RECLASSIFICATION, orders.into()).await;
        if (0..UNITS).any(|unit| climb(&next, unit, 1, &mut BTreeSet::new()).contains(&(UNITS + 1)))
        {
            ended.refused("RECLASSIFICATION_CYCLE");
            cycles += 1;
        } else {
            ended.ended("OK");
            parents = next;
        }
        for (place, unit) in archive.units().await.iter().enumerate() {
            let mut met = BTreeSet::new();
            let depths = climb(&parents, place, 1, &mut met);
            assert_eq!(
                unit["#allunitups"],
                met.iter().map(|it| ids[*it].clone()).collect::<Value>()
            );
            assert_eq!(
                json!([unit["#minDepth"], unit["#max"]]),
                json!([depths.iter().min(), depths.iter().max()])
            );
        }
    }
    assert!((3..27).contains(&cycles), "{cycles} cycles");
}
