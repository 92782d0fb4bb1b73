//! Builds a unit from dotted paths, as the columns of a spreadsheet name them.

use chartrier_finding::Finding;

use crate::limits::MAX_ELEMENT_DEPTH;
use crate::model::{Type, types};
use crate::validate::Validator;
use crate::xml::{Node, check_characters, is_name, trim};
use crate::{Dialect, SedaVersion, Unit, messages, read};

/// Gives the same unit as the reader would for the same elements.
#[derive(Clone, Debug)]
pub struct UnitBuilder {
    version: SedaVersion,
    root: Draft,
}

/// An element, with its number among those of its name.
#[derive(Clone, Debug, Default)]
struct Draft {
    node: Node,
    number: u32,
    children: Vec<Draft>,
}

impl UnitBuilder {
    pub fn new(version: SedaVersion) -> Self {
        let mut root = Draft::default();
        root.child("Content", 0);
        Self { version, root }
    }

    /// Sets a path such as `Title`, `Content.Writer.0.FullName` or `Management.AccessRule.Rule.0`.
    ///
    /// Numbers order the repeats and pair a rule with its dates. A blank value sets nothing.
    pub fn set(
        &mut self,
        path: &str,
        value: &str,
        attribute: Option<(&str, &str)>,
    ) -> Result<(), Finding> {
        let steps = self.steps(path).ok_or_else(|| messages::seda_bad_path(path).at_field(path))?;
        let value = trim(value);
        if value.is_empty() {
            return Ok(());
        }
        check_characters(value).map_err(|finding| finding.at_field(path))?;
        let draft = steps
            .into_iter()
            .fold(&mut self.root, |parent, (name, number)| parent.child(name, number));
        if !draft.node.text.is_empty() {
            return Err(messages::seda_path_set_twice(path).at_field(path));
        }
        draft.node.text = value.to_owned();
        draft
            .node
            .attributes
            .extend(attribute.map(|(name, value)| (name.to_owned(), value.to_owned())));
        Ok(())
    }

    /// The names and numbers from the unit down, if they lead to a value.
    fn steps<'a>(&self, path: &'a str) -> Option<Vec<(&'a str, u32)>> {
        let mut steps: Vec<(&str, Option<u32>)> = Vec::new();
        for part in trim(path).split('.') {
            match (part.parse(), steps.last_mut()) {
                (Ok(number), Some((_, slot @ None))) => *slot = Some(number),
                _ if is_name(part) => steps.push((part, None)),
                _ => return None,
            }
        }
        if !matches!(steps.first()?.0, "Content" | "Management" | "ArchiveUnitProfile") {
            steps.insert(0, ("Content", None));
        }
        let unit_type = Type::of(types::UNIT, self.version, Dialect::Vitam);
        let own_type = steps
            .iter()
            .try_fold(unit_type, |parent, (name, _)| Some(parent.type_of(parent.field(name)?)));
        let holds_value = own_type.is_none_or(|own_type| own_type.value.is_some());
        let numbered = steps.iter().map(|(name, number)| (*name, number.unwrap_or(0)));
        (holds_value && steps.len() < MAX_ELEMENT_DEPTH).then(|| numbered.collect())
    }

    /// The unit, without an id, or the first way in which it breaks the standard.
    pub fn build(self) -> Result<Unit, Finding> {
        self.check_rules()?;
        let node =
            self.root.into_node(Some(Type::merged(types::UNIT))).with_attribute("id", "unit");
        Validator::check_tree(&node, types::UNIT, self.version)?;
        Ok(Unit { seda_version: Some(self.version), ..read::unit(node) })
    }

    /// A date whose rule is missing would be taken for that of the rule before.
    fn check_rules(&self) -> Result<(), Finding> {
        let management = Type::merged(types::MANAGEMENT);
        let blocks = self.root.children.iter().filter(|child| child.node.name == "Management");
        for category in blocks.flat_map(|block| &block.children) {
            let Some(state) = management.field(&category.node.name) else { continue };
            let has_rule = |number| {
                category
                    .children
                    .iter()
                    .any(|rule| rule.node.name == "Rule" && rule.number == number)
            };
            let is_orphan = |part: &&Draft| {
                part.is_part_of_rule(management.type_of(state)) && !has_rule(part.number)
            };
            if let Some(Draft { node, number, .. }) = category.children.iter().find(is_orphan) {
                let path = format!("Management.{}.{}.{number}", state.name, node.name);
                return Err(messages::seda_date_without_rule(&node.name, number).at_field(path));
            }
        }
        Ok(())
    }
}

impl Draft {
    fn is_part_of_rule(&self, parent: &Type) -> bool {
        parent.field("Rule").is_some()
            && self.node.name != "RefNonRuleId"
            && parent.field(&self.node.name).is_some_and(|state| state.cardinality.repeatable)
    }

    fn child(&mut self, name: &str, number: u32) -> &mut Self {
        match self
            .children
            .iter()
            .position(|child| child.node.name == name && child.number == number)
        {
            Some(index) => &mut self.children[index],
            None => self.children.push_mut(Self {
                node: Node::leaf(name, ""),
                number,
                children: Vec::new(),
            }),
        }
    }

    fn into_node(mut self, own_type: Option<&Type>) -> Node {
        self.children.sort_by_cached_key(|child| child.order(own_type));
        let child_type =
            |name: &str| own_type.and_then(|parent| Some(parent.type_of(parent.field(name)?)));
        for child in self.children {
            let child_type = child_type(&child.node.name);
            self.node.children.push(child.into_node(child_type));
        }
        self.node
    }

    /// The standard's order, in which each rule is followed by its own dates.
    fn order(&self, parent: Option<&Type>) -> (usize, u32, usize) {
        let Some(parent) = parent else { return (0, self.number, 0) };
        let field = parent.field(&self.node.name);
        let rank = parent.rank(field.map(|state| state.name));
        (if self.is_part_of_rule(parent) { 0 } else { rank }, self.number, rank)
    }
}
