//! Vitam's own sample package, when the outside material is there.

use std::process::Command;

use crate::support::{Chartrier, files_under, material};

#[test]
fn vitams_sample_goes_in_and_comes_back_in_each_container_and_over_http() {
    let Some(zip) = material("conformance/data/SIP_OK/ZIP/OK_SIP_2_GO.zip") else { return };
    let chartrier = Chartrier::new();
    let run = |program: &str, arguments: &[&str]| {
        assert!(
            Command::new(program)
                .args(arguments)
                .current_dir(chartrier.path(""))
                .status()
                .unwrap_or_else(|error| panic!("cannot run {program}: {error}"))
                .success()
        )
    };
    run("unzip", &["-q", zip.to_str().unwrap(), "-d", "sip"]);
    for (flags, name) in [("-cf", "a.tar"), ("-czf", "a.tar.gz"), ("-cjf", "a.tar.bz2")] {
        run("tar", &[flags, name, "-C", "sip", "."]);
    }
    let originals: Vec<_> = files_under(&chartrier.path("sip"))
        .iter()
        .map(|name| std::fs::read(chartrier.path("sip").join(name)).unwrap())
        .collect();
    let server = chartrier.serve(&["--data", "served"]);
    let zip = zip.to_str().unwrap();
    for (package, place) in [
        (zip, ["--data", "1"]),
        ("a.tar", ["--data", "2"]),
        ("a.tar.gz", ["--data", "3"]),
        ("a.tar.bz2", ["--data", "4"]),
        (zip, ["--url", &server.url]),
    ] {
        let at = |arguments: &[&str]| chartrier.json(&[arguments, &place].concat());
        assert_eq!(at(&["ingest", "--adopt", package])["objects"], 4, "{package}");
        assert_eq!(at(&["search", "monSIP"])["$results"][0]["Title"], "monSIP");
        let all = at(&["search"]);
        let with_object = all["$results"]
            .as_array()
            .unwrap()
            .iter()
            .find(|unit| unit["#object"].is_string())
            .unwrap();
        chartrier.succeed(
            &[&["get", with_object["#id"].as_str().unwrap(), "-o", "back"], &place[..]].concat(),
        );
        assert!(originals.contains(&std::fs::read(chartrier.path("back")).unwrap()));
    }
}
