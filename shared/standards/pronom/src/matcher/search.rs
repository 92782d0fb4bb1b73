//! Matching signatures against bytes in memory.
//!
//! The search goes depth first, but each step remembers the positions at which it has failed, so
//! the work grows with the data and not with the ways of placing the steps. A budget bounds the rest.

use std::ops::Range;
use std::sync::Arc;

use super::{Matcher, NARROW, Needle, Stage, Track};
use crate::pattern::Gap;

/// The work allowed for one signature, in patterns tried. A signature that needs more fails.
const MAX_SIGNATURE_WORK: usize = 4 << 20;
/// The work allowed for all the signatures of one object.
const MAX_OBJECT_WORK: usize = 64 << 20;
/// How many bytes a literal search covers for the price of trying one pattern.
const BYTES_PER_WORK: usize = 64;
/// How many searches are remembered, and the shortest that is worth it.
const REMEMBERED_SEARCHES: usize = 64;
const REMEMBERED_BYTES: usize = 1024;

/// A needle that starts nowhere in `clear`, and perhaps just after it.
struct CachedSearch<'a> {
    needle: &'a Needle,
    clear: Range<usize>,
    found: bool,
}

pub(crate) struct Search<'a> {
    data: &'a [u8],
    /// For each stage of the current track, positions from which it cannot be completed.
    failed: Vec<Range<usize>>,
    cached_searches: Vec<CachedSearch<'a>>,
    signature_work: usize,
    object_work: usize,
}

impl<'a> Search<'a> {
    pub(crate) fn new(data: &'a [u8]) -> Self {
        let (failed, cached_searches) = (Vec::new(), Vec::new());
        Self { data, failed, cached_searches, signature_work: 0, object_work: MAX_OBJECT_WORK }
    }

    /// Switches to other data, and keeps what is left of the budget.
    pub(crate) fn switch_to(&mut self, data: &'a [u8]) {
        if !std::ptr::eq(self.data, data) {
            self.data = data;
            self.cached_searches.clear();
        }
    }

    pub(crate) fn matches(&mut self, matcher: &'a Matcher) -> bool {
        self.signature_work = MAX_SIGNATURE_WORK;
        matcher.tracks.iter().all(|track| self.track_matches(track))
    }

