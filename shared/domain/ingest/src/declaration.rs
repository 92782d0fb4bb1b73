//! What a manifest must say of each object, and how that compares with the file.

use chartrier_finding::Finding;
use chartrier_holdings::unit::Usage;
use chartrier_seda::{DataObject, ObjectKind};

use crate::digest::{Algorithm, Digested, Digests};
use crate::messages;

/// A fault, with Vitam's name for its kind.
pub(crate) type Objection = (&'static str, Finding);

/// The usage and the rank. An object that declares neither is the first master.
pub(crate) fn version(object: &DataObject) -> Result<(Usage, u32), Objection> {
    let is_physical = object.kind == ObjectKind::Physical;
    let Some(written) = object.version.as_deref() else {
        return Ok((if is_physical { Usage::PhysicalMaster } else { Usage::BinaryMaster }, 1));
    };
    let (usage, rank) = written.split_once('_').unwrap_or((written, "1"));
    let rank = rank.parse().ok().filter(|_| rank.bytes().all(|byte| byte.is_ascii_digit()));
    match Usage::parse(usage).zip(rank) {
        None => Err(("INVALID_DATAOBJECTVERSION", messages::version_unknown(&object.id, written))),
        Some((Usage::PhysicalMaster, _)) if !is_physical => Err((
            "BDO_DATAOBJECTIONVERSION_PHYSICALMASTER",
            messages::usage_of_other_kind(&object.id, written),
        )),
        Some((Usage::BinaryMaster, _)) if is_physical => Err((
            "PDO_DATAOBJECTIONVERSION_BINARYMASTER",
            messages::usage_of_other_kind(&object.id, written),
        )),
        Some(version) => Ok(version),
    }
}

pub(crate) fn uri(object: &DataObject) -> Option<&str> {
    object.uri.as_deref().filter(|uri| object.attachment.is_none() && !uri.trim().is_empty())
}

/// Whether its `Attachment` is empty, and its digest is not that of an empty file.
pub(crate) fn lacks_its_bytes(object: &DataObject) -> bool {
    let is_of_nothing = |algorithm| {
        Digests::new(algorithm).finish().matches(object.digest.as_deref().unwrap_or_default())
    };
    object.attachment.as_ref().is_some_and(Vec::is_empty)
        && !algorithm(object, false).is_ok_and(is_of_nothing)
}

/// The file that an `Attachment` names, as SEDA 1.0 taught producers to write it.
pub(crate) fn attachment_names(object: &DataObject) -> impl Iterator<Item = &str> {
    let attributes = object.metadata.get("Attachment@");
    let attributes = attributes.map(|given| given.get(0).unwrap_or(given));
    ["uri", "filename"].into_iter().filter_map(move |name| attributes?.get(name)?.as_str())
}

pub(crate) fn algorithm(object: &DataObject, strict: bool) -> Result<Algorithm, Objection> {
    let Some(name) = object.algorithm.as_deref() else { return Ok(Algorithm::Sha512) };
    Algorithm::parse(name, strict)
        .ok_or_else(|| ("INVALIDE_ALGO", messages::algorithm_unknown(&object.id, name)))
}

pub(crate) fn missing_field(object: &DataObject) -> Option<Objection> {
    let field = match object.kind {
        ObjectKind::Binary if object.attachment.is_none() && uri(object).is_none() => "Uri",
        ObjectKind::Physical if object.metadata.get("PhysicalId").is_none_or(|id| id == "") => {
            "PhysicalId"
        }
        _ => return None,
    };
    Some(("EMPTY_REQUIRED_FIELD", messages::object_field_empty(&object.id, field)))
}

pub(crate) fn digest_fault(
    object: &DataObject,
    algorithm: Algorithm,
    digested: &Digested,
) -> Option<Finding> {
    let name = uri(object).unwrap_or(&object.id);
    match object.digest.as_deref().unwrap_or_default() {
        "" => Some(messages::digest_empty(name, algorithm.name(), digested.computed())),
        written if digested.matches(written) => None,
        written => {
            Some(messages::digest_differs(name, algorithm.name(), written, digested.computed()))
        }
    }
}

pub(crate) fn size_fault(object: &DataObject, size: u64) -> Option<Finding> {
    let declared = object.size.filter(|declared| *declared != size)?;
    Some(messages::size_differs(uri(object).unwrap_or(&object.id), declared, size))
}
