//! Stories 76, 78, 87, 91 and 480, as the API serves them.

use serde_json::{Value, json};

use super::{ACCESS, assert_refused, everything, search, titles};
use crate::support::{Sip, TestArchive, unit, unit_with};

async fn letters() -> TestArchive {
    let dated = |id, title: &str, day: &str, after: &str| {
        let content = format!(
            "<Title>{title}</Title><Description>Quai nord</Description><TransactedDate>{day}T00:00:00</TransactedDate>"
        );
        unit_with(id, "", &content, after)
    };
    let units = dated("a", "Lettre du préfet", "1952-03-01", &Sip::uses("g"))
        + &dated("b", "Échange de lettres", "1961-07-14", "")
        + &dated("c", "Budget", "1940-01-05", "");
    let archive = TestArchive::new().await;
    let sip = Sip::of_units(&units).with_group("g", &[("o", "BinaryMaster_1", b"Dear Sir\n")]);
    archive.ingest(&sip).await.accepted();
    archive
}

async fn many(count: usize) -> TestArchive {
    let units: String =
        (0..count).map(|n| unit(&format!("u{n}"), &format!("{n:05}"), "")).collect();
    let archive = TestArchive::new().await;
    archive.ingest(&Sip::of_units(&units)).await.accepted();
    archive
}

fn matching(field: &str, words: &str) -> Value {
    json!({"$query": [{"$match_all": {field: words}}], "$projection": {}})
}

#[tokio::test]
async fn a_word_of_the_title_finds_its_units_and_an_unknown_one_finds_none() {
    let archive = letters().await;
    let found = search(&archive, matching("Title", "LETTRE")).await;
    assert_eq!(titles(&found), ["Lettre du préfet", "Échange de lettres"]);
    assert_eq!(found.json()["$hits"], json!({"total": 2, "offset": 0, "limit": 10000, "size": 2}));
    assert_eq!(found.json()["$context"], matching("Title", "LETTRE"));
    let none = search(&archive, matching("Title", "quai")).await;
    assert_eq!((none.status, &none.json()["$hits"]["total"]), (200, &json!(0)));
    assert_eq!(
        titles(&search(&archive, matching("#text", "quai prefet")).await),
        ["Lettre du préfet"]
    );
}

#[tokio::test]
async fn results_sort_by_id_title_or_date_either_way() {
    let archive = letters().await;
    let [prefect, exchange, budget] = ["Lettre du préfet", "Échange de lettres", "Budget"];
    for (field, mut expected) in [
        ("#id", [prefect, exchange, budget]),
        ("Title", [budget, exchange, prefect]),
        ("TransactedDate", [budget, prefect, exchange]),
    ] {
        for order in [1, -1] {
            let query = json!({"$filter": {"$orderby": {field: order}}, "$projection": {}});
            assert_eq!(titles(&search(&archive, query).await), expected, "{field} {order}");
            expected.reverse();
        }
    }
}

#[tokio::test]
async fn a_strict_archive_sorts_a_text_by_its_least_or_greatest_word() {
    let archive = TestArchive::with_config("strict = true").await;
    let units =
        unit("a", "Budget", "") + &unit("b", "Rapport 1", "") + &unit("c", "Achat de zinc", "");
    archive.ingest(&Sip::of_units(&units)).await.accepted();
    for (order, expected) in [
        (json!({"Title": 1}), ["Rapport 1", "Achat de zinc", "Budget"]),
        (json!({"Title": -1}), ["Achat de zinc", "Rapport 1", "Budget"]),
        (json!({"#title": 1}), ["Achat de zinc", "Budget", "Rapport 1"]),
    ] {
        let query = json!({"$filter": {"$orderby": order}, "$projection": {}});
        assert_eq!(titles(&search(&archive, query).await), expected);
    }
}

