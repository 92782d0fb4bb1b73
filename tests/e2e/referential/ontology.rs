//! The ontology and the external unit schema.

use super::*;

fn term(name: &str, kind: &str) -> String {
    json!([{"Identifier": name, "Type": kind, "Origin": "EXTERNAL"}]).to_string()
}

#[tokio::test]
async fn terms_are_imported_on_the_administration_tenant_backed_up_and_enforced_on_all() {
    let mut archive = TestArchive::with_config("tenants = [0, 1]").await;
    let answer = import(&archive, "ontologies", term("Tonnage", "Long")).await;
    assert_eq!(
        logged(&archive, &answer).await.0,
        ["CHECK_ONTOLOGY.OK", "BACKUP_ONTOLOGY.OK", "IMPORT_ONTOLOGY.OK"]
    );
    archive.tenant = 1;
    assert_eq!(import(&archive, "ontologies", term("Draught", "Long")).await.status, 401);
    let start = record(&archive, "ontologies/StartDate").await;
    assert_eq!((&start["Origin"], &start["TypeDetail"]), (&json!("INTERNAL"), &json!("DATETIME")));
    assert_eq!(
        archive.ingest(&described("Sloop", "", "<Tonnage>heavy</Tonnage>")).await.outcome(),
        "KO"
    );
    archive.ingest(&described("Barge", "", "<Tonnage>120</Tonnage>")).await.accepted();
    assert_eq!(archive.unit("Barge").await["Tonnage"], json!([120]));
}

#[tokio::test]
async fn a_term_needs_a_free_plain_name_a_type_and_an_origin() {
    let archive = TestArchive::new().await;
    for name in ["Net weight", "#id", "_id", "a.b"] {
        let expected = format!("1 [{name}].Identifier TERM_NAME_INVALID");
        assert_eq!(faults(&import(&archive, "ontologies", term(name, "TEXT")).await), [expected]);
    }
    let file = "[{\"Identifier\": \"Title\", \"Type\": \"TEXT\", \"Origin\": \"EXTERNAL\"},\n{\"Type\": \"Colour\"}]";
    let expected = [
        "1 [Title].Identifier TERM_IS_SEDA",
        "2 Identifier VALUE_MISSING",
        "2 Type VALUE_NOT_ALLOWED",
        "2 Origin VALUE_MISSING",
    ];
    assert_eq!(faults(&import(&archive, "ontologies", file).await), expected);
}

#[tokio::test]
async fn a_type_changes_only_as_the_table_allows() {
    const TYPES: [&str; 8] =
        ["TEXT", "KEYWORD", "DATE", "LONG", "DOUBLE", "BOOLEAN", "GEO_POINT", "ENUM"];
    let pairs = || {
        TYPES.iter().flat_map(|from| TYPES.map(|to| (*from, to))).filter(|(from, to)| from != to)
    };
    let file = |after: bool| {
        let term = |(from, to)| json!({"Identifier": format!("{from}-{to}"), "Type": if after { to } else { from }, "Origin": "EXTERNAL"});
        pairs().map(term).collect::<Value>().to_string()
    };
    let of_both = "TEXT-KEYWORD KEYWORD-TEXT DATE-TEXT DATE-KEYWORD GEO_POINT-TEXT GEO_POINT-KEYWORD ENUM-TEXT ENUM-KEYWORD";
    let of_default = "LONG-TEXT LONG-KEYWORD LONG-DOUBLE DOUBLE-TEXT DOUBLE-KEYWORD BOOLEAN-TEXT BOOLEAN-KEYWORD";
    for (config, allowed) in
        [("", format!("{of_both} {of_default}")), ("strict = true", of_both.into())]
    {
        let archive = TestArchive::with_config(config).await;
        imported(&archive, "ontologies", file(false)).await;
        let names = pairs().map(|(from, to)| format!("{from}-{to}"));
        let refused = names.filter(|name| allowed.split(' ').all(|one| one != name));
        let expected: Vec<_> =
            refused.map(|name| format!("1 [{name}].Type TYPE_CHANGE_FORBIDDEN")).collect();
        assert_eq!(faults(&import(&archive, "ontologies", file(true)).await), expected);
        let forced = archive.request("POST", &route("ontologies")).header("Force-Update", "true");
        assert_eq!(archive.send(forced, file(true)).await.status, 201);
    }
}