    /// If the signature starts in the data and may go on after it: the literals to look out for.
    pub(crate) fn awaited(&mut self, matcher: &'a Matcher) -> Vec<&'a [u8]> {
        self.signature_work = MAX_SIGNATURE_WORK;
        let (mut needles, mut has_started) = (Vec::new(), false);
        for track in matcher.tracks.iter().filter(|track| track.end.max == usize::MAX) {
            let near = track.reaches().take_while(|&reach| reach <= self.data.len()).count();
            let (near, far) = track.stages.split_at(near);
            if !near.is_empty() && !self.run(near, Gap::ANY, 0..usize::MAX) {
                return Vec::new();
            }
            has_started |= !near.is_empty();
            let leads = far.iter().filter(|stage| stage.gap.max > REMEMBERED_BYTES);
            needles.extend(leads.flat_map(|stage| &stage.lead).map(|(needle, _)| needle.needle()));
        }
        if has_started { needles } else { Vec::new() }
    }

    fn track_matches(&mut self, track: &'a Track) -> bool {
        let Some(latest) = self.data.len().checked_sub(track.span.min) else { return false };
        let earliest = self.data.len().saturating_sub(track.span.max);
        self.run(&track.stages, track.end, earliest..latest + 1)
    }

    fn run(&mut self, stages: &'a [Stage], end: Gap, starts: Range<usize>) -> bool {
        self.failed.clear();
        self.failed.resize(stages.len(), 0..0);
        let window = self.window(0, stages[0].gap);
        self.place(stages, end, window.start.max(starts.start)..window.end.min(starts.end))
    }

    fn window(&self, from: usize, gap: Gap) -> Range<usize> {
        let end = from.saturating_add(gap.max).saturating_add(1);
        from.saturating_add(gap.min)..end.min(self.data.len())
    }

    /// Whether the first of `stages` can start in `window` with the others after it.
    fn place(&mut self, stages: &'a [Stage], end: Gap, window: Range<usize>) -> bool {
        if window.is_empty() {
            return false;
        }
        let known = self.failed[stages.len() - 1].clone();
        let touches = window.start <= known.end && known.start <= window.end;
        let (untried, failed) = if touches {
            let both = window.start.min(known.start)..window.end.max(known.end);
            ([window.start..known.start, known.end..window.end], both)
        } else {
            ([window.clone(), 0..0], window)
        };
        self.failed[stages.len() - 1] = failed;
        untried.into_iter().any(|part| !part.is_empty() && self.scan(stages, end, part))
    }

    fn scan(&mut self, stages: &'a [Stage], end: Gap, mut window: Range<usize>) -> bool {
        let Some((needle, distance)) = stages[0].lead.as_ref().filter(|_| window.len() > NARROW)
        else {
            return self.try_each(stages, end, window);
        };
        let last = window.end.saturating_add(distance.max);
        while let Some(hit) = self.find(needle, window.start.saturating_add(distance.min)..last) {
            let after = window.end.min(hit - distance.min + 1);
            if self.try_each(stages, end, window.start.max(hit.saturating_sub(distance.max))..after)
            {
                return true;
            }
            window.start = after;
            if window.is_empty() {
                break;
            }
        }
        false
    }

    fn try_each(&mut self, stages: &'a [Stage], end: Gap, window: Range<usize>) -> bool {
        let (stage, data) = (&stages[0], self.data);
        if !self.spend(1 + window.len() / 4) {
            return false;
        }
        for at in window.filter(|&at| stage.first_bytes.contains(data[at])) {
            for choice in &stage.choices {
                if !self.spend(1 + choice.0.len() / 2 + choice.len() / BYTES_PER_WORK) {
                    return false;
                }
                let Some(next) = choice.matches(&data[at..]).map(|length| at + length) else {
                    continue;
                };
                let completes = match stages.get(1) {
                    None => (end.min..=end.max).contains(&(data.len() - next)),
                    Some(following) => {
                        self.place(&stages[1..], end, self.window(next, following.gap))
                    }
                };
                if completes {
                    return true;
                }
            }
        }
        false
    }

    /// The first place in `starts` where the needle starts.
    fn find(&mut self, needle: &'a Needle, starts: Range<usize>) -> Option<usize> {
        let starts = starts.start..starts.end.min(self.data.len());
        let is_long = starts.len() >= REMEMBERED_BYTES;
        let answers = |seen: &&CachedSearch| {
            Arc::ptr_eq(seen.needle, needle)
                && (seen.clear.start..=seen.clear.end).contains(&starts.start)
                && (seen.found || starts.end <= seen.clear.end)
        };
        if is_long && let Some(seen) = self.cached_searches.iter().find(answers) {
            return Some(seen.clear.end).filter(|&hit| seen.found && hit < starts.end);
        }
        if starts.is_empty() || !self.spend(1) {
            return None;
        }
        let end = self.data.len().min(starts.end + needle.needle().len() - 1);
        let hit = needle.find(&self.data[starts.start..end]).map(|at| starts.start + at);
        let clear = starts.start..hit.unwrap_or(starts.end);
        self.spend((clear.len() + needle.needle().len()) / BYTES_PER_WORK);
        if clear.len() >= REMEMBERED_BYTES && self.cached_searches.len() < REMEMBERED_SEARCHES {
            self.cached_searches.push(CachedSearch { needle, clear, found: hit.is_some() });
        }
        hit
    }

    fn spend(&mut self, work: usize) -> bool {
        self.object_work = self.object_work.saturating_sub(work.min(self.signature_work));
        self.signature_work = self.signature_work.saturating_sub(work);
        self.signature_work > 0 && self.object_work > 0
    }
}
