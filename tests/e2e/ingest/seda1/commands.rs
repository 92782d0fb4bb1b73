//! `check`, `ingest` and `pack` on SEDA 1.

use super::*;
use crate::support::Chartrier;

#[test]
fn a_message_and_its_attachments_are_checked_ingested_and_converted() {
    let chartrier = Chartrier::new();
    chartrier.write("sale/bordereau.xml", message_0_2());
    files_in("sale/").iter().for_each(|(name, bytes)| chartrier.write(name, bytes));
    chartrier.write("sale.xml", message_1_0());
    chartrier.write("files.zip", Sip::zip_of(&files_in("")));
    chartrier.write("few.zip", Sip::zip_of(&files_in("")[1..]));
    let with = |files| ["sale.xml", "--attachments", files];
    for (given, version) in
        [(&with("files.zip")[..], "1.0"), (&["sale.xml"], "1.0"), (&["sale"], "0.2")]
    {
        let report = chartrier.json(&[&["check"], given].concat());
        assert_eq!(
            json!([report["outcome"], report["version"], report["units"]]),
            json!(["OK", version, 5])
        );
    }
    for command in [&["check"][..], &["pack", "-o", "new.zip"], &["ingest", "--adopt"]] {
        let ran = chartrier.run(&[command, &with("few.zip")].concat());
        assert!(
            ran.code == 1 && format!("{}{}", ran.out, ran.err).contains("sale.xml:18"),
            "{ran:?}"
        );
    }
    assert!(!chartrier.path("new.zip").exists());
    assert!(
        chartrier
            .run(&["ingest", "files.zip", "--attachments", "few.zip"])
            .err
            .contains("--attachments")
    );

    assert_eq!(chartrier.json(&[&["ingest"][..], &with("files.zip")].concat())["objects"], 4);
    let in_folder =
        ["ingest", "sale/bordereau.xml", "--attachments", "sale", "--adopt", "--data", "other"];
    assert_eq!(chartrier.json(&in_folder)["objects"], 4);
    chartrier
        .succeed(&[&["pack", "--seda", "2.1", "-o", "new.zip"][..], &with("files.zip")].concat());
    chartrier.write("strict/chartrier.toml", "strict = true");
    assert_eq!(chartrier.json(&["check", "new.zip", "--data", "strict"])["version"], "2.1");
    assert_eq!(chartrier.json(&["ingest", "new.zip"])["units"], 5);
}
