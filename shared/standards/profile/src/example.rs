//! Values for samples. They are guesses: the caller keeps the first that the profile accepts.

use regex_syntax::hir::{Class, Hir, HirKind};

/// The longest value that is made up.
const MAX_LENGTH: usize = 10_000;

/// One value of each family of types.
pub(crate) const USUAL: [&str; 15] = [
    "2024-01-31",
    "2024-01-31T12:00:00",
    "1",
    "0",
    "-1",
    "true",
    "fr",
    "2024",
    "2024-01",
    "12:00:00",
    "--01-31",
    "--01",
    "---31",
    "P1D",
    "ABCD",
];

/// A value that may satisfy an XSD facet.
pub(crate) fn for_facet(facet: &str, value: &str) -> Option<String> {
    let number = value.trim().parse::<i64>().ok();
    match facet {
        "pattern" => matching(value),
        "length" | "minLength" | "maxLength" => {
            Some("x".repeat(usize::try_from(number?).ok()?.min(MAX_LENGTH)))
        }
        "minExclusive" => Some(number?.checked_add(1)?.to_string()),
        "maxExclusive" => Some(number?.checked_sub(1)?.to_string()),
        _ => Some(value.trim().into()),
    }
}

/// A short text that a regular expression matches.
pub(crate) fn matching(pattern: &str) -> Option<String> {
    shortest(&regex_syntax::parse(&crate::pattern::translate(pattern)).ok()?)
}

fn shortest(expression: &Hir) -> Option<String> {
    let text = match expression.kind() {
        HirKind::Empty | HirKind::Look(_) => String::new(),
        HirKind::Literal(literal) => String::from_utf8(literal.0.to_vec()).ok()?,
        HirKind::Class(Class::Unicode(class)) => {
            let ranges = class.ranges();
            let within = |found: &char| {
                ranges.iter().any(|range| (range.start()..=range.end()).contains(found))
            };
            ['a', 'A', '1']
                .into_iter()
                .find(within)
                .or(ranges.last().map(|range| range.start()))?
                .into()
        }
        HirKind::Class(Class::Bytes(_)) => return None,
        HirKind::Repetition(repeated) => {
            let (once, times) = (shortest(&repeated.sub)?, repeated.min as usize);
            (once.len().saturating_mul(times) <= MAX_LENGTH).then(|| once.repeat(times))?
        }
        HirKind::Capture(capture) => shortest(&capture.sub)?,
        HirKind::Concat(parts) => parts.iter().map(shortest).collect::<Option<String>>()?,
        HirKind::Alternation(options) => options.iter().find_map(shortest)?,
    };
    (text.len() <= MAX_LENGTH).then_some(text)
}
