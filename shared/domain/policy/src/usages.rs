//! Keeps a query on object groups from testing the objects of withheld usages.

use std::sync::Arc;

use chartrier_core::Result;
use chartrier_holdings::unit::{self, Usage};
use chartrier_ports::Collection;
use chartrier_query::{Document, FieldType, FieldTypes, Filter, Search, evaluate};
use serde_json::json;

use crate::ReadScope;

const OBJECTS: &str = "#qualifiers.versions";
const USAGES: &str = "#qualifiers.qualifier";

/// The types of a group's fields, for a caller who may read only some usages.
struct SomeUsages {
    types: Arc<dyn FieldTypes>,
    readable: Vec<Usage>,
}

fn is_within(path: &str, parent: &str) -> bool {
    path.strip_prefix(parent).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

impl SomeUsages {
    /// A group repeats the `FileInfo` of its binary master.
    fn is_of_withheld_master(&self, path: &str) -> bool {
        is_within(path, "FileInfo") && !self.readable.contains(&Usage::BinaryMaster)
    }

    /// One same readable object passes `test`.
    fn of_one_object(&self, test: Filter) -> Filter {
        let version = format!("{OBJECTS}.DataObjectVersion");
        let of_usage = |usage: &Usage| {
            Filter::keyword_range(&version, &*format!("{usage}_")..&*format!("{usage}`"))
        };
        Filter::Part(Box::new(Filter::all([test, Filter::any(self.readable.iter().map(of_usage))])))
    }

    /// The group has a readable usage whose name passes `test`.
    fn of_one_usage(&self, test: Filter) -> Filter {
        let search = Search::new(test);
        let passes = |usage: &&Usage| {
            let group = json!({"#qualifiers": {"qualifier": usage, "versions": true}});
            evaluate(&search, [&Document::new(String::new(), 0, &group, &*self.types)]).total > 0
        };
        Filter::keywords(USAGES, self.readable.iter().filter(passes).map(|usage| usage.as_str()))
    }
}

impl FieldTypes for SomeUsages {
    fn field_type(&self, path: &str) -> FieldType {
        self.types.field_type(path)
    }

    fn sorts_by_word(&self, path: &str) -> bool {
        self.types.sorts_by_word(path)
    }

    fn narrow(&self, path: &str, test: Filter) -> Option<Filter> {
        Some(match (path, test) {
            ("#nbobjects" | "#qualifiers.#nbc", _) => return None,
            (OBJECTS, Filter::Part(test)) => self.of_one_object(*test),
            ("#qualifiers" | USAGES | OBJECTS, test) => self.of_one_usage(test),
            // All the text of a group is that of its objects.
            (path, test) if path == "#text" || is_within(path, OBJECTS) => self.of_one_object(test),
            (path, _) if self.is_of_withheld_master(path) => Filter::nothing(),
            (_, test) => test,
        })
    }

    fn may_aggregate(&self, path: &str) -> bool {
        !(path == "#nbobjects"
            || is_within(path, "#qualifiers")
            || self.is_of_withheld_master(path))
    }
}

impl ReadScope<'_> {
    /// What a caller's query on units or groups must be parsed with.
    pub async fn field_types(self, collection: Collection) -> Result<Arc<dyn FieldTypes>> {
        let types = unit::field_types(self.core, collection).await?;
        let readable: Vec<_> = Usage::ALL.into_iter().filter(|it| self.has_usage(*it)).collect();
        if collection != Collection::Groups || readable.len() == Usage::ALL.len() {
            return Ok(types);
        }
        Ok(Arc::new(SomeUsages { types, readable }))
    }
}
