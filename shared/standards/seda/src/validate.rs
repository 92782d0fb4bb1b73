//! Checks a stream of elements against the model. The reader and the writers share it.

use chartrier_finding::Finding;

use crate::ids::IdSet;
use crate::limits::MAX_FINDINGS;
use crate::model::{State, Type, ValueType, Wildcard, collapse, parse_boolean};
use crate::xml::{Attributes, Node, trim};
use crate::{Dialect, ReadOptions, SedaVersion, messages};

struct Frame {
    /// None inside an extension, where nothing is checked.
    own_type: Option<&'static Type>,
    name: &'static str,
    line: u64,
    state: usize,
    /// The states already met, for a type whose order is free.
    seen: u128,
    is_nil: bool,
}

/// An id that was named before it was declared.
struct Forward {
    id: Box<str>,
    element: &'static str,
    line: u64,
}

pub(crate) struct Validator {
    version: SedaVersion,
    is_tolerant: bool,
    open: Vec<Frame>,
    ids: IdSet,
    forward: Vec<Forward>,
    findings: Vec<Finding>,
    left_out: u64,
}

impl Validator {
    pub(crate) fn new(version: SedaVersion, options: ReadOptions) -> Self {
        Self {
            version,
            is_tolerant: options.dialect == Dialect::Vitam && !options.strict,
            open: Vec::new(),
            ids: IdSet::default(),
            forward: Vec::new(),
            findings: Vec::new(),
            left_out: 0,
        }
    }

    /// The first fault of a tree that the archive itself built. Its references are not followed.
    pub(crate) fn check_tree(
        node: &Node,
        type_name: &str,
        version: SedaVersion,
    ) -> Result<(), Finding> {
        let own_type = Type::of(type_name, version, Dialect::Vitam);
        let mut validator = Self::new(version, ReadOptions::default());
        validator.enter("", Some(own_type), &node.attributes, 0);
        validator.walk(node);
        validator.findings.into_iter().next().map_or(Ok(()), Err)
    }

    fn walk(&mut self, node: &Node) {
        for child in &node.children {
            self.start(&child.name, &child.attributes, "", 0);
            self.walk(child);
        }
        self.end(&node.text);
    }

