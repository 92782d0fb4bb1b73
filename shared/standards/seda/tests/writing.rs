use chartrier_seda::*;
use serde_json::{Value, json};

use crate::{SAMPLE, generate, read, read_with, reference, units, with_unit};

fn delivery() -> Message {
    Message::Delivery {
        request_identifier: "R".into(),
        requester: "READER".into(),
        unit_identifiers: vec!["U1".into()],
    }
}

fn group_of(object: &DataObject) -> String {
    let named = object
        .enclosing_group
        .as_ref()
        .or(object.declared_group.as_ref())
        .or(object.referenced_group.as_ref());
    named.cloned().unwrap_or_else(|| format!("{}-group", object.id))
}

/// A package's items as an archive sees them: without their lines, nesting or way of naming groups.
#[derive(Debug, Default, PartialEq)]
struct Package {
    header: Header,
    groups: std::collections::BTreeMap<String, (Vec<Event>, Vec<DataObject>)>,
    units: std::collections::BTreeMap<String, (Unit, Vec<String>)>,
}

impl Package {
    fn read(manifest: &[u8]) -> Option<(SedaVersion, Self)> {
        let (report, items) = read(manifest);
        let mut package = Self { header: report.header, ..Self::default() };
        items.into_iter().for_each(|item| package.add(item));
        package.units.values_mut().for_each(|(_, children)| children.sort());
        (report.verdict == Verdict::Valid).then_some((report.version?, package))
    }

    fn add(&mut self, item: Item) {
        let mut link = |parent: Option<String>, child| {
            parent.map(|parent| self.units.entry(parent).or_default().1.push(child))
        };
        match item {
            Item::Link(unit) => drop(link(unit.parent, unit.target)),
            Item::Unit(mut unit) => {
                link(unit.parent.take(), unit.id.clone());
                let slot = self.units.entry(unit.id.clone()).or_default();
                slot.0 = Unit { line: 0, position: 0, ..*unit };
            }
            Item::Group(group) => self.groups.entry(group.id).or_default().0 = group.logbook,
            Item::Object(object) => {
                // An object may declare a second name for the group that encloses it.
                self.groups.extend(
                    object
                        .declared_group
                        .clone()
                        .filter(|id| !self.groups.contains_key(id))
                        .map(|id| (id, Default::default())),
                );
                let objects = &mut self.groups.entry(group_of(&object)).or_default().1;
                objects.push(DataObject {
                    line: 0,
                    enclosing_group: None,
                    declared_group: None,
                    referenced_group: None,
                    ..*object
                });
            }
        }
    }

    fn write(&self, version: SedaVersion, message: Message) -> Result<Vec<u8>, WriteError> {
        let mut writer = PackageWriter::new(Vec::new(), version, message, &self.header)?;
        for (id, (logbook, objects)) in &self.groups {
            writer.group(&Group { id: id.clone(), line: 0, logbook: logbook.clone() }, objects)?;
        }
        for (unit, children) in self.units.values() {
            writer.unit(unit, children)?;
        }
        writer.finish()
    }
}

fn assert_round_trip(name: &str, manifest: &[u8]) -> Option<(SedaVersion, Package)> {
    let (version, package) = Package::read(manifest)?;
    let written =
        package.write(version, Message::Transfer).unwrap_or_else(|error| panic!("{name}: {error}"));
    let again = Package::read(&written)
        .unwrap_or_else(|| panic!("{name}: {:?}", read(&written).0.findings))
        .1;
    assert_eq!(again, package, "{name}");
    Some((version, package))
}

#[test]
fn what_was_read_is_written_back() {
    assert_round_trip("sample", SAMPLE.as_bytes()).unwrap();
    let odd = "<Management><Seal by='x'>1</Seal></Management><Content><_id>1</_id><a.b x.y='&lt;&quot;&#10;'>2</a.b><dc:Title dc:k='v'><p/></dc:Title>
        <Note>a <b>]]&gt;&#13;c</b></Note><Status>x</Status><Status>y</Status><Title xml:lang='fr'>1</Title><Title xml:lang='fr'>2</Title></Content>";
    let irregular =
        "<Content><Note/><Tag/><Tag>a</Tag><Writer><Nickname>n</Nickname></Writer></Content>";
    assert_round_trip("irregular", with_unit(irregular).as_bytes()).unwrap();
    assert_round_trip("odd", with_unit(odd).as_bytes()).unwrap();
}

