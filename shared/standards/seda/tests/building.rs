use chartrier_seda::{SedaVersion, UnitBuilder};

use crate::{read, units, with_unit};

#[test]
fn paths_give_what_the_reader_gives() {
    let mut builder = UnitBuilder::new(SedaVersion::V2_2);
    for (path, value) in [
        ("Shelf", "A"),
        ("Writer.7.FullName", "Greffe"),
        ("Content.Writer.0.BirthPlace.City", " Dole "),
        ("Management.AccessRule.StartDate.1", "2020-01-01"),
        ("Management.AccessRule.PreventInheritance", "true"),
        ("Management.AccessRule.Rule.1", "ACC-2"),
        ("Management.AccessRule.Rule.0", "ACC-1"),
        ("Description", " "),
        ("Title.0", "Titre"),
        ("ArchiveUnitProfile", "AUP-1"),
    ] {
        builder.set(path, value, None).unwrap();
    }
    builder.set("Title.1", "Title", Some(("xml:lang", "en"))).unwrap();
    let built = builder.build().unwrap();
    let items = read(with_unit(
        "<ArchiveUnitProfile>AUP-1</ArchiveUnitProfile><Management><AccessRule><Rule>ACC-1</Rule><Rule>ACC-2</Rule>
         <StartDate>2020-01-01</StartDate><PreventInheritance>true</PreventInheritance></AccessRule></Management>
         <Content><Title>Titre</Title><Title xml:lang='en'>Title</Title><Writer><BirthPlace><City>Dole</City></BirthPlace>
         </Writer><Writer><FullName>Greffe</FullName></Writer><Shelf>A</Shelf></Content>",
    ))
    .1;
    let expected = units(&items)[0];
    assert_eq!(
        (&built.content, &built.management, &built.profile),
        (&expected.content, &expected.management, &expected.profile)
    );
}

#[test]
fn wrong_paths_and_values_are_named() {
    let fault = |cells: &[(&str, &str)]| {
        let mut builder = UnitBuilder::new(SedaVersion::V2_2);
        let set = cells.iter().try_for_each(|(path, value)| builder.set(path, value, None));
        set.and_then(|()| builder.build()).unwrap_err().code.clone()
    };
    for path in [
        "",
        "0.Title",
        "My field",
        "Title.0.1",
        "Writer",
        "Content",
        "Title.Part",
        "Writer.0.Nickname",
    ] {
        assert!(
            matches!(
                &*fault(&[(path, "x")]),
                "SEDA_BAD_PATH" | "SEDA_UNKNOWN_ELEMENT" | "SEDA_EXTRA_ELEMENT"
            ),
            "{path}"
        );
    }
    assert_eq!(fault(&[("Tag", "a"), ("Tag.0", "b")]), "SEDA_PATH_SET_TWICE");
    assert_eq!(fault(&[("StartDate", "01/02/2024")]), "SEDA_BAD_DATE");
    assert_eq!(fault(&[("Management.AppraisalRule.Rule.0", "APP-1")]), "SEDA_MISSING_ELEMENT");
    let orphan_date = [
        ("Management.AccessRule.Rule.0", "ACC-1"),
        ("Management.AccessRule.StartDate.1", "2020-01-01"),
    ];
    assert_eq!(fault(&orphan_date), "SEDA_DATE_WITHOUT_RULE");
}
