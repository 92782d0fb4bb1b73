//! A matcher for patterns such as `\p{L}{1,4000}`, which are too large to compile over UTF-8.
//!
//! The characters that a pattern cannot tell apart become one byte, in the pattern and in the text.
//! Each repeat of a class then costs one state, and not the hundreds that its encodings need.

use std::collections::{BTreeSet, HashMap};

use regex::bytes::{Regex, RegexBuilder};
use regex_syntax::hir::{
    Class, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look,
};

use crate::limits::{MAX_PATTERN_BYTES, MAX_PATTERN_CLASSES};

#[derive(Clone, Debug)]
pub(crate) struct Compact {
    expression: Regex,
    alphabet: Alphabet,
}

/// The first character of each run, with the run's byte. ASCII stands for itself.
#[derive(Clone, Debug)]
struct Alphabet(Vec<(char, u8)>);

impl Compact {
    /// None if it is still too large.
    pub(super) fn new(pattern: &str) -> Option<Self> {
        let parsed = regex_syntax::parse(pattern).ok()?;
        let alphabet = Alphabet::of(&parsed)?;
        let over_bytes = alphabet.rewrite(&parsed)?.to_string();
        let expression = RegexBuilder::new(&over_bytes).size_limit(MAX_PATTERN_BYTES).build();
        Some(Self { expression: expression.ok()?, alphabet })
    }

    pub(super) fn is_match(&self, text: &str) -> bool {
        self.expression.is_match(&self.alphabet.encode(text))
    }
}

impl Alphabet {
    fn of(parsed: &Hir) -> Option<Self> {
        let mut classes = Vec::new();
        collect_classes(parsed, &mut classes)?;
        let ranges = classes.iter().flat_map(ClassUnicode::ranges);
        let edges =
            ranges.flat_map(|range| [Some(range.start()), (range.end()..=char::MAX).nth(1)]);
        let starts: BTreeSet<char> = ('\0'..='\u{80}').chain(edges.flatten()).collect();
        let (mut bytes, mut runs) = (HashMap::new(), Vec::new());
        for start in starts {
            let members: Vec<bool> = classes.iter().map(|class| holds(class, start)).collect();
            let next = 128 + bytes.len();
            let byte = if start.is_ascii() {
                start as usize
            } else {
                *bytes.entry(members).or_insert(next)
            };
            runs.push((start, u8::try_from(byte).ok()?));
        }
        Some(Self(runs))
    }

    fn encode(&self, text: &str) -> Vec<u8> {
        let run = |character| self.0.partition_point(|(start, _)| *start <= character) - 1;
        text.chars().map(|character| self.0[run(character)].1).collect()
    }

    fn rewrite(&self, parsed: &Hir) -> Option<Hir> {
        let each =
            |parts: &[Hir]| parts.iter().map(|part| self.rewrite(part)).collect::<Option<_>>();
        Some(match parsed.kind() {
            HirKind::Literal(literal) => {
                Hir::literal(self.encode(str::from_utf8(&literal.0).ok()?))
            }
            HirKind::Class(Class::Unicode(class)) => {
                let runs = self.0.iter().filter(|(start, _)| holds(class, *start));
                let bytes = runs.map(|(_, byte)| ClassBytesRange::new(*byte, *byte));
                Hir::class(Class::Bytes(ClassBytes::new(bytes)))
            }
            HirKind::Look(Look::WordUnicode) => Hir::look(Look::WordAscii),
            HirKind::Look(Look::WordUnicodeNegate) => Hir::look(Look::WordAsciiNegate),
            HirKind::Repetition(repeated) => {
                Hir::repetition(repeated.with(self.rewrite(&repeated.sub)?))
            }
            HirKind::Capture(capture) => self.rewrite(&capture.sub)?,
            HirKind::Concat(parts) => Hir::concat(each(parts)?),
            HirKind::Alternation(options) => Hir::alternation(each(options)?),
            HirKind::Empty | HirKind::Look(_) | HirKind::Class(Class::Bytes(_)) => parsed.clone(),
        })
    }
}

fn holds(class: &ClassUnicode, character: char) -> bool {
    let after = class.ranges().partition_point(|range| range.start() <= character);
    after > 0 && character <= class.ranges()[after - 1].end()
}

/// The distinct sets of characters that a pattern names, unless they are too many.
fn collect_classes(parsed: &Hir, classes: &mut Vec<ClassUnicode>) -> Option<()> {
    let named = match parsed.kind() {
        HirKind::Class(Class::Unicode(class)) => vec![class.clone()],
        HirKind::Literal(literal) => {
            let accented = str::from_utf8(&literal.0).ok()?.chars().filter(|c| !c.is_ascii());
            accented.map(|one| ClassUnicode::new([ClassUnicodeRange::new(one, one)])).collect()
        }
        _ => Vec::new(),
    };
    for class in named {
        if !classes.contains(&class) {
            (classes.len() < MAX_PATTERN_CLASSES).then(|| classes.push(class))?;
        }
    }
    parsed.kind().subs().iter().try_for_each(|inner| collect_classes(inner, classes))
}
