//! `$roots` and `$depth`: turns the steps of a query into one filter.

use std::collections::BTreeSet;

use chartrier_core::Result;
use chartrier_core::commit::BATCH;
use chartrier_holdings::unit::{Lineage, MAX_DEPTH, Unit};
use chartrier_ports::Collection;
use chartrier_query::{Filter, MultipleQuery, Search, Sort};

use crate::{ReadScope, messages};

/// The most units that a step may start from.
const MOST_STARTS: u64 = 100_000;
/// The most starting units times levels in a step that stops above the deepest unit.
const MOST_DISTANCES: usize = 1_000_000;
/// Up to this many, listing the distances costs less than looking for the deepest unit.
const FEW_DISTANCES: usize = 10_000;

impl ReadScope<'_> {
    /// Finds what the query's last step finds, within the scope.
    pub async fn resolve(self, collection: Collection, query: &MultipleQuery) -> Result<Filter> {
        let scope = self.filter(collection).await?;
        let mut found = Filter::everything();
        for (place, step) in query.steps.iter().enumerate() {
            let from_roots = place == 0;
            let reach = match (step.depth, collection) {
                (None, _) => found,
                (Some(0), _) if !from_roots => found,
                (Some(0), Collection::Units) => Filter::keywords("#id", &query.roots),
                (Some(depth), Collection::Units) => {
                    let starts = match from_roots {
                        true => query.roots.clone(),
                        false => self.starts(Filter::all([found, scope.clone()]), place).await?,
                    };
                    let reach = match depth.unsigned_abs() {
                        levels if depth > 0 => self.descendants(&starts, levels, place).await?,
                        levels => self.ancestors(&starts, levels).await?,
                    };
                    Filter::all([reach, !Filter::keywords("#id", &starts)])
                }
                (Some(depth @ 0..), _) if from_roots => {
                    self.groups_under(&query.roots, depth).await?
                }
                _ => return Err(at_depth(messages::groups_have_no_depth(), place)),
            };
            found = Filter::all([reach, step.filter.clone()]);
        }
        Ok(Filter::all([found, scope]))
    }

    async fn starts(self, filter: Filter, place: usize) -> Result<Vec<String>> {
        let count = self.core.count(self.tenant(), Collection::Units, filter.clone()).await?;
        if count > MOST_STARTS {
            return Err(at_depth(messages::too_many_starts(count, MOST_STARTS), place));
        }
        Ok(self.core.search_ids(self.tenant(), Collection::Units, filter).await?)
    }

    async fn descendants(self, starts: &[String], mut levels: u32, place: usize) -> Result<Filter> {
        let distances = starts.len().saturating_mul(levels as usize);
        if (2..MAX_DEPTH).contains(&levels) && distances > FEW_DISTANCES {
            if levels + 1 >= self.greatest_depth().await? {
                levels = MAX_DEPTH;
            } else if distances > MOST_DISTANCES {
                let most = MOST_DISTANCES / levels as usize;
                return Err(at_depth(messages::too_many_starts(starts.len(), most), place));
            }
        }
        Ok(Lineage::below(starts, levels))
    }

    async fn greatest_depth(self) -> Result<u32> {
        let sort = vec![Sort::descending("#max")];
        let search =
            Search { sort, limit: 1, ..Search::new(self.filter(Collection::Units).await?) };
        let hits = self.core.search(self.tenant(), Collection::Units, search).await?.hits;
        let ids: Vec<String> = hits.into_iter().map(|hit| hit.id).collect();
        let deepest: Vec<Unit> = self.core.load(self.tenant(), &ids).await?;
        Ok(deepest.first().map_or(MAX_DEPTH, |unit| unit.lineage.max_depth))
    }

    /// A hidden unit leads nowhere, or its place in the graph would show.
    async fn ancestors(self, starts: &[String], levels: u32) -> Result<Filter> {
        let mut found = BTreeSet::new();
        for ids in starts.chunks(BATCH) {
            for unit in self.units(ids).await? {
                let near = unit.lineage.ancestors.into_iter().filter(|(_, far)| *far <= levels);
                found.extend(near.map(|(id, _)| id));
            }
        }
        Ok(Filter::keywords("#id", found.iter().map(|id| id.as_str())))
    }

    /// A group lies one level below its units.
    async fn groups_under(self, roots: &[String], depth: i32) -> Result<Filter> {
        Ok(match depth.unsigned_abs() {
            0 => Filter::keywords("#id", roots),
            1 => Filter::keywords("#unitups", roots),
            levels if levels > self.greatest_depth().await? => {
                Filter::keywords("#allunitups", roots)
            }
            levels => {
                let below = self.descendants(roots, levels - 1, 0).await?;
                let holders =
                    [below, Filter::exists("#object"), self.filter(Collection::Units).await?];
                let units = self.starts(Filter::all(holders), 0).await?;
                Filter::keywords("#unitups", roots.iter().chain(&units))
            }
        })
    }
}

fn at_depth(finding: chartrier_finding::Finding, place: usize) -> chartrier_core::Error {
    finding.at_field(format!("$query[{place}].$depth")).into()
}
