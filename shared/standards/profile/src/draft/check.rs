//! The faults of a manifest, placed on a draft's tree.

use super::node::{Node, Role};
use super::{Draft, Kind, Model, Placed, grammar, schema, units};
use crate::deep;
use crate::field::{self, Field, FieldType};
use crate::limits::MAX_FINDINGS;

pub(super) fn archive(draft: &Draft, manifest: &[u8]) -> Result<Vec<Placed>, Placed> {
    let output = grammar::write(draft)?;
    Ok(match deep::run(|| output.grammar.validate(manifest)) {
        Ok(faults) => {
            faults.into_iter().map(|fault| output.place(fault.finding, fault.declared_at)).collect()
        }
        Err(finding) => vec![finding.into()],
    })
}

pub(super) fn units(
    draft: &Draft,
    manifest: &[u8],
    custom: &[Field],
) -> Result<Vec<Placed>, Placed> {
    let (_, profile) = schema::write(&draft.root)?;
    let (mut of_named, mut of_others, mut any_named) = (Vec::new(), Vec::new(), false);
    let mut fields = implied_fields(draft);
    field::extend(&mut fields, custom.to_vec());
    let read = units::read(manifest, &fields, |unit, line| {
        let named = unit[units::PROFILE] == draft.notice.identifier;
        any_named |= named;
        let faults = if named { &mut of_named } else { &mut of_others };
        if faults.len() < MAX_FINDINGS {
            faults.extend(profile.validate(&unit).into_iter().map(|finding| finding.at_line(line)));
        }
        Ok(())
    });
    let findings = if any_named { of_named } else { of_others };
    let findings = read.err().into_iter().chain(findings).take(MAX_FINDINGS);
    let place = |finding: chartrier_finding::Finding| Placed {
        node: locate(&draft.root, finding.place.field.as_deref().unwrap_or_default()),
        finding,
    };
    Ok(findings.map(place).collect())
}

/// An archive's ontology types the fields that SEDA lacks. Without one, the draft's types are
/// trusted.
fn implied_fields(draft: &Draft) -> Vec<Field> {
    fn field(node: &Node) -> Field {
        let kind = match node.types.first().map(String::as_str) {
            Some("integer") => FieldType::Long,
            Some("number") => FieldType::Double,
            Some("boolean") => FieldType::Boolean,
            _ => FieldType::Text,
        };
        Field {
            children: node.children.iter().map(field).collect(),
            ..Field::new(&node.name, kind, node.cardinality)
        }
    }
    let model = Model::new(Kind::Unit, draft.version, &[]);
    let is_custom = |node: &&Node| model.child(model.root(), Role::Element, &node.name).is_none();
    draft.root.children.iter().filter(is_custom).map(field).collect()
}

/// The deepest node on a dotted path.
fn locate(root: &Node, path: &str) -> Vec<usize> {
    let (mut node, mut ranks) = (root, Vec::new());
    for name in path.split('.').filter(|step| step.parse::<usize>().is_err()) {
        let Some(rank) = node.children.iter().position(|child| child.name == name) else { break };
        ranks.push(rank);
        node = &node.children[rank];
    }
    ranks
}