#[tokio::test]
async fn a_result_tells_whether_it_has_objects_and_leads_to_its_whole_description() {
    let archive = letters().await;
    let query = json!({"$projection": {"$fields": {"#id": 1, "#object": 1}}});
    let listed = search(&archive, query).await.results();
    assert_eq!(
        listed.iter().map(|unit| unit["#object"].is_string()).collect::<Vec<_>>(),
        [true, false, false]
    );
    assert_eq!(listed[1].as_object().unwrap().len(), 1);
    let id = listed[0]["#id"].as_str().unwrap();
    let unit = archive.read(&format!("units/{id}")).await;
    assert_eq!(
        [&unit["Title"], &unit["Description"], &unit["DescriptionLevel"]],
        ["Lettre du préfet", "Quai nord", "Item"]
    );
    assert_eq!(archive.read(&format!("units/{id}/objects")).await["#id"], listed[0]["#object"]);
    let bare = format!("{ACCESS}/units/{}/objects", listed[1]["#id"].as_str().unwrap());
    assert_refused(&archive.call("GET", &bare, everything()).await, 404, "UNIT_WITHOUT_OBJECTS");
}

#[tokio::test]
async fn facets_count_every_match_whatever_the_page() {
    let archive = letters().await;
    let ranges = json!([{"$to": "1950"}, {"$from": "1950"}]);
    let facets = json!([{"$name": "when", "$date_range": {"$field": "TransactedDate", "$format": "yyyy", "$ranges": ranges}}]);
    let found =
        search(&archive, json!({"$filter": {"$limit": 1}, "$facets": facets, "$projection": {}}))
            .await;
    let buckets = &found.json()["$facetResults"][0]["buckets"];
    assert_eq!([&buckets[0]["count"], &buckets[1]["count"]], [1, 2]);
}

#[tokio::test]
async fn cursors_and_streams_give_each_result_once_and_in_order() {
    let archive = many(1100).await;
    let expected: Vec<String> = (0..1100).rev().map(|n| format!("{n:05}")).collect();
    let mut query =
        json!({"$filter": {"$orderby": {"Title": -1}}, "$projection": {"$fields": {"Title": 1}}});
    let stream = async |query: &Value| {
        archive.call("GET", &format!("{ACCESS}/units/stream"), query.clone()).await
    };
    let streamed = stream(&query).await;
    let title =
        |line| serde_json::from_str::<Value>(line).unwrap()["Title"].as_str().unwrap().to_owned();
    assert_eq!(streamed.text().lines().map(title).collect::<Vec<_>>(), expected);
    assert_eq!(streamed.headers["X-Units-Count"], "1100");

    query["$filter"]["$limit"] = 400.into();
    assert_eq!(stream(&query).await.text().lines().count(), 400);
    let (mut paged, mut cursor) = (Vec::new(), json!("START"));
    while !cursor.is_null() {
        query["$filter"]["$scrollId"] = cursor;
        let page = search(&archive, query.clone()).await;
        paged.extend(titles(&page));
        cursor = page.json()["$hits"]["scrollId"].clone();
    }
    assert_eq!(paged, expected);
    assert_refused(
        &stream(&json!({"$threshold": 1099, "$projection": {}})).await,
        400,
        "THRESHOLD_EXCEEDED",
    );
}

#[tokio::test]
async fn a_malformed_query_is_refused_with_the_path_to_its_fault() {
    let archive = TestArchive::new().await;
    let query = json!({"$query": [{"$and": [{"$exists": "Title"}, {"$gte": {"StartDate": "soon"}}]}], "$projection": {}});
    let answer = search(&archive, query).await;
    assert_refused(&answer, 400, "QUERY_BAD_DATE");
    assert_eq!(answer.json()["findings"][0]["place"]["field"], "$query[0].$and[1].$gte.StartDate");
}

#[tokio::test]
async fn a_thousand_distinct_fields_can_each_be_searched() {
    let fields: String = (0..1000).map(|n| format!("<Extra{n}>word{n}</Extra{n}>")).collect();
    let archive = TestArchive::new().await;
    let units = unit_with("wide", "", &format!("<Title>Wide</Title>{fields}"), "")
        + &unit("plain", "Plain", "");
    archive.ingest(&Sip::of_units(&units)).await.accepted();
    assert_eq!(titles(&search(&archive, matching("Extra999", "word999")).await), ["Wide"]);
    assert_eq!(titles(&search(&archive, matching("Extra998", "word999")).await), [""; 0]);
}
