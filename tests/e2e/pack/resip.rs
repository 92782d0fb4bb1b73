//! Sheets as Resip writes them, and as people mistype them.

use chartrier_sheet::{Options, Sheet, object_names};

use super::*;

fn read(text: &str) -> Sheet {
    Sheet::read(text.as_bytes(), Options::default()).unwrap()
}

fn management(text: &str) -> Value {
    json!(read(text).rows[0].unit.management)
}

#[test]
fn every_mix_of_hierarchy_columns_gives_the_same_tree() {
    for text in [
        "File\na\na/b\na/b/c",
        "Id;File\n1;a\n2;a\\b\n3;a\\b\\c",
        "File;ParentFile\na;a\nb;a\nc;./b/",
        "File;ParentID\na;\nb;a\nc;b",
        "ID;ParentID;Title\n1;1;A\n2;1;B\n3;2;C",
        "Parent Id;Id;ObjectFiles\n0;1;\n1;2;b\n2;3;c|d",
        "Id;File;ParentFile\n1;a;\n2;b;a\n3;c;b",
        "Id;ParentId;File;ParentFile;ObjectFiles\n1;;a;;\n2;1;b;a;\n3;;c;b;d",
    ] {
        assert_eq!(read(text).parents().unwrap(), [None, Some(0), Some(1)], "{text}");
    }
    for (text, code) in [
        ("Id;ParentId;File;ParentFile\n1;;a;\n2;;b;\n3;1;c;b", "SHEET_TWO_PARENTS"),
        ("Id;File;ParentFile\n1;a;\n2;a;\n3;c;a", "SHEET_PARENT_AMBIGUOUS"),
    ] {
        let faults = read(text).parents().unwrap_err();
        assert_eq!((faults[0].code.as_str(), faults[0].place.line), (code, Some(4)));
    }
}

#[test]
fn rules_are_read_under_any_usual_name_and_in_any_order() {
    let expected = json!({"AccessRule": {"Rules": [{"Rule": "A", "StartDate": "2020-03-25"}]}});
    for header in [
        "Management.AccessRule.StartDate.0;Management.AccessRule.Rule.0",
        "AccessRule.StartDate;AccessRule.Rule",
        "Content.AccessRule.StartDate;accessrule",
        "management.accessrule.1.startdate;Management.AccessRule.Rule.1",
        "#management.AccessRule.Rules.0.StartDate;#management.AccessRule.Rules.0.Rule",
    ] {
        assert_eq!(
            management(&format!("File;{header}\na;25/03/2020 00:00;A")),
            expected,
            "{header}"
        );
    }
    let twice = "File;AppraisalRule.FinalAction.1;AppraisalRule.Rule.1;AppraisalRule.FinalAction.0;\
                 AppraisalRule.Rule.0\na;keep;B;Keep;A";
    assert_eq!(
        management(twice),
        json!({"AppraisalRule": {"Rules": [{"Rule": "A"}, {"Rule": "B"}], "FinalAction": "Keep"}})
    );
}

#[test]
fn neutral_values_give_no_rule() {
    let text = "File;AppraisalRule.PreventInheritance;HoldRule.PreventRearrangement.0;\
                ClassificationRule.NeedReassessingAuthorization;AccessRule.PreventInheritance;\
                AccessRule.RefNonRuleId\na;false;FAUX;0;false;A";
    assert_eq!(management(text), json!({"AccessRule": {"Inheritance": {"PreventRulesId": ["A"]}}}));
}

