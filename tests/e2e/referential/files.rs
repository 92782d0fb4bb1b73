//! The same rules, saved in every way that people save them.

use super::*;

const PLAIN: &str = "RuleId,RuleType,RuleValue,RuleDescription,RuleDuration,RuleMeasurement\n\
    A1,AccessRule,Vie privée,\"Œuvres, actes;\nlettres\",50,YEAR\n\
    D1,AppraisalRule,Reçus,,3650,DAY\n";

const ROWS: [[&str; 6]; 3] = [
    ["Identifiant", "Type", "Intitulé", "Description", "Durée", "Unité"],
    ["A1", "DCOMM", "Vie privée", "Œuvres, actes;\nlettres", "50", "ans"],
    ["D1", "dua", " Reçus ", "", "3650", "Jours"],
];

fn separated(separator: &str, end: &str) -> String {
    let line = |row: &[&str; 6]| row.map(|cell| format!("\"{cell}\"")).join(separator) + end;
    ROWS.iter().map(line).collect()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn zip(parts: &[(&str, &str)]) -> Vec<u8> {
    Sip::zip_of(
        &parts.iter().map(|(name, text)| ((*name).into(), (*text).into())).collect::<Vec<_>>(),
    )
}

/// The list starts in the cell B3.
fn xlsx_sheet() -> String {
    let row = |(cells, number): (&[&str; 6], u32)| {
        let cell = |(text, column): (&&str, char)| match text.parse::<u32>() {
            _ if text.is_empty() => String::new(),
            Ok(value) => format!("<c r=\"{column}{number}\"><v>{value}</v></c>"),
            _ => format!("<c r=\"{column}{number}\" t=\"inlineStr\"><is><t>{text}</t></is></c>"),
        };
        format!(
            "<row r=\"{number}\">{}</row>",
            cells.iter().zip('B'..).map(cell).collect::<String>()
        )
    };
    ROWS.iter().zip(3..).map(row).collect()
}

fn xlsx(first: &str, second: &str) -> Vec<u8> {
    let sheet = |rows| format!("<worksheet><sheetData>{rows}</sheetData></worksheet>");
    zip(&[
        (
            "xl/workbook.xml",
            r#"<workbook xmlns:r="r"><sheets><sheet name="Notes" r:id="a"/><sheet name="List" r:id="b"/></sheets></workbook>"#,
        ),
        (
            "xl/_rels/workbook.xml.rels",
            r#"<Relationships><Relationship Id="a" Target="worksheets/a.xml"/><Relationship Id="b" Target="worksheets/b.xml"/></Relationships>"#,
        ),
        ("xl/worksheets/a.xml", &sheet(first)),
        ("xl/worksheets/b.xml", &sheet(second)),
    ])
}

/// As LibreOffice does, it pads the sheet with repeated empty cells and rows.
fn ods(more_rows: &str) -> Vec<u8> {
    let cell = |text: &str| match text.parse::<u32>() {
        _ if text.is_empty() => "<table:table-cell/>".to_owned(),
        Ok(value) => {
            format!(r#"<table:table-cell office:value-type="float" office:value="{value}"/>"#)
        }
        _ => format!(
            r#"<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>"#,
            text.replace('\n', "</text:p><text:p>")
        ),
    };
    let padding = r#"<table:table-cell table:number-columns-repeated="16378"/>"#;
    let rows = ROWS.map(|row| {
        format!("<table:table-row>{}{padding}</table:table-row>", row.map(cell).concat())
    });
    let content = format!(
        r#"<office:document-content><office:body><office:spreadsheet><table:table table:name="List">{}{more_rows}
        <table:table-row table:number-rows-repeated="1048000">{padding}</table:table-row>
        </table:table></office:spreadsheet></office:body></office:document-content>"#,
        rows.concat()
    );
    zip(&[
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", &content),
    ])
}

fn harmless_variants() -> Vec<(&'static str, Vec<u8>)> {
    let reordered = "rulemeasurement;RULE ID;ruletype;RuleValue;RuleDuration;RuleDescription;;\n\
        années;A1;accessrule;Vie privée;50,00;\"Œuvres, actes;\nlettres\";;\n\
        day;D1;Durée d'utilité administrative;Reçus;3\u{202f}650;;;\n";
    vec![
        ("semicolons", separated(";", "\r\n").into()),
        ("tabs", separated("\t", "\n").into()),
        ("Windows-1252", encoding_rs::WINDOWS_1252.encode(PLAIN).0.into()),
        ("UTF-16", utf16(&format!("\u{feff}{}", separated("\t", "\r\n")), u16::to_le_bytes)),
        ("UTF-16 without a mark", utf16(PLAIN, u16::to_be_bytes)),
        ("a title", format!("sep=,\nRègles, édition \"2026\"\n\n{PLAIN}").into()),
        ("empty rows", PLAIN.replace("\nD1", "\n\n,,,,,\n  \nD1").into()),
        ("a repeated header", PLAIN.replace("D1", &format!("{RULES_HEADER}D1")).into()),
        ("other headers", reordered.into()),
        (
            "a column of remarks",
            PLAIN
                .replace("RuleId", "Notes,RuleId")
                .replace("A1", "Seen,A1")
                .replace("D1", ",D1")
                .into(),
        ),
        ("xlsx", xlsx("", &xlsx_sheet())),
        ("ods", ods("")),
    ]
}

#[tokio::test]
async fn every_harmless_variant_gives_the_same_rules_unless_strict() {
    let (lenient, strict) =
        (TestArchive::new().await, TestArchive::with_config("strict = true").await);
    for archive in [&lenient, &strict] {
        imported(archive, "rules", PLAIN).await;
        for file in [
            format!("\u{feff}{PLAIN}"),
            PLAIN.replace('\n', "\r\n"),
            PLAIN.replace('\n', "\r"),
            PLAIN.replace('é', "e\u{301}"),
        ] {
            assert_eq!(dry_run(archive, "rules", file).await.json()["unchanged"], 2);
        }
    }
    assert_eq!(record(&lenient, "rules/A1").await["RuleDescription"], "Œuvres, actes;\nlettres");
    for (name, file) in harmless_variants() {
        let report = dry_run(&lenient, "rules", file.clone()).await.json();
        assert_eq!(
            (&report["unchanged"], &report["added"]),
            (&json!(2), &json!([])),
            "{name}: {report}"
        );
        assert_eq!(dry_run(&strict, "rules", file).await.status, 400, "{name}");
    }
}

#[tokio::test]
async fn a_file_that_is_ambiguous_or_broken_is_refused_with_the_cause() {
    let archive = TestArchive::new().await;
    let after = |row: &[u8]| [PLAIN.as_bytes(), row].concat();
    let ascii = |row: &[u8]| [RULES_HEADER.as_bytes(), row].concat();
    let endless = r#"<table:table-row table:number-rows-repeated="900000"><table:table-cell office:value-type="float"
        office:value="1" table:number-columns-repeated="9000"/></table:table-row>"#;
    let cases: [(Vec<u8>, &str); 13] = [
        (after(b"A2,AccessRule,D\xe9c\xe8s,,1,YEAR\n"), "2 ENCODING_AMBIGUOUS"),
        (ascii(b"A2,AccessRule,D\x82c\x8as,,1,YEAR\n"), "2 ENCODING_AMBIGUOUS"),
        (after(b"A2,AccessRule,\"Open,,1,YEAR\nA3,AccessRule,Lost,,1,YEAR\n"), "5 QUOTE_UNCLOSED"),
        (after(b"\n\nA2,AccessRule,One, two,,1,YEAR\n"), "7 CELL_WITHOUT_COLUMN"),
        (PLAIN.replace("RuleDescription", "Nom").into(), "1 COLUMN_REPEATED"),
        (PLAIN.replace("RuleValue", "Colour").into(), "1 COLUMN_MISSING"),
        (PLAIN.replace(RULES_HEADER, "").into(), "1 HEADER_MISSING"),
        (RULES_HEADER.into(), "FILE_EMPTY"),
        (b"%PDF-1.4\n".into(), "FILE_NOT_TEXT"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1".into(), "WORKBOOK_TOO_OLD"),
        (xlsx(&xlsx_sheet(), &xlsx_sheet()), "SEVERAL_SHEETS"),
        (zip(&[("notes.txt", "not a workbook")]), "WORKBOOK_UNREADABLE"),
        (ods(endless), "WORKBOOK_TOO_LARGE"),
    ];
    for (file, fault) in cases {
        assert_eq!(faults(&dry_run(&archive, "rules", file).await), [fault]);
    }
}

#[tokio::test]
async fn json_takes_a_mark_utf16_and_the_spellings_of_types() {
    let archive = TestArchive::new().await;
    let terms = "\u{feff}[{\"Identifier\": \"Où\", \"Type\": \"Geo-point\", \"Origin\": \"EXTERNAL\"},\r\n\
        {\"Identifier\": \"Sorte\", \"Type\": \"Enumération de valeur\", \"Origin\": \"EXTERNAL\"}]";
    imported(&archive, "ontologies", terms).await;
    assert_eq!(record(&archive, "ontologies/O%C3%B9").await["Type"], "GEO_POINT");
    assert_eq!(record(&archive, "ontologies/Sorte").await["Type"], "ENUM");
    assert_eq!(
        imported(&archive, "ontologies", utf16(terms, u16::to_le_bytes)).await["unchanged"],
        2
    );
    let answer = import(&archive, "ontologies", "[\n{\"Identifier\": \"A\",}]").await;
    assert_eq!((answer.status, faults(&answer)), (412, vec!["2 FILE_NOT_JSON".to_owned()]));
}

#[tokio::test]
async fn a_damaged_file_is_accepted_or_refused_and_never_a_fault() {
    let (archive, mut rng) = (TestArchive::new().await, fastrand::Rng::with_seed(490));
    let contract = json!([{"Name": "C", "CreationDate": "1/2/2024", "RootUnits": [], "WritingPermission": true}]);
    let mut samples: Vec<_> =
        harmless_variants().into_iter().map(|(_, file)| ("rules", file)).collect();
    samples.push(("accesscontracts", contract.to_string().into()));
    for (name, sample) in samples {
        for _ in 0..6 {
            let mut file = sample.clone();
            for _ in 0..rng.usize(1..4) {
                let at = rng.usize(..file.len());
                file[at] = *rng.choice(b"\",;\n\r\0\xff\xc3 9-").unwrap();
            }
            file.truncate(file.len() - rng.usize(..3));
            let answer = dry_run(&archive, name, file.clone()).await;
            assert!(answer.status == 200 || !faults(&answer).is_empty(), "{file:?}");
        }
    }
}
