use std::collections::HashSet;

use chartrier_finding::Finding;

use super::{ANY_ELEMENT, PREFIXES, kept, value};
use crate::draft::node::{Node, Role};
use crate::draft::{Draft, Placed};
use crate::field::Cardinality;
use crate::rng::Grammar;
use crate::xsd::DATATYPE_LIBRARY;
use crate::{deep, messages, text, xml};

/// A draft in RELAX NG.
pub(in crate::draft) struct Output {
    pub(in crate::draft) text: String,
    pub(in crate::draft) grammar: Grammar,
    origins: Origins,
}

/// The node that each line was written for.
#[derive(Default)]
struct Origins(Vec<Vec<usize>>);

impl Origins {
    fn place(&self, finding: Finding, line: Option<u64>) -> Placed {
        let node = line.and_then(|line| self.0.get((line as usize).checked_sub(1)?));
        Placed { node: node.cloned().unwrap_or_default(), finding }
    }
}

impl Output {
    /// Places a finding on the node that a line of the text was written for.
    pub(in crate::draft) fn place(&self, finding: Finding, line: Option<u64>) -> Placed {
        self.origins.place(finding, line)
    }
}

#[derive(Default)]
struct Writer<'a> {
    text: String,
    origins: Origins,
    path: Vec<usize>,
    depth: usize,
    /// The attributes, by element, that are somewhere of another type than `ID`.
    not_always_ids: HashSet<(&'a str, &'a str)>,
    has_free_content: bool,
}

pub(in crate::draft) fn write(draft: &Draft) -> Result<Output, Placed> {
    let mut writer = Writer::default();
    writer.survey(&draft.root, "");
    writer.line("<?xml version=\"1.0\" encoding=\"UTF-8\"?>");
    let mut attributes: String = PREFIXES
        .iter()
        .map(|(prefix, uri)| xml::attribute(&format!("xmlns:{prefix}"), uri))
        .collect();
    attributes += &xml::attribute(
        "ns",
        draft.grammar.namespace.as_deref().unwrap_or(draft.version.namespace()),
    );
    attributes += &xml::attribute("datatypeLibrary", DATATYPE_LIBRARY);
    let combine = draft.grammar.combine.as_ref().map(|combine| xml::attribute("combine", combine));
    writer.within("grammar", &attributes, |writer| {
        writer
            .within("start", &combine.unwrap_or_default(), |writer| writer.node(&draft.root, ""))?;
        draft.grammar.definitions.iter().for_each(|definition| writer.line(definition));
        Ok(())
    })?;
    let Writer { text, origins, .. } = writer;
    let loaded = deep::run(|| {
        let source = text::decode_xml(text.as_bytes())?;
        check_characters(&source)?;
        Grammar::load(&xml::Element::parse(&source)?, &source)
    });
    match loaded {
        Ok(grammar) => Ok(Output { text, grammar, origins }),
        Err(finding) => {
            // The line belongs to generated text that the user never saw, so the node's name
            // replaces it.
            let Placed { node, finding } = origins.place(finding.clone(), finding.place.line);
            let name = &node.iter().fold(&draft.root, |parent, rank| &parent.children[*rank]).name;
            let unplaced = Finding::from_catalogue(
                &finding.code,
                finding.cause.clone(),
                finding.remedy.clone(),
            );
            Err(Placed {
                finding: if node.is_empty() { unplaced } else { unplaced.at_field(name) },
                node,
            })
        }
    }
}

fn check_characters(source: &str) -> Result<(), Finding> {
    let forbidden = |character: &char| {
        matches!(character, '\0'..' ' | '\u{fffe}' | '\u{ffff}') && !xml::is_space(*character)
    };
    match source
        .lines()
        .zip(1..)
        .find_map(|(line, number)| Some((line.chars().find(forbidden)?, number)))
    {
        Some((character, line)) => {
            Err(messages::draft_character(character.escape_unicode()).at_line(line))
        }
        None => Ok(()),
    }
}

