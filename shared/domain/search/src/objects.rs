//! Object groups and their files, by unit or by persistent identifier.

use chartrier_core::operation::Download;
use chartrier_core::store::layout;
use chartrier_core::{Refusal, Result};
use chartrier_holdings::unit::{Group, Object, StoredObject, Usage};
use chartrier_policy::{Access, Caller};
use chartrier_ports::{Collection, Fault, Service, UnitId};
use chartrier_query::{FieldType, Filter};
use serde_json::Value;

use crate::{messages, page};

const UNIT_IDENTIFIER: &str = "PersistentIdentifier.PersistentIdentifierContent";
const OBJECT_IDENTIFIER: &str =
    "#qualifiers.versions.PersistentIdentifier.PersistentIdentifierContent";

/// Which of a group's objects is asked for.
#[derive(Clone, Copy, Debug)]
pub struct Wanted {
    usage: Usage,
    rank: Option<u32>,
}

impl Wanted {
    /// By default, the latest binary master. `BinaryMaster_2` names a usage and a version at once.
    pub fn parse(qualifier: Option<&str>, version: Option<&str>) -> Result<Self> {
        let qualifier = qualifier.unwrap_or(Usage::BinaryMaster.as_str());
        let (usage, suffix) =
            qualifier.split_once('_').map_or((qualifier, None), |(u, n)| (u, Some(n)));
        let rank = |text: &str| text.parse().map_err(|_| messages::version_unreadable(text));
        Ok(Self {
            usage: Usage::parse(usage).ok_or_else(|| messages::usage_unknown(qualifier))?,
            rank: version.or(suffix).map(rank).transpose()?,
        })
    }
}

#[non_exhaustive]
pub struct ObjectFile {
    pub download: Download,
    pub name: String,
    pub usage: Usage,
    pub rank: u32,
    /// In lower-case hexadecimal, as computed at ingest.
    pub sha512: String,
}

async fn group_of(caller: &Caller, unit: &str) -> Result<(UnitId, Group)> {
    let unit = caller.read().unit(unit).await?;
    let group = caller.read().groups(unit.group.as_slice()).await?.pop();
    let none = || Refusal::NotFound.with(messages::unit_without_objects(unit.id));
    Ok((unit.id, group.ok_or_else(none)?))
}

pub async fn read_group_of(caller: &Caller, unit: &str, body: &Value) -> Result<Value> {
    let projection = page::projection(body)?;
    Ok(projection.apply(group_of(caller, unit).await?.1.to_json(caller.tenant())))
}

pub async fn read_group(caller: &Caller, id: &str, body: &Value) -> Result<Value> {
    let projection = page::projection(body)?;
    Ok(projection.apply(caller.read().group(id).await?.to_json(caller.tenant())))
}

pub async fn file_of(caller: &Caller, unit: &str, wanted: Wanted) -> Result<ObjectFile> {
    let (unit, group) = group_of(caller, unit).await?;
    hand_out(caller, unit, &group, wanted_object(caller, unit, &group, wanted)?).await
}

/// Refuses as a download would, and logs no access.
pub async fn check_file_of(caller: &Caller, unit: &str, wanted: Wanted) -> Result<()> {
    let (unit, group) = group_of(caller, unit).await?;
    stored_file(wanted_object(caller, unit, &group, wanted)?).map(drop)
}

fn wanted_object<'a>(
    caller: &Caller,
    unit: UnitId,
    group: &'a Group,
    Wanted { usage, rank }: Wanted,
) -> Result<&'a Object> {
    check_usage(caller, usage)?;
    group.object(usage, rank).ok_or_else(|| {
        let version = rank.map_or_else(|| usage.to_string(), |rank| format!("{usage}_{rank}"));
        let present: Vec<_> = group.objects.iter().map(Object::version).collect();
        Refusal::NotFound.with(messages::object_not_found(unit, version, present.join(", ")))
    })
}

fn stored_file(object: &Object) -> Result<&StoredObject> {
    let physical = || Refusal::NotFound.with(messages::object_is_physical(object.version()));
    object.file.as_ref().ok_or_else(physical)
}

/// The id of the unit that has this persistent identifier.
pub async fn identified_unit(caller: &Caller, identifier: &str) -> Result<String> {
    identified(caller, Collection::Units, UNIT_IDENTIFIER, identifier).await
}

/// The id of the group in which an object has this persistent identifier.
pub async fn identified_group(caller: &Caller, identifier: &str) -> Result<String> {
    identified(caller, Collection::Groups, OBJECT_IDENTIFIER, identifier).await
}

pub async fn identified_file(caller: &Caller, identifier: &str) -> Result<ObjectFile> {
    let group = caller.read().group(&identified_group(caller, identifier).await?).await?;
    let object = group.objects.iter().find(|object| bears(object, identifier));
    let unknown = || Refusal::NotFound.with(messages::identifier_not_found(identifier));
    let (unit, object) = group.units.first().copied().zip(object).ok_or_else(unknown)?;
    hand_out(caller, unit, &group, object).await
}

async fn identified(
    caller: &Caller,
    collection: Collection,
    field: &str,
    identifier: &str,
) -> Result<String> {
    let types = caller.read().field_types(collection).await?;
    let bearers = match types.field_type(field) {
        FieldType::Text => Filter::exact_text(field, identifier),
        _ => Filter::keyword(field, identifier),
    };
    let bearers = types.narrow(field, bearers).unwrap_or_else(Filter::nothing);
    let filter = Filter::all([bearers, caller.read().filter(collection).await?]);
    let mut ids = caller.core.search_ids(caller.tenant(), collection, filter).await?;
    if ids.len() > 1 {
        return Err(Refusal::Conflict.with(messages::identifier_shared(identifier, ids.len())));
    }
    ids.pop().ok_or_else(|| Refusal::NotFound.with(messages::identifier_not_found(identifier)))
}

fn check_usage(caller: &Caller, usage: Usage) -> Result<()> {
    match caller.read().has_usage(usage) {
        true => Ok(()),
        false => Err(Refusal::Denied.with(messages::usage_denied(usage))),
    }
}

async fn hand_out(
    caller: &Caller,
    unit: UnitId,
    group: &Group,
    object: &Object,
) -> Result<ObjectFile> {
    let file = stored_file(object)?;
    let key = layout::object(caller.tenant(), object.id);
    let lost = Fault::permanent(Service::Store, format!("{key} is missing or has the wrong size"));
    let download = caller.core.download(key).await?.filter(|found| found.size() == file.size);
    let download = download.ok_or(lost)?;
    caller.log_access(&[Access::of(unit, group.id, object)]).await?;
    let name =
        object.text("FileInfo", "Filename").or(object.metadata.get("Uri").and_then(Value::as_str));
    // A name from a package must not choose the folder that a client saves in.
    let name = name.and_then(|name| name.rsplit(['/', '\\']).next());
    let name = name.filter(|name| !name.trim_matches(['.', ' ']).is_empty());
    let name = name.unwrap_or(object.id.as_str()).replace(char::is_control, "_");
    Ok(ObjectFile {
        download,
        name,
        usage: object.usage,
        rank: object.rank,
        sha512: file.sha512.clone(),
    })
}

fn bears(object: &Object, identifier: &str) -> bool {
    let listed = object.metadata.get("PersistentIdentifier").map_or(&[][..], |value| {
        value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice)
    });
    listed.iter().any(|one| one["PersistentIdentifierContent"] == identifier)
}
