//! Reads the patterns of a grammar into nodes.

use chartrier_finding::Finding;

use super::read::{Context, Reader, combined, name_of};
use super::{ANY_ELEMENT, kept, value};
use crate::draft::node::{Node, Role};
use crate::field::Cardinality;
use crate::limits::MAX_PROFILE_DEPTH;
use crate::messages;
use crate::rng::{NAMESPACE, parts};
use crate::xml::{self, Child, Element, Name};
use crate::xsd::{DATATYPE_LIBRARY, Datatype};

impl<'a> Reader<'a> {
    pub(super) fn keep(&mut self, pattern: &Element, context: Context) -> Node {
        let inherited = [
            ("ns", context.namespace, &*self.namespace),
            ("datatypeLibrary", context.library, DATATYPE_LIBRARY),
        ];
        let differing = inherited.iter().filter(|(_, found, written)| found != written);
        let differing: Vec<_> = differing.map(|(name, found, _)| (*name, *found)).collect();
        let xml = kept::text(pattern, &differing);
        if xml == ANY_ELEMENT {
            return Node::new(Role::Any, "");
        }
        self.kept.entry(pattern.local().into()).or_insert(pattern.tag.line);
        let name = format!("{} {}", pattern.local(), name_of(pattern));
        Node {
            xml,
            remarks: std::mem::take(&mut self.remarks),
            ..Node::new(Role::Kept, name.trim())
        }
    }

    pub(super) fn note_attributes(&mut self, pattern: &'a Element) {
        let foreign =
            pattern.tag.attributes.iter().filter(|attribute| !attribute.name.namespace.is_empty());
        self.left_out.extend(foreign.map(|attribute| attribute.written.as_str()));
    }

    /// The nodes of a pattern's children. Their documentation goes to `comment`, else to the next node's remarks.
    pub(super) fn sequence(
        &mut self,
        holder: &'a Element,
        context: Context<'a>,
        comment: &mut String,
    ) -> Vec<Node> {
        self.children(holder, context, comment, |_| true).into_iter().flatten().collect()
    }

    fn children(
        &mut self,
        holder: &'a Element,
        context: Context<'a>,
        comment: &mut String,
        wanted: impl Fn(&Element) -> bool,
    ) -> Vec<Vec<Node>> {
        self.note_attributes(holder);
        let mut nodes = Vec::new();
        for child in &holder.children {
            match child {
                Child::Element(pattern) if !wanted(pattern) => {}
                Child::Element(pattern) if pattern.tag.name.namespace == NAMESPACE => {
                    nodes.push(self.pattern(pattern, context));
                }
                Child::Element(annotation) => self.annotation(annotation, comment),
                Child::Comment(text) => self.remarks.push(xml::collapse(text)),
                Child::Text(text) if xml::is_blank(text) => {}
                Child::Text(text) => self.remarks.push(xml::collapse(text)),
            }
        }
        nodes
    }

    fn annotation(&mut self, annotation: &'a Element, comment: &mut String) {
        match annotation.local() {
            "annotation" => annotation.elements().for_each(|inner| self.annotation(inner, comment)),
            "documentation" if annotation.elements().next().is_none() => {
                *comment = xml::collapse(&format!("{comment} {}", annotation.text()));
            }
            _ => drop(self.left_out.insert(&annotation.tag.written)),
        }
    }

    pub(super) fn pattern(&mut self, pattern: &'a Element, outer: Context<'a>) -> Vec<Node> {
        let (context, mut comment) = (outer.inside(pattern), String::new());
        let mut nodes = match pattern.local() {
            _ if context.depth > MAX_PROFILE_DEPTH => vec![self.keep(pattern, outer)],
            "element" | "attribute" => vec![
                self.declaration(pattern, context).unwrap_or_else(|| self.keep(pattern, outer)),
            ],
            "group" | "empty" => self.sequence(pattern, context, &mut comment),
            "choice" if parts(pattern).count() == 1 => {
                self.sequence(pattern, context, &mut comment)
            }
            "choice" if !value::is_value(pattern) => {
                let options = self.children(pattern, context, &mut comment, |_| true).into_iter();
                vec![combined(
                    Role::Choice,
                    options.map(|nodes| combined(Role::Group, nodes)).collect(),
                )]
            }
            kind @ ("optional" | "zeroOrMore" | "oneOrMore") => {
                let mut node = combined(Role::Group, self.sequence(pattern, context, &mut comment));
                let required = kind == "oneOrMore" && node.cardinality.is_required();
                node.cardinality = Cardinality::new(
                    required,
                    kind != "optional" || node.cardinality.is_repeated(),
                );
                vec![node]
            }
            "ref" if let Some(&cardinality) = self.free.get(name_of(pattern)) => {
                vec![Node { cardinality, ..Node::new(Role::Any, "") }]
            }
            "ref" => match self.single.remove_entry(name_of(pattern)) {
                Some((name, (define, top))) => {
                    self.inlined.insert(name);
                    self.sequence(
                        define,
                        Context { depth: context.depth, ..top.inside(define) },
                        &mut comment,
                    )
                }
                None => vec![self.keep(pattern, outer)],
            },
            _ => vec![self.keep(pattern, outer)],
        };
        match nodes.first_mut() {
            Some(first) if !matches!(first.role, Role::Kept | Role::Any) => {
                first.comment = xml::collapse(&format!("{comment} {}", first.comment))
            }
            _ => self.remarks.extend(Some(comment).filter(|comment| !comment.is_empty())),
        }
        nodes
    }

