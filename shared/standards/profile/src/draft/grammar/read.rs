//! Reads a grammar as a whole: its namespace, its start and its definitions.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use chartrier_finding::Finding;
use chartrier_seda::SedaVersion;

use super::GrammarContext;
use crate::draft::node::{Node, Role};
use crate::draft::{Draft, Kind, Opened};
use crate::field::Cardinality;
use crate::rng::parts;
use crate::text::listed;
use crate::xml::{self, Child, Element};
use crate::{ProfileFormat, messages};

/// The `ns` and `datatypeLibrary` in force.
#[derive(Clone, Copy, Default)]
pub(super) struct Context<'a> {
    pub(super) namespace: &'a str,
    pub(super) library: &'a str,
    pub(super) depth: usize,
}

impl<'a> Context<'a> {
    pub(super) fn inside(self, element: &'a Element) -> Self {
        let namespace = element.tag.attribute("ns").unwrap_or(self.namespace);
        let library = element.tag.attribute("datatypeLibrary").unwrap_or(self.library);
        Self { namespace, library, depth: self.depth + 1 }
    }
}

#[derive(Default)]
pub(super) struct Reader<'a> {
    /// The namespace of the profile.
    pub(super) namespace: String,
    /// The definitions that are used once, which are shown where they are used.
    pub(super) single: HashMap<&'a str, (&'a Element, Context<'a>)>,
    pub(super) inlined: BTreeSet<&'a str>,
    /// The definitions that take any element, which the editor has a node for.
    pub(super) free: HashMap<&'a str, Cardinality>,
    /// Comments that wait for the next node.
    pub(super) remarks: Vec<String>,
    /// The first line of each kind of pattern that is kept, and the annotations that are left out.
    pub(super) kept: BTreeMap<String, u64>,
    pub(super) left_out: BTreeSet<&'a str>,
    pub(super) notes: Vec<Finding>,
}

pub(in crate::draft) fn read(source: &str) -> Result<Opened, Finding> {
    let root = Element::parse(source)?;
    if ProfileFormat::of(&root)? == ProfileFormat::Xsd {
        return Err(messages::draft_xsd());
    }
    let namespace = main_namespace(&root);
    let version = SedaVersion::from_namespace(&namespace);
    let mut grammar = GrammarContext {
        namespace: version.is_none().then(|| namespace.clone()),
        ..Default::default()
    };
    let mut reader = Reader { namespace, ..Reader::default() };
    let nodes = match root.local() {
        "grammar" => reader.grammar(&root, &mut grammar)?,
        _ => reader.pattern(&root, Context::default()),
    };
    let mut tree = combined(Role::Group, nodes);
    tree.remarks.append(&mut reader.remarks);
    let mut notes = reader.notes;
    notes.extend(grammar.namespace.as_ref().map(messages::draft_foreign_namespace));
    notes.extend(reader.kept.iter().map(|(name, line)| messages::draft_kept(name).at_line(*line)));
    notes.extend(
        (!reader.inlined.is_empty()).then(|| messages::draft_inlined(listed(reader.inlined))),
    );
    notes.extend(
        (!reader.left_out.is_empty()).then(|| messages::draft_left_out(listed(reader.left_out))),
    );
    Ok(Opened {
        draft: Draft { grammar, ..Draft::new(Kind::Archive, version.unwrap_or_default(), tree) },
        notes,
    })
}

fn descendants(element: &Element) -> Vec<&Element> {
    std::iter::once(element).chain(parts(element).flat_map(descendants)).collect()
}

/// The namespace of the first element that the grammar declares.
fn main_namespace(root: &Element) -> String {
    let mut namespace = "";
    for pattern in descendants(root) {
        namespace = pattern.tag.attribute("ns").unwrap_or(namespace);
        if let Some(name) = pattern.tag.attribute("name").filter(|_| pattern.local() == "element") {
            return pattern.tag.scope.expand(name.trim(), namespace).unwrap_or_default().namespace;
        }
    }
    namespace.into()
}

