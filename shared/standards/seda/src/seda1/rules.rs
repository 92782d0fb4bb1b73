//! Access codes and durations, as the rules of a referential.

use std::fmt;

use chartrier_finding::Text;
use jiff::Span;

use super::convert::{Converter, renamed};
use super::messages;
use crate::RuleCategory;
use crate::xml::Node;

pub(super) const OPEN_ACCESS: &str = "AR038";
const APPRAISAL_PREFIX: &str = "APP-";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Period {
    Years(u32),
    Months(u32),
    Days(u32),
    Unlimited,
}

impl Period {
    /// Reads an ISO 8601 duration. A rule has one unit, so days beside months are rounded up to
    /// months, and the flag is then false.
    fn parse(text: &str) -> Option<(Self, bool)> {
        let span: Span = text.strip_prefix('P').and(text.parse().ok())?;
        let months = u32::try_from(i32::from(span.get_years()) * 12 + span.get_months()).ok()?;
        let days = u32::try_from(span.get_weeks() * 7 + span.get_days()).ok()?;
        if !span.years(0).months(0).weeks(0).days(0).is_zero() {
            return None;
        }
        Some(match (months, days) {
            (_, 0) if months.is_multiple_of(12) => (Self::Years(months / 12), true),
            (_, 0) => (Self::Months(months), true),
            (0, _) => (Self::Days(days), true),
            _ => (Self::parse(&format!("P{}M", months + days.div_ceil(28)))?.0, false),
        })
    }

    fn in_words(self) -> Text {
        let (count, english, french) = match self {
            Self::Unlimited => return Text::new("unlimited", "illimité"),
            Self::Years(count) => (count, "year", if count > 1 { "ans" } else { "an" }),
            Self::Months(count) => (count, "month", "mois"),
            Self::Days(count) => (count, "day", if count > 1 { "jours" } else { "jour" }),
        };
        let plural = if count == 1 { "" } else { "s" };
        Text::new(format!("{count} {english}{plural}"), format!("{count} {french}"))
    }
}

impl fmt::Display for Period {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Years(count) => write!(formatter, "P{count}Y"),
            Self::Months(count) => write!(formatter, "P{count}M"),
            Self::Days(count) => write!(formatter, "P{count}D"),
            Self::Unlimited => formatter.write_str("unlimited"),
        }
    }
}

/// A rule that its id defines: an access code such as `AR048`, or a duration such as `APP-P10Y`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StandardRule {
    pub category: RuleCategory,
    pub period: Period,
    pub name: Text,
}

impl StandardRule {
    pub fn of(id: &str) -> Option<Self> {
        let (category, period, english, french) = match id.strip_prefix(APPRAISAL_PREFIX) {
            Some(duration) => {
                let (period, _) = Period::parse(duration).filter(|(_, is_exact)| *is_exact)?;
                (RuleCategory::Appraisal, period, "Retention", "Durée d'utilité administrative")
            }
            None => {
                (RuleCategory::Access, access_period(id)?, "Closure", "Délai de communicabilité")
            }
        };
        let Text { en, fr } = period.in_words();
        let name = Text::new(format!("{english}: {en} ({id})"), format!("{french} : {fr} ({id})"));
        Some(Self { category, period, name })
    }
}

fn access_period(code: &str) -> Option<Period> {
    let digits = code.strip_prefix("AR0").filter(|digits| digits.len() == 2)?;
    Some(match digits.parse::<u8>().ok()? {
        38 => Period::Years(0),
        39..=47 => Period::Years(25),
        48..=51 => Period::Years(50),
        52..=57 => Period::Years(75),
        58..=60 => Period::Years(100),
        61 => Period::Years(120),
        62 => Period::Unlimited,
        _ => return None,
    })
}

pub(super) fn access_restriction(holder: &Node) -> Option<&Node> {
    holder.child("AccessRestrictionRule").or_else(|| holder.child("AccessRestriction"))
}

impl Converter<'_> {
    pub(super) fn management(&mut self, part: &Node) -> Option<Node> {
        let mut categories: Vec<_> = (part.children.iter())
            .filter_map(|child| match child.name.as_str() {
                "AppraisalRule" | "Appraisal" => self.appraisal(child),
                "AccessRestrictionRule" | "AccessRestriction" => self.access(child),
                _ => None,
            })
            .collect();
        categories.sort_by_key(|category| category.name == "AccessRule");
        (!categories.is_empty()).then(|| Node::parent("Management", categories))
    }

    fn access(&mut self, source: &Node) -> Option<Node> {
        let code = self.required(source, "Code")?;
        let id = code.value()?;
        if access_period(id).is_none() {
            self.refuse(code, messages::seda1_unknown_code(id, &source.name, "AR038 – AR062"));
            return None;
        }
        self.category("AccessRule", id, source)
    }

    fn appraisal(&mut self, source: &Node) -> Option<Node> {
        let (code, duration) = (self.required(source, "Code")?, self.required(source, "Duration")?);
        let action = match code.value()? {
            "conserver" => "Keep",
            "detruire" => "Destroy",
            other => {
                let known = "conserver, detruire";
                self.refuse(code, messages::seda1_unknown_code(other, &source.name, known));
                return None;
            }
        };
        let written = duration.value()?;
        let Some((period, is_exact)) = Period::parse(written) else {
            self.refuse(duration, messages::seda1_duration_unreadable(written));
            return None;
        };
        if !is_exact {
            self.warn(duration, messages::seda1_duration_rounded(written, period));
        }
        let id = format!("{APPRAISAL_PREFIX}{period}");
        let mut category = self.category("AppraisalRule", &id, source)?;
        category.children.push(Node::leaf("FinalAction", action));
        Some(category)
    }

    /// In SEDA 1 only the nearest rule applies, where SEDA 2 would add up those of the ancestors.
    fn category(&mut self, name: &str, rule: &str, source: &Node) -> Option<Node> {
        let start = renamed(self.required(source, "StartDate")?, "StartDate")?;
        self.conversion.rules.insert(rule.into());
        let children = [Node::leaf("Rule", rule), start, Node::leaf("PreventInheritance", "true")];
        Some(Node::parent(name, children.into()).at(source.line))
    }
}