#[test]
fn no_mistyped_column_passes_in_silence() {
    let told = |name: &str| {
        let sheet = Sheet::read(format!("File;{name}\na;A").as_bytes(), Options::default());
        let findings = sheet.map_or_else(|faults| faults, |sheet| sheet.warnings);
        findings.iter().map(|finding| finding.code.clone()).collect::<Vec<_>>().join(" ")
    };
    for name in [
        "Management.AccesRule.Rule",
        "Managment.AccessRule.Rule",
        "Management.AccessRule.Rul",
        "Management_AccessRule_Rule",
        "Content.Management.AccesRule",
        "Gestion.Acces.Rule",
        "AcessRule",
    ] {
        assert_eq!(told(name), "SHEET_RULE_COLUMN_UNKNOWN", "{name}");
    }
    for name in ["Titel", "Content.Descripton", "ObjectFile", "ParentIds"] {
        assert_eq!(told(name), "SHEET_COLUMN_RESEMBLES", "{name}");
    }
    assert_eq!(told("Management.Delay"), "SHEET_COLUMN_NOT_A_RULE");
    assert_eq!(told("Shelf"), "SHEET_OWN_COLUMN");
    assert_eq!(told("Content.Shelf"), "");
}

#[test]
fn a_version_in_a_name_is_never_taken_by_another_file() {
    let names = ["a.txt", "__BinaryMaster_1__b.txt", "__Thumbnail_2_c.png"].map(String::from);
    let objects =
        object_names(&names).into_iter().map(|one| format!("{} {}", one.version, one.name));
    assert_eq!(
        objects.collect::<Vec<_>>(),
        ["BinaryMaster_2 a.txt", "BinaryMaster_1 b.txt", "Thumbnail_2 c.png"]
    );
}

#[tokio::test]
async fn the_objects_in_a_units_folder_are_its_own() {
    let (printed, archive) = packed("File;Title\nquais;Quays\n").await;
    assert_eq!(printed["objects"], 1);
    assert_eq!(archive.groups().await[0]["#qualifiers"][0]["qualifier"], "Thumbnail");
    let left: Vec<_> = printed["warnings"].as_array().unwrap()[1..]
        .iter()
        .map(|warning| &warning["place"]["file"])
        .collect();
    assert_eq!(left, ["quais/plan.txt", "quais/été.txt"]);
}

#[test]
fn dos_and_mac_code_pages_are_not_taken_for_windows() {
    let title = |cell: &[u8]| {
        let sheet = Sheet::read(&[b"File;Title\na;", cell].concat(), Options::default());
        sheet
            .map(|sheet| sheet.rows[0].unit.content["Title"].clone())
            .map_err(|f| f[0].code.clone())
    };
    let dos: [&[u8]; 5] =
        [b"f\x82vrier", b"H\x93tel", b"Lettre \x85 Paul", b"Ma\x8ctre", b"ao\x96t"];
    let mac: [&[u8]; 5] =
        [b"f\x8evrier", b"H\x99tel", b"Lettre \x88 Paul", b"Ma\x94tre", b"\x83cole"];
    for cell in dos.into_iter().chain(mac) {
        assert_eq!(title(cell), Err("SHEET_MIXED_ENCODINGS".into()), "{cell:?}");
    }
    for text in ["L’eau", "Œuvres", "1914–1918", "ÉTÉ", "5 €", "Etc…", "“oui”", "N° 4", "Müller"]
    {
        assert_eq!(title(&encoding_rs::WINDOWS_1252.encode(text).0), Ok(text.into()));
    }
}

#[test]
fn no_sheet_makes_the_reader_panic() {
    let mut random = fastrand::Rng::with_seed(18);
    let sheet = "Id;ParentId;File;Title;Title.attr;Management.AccessRule.Rules.0.Rule;StartDate\n\
                 1;1;a;Été;xml:lang=fr;A;1/2/2020 8:30\n2;1;a/b;\"B\nb\";;;\n";
    let mut read = 0;
    for _ in 0..1500 {
        let mut bytes = sheet.as_bytes().to_vec();
        for _ in 0..random.usize(1..5) {
            let place = random.usize(..bytes.len());
            bytes[place] = random.choice(*b";\"\n\r./|01 \x82\xe9=").unwrap();
        }
        if let Ok(sheet) = Sheet::read(&bytes, Options::default()) {
            read += usize::from(sheet.parents().is_ok_and(|all| all.len() == sheet.rows.len()));
        }
    }
    assert!(read > 50, "{read}");
}
