//! Indexes a unit with the names, the formats and the text of its files.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use bytes::Bytes;
use chartrier_core::Core;
use chartrier_core::commit::{BATCH, Table};
use chartrier_core::logbook::Origin;
use chartrier_core::store::{blocking, decode};
use chartrier_ports::{Collection, Fault, GroupId, ObjectId, Scope, Tenant, UnitId};
use chartrier_query::Document;
use chartrier_query::find::Mark;
use serde::Deserialize;

use super::Outdated;
use super::entries::read_lines;
use crate::extracts::{self, Extract};
use crate::unit::Object;

/// Text is large, so only this many files' is loaded at once.
const FILES_AT_ONCE: usize = 50;
const BYTES_PER_WRITE: usize = 16 << 20;

/// The part of a stored group that matters here.
#[derive(Deserialize)]
struct Files {
    id: GroupId,
    units: Vec<UnitId>,
    objects: Vec<Object>,
}

/// Committed or not, as an ingest indexes ahead of its commit.
async fn load(
    core: &Core,
    tenant: Tenant,
    ids: BTreeSet<&str>,
) -> Result<HashMap<String, Files>, Fault> {
    if ids.is_empty() {
        return Ok(HashMap::new());
    }
    let keys: Vec<_> = ids.iter().map(|id| Table::Groups.key(tenant, id)).collect();
    let records = core.records().get(&keys).await?;
    blocking(move || {
        let groups =
            records.iter().flatten().map(|it| decode::<Files>(&it.body, &it.key.partition));
        groups.map(|group| group.map(|group| (group.id.to_string(), group))).collect()
    })
    .await
}

/// Writes documents to the index. Those of units are completed first.
pub(crate) async fn put_documents(
    core: &Core,
    scope: Scope,
    documents: Vec<Document>,
) -> Result<(), Fault> {
    if scope.collection != Collection::Units {
        return core.index().put(scope, documents).await;
    }
    let ids = documents.iter().filter_map(|document| document.keyword("#object")).collect();
    let groups = Arc::new(load(core, scope.tenant, ids).await?);
    let (mut waiting, mut ready) = (documents.into_iter(), Vec::new());
    while waiting.len() > 0 {
        let (mut some, mut ids) = (Vec::new(), Vec::<ObjectId>::new());
        while ids.len() < FILES_AT_ONCE
            && let Some(document) = waiting.next()
        {
            ids.extend(extracts::readable(objects_of(&document, &groups)).map(|object| object.id));
            some.push(document);
        }
        let found = extracts::load(core, scope.tenant, &ids).await?;
        let groups = groups.clone();
        let completed = blocking(move || {
            let mut found = found.into_iter();
            for document in &mut some {
                complete(document, objects_of(document, &groups), &mut found);
            }
            Ok::<_, Fault>(some)
        });
        ready.extend(completed.await?);
        let bytes: usize = ready.iter().map(|document| document.content.size()).sum();
        if bytes >= BYTES_PER_WRITE || waiting.len() == 0 {
            core.index().put(scope, std::mem::take(&mut ready)).await?;
        }
    }
    Ok(())
}

fn objects_of<'a>(document: &Document, groups: &'a HashMap<String, Files>) -> &'a [Object] {
    document.keyword("#object").and_then(|id| groups.get(id)).map_or(&[], |group| &group.objects)
}

/// `found` has the extract of each of its readable objects, in order.
fn complete(
    document: &mut Document,
    objects: &[Object],
    found: &mut impl Iterator<Item = Option<Extract>>,
) {
    document.mark(Mark::Indexed);
    for object in objects {
        document.add_file_name(object.usage.number(), object.name());
    }
    document
        .add_formats(objects.iter().filter_map(|it| Some((it.usage.number(), it.format_name()?))));
    for (object, extract) in extracts::readable(objects).zip(found) {
        match extract {
            None => document.mark(Mark::Unread),
            Some(extract) if extract.has_failed() => document.mark(Mark::Skipped),
            Some(extract) => document.add_contents(object.usage.number(), &extract.text),
        }
    }
}

/// Notes the units of the groups of a committed batch that have other objects than their records.
pub(crate) async fn note_changed_groups(
    core: &Core,
    origin: &Origin,
    lines: &[Bytes],
) -> Result<(), Fault> {
    let new: Vec<Files> = read_lines(lines, Table::Groups).await?;
    let old =
        load(core, origin.tenant, new.iter().map(|group| group.id.as_str()).collect()).await?;
    let has_changed =
        |new: &&Files| old.get(new.id.as_str()).is_none_or(|old| old.objects != new.objects);
    let units: Vec<UnitId> =
        new.iter().filter(has_changed).flat_map(|it| it.units.clone()).collect();
    for ids in units.chunks(BATCH) {
        Outdated::Objects(ids.to_vec()).note(core, origin).await?;
    }
    Ok(())
}
