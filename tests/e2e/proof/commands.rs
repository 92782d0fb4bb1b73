use std::os::unix::fs::PermissionsExt;

use super::*;
use crate::support::Chartrier;

fn with_sample(config: &str) -> Chartrier {
    let chartrier = Chartrier::new();
    chartrier.write("chartrier-data/chartrier.toml", config);
    std::fs::create_dir(chartrier.path("cellar")).unwrap();
    chartrier.write("sip.zip", Sip::sample().zip());
    chartrier.succeed(&["ingest", "sip.zip"]);
    chartrier
}

#[test]
fn an_archivist_seals_verifies_repairs_and_rebuilds() {
    let chartrier = with_sample("tenants = [0, 1]\n[proof]\nreplicas = [\"../cellar\"]");
    let printed = chartrier.succeed(&["seal", "--output", "kept"]);
    assert!(printed.contains("1 operation, timestamped by the archive's own key"), "{printed}");
    let key = std::fs::metadata(chartrier.path("chartrier-data/seal.key")).unwrap();
    assert_eq!(key.permissions().mode() & 0o077, 0);
    let listed = chartrier.json(&["seal", "--list"])["seals"][0].take();
    let kept = format!("kept/{}", files_under(&chartrier.path("kept"))[0]);
    let alone = chartrier.json(&["verify", "--seal", &kept, "--data", "nowhere"]);
    assert_eq!(alone["signer"]["fingerprint"], listed["parts"][0]["signer"]["fingerprint"]);
    assert!(
        chartrier.succeed(&["seal", "--certificate"]).starts_with("-----BEGIN CERTIFICATE-----\n")
    );
    assert!(chartrier.succeed(&["verify", "--all-tenants"]).contains("OK  tenant 1, 0 operations"));

    let store = chartrier.path("chartrier-data/store");
    let object = files_under(&store).into_iter().find(|key| key.contains("objects/")).unwrap();
    flip_bit(&store.join(&object), 0);
    let damaged = chartrier.run(&["verify"]);
    assert_eq!(damaged.code, 1);
    assert!(damaged.out.contains(&format!("{object}: error: This file is altered")), "{damaged:?}");
    assert!(
        chartrier
            .succeed(&["verify", "--repair", "--lang", "fr"])
            .contains("1 anomalie, 1 réparée")
    );

    let found = chartrier.json(&["search", "harbour"]);
    for lost in ["db", "index"] {
        std::fs::remove_dir_all(chartrier.path("chartrier-data").join(lost)).unwrap();
        assert!(chartrier.run(&["search", "harbour"]).err.contains("chartrier rebuild"));
        assert_eq!(chartrier.json(&["rebuild"])["outcome"], "OK");
        assert_eq!(chartrier.json(&["search", "harbour"]), found);
    }

    let server = chartrier.serve(&[]);
    chartrier.succeed(&["seal", "--url", &server.url]);
    assert_eq!(chartrier.json(&["verify", "--url", &server.url])["tenants"][0]["seals"], 5);
    assert_eq!(chartrier.run(&["rebuild", "--url", &server.url]).code, 2);
    drop(server);

    chartrier.succeed(&["rebuild", "--data", "cellar"]);
    assert!(chartrier.run(&["verify", "--data", "cellar"]).out.contains("[TENANT_UNLISTED]"));
    chartrier.write("cellar/chartrier.toml", "tenants = [0, 1]");
    let without_key = chartrier.json(&["verify", "--data", "cellar"]);
    assert_eq!(without_key["outcome"], "WARNING");
    assert_eq!(without_key["tenants"][0]["warnings"][0]["code"], "SIGNER_UNKNOWN");
}

#[test]
fn mistakes_are_refused_and_change_nothing() {
    let chartrier = with_sample("");
    for command in ["verify", "seal", "rebuild"] {
        assert_eq!(chartrier.run(&[command, "--data", "mistyped"]).code, 2);
    }
    assert!(!chartrier.path("mistyped").exists());
    assert_eq!(chartrier.run(&["verify", "--seal", "absent.zip"]).code, 2);
    let not_a_seal = chartrier.run(&["verify", "--seal", "sip.zip"]);
    assert!(
        not_a_seal.code == 1 && not_a_seal.err.contains("sip.zip: error: The seal has no data.txt")
    );

    chartrier.write("papers/drafts/letter.txt", "Dear mayor");
    for (replicas, cause) in [
        ("'../unmounted'", "No such file"),
        ("'../papers'", "must be an empty folder"),
        ("'store'", "overlaps"),
        ("'../cellar', '../cellar/.'", "overlaps"),
    ] {
        chartrier
            .write("chartrier-data/chartrier.toml", format!("[proof]\nreplicas = [{replicas}]"));
        let refused = chartrier.run(&["verify"]);
        assert!(refused.code == 2 && refused.err.contains(cause), "{refused:?}");
    }
    assert!(chartrier.path("papers/drafts/letter.txt").exists());

    chartrier.write("chartrier-data/chartrier.toml", "");
    chartrier.write("chartrier-data/seal.key", "cut short");
    let refused = chartrier.run(&["seal"]);
    assert!(refused.code == 3 && refused.err.contains("too short"), "{refused:?}");
}
