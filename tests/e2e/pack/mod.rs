//! `chartrier pack --metadata`: the package is made by the binary, then ingested.

mod folders;
mod resip;

use serde_json::{Value, json};

use crate::support::{Chartrier, TestArchive};

const SHEET: &str = "File;Content.Title;Writer.0.FullName;StartDate\r\n\
                     quais;Quais à réparer;;2019\r\n\
                     quais/été.txt;\"Coût ; 5 €\";Greffe;2019-03-25\r\n";

fn with_files() -> Chartrier {
    let chartrier = Chartrier::new();
    for name in ["quais/été.txt", "quais/plan.txt", "quais/__Thumbnail_1__small.txt"] {
        chartrier.write(&format!("port/{name}"), format!("The text of {name}.\n"));
    }
    chartrier
}

/// What `pack` printed, and an archive that has ingested the package.
async fn packed(sheet: impl AsRef<[u8]>) -> (Value, TestArchive) {
    let chartrier = with_files();
    chartrier.write("port/metadata.csv", sheet);
    let printed = chartrier.json(&["pack", "--metadata", "port/metadata.csv", "-o", "sip.zip"]);
    let archive = TestArchive::new().await;
    let package = std::fs::read(chartrier.path("sip.zip")).unwrap();
    archive.ingest_as("DEFAULT_WORKFLOW", package).await.accepted();
    (printed, archive)
}

/// The code, line and field of each fault.
fn faults(chartrier: &Chartrier, sheet: impl AsRef<[u8]>) -> Vec<String> {
    chartrier.write("port/metadata.csv", sheet);
    let ran = chartrier.run(&["pack", "--metadata", "port/metadata.csv", "-o", "no.zip", "--json"]);
    assert_eq!(ran.code, 1, "{ran:?}");
    assert!(!chartrier.path("no.zip").exists());
    let printed: Value = serde_json::from_str(&ran.out).unwrap();
    let tell =
        |fault: &Value| format!("{} {}", fault["code"].as_str().unwrap(), fault["place"]["line"]);
    printed["findings"].as_array().unwrap().iter().map(tell).collect()
}

fn warnings(printed: &Value) -> Vec<&str> {
    let warnings = printed["warnings"].as_array().unwrap().iter();
    warnings.map(|warning| warning["code"].as_str().unwrap()).collect()
}

async fn parent_of(archive: &TestArchive, title: &str) -> Value {
    let unit = archive.unit(title).await;
    archive.read(&format!("units/{}", unit["#unitups"][0].as_str().unwrap())).await["Title"].take()
}

#[tokio::test]
async fn a_sheet_reads_the_same_however_it_was_saved() {
    let windows_1252 = |letter| if letter == '€' { 0x80 } else { letter as u8 };
    let tabs = "\u{feff}file\tTITLE\tcontent.writer.fullname\tStartDate\nquais\tQuais à réparer\t\t2019\n\
                quais\\été.txt\tCoût ; 5 €\tGreffe\t25/03/2019\n";
    let sheets: [Vec<u8>; 5] = [
        SHEET.into(),
        SHEET.chars().map(windows_1252).collect(),
        tabs.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        format!("\u{feff}sep=;\nInventory;;\n\n{SHEET};;;\n").into(),
        SHEET
            .replace(';', ",")
            .replace("t , 5", "t ; 5")
            .replace("été", "e\u{301}te\u{301}")
            .into(),
    ];
    let guesses = [None, Some("ENCODING_ASSUMED"), None, Some("ROW_ABOVE_HEADER"), None];
    for (sheet, guess) in sheets.into_iter().zip(guesses) {
        let (printed, archive) = packed(sheet).await;
        assert_eq!([&printed["units"], &printed["objects"]], [2, 2]);
        assert_eq!(
            warnings(&printed),
            Vec::from_iter(guess.into_iter().chain(["SHEET_FILES_LEFT_OUT"]))
        );
        let unit = archive.unit("Coût ; 5 €").await;
        assert_eq!(unit["Writer"], json!([{"FullName": "Greffe"}]));
        assert_eq!([&unit["StartDate"], &unit["DescriptionLevel"]], ["2019-03-25", "Item"]);
        assert_eq!(parent_of(&archive, "Coût ; 5 €").await, "Quais à réparer");
        assert!(
            archive.groups().await.iter().any(|group| group["FileInfo"]["Filename"] == "été.txt")
        );
    }
}

#[tokio::test]
async fn parent_files_override_the_folders() {
    let (_, archive) =
        packed("File;ParentFile\nquais/plan.txt;quais/été.txt\nquais/été.txt;quais\nquais;\n")
            .await;
    assert_eq!(parent_of(&archive, "plan.txt").await, "été.txt");
    assert_eq!(parent_of(&archive, "été.txt").await, "quais");
    assert_eq!(archive.unit("quais").await["DescriptionLevel"], "Item");
}

