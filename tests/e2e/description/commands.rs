//! `chartrier profile`, `chartrier editor`, and schemes that are files.

use serde_json::{Value, json};

use super::{described, profiled};
use crate::support::{Chartrier, Sip};

const FIELDS: &str = r#"[{"Path": "Pages", "Type": "LONG", "Cardinality": "ONE"}]"#;

#[test]
fn a_package_meets_the_profile_inferred_from_it_and_so_does_the_sample() {
    let chartrier = Chartrier::new();
    chartrier.write("sip.zip", Sip::sample().zip());
    chartrier.write("other.zip", described("Other", "<Tag>new</Tag>").zip());
    let profile = chartrier.succeed(&["profile", "infer", "sip.zip"]);
    chartrier.write("p.rng", &profile);
    chartrier.succeed(&["check", "sip.zip", "--profile", "p.rng"]);
    assert_eq!(chartrier.run(&["check", "other.zip", "--profile", "p.rng"]).code, 1);
    assert_eq!(chartrier.succeed(&["profile", "normalize", "p.rng"]), profile);
    chartrier.write("sample.xml", chartrier.succeed(&["profile", "sample", "p.rng"]));
    chartrier.succeed(&["check", "sample.xml", "--profile", "p.rng"]);
    Sip::sample()
        .entries()
        .iter()
        .for_each(|(name, bytes)| chartrier.write(&format!("sip/{name}"), bytes));
    assert_eq!(chartrier.succeed(&["profile", "infer", "sip"]), profile);
    assert!(!chartrier.path("chartrier-data").exists());
}

#[test]
fn an_inferred_unit_profile_uses_the_custom_fields_and_can_be_imported_and_met() {
    let chartrier = Chartrier::new();
    chartrier.write("books.zip", profiled("books", "Book", "<Pages>12</Pages>").zip());
    chartrier.write("external-schema-definition.json", FIELDS);
    let notice = chartrier.succeed(&["profile", "infer", "books.zip", "--unit"]);
    let schema = serde_json::from_str::<Value>(&notice).unwrap()[0]["ControlSchema"].clone();
    let schema: Value = serde_json::from_str(schema.as_str().unwrap()).unwrap();
    assert_eq!(schema["properties"]["Pages"]["items"]["type"], json!("integer"));
    chartrier.write("books.json", notice);
    chartrier.succeed(&["import", "schema", "external-schema-definition.json"]);
    chartrier.succeed(&["import", "archiveunitprofiles", "books.json"]);
    chartrier.succeed(&["ingest", "books.zip"]);
}

#[test]
fn wrong_files_and_addresses_are_named() {
    let chartrier = Chartrier::new();
    chartrier.write("table.rng", "a;b");
    chartrier.write("huge.json", " ".repeat(5 << 20));
    chartrier.write("orphan.json", FIELDS.replace("Pages", "Book.Pages"));
    // The test holds the port, so the editor could not listen there even without its guard.
    let held = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let everywhere =
        format!("editor --no-open --listen 0.0.0.0:{}", held.local_addr().unwrap().port());
    for (arguments, code, told) in [
        ("profile normalize table.rng", 1, "table.rng"),
        ("profile normalize huge.json", 1, "4 MiB"),
        ("profile infer table.rng", 1, "table.rng"),
        ("profile sample absent.rng", 2, "absent.rng"),
        ("editor --no-open --external-schema orphan.json", 1, "orphan.json: Book.Pages"),
        (&everywhere, 2, "not a loopback address"),
    ] {
        let ran = chartrier.run(&arguments.split(' ').collect::<Vec<_>>());
        assert!(ran.code == code && ran.err.contains(told), "{arguments}: {ran:?}");
    }
}

#[test]
fn a_schemes_file_is_read_from_the_folder_of_the_configuration() {
    let chartrier = Chartrier::new();
    chartrier.write("etc/archive.toml", "[schemes.extension]\ntype = 'json'\nuri = 'books.json'");
    chartrier.write("book.zip", described("Book", "<Pages>many</Pages>").zip());
    let ingest = || chartrier.run(&["--config", "etc/archive.toml", "ingest", "book.zip"]);
    let ran = ingest();
    assert!(ran.code == 2 && ran.err.contains("books.json cannot be read"), "{ran:?}");
    let schema = r#"{"properties": {"Pages": {"type": "integer"}}}"#;
    let utf16 =
        format!("\u{feff}{schema}").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    chartrier.write("etc/books.json", utf16);
    let ran = ingest();
    assert!(
        ran.code == 1 && (ran.out.clone() + &ran.err).contains("not a whole number"),
        "{ran:?}"
    );
}
