//! The search box: Chartrier's own operator, `$find`.
//!
//! It reads words that [`indexed`] adds to units, under tags that no field has. So Vitam's
//! operators cannot reach them, and answer as they would without.

pub(crate) mod indexed;
mod messages;
mod passages;
mod period;
mod spelling;
mod typed;
mod words;

use chartrier_finding::Finding;
use serde_json::Value;

use crate::filter::{Filter, Layer};
use crate::parse::Node;
use crate::term::ANYWHERE;
use indexed::{DESCRIPTION, REFERENCE, TITLE};
pub use indexed::{Mark, UsageNumber};
pub use passages::Passage;
pub use period::DATES;
pub use spelling::{Candidates, Doubt};
use typed::Term;

pub const OPERATOR: &str = "$find";
const MOST_CHARACTERS: usize = 1000;
/// With what a contract adds, a search stays within what every index takes.
const MOST_CLAUSES: usize = 1500;
const REFERENCE_POINTS: usize = 8;
const PRODUCER: &str = "#originating_agency";

/// What a caller's search may look at besides descriptions.
#[derive(Clone, Debug, Default)]
pub struct Reach {
    /// The usages whose file names and formats it may see.
    pub names: Vec<UsageNumber>,
    /// Those whose files it may download.
    pub downloads: Vec<UsageNumber>,
    /// Those whose text it searches: the same or none. [`Find`] sets this.
    pub contents: Vec<UsageNumber>,
    /// The identifier and the name of each agency.
    pub producers: Vec<(String, String)>,
}

/// What was typed in the search box, and the options beside it.
#[derive(Clone, Debug)]
pub struct Find {
    text: String,
    terms: Vec<Term>,
    reach: Reach,
    /// The period and the format.
    bounds: Filter,
}

impl Find {
    /// Reads the operand: a text, or an object with `text`, `contents`, `from`, `to` and `format`.
    pub fn parse(operand: &Value, reach: Reach) -> Result<Self, Finding> {
        Self::of(&Node::new(operand, OPERATOR), reach)
    }

    pub(crate) fn of(node: &Node, mut reach: Reach) -> Result<Self, Finding> {
        if node.value.is_object() {
            node.only(&["text", "contents", "from", "to", "format"])?;
        }
        let member = |name| node.get(name).map(|it| it.scalar()).transpose();
        let text = if node.value.is_object() { member("text")? } else { Some(node.scalar()?) };
        let text = text.unwrap_or_default();
        let contents =
            node.get("contents").map(|it| it.choice(&[("true", true), ("false", false)]));
        reach.contents =
            if contents.transpose()? == Some(true) { reach.downloads.clone() } else { Vec::new() };
        let period = period::filter(member("from")?.as_deref(), member("to")?.as_deref())?;
        let format = member("format")?.map(|name| reach.format_filter(&name));
        let bounds = Filter::all([period, format.unwrap_or_default()]);
        let too_long = || messages::search_too_long(MOST_CHARACTERS);
        if text.chars().count() > MOST_CHARACTERS {
            return Err(too_long());
        }
        let find =
            Self { text: String::new(), terms: Vec::new(), reach, bounds }.with_text(text.trim());
        let zones = find.zones().len();
        let words = find.terms.iter().flat_map(|term| &term.spellings).map(|it| it.stems.len());
        if words.sum::<usize>() * zones > MOST_CLAUSES { Err(too_long()) } else { Ok(find) }
    }

    fn with_text(self, text: &str) -> Self {
        Self { text: text.into(), terms: typed::terms(text), ..self }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn reach(&self) -> &Reach {
        &self.reach
    }

    /// The tags of the words of descriptions and of file names.
    fn described_zones(&self) -> Vec<String> {
        let names = self.reach.names.iter().map(|usage| usage.names_tag());
        [ANYWHERE.into(), DESCRIPTION.into()].into_iter().chain(names).collect()
    }

    fn content_zones(&self) -> impl Iterator<Item = String> {
        self.reach.contents.iter().map(|usage| usage.contents_tag())
    }

    fn zones(&self) -> Vec<String> {
        self.described_zones().into_iter().chain(self.content_zones()).collect()
    }

    /// For each of `terms`, the units that have it anywhere, or whose producer's name has it.
    fn anywhere(&self, terms: &[Term]) -> Vec<Filter> {
        let stems = |name| words::stems(name).map(|(_, stem)| stem).collect::<Vec<_>>();
        let producers: Vec<_> =
            self.reach.producers.iter().map(|(id, name)| (id, stems(name))).collect();
        let zones = self.zones();
        let filter = |term: &Term| {
            let named = producers.iter().filter(|(_, name)| term.is_among(name)).map(|(id, _)| id);
            Filter::any([term.filter(&zones), Filter::keywords(PRODUCER, named)])
        };
        terms.iter().map(filter).collect()
    }

    /// Titles and references come first, then the rest of descriptions, then producers and contents.
    pub fn filter(&self) -> Filter {
        if self.text.is_empty() {
            return self.bounds.clone();
        }
        let all_in =
            |zones: &[String]| Filter::all(self.terms.iter().map(|term| term.filter(zones)));
        let whole_title = Filter::whole_text("#title", &self.text);
        let reference = indexed::reference(&self.text);
        let starting = |key: &str| match reference.is_empty() {
            true => Filter::nothing(),
            false => Filter::starting_with(Layer::Words, format!("{REFERENCE}{key}")),
        };
        let whole_reference = Filter::phrase(REFERENCE, std::slice::from_ref(&reference), false);
        let mut ways =
            vec![Filter::keyword("#id", &self.text), Filter::keyword(PRODUCER, &self.text)];
        ways.push(self.reference_start().map_or(whole_reference.clone(), |key| starting(&key)));
        // A reference is worth as much as a title, which scores for each of its words too.
        let mut merits = vec![whole_title.clone(), whole_reference];
        merits.extend(std::iter::repeat_n(
            starting(&reference),
            self.terms.len().clamp(1, REFERENCE_POINTS),
        ));
        if self.terms.is_empty() {
            ways.push(whole_title);
        } else {
            ways.push(Filter::all(self.anywhere(&self.terms)));
            merits.extend([all_in(&[TITLE.into()]), all_in(&self.described_zones())]);
            let each = self.terms.iter().filter(|_| self.terms.len() > 1);
            merits.extend(each.map(|term| term.filter(&[TITLE.into()])));
        }
        Filter::all([Filter::any(ways).ranked(merits), self.bounds.clone()])
    }

    /// The text as the start of a reference. One word or number would start too many.
    fn reference_start(&self) -> Option<String> {
        let mut key = indexed::reference(&self.text);
        key.pop();
        key.contains(indexed::SEPARATOR).then_some(key)
    }
}

/// Whether a request uses the operator, anywhere.
pub fn is_used_by(request: &Value) -> bool {
    match request {
        Value::Object(members) => {
            members.contains_key(OPERATOR) || members.values().any(is_used_by)
        }
        Value::Array(items) => items.iter().any(is_used_by),
        _ => false,
    }
}
