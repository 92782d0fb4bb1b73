//! After an elimination, no file of the data folder, of a replica or of a backup holds what it destroyed.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use super::*;
use crate::access::finding::samples;
use crate::support::{Chartrier, copy_folder};

/// In every description and file that is destroyed, and in nothing else.
const DOOMED: &str = "zanzibar";
/// `zanzibar inline` in base64.
const INLINE: &str = "emFuemliYXIgaW5saW5l";

/// Under `Office`, `count` units in turn expired and kept. One that has expired has a file, whose
/// wrong size makes a warning quote its name, and an inline file.
fn mixed(count: usize) -> Sip {
    let item = |n: usize| {
        let words = format!("<Description>{}</Description>", "words ".repeat(n * 37 % 200 + 1));
        let (rule, title) =
            if n.is_multiple_of(2) { (expired(), DOOMED) } else { (String::new(), "lisbon") };
        let uses = if n == 0 { Sip::uses("g") } else { String::new() };
        unit_with(&format!("u{n}"), &rule, &format!("<Title>{title} {n}</Title>{words}"), &uses)
    };
    let objects: [(&str, &str, &[u8]); 2] =
        [("a", "BinaryMaster_1", b"zanzibar file\n"), ("b", "Dissemination_1", b"zanzibar inline")];
    let mut sip = Sip::of_units(&plain("Office", &(0..count).map(item).collect::<String>()))
        .with_group("g", &objects)
        .replace("<Uri>Content/b.txt</Uri>", &format!("<Attachment>{INLINE}</Attachment>"))
        .replace("Content/a.txt", "Content/zanzibar.txt")
        .replace("<Filename>a.txt", "<Filename>zanzibar.txt")
        .replace("<Size>14<", "<Size>41<");
    sip.files = vec![("Content/zanzibar.txt".into(), objects[0].2.into())];
    sip
}

/// Whether a term of a segment holds the text, even if its documents are deleted.
fn index_has_term(folder: &Path, text: &str) -> bool {
    let index = tantivy::Index::open_in_dir(folder).unwrap();
    let live = index.searchable_segment_ids().unwrap();
    for file in files_under(folder).iter().filter(|file| file.ends_with(".term")) {
        assert!(live.iter().any(|id| file.starts_with(&id.uuid_string())), "{file} is left over");
    }
    let mut found = false;
    for segment in index.reader().unwrap().searcher().segment_readers() {
        for (field, _) in index.schema().fields().filter(|(_, entry)| entry.is_indexed()) {
            let inverted = segment.inverted_index(field).unwrap();
            let mut terms = inverted.terms().stream().unwrap();
            while terms.advance() {
                found |= String::from_utf8_lossy(terms.key()).contains(text);
            }
        }
    }
    found
}

/// The names of the files under these folders that hold what is to be destroyed, zips opened.
fn traces(chartrier: &Chartrier, folders: &[&str]) -> BTreeSet<String> {
    let holds = |bytes: &Vec<u8>| {
        let text = String::from_utf8_lossy(bytes);
        text.contains(DOOMED) || text.contains(INLINE)
    };
    let mut names = BTreeSet::new();
    for folder in folders.iter().map(|folder| chartrier.path(folder)) {
        for path in files_under(&folder) {
            let bytes = std::fs::read(folder.join(&path)).unwrap_or_default();
            if holds(&bytes) || path.ends_with(".zip") && unzipped(&bytes).values().any(holds) {
                names.insert(path.rsplit('/').next().unwrap().to_owned());
            }
        }
        if folder.join("index").exists() && index_has_term(&folder.join("index"), DOOMED) {
            names.insert("terms".into());
        }
    }
    names
}

fn with_rules() -> Chartrier {
    let chartrier = Chartrier::new();
    chartrier.write("rules.csv", RULES);
    chartrier.write("replica/.keep", "");
    chartrier.write("chartrier-data/chartrier.toml", "[proof]\nreplicas = [\"../replica\"]");
    chartrier.succeed(&["import", "rules", "rules.csv"]);
    chartrier
}