#[tokio::test]
async fn ids_place_the_units_and_object_files_share_a_group() {
    let (printed, archive) = packed(
        "Id;ParentId;ObjectFiles;Title.0;Title.1;Title.1.attr;Tag.0;Tag.1;EndDate\n\
         2;1;quais/plan.txt | quais/__Thumbnail_1__small.txt|quais/été.txt;Plans;Maps;\"xml:lang=\"\"en\"\"\";a;b;01/02/2024 8:30\n\
         1;;;Port\n",
    )
    .await;
    assert_eq!(printed["warnings"][0]["code"], "SHEET_DAY_FIRST");
    let unit = archive.unit("Plans").await;
    assert_eq!([&unit["Title_"], &unit["Tag"]], [&json!({"en": "Maps"}), &json!(["a", "b"])]);
    assert_eq!(unit["EndDate"], "2024-02-01T08:30:00");
    assert_eq!(parent_of(&archive, "Plans").await, "Port");
    let groups = archive.groups().await;
    let versions = groups[0]["#qualifiers"].as_array().unwrap().iter();
    let files: Vec<_> = versions
        .flat_map(|usage| usage["versions"].as_array().unwrap())
        .map(|object| [&object["DataObjectVersion"], &object["FileInfo"]["Filename"]])
        .collect();
    assert_eq!(
        files,
        [
            ["BinaryMaster_1", "plan.txt"],
            ["BinaryMaster_2", "été.txt"],
            ["Thumbnail_1", "small.txt"]
        ]
    );
}

#[tokio::test]
async fn management_columns_give_rules() {
    let (_, archive) = packed(
        "Id;File;Management.AppraisalRule.FinalAction;Management.AppraisalRule.PreventInheritance\n\
         A;quais/plan.txt;Destroy;VRAI\n",
    )
    .await;
    let appraisal = &archive.unit("plan.txt").await["#management"]["AppraisalRule"];
    assert_eq!(appraisal["FinalAction"], "Destroy");
    assert_eq!(appraisal["Inheritance"]["PreventInheritance"], true);
}

#[test]
fn files_that_no_row_names_are_pointed_out() {
    let chartrier = with_files();
    chartrier.write("list.csv", "File\nport/quais/plan.txt\nquais/été.txt\n");
    let printed = chartrier.json(&["pack", "port", "--metadata", "list.csv", "-o", "sip.zip"]);
    assert_eq!(printed["objects"], 2);
    let cause = printed["warnings"][0]["cause"]["en"].as_str().unwrap();
    assert!(cause.ends_with("1, starting with quais/__Thumbnail_1__small.txt."), "{cause}");
}

#[test]
fn each_fault_of_a_sheet_is_named_with_its_line() {
    let chartrier = with_files();
    chartrier.write("outside.txt", "Not for the package.");
    let cases: &[(&str, &[&str])] = &[
        ("", &["SHEET_WITHOUT_HEADER null"]),
        ("Title;ParentId\nA;1", &["SHEET_WITHOUT_HEADER 1"]),
        ("PK\u{3}\u{4}", &["SHEET_NOT_TEXT null"]),
        ("File;Title\n", &["SHEET_WITHOUT_ROWS 1"]),
        ("File;file\nquais", &["SHEET_COLUMN_TWICE 1"]),
        ("File;StartDate\nquais;43485", &["SHEET_SERIAL_DATE 2"]),
        ("File;My notes\nquais", &["SEDA_BAD_PATH 1"]),
        ("File;attr\nquais", &["SHEET_STRAY_ATTRIBUTE 1"]),
        ("File;Title;attr\nquais;A;fr", &["SHEET_BAD_ATTRIBUTE 2"]),
        ("File;Title\nquais;A;B", &["SHEET_STRAY_CELL 2"]),
        ("File;Title\nquais;\"A\nquais/plan.txt;B\n", &["SHEET_OPEN_QUOTE 2"]),
        ("File\n\nlost\n../outside.txt", &["SHEET_FILE_MISSING 3", "SHEET_FILE_OUTSIDE 4"]),
        ("File\nquais\n./quais/", &["SHEET_ROW_TWICE 3"]),
        ("File;StartDate\nquais;03/25/2019", &["SEDA_BAD_DATE 2"]),
        ("Id;ObjectFiles\n1;quais", &["SHEET_FOLDER_AS_OBJECT 2"]),
        ("Id;Tag\n1;untitled", &["SHEET_EMPTY_CELL 2"]),
        ("Id;ParentId;Title\n1;9;A", &["SHEET_UNKNOWN_PARENT 2"]),
        ("Id;ParentId;Title\n1;2;A\n2;3;B\n3;2;C", &["SHEET_LOOP 3"]),
    ];
    for (sheet, expected) in cases {
        assert_eq!(faults(&chartrier, sheet), *expected, "{sheet}");
    }
    let mixed = ["File;Title\nquais;été\n".as_bytes(), b"quais/plan.txt;\xe9t\xe9\n"].concat();
    assert_eq!(faults(&chartrier, mixed), ["SHEET_MIXED_ENCODINGS 2"]);
}

#[test]
fn a_damaged_sheet_is_packed_or_refused_and_never_crashes() {
    let (chartrier, mut random) = (with_files(), fastrand::Rng::with_seed(11));
    for _ in 0..40 {
        let mut sheet = SHEET.as_bytes().to_vec();
        for _ in 0..random.usize(1..4) {
            let place = random.usize(..sheet.len());
            sheet[place] = random.choice(*b";\"\n./|0\0\xe9\xff<").unwrap();
        }
        chartrier.write("port/metadata.csv", &sheet);
        let ran = chartrier.run(&["pack", "--metadata", "port/metadata.csv", "-o", "sip.zip"]);
        assert!(ran.code == 0 || ran.code == 1, "{:?}: {ran:?}", String::from_utf8_lossy(&sheet));
    }
}
