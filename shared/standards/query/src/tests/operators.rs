use serde_json::{Value, json};

use super::{documents, ids, run};
use crate::{Filter, Instant, Search, analysis, evaluate};

fn check(cases: &Value) {
    for case in cases.as_array().unwrap() {
        assert_eq!(ids(&run(&json!({"$query": case[0]}))), case[1], "{}", case[0]);
    }
}

#[test]
fn values_compare_by_their_type() {
    check(&json!([
        [{"$eq": {"Level": "Item"}}, "a"],
        [{"$ne": {"Level": "Item"}}, "bcd"],
        [{"$in": {"Tag": ["x", "a=b\u{0}"]}}, "ac"],
        [{"$in": {"Tag": []}}, ""],
        [{"$nin": {"Tag": ["y"]}}, "cd"],
        [{"$eq": {"Size": 12}}, "b"],
        [{"$lt": {"Size": "100"}}, "ab"],
        [{"$lte": {"Size": 100}}, "abc"],
        [{"$range": {"Size": {"$gt": -3, "$lte": 12}}}, "b"],
        [{"$range": {"Size": {"$gt": 12, "$lt": 12}}}, ""],
        [{"$range": {"Weight": {"$gte": -1, "$lt": 0}}}, "a"],
        [{"$eq": {"Open": "false"}}, "b"],
        [{"$eq": {"Start": "1914-08-02T00:30:00.000Z"}}, "b"],
        [{"$gt": {"Start": "1914-08-02"}}, "b"],
        [{"$gte": {"Start": "1000"}}, "ab"],
        [{"$gt": {"Level": "File"}}, "ac"],
        [{"$eq": {"Unknown": "x"}}, ""],
    ]));
}

#[test]
fn existence_and_logic() {
    check(&json!([
        [{"$exists": "Start"}, "abc"],
        [{"$exists": "Writer"}, "a"],
        [{"$exists": "Empty"}, ""],
        [{"$missing": "Writer.Name"}, "bcd"],
        [{"$not": [{"$eq": {"Tag": "x"}}, {"$eq": {"Level": "File"}}]}, "cd"],
        [{"$or": [{"$eq": {"Tag": "x"}}, {"$and": [{"$exists": "Note"}]}]}, "ac"],
        [{"$subobject": {"#qualifiers.versions": {"$and": [
            {"$eq": {"#qualifiers.versions.Mime": "text/plain"}},
            {"$lt": {"#qualifiers.versions.Size": 10}}]}}}, "d"],
    ]));
}

#[test]
fn texts_are_searched_in_french_best_first() {
    check(&json!([
        [{"$match": {"Title": "JOURNAL"}}, "ba"],
        [{"$match": {"Title": "journaux etampes"}}, "ab"],
        [{"$match": {"Title": "les"}}, ""],
        [{"$eq": {"Title": "le"}}, "d"],
        [{"$eq": {"Title": "oeuvre du dossier"}}, "c"],
        [{"$eq": {"Title": "id 0101"}}, "c"],
        [{"$match_all": {"Title": "journal dossier"}}, ""],
        [{"$match": {"Note": "Автомобиль"}}, "c"],
        [{"$match": {"Note": "チェリー"}}, "c"],
        [{"$match_phrase": {"Note": "東京"}}, "c"],
        [{"$match_phrase": {"Title": "églises, journal"}}, "a"],
        [{"$match_phrase": {"Title": "journal église"}}, ""],
        [{"$match_phrase": {"Writer.Name": "Roy Paul"}}, ""],
        [{"$match_phrase_prefix": {"Title": "eglise jou"}}, "a"],
        [{"$match_phrase_prefix": {"Title": "journaux et"}}, "ab"],
        [{"$match_phrase_prefix": {"Level": "It"}}, "a"],
        [{"$range": {"Title": {"$gte": 4, "$lte": 6}}}, "c"],
    ]));
}

#[test]
fn search_syntax() {
    check(&json!([
        [{"$search": {"Title": "dossier journal église"}}, "abc"],
        [{"$search": {"Title": "journal + les + église"}}, "a"],
        [{"$search": {"Title": "journal +-église"}}, "b"],
        [{"$search": {"Title": "\"église journal\" | oeuv*"}}, "ac"],
        [{"$search": {"Title": "\"journal église\"~3"}}, "a"],
        [{"$search": {"Title": "(dossier | journal) + -(étampes)"}}, "bc"],
        [{"$search": {"Title": "juornal~1"}}, "ab"],
        [{"$search": {"Title": "juornul~1"}}, ""],
        [{"$search": {"Title": "juornul~"}}, "ab"],
        [{"$search": {"Title": ")) + \"dossier"}}, "c"],
        [{"$search": {"Level": "File It*"}}, "ab"],
    ]));
}

#[test]
fn patterns_cover_the_whole_value() {
    check(&json!([
        [{"$regex": {"Level": "te"}}, ""],
        [{"$regex": {"Level": "^[Ii]t(x)?e.$"}}, "ac"],
        [{"$regex": {"Level": "(?i)ITEM|Fi\\w{2}"}}, "abc"],
        [{"$regex": {"Title": "dossier_\\d.*"}}, "c"],
        [{"$wildcard": {"Level": "*I?e*m*"}}, "a"],
        [{"$wildcard": {"Level": "It.m"}}, ""],
        [{"$wildcard": {"Title": "etamp*"}}, "a"],
    ]));
}

#[test]
fn constructors() {
    let found = |filter| ids(&evaluate(&Search::new(filter), &documents()));
    assert_eq!(found(Filter::words_anywhere("marie église")), "a");
    assert_eq!(found(Filter::words_anywhere("journal")), "ba");
    assert_eq!(found(Filter::exact_text("Title", "Journal")), "b");
    assert_eq!(found(Filter::exact_text("Title", "journal")), "");
    assert_eq!(found(Filter::keyword_range("Tag", "a"..="x")), "ac");
    assert_eq!(found(Filter::keyword("Open", "true")), "a");
    assert_eq!(found(Filter::date_range("Start", ..=Instant::parse("1914-08-02").unwrap())), "a");
    assert_eq!(found(!Filter::nothing()), "abcd");
}

#[test]
fn forms_of_one_word_share_a_stem() {
    let families = [
        "cheval chevaux",
        "bateau bateaux",
        "travail travaux",
        "privé privées priver",
        "ancien anciennes",
        "ami amies",
        "dossier dossiers",
        "gros grosse",
        "lieu lieux",
        "français française",
        "e\u{301}cole ÉCOLES",
    ];
    for family in families {
        let stems = analysis::words(family);
        assert!(stems.iter().all(|stem| *stem == stems[0]), "{stems:?}");
    }
    assert_ne!(analysis::words("mer"), analysis::words("mère"));
    assert_eq!(analysis::words("l’an qu'il série L"), ["an", "seri", "l"]);
}

#[test]
fn dates_are_read_as_instants() {
    for same in
        ["1970", "1970-01", "1970-01-01Z", "1970-01-01T01:00+01:00", "1970-01-01T00:00:00.000"]
    {
        assert_eq!(Instant::parse(same), Some(Instant(0)), "{same}");
    }
    assert!(Instant::parse("9999-12-31T23:59:59") > Instant::parse("0001-01-01"));
    for wrong in
        ["", "01/01/1600", "2023-02-30", "19700101", "1970-01-01T25:00", "ééééééé", "1970-01-01ZZ"]
    {
        assert_eq!(Instant::parse(wrong), None, "{wrong}");
    }
}