/// Ingests a package, and returns the id of the operation.
fn ingest(chartrier: &Chartrier, url: &str, package: &str) -> String {
    chartrier.json(&["--url", url, "ingest", package])["operation"].as_str().unwrap().into()
}

fn unit_at(ingest: &str, position: u64) -> String {
    chartrier_ports::UnitId::at(ingest.parse().unwrap(), position).to_string()
}

/// Rebuilds and verifies a copy of the backup.
fn assert_restores(chartrier: &Chartrier, copy: &str) {
    copy_folder(&chartrier.path("backup"), &chartrier.path(copy));
    chartrier.succeed(&["--data", copy, "rebuild"]);
    chartrier.succeed(&["--data", copy, "verify"]);
}

#[test]
fn with_redaction_nothing_is_left_anywhere_and_the_seals_hold() {
    const EVERYWHERE: &[&str] = &["chartrier-data", "replica", "backup"];
    let chartrier = with_rules();
    // Enough for the index to write a segment.
    chartrier.write("sip.zip", mixed(1100).zip());
    let server = chartrier.serve(&[]);
    let run = |words: &[&str]| chartrier.succeed(&[&["--url", &server.url], words].concat());
    let ingest = ingest(&chartrier, &server.url, "sip.zip");
    let first = unit_at(&ingest, 1);
    run(&["update", &first, "--set", "Description=zanzibar again"]);
    run(&["export", &first, "-o", "dip.zip"]);
    run(&["seal"]);
    chartrier.succeed(&["backup", "backup"]);
    let before = traces(&chartrier, EVERYWHERE);
    for name in
        "terms journal.jsonl records.sqlite-wal manifest.xml reply.xml logbook.json".split(' ')
    {
        assert!(before.contains(name), "{name} is not among {before:?}");
    }

    // In two steps, so that the manifest is redacted twice.
    run(&["eliminate", &first, "--yes", "--redact-manifests"]);
    run(&["eliminate", "--ingest", &ingest, "--yes", "--redact-manifests"]);
    chartrier.succeed(&["backup", "backup"]);
    assert_eq!(traces(&chartrier, EVERYWHERE), BTreeSet::new(), "while it runs");
    assert!(index_has_term(&chartrier.path("chartrier-data/index"), "lisbon"));
    run(&["seal"]);
    run(&["verify"]);
    drop(server);
    assert_eq!(traces(&chartrier, EVERYWHERE), BTreeSet::new(), "once stopped");

    let manifest = format!("chartrier-data/store/tenants/0/operations/{ingest}/manifest.xml");
    let text = std::fs::read_to_string(chartrier.path(&manifest)).unwrap();
    assert_eq!(
        (text.matches("lisbon").count(), text.matches("<ArchiveUnit ").count()),
        (550, 1101)
    );
    chartrier.succeed(&["rebuild"]);
    chartrier.succeed(&["verify"]);
    assert_restores(&chartrier, "restored");
    chartrier.write(&manifest, text.replacen("lisbon", "lisboa", 1));
    assert!(chartrier.run(&["verify"]).out.contains("manifest.xml"));
    chartrier.succeed(&["verify", "--repair"]);
    assert_eq!(std::fs::read_to_string(chartrier.path(&manifest)).unwrap(), text);
}

#[test]
fn without_redaction_only_the_evidence_of_the_ingest_is_left() {
    let chartrier = with_rules();
    chartrier.write("sip.zip", mixed(4).replace("<Size>41<", "<Size>14<").zip());
    let server = chartrier.serve(&[]);
    let ingest = ingest(&chartrier, &server.url, "sip.zip");
    chartrier.succeed(&["--url", &server.url, "eliminate", "--ingest", &ingest, "--yes"]);
    assert_eq!(
        Vec::from_iter(traces(&chartrier, &["chartrier-data", "replica"])),
        ["manifest.xml"]
    );
}

