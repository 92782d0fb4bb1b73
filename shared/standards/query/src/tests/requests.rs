use serde_json::{Value, json};

use super::{documents, ids, run, types};
use crate::{Mode, MultipleQuery, Projection, SingleQuery, evaluate};

#[test]
fn sorting_puts_missing_values_last_and_pages_by_cursor() {
    let sorted = |by: Value| ids(&run(&json!({"$filter": {"$orderby": by}})));
    assert_eq!(sorted(json!({"Title": 1})), "cbad");
    assert_eq!(sorted(json!({"Size": -1})), "cbad");
    assert_eq!(sorted(json!({"Tag": -1, "Size": -1})), "bacd");
    assert_eq!(sorted(json!({"Tag": 1})), "cabd");
    let first = run(&json!({"$filter": {"$orderby": {"Start": -1}, "$offset": 1, "$limit": 2}}));
    assert_eq!((first.total, ids(&first).as_str()), (4, "ac"));
    let cursor = first.hits[1].cursor.to_string();
    assert_eq!(ids(&run(&json!({"$filter": {"$orderby": {"Start": -1}, "$cursor": cursor}}))), "d");
    assert!(SingleQuery::parse(&json!({"$filter": {"$cursor": cursor}}), &types).is_err());
}

#[test]
fn facets_count_all_matches() {
    let ranges = json!([{"$to": "02/08/1914"}, {"$from": "02/08/1914"}]);
    let hits = run(&json!({"$filter": {"$limit": 0}, "$facets": [
        {"$name": "tags", "$terms": {"$field": "Tag", "$size": 2, "$order": "ASC"}},
        {"$name": "titles", "$terms": {"$field": "Title", "$size": 1}},
        {"$name": "starts", "$terms": {"$field": "Start", "$size": 1}},
        {"$name": "weights", "$terms": {"$field": "Weight", "$size": 1}},
        {"$name": "has", "$filters": {"$query_filters": [{"$name": "n", "$query": {"$exists": "Size"}}]}},
        {"$name": "war", "$date_range": {"$field": "Start", "$format": "dd/MM/yyyy", "$ranges": ranges}},
    ]}));
    let buckets = hits.facets.iter().flat_map(|facet| &facet.buckets);
    let buckets: Vec<_> = buckets.map(|bucket| (bucket.value.as_str(), bucket.count)).collect();
    #[rustfmt::skip]
    assert_eq!(buckets, [
        ("a=b\0", 1), ("y", 2), ("dossier_5 des Œuvres ID0101", 1), ("1914-08-02T00:00:00.000Z", 1),
        ("-0.5", 1), ("n", 3), ("*-02/08/1914", 0), ("02/08/1914-*", 2),
    ]);
}

#[test]
fn steps_follow_the_roots() {
    let depths = |body: Value| {
        let query = MultipleQuery::parse(&body, Mode::Selection, &types).unwrap();
        query.steps.iter().map(|step| step.depth).collect::<Vec<_>>()
    };
    assert_eq!(depths(json!({"$query": []})), [None]);
    assert_eq!(depths(json!({"$roots": ["a"]})), [Some(0)]);
    assert_eq!(depths(json!({"$query": [{"$exists": "A"}, {"$depth": -2}]})), [None, Some(-2)]);
}

