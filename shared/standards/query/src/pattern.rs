//! Regular expressions, wildcards and approximate words.

use std::fmt::Write;
use std::sync::Arc;

use chartrier_finding::Finding;
use regex::{Regex, RegexBuilder};
use regex_syntax::hir::{Class, Hir, HirKind, Look};

use crate::filter::{Filter, Layer};
use crate::messages;

/// The length of a pattern as written.
const MAX_PATTERN_CHARACTERS: usize = 1000;
/// Its length once classes such as `\w` are expanded.
const MAX_EXPANDED_CHARACTERS: usize = 10_000;
const MAX_COMPILED_BYTES: usize = 2 << 20;
const MAX_PATTERN_NESTING: u32 = 40;

/// The terms or words that start with `prefix` and go on in a given shape.
#[derive(Debug)]
#[non_exhaustive]
pub struct Pattern {
    pub layer: Layer,
    /// Ends with the separator that follows a field's path or tag.
    pub prefix: String,
    pub shape: Shape,
}

#[derive(Debug)]
pub enum Shape {
    /// `source` is in the syntax common to Lucene and the `regex` crate, and has no anchor.
    Regex { source: String, compiled: Regex },
    /// At most `edits` insertions, deletions, changes or swaps of neighbours away from `word`.
    Near { word: String, edits: u8 },
}

impl Pattern {
    pub fn matches(&self, item: &str) -> bool {
        item.strip_prefix(&self.prefix).is_some_and(|rest| match &self.shape {
            Shape::Regex { compiled, .. } => compiled.is_match(rest),
            Shape::Near { word, edits } => is_near(word, rest, usize::from(*edits)),
        })
    }

    pub(crate) fn regex(layer: Layer, prefix: String, source: String) -> Result<Filter, Finding> {
        let compiled = build(&format!("^(?s:{source})$"), 4 * MAX_PATTERN_NESTING)?;
        let shape = Shape::Regex { source, compiled };
        Ok(Filter::Pattern(Arc::new(Self { layer, prefix, shape })))
    }

    pub(crate) fn near(layer: Layer, prefix: String, word: String, edits: u8) -> Filter {
        Filter::Pattern(Arc::new(Self { layer, prefix, shape: Shape::Near { word, edits } }))
    }
}

fn check_length(pattern: &str) -> Result<(), Finding> {
    if pattern.chars().count() > MAX_PATTERN_CHARACTERS {
        return Err(messages::pattern_too_large(MAX_PATTERN_CHARACTERS));
    }
    Ok(())
}

fn build(pattern: &str, nesting: u32) -> Result<Regex, Finding> {
    let mut builder = RegexBuilder::new(pattern);
    builder.size_limit(MAX_COMPILED_BYTES).nest_limit(nesting).build().map_err(
        |error| match error {
            regex::Error::CompiledTooBig(_) => messages::pattern_too_large(MAX_PATTERN_CHARACTERS),
            other => bad_pattern(&other),
        },
    )
}

/// The last line of a syntax error is its cause; those before draw the pattern.
fn bad_pattern(error: &dyn std::error::Error) -> Finding {
    let error = error.to_string();
    messages::bad_pattern(error.lines().last().unwrap_or_default().trim_start_matches("error: "))
}

/// A user's expression, to be found anywhere in a text.
pub(crate) fn unanchored(pattern: &str) -> Result<Regex, Finding> {
    check_length(pattern)?;
    build(pattern, MAX_PATTERN_NESTING)
}

/// Rewrites a user's expression in the common syntax.
pub(crate) fn from_regex(pattern: &str) -> Result<String, Finding> {
    check_length(pattern)?;
    let mut parser = regex_syntax::ParserBuilder::new();
    parser.dot_matches_new_line(true).nest_limit(MAX_PATTERN_NESTING);
    let tree = parser.build().parse(pattern).map_err(|error| bad_pattern(&error))?;
    let mut source = String::new();
    print(&mut source, &tree, (true, true))?;
    Ok(source)
}

