//! Makes any unit or group fit a version of SEDA, by writing what does not fit as an extension.

use crate::model::{Type, types};
use crate::validate::Validator;
use crate::xml::{Node, check_characters, is_name};
use crate::{Dialect, SedaVersion};

/// An element that is set aside keeps its name and its content, in this namespace.
const NAMESPACE: &str = "urn:chartrier:as-archived";
/// An object is valid with both of these or with neither.
const FILE_PARTS: [&str; 2] = ["Uri", "MessageDigest"];

/// Replaces the characters that XML cannot carry, and notes the elements that had some.
pub(super) fn make_writable(node: &mut Node, changed: &mut Vec<String>) {
    let prefixes = node.attributes.iter().filter_map(|(name, _)| name.strip_prefix("xmlns:"));
    let prefixes: Vec<String> = prefixes.chain(["xml", "xmlns", "xlink"]).map(Into::into).collect();
    let mut is_changed = mend_name(&mut node.name) | mend_text(&mut node.text);
    for (name, value) in &mut node.attributes {
        let is_declared =
            |(prefix, local): (&str, &str)| prefixes.iter().any(|p| p == prefix) && is_name(local);
        is_changed |= !name.split_once(':').is_some_and(is_declared) && mend_name(name);
        is_changed |= mend_text(value);
    }
    changed.extend(is_changed.then(|| node.name.clone()));
    node.children.iter_mut().for_each(|child| make_writable(child, changed));
}

/// `My field` becomes `My_x0020_field`, as in SQL/XML.
fn mend_name(name: &mut String) -> bool {
    if is_name(name) {
        return false;
    }
    let letter = |(at, letter): (usize, char)| {
        let is_allowed = is_name(&format!("{}{letter}", if at == 0 { "" } else { "a" }));
        if is_allowed { letter.into() } else { format!("_x{:04X}_", u32::from(letter)) }
    };
    *name = if name.is_empty() { "_".into() } else { name.char_indices().map(letter).collect() };
    true
}

fn mend_text(text: &mut String) -> bool {
    if check_characters(text).is_ok() {
        return false;
    }
    let is_forbidden = |letter: char| check_characters(letter.encode_utf8(&mut [0; 4])).is_err();
    *text = text.replace(is_forbidden, "\u{fffd}");
    true
}

/// What does not fit goes to the end of the unit's `Content`.
pub(super) fn in_unit(unit: &mut Node, version: SedaVersion, changed: &mut Vec<String>) {
    let mut aside = Vec::new();
    for block in &mut unit.children {
        match block.name.as_str() {
            "Management" => aside.extend(take_misfits(block, types::MANAGEMENT, version)),
            "Content" => {
                aside.extend(take_misfits(block, types::CONTENT, version));
                block.children.extend(as_extensions(std::mem::take(&mut aside), changed));
            }
            _ => {}
        }
    }
}

/// What does not fit goes to its object's `OtherMetadata`, and a logbook to that of the first.
pub(super) fn in_group(group: &mut Node, version: SedaVersion, changed: &mut Vec<String>) {
    let own_type = Type::of(types::GROUP, version, Dialect::Vitam);
    let is_misfit = |child: &mut Node| child.name == "LogBook" && !fits(child, own_type, version);
    let mut aside: Vec<Node> = group.children.extract_if(.., is_misfit).collect();
    for object in group.children.iter_mut().filter(|child| child.name != "LogBook") {
        let is_binary = object.name == "BinaryDataObject";
        let type_name = if is_binary { types::BINARY_OBJECT } else { types::PHYSICAL_OBJECT };
        aside.extend(take_misfits(object, type_name, version));
        let extensions = as_extensions(std::mem::take(&mut aside), changed);
        if is_binary && !extensions.is_empty() {
            let other = object.take_child("OtherMetadata");
            let mut other = other.unwrap_or_else(|| Node::parent("OtherMetadata", Vec::new()));
            other.children.extend(extensions);
            object.children.push(other);
        } else {
            object.children.extend(extensions);
        }
    }
}

fn fits(child: &Node, parent: &Type, version: SedaVersion) -> bool {
    parent.field(child.own_name()).is_some_and(|state| {
        Validator::check_tree(child, parent.type_of(state).name, version).is_ok()
    })
}

/// Keeps, name by name, the children with which the element stays valid, and returns the others.
fn take_misfits(node: &mut Node, type_name: &str, version: SedaVersion) -> Vec<Node> {
    let (own_type, merged) =
        (Type::of(type_name, version, Dialect::Vitam), Type::merged(type_name));
    let children = std::mem::take(&mut node.children);
    let is_file_part = |child: &Node| FILE_PARTS.contains(&child.own_name());
    let is_alike = |one: &Node, other: &Node| {
        one.own_name() == other.own_name() || is_file_part(one) && is_file_part(other)
    };
    let mut aside = Vec::new();
    // Extensions that follow each other are tried together, so the tries are few.
    let is_extension = |child: &Node| merged.field(child.own_name()).is_none();
    for run in children.chunk_by(|a, b| is_alike(a, b) || is_extension(a) && is_extension(b)) {
        let kept = node.children.len();
        let is_valid = |child: &Node| is_extension(child) || fits(child, own_type, version);
        node.children.extend(run.iter().cloned());
        if !run.iter().all(is_valid) || Validator::check_tree(node, type_name, version).is_err() {
            aside.extend(node.children.drain(kept..));
        }
    }
    aside
}

fn as_extensions(mut nodes: Vec<Node>, changed: &mut Vec<String>) -> Vec<Node> {
    for node in &mut nodes {
        changed.push(node.name.clone());
        if node.attribute("xmlns").is_none() {
            node.attributes.push(("xmlns".into(), NAMESPACE.into()));
        }
    }
    nodes
}