#[test]
fn faults_name_their_place() {
    let deep = (0..40).fold(json!({"$exists": "A"}), |query, _| json!({"$not": [query]}));
    let words: String = (0..3000).map(|word| format!("{word} ")).collect();
    let cases = json!([
        [{"$projection": null}, "QUERY_MISSING_KEY", ""],
        [{"$projection": {"$rules": 1}}, "QUERY_UNKNOWN_KEY", "$projection.$rules"],
        [{"$action": []}, "QUERY_UNKNOWN_KEY", "$action"],
        [{"$query": [{"$exists": "A", "$depth": 0}]}, "QUERY_DEPTH_WITHOUT_ROOTS", "$query[0].$depth"],
        [{"$roots": ["a"], "$query": [{"$exists": "A"}]}, "QUERY_DEPTH_MISSING", "$query[0]"],
        [{"$query": [{"$exists": "A", "$exactdepth": 1}]}, "QUERY_UNKNOWN_KEY", "$query[0].$exactdepth"],
        [{"$query": [{"$or": [{"$gte": {"Start": "1/1/1600"}}]}]}, "QUERY_BAD_DATE", "$query[0].$or[0].$gte.Start"],
        [{"$query": [{"$and": [{}]}]}, "QUERY_ONE_KEY_EXPECTED", "$query[0].$and[0]"],
        [{"$query": [{"$eq": {"A": 1, "B": 2}}]}, "QUERY_ONE_KEY_EXPECTED", "$query[0].$eq"],
        [{"$query": [{"$in": {"Size": [1, "x"]}}]}, "QUERY_BAD_NUMBER", "$query[0].$in.Size[1]"],
        [{"$query": [{"$range": {"Size": {"$gt": 1, "$gte": 1}}}]}, "QUERY_REPEATED", "$query[0].$range.Size.$gte"],
        [{"$query": [{"$regex": {"Tag": "("}}]}, "BAD_PATTERN", "$query[0].$regex.Tag"],
        [{"$query": [{"$regex": {"Tag": "a\\bc"}}]}, "ANCHOR_INSIDE_PATTERN", "$query[0].$regex.Tag"],
        [{"$query": [{"$regex": {"Tag": "(a{999}){999}"}}]}, "PATTERN_TOO_LARGE", "$query[0].$regex.Tag"],
        [{"$query": [{"$search": {"Title": "(".repeat(99)}}]}, "QUERY_TOO_DEEP", "$query[0].$search"],
        [{"$query": [{"$search": {"Title": "a+b|".repeat(99)}}]}, "QUERY_TOO_DEEP", "$query[0].$search"],
        [{"$query": [{"$match": {"Title": words}}]}, "QUERY_TOO_MANY_CLAUSES", "$query[0].$match"],
        [{"$query": [{"$search": {"Tag": words}}]}, "QUERY_TOO_MANY_CLAUSES", "$query[0].$search"],
        [{"$query": [deep]}, "QUERY_TOO_DEEP", "$query[0].$not[0].$not"],
        [{"$filter": {"$limit": -1}}, "QUERY_INTEGER_EXPECTED", "$filter.$limit"],
        [{"$filter": {"$cursor": "?"}}, "QUERY_BAD_CURSOR", "$filter.$cursor"],
    ]);
    for case in cases.as_array().unwrap() {
        let mut body = case[0].clone();
        body.as_object_mut().unwrap().entry("$projection").or_insert(json!({}));
        let fault = MultipleQuery::parse(&body, Mode::Search, &types).unwrap_err();
        assert_eq!(fault.code, case[1], "{fault}");
        let place = fault.place.field.as_deref().unwrap_or_default();
        assert!(place.starts_with(case[2].as_str().unwrap()), "{fault}");
    }
}

#[test]
fn projections_reach_into_lists() {
    let unit = json!({"A": 1, "B": [{"x": 1, "y": 2}, {"y": 3}], "C": {"x": 1}});
    let projection =
        |fields| Projection::parse(&json!({"$projection": {"$fields": fields}})).unwrap();
    assert_eq!(projection(json!({})).apply(unit.clone()), unit);
    let some = projection(json!({"B.x": 1, "C.y": 1, "A.z": 1}));
    assert_eq!(some.apply(unit.clone()), json!({"B": [{"x": 1}]}));
    assert!(some.includes("B") && !some.includes("D"));
    let less = projection(json!({"B.y": 0, "C": 0}));
    assert_eq!(less.apply(unit), json!({"A": 1, "B": [{"x": 1}, {}]}));
}

#[test]
fn any_text_is_answered_or_refused_with_a_place() {
    let operators = ["$search", "$regex", "$wildcard", "$match_phrase_prefix", "$gte", "$eq"];
    let signs: Vec<char> = "ab1é -+|*~\"'\\()[]{}^$.?&<,:TZ\0\u{1}😀".chars().collect();
    let (mut random, documents, mut answered) = (fastrand::Rng::with_seed(5), documents(), 0);
    for _ in 0..3000 {
        let text: String =
            (0..random.usize(..12)).map(|_| signs[random.usize(..signs.len())]).collect();
        let operator = random.choice(operators).unwrap();
        let field = random.choice(["Title", "Tag", "Start", "Size"]).unwrap();
        match SingleQuery::parse(&json!({"$query": {operator: {field: text}}}), &types) {
            Ok(query) => answered += usize::from(evaluate(&query.search, &documents).total > 0),
            Err(fault) => {
                assert_eq!(fault.place.field, Some(format!("$query.{operator}.{field}")));
                assert!(operator != "$wildcard" || fault.code != "BAD_PATTERN", "{text:?}");
            }
        }
    }
    assert!(answered > 100);
}