    /// `None` for a declaration whose name is a wildcard or a choice.
    fn declaration(&mut self, pattern: &'a Element, context: Context<'a>) -> Option<Node> {
        let role = if pattern.local() == "element" { Role::Element } else { Role::Attribute };
        let usual = if role == Role::Element { self.namespace.as_str() } else { "" };
        let (name, namespace) = xml::short_name(&declared_name(pattern, context)?, usual);
        let mut node =
            Node { namespace, remarks: std::mem::take(&mut self.remarks), ..Node::new(role, name) };
        let content: Vec<&Element> = parts(pattern).filter(|part| part.local() != "name").collect();
        let taken = self.read_text(&mut node, &content, context, pattern.tag.line);
        let wanted = |part: &Element| {
            part.local() != "name" && !taken.iter().any(|other| std::ptr::eq(*other, part))
        };
        node.children = self
            .children(pattern, context, &mut node.comment, wanted)
            .into_iter()
            .flatten()
            .collect();
        node.remarks.append(&mut self.remarks);
        Some(node)
    }

    /// Reads what the patterns of a declaration say of its text, and gives those that this accounts for.
    fn read_text(
        &mut self,
        node: &mut Node,
        content: &[&'a Element],
        context: Context,
        line: u64,
    ) -> Vec<&'a Element> {
        let values: Vec<&Element> =
            content.iter().copied().filter(|part| value::is_value(part)).collect();
        let mut mended =
            |note: Finding, node: &Node| self.notes.push(note.at_line(line).at_field(&node.name));
        let inside: Vec<&Element> =
            content.iter().copied().filter(|part| !is_attributes(part)).collect();
        if content.is_empty() || matches!(inside[..], [only] if only.local() == "text") {
            node.types = vec!["string".into()];
            if content.is_empty() && node.role == Role::Element {
                mended(messages::draft_no_content(), node);
            }
            return inside;
        }
        if !values.is_empty() && content.iter().any(|part| declares_element(part)) {
            mended(messages::draft_text_beside_elements(), node);
            return values;
        }
        let read: Option<Vec<Node>> = values.iter().map(|part| value::read(part)).collect();
        let best = read.and_then(|read| read.into_iter().max_by_key(|each| each.values.len()));
        let Some(best) = best.filter(|_| [DATATYPE_LIBRARY, ""].contains(&context.library)) else {
            return Vec::new();
        };
        if values.len() > 1 {
            mended(messages::draft_several_texts(), node);
        }
        (node.types, node.values, node.bounds) = (best.types, best.values, best.bounds);
        if let Some(unknown) = node.types.iter().find(|name| Datatype::new(name, &[]).is_err()) {
            mended(messages::draft_replaced(unknown, "string"), node);
            node.types = vec!["string".into()];
        }
        values
    }
}

fn is_attributes(pattern: &Element) -> bool {
    pattern.local() == "attribute"
        || (matches!(pattern.local(), "optional" | "zeroOrMore")
            && parts(pattern).all(is_attributes))
}

fn declares_element(pattern: &Element) -> bool {
    pattern.local() == "element" || parts(pattern).any(declares_element)
}

fn declared_name(pattern: &Element, context: Context) -> Option<Name> {
    let Some(written) = pattern.tag.attribute("name") else {
        let name = parts(pattern).next().filter(|first| first.local() == "name")?;
        return name.tag.scope.expand(name.text().trim(), context.inside(name).namespace);
    };
    let own = pattern.tag.attribute("ns").unwrap_or_default();
    pattern
        .tag
        .scope
        .expand(written.trim(), if pattern.local() == "element" { context.namespace } else { own })
}
