//! Running a search within OpenSearch's limits on clauses and on the window of results.

use std::cmp::Reverse;
use std::pin::Pin;

use chartrier_ports::{Fault, Tenant};
use chartrier_query::{Counts, Cursor, Facet, FacetResult, Filter, Hit, Hits, Search};
use opensearch::http::Method;
use serde_json::{Map, Value, json};

use crate::client::{self, Client, malformed};
use crate::mapping::{self, Mapping};
use crate::{compile, values};

/// `index.max_result_window`.
const WINDOW: usize = 10_000;
/// A query may have 1,024 clauses. This leaves room for the boosts and the tenant.
const CLAUSES: usize = 700;

type Fitting<'a> = Pin<Box<dyn Future<Output = Result<Filter, Fault>> + Send + 'a>>;

pub(crate) struct Searcher<'a> {
    pub(crate) client: &'a Client,
    pub(crate) index: &'a str,
    pub(crate) mapping: Mapping,
    pub(crate) tenant: Tenant,
}

impl Searcher<'_> {
    pub(crate) async fn search(&self, search: &Search) -> Result<Hits, Fault> {
        let mut fitted = Search { filter: self.fit(&search.filter).await?, ..search.clone() };
        for facet in &mut fitted.facets {
            if let Facet::Filters { filters, .. } = facet {
                for (_, filter) in filters {
                    *filter = self.fit(filter).await?;
                }
            }
        }
        self.run(&fitted, &search.merits()).await
    }

    /// The same filter in few enough clauses: its largest branches are run first, and replaced
    /// by the ids that they find.
    fn fit<'a>(&'a self, filter: &'a Filter) -> Fitting<'a> {
        Box::pin(async move {
            match filter {
                _ if compile::clauses(filter) <= CLAUSES => Ok(filter.clone()),
                Filter::All(filters) => self.fit_list(filters, Filter::all).await,
                Filter::Any(filters) => self.fit_list(filters, Filter::any).await,
                Filter::Not(filter) => Ok(!self.fit(filter).await?),
                Filter::Ranked { filter, .. } => self.fit(filter).await,
                _ => Ok(filter.clone()),
            }
        })
    }

    async fn fit_list(
        &self,
        filters: &[Filter],
        join: fn(Vec<Filter>) -> Filter,
    ) -> Result<Filter, Fault> {
        let mut branches = Vec::new();
        for filter in filters {
            let filter = self.fit(filter).await?;
            branches.push((compile::clauses(&filter), filter));
        }
        branches.sort_by_key(|(clauses, _)| Reverse(*clauses));
        let mut left: usize = branches.iter().map(|(clauses, _)| clauses).sum();
        let (mut branches, mut done) = (branches.into_iter().peekable(), Vec::new());
        while left > 0 && left + done.len() > CLAUSES {
            let (mut group, mut taken) = (Vec::new(), 0);
            while let Some((clauses, filter)) =
                branches.next_if(|(next, _)| taken == 0 || taken + next <= CLAUSES)
            {
                taken += clauses;
                group.push(filter);
            }
            left -= taken;
            done.push(self.resolve(join(group)).await?);
        }
        done.extend(branches.map(|(_, filter)| filter));
        Ok(join(done))
    }

    async fn resolve(&self, filter: Filter) -> Result<Filter, Fault> {
        let found = self.run(&Search { limit: usize::MAX, ..Search::new(filter) }, &[]).await?;
        Ok(Filter::Terms(found.hits.iter().map(|hit| mapping::id_term(&hit.id)).collect()))
    }

    async fn run(&self, search: &Search, boosts: &[&Filter]) -> Result<Hits, Fault> {
        let path = format!(
            "{}/_search?ignore_unavailable=true&allow_partial_search_results=false",
            self.index
        );
        let (mut body, scored) = (self.request(search, boosts), !boosts.is_empty());
        let (mut found, mut after) = (Hits::default(), search.after.clone());
        let mut skip = if search.limit == 0 { 0 } else { search.offset };
        for window in 0.. {
            let size = skip.saturating_add(search.limit - found.hits.len()).min(WINDOW);
            body["size"] = size.into();
            if let Some(after) = after.as_ref().filter(|_| size > 0) {
                body["search_after"] = sort_values(after, search, scored);
            }
            let answer = self.client.json(Method::Post, &path, Some(&body)).await?;
            client::check_complete(&answer)?;
            if window == 0 {
                (found.total, found.facets) = totals(self.mapping, &answer, search)?;
                (body["track_total_hits"], body["aggs"]) = (false.into(), json!({}));
            }
            let cursors = cursors(&answer, scored).ok_or_else(|| malformed("hits"))?;
            let count = cursors.len();
            after = cursors.last().cloned();
            found.hits.extend(cursors.into_iter().take(size).skip(skip).map(Hit::from));
            skip = skip.saturating_sub(count);
            if count < size || found.hits.len() == search.limit {
                break;
            }
        }
        Ok(found)
    }

    fn request(&self, search: &Search, boosts: &[&Filter]) -> Value {
        let tenant = json!({"term": {"tenant": self.tenant.to_string()}});
        let point = |boost: &&Filter| json!({"constant_score": {"filter": compile::query(boost)}});
        let points: Vec<Value> = boosts.iter().map(point).collect();
        let mut sort: Vec<Value> =
            search.sort.iter().map(|sort| values::sort(self.mapping, sort)).collect();
        sort.extend((!boosts.is_empty()).then(|| json!({"_score": "desc"})));
        sort.push(json!({"id": "asc"}));
        let filter = [tenant, compile::query(&search.filter)];
        json!({
            "query": {"bool": {"filter": filter, "should": points, "minimum_should_match": 0}},
            "sort": sort,
            "aggs": aggregations(self.mapping, &search.facets),
            "track_total_hits": true,
            "_source": false,
        })
    }
}