#[test]
fn real_packages_are_written_back_and_stay_valid() {
    let Some(manifests) = reference::real_manifests() else { return };
    let mut written = Vec::new();
    for (name, manifest) in &manifests {
        let Some((version, package)) = assert_round_trip(name, manifest) else { continue };
        let official =
            read_with(manifest, ReadOptions { dialect: Dialect::Official, strict: true }).0;
        let dialect =
            if official.verdict == Verdict::Valid { Dialect::Official } else { Dialect::Vitam };
        written.extend(
            [Message::Transfer, delivery()]
                .map(|message| (name, version, dialect, package.write(version, message).unwrap())),
        );
    }
    let documents: Vec<_> =
        written.iter().map(|(_, version, dialect, xml)| (*version, *dialect, &xml[..])).collect();
    let Some(faults) = reference::faults(&documents) else { return };
    let official = documents.iter().filter(|(_, dialect, _)| *dialect == Dialect::Official).count();
    println!("{} round trips, {} of them official", documents.len() / 2, official / 2);
    let faults: Vec<_> =
        written.iter().zip(faults).filter_map(|((name, ..), fault)| Some((name, fault?))).collect();
    assert_eq!(faults, []);
}

#[test]
fn generated_descriptions_are_written_back() {
    let mut rng = fastrand::Rng::with_seed(4);
    for version in SedaVersion::ALL[1..].repeat(15) {
        let manifest = generate::manifest(&mut rng, version, Dialect::Vitam);
        for unit in units(&read(manifest).1) {
            let unit = Unit { references: Vec::new(), ..unit.clone() };
            let mut writer =
                PackageWriter::new(Vec::new(), version, Message::Transfer, &read(SAMPLE).0.header)
                    .unwrap();
            writer.unit(&unit, &[]).unwrap();
            let (report, items) = read(writer.finish().unwrap());
            assert_eq!(report.findings, []);
            assert_eq!(
                units(&items)[0],
                &Unit { line: units(&items)[0].line, position: 0, parent: None, ..unit }
            );
        }
    }
}

#[test]
fn a_unit_that_does_not_fit_is_named() {
    let package = Package::read(SAMPLE.as_bytes()).unwrap().1;
    let refusal = |version| package.write(version, Message::Transfer).unwrap_err().to_string();
    assert!(
        refusal(SedaVersion::V2_1)
            .starts_with("U1/Content/DateLitteral: DateLitteral does not exist here in SEDA 2.1.")
    );
    assert!(refusal(SedaVersion::V2_0).starts_with("Packages are not written in SEDA 2.0."));
    assert!(package.write(SedaVersion::V2_3, delivery()).is_ok());
    for (content, code) in [
        (json!({"StartDate": "soon"}), "SEDA_BAD_DATE"),
        (json!({"a><b": "x"}), "XML_BAD_NAME"),
        (json!({"a": "x", "a@": {"b='c' d": ""}}), "XML_BAD_NAME"),
        (json!({"Title": "\u{1}"}), "XML_FORBIDDEN_CHARACTER"),
    ] {
        let mut writer =
            PackageWriter::new(Vec::new(), SedaVersion::V2_2, Message::Transfer, &package.header)
                .unwrap();
        let outcome = writer.unit(&unit_with("U", content), &[]);
        assert!(
            matches!(&outcome, Err(WriteError::Unfit(finding)) if finding.code == code),
            "{outcome:?}"
        );
        assert_eq!(read(writer.finish().unwrap()).1, []);
    }
}

fn unit_with(id: &str, content: Value) -> Unit {
    Unit { id: id.into(), content: content.as_object().unwrap().clone(), ..Unit::default() }
}

