//! `ingest`, `check` and `pack` on the command line.

use serde_json::json;

use crate::support::{Chartrier, Sip, repository};

#[test]
fn a_package_is_adopted_ingested_found_and_given_back() {
    let chartrier = Chartrier::new();
    chartrier.write("sip.zip", Sip::sample().with_agency("TOWN").with_contract("MINUTES").zip());
    let refused = chartrier.run(&["ingest", "sip.zip"]);
    assert_eq!(refused.code, 1);
    assert!(
        refused.out.contains("CHECK_HEADER.CHECK_AGENT.UNKNOWN.KO")
            && refused.out.contains("--adopt"),
        "{refused:?}"
    );
    let report = chartrier.json(&["ingest", "--adopt", "sip.zip"]);
    assert_eq!(
        (&report["outcome"], &report["units"], &report["objects"]),
        (&json!("OK"), &json!(3), &json!(2))
    );
    assert!(
        std::fs::read_to_string(chartrier.path(report["reply"].as_str().unwrap()))
            .unwrap()
            .contains("<ReplyCode>OK")
    );
    let found = chartrier.json(&["search", "harbour"]);
    chartrier.succeed(&["get", found["$results"][0]["#id"].as_str().unwrap(), "-o", "back.txt"]);
    assert_eq!(std::fs::read(chartrier.path("back.txt")).unwrap(), b"The harbour is dredged.\n");
    assert!(chartrier.path("sip.zip").exists());
}

#[test]
fn exit_codes_tell_bad_usage_from_a_fault() {
    let chartrier = Chartrier::new();
    chartrier.write("sip.zip", Sip::sample().zip());
    chartrier.write("bad.toml", "tenant = 1");
    chartrier.write("a-file", "");
    assert_eq!(chartrier.run(&["ingest", "absent.zip"]).code, 2);
    assert_eq!(chartrier.run(&["ingest", "sip.zip", "--config", "bad.toml"]).code, 2);
    assert_eq!(chartrier.run(&["ingest", "sip.zip", "--tenant", "5"]).code, 1);
    assert_eq!(chartrier.run(&["ingest", "sip.zip", "--data", "a-file"]).code, 3);
    let hangs_up = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    chartrier.write(
        "down.toml",
        format!(
            "[antivirus]\naddress = \"{}\"\n[retry]\nretries = 0",
            hangs_up.local_addr().unwrap()
        ),
    );
    std::thread::spawn(move || hangs_up.incoming().for_each(drop));
    assert_eq!(chartrier.run(&["ingest", "sip.zip", "--config", "down.toml"]).code, 3);
}

#[test]
fn the_sample_folder_of_the_readme_is_ingested_without_a_warning() {
    let (chartrier, folder) = (Chartrier::new(), repository().join("tests/samples/town-council"));
    let report = chartrier.json(&["ingest", folder.to_str().unwrap()]);
    assert_eq!(
        (&report["outcome"], &report["objects"]),
        (&json!("OK"), &json!(crate::support::files_under(&folder).len()))
    );
}

#[test]
fn pack_writes_a_package_that_meets_the_standard_whatever_the_names() {
    let chartrier = Chartrier::new();
    chartrier.write("in/a & b/<été> #1.txt", "text\n");
    chartrier.write("in/empty", "");
    std::fs::create_dir(chartrier.path("in/nothing")).unwrap();
    for version in ["2.1", "2.2", "2.3"] {
        assert_eq!(
            chartrier.json(&["pack", "in", "-o", "in/sip.zip", "--seda", version])["units"],
            5
        );
        assert_eq!(chartrier.json(&["check", "--official", "in/sip.zip"])["outcome"], "OK");
    }
    let utf16 = "\u{feff}strict = true".encode_utf16().flat_map(u16::to_le_bytes);
    chartrier.write("strict.toml", utf16.collect::<Vec<_>>());
    chartrier.succeed(&["ingest", "in/sip.zip", "--config", "strict.toml"]);
    assert_eq!(chartrier.json(&["search", "été"])["$results"][0]["Title"], "<été> #1.txt");
}

#[test]
fn check_lists_every_fault_at_once_and_needs_no_archive() {
    let chartrier = Chartrier::new();
    let sip = Sip::sample()
        .replace("<Date>2026-03-04T10:00:00", "<Date>Tuesday")
        .replace("<Title>Council", "<Title>")
        .replace("BinaryMaster_1", "Original");
    let sip = sip.with_file("Content/o2.txt", b"altered").with_file("Content/extra.txt", b"x");
    chartrier.write("sip.zip", sip.zip());
    chartrier.write("alone.xml", &sip.manifest);
    let ran = chartrier.run(&["check", "sip.zip"]);
    assert_eq!(ran.code, 1);
    for told in [
        "manifest.xml:3: ArchiveTransfer/Date",
        "Original",
        "DIGEST_DIFFERS",
        "Content/extra.txt: error",
        "help:",
        "5 errors, 1 warning",
    ] {
        assert!(ran.out.contains(told), "no {told} in {}", ran.out);
    }
    assert!(
        chartrier.run(&["check", "alone.xml"]).out.contains("alone.xml:3: ArchiveTransfer/Date")
    );
    assert!(!chartrier.path("chartrier-data").exists());
}

#[test]
fn only_the_official_check_refuses_an_extension() {
    let chartrier = Chartrier::new();
    for (name, bytes) in Sip::sample().replace("</Title>", "</Title><Quay>9</Quay>").entries() {
        chartrier.write(&format!("unpacked/{name}"), bytes);
    }
    chartrier.succeed(&["check", "unpacked"]);
    assert_eq!(chartrier.run(&["check", "--official", "unpacked"]).code, 1);
    assert_eq!(chartrier.json(&["ingest", "unpacked"])["units"], 3);
}

#[test]
fn a_served_archive_is_reached_by_url_and_tells_a_second_process_so() {
    let chartrier = Chartrier::new();
    chartrier.write("sip.zip", Sip::sample().with_agency("TOWN").zip());
    let server = chartrier.serve(&[]);
    let second = chartrier.run(&["ingest", "sip.zip"]);
    assert!(
        second.code == 3 && second.err.contains(&format!("--url {}", server.url)),
        "{second:?}"
    );
    let report = chartrier.json(&[
        "--url",
        &server.url,
        "ingest",
        "--adopt",
        "sip.zip",
        "--reply",
        "reply.xml",
    ]);
    assert_eq!(report["outcome"], "OK");
    assert!(
        std::fs::read_to_string(chartrier.path("reply.xml"))
            .unwrap()
            .contains(report["operation"].as_str().unwrap())
    );
    drop(server);
    assert_eq!(chartrier.json(&["search"])["$hits"]["total"], 3);
}

#[test]
fn concurrent_commands_wait_for_the_lock() {
    let chartrier = Chartrier::new();
    chartrier.write("sip.zip", Sip::sample().zip());
    std::thread::scope(|scope| {
        (0..3).for_each(|_| drop(scope.spawn(|| chartrier.succeed(&["ingest", "sip.zip"]))))
    });
    assert_eq!(chartrier.json(&["search"])["$hits"]["total"], 9);
}
