//! Folders with links, and with names that are not in UTF-8.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::symlink;

use super::*;

fn with_links() -> Chartrier {
    let chartrier = with_files();
    chartrier.write("elsewhere/deed.txt", "A deed.");
    let links = [("../elsewhere", "deeds"), ("quais/plan.txt", "map"), (".", "self"), ("no", "z")];
    for (target, name) in links {
        symlink(target, chartrier.path("port").join(name)).unwrap();
    }
    chartrier
}

#[test]
fn links_are_all_listed_then_skipped_or_followed() {
    let chartrier = with_links();
    let refused = chartrier.run(&["ingest", "port"]);
    assert_eq!(
        (refused.code, refused.err.matches("--links follow").count()),
        (1, 4),
        "{refused:?}"
    );

    let skipped = chartrier.json(&["pack", "port", "-o", "sip.zip", "--links", "skip"]);
    assert_eq!((&skipped["objects"], warnings(&skipped)), (&json!(3), vec!["LINK_SKIPPED"; 4]));

    let followed = chartrier.json(&["pack", "port", "-o", "sip.zip", "--links", "follow"]);
    assert_eq!(followed["objects"], 5);
    assert_eq!(warnings(&followed), ["LINK_IN_A_LOOP", "LINK_TO_NO_FILE"]);
    chartrier.succeed(&["ingest", "port", "--links", "follow"]);
    assert!(chartrier.succeed(&["search", "map"]).contains("map"));
}

#[test]
fn a_sheet_follows_a_link_out_of_its_folder_only_when_told() {
    let chartrier = with_links();
    assert_eq!(faults(&chartrier, "File\ndeeds/deed.txt"), ["SHEET_FILE_OUTSIDE 2"]);
    let arguments = ["pack", "--metadata", "port/metadata.csv", "-o", "sip.zip", "--links=follow"];
    assert_eq!(chartrier.json(&arguments)["objects"], 1);
}

#[cfg(target_os = "linux")]
#[tokio::test]
async fn names_in_old_code_pages_keep_their_accents() {
    let chartrier = Chartrier::new();
    chartrier.write("list.csv", "File\nold/Décès\nold/Hôtel à vendre\nold/Février\n");
    std::fs::create_dir(chartrier.path("old")).unwrap();
    for name in [&b"D\xe9c\xe8s"[..], b"H\x93tel \x85 vendre", b"F\x8evrier"] {
        std::fs::write(chartrier.path("old").join(OsStr::from_bytes(name)), "Text.").unwrap();
    }
    for source in ["--metadata=list.csv", "old"] {
        let printed = chartrier.json(&["pack", source, "-o", "sip.zip"]);
        assert_eq!(warnings(&printed), ["NAME_NOT_UTF8"; 3]);
        let (archive, package) = (TestArchive::new().await, chartrier.path("sip.zip"));
        archive.ingest_as("DEFAULT_WORKFLOW", std::fs::read(package).unwrap()).await.accepted();
        for title in ["Décès", "Hôtel à vendre", "Février"] {
            assert_eq!(archive.unit(title).await["DescriptionLevel"], "Item");
        }
    }
}
