//! Seeded manifests: made from the model, or by changing one thing in another manifest.

use std::collections::HashMap;
use std::ops::Range;

use chartrier_seda::{Dialect, Element, SedaVersion, ValueType};
use fastrand::Rng;
use quick_xml::events::Event;

const VALUES: [&str; 27] = [
    "",
    " ",
    "x",
    "two words",
    "0",
    "1",
    "-1",
    "+7",
    "1.5",
    "3000000000",
    "true",
    "True",
    "2020",
    "2020-02",
    "2020-02-29",
    "2021-02-29",
    "2020-02-03+02:00",
    "2020-02-03T04:05:06",
    " 2020-02-03T04:05:06.5Z ",
    "2020-02-03T25:00:00",
    "--02-03",
    "Item",
    "OtherLevel",
    "Keep",
    "abcd",
    "abc",
    "en-GB",
];

const INSERTS: [&str; 14] = [
    "<Unheard>x</Unheard>",
    "<e xmlns='urn:other'>x</e>",
    "<e xmlns=''/>",
    "stray",
    "<Title>x</Title>",
    "<Rule>R</Rule>",
    "<StartDate>2020-01-01</StartDate>",
    "<Identifier>x</Identifier>",
    "<Corpname>x</Corpname>",
    "<PreventInheritance/>",
    "<City>x</City>",
    "<Size>1</Size>",
    "<FullName>x</FullName>",
    "<!-- x -->",
];

const ATTRIBUTES: [&str; 6] = [
    " odd='1'",
    " xml:lang='de'",
    " xml:id='fresh'",
    " schemeID='s'",
    " when='2020'",
    " xmlns:n='http://www.w3.org/2001/XMLSchema-instance' n:nil='true'",
];

/// A valid manifest with a random half of the optional elements.
pub(crate) fn manifest(rng: &mut Rng, version: SedaVersion, dialect: Dialect) -> String {
    let mut generator = Generator { rng, xml: String::new(), ids: 0 };
    generator.element(Element::transfer(version, dialect), 0);
    let root = format!(
        "<ArchiveTransfer xmlns='{}' xmlns:xlink='http://www.w3.org/1999/xlink'",
        version.namespace()
    );
    generator.xml.replacen("<ArchiveTransfer", &root, 1)
}

struct Generator<'a> {
    rng: &'a mut Rng,
    xml: String,
    ids: usize,
}

impl Generator<'_> {
    fn element(&mut self, element: Element, depth: usize) {
        self.xml += &format!("\n<{}", element.name());
        for attribute in element.attributes() {
            // The root's id is what references name. Vitam's MessageIdentifier takes no attribute.
            if attribute.required
                || depth == 0
                || (self.rng.u8(..6) == 0 && element.name() != "MessageIdentifier")
            {
                let value = self.value(attribute.value_type, &attribute.enumeration);
                self.xml += &format!(" {}='{value}'", attribute.name);
            }
        }
        let text =
            element.value_type().map(|value_type| self.value(value_type, element.enumeration()));
        self.xml += &format!(">{}", text.unwrap_or_default());
        self.children(element, depth);
        self.xml += &format!("</{}>", element.name());
    }

    fn children(&mut self, parent: Element, depth: usize) {
        let (children, mut chosen, mut has_rule) = (parent.children(), HashMap::new(), false);
        for child in &children {
            if let Some(choice) = child.choice() {
                let rivals = children
                    .iter()
                    .filter_map(|other| other.choice().filter(|other| other.id == choice.id));
                let branches: Vec<usize> = rivals.map(|other| other.branch).collect();
                if *chosen
                    .entry(choice.id)
                    .or_insert_with(|| branches[self.rng.usize(..branches.len())])
                    != choice.branch
                {
                    continue;
                }
            }
            let (cardinality, name) = (child.cardinality(), child.name());
            let is_rule_part =
                parent.child("Rule").is_some() && cardinality.repeatable && !name.contains("Rule");
            let is_wanted = cardinality.required
                || matches!(name, "DataObjectPackage" | "MessageDigest" | "DataObjectVersion")
                || (name.starts_with("DataObjectGroup") && child.choice().is_some())
                || (name == "ArchiveUnit" && depth < 3);
            let count = match () {
                () if is_rule_part => usize::from(has_rule && self.rng.bool()),
                () if is_wanted => 1 + usize::from(cardinality.repeatable && self.rng.bool()),
                () if depth > 6 || (name == "ArchiveUnit" && depth > 3) => 0,
                () => {
                    usize::from(self.rng.bool())
                        * (1 + usize::from(cardinality.repeatable && self.rng.u8(..4) == 0))
                }
            };
            has_rule |= name == "Rule" && count > 0;
            (0..count).for_each(|_| self.element(*child, depth + 1));
        }
    }

    fn value(&mut self, value_type: ValueType, enumeration: &[&str]) -> String {
        if let Some(value) = self.rng.choice(enumeration) {
            return (*value).to_owned();
        }
        match value_type {
            ValueType::Id => {
                self.ids += 1;
                format!("i{}", self.ids)
            }
            ValueType::Reference | ValueType::Citation => "i1".to_owned(),
            ValueType::Uri => "a/b".to_owned(),
            _ => {
                let fitting: Vec<&str> = VALUES
                    .into_iter()
                    .filter(|value| !value.trim().is_empty() && value_type.accepts(value))
                    .collect();
                fitting[self.rng.usize(..fitting.len())].to_owned()
            }
        }
    }
}

