//! Takes what describes some units and groups out of a manifest or a reply, and keeps its outline.
//!
//! The result is in UTF-8. Redacting it again with the same ids changes nothing.

use std::collections::HashSet;
use std::io::{self, Read, Write};

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, Writer};

use crate::{seda1, utf8_reader};

const IDENTIFIED: [&[u8]; 4] =
    [b"ArchiveUnit", b"DataObjectGroup", b"BinaryDataObject", b"PhysicalDataObject"];
/// What stays in a redacted unit, group or object, besides those that it encloses.
const KEPT: [&[u8]; 11] = [
    b"ArchiveUnitRefId",
    b"DataObjectReference",
    b"DataObjectGroupId",
    b"DataObjectGroupReferenceId",
    b"DataObjectGroupSystemId",
    b"DataObjectSystemId",
    b"DataObjectVersion",
    b"MessageDigest",
    b"Size",
    b"SystemId",
    b"Content",
];
/// Where a reply repeats the findings of the logbook.
const QUOTING: [&[u8]; 3] = [b"Comment", b"OutcomeDetailMessage", b"EventDetailData"];

fn invalid(error: quick_xml::Error) -> io::Error {
    match error {
        quick_xml::Error::Io(error) => {
            std::sync::Arc::try_unwrap(error).unwrap_or_else(io::Error::other)
        }
        error => io::Error::new(io::ErrorKind::InvalidData, error),
    }
}

/// The id of a unit, a group or an object.
fn id_of(tag: &BytesStart) -> Option<String> {
    IDENTIFIED.contains(&tag.local_name().as_ref()).then_some(())?;
    let id = tag.attributes().flatten().find(|it| it.key.local_name().as_ref() == b"id")?;
    Some(quick_xml::escape::unescape(str::from_utf8(&id.value).ok()?).ok()?.trim().to_owned())
}

pub(crate) fn for_each_event(
    input: impl Read,
    mut visit: impl FnMut(Event) -> io::Result<()>,
) -> io::Result<()> {
    let (mut reader, mut buffer) = (Reader::from_reader(utf8_reader(input)), Vec::new());
    loop {
        match reader.read_event_into(&mut buffer).map_err(invalid)? {
            Event::Eof => return Ok(()),
            event => visit(event)?,
        }
        buffer.clear();
    }
}

/// The manifest's ids for the units and groups that a reply gives these ids of the archive, and
/// for the objects of those groups.
pub fn ids_in_manifest(
    reply: impl Read,
    mut is_wanted: impl FnMut(&str) -> bool,
) -> io::Result<HashSet<String>> {
    let (is_seda1, reply) = seda1::redact::peek(reply)?;
    if is_seda1 {
        return seda1::redact::ids_in_message(reply, is_wanted);
    }
    let (mut ids, mut open, mut in_system_id) = (HashSet::new(), Vec::new(), false);
    for_each_event(reply, |event| {
        match event {
            Event::Start(tag) => {
                in_system_id =
                    matches!(tag.local_name().as_ref(), b"SystemId" | b"DataObjectGroupSystemId");
                open.push(id_of(&tag));
            }
            Event::End(_) => {
                in_system_id = false;
                open.pop();
            }
            Event::Text(id) if in_system_id && is_wanted(String::from_utf8_lossy(&id).trim()) => {
                ids.extend(open.iter().flatten().cloned());
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(ids)
}

#[derive(Clone, Copy, PartialEq)]
enum Treatment {
    Kept,
    /// Only the children that describe nothing stay.
    Redacted,
    /// Only its tags stay.
    Emptied,
    Dropped,
}

/// Copies a manifest or a reply without the descriptions, file names and inline files of these ids.
/// A reply also loses the messages of the operation's own events, which may quote them.
pub fn redact(input: impl Read, output: impl Write, ids: &HashSet<String>) -> io::Result<()> {
    let (is_seda1, input) = seda1::redact::peek(input)?;
    if is_seda1 {
        return seda1::redact::redact(input, output, ids);
    }
    let (mut writer, mut is_reply) = (Writer::new(output), false);
    // For each open element, its treatment and whether it lies in a unit, a group or an object.
    let mut open: Vec<(Treatment, bool)> = Vec::new();
    for_each_event(input, |event| {
        let (parent, in_item) = open.last().copied().unwrap_or((Treatment::Kept, false));
        let is_written = match &event {
            Event::Start(tag) | Event::Empty(tag) => {
                let (name, id) = (tag.local_name().into_inner(), id_of(tag));
                is_reply |= open.is_empty() && name == b"ArchiveTransferReply";
                let treatment = match parent {
                    Treatment::Emptied | Treatment::Dropped => Treatment::Dropped,
                    _ if id.as_ref().is_some_and(|id| ids.contains(id)) => Treatment::Redacted,
                    _ if IDENTIFIED.contains(&name) => Treatment::Kept,
                    Treatment::Redacted if name == b"Content" && !is_reply => Treatment::Emptied,
                    Treatment::Redacted if !KEPT.contains(&name) => Treatment::Dropped,
                    _ if is_reply && !in_item && QUOTING.contains(&name) => Treatment::Dropped,
                    _ => Treatment::Kept,
                };
                if matches!(event, Event::Start(_)) {
                    open.push((treatment, in_item || id.is_some()));
                }
                treatment != Treatment::Dropped
            }
            Event::End(_) => open.pop().is_some_and(|(closed, _)| closed != Treatment::Dropped),
            Event::Text(text) if parent == Treatment::Redacted => text.trim_ascii().is_empty(),
            _ => parent == Treatment::Kept,
        };
        if is_written { writer.write_event(event) } else { Ok(()) }
    })?;
    writer.into_inner().flush()
}