    /// Opens a child of the current element, after `text`, and returns its type.
    pub(crate) fn start(
        &mut self,
        name: &str,
        attributes: &Attributes,
        text: &str,
        line: u64,
    ) -> Option<&'static Type> {
        let parent_type = self.open.last().and_then(|frame| frame.own_type);
        let state =
            parent_type.filter(|own| own.value != Some(ValueType::Anything)).and_then(|own| {
                if own.value.is_none() {
                    self.check_no_text(text, line);
                }
                let namespace = attributes.iter().find(|(name, _)| name == "xmlns");
                self.step(own, name, namespace.map(|(_, namespace)| namespace.as_str()), line)
            });
        let own_type = parent_type.zip(state).map(|(parent, state)| parent.type_of(state));
        self.enter(state.map_or("", |state| state.name), own_type, attributes, line);
        own_type
    }

    pub(crate) fn enter(
        &mut self,
        name: &'static str,
        own_type: Option<&'static Type>,
        attributes: &Attributes,
        line: u64,
    ) {
        self.open.push(Frame { own_type, name, line, state: 0, seen: 0, is_nil: false });
        match own_type.filter(|own| own.value != Some(ValueType::Anything)) {
            Some(own_type) => self.check_attributes(own_type, attributes, line),
            None => self.check_free_attributes(attributes, line),
        }
    }

    /// Closes the current element, after `text`.
    pub(crate) fn end(&mut self, text: &str) {
        if let Some(&Frame { own_type: Some(own_type), line, state, is_nil, .. }) = self.open.last()
        {
            match own_type.value {
                Some(_) if is_nil && text.is_empty() => {}
                Some(_) if is_nil => self.report(line, "", messages::seda_nil_with_value),
                Some(value_type) => {
                    self.check_value(value_type, &own_type.enumeration, text, "", line)
                }
                None => self.check_no_text(text, line),
            }
            if !own_type.states[state].is_final {
                self.report(line, "", || {
                    let way = own_type.way_to(state, |state| state.is_final);
                    messages::seda_missing_element(way.unwrap_or_default().0.join(" / "))
                });
            }
        }
        self.open.pop();
    }

    /// Moves the current element's content on by one child, and returns the child's place if it has a type.
    fn step(
        &mut self,
        parent: &'static Type,
        name: &str,
        foreign: Option<&str>,
        line: u64,
    ) -> Option<&'static State> {
        let frame = self.open.last_mut()?;
        let from = if parent.unordered { 0 } else { frame.state };
        let mut next = parent.successors(from).filter(|(index, _)| frame.seen & 1 << index == 0);
        if foreign.is_none()
            && let Some((index, state)) = next.find(|(_, state)| state.name == name)
        {
            frame.state = index;
            frame.seen |= u128::from(parent.unordered) << index;
            return Some(state);
        }
        let known = parent.field(name).filter(|_| foreign.is_none());
        let admits = |wildcard| match wildcard {
            Wildcard::OtherNamespace => foreign.is_some_and(|namespace| !namespace.is_empty()),
            Wildcard::OwnVersion if !self.is_tolerant && foreign.is_none() => {
                known.is_some() || Type::merged(parent.name).field(name).is_none()
            }
            _ => true,
        };
        if let Some((index, state)) =
            parent.successors(from).find(|(_, state)| state.wildcard.is_some_and(admits))
        {
            frame.state = index;
            return known.filter(|_| state.wildcard == Some(Wildcard::Checked));
        }
        self.recover(parent, name, foreign, line);
        known
    }

    /// Reports a child that is out of place, and resumes from the nearest valid state.
    fn recover(&mut self, parent: &'static Type, name: &str, foreign: Option<&str>, line: u64) {
        let Some(frame) = self.open.last_mut() else { return };
        let (from, version) = (frame.state, self.version);
        if let Some(namespace) = foreign {
            return self.report(line, name, || {
                messages::seda_foreign_element(name, namespace, version.namespace())
            });
        }
        let Some(field) = parent.field(name) else {
            return self.report(line, name, || unknown_element(parent, from, name, version));
        };
        let previous = parent.states[from].name;
        if !parent.unordered
            && let Some((missing, goal)) = parent.way_to(from, |state| state.name == name)
        {
            frame.state = goal;
            self.report(line, name, || messages::seda_missing_before(missing.join(" / "), name));
        } else if (parent.unordered || previous == name) && !field.cardinality.repeatable {
            self.report(line, name, || messages::seda_repeated_element(name));
        } else {
            let previous = if previous.is_empty() { "*" } else { previous };
            self.report(line, name, || messages::seda_misplaced_element(name, previous));
        }
    }

    fn check_no_text(&mut self, text: &str, line: u64) {
        if !trim(text).is_empty() {
            self.report(line, "", || messages::seda_stray_text(trim(text)));
        }
    }

    fn check_attributes(&mut self, own_type: &'static Type, attributes: &Attributes, line: u64) {
        for (name, value) in attributes {
            if let Some(declared) =
                own_type.attributes.iter().find(|declared| declared.name == name)
            {
                self.check_value(declared.value_type, &declared.enumeration, value, name, line);
                if name == "xsi:nil"
                    && let Some(frame) = self.open.last_mut()
                {
                    frame.is_nil = parse_boolean(trim(value)) == Some(true);
                }
            } else if !is_always_allowed(name) {
                self.report(line, "", || messages::seda_unknown_attribute(name));
            }
        }
        for declared in own_type.attributes.iter().filter(|declared| declared.required) {
            if !attributes.iter().any(|(name, _)| name == declared.name) {
                self.report(line, "", || messages::seda_missing_attribute(declared.name));
            }
        }
    }

    /// XML's own attributes keep their meaning on extension elements.
    fn check_free_attributes(&mut self, attributes: &Attributes, line: u64) {
        for (name, value) in attributes {
            match name.as_str() {
                "xml:lang" => self.check_value(ValueType::LanguageOrEmpty, &[], value, name, line),
                "xml:id" => self.check_value(ValueType::Id, &[], value, name, line),
                _ => {}
            }
        }
    }

    fn check_value(
        &mut self,
        value_type: ValueType,
        allowed: &[&str],
        text: &str,
        attribute: &str,
        line: u64,
    ) {
        if !allowed.is_empty() {
            let value = if value_type == ValueType::String { text.into() } else { collapse(text) };
            if !allowed.contains(&&*value) {
                self.report(line, attribute, || {
                    messages::seda_not_in_list(value, allowed.join(", "))
                });
            }
        } else if value_type.accepts(text) {
            self.track_id(value_type, trim(text), attribute, line);
        } else if !(self.is_tolerant && value_type.tolerates(text)) {
            self.report(line, attribute, || value_type.refusal(text));
        }
    }

    fn track_id(&mut self, value_type: ValueType, id: &str, attribute: &str, line: u64) {
        let is_followed = value_type == ValueType::Reference
            || (value_type == ValueType::Citation && !self.is_tolerant);
        if value_type == ValueType::Id && !self.ids.insert(id) {
            self.report(line, attribute, || messages::seda_repeated_id(id));
        } else if is_followed && !self.ids.contains(id) {
            let element = self.open.last().map_or("", |frame| frame.name);
            self.forward.push(Forward { id: id.into(), element, line });
        }
    }

    /// Records a fault of the current element, or of its child or attribute `part`.
    fn report(&mut self, line: u64, part: &str, finding: impl FnOnce() -> Finding) {
        if self.findings.len() >= MAX_FINDINGS {
            self.left_out += 1;
            return;
        }
        let names = self.open.iter().rev().take(2).rev().map(|frame| frame.name);
        let path: Vec<&str> = names.chain([part]).filter(|name| !name.is_empty()).collect();
        let finding = if path.is_empty() { finding() } else { finding().at_field(path.join("/")) };
        self.findings.push(if line > 0 { finding.at_line(line) } else { finding });
    }

    /// All the faults, by line. References can only be checked once the whole document `is_read`.
    pub(crate) fn finish(mut self, is_read: bool) -> Vec<Finding> {
        self.open.clear();
        for Forward { id, element, line } in std::mem::take(&mut self.forward) {
            if is_read && !self.ids.contains(&id) {
                self.report(line, element, || messages::seda_unknown_id(&id));
            }
        }
        self.findings.sort_by_key(|finding| finding.place.line);
        if self.left_out > 0 {
            self.findings.push(messages::seda_more_faults(self.left_out));
        }
        self.findings
    }
}

fn is_always_allowed(attribute: &str) -> bool {
    attribute.starts_with("xmlns:")
        || matches!(
            attribute,
            "xmlns" | "xsi:schemaLocation" | "xsi:noNamespaceSchemaLocation" | "xsi:type"
        )
}

fn unknown_element(parent: &Type, from: usize, name: &str, version: SedaVersion) -> Finding {
    if Type::of(parent.name, version, Dialect::Vitam).field(name).is_some() {
        return messages::seda_vitam_element(name);
    }
    if Type::merged(parent.name).field(name).is_some() {
        return messages::seda_element_of_other_version(name, version);
    }
    let names = parent.successors(from).map(|(_, state)| state.name);
    match names.filter(|name| !name.is_empty()).collect::<Vec<_>>() {
        expected if expected.is_empty() => messages::seda_extra_element(name),
        expected => messages::seda_unknown_element(name, expected.join(", ")),
    }
}
