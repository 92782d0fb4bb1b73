//! The rules that apply to a unit, its own and those that it inherits.

use chartrier_seda::RuleCategory;
use maud::{Markup, html};
use serde_json::{Value, json};

use super::{Sheet, own_rules};
use crate::failure::Result;
use crate::json::{Read, plain};
use crate::pages::referentials::RuleNames;
use crate::params::Params;
use crate::rest::ACCESS;
use crate::view::{card, facts, member, table, terms, today, value};

/// The members of a rule that have a column, or that only say where it comes from.
const IN_COLUMNS: [&str; 6] =
    ["Rule", "StartDate", "EndDate", "UnitId", "OriginatingAgency", "Paths"];

pub(super) async fn all(sheet: &Sheet<'_>, typed: &Params) -> Result<Markup> {
    let visit = sheet.visit;
    let query = json!({"$query": [{"$eq": {"#id": sheet.id()}}], "$projection": {}});
    let unit = visit.find(&format!("{ACCESS}/unitsWithInheritedRules"), query).await?.first()?;
    let (applied, categories) =
        (&unit["InheritedRules"], RuleCategory::ALL.map(RuleCategory::as_str));
    let rules = categories.iter().flat_map(|category| applied[category].list("Rules"));
    let ids: Vec<&str> = rules.map(|rule| rule.text("Rule")).collect();
    let known = RuleNames::of(visit, &ids).await;
    let may_change = visit.may_manage("units:id:update");
    let addition = if may_change {
        own_rules::form(sheet, typed).await
    } else {
        html! {}
    };
    Ok(html! {
        @if ids.is_empty() {
            p.lead {
                (visit.say("No rule applies to this unit.", "Aucune règle ne s'applique à cette unité."))
            }
        }
        @for category in categories {
            @let rules = applied[category].list("Rules");
            @let properties = properties(
                sheet,
                applied[category].list("Properties"),
                &sheet.unit["#management"][category]["Inheritance"],
            );
            @if !rules.is_empty() || !properties.is_empty() {
                (card(terms::code(visit, category), html! {
                    @if !rules.is_empty() {
                        (rule_table(sheet, rules, &known, may_change.then_some(category)))
                    }
                    @if !properties.is_empty() { (facts(properties)) }
                }))
            }
        }
        @let general = properties(sheet, applied.list("GlobalProperties"), &Value::Null);
        @if !general.is_empty() { (card(visit.say("All categories", "Toutes catégories"), facts(general))) }
        (addition)
    })
}

fn origin(sheet: &Sheet, entry: &Value) -> Markup {
    let (visit, declaring) = (sheet.visit, entry.text("UnitId"));
    html! {
        @if declaring == sheet.id() { (visit.say("This unit", "Cette unité")) }
        @else { (visit.say("Inherited from ", "Héritée de ")) (sheet.ancestors.link(visit, declaring)) }
    }
}

/// `removable` is the rules' category, if the visitor may take the unit's own away.
fn rule_table(
    sheet: &Sheet,
    rules: &[Value],
    known: &RuleNames,
    removable: Option<&str>,
) -> Markup {
    let visit = sheet.visit;
    let headings = [
        ["Rule", "Règle"],
        ["Start", "Départ"],
        ["End", "Échéance"],
        ["Declared by", "Déclarée par"],
    ];
    let rows = html! {
        @for rule in rules {
            @let (id, end) = (rule.text("Rule"), rule.text("EndDate"));

            @let others = rule.as_object().into_iter().flatten().filter(|(key, _)| !IN_COLUMNS.contains(&key.as_str(
            )));
            tr {
                td {
                    (visit.record_link("rules", id, id))
                    small { (known.title(id).unwrap_or_default()) }
                    (value(visit, &others.map(|(key, member)| (key, member.clone())).collect()))
                }
                td.tight { (visit.day(rule.text("StartDate"))) }
                td.tight {
                    @if end.is_empty() { (visit.say("None", "Aucune")) } @else { (visit.day(end)) }
                    @if !end.is_empty() && *end <= *today().to_string() {
                        " " span.badge.warning { (visit.say("Ended", "Échue")) }
                    }
                }
                td {
                    (origin(sheet, rule)) small { (sheet.producers.name(rule.text("OriginatingAgency"))) }
                    @if let Some(category) = removable.filter(|_| rule.text("UnitId") == sheet.id()) {
                        (own_rules::removal(sheet, category, rule))
                    }
                }
            }
        }
    };
    html! { div.rules { (table(visit, &headings, rows)) } }
}

/// Such as the final action, then what the unit refuses to inherit.
fn properties<'a>(
    sheet: &Sheet,
    applied: &'a [Value],
    inheritance: &'a Value,
) -> Vec<(&'a str, Markup)> {
    let visit = sheet.visit;
    let property = |entry: &'a Value| {
        let shown = member(visit, entry.text("PropertyName"), &entry["PropertyValue"]);
        (
            terms::field(visit, entry.text("PropertyName")),
            html! { (shown) " " span.hint { "(" (origin(sheet, entry)) ")" } },
        )
    };
    let blocks = inheritance.as_object().into_iter().flatten();
    let blocks = blocks.filter(|(_, block)| **block != false && !plain(block).is_empty());
    applied
        .iter()
        .map(property)
        .chain(blocks.map(|(key, block)| (terms::field(visit, key), value(visit, block))))
        .collect()
}