impl<'a> Writer<'a> {
    fn survey(&mut self, node: &'a Node, element: &'a str) {
        if node.role == Role::Attribute && (node.types != ["ID"] || node.values.len() > 1) {
            self.not_always_ids.insert((element, &node.name));
        }
        self.has_free_content |= node.role == Role::Any;
        let element = if node.role == Role::Element { &node.name } else { element };
        node.children.iter().for_each(|child| self.survey(child, element));
    }

    fn line(&mut self, text: &str) {
        for line in text.lines() {
            self.text += &format!("{}{line}\n", "  ".repeat(self.depth));
            self.origins.0.push(self.path.clone());
        }
    }

    fn within(
        &mut self,
        pattern: &str,
        attributes: &str,
        inside: impl FnOnce(&mut Self) -> Result<(), Placed>,
    ) -> Result<(), Placed> {
        self.line(&format!("<rng:{pattern}{attributes}>"));
        self.depth += 1;
        inside(self)?;
        self.depth -= 1;
        self.line(&format!("</rng:{pattern}>"));
        Ok(())
    }

    fn node(&mut self, node: &Node, element: &str) -> Result<(), Placed> {
        node.remarks.iter().for_each(|remark| self.line(&kept::comment(remark)));
        let repetition = match node.cardinality {
            Cardinality::OneRequired => return self.once(node, element),
            Cardinality::One => "optional",
            Cardinality::Many => "zeroOrMore",
            Cardinality::ManyRequired => "oneOrMore",
        };
        self.within(repetition, "", |writer| writer.once(node, element))
    }

    fn once(&mut self, node: &Node, element: &str) -> Result<(), Placed> {
        let pattern = match node.role {
            Role::Kept | Role::Any => {
                self.line(if node.role == Role::Any { ANY_ELEMENT } else { &node.xml });
                return Ok(());
            }
            Role::Group => return self.within("group", "", |writer| writer.content(node, element)),
            Role::Choice => {
                return self.within("choice", "", |writer| writer.content(node, element));
            }
            Role::Element => "element",
            Role::Attribute => "attribute",
        };
        if !xml::is_name(node.name.trim_start_matches("xml:").trim_start_matches("xlink:")) {
            return Err(Placed {
                node: self.path.clone(),
                finding: messages::field_name_invalid(&node.name),
            });
        }
        let element = if node.role == Role::Element { &node.name } else { element };
        // A `name` child keeps its namespace to itself, where an `ns` attribute would pass it down.
        let named = if node.namespace.is_some() {
            String::new()
        } else {
            xml::attribute("name", &node.name)
        };
        self.within(pattern, &named, |writer| {
            if let Some(namespace) = &node.namespace {
                writer.line(&format!(
                    "<rng:name{}>{}</rng:name>",
                    xml::attribute("ns", namespace),
                    node.name
                ));
            }
            writer.content(node, element)
        })
    }

    fn content(&mut self, node: &Node, element: &str) -> Result<(), Placed> {
        if !node.comment.trim().is_empty() {
            let comment = xml::escape_text(&xml::collapse(&node.comment));
            self.line(&format!(
                "<xsd:annotation><xsd:documentation>{comment}</xsd:documentation></xsd:annotation>"
            ));
        }
        for (rank, child) in node.children.iter().enumerate() {
            self.path.push(rank);
            self.node(child, element)?;
            self.path.pop();
        }
        let types: Vec<&str> =
            node.types.iter().map(|kind| self.compatible(kind, node, element)).collect();
        match &value::write(node, &types)[..] {
            [] if node.children.is_empty() => self.line("<rng:empty/>"),
            [] => {}
            [only] => self.line(only),
            options => self.within("choice", "", |writer| {
                options.iter().for_each(|option| writer.line(option));
                Ok(())
            })?,
        }
        Ok(())
    }

    /// jing takes the identifier types only on attributes, and only if all of one name agree.
    fn compatible<'t>(&self, kind: &'t str, node: &Node, element: &str) -> &'t str {
        match kind {
            "ID" | "IDREF" if node.role == Role::Element || self.has_free_content => "NCName",
            "ID" if self.not_always_ids.contains(&(element, &node.name)) => "NCName",
            other => other,
        }
    }
}
