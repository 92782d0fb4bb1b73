//! What the search box finds in descriptions.

use super::*;

fn described() -> Sip {
    let one = |title: &str, more: &str| {
        unit_with(&title.replace([' ', '.'], ""), "", &format!("<Title>{title}</Title>{more}"), "")
    };
    let cote = |text| {
        format!("<ArchivalAgencyArchiveUnitIdentifier>{text}</ArchivalAgencyArchiveUnitIdentifier>")
    };
    let units = [
        one(
            "Notes",
            "<Description>Sur la délibération du 12 mars 2012, 12 pages, série W</Description>",
        ),
        one("Délibérations", "<TransactedDate>2012-03-12T10:00:00</TransactedDate>"),
        one("Gare de la S.N.C.F.", &cote("12 W 34")),
        one(
            "Fête",
            "<OriginatingSystemId>PC0290042</OriginatingSystemId><Tag>carnaval</Tag>\
            <Keyword><KeywordContent>voirie</KeywordContent></Keyword><StartDate>2010-01-01</StartDate><EndDate>2014-12-31</EndDate>",
        ),
        unit("plan", "Plan EDF", &Sip::uses("g")),
    ];
    Sip::of_units(&units.concat())
        .with_group("g", &[("cadastre_1824", "BinaryMaster_1", &samples::pdf("x"))])
}

async fn archive() -> TestArchive {
    let archive = TestArchive::new().await;
    import_csv(&archive, "agencies", "Identifier,Name,Description\nPORT,Capitainerie de Brest,\n")
        .await;
    archive.ingest(&described()).await.accepted();
    archive
        .ingest(&Sip::of_units(&unit("tides", "Marées", "")).with_agency("PORT"))
        .await
        .accepted();
    archive
}

#[tokio::test]
async fn each_way_of_searching_finds_its_unit_first_and_says_why() {
    let archive = archive().await;
    let (station, cote) = ("Gare de la S.N.C.F.", "ArchivalAgencyArchiveUnitIdentifier: [12 W 34]");
    for (words, expected, why) in [
        ("voirie", &["Fête"][..], "Keyword.KeywordContent: [voirie]"),
        ("Carnavals", &["Fête"], "Tag: [carnaval]"),
        ("cadastre", &["Plan EDF"], "#file: [cadastre]_1824.txt"),
        ("12 W 34", &[station], cote),
        ("0012W0034", &[station], cote),
        ("12 W", &[station, "Notes"], cote),
        ("PC029", &["Fête"], "OriginatingSystemId: [PC0290042]"),
        ("capitainerie", &["Marées"], "#producer: [Capitainerie] de Brest"),
        ("marées brest", &["Marées"], "Title: [Marées]"),
        ("délib*", &["Délibérations", "Notes"], "Title: [Délibérations]"),
        ("SNCF", &[station], "Title: Gare de la [S.N.C.F]."),
        ("E.D.F.", &["Plan EDF"], "Title: Plan [EDF]"),
        ("fête 2010", &["Fête"], "Title: [Fête]"),
        ("délibérations 12/03/2012", &["Délibérations", "Notes"], "Title: [Délibérations]"),
        ("« gare de la SNCF", &[station], "Title: [Gare] de la [S.N.C.F]."),
        (
            "\"série W\"",
            &["Notes"],
            "Description: Sur la délibération du 12 mars 2012, 12 pages, [série W]",
        ),
    ] {
        let answer = find(&archive, words.into()).await;
        assert_eq!(titles(&answer), expected, "{words}");
        assert_eq!(matches(&answer.results()[0])[0], why, "{words}");
    }
    let dated = find(&archive, "12/03/2012".into()).await.results();
    assert_eq!(matches(&dated[1]), ["TransactedDate: [2012-03-12]"]);
    assert!(matches(&dated[0])[0].contains("[12 mars 2012]"));
    for words in ["\"W série\"", "13/03/2012", "Item", "voirie gare", "*"] {
        assert_eq!(titles(&find(&archive, words.into()).await), [""; 0], "{words}");
    }
}

#[tokio::test]
async fn a_search_without_result_is_answered_with_the_nearest_spelling() {
    let archive = archive().await;
    for (typed, meant) in [
        ("deliberaton", "délibération"),
        ("fête carnavla", "fête carnaval"),
        ("cadatsre", "cadastre"),
    ] {
        let answer = find(&archive, typed.into()).await;
        assert_eq!(answer.json()["$context"]["$corrected"], meant);
        assert_eq!(titles(&answer), found(&archive, meant.into()).await);
    }
    assert!(
        find(&archive, "gare carnavla".into()).await.json()["$context"]["$corrected"].is_null()
    );
}

