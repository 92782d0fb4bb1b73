use std::collections::BTreeSet;

/// Sorts `0..count` so that each pair `(before, after)` holds. Items that were seen in both orders share a run.
///
/// Where the pairs leave a choice, the items of `preferred` keep its order.
pub(super) fn runs(
    count: usize,
    pairs: &BTreeSet<(usize, usize)>,
    preferred: &[usize],
) -> Vec<Vec<usize>> {
    let (mut pairs, mut best) = (pairs.clone(), components(count, pairs));
    for wish in preferred.windows(2).map(|two| (two[0], two[1])) {
        if pairs.insert(wish) {
            match components(count, &pairs) {
                sorted if sorted.len() == best.len() => best = sorted,
                _ => drop(pairs.remove(&wish)),
            }
        }
    }
    best
}

fn components(count: usize, pairs: &BTreeSet<(usize, usize)>) -> Vec<Vec<usize>> {
    let reversed = pairs.iter().map(|(before, after)| (*after, *before)).collect();
    // Kosaraju's two passes give the strongly connected components in order.
    let mut visited = vec![false; count];
    let finished: Vec<usize> =
        (0..count).rev().flat_map(|item| reach(item, pairs, &mut visited)).collect();
    visited.fill(false);
    let mut runs: Vec<Vec<usize>> =
        finished.iter().rev().map(|item| reach(*item, &reversed, &mut visited)).collect();
    runs.retain(|run| !run.is_empty());
    runs.iter_mut().for_each(|run| run.sort_unstable());
    runs
}

/// The unvisited items that can be reached from one, each after those that it leads to.
fn reach(start: usize, pairs: &BTreeSet<(usize, usize)>, visited: &mut [bool]) -> Vec<usize> {
    let (mut finished, mut waiting) = (Vec::new(), vec![(start, false)]);
    while let Some((item, expanded)) = waiting.pop() {
        if expanded {
            finished.push(item);
        } else if !std::mem::replace(&mut visited[item], true) {
            waiting.push((item, true));
            waiting.extend(pairs.range((item, 0)..(item + 1, 0)).map(|(_, next)| (*next, false)));
        }
    }
    finished
}
