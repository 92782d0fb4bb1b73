//! Writes a document that a grammar accepts.

use chartrier_finding::Finding;

use super::Grammar;
use super::pattern::{EMPTY, Id, Pattern};
use crate::limits::{MAX_DRAFT_NODES, MAX_PROFILE_DEPTH};
use crate::xml::{self, Name};
use crate::{example, messages};

/// What the grammar does not know about the document. Each path runs from the root to an element, or to an `@attribute`.
pub(crate) trait Guide {
    /// Whether to show an optional element, after these siblings.
    fn wants(&self, path: &[String], siblings: &[String]) -> bool;
    /// Whether to leave out an optional element that must hold a child of this name.
    fn avoids(&self, name: &str) -> bool;
    /// Values to try first.
    fn values(&mut self, path: &[String]) -> Vec<String>;
    /// Learns the value that was written.
    fn note(&mut self, path: &[String], value: &str);
}

#[derive(Default)]
struct Content {
    namespace: String,
    attributes: String,
    text: String,
    children: String,
    names: Vec<String>,
}

struct Sampler<'a> {
    grammar: &'a Grammar,
    guide: &'a mut dyn Guide,
    /// The declarations being written, and their names.
    open: Vec<usize>,
    path: Vec<String>,
    count: usize,
    last_id: Option<String>,
}

impl Grammar {
    /// Each element appears once, optional ones included; attributes only where they are required.
    pub(crate) fn sample(&self, guide: &mut dyn Guide) -> Result<String, Finding> {
        let mut document = Content::default();
        let mut sampler = Sampler {
            grammar: self,
            guide,
            open: Vec::new(),
            path: Vec::new(),
            count: 0,
            last_id: None,
        };
        sampler.fill(self.start, &mut document)?;
        Ok(format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{}", document.children))
    }
}

impl Sampler<'_> {
    fn fill(&mut self, id: Id, content: &mut Content) -> Result<(), Finding> {
        match self.grammar.patterns.get(id) {
            Pattern::Choice(branches) => {
                let wanted = branches
                    .iter()
                    .find(|branch| **branch != EMPTY && self.wants(**branch, content));
                let least = if self.grammar.patterns.nullable(id) { EMPTY } else { branches[0] };
                self.fill(wanted.copied().unwrap_or(least), content)?;
            }
            Pattern::Element(index) | Pattern::Attribute(index) => {
                self.declare(id, index, content)?
            }
            Pattern::Data { index, .. } => self.value(Some(index), content),
            Pattern::Text if content.text.is_empty() && content.names.is_empty() => {
                self.value(None, content)
            }
            other => other.inner().into_iter().try_for_each(|inner| self.fill(inner, content))?,
        }
        Ok(())
    }

    fn wants(&self, id: Id, content: &Content) -> bool {
        match self.grammar.patterns.get(id) {
            Pattern::Attribute(_) => false,
            Pattern::Element(index) => {
                self.grammar.declarations[index].names.single().is_some_and(|name| {
                    let path = [&self.path[..], std::slice::from_ref(&name.local)].concat();
                    !self.open.contains(&index)
                        && self.guide.wants(&path, &content.names)
                        && !self.needs_avoided(self.grammar.declarations[index].content)
                })
            }
            Pattern::Choice(branches) => branches.iter().any(|branch| self.wants(*branch, content)),
            other => other.inner().into_iter().all(|inner| self.wants(inner, content)),
        }
    }

    fn needs_avoided(&self, id: Id) -> bool {
        match self.grammar.patterns.get(id) {
            Pattern::Attribute(_) => false,
            Pattern::Element(index) => {
                let name = self.grammar.declarations[index].names.single();
                name.is_some_and(|name| self.guide.avoids(&name.local))
            }
            Pattern::Choice(branches) => branches.iter().all(|branch| self.needs_avoided(*branch)),
            other => other.inner().into_iter().any(|inner| self.needs_avoided(inner)),
        }
    }

    fn declare(&mut self, id: Id, index: usize, parent: &mut Content) -> Result<(), Finding> {
        self.count += 1;
        if self.count > MAX_DRAFT_NODES || self.open.len() > MAX_PROFILE_DEPTH {
            return Err(messages::sample_too_large(MAX_DRAFT_NODES));
        }
        let declaration = &self.grammar.declarations[index];
        let name = declaration.names.example();
        let is_element = matches!(self.grammar.patterns.get(id), Pattern::Element(_));
        let mut content = Content { namespace: name.namespace.clone(), ..Content::default() };
        self.open.push(index);
        self.path.push(if is_element { name.local.clone() } else { format!("@{}", name.local) });
        self.fill(declaration.content, &mut content)?;
        self.open.pop();
        self.path.pop();
        if is_element {
            parent.add_element(&name, &content, self.path.len());
        } else {
            parent.add_attribute(&name, &content.text);
        }
        Ok(())
    }

    fn value(&mut self, data: Option<usize>, content: &mut Content) {
        let data = data.map(|index| &self.grammar.data[index]);
        let kind = data.map_or("", |data| data.datatype.name());
        let mut candidates =
            Vec::from_iter(self.last_id.clone().filter(|_| kind.starts_with("IDREF")));
        candidates.extend(self.guide.values(&self.path));
        candidates.extend(data.into_iter().flat_map(|data| data.examples.clone()));
        candidates.extend(example::USUAL.map(String::from));
        let value =
            candidates.iter().find(|text| data.is_none_or(|data| data.datatype.allows(text)));
        let value = value.unwrap_or(&candidates[0]);
        if kind == "ID" {
            self.last_id = Some(value.clone());
        }
        self.guide.note(&self.path, value);
        content.text += if content.text.is_empty() { "" } else { " " };
        content.text += value;
    }
}

impl Content {
    fn add_element(&mut self, name: &Name, content: &Content, depth: usize) {
        let (indent, local) = ("  ".repeat(depth), &name.local);
        let namespace = if name.namespace == self.namespace {
            String::new()
        } else {
            xml::attribute("xmlns", &name.namespace)
        };
        let mut inside = xml::escape_text(&content.text);
        if !content.children.is_empty() {
            inside += &format!("\n{}{indent}", content.children);
        }
        self.children +=
            &format!("{indent}<{local}{namespace}{}>{inside}</{local}>\n", content.attributes);
        self.names.push(local.clone());
    }

    fn add_attribute(&mut self, name: &Name, value: &str) {
        let (mut written, _) = xml::short_name(name, "");
        if !name.namespace.is_empty() && !written.starts_with("xml:") {
            let prefix = format!("n{}", self.attributes.len());
            self.attributes += &xml::attribute(&format!("xmlns:{prefix}"), &name.namespace);
            written = format!("{prefix}:{}", name.local);
        }
        self.attributes += &xml::attribute(&written, value);
    }
}
