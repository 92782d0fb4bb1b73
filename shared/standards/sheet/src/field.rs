//! Finds the element of SEDA that a column's name stands for.

use chartrier_finding::Finding;
use chartrier_seda::{Dialect, Element, RuleCategory, SedaVersion, ValueType};
use chartrier_table::fold;

use crate::columns::Role;
use crate::messages;

/// A column of the description or of the rules.
pub(crate) struct Field {
    /// From the unit down, with the standard's capitals.
    pub(crate) path: String,
    pub(crate) column: usize,
    pub(crate) attribute_column: Option<usize>,
    /// None for a field of the author's own.
    pub(crate) element: Option<Element>,
}

pub(crate) enum Naming {
    Standard,
    /// Not SEDA's. It is `declared` if it lies under `Content.` or one of SEDA's elements.
    Own {
        declared: bool,
        resembles: Option<&'static str>,
    },
    /// An extension of `Management`, which no rule engine reads.
    OwnManagement,
}

impl Naming {
    pub(crate) fn is_foreign(&self) -> bool {
        matches!(self, Self::Own { declared: false, .. })
    }

    pub(crate) fn warning(&self, name: &str) -> Option<Finding> {
        match self {
            Self::Own { resembles: Some(known), .. } => {
                Some(messages::sheet_column_resembles(name, known))
            }
            Self::Own { declared: false, .. } => Some(messages::sheet_own_column(name)),
            Self::OwnManagement => Some(messages::sheet_column_not_a_rule(name)),
            _ => None,
        }
    }
}

/// A part of a column's name, with the number that follows it.
struct Step<'a> {
    name: &'a str,
    rank: Option<u32>,
}

impl Field {
    /// Refuses a name that seems meant for a rule and is none: the unit would go unprotected.
    pub(crate) fn named(
        name: &str,
        column: usize,
        version: SedaVersion,
    ) -> Result<(Self, Naming), Finding> {
        let unit = Element::unit(version, Dialect::Vitam);
        let mut steps = steps(name);
        let declared = steps.len() > 1 && fold(steps[0].name) == "content";
        steps.drain(..usize::from(declared));
        let first = steps[0].name;
        let management = unit.child("Management");
        match fold(first).as_str() {
            "management" | "archiveunitprofile" => {}
            _ if child(management, first).is_some() => steps.insert(0, Step::new("Management")),
            _ => steps.insert(0, Step::new("Content")),
        }
        let is_management = fold(steps[0].name) == "management";
        if is_management {
            simplify_rule(&mut steps, management);
        }
        let (mut element, mut naming, mut path) = (Some(unit), Naming::Standard, Vec::new());
        for (depth, step) in steps.iter().enumerate() {
            let parent = element;
            element = child(parent, step.name);
            if let (Some(parent), None) = (parent, element) {
                let mut known = names_in(Some(parent));
                if depth == 1 && !is_management {
                    known.extend(Role::ALL.map(Role::name).into_iter().chain(["Content"]));
                }
                let resembles = nearest(step.name, known);
                let is_in_rule = is_management && (depth > 1 || resembles.is_some());
                if is_in_rule || is_meant_for_a_rule(&steps[depth..], management) {
                    return Err(messages::sheet_rule_column_unknown(name));
                }
                naming = match is_management {
                    true => Naming::OwnManagement,
                    false => Naming::Own { declared: declared || depth > 1, resembles },
                };
            }
            path.push(element.map_or(step.name, |element| element.name()).to_owned());
            let is_single = is_management && element.is_some_and(|e| !e.cardinality().repeatable);
            path.extend(step.rank.filter(|_| !is_single).map(|rank| rank.to_string()));
        }
        Ok((Self { path: path.join("."), column, attribute_column: None, element }, naming))
    }

    pub(crate) fn value_type(&self) -> Option<ValueType> {
        self.element?.value_type()
    }

    pub(crate) fn is_management(&self) -> bool {
        self.path.starts_with("Management.")
    }
}

impl<'a> Step<'a> {
    fn new(name: &'a str) -> Self {
        Self { name, rank: None }
    }
}

/// There is at least one.
fn steps(name: &str) -> Vec<Step<'_>> {
    let mut steps: Vec<Step> = Vec::new();
    for part in name.split('.').map(str::trim) {
        match (part.parse(), steps.last_mut()) {
            (Ok(rank), Some(Step { rank: slot @ None, .. })) => *slot = Some(rank),
            _ => steps.push(Step::new(part)),
        }
    }
    steps
}

fn child(parent: Option<Element>, name: &str) -> Option<Element> {
    let name = name.replace([' ', '_', '#'], "");
    parent?.children().into_iter().find(|child| child.name().eq_ignore_ascii_case(&name))
}

fn names_in(parent: Option<Element>) -> Vec<&'static str> {
    parent.iter().flat_map(|parent| parent.children()).map(Element::name).collect()
}

/// Brings `AccessRule`, `AccessRule.1.Rule` and the API's `AccessRule.Rules.1.Rule` to Resip's form.
fn simplify_rule(steps: &mut Vec<Step>, management: Option<Element>) {
    let category = steps.get(1).and_then(|step| child(management, step.name));
    if category.is_none_or(|category| RuleCategory::parse(category.name()).is_none()) {
        return;
    }
    let mut rank = steps[1].rank.take();
    if steps.len() == 2 {
        steps.push(Step::new("Rule"));
    } else if steps.len() == 4 && matches!(fold(steps[2].name).as_str(), "rules" | "inheritance") {
        rank = steps.remove(2).rank.or(rank);
    }
    steps[2].rank = steps[2].rank.or(rank);
    if fold(steps[2].name) == "preventrulesid" {
        steps[2].name = "RefNonRuleId";
    }
}

/// `steps` starts with the first name that SEDA does not have there.
fn is_meant_for_a_rule(steps: &[Step], management: Option<Element>) -> bool {
    const PARTS: [&str; 4] = ["rule", "finalaction", "preventinheritance", "refnonruleid"];
    let mut names = names_in(management);
    names.retain(|name| *name != "LogBook");
    names.extend(RuleCategory::ALL.map(RuleCategory::as_str));
    let is_rule = |step: &Step| {
        let folded = fold(step.name);
        nearest(step.name, names.iter().copied()).is_some()
            || names.iter().any(|name| folded.contains(&fold(name)))
            || steps.len() > 1 && PARTS.contains(&folded.as_str())
    };
    steps.iter().any(is_rule) || steps.len() > 1 && nearest(steps[0].name, ["Management"]).is_some()
}

/// The known name that `name` is, but for a slip or two of the keyboard.
fn nearest(name: &str, known: impl IntoIterator<Item = &'static str>) -> Option<&'static str> {
    let name = fold(name);
    let slips = |known: &'static str| {
        let most = (known.len() / 4).min(2);
        let is_near = name.len().abs_diff(known.len()) <= most;
        let count = is_near.then(|| strsim::osa_distance(&name, &fold(known)))?;
        (count <= most).then_some((count, known))
    };
    known.into_iter().filter_map(slips).min().map(|(_, known)| known)
}