struct Span {
    whole: Range<usize>,
    name_end: usize,
    inside: Range<usize>,
}

/// The elements below the root that have an end tag.
fn spans(xml: &str) -> Vec<Span> {
    let (mut reader, mut open, mut spans) =
        (quick_xml::Reader::from_str(xml), Vec::new(), Vec::new());
    loop {
        let before = reader.buffer_position() as usize;
        let (event, after) = (reader.read_event().unwrap(), reader.buffer_position() as usize);
        match event {
            Event::Start(tag) => open.push((before, before + 1 + tag.name().0.len(), after)),
            Event::End(_) if open.len() > 1 => {
                let (start, name_end, inside) = open.pop().unwrap();
                spans.push(Span { whole: start..after, name_end, inside: inside..before });
            }
            Event::Eof => return spans,
            _ => {}
        }
    }
}

/// Copies of a well-formed manifest, each with one change and a description of it.
pub(crate) fn mutations(rng: &mut Rng, xml: &str, count: usize) -> Vec<(String, String)> {
    let spans = spans(xml);
    let mut mutate = |_| {
        let Span { whole, name_end, inside } = &spans[rng.usize(..spans.len())];
        let (element, after) = (&xml[whole.clone()], whole.end..whole.end);
        let sibling = spans.iter().find(|next| {
            xml.get(whole.end..next.whole.start).is_some_and(|gap| gap.trim().is_empty())
        });
        let (range, text) = match (rng.u8(..8), sibling) {
            (0, _) => (whole.clone(), String::new()),
            (1, _) => (after, element.to_owned()),
            (2, Some(next)) => {
                (whole.start..next.whole.end, format!("{}{element}", &xml[next.whole.clone()]))
            }
            (3, _) => (after, INSERTS[rng.usize(..INSERTS.len())].to_owned()),
            (4, _) => (
                inside.start - 1..inside.start - 1,
                ATTRIBUTES[rng.usize(..ATTRIBUTES.len())].to_owned(),
            ),
            (5, _) if *name_end + 1 < inside.start => (*name_end..inside.start - 1, String::new()),
            _ => (inside.clone(), VALUES[rng.usize(..VALUES.len())].to_owned()),
        };
        let change =
            format!("{} at byte {} becomes {text:.60}", &xml[whole.start..*name_end], range.start);
        (change, [&xml[..range.start], &text, &xml[range.end..]].concat())
    };
    (0..count).map(&mut mutate).collect()
}