#[tokio::test]
async fn any_text_is_answered_or_refused_by_name() {
    let (archive, mut random) = (archive().await, fastrand::Rng::with_seed(19));
    let pieces = [
        "\"", "«", "*", ".", "/", "é", "S", "12", "2012", " ", "l'", "京", "\u{301}", "\0", "½",
        "gare",
    ];
    for _ in 0..150 {
        let text: String = (0..random.usize(..9)).map(|_| random.choice(pieces).unwrap()).collect();
        assert_eq!(find(&archive, inside(&text)).await.status, 200, "{text:?}");
    }
    assert_refused(&find(&archive, "a ".repeat(600).into()).await, 400, "SEARCH_TOO_LONG");
}

#[tokio::test]
async fn vitams_operators_reach_nothing_new_and_operations_select_as_the_box_does() {
    let archive = archive().await;
    let by = async |query: Value| {
        titles(&search(&archive, json!({"$query": [query], "$projection": {}})).await)
    };
    for words in ["carnaval", "SNCF", "cadastre", "capitainerie"] {
        assert_eq!(by(json!({"$match_all": {"#text": words}})).await, [""; 0]);
        assert_eq!(by(json!({"$find": words})).await.len(), 1);
    }
    let update =
        json!({"$query": [{"$find": "cadastre"}], "$action": [{"$set": {"Tag": "napoléonien"}}]});
    assert_eq!(archive.call("POST", &format!("{ACCESS}/units"), update).await.status, 202);
    archive.idle().await;
    assert_eq!(found(&archive, "napoléonien cadastre".into()).await, ["Plan EDF"]);
}

#[tokio::test]
async fn a_file_added_to_a_unit_is_found_by_its_name() {
    let archive = archive().await;
    let target = format!(
        "<UpdateOperation><SystemId>{}</SystemId></UpdateOperation>",
        archive.unit_id("Plan EDF").await
    );
    let sip = Sip::of_units(&unit_with("u", &target, "<Title>Stand-in</Title>", &Sip::uses("g")));
    archive
        .ingest(&sip.with_group("g", &[("copie", "Dissemination_1", b"Copy.\n")]))
        .await
        .accepted();
    assert_eq!(found(&archive, "copie cadastre".into()).await, ["Plan EDF"]);
}

#[tokio::test]
async fn the_page_takes_a_bare_year_and_counts_years_producers_and_formats() {
    let archive = archive().await;
    let user = reader(&archive).await;
    let shown = async |query: &str| page(&archive, &user, &format!("/search?{query}")).await.text();
    assert!(shown("from=2012&to=2012").await.contains("2 results"));
    assert!(shown("from=13/03/2012").await.contains("1 result"));
    let refused = page(&archive, &user, "/search?from=soon").await;
    assert!(
        refused.status == 400
            && refused.text().contains("is not a date")
            && !refused.text().contains("$query")
    );
    let all = shown("").await;
    assert!(
        all.contains("year=2012") && all.contains("<span>Capitainerie de Brest</span>"),
        "{all}"
    );
    let format = all.split_once("/search?format=").unwrap().1.split('"').next().unwrap();
    assert!(
        format.contains("PDF") && shown(&format!("format={format}")).await.contains("1 result")
    );
    let corrected = shown("q=carnavla").await;
    assert!(
        corrected.contains("<mark>carnaval</mark>")
            && corrected.contains("name=\"q\" value=\"carnaval\"")
    );
}

#[test]
fn the_command_searches_as_the_page_does() {
    let chartrier = Chartrier::new();
    chartrier.write("sip.zip", described().zip());
    chartrier.succeed(&["ingest", "sip.zip"]);
    assert!(chartrier.succeed(&["search", "12", "W", "34"]).contains("Gare"));
    assert!(chartrier.succeed(&["search", "--from", "2013"]).ends_with("Fête\n1 unit\n"));
    let corrected = chartrier.run(&["search", "--all", "deliberaton"]);
    assert!(
        corrected.out.lines().count() == 2 && corrected.err.contains("délibération"),
        "{corrected:?}"
    );
}
