//! A table that rules out most signatures by a few bytes at a known offset.

use std::collections::BTreeMap;

use super::{NARROW, best_literal};
use crate::pattern::{Gap, Sequence, Signature};

const KEY_BYTES: usize = 4;

/// The bytes that a signature needs at an offset, first byte highest.
struct Gate {
    key: u32,
    mask: u32,
    signature: usize,
}

pub(crate) struct Gates {
    /// Sorted by offset, and each list by key.
    by_offset: Vec<(usize, Vec<Gate>)>,
    /// The signatures that have no literal at a known offset.
    ungated: Vec<usize>,
}

impl Gates {
    pub(crate) fn new<'a>(signatures: impl Iterator<Item = &'a Signature>) -> Self {
        let (mut by_offset, mut ungated) = (BTreeMap::<usize, Vec<Gate>>::new(), Vec::new());
        for (signature, sequences) in signatures.enumerate() {
            let anchors = sequences.iter().filter_map(anchor);
            let Some((bytes, offsets)) = anchors.max_by_key(|(bytes, _)| bytes.len()) else {
                ungated.push(signature);
                continue;
            };
            let mask = key(&[0xff; KEY_BYTES][..bytes.len().min(KEY_BYTES)]);
            for offset in offsets.min..=offsets.max {
                by_offset.entry(offset).or_default().push(Gate {
                    key: key(bytes),
                    mask,
                    signature,
                });
            }
        }
        by_offset.values_mut().for_each(|gates| gates.sort_by_key(|gate| gate.key));
        Self { by_offset: by_offset.into_iter().collect(), ungated }
    }

    /// The signatures that may match `data`, those that passed a gate first.
    pub(crate) fn candidates(&self, data: &[u8]) -> Vec<usize> {
        let mut candidates = Vec::with_capacity(self.ungated.len() + 32);
        for (offset, gates) in self.by_offset.iter().take_while(|(offset, _)| *offset < data.len())
        {
            let found = key(&data[*offset..]);
            let first = gates.partition_point(|gate| gate.key >> 24 < found >> 24);
            let alike = gates[first..].iter().take_while(|gate| gate.key >> 24 == found >> 24);
            candidates.extend(
                alike.filter(|gate| found & gate.mask == gate.key).map(|gate| gate.signature),
            );
        }
        candidates.sort_unstable();
        candidates.dedup();
        candidates.extend(&self.ungated);
        candidates
    }
}

/// A literal of the sequence, and the few offsets at which it can lie.
fn anchor(sequence: &Sequence) -> Option<(&[u8], Gap)> {
    let start = sequence.steps[0].gap;
    let (bytes, distance) =
        best_literal(&sequence.steps, NARROW.checked_sub(start.spread())?, KEY_BYTES)?;
    Some((bytes, start.plus(distance)))
}

fn key(bytes: &[u8]) -> u32 {
    u32::from_be_bytes(match bytes.first_chunk() {
        Some(&whole) => whole,
        None => std::array::from_fn(|at| bytes.get(at).copied().unwrap_or(0)),
    })
}
