//! Griffins that hang, crash, fill their folder, lie, or reach for what is not theirs.

use super::*;

const FILES: [(&str, &[u8]); 4] =
    [("a", b"Sound.\n"), ("bad", b"Poison.\n"), ("c", b"Sound too.\n"), ("d", b"Sound as well.\n")];

#[tokio::test]
async fn the_file_on_which_a_griffin_misbehaves_fails_alone() {
    for (misdeed, code) in [
        ("sleep 600 & sleep 600", "GRIFFIN_TOO_SLOW"),
        ("kill -SEGV $$", "GRIFFIN_WITHOUT_RESULT"),
        ("echo '{' > result.json; exit", "GRIFFIN_WITHOUT_RESULT"),
        ("mkfifo result.json; exit", "GRIFFIN_WITHOUT_RESULT"),
        (
            "n=0; while :; do n=$((n+1)); head -c 900000 /dev/zero > tmp/$n; done",
            "GRIFFIN_WROTE_TOO_MUCH",
        ),
        ("exec tail /dev/zero", "GRIFFIN_WITHOUT_RESULT"),
    ] {
        let limits = "seconds = 3\noutput_bytes = 1_000_000\nmemory_bytes = 300_000_000";
        let bench = Bench::new(limits, &["GENERATE"], &FILES).await;
        bench
            .run(&format!("if grep -q Poison input-files/*; then {misdeed}; fi; each copy"))
            .await
            .is("WARNING", &[code]);
        assert_eq!(
            versions_of(&bench.archive, "bad").await,
            json!(["BinaryMaster_1"]),
            "{misdeed}"
        );
        assert_eq!(stored_objects(&bench.archive), 7, "{misdeed}");
        assert_sound(&bench.archive).await;
    }
}

#[tokio::test]
async fn a_result_that_lies_changes_nothing() {
    let bench = Bench::new("", &["GENERATE"], &FILES[..1]).await;
    let (archive, secret) = (&bench.archive, bench.archive.path("secret.txt"));
    std::fs::write(&secret, "A secret.\n").unwrap();
    let (secret, before) = (secret.display(), archive.groups().await);
    let names =
        |name: &str| format!(r#"lie() {{ item GENERATE '"OutputName": "{name}"'; }}; each lie"#);
    for script in [
        names("absent.txt"),
        names("../../../secret.txt"),
        names(&secret.to_string()),
        format!("ln -s {secret} output-files/x.txt; {}", names("x.txt")),
        format!("ln {secret} output-files/x.txt; {}", names("x.txt")),
        format!("rmdir output-files; ln -s ../.. output-files; {}", names("secret.txt")),
        format!("mkfifo output-files/x.txt; {}", names("x.txt")),
        r#"other() { item EXTRACT_AU '"ExtractedMetadataAU": {"Title": "Defaced"}'; }; each other"#
            .into(),
        r#"echo '{"Outputs": {"another": []}}' > result.json"#.into(),
    ] {
        bench.run(&script).await.is("KO", &["GRIFFIN_RESULT_INVALID"]);
    }
    bench
        .run(&format!(r"printf '\1\0\2' > output-files/x; {}", names("x")))
        .await
        .is("KO", &["COPY_UNIDENTIFIED"]);
    assert_eq!((archive.groups().await, stored_objects(archive)), (before, 1));
    assert_sound(archive).await;
}

#[tokio::test]
async fn extracted_fields_can_name_nothing_internal_and_must_pass_the_checks() {
    let bench = Bench::new("", &["EXTRACT_AU"], &FILES[..1]).await;
    let before = bench.archive.units().await;
    for fields in [
        r##"{"#management": "x"}"##,
        r#"{"_id": "x"}"#,
        r#"{"a.b": "x"}"#,
        r#"{"Tag": [{"a": 1}]}"#,
        r#"{"StartDate": "soon"}"#,
    ] {
        let ended = bench
            .run(&format!(
                r#"set_() {{ item EXTRACT_AU '"ExtractedMetadataAU": {fields}'; }}; each set_"#
            ))
            .await;
        assert_eq!(ended.outcome, "KO", "{fields}");
    }
    assert_eq!(bench.archive.units().await, before);
}

/// Whether the kernel confines processes, which Linux does from 5.13 if it is set to.
fn has_landlock() -> bool {
    let asks_version = "import ctypes; exit(ctypes.CDLL(None).syscall(444, 0, 0, 1) < 1)";
    std::process::Command::new("python3")
        .args(["-c", asks_version])
        .status()
        .is_ok_and(|it| it.success())
}

#[tokio::test]
async fn a_griffin_gets_no_environment_and_cannot_leave_its_folder() {
    let bench = Bench::new("", &["GENERATE"], &FILES[..1]).await;
    let (archive, format) = (&bench.archive, bench.archive.path("store/format.json"));
    let (format, planted) = (format.display(), archive.path("planted"));
    let script = format!(
        "{{ env; cat {format}; tr '\\0' ' ' < /proc/$PPID/environ; touch {}; }} > input-files/$(ls input-files) 2> /dev/null; each copy",
        planted.display()
    );
    bench.run(&script).await.is("OK", &[]);
    let seen = bytes_of(archive, "a", "Dissemination").await.text();
    assert!(seen.contains("\nPATH=/usr/bin") && !seen.contains("\nCARGO"), "{seen}");
    assert_eq!(bytes_of(archive, "a", "BinaryMaster").await.text(), "Sound.\n");
    if !has_landlock() {
        return crate::support::skip("the kernel has no Landlock");
    }
    assert!(
        !seen.contains("\"archive\"") && !seen.contains("CARGO") && !planted.exists(),
        "{seen}"
    );
}