pub(crate) fn from_wildcard(pattern: &str) -> Result<String, Finding> {
    check_length(pattern)?;
    let (mut source, mut characters) = (String::from("()"), pattern.chars());
    while let Some(character) = characters.next() {
        match character {
            '*' => source.push_str(".*"),
            '?' => source.push('.'),
            '\\' => push_literal(&mut source, characters.next().unwrap_or('\\')),
            other => push_literal(&mut source, other),
        }
    }
    Ok(source)
}

fn push_literal(source: &mut String, character: char) {
    if r#"\.+*?()|[]{}^$#&-~""#.contains(character) {
        source.push('\\');
    }
    source.push(character);
}

/// `edges` tells whether the tree is at the start, and at the end, of the whole expression, where
/// an anchor is harmless.
fn print(source: &mut String, tree: &Hir, edges: (bool, bool)) -> Result<(), Finding> {
    match tree.kind() {
        HirKind::Empty => source.push_str("()"),
        HirKind::Look(Look::Start) if edges.0 => source.push_str("()"),
        HirKind::Look(Look::End) if edges.1 => source.push_str("()"),
        HirKind::Look(_) => return Err(messages::anchor_inside_pattern()),
        HirKind::Literal(bytes) => {
            String::from_utf8_lossy(&bytes.0).chars().for_each(|c| push_literal(source, c))
        }
        HirKind::Class(class) => print_class(source, class),
        HirKind::Capture(capture) => print(source, &capture.sub, edges)?,
        HirKind::Repetition(repetition) => {
            source.push('(');
            print(source, &repetition.sub, (false, false))?;
            let most = repetition.max.map(|most| most.to_string()).unwrap_or_default();
            let _ = write!(source, "){{{},{most}}}", repetition.min);
        }
        HirKind::Concat(items) => {
            for (place, item) in items.iter().enumerate() {
                print(source, item, (edges.0 && place == 0, edges.1 && place + 1 == items.len()))?;
            }
        }
        HirKind::Alternation(items) => {
            for (place, item) in items.iter().enumerate() {
                source.push(if place == 0 { '(' } else { '|' });
                print(source, item, edges)?;
            }
            source.push(')');
        }
    }
    if source.len() > MAX_EXPANDED_CHARACTERS {
        return Err(messages::pattern_too_large(MAX_PATTERN_CHARACTERS));
    }
    Ok(())
}

fn print_class(source: &mut String, class: &Class) {
    let mut ranges: Vec<(char, char)> = match class {
        Class::Unicode(class) => class.iter().map(|range| (range.start(), range.end())).collect(),
        Class::Bytes(class) => class.iter().map(|r| (r.start().into(), r.end().into())).collect(),
    };
    if ranges.is_empty() {
        // No term holds a NUL, so this class is as good as empty.
        ranges.push(('\0', '\0'));
    }
    source.push('[');
    for (start, end) in ranges {
        push_literal(source, start);
        source.push('-');
        push_literal(source, end);
    }
    source.push(']');
}

pub(crate) fn is_near(a: &str, b: &str, edits: usize) -> bool {
    let (mut rest_a, mut rest_b) = (a.chars(), b.chars());
    let (first_a, first_b) = loop {
        match (rest_a.next(), rest_b.next()) {
            (Some(x), Some(y)) if x == y => {}
            (Some(x), Some(y)) => break (x, y),
            (None, None) => return true,
            _ => return rest_a.count() + rest_b.count() < edits,
        }
    };
    let Some(edits) = edits.checked_sub(1) else { return false };
    let (rest_a, rest_b) = (rest_a.as_str(), rest_b.as_str());
    let a = &a[a.len() - rest_a.len() - first_a.len_utf8()..];
    let b = &b[b.len() - rest_b.len() - first_b.len_utf8()..];
    let swapped = rest_a.strip_prefix(first_b).zip(rest_b.strip_prefix(first_a));
    let mut ways = [(rest_a, rest_b), (a, rest_b), (rest_a, b)].into_iter().chain(swapped);
    ways.any(|(a, b)| is_near(a, b, edits))
}
