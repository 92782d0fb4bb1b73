//! What a transaction holds, as the deposit page and the transfer slip show it.

use std::collections::{BTreeSet, HashMap};

use chartrier_core::Result;
use chartrier_ports::{Fault, GroupId, UnitId};
use chartrier_seda::{self as seda, FinalAction, Management, RuleCategory};
use serde::{Deserialize, Serialize};

use crate::Workspace;
use crate::draft::Draft;
use crate::staged::{StagedUnit, title_of};
use crate::tree::Tree;
use crate::workspace::parse_id;

const LISTED: usize = 100;
const LISTED_FOLDERS: usize = 2000;
const LONGEST_TITLE: usize = 300;
const DATES: [&str; 7] = [
    "StartDate",
    "EndDate",
    "CreatedDate",
    "TransactedDate",
    "SentDate",
    "ReceivedDate",
    "RegisteredDate",
];

/// The volume and the covering dates of some units.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Extent {
    pub units: u64,
    pub files: u64,
    pub bytes: u64,
    pub start_date: Option<String>,
    pub end_date: Option<String>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Summary {
    pub extent: Extent,
    pub final_actions: BTreeSet<FinalAction>,
    /// The first of the top-level units, or of the children of the only one, with all that each holds.
    pub parts: Vec<(String, Extent)>,
    pub other_parts: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Node {
    pub id: UnitId,
    pub title: String,
    pub path: Option<String>,
    pub children: usize,
    /// None for a unit that has no file.
    pub bytes: Option<u64>,
}

/// The first of some units, and how many there are.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Branch {
    pub total: usize,
    pub nodes: Vec<Node>,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Survey {
    pub summary: Summary,
    /// The units without a file, each with its depth, in the order of the tree.
    pub folders: Vec<(usize, Node)>,
    /// The units whose file an earlier unit has too, and for each listed one that earlier unit.
    pub duplicates: Branch,
    pub originals: Vec<Node>,
    pub empty: Branch,
    pub unidentified: Branch,
}

/// What is kept in memory of a group.
#[derive(Clone, Copy)]
struct Files {
    count: u64,
    bytes: u64,
    /// The start of the digest of its first file.
    digest: u128,
    has_empty: bool,
    has_unidentified: bool,
}

impl Extent {
    fn add(&mut self, other: &Self) {
        self.units += other.units;
        self.files += other.files;
        self.bytes += other.bytes;
        self.start_date = self.start_date.take().into_iter().chain(other.start_date.clone()).min();
        self.end_date = self.end_date.take().max(other.end_date.clone());
    }

    fn of(item: &seda::Unit, files: Option<Files>) -> Self {
        let dates =
            DATES.iter().filter_map(|name| item.content.get(*name)?.as_str()?.split('T').next());
        Self {
            units: 1,
            files: files.map_or(0, |files| files.count),
            bytes: files.map_or(0, |files| files.bytes),
            start_date: dates.clone().min().map(str::to_owned),
            end_date: dates.max().map(str::to_owned),
        }
    }
}

fn final_action(management: &Management) -> Option<FinalAction> {
    management.categories.get(&RuleCategory::Appraisal)?.final_action
}

struct Surveyor<'a> {
    draft: &'a Draft,
    tree: Tree<'a>,
    files: HashMap<GroupId, Files>,
}

