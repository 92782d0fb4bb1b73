//! Applies a file of descriptions to staged units. Nothing is changed unless every line fits.

use std::collections::HashMap;

use chartrier_core::{Error, Result};
use chartrier_finding::Finding;
use chartrier_ports::UnitId;
use chartrier_query::Mode;
use chartrier_seda::Management;
use chartrier_sheet::normal_path;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::draft::Draft;
use crate::staged::MANAGEMENT;
use crate::workspace::parse_id;
use crate::{Workspace, messages};

const LISTED_FAULTS: usize = 100;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum MetadataFormat {
    /// Delimited text, or a workbook.
    Sheet,
    JsonLines,
}

impl MetadataFormat {
    /// The most bytes of such a file.
    pub const LARGEST: usize = 64 << 20;

    pub(crate) fn of_file(name: &str) -> Option<Self> {
        match name.to_ascii_lowercase().strip_prefix("metadata.")? {
            "csv" | "xlsx" | "ods" => Some(Self::Sheet),
            "jsonl" => Some(Self::JsonLines),
            _ => None,
        }
    }
}

/// The units by their upload path. Of two that have the same, the later.
pub(crate) struct Paths {
    whole: HashMap<String, UnitId>,
    /// Without the top folder, as a sheet that lies in that folder writes them. `None` if ambiguous.
    inner: HashMap<String, Option<UnitId>>,
}

impl Paths {
    pub(crate) fn of(draft: &Draft, first_position: u64) -> Self {
        let units = draft.units.iter().filter(|unit| unit.id.position() >= first_position);
        let whole: HashMap<_, _> =
            units.filter_map(|unit| Some((unit.path.clone()?, unit.id))).collect();
        let mut inner = HashMap::new();
        for (path, id) in &whole {
            let rest = path.split_once('/').map_or("", |(_, rest)| rest);
            inner.entry(rest.to_owned()).and_modify(|known| *known = None).or_insert(Some(*id));
        }
        Self { whole, inner }
    }

    pub(crate) fn find(&self, written: &str) -> Result<UnitId, Finding> {
        let path = normal_path(written);
        let found = self.whole.get(&path).copied().or_else(|| *self.inner.get(&path)?);
        found.ok_or_else(|| messages::metadata_without_unit(written))
    }
}

/// Gathers the faults of several lines, so that they can be corrected at once.
#[derive(Default)]
pub(crate) struct Faults(Vec<Finding>);

impl Faults {
    pub(crate) fn keep<T>(&mut self, result: Result<T>, line: u64) -> Result<Option<T>> {
        match result {
            Ok(value) => return Ok(Some(value)),
            Err(Error::Refused(_, found)) => {
                self.0.extend(found.into_iter().map(|it| it.at_line(line)))
            }
            Err(fault) => return Err(fault),
        }
        if self.0.len() < LISTED_FAULTS {
            Ok(None)
        } else {
            Err(std::mem::take(&mut self.0).into())
        }
    }

    pub(crate) fn finish(self) -> Result<()> {
        if self.0.is_empty() { Ok(()) } else { Err(self.0.into()) }
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase", deny_unknown_fields)]
struct Line {
    file: Option<String>,
    selector: Option<Map<String, Value>>,
    unit_content: Map<String, Value>,
}

impl Line {
    fn parse(text: &[u8]) -> Result<Self> {
        let line: Self = serde_json::from_slice(text).map_err(messages::collect_bad_value)?;
        let is_reserved = |name: &&String| {
            (name.contains('.') || name.starts_with(['_', '$', '#']))
                && !matches!(name.as_str(), MANAGEMENT | "#history")
        };
        if let Some(name) = line.unit_content.keys().find(is_reserved) {
            return Err(messages::staged_field_reserved(name).into());
        }
        let rules =
            line.unit_content.get(MANAGEMENT).and_then(|it| Management::deserialize(it).ok());
        let mut rules = rules.iter().flat_map(|it| it.categories.values()).flat_map(|it| &it.rules);
        if rules.any(|rule| rule.end_date.is_some()) {
            return Err(messages::staged_field_reserved("EndDate").at_field(MANAGEMENT).into());
        }
        if line.unit_content.is_empty() {
            return Err(messages::collect_member_missing("UnitContent").into());
        }
        Ok(line)
    }
}

impl Draft {
    /// Lines name the units from `first_position` on. `name` is the file's, for its findings.
    pub(crate) async fn describe(
        &mut self,
        format: MetadataFormat,
        bytes: &[u8],
        name: &str,
        first_position: u64,
    ) -> Result<()> {
        self.units.load_all().await?;
        let paths = Paths::of(self, first_position);
        let result = match format {
            MetadataFormat::Sheet => self.apply_sheet(bytes, &paths).await,
            MetadataFormat::JsonLines => self.apply_lines(bytes, &paths).await.map(|()| Vec::new()),
        };
        let located =
            |found: Vec<Finding>| found.into_iter().map(|it| it.in_file(name)).collect::<Vec<_>>();
        match result {
            Ok(warnings) => self.transaction.note(located(warnings)),
            Err(Error::Refused(refusal, found)) => {
                return Err(Error::Refused(refusal, located(found)));
            }
            Err(fault) => return Err(fault),
        }
        Ok(())
    }

    /// Each member that is given replaces the unit's.
    pub(crate) fn replace_members(&mut self, id: UnitId, given: Map<String, Value>) -> Result<()> {
        let unit = self.unit_mut(id)?;
        let mut members = unit.members()?;
        let file_name = unit.path.as_deref().and_then(|path| path.rsplit('/').next());
        if given.contains_key("Title_") && members.get("Title").and_then(Value::as_str) == file_name
        {
            members.shift_remove("Title");
        }
        members.extend(given);
        unit.set_members(members)
    }

    async fn apply_lines(&mut self, bytes: &[u8], paths: &Paths) -> Result<()> {
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        let lines = bytes.split(|byte| *byte == b'\n').zip(1..);
        let (mut finder, mut faults, mut changes) =
            (self.finder().await?, Faults::default(), Vec::new());
        for (text, number) in lines.filter(|(text, _)| !text.trim_ascii().is_empty()) {
            let mut target = |line: &Line| match (&line.file, &line.selector) {
                (Some(file), _) => Ok(paths.find(file)?),
                (None, Some(selector)) if !selector.is_empty() => {
                    let tests: Vec<_> =
                        selector.iter().map(|(key, it)| json!({"$eq": {key: it}})).collect();
                    finder.only(
                        &finder.parse(&json!({"$query": [{"$and": tests}]}), Mode::Selection)?,
                    )
                }
                _ => Err(messages::collect_member_missing("File").into()),
            };
            let change =
                Line::parse(text).and_then(|line| Ok((target(&line)?, line.unit_content, number)));
            changes.extend(faults.keep(change, number)?);
        }
        if changes.is_empty() {
            return faults.finish().and(Err(messages::metadata_empty().into()));
        }
        for (id, members, number) in changes {
            faults.keep(self.replace_members(id, members), number)?;
        }
        faults.finish()
    }
}

impl Workspace {
    pub async fn describe(
        &self,
        transaction: &str,
        format: MetadataFormat,
        bytes: &[u8],
        name: &str,
    ) -> Result<()> {
        loop {
            let mut draft = self.edit_content(parse_id(transaction)?).await?;
            draft.describe(format, bytes, name, 0).await?;
            if draft.save().await?.is_some() {
                return Ok(());
            }
        }
    }
}