#[test]
fn extracted_text_and_thumbnails_go_with_their_objects() {
    /// How every JPEG starts, in base64.
    const JPEG: &str = "/9j/4AAQ";
    let chartrier = with_rules();
    // Only once it is extracted does the word stand in any file as it is.
    let (report, scan) = (samples::docx(DOOMED), samples::tiff(&[0]));
    let sip = Sip::of_units(&unit_with("u", &expired(), "<Title>Report</Title>", &Sip::uses("g")))
        .with_group("g", &[("a", "BinaryMaster_1", &report), ("b", "Dissemination_1", &scan)]);
    chartrier.write("sip.zip", sip.zip());
    let ingest = chartrier.json(&["ingest", "sip.zip"])["operation"].as_str().unwrap().to_owned();
    let left = || {
        let records = chartrier.path("chartrier-data/db");
        let read = |file: &String| std::fs::read(records.join(file)).unwrap();
        let has_jpeg = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).contains(JPEG);
        // As typed it gives a passage, and misspelt a suggestion.
        let tells = |word| chartrier.succeed(&["search", "--contents", word]).contains(DOOMED);
        [
            !traces(&chartrier, &["chartrier-data", "replica"]).is_empty(),
            files_under(&records).iter().map(read).any(has_jpeg),
            tells(DOOMED),
            tells("zanzibra"),
        ]
    };
    assert_eq!(left(), [false; 4]);
    chartrier.succeed(&["extract"]);
    assert_eq!(left(), [true; 4]);
    chartrier.succeed(&["eliminate", "--ingest", &ingest, "--yes"]);
    assert_eq!(left(), [false; 4]);
}

#[tokio::test]
async fn a_damaged_manifest_is_not_made_to_pass_for_intact() {
    let archive = holding(&office()).await;
    let store = archive.path("store");
    let manifest =
        files_under(&store).into_iter().find(|path| path.ends_with("manifest.xml")).unwrap();
    let text = std::fs::read_to_string(store.join(&manifest)).unwrap();
    std::fs::write(store.join(&manifest), text.replace("Charter", "Chapter")).unwrap();
    let mut request = dated(everything());
    request["redactManifests"] = "yes".into();
    assert_eq!(client(&archive).post(ACTION, &request).await.status, 400);
    request["redactManifests"] = true.into();
    client(&archive).run(ACTION, request).await.refused("SERVICE_FAULT");
    assert_eq!(archive.units().await.len(), 5);
}

#[test]
fn redaction_keeps_the_outline_of_any_manifest_and_can_be_repeated() {
    let mut random = fastrand::Rng::with_seed(15);
    let ids = ["u0", "u2", "g", "a", "b"].map(String::from).into();
    let redacted = |input: &[u8]| {
        let mut output = Vec::new();
        chartrier_seda::redact(input, &mut output, &ids).map(|()| output)
    };
    let text =
        mixed(4).replace("zanzibar 2", "<![CDATA[zanzibar]]><!-- zanzibar --> &amp; é").manifest;
    let utf_16 =
        text.replace("UTF-8", "UTF-16").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let prefixed =
        text.replace("</", "\0").replace("<A", "<s:A").replace("\0A", "</s:A").replace('\0', "</");
    for manifest in [text.clone().into_bytes(), utf_16, prefixed.into_bytes()] {
        let once = String::from_utf8(redacted(&manifest).unwrap()).unwrap();
        assert!(
            !once.contains(DOOMED) && !once.contains(INLINE) && once.contains("lisbon 3"),
            "{once}"
        );
        assert_eq!(redacted(once.as_bytes()).unwrap(), once.as_bytes());
    }
    for _ in 0..300 {
        let mut damaged = text.clone().into_bytes();
        damaged[random.usize(..text.len())] = random.choice(*b"<>/\"& x").unwrap();
        if let Ok(output) = redacted(&damaged) {
            assert!(output.len() <= damaged.len());
        }
    }
}

