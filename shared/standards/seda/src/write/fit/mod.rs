//! Whether a tree can be written in a version of SEDA.

mod set_aside;

use std::collections::HashSet;

use chartrier_finding::Finding;

use crate::ids::IdSet;
use crate::model::{Type, types};
use crate::validate::Validator;
use crate::xml::{Node, check_characters, is_name, trim};
use crate::{Dialect, SedaVersion, messages};

/// Checks a unit that was described in the version `source`, if it came from a manifest.
pub(super) fn check_unit(
    node: &mut Node,
    source: Option<SedaVersion>,
    version: SedaVersion,
    ids: &mut IdSet,
) -> Result<(), Finding> {
    let Some(source) = source else { return check(node, types::UNIT, version, ids) };
    let [was, is] = [source, version].map(|version| Type::of(types::UNIT, version, Dialect::Vitam));
    check_version(node, was, is, version)?;
    check_writable(node, ids)?;
    validate(node, types::UNIT, version)
}

fn validate(node: &mut Node, type_name: &str, version: SedaVersion) -> Result<(), Finding> {
    Validator::check_tree(node, type_name, version).or_else(|finding| {
        let contents = node.children.iter_mut().filter(|child| child.name == "Content");
        contents.for_each(|content| put_irregular_fields_last(content, version));
        Validator::check_tree(node, type_name, version).map_err(|_| finding)
    })
}

/// Vitam's dialect takes any field that is out of order as an extension, so it is written as one.
fn put_irregular_fields_last(content: &mut Node, version: SedaVersion) {
    let own_type = Type::of(types::CONTENT, version, Dialect::Vitam);
    let is_irregular = |child: &&Node| {
        let child_type = own_type.field(child.own_name()).map(|state| own_type.type_of(state));
        child_type.is_some_and(|child_type| {
            Validator::check_tree(child, child_type.name, version).is_err()
        })
    };
    let irregular: HashSet<String> =
        content.children.iter().filter(is_irregular).map(|child| child.name.clone()).collect();
    content.children.sort_by_key(|child| irregular.contains(child.own_name()));
}

/// Sets aside what the version cannot hold of a unit or a group, where `check` would refuse it.
/// Returns the names of the elements that were changed.
pub(super) fn force(
    node: &mut Node,
    type_name: &str,
    source: Option<SedaVersion>,
    version: SedaVersion,
    ids: &mut IdSet,
) -> Result<Vec<String>, Finding> {
    let mut changed = Vec::new();
    set_aside::make_writable(node, &mut changed);
    check_writable(node, ids)?;
    let [was, is] = [source.unwrap_or(version), version]
        .map(|version| Type::of(type_name, version, Dialect::Vitam));
    if check_version(node, was, is, version).is_err() || validate(node, type_name, version).is_err()
    {
        match type_name {
            types::UNIT => set_aside::in_unit(node, version, &mut changed),
            _ => set_aside::in_group(node, version, &mut changed),
        }
        Validator::check_tree(node, type_name, version)?;
    }
    Ok(changed)
}

pub(super) fn check(
    node: &mut Node,
    type_name: &str,
    version: SedaVersion,
    ids: &mut IdSet,
) -> Result<(), Finding> {
    check_writable(node, ids)?;
    Validator::check_tree(node, type_name, version)
}

/// Checks that XML can carry a tree, and that its ids are not taken.
fn check_writable(node: &mut Node, ids: &mut IdSet) -> Result<(), Finding> {
    if !is_name(&node.name) {
        return Err(messages::xml_bad_name(&node.name));
    }
    check_characters(&node.text).map_err(|finding| finding.at_field(&node.name))?;
    for (name, value) in &node.attributes {
        let is_declared = |prefix| {
            matches!(prefix, "xml" | "xmlns" | "xlink")
                || node.attribute(&format!("xmlns:{prefix}")).is_some()
        };
        if !name.split_once(':').map_or(is_name(name), |(prefix, local)| {
            is_name(prefix) && is_name(local) && is_declared(prefix)
        }) {
            return Err(messages::xml_bad_name(name).at_field(&node.name));
        }
        check_characters(value).map_err(|finding| finding.at_field(&node.name))?;
    }
    claim_ids(node, ids)?;
    node.children.iter_mut().try_for_each(|child| check_writable(child, ids))
}

fn claim_ids(node: &mut Node, ids: &mut IdSet) -> Result<(), Finding> {
    let is_item = matches!(
        node.own_name(),
        "ArchiveUnit" | "DataObjectGroup" | "BinaryDataObject" | "PhysicalDataObject"
    );
    if is_item
        && let Some(id) = node.attribute("id")
        && is_name(id)
        && !ids.insert(id)
    {
        return Err(messages::seda_repeated_id(id));
    }
    // Descriptions from several manifests may share an anchor, which only the first can keep.
    let has_anchor = matches!(
        node.own_name(),
        "Keyword" | "DataObjectReference" | "CustodialHistoryFile" | "Rule"
    );
    let is_anchor = |name: &str| name == "xml:id" || (has_anchor && name == "id");
    node.attributes
        .retain(|(name, id)| !is_anchor(name) || !is_name(trim(id)) || ids.insert(trim(id)));
    Ok(())
}

/// Refuses an element that had a meaning in its own version and would only be an extension in this one.
fn check_version(
    node: &Node,
    source: &Type,
    target: &Type,
    version: SedaVersion,
) -> Result<(), Finding> {
    for child in &node.children {
        let Some(was) = source.field(child.own_name()) else { continue };
        let Some(is) = target.field(&child.name) else {
            let finding = messages::seda_element_of_other_version(&child.name, version);
            return Err(finding.at_field(format!("{}/{}", node.name, child.name)));
        };
        check_version(child, source.type_of(was), target.type_of(is), version)?;
    }
    Ok(())
}