#[tokio::test]
async fn a_new_type_is_searched_at_once_on_every_tenant() {
    let mut archive = TestArchive::with_config("tenants = [0, 1]").await;
    archive.tenant = 1;
    for (title, tonnage) in [("Barge", 120), ("Sloop", 9)] {
        let content = format!("<Hull><Tonnage>{tonnage}</Tonnage></Hull>");
        archive.ingest(&described(title, "", &content)).await.accepted();
    }
    for (kind, bound, heavier) in [
        ("LONG", json!(50), "Barge"),
        ("DOUBLE", json!(9.5), "Barge"),
        ("KEYWORD", json!("50"), "Sloop"),
    ] {
        archive.tenant = 0;
        imported(&archive, "ontologies", term("Tonnage", kind)).await;
        archive.tenant = 1;
        assert_eq!(
            titles(&archive, json!({"$gt": {"Hull.Tonnage": bound}})).await,
            [heavier],
            "{kind}"
        );
    }
}

#[tokio::test]
async fn a_file_of_custom_fields_gives_the_schema_its_paths_and_the_ontology_its_terms() {
    let mut archive = TestArchive::with_config("tenants = [0, 1]").await;
    let fields = json!([
        {"FieldName": "Due", "Path": "Bill.Due", "ShortName": "Échéance", "Type": "DATE", "Cardinality": "ONE"},
        {"FieldName": "Bill", "Path": "Bill", "Type": "OBJECT", "Cardinality": "MANY"},
    ]);
    archive.tenant = 1;
    assert_eq!(
        faults(&import(&archive, "schema/unit", fields.to_string()).await),
        ["1 [Bill.Due].Path PATH_TERM_UNKNOWN"]
    );
    archive.tenant = 0;
    imported(&archive, "schema/unit", fields.to_string()).await;
    assert_eq!(record(&archive, "ontologies/Due").await["Type"], "DATE");
    assert_eq!(
        faults(&import(&archive, "ontologies", term("Other", "TEXT")).await),
        ["TERM_IN_SCHEMA"]
    );
    archive.tenant = 1;
    let path = |path: &str| json!([{"Path": path, "Cardinality": "ONE"}]).to_string();
    imported(&archive, "schema/unit", path("Bill.Title")).await;
    imported(&archive, "schema/unit", path("Bill.City")).await;
    let fields = archive.call("GET", "/chartrier/v1/fields", Value::Null).await.json();
    assert_eq!(
        [0, 1, 2].map(|rank| &fields[0]["children"][rank]["name"]),
        ["Due", "Title", "City"]
    );
    let paths = archive.call("GET", &route("schema/unit"), Value::Null).await.results();
    let type_of =
        |path: &str| paths.iter().find(|one| one["Path"] == path).map(|one| one["Type"].clone());
    assert_eq!(
        ["Bill", "Bill.Due", "Bill.Title", "Writer.BirthDate"].map(|path| type_of(path).unwrap()),
        ["OBJECT", "DATE", "TEXT", "DATE"]
    );
    for (refused, code) in [
        ("Bill.Title", "IDENTIFIER_TAKEN"),
        ("Bill.Due", "PATH_ON_TENANT"),
        ("Writer.BirthDate", "PATH_IS_SEDA"),
        ("Quote.Due", "FIELD_PARENT_MISSING"),
    ] {
        assert_eq!(
            faults(&import(&archive, "schema/unit", path(refused)).await),
            [format!("1 [{refused}].Path {code}")]
        );
    }
    assert_eq!(
        archive.ingest(&described("Late", "", "<Bill><Due>soon</Due></Bill>")).await.outcome(),
        "KO"
    );
}