impl Surveyor<'_> {
    fn files_of(&self, unit: &StagedUnit) -> Option<Files> {
        self.files.get(&unit.group?).copied()
    }

    fn node(&self, unit: &StagedUnit) -> Result<Node, Fault> {
        Ok(Node {
            id: unit.id,
            title: title_of(&unit.item()?).chars().take(LONGEST_TITLE).collect(),
            path: unit.path.clone(),
            children: self.tree.children(unit.id).len(),
            bytes: self.files_of(unit).map(|files| files.bytes),
        })
    }

    /// Folders first, then by title.
    fn sorted(&self, ids: &[UnitId]) -> Result<Vec<Node>, Fault> {
        let units = ids.iter().filter_map(|id| self.draft.unit(*id));
        let mut nodes = units.map(|unit| self.node(unit)).collect::<Result<Vec<_>, _>>()?;
        nodes.sort_by_cached_key(|node| (node.bytes.is_some(), node.title.to_lowercase()));
        Ok(nodes)
    }

    fn count_in(&self, branch: &mut Branch, unit: &StagedUnit) -> Result<(), Fault> {
        branch.total += 1;
        if branch.nodes.len() < LISTED {
            branch.nodes.push(self.node(unit)?);
        }
        Ok(())
    }

    fn find_oddities(&self, survey: &mut Survey) -> Result<(), Fault> {
        let mut first_with = HashMap::<u128, &StagedUnit>::new();
        for unit in self.draft.units.iter() {
            let Some(files) = self.files_of(unit) else { continue };
            let original = *first_with.entry(files.digest).or_insert(unit);
            if files.has_empty {
                self.count_in(&mut survey.empty, unit)?;
            } else if original.group != unit.group {
                self.count_in(&mut survey.duplicates, unit)?;
                if survey.originals.len() < LISTED {
                    survey.originals.push(self.node(original)?);
                }
            }
            if files.has_unidentified {
                self.count_in(&mut survey.unidentified, unit)?;
            }
        }
        Ok(())
    }

    /// Walks the tree once. A unit with several parents counts under the first that is met.
    fn summarise(&self, survey: &mut Survey) -> Result<(), Fault> {
        let part_depth = match self.tree.roots[..] {
            [only] if !self.tree.children(only).is_empty() => 1,
            _ => 0,
        };
        let Survey { summary, folders, .. } = survey;
        summary
            .final_actions
            .extend(self.draft.transaction.terms.management.iter().filter_map(final_action));
        let below = |ids, depth| {
            Ok::<_, Fault>(self.sorted(ids)?.into_iter().rev().map(move |node| (depth, node)))
        };
        let (mut waiting, mut seen) =
            (Vec::from_iter(below(&self.tree.roots, 0)?), BTreeSet::new());
        let mut counted_groups = BTreeSet::new();
        while let Some((depth, node)) = waiting.pop() {
            let Some(unit) = self.draft.unit(node.id).filter(|unit| seen.insert(unit.id)) else {
                continue;
            };
            let (item, files) =
                (unit.item()?, self.files_of(unit).filter(|_| counted_groups.insert(unit.group)));
            let extent = Extent::of(&item, files);
            summary.extent.add(&extent);
            summary.final_actions.extend(final_action(&item.management));
            if depth == part_depth && summary.parts.len() < LISTED {
                summary.parts.push((node.title.clone(), Extent::default()));
            } else if depth == part_depth {
                summary.other_parts += 1;
            }
            if depth >= part_depth && summary.other_parts == 0 {
                summary.parts.last_mut().into_iter().for_each(|(_, part)| part.add(&extent));
            }
            waiting.extend(below(self.tree.children(node.id), depth + 1)?);
            if node.bytes.is_none() && folders.len() < LISTED_FOLDERS {
                folders.push((depth, node));
            }
        }
        Ok(())
    }
}

impl Draft {
    async fn surveyor(&mut self) -> Result<Surveyor<'_>, Fault> {
        self.units.load_all().await?;
        let mut files = HashMap::new();
        for page in self.groups.numbers() {
            for group in self.groups.read(page).await?.into_values() {
                let Some(first) = group.files().next() else { continue };
                let digest =
                    first.sha512.get(..32).and_then(|start| u128::from_str_radix(start, 16).ok());
                let found = Files {
                    count: group.files().count() as u64,
                    bytes: group.files().map(|file| file.source.size()).sum(),
                    digest: digest.unwrap_or_default(),
                    has_empty: group.files().any(|file| file.source.size() == 0),
                    has_unidentified: group
                        .files()
                        .any(|it| it.format.is_none() && it.source.size() > 0),
                };
                files.insert(group.id, found);
            }
        }
        Ok(Surveyor { draft: self, tree: Tree::of(self), files })
    }

    /// Leaves all the units loaded.
    pub(crate) async fn survey(&mut self) -> Result<Survey, Fault> {
        let (surveyor, mut survey) = (self.surveyor().await?, Survey::default());
        surveyor.find_oddities(&mut survey)?;
        surveyor.summarise(&mut survey).map(|()| survey)
    }
}

impl Workspace {
    pub async fn survey(&self, transaction: &str) -> Result<Survey> {
        Ok(self.read(parse_id(transaction)?).await?.survey().await?)
    }

    /// Some children of a unit, or of the top.
    pub async fn branch(
        &self,
        transaction: &str,
        parent: Option<&str>,
        offset: usize,
    ) -> Result<Branch> {
        let mut draft = self.read(parse_id(transaction)?).await?;
        let surveyor = draft.surveyor().await?;
        let ids = match parent {
            Some(parent) => surveyor.tree.children(parse_id(parent)?),
            None => &surveyor.tree.roots,
        };
        let nodes = surveyor.sorted(ids)?.into_iter().skip(offset).take(LISTED).collect();
        Ok(Branch { total: ids.len(), nodes })
    }

    /// The path and the size of each uploaded file, for a client that resumes an upload.
    pub async fn uploaded(&self, transaction: &str) -> Result<Vec<(String, u64)>> {
        let mut draft = self.read(parse_id(transaction)?).await?;
        let surveyor = draft.surveyor().await?;
        let sized = |unit: &StagedUnit| Some((unit.path.clone()?, surveyor.files_of(unit)?.bytes));
        Ok(surveyor.draft.units.iter().filter_map(sized).collect())
    }
}