#[test]
fn a_backup_taken_under_load_rebuilds_and_verifies() {
    let chartrier = with_rules();
    chartrier.write("sip.zip", mixed(6).zip());
    let (server, stop) = (chartrier.serve(&[]), AtomicBool::new(false));
    let load = || {
        while !stop.load(Ordering::SeqCst) {
            let run =
                |words: &[&str]| chartrier.succeed(&[&["--url", &server.url], words].concat());
            let ingest = ingest(&chartrier, &server.url, "sip.zip");
            run(&["update", &unit_at(&ingest, 1), "--set", "Description=checked"]);
            run(&["eliminate", "--ingest", &ingest, "--yes", "--redact-manifests"]);
        }
    };
    let taken: Vec<_> = std::thread::scope(|scope| {
        scope.spawn(load);
        scope.spawn(load);
        let take = |round| {
            std::thread::sleep(std::time::Duration::from_millis(500));
            let ran = chartrier.run(&["backup", "backup"]);
            copy_folder(&chartrier.path("backup"), &chartrier.path(&format!("copy-{round}")));
            (round, ran)
        };
        let taken = (0..4).map(take).collect();
        stop.store(true, Ordering::SeqCst);
        taken
    });
    for (round, ran) in taken {
        assert_eq!(ran.code, 0, "{ran:?}");
        chartrier.succeed(&["--data", &format!("copy-{round}"), "rebuild"]);
        chartrier.succeed(&["--data", &format!("copy-{round}"), "verify"]);
    }
    chartrier.succeed(&["backup", "backup"]);
    assert_eq!(chartrier.json(&["backup", "backup"])["operations"], 0);
    assert_eq!(traces(&chartrier, &["backup"]), BTreeSet::new());
    let stored = |folder| files_under(&chartrier.path(folder).join("store"));
    assert_eq!(stored("backup"), stored("chartrier-data"));
}

#[test]
fn a_backup_names_damage_and_refuses_a_wrong_destination() {
    let chartrier = with_rules();
    chartrier.write("sip.zip", Sip::sample().zip());
    chartrier.succeed(&["ingest", "sip.zip"]);
    let store = chartrier.path("chartrier-data/store");
    let object = files_under(&store).into_iter().find(|path| path.contains("objects/")).unwrap();
    std::fs::write(store.join(&object), "damaged").unwrap();
    let ran = chartrier.run(&["backup", "backup"]);
    assert!(ran.code == 1 && ran.out.contains(object.rsplit('/').next().unwrap()), "{ran:?}");
    chartrier.succeed(&["verify", "--repair"]);
    chartrier.succeed(&["backup", "backup"]);
    assert_restores(&chartrier, "opened");

    chartrier.succeed(&["--data", "other", "ingest", "sip.zip"]);
    chartrier.succeed(&["--data", "other", "backup", "foreign"]);
    chartrier.write("papers/letter.txt", "");
    copy_folder(&chartrier.path("opened/store"), &chartrier.path("further/store"));
    for (destination, said) in [
        ("chartrier-data/inside", "overlaps"),
        ("replica", "overlaps"),
        ("papers", "empty folder"),
        ("unmounted/backup", "cannot back up"),
        ("opened", "opened as an archive"),
        ("foreign", "another archive"),
        ("further", "that the store lacks"),
    ] {
        let ran = chartrier.run(&["backup", destination]);
        assert!(ran.code != 0 && ran.err.contains(said), "{destination}: {ran:?}");
    }
}

#[test]
fn a_backup_copies_again_a_logbook_that_a_power_cut_left_short() {
    let chartrier = with_rules();
    chartrier.succeed(&["backup", "backup"]);
    let store = chartrier.path("backup/store");
    let logbook = files_under(&store).into_iter().find(|it| it.ends_with("logbook.json")).unwrap();
    let whole = std::fs::read(store.join(&logbook)).unwrap();
    std::fs::write(store.join(&logbook), &whole[..whole.len() / 2]).unwrap();
    // Progress is only saved after the last sync.
    std::fs::remove_file(chartrier.path("backup/staging/backup.json")).unwrap();
    assert_eq!(chartrier.json(&["backup", "backup"])["operations"], 1);
    assert_eq!(std::fs::read(store.join(&logbook)).unwrap(), whole);
}
