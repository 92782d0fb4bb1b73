//! Signatures compiled for searching.

mod gates;
mod search;

use std::collections::HashMap;
use std::sync::Arc;

use memchr::memmem::Finder;

pub(crate) use gates::Gates;
pub(crate) use search::Search;

use crate::pattern::{ByteSet, Gap, Pattern, Sequence, Signature, Step};

/// A window of no more than this many positions is tried position by position.
const NARROW: usize = 16;
/// How uncertain the distance from a step to its lead may be.
const MAX_LEAD_SPREAD: usize = 64;

/// A literal to search for. Signatures share them, so that one search serves them all.
pub(crate) type Needle = Arc<Finder<'static>>;

#[derive(Default)]
pub(crate) struct Needles(HashMap<Vec<u8>, Needle>);

impl Needles {
    fn get(&mut self, bytes: &[u8]) -> Needle {
        let new = || Arc::new(Finder::new(bytes).into_owned());
        Arc::clone(self.0.entry(bytes.to_vec()).or_insert_with(new))
    }
}

/// A compiled signature: its cheapest sequence comes first.
pub(crate) struct Matcher {
    tracks: Vec<Track>,
    /// How many bytes the signature spells out.
    pub(crate) weight: usize,
}

/// A compiled sequence.
struct Track {
    stages: Vec<Stage>,
    end: Gap,
    /// From the start of the first step to the end of the data.
    span: Gap,
}

/// A compiled step.
struct Stage {
    gap: Gap,
    choices: Vec<Pattern>,
    first_bytes: ByteSet,
    /// For a wide gap: the best literal close ahead, and its distance from the step's start.
    lead: Option<(Needle, Gap)>,
}

impl Matcher {
    pub(crate) fn new(signature: &Signature, needles: &mut Needles) -> Self {
        let mut tracks: Vec<_> =
            signature.iter().map(|sequence| Track::new(sequence, needles)).collect();
        tracks.sort_by_key(Track::window);
        let steps = signature.iter().flat_map(|sequence| &sequence.steps);
        Self { tracks, weight: steps.map(|step| step.length().min).sum() }
    }

    /// How near the start of the data the signature is bound to begin.
    pub(crate) fn latest_start(&self) -> usize {
        self.tracks.iter().map(|track| track.stages[0].gap.max).min().unwrap_or(usize::MAX)
    }

    /// How many bytes from the start of the data decide the match.
    pub(crate) fn reach(&self) -> usize {
        let reach = |track: &Track| match track.end {
            Gap::ANY => track.reaches().last().unwrap_or(0),
            _ => usize::MAX,
        };
        self.tracks.iter().map(reach).max().unwrap_or(0)
    }
}

impl Track {
    fn new(sequence: &Sequence, needles: &mut Needles) -> Self {
        let steps = &sequence.steps;
        let stage = |(position, step): (usize, &Step)| Stage {
            gap: step.gap,
            choices: step.choices.clone(),
            first_bytes: step
                .choices
                .iter()
                .map(Pattern::first_bytes)
                .fold(ByteSet::EMPTY, ByteSet::union),
            lead: (step.gap.spread() > NARROW)
                .then(|| best_literal(&steps[position..], MAX_LEAD_SPREAD, usize::MAX))
                .flatten()
                .map(|(bytes, distance)| (needles.get(bytes), distance)),
        };
        let lengths = steps.iter().map(Step::length);
        let gaps = steps.iter().skip(1).map(|step| step.gap);
        let span = lengths.chain(gaps).fold(sequence.end, Gap::plus);
        Self { stages: steps.iter().enumerate().map(stage).collect(), end: sequence.end, span }
    }

    /// How many positions the first step can take.
    fn window(&self) -> usize {
        self.stages[0].gap.spread().min(self.span.spread())
    }

    /// For each stage, the furthest from the start of the data that it can end.
    fn reaches(&self) -> impl Iterator<Item = usize> {
        self.stages.iter().scan(0usize, |reach, stage| {
            let length = stage.choices.iter().map(Pattern::len).max().unwrap_or(0);
            *reach = reach.saturating_add(stage.gap.max).saturating_add(length);
            Some(*reach)
        })
    }
}

/// The first of the longest literals whose distance from the start of `steps` is nearly fixed.
/// Literals of `enough` bytes count as equally long.
fn best_literal(steps: &[Step], max_spread: usize, enough: usize) -> Option<(&[u8], Gap)> {
    let (mut best, mut distance) = (None::<(&[u8], Gap)>, Gap::NONE);
    for (position, step) in steps.iter().enumerate() {
        distance = distance.plus(if position == 0 { Gap::NONE } else { step.gap });
        if distance.spread() > max_spread {
            break;
        }
        if let Some(bytes) = step.literal()
            && best.is_none_or(|(known, _)| bytes.len().min(enough) > known.len())
        {
            best = Some((bytes, distance));
        }
        distance = distance.plus(step.length());
    }
    best
}