#[test]
fn edited_descriptions_and_shared_anchors_are_written() {
    let content = json!({"#id": "x", "Pages": [3, 1e21], "Tag": "one", "Title": null, "Keyword": [{"KeywordContent": "k"}], "Keyword@": [{"id": "K"}]});
    let mut writer = PackageWriter::new(
        Vec::new(),
        SedaVersion::V2_1,
        Message::Transfer,
        &read(SAMPLE).0.header,
    )
    .unwrap();
    writer.unit(&unit_with("A", content.clone()), &["B".into()]).unwrap();
    writer.unit(&unit_with("B", content), &[]).unwrap();
    let (report, items) = read(writer.finish().unwrap());
    assert_eq!(report.findings, []);
    let expected = json!({"Tag": ["one"], "Keyword": [{"KeywordContent": "k"}], "Pages": ["3", "1000000000000000000000"]});
    assert_eq!(json!(units(&items)[1].content), expected);
}

fn reply(version: SedaVersion, header: Header, ids: &[&str]) -> String {
    let event = Event {
        date_time: "2024-03-01T09:00:00.000".into(),
        outcome_detail: Some("CHECK_DIGEST.KO".into()),
        message: Some("<b> & \u{1}".into()),
        detail_data: Some(String::new()),
        ..Event::default()
    };
    let events = vec![event.clone()];
    let reply = Reply {
        operation_id: "op".into(),
        date: event.date_time,
        code: ReplyCode::Ko,
        header,
        events: events.clone(),
    };
    let mut writer = ReplyWriter::new(Vec::new(), version, &reply).unwrap();
    for id in ids {
        let object = |kind| ReplyObject {
            id: format!("O{id}"),
            kind,
            system_id: Some("o".into()),
            version: Some("BinaryMaster_1".into()),
        };
        let objects = vec![object(ObjectKind::Binary), object(ObjectKind::Physical)];
        writer
            .group(&ReplyGroup {
                id: format!("G{id}"),
                system_id: Some("g".into()),
                objects,
                events: events.clone(),
            })
            .unwrap();
    }
    for (id, events) in ids.iter().zip([Vec::new(), events].into_iter().cycle()) {
        writer.unit(&ReplyUnit { id: (*id).into(), system_id: Some("u".into()), events }).unwrap();
    }
    String::from_utf8(writer.finish().unwrap()).unwrap()
}

#[test]
fn a_reply_gives_the_assigned_ids() {
    let recent = reply(SedaVersion::V2_3, read(SAMPLE).0.header, &["U1"]);
    for part in [
        "<ArchiveUnit id=\"U1\"><Content><SystemId>u</SystemId></Content></ArchiveUnit>",
        "<BinaryDataObject id=\"OU1\"><DataObjectSystemId>o</DataObjectSystemId><DataObjectGroupSystemId>g<",
        "<ReplyCode>KO</ReplyCode><Operation><Event>",
        "&lt;b&gt; &amp; \u{fffd}",
        "<MessageRequestIdentifier>VERSEMENT-12<",
    ] {
        assert!(recent.contains(part), "{part} in {recent}");
    }
    let first = reply(SedaVersion::V2_0, Header::default(), &["U1"]);
    assert!(first.contains("<ArchiveUnitList><ArchiveUnit id=\"U1\"><SystemId>u</SystemId></ArchiveUnit></ArchiveUnitList></ReplyOutcome>"));
    assert!(first.contains("CHECK_DIGEST.KO") && first.contains("<Identifier>Unknown<"));
}

#[test]
fn replies_are_valid_whatever_they_answer() {
    let variants = |version| {
        [
            reply(version, Header::default(), &[]),
            reply(version, read(SAMPLE).0.header, &["U1", "U1", "not an id", ""]),
        ]
        .map(|xml| (version, xml))
    };
    let replies: Vec<_> = SedaVersion::ALL.into_iter().flat_map(variants).collect();
    let documents: Vec<_> = replies
        .iter()
        .map(|(version, xml)| (*version, Dialect::Official, xml.as_bytes()))
        .collect();
    let Some(faults) = reference::faults(&documents) else { return };
    assert_eq!(faults, vec![None; replies.len()]);
}