/// They are named by position, as OpenSearch refuses some characters in names.
fn aggregations(mapping: Mapping, facets: &[Facet]) -> Map<String, Value> {
    let mut aggregations = Map::new();
    for (place, facet) in facets.iter().enumerate() {
        match facet {
            Facet::Terms(terms) => {
                aggregations.extend([(place.to_string(), values::facet(mapping, terms))])
            }
            Facet::Filters { filters, .. } => {
                aggregations.extend(filters.iter().enumerate().map(|(bucket, (_, filter))| {
                    (format!("{place}_{bucket}"), json!({"filter": compile::query(filter)}))
                }));
            }
        }
    }
    aggregations
}

fn totals(
    mapping: Mapping,
    answer: &Value,
    search: &Search,
) -> Result<(u64, Vec<FacetResult>), Fault> {
    let total = answer["hits"]["total"]["value"].as_u64().ok_or_else(|| malformed("total"))?;
    let result = |(place, facet): (usize, &Facet)| {
        // An index that does not exist yet gives no aggregations.
        let counts = if total == 0 {
            Some(Counts::new())
        } else {
            counts(mapping, &answer["aggregations"], place, facet)
        };
        counts.map(|counts| facet.result(counts)).ok_or_else(|| malformed("aggregations"))
    };
    Ok((total, search.facets.iter().enumerate().map(result).collect::<Result<_, _>>()?))
}

fn counts(mapping: Mapping, aggregations: &Value, place: usize, facet: &Facet) -> Option<Counts> {
    let count = |key: &str, bucket: &Value| Some((key.to_owned(), bucket["doc_count"].as_u64()?));
    match facet {
        Facet::Terms(terms) => values::counts(mapping, terms, &aggregations[place.to_string()]),
        Facet::Filters { filters, .. } => {
            let names = filters.iter().map(|(name, _)| name).enumerate();
            names
                .map(|(bucket, name)| count(name, &aggregations[format!("{place}_{bucket}")]))
                .collect()
        }
    }
}

fn sort_values(cursor: &Cursor, search: &Search, scored: bool) -> Value {
    let keys = (0..search.sort.len()).map(|place| json!(cursor.key(place)));
    keys.chain(scored.then(|| json!(cursor.score))).chain([json!(cursor.id)]).collect()
}

fn cursors(answer: &Value, scored: bool) -> Option<Vec<Cursor>> {
    let cursor = |hit: &Value| {
        let (id, rest) = hit["sort"].as_array()?.split_last()?;
        let id = id.as_str()?.to_owned();
        Some(if scored {
            Cursor { score: rest.first()?.as_f64()?.round() as u32, keys: Vec::new(), id }
        } else {
            Cursor {
                score: 0,
                keys: rest.iter().map(|key| key.as_str().map(str::to_owned)).collect(),
                id,
            }
        })
    };
    answer["hits"]["hits"].as_array()?.iter().map(cursor).collect()
}