/// The only node, or else all of them under a group or a choice.
pub(super) fn combined(role: Role, nodes: Vec<Node>) -> Node {
    match <[Node; 1]>::try_from(nodes) {
        Ok([only]) => only,
        Err(children) => Node { children, ..Node::new(role, "") },
    }
}

pub(super) fn name_of(pattern: &Element) -> &str {
    pattern.tag.attribute("name").unwrap_or_default().trim()
}

/// How many elements a definition takes, if it takes any element with any content.
fn free_content(define: &Element) -> Option<Cardinality> {
    fn outline(pattern: &Element, own_name: &str) -> String {
        let mut inside = Vec::from_iter(parts(pattern).map(|part| outline(part, own_name)));
        if pattern.local() == "choice" {
            inside.sort_unstable();
        }
        let is_other = pattern.tag.attribute("name").is_some_and(|name| name.trim() != own_name);
        format!("{}{}({})", pattern.local(), if is_other { "?" } else { "" }, inside.concat())
    }
    const ANY: &str = "element(anyName()zeroOrMore(choice(attribute(anyName())ref()text())))";
    let found = outline(define, name_of(define));
    let shapes = [
        (format!("define({ANY})"), Cardinality::OneRequired),
        (format!("define(zeroOrMore({ANY}))"), Cardinality::Many),
    ];
    shapes.into_iter().find(|shape| shape.0 == found).map(|shape| shape.1)
}

impl<'a> Reader<'a> {
    fn grammar(
        &mut self,
        root: &'a Element,
        grammar: &mut GrammarContext,
    ) -> Result<Vec<Node>, Finding> {
        let context = Context::default().inside(root);
        let all = descendants(root);
        if let Some(outside) =
            all.iter().find(|pattern| matches!(pattern.local(), "include" | "externalRef"))
        {
            let location = outside.tag.attribute("href").unwrap_or_default();
            return Err(messages::profile_refers_outside(location).at_line(outside.tag.line));
        }
        let mut mentions: HashMap<&str, usize> = HashMap::new();
        for pattern in
            all.iter().filter(|pattern| matches!(pattern.local(), "define" | "ref" | "parentRef"))
        {
            *mentions.entry(name_of(pattern)).or_default() += 1;
        }
        let single =
            parts(root).filter(|part| part.local() == "define" && mentions[name_of(part)] == 2);
        self.single = single.map(|define| (name_of(define), (define, context))).collect();
        let defines = || parts(root).filter(|part| part.local() == "define");
        let is_alone = |name: &str| defines().filter(|define| name_of(define) == name).count() == 1;
        self.free = defines()
            .filter_map(|it| Some((name_of(it), free_content(it)?)))
            .filter(|it| is_alone(it.0))
            .collect();
        let start = parts(root)
            .find(|part| part.local() == "start")
            .ok_or_else(|| messages::rng_undefined("start"))?;
        self.note_attributes(root);
        self.remarks.extend(root.children.iter().filter_map(|child| match child {
            Child::Comment(text) => Some(xml::collapse(text)),
            _ => None,
        }));
        let nodes = self.sequence(start, context.inside(start), &mut String::new());
        let others = root.elements().filter(|it| !std::ptr::eq(*it, start));
        let others =
            others.filter(|it| !(it.local() == "define" && self.inlined.contains(name_of(it))));
        let (free, others): (Vec<_>, Vec<_>) =
            others.partition(|it| it.local() == "define" && self.free.contains_key(name_of(it)));
        grammar.definitions.extend(others.into_iter().map(|other| self.keep(other, context).xml));
        // What is kept as it is may still refer to them.
        if !self.kept.is_empty() {
            grammar
                .definitions
                .extend(free.into_iter().map(|define| self.keep(define, context).xml));
        }
        if all.iter().filter(|pattern| pattern.local() == "start").count() > 1 {
            grammar.combine = start.tag.attribute("combine").map(String::from);
        }
        Ok(nodes)
    }
}
