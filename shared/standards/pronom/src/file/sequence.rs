//! DROID's `InternalSignature` element, which both kinds of file use.

use std::collections::BTreeMap;

use chartrier_finding::Finding;

use super::xml::Element;
use crate::messages;
use crate::pattern::{Gap, MAX_STEPS, Sequence, Signature, Step, parse_pattern, parse_steps};

pub(super) fn signature(element: &Element) -> Result<Signature, Finding> {
    element.child("ByteSequence")?;
    element.children("ByteSequence").map(sequence).collect()
}

fn sequence(element: &Element) -> Result<Sequence, Finding> {
    let mut chain = Chain { steps: Vec::new(), gap: Gap::NONE };
    let (from_start, from_end) = match element.optional("Reference") {
        Some("BOFoffset") => (true, false),
        Some("EOFoffset") => (false, true),
        None | Some("Variable") => (false, false),
        Some(_) => return Err(element.invalid("Reference")),
    };
    if !from_start {
        chain.gap = Gap::ANY;
    }
    match element.optional("Sequence") {
        Some(text) => chain.push(element, text)?,
        None => chain.push_subsequences(element, from_end)?,
    }
    if chain.steps.len() > MAX_STEPS {
        return Err(element.fault(messages::signature_too_long(MAX_STEPS)));
    }
    Ok(Sequence {
        steps: chain.steps,
        end: if from_end { chain.gap } else { chain.gap.plus(Gap::ANY) },
    })
}

fn offsets(element: &Element, min: &str, max: &str) -> Result<Gap, Finding> {
    let min = element.number_or(min, 0)?;
    // Published files write a fixed offset as a minimum with a maximum of zero.
    Ok(Gap { min, max: element.number_or(max, usize::MAX)?.max(min) })
}

/// The `name` children, grouped and sorted by their `Position`.
fn by_position<'a>(parent: &'a Element, name: &'a str) -> Result<Vec<Vec<&'a Element>>, Finding> {
    let mut groups = BTreeMap::<usize, Vec<_>>::new();
    for child in parent.children(name) {
        groups.entry(child.number_or("Position", 1)?).or_default().push(child);
    }
    Ok(groups.into_values().collect())
}

/// The gap of fragments that are alternatives: the least that holds the gap of each.
fn fragment_gap(fragments: &[&Element]) -> Result<Gap, Finding> {
    fragments.iter().try_fold(Gap { min: usize::MAX, max: 0 }, |all, fragment| {
        let gap = offsets(fragment, "MinOffset", "MaxOffset")?;
        Ok(Gap { min: all.min.min(gap.min), max: all.max.max(gap.max) })
    })
}

/// The steps read so far, and the gap after them.
struct Chain {
    steps: Vec<Step>,
    gap: Gap,
}

impl Chain {
    fn skip(&mut self, gap: Gap) {
        self.gap = self.gap.plus(gap);
    }

    fn push(&mut self, element: &Element, text: &str) -> Result<(), Finding> {
        let (mut steps, after) = parse_steps(text)
            .ok_or_else(|| element.fault(messages::signature_bytes_invalid(text)))?;
        steps[0].gap = steps[0].gap.plus(std::mem::replace(&mut self.gap, after));
        self.steps.append(&mut steps);
        Ok(())
    }

    /// Positions and offsets count from the end of the data in a sequence that is tied to it.
    fn push_subsequences(&mut self, element: &Element, from_end: bool) -> Result<(), Finding> {
        element.child("SubSequence")?;
        let mut parts = by_position(element, "SubSequence")?.concat();
        if from_end {
            parts.reverse();
        }
        for part in parts {
            let gap = offsets(part, "SubSeqMinOffset", "SubSeqMaxOffset")?;
            self.skip(if from_end { Gap::NONE } else { gap });
            self.push_subsequence(part)?;
            self.skip(if from_end { gap } else { Gap::NONE });
        }
        Ok(())
    }

    fn push_subsequence(&mut self, part: &Element) -> Result<(), Finding> {
        for fragments in by_position(part, "LeftFragment")?.iter().rev() {
            self.push_fragments(fragments)?;
            self.skip(fragment_gap(fragments)?);
        }
        let anchor = part.child("Sequence")?;
        self.push(anchor, anchor.text())?;
        for fragments in by_position(part, "RightFragment")? {
            self.skip(fragment_gap(&fragments)?);
            self.push_fragments(&fragments)?;
        }
        Ok(())
    }

    fn push_fragments(&mut self, fragments: &[&Element]) -> Result<(), Finding> {
        if let [only] = fragments {
            return self.push(only, only.text());
        }
        let choice = |fragment: &&Element| {
            let invalid = || fragment.fault(messages::signature_bytes_invalid(fragment.text()));
            parse_pattern(fragment.text()).ok_or_else(invalid)
        };
        let choices = fragments.iter().map(choice).collect::<Result<_, _>>()?;
        self.steps.push(Step { gap: std::mem::replace(&mut self.gap, Gap::NONE), choices });
        Ok(())
    }
}
