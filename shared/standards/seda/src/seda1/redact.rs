//! Takes destroyed descriptions out of a message or its reply. Each part keeps its tags, so that
//! the others keep their numbers.

use std::collections::HashSet;
use std::io::{self, Cursor, Read, Write};

use quick_xml::Writer;
use quick_xml::events::{BytesStart, Event};

use super::message::{HEAD_BYTES, is_part, part_id};
use super::reply::IDENTIFIERS;
use super::{Message, Root};
use crate::redact::for_each_event;
use crate::xml::Node;

/// Whether a file is in SEDA 1.0 or 0.2, and a reader of all of it.
pub(crate) fn peek(mut input: impl Read) -> io::Result<(bool, impl Read)> {
    let mut head = Vec::new();
    input.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
    Ok((Root::of(&head[..])?.version.is_some(), Cursor::new(head).chain(input)))
}

fn local_name(tag: &BytesStart) -> String {
    String::from_utf8_lossy(tag.local_name().into_inner()).into_owned()
}

/// The id that a reply gives a part.
fn id_in_reply(tag: &BytesStart) -> Option<String> {
    Some(String::from_utf8_lossy(&tag.try_get_attribute("Id").ok()??.value).into_owned())
}

pub(crate) fn ids_in_message(
    reply: impl Read,
    mut is_wanted: impl FnMut(&str) -> bool,
) -> io::Result<HashSet<String>> {
    let (mut ids, mut open) = (HashSet::new(), Vec::new());
    for_each_event(reply, |event| {
        match (event, open.as_slice()) {
            (Event::Start(tag), _) => open.push((local_name(&tag), id_in_reply(&tag))),
            (Event::End(_), _) => drop(open.pop()),
            (Event::Text(text), [.., (_, Some(part)), (name, _)])
                if IDENTIFIERS.contains(&name.as_str())
                    && is_wanted(String::from_utf8_lossy(&text).trim()) =>
            {
                ids.insert(part.clone());
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(ids)
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// The root, or a part that is kept.
    Holder,
    Destroyed,
    Kept,
    /// Only its name stays.
    Emptied,
    Dropped,
}

/// The ranks of the header's `Integrity` elements that name a destroyed document.
fn destroyed_digests(root: &Node, ids: &HashSet<String>) -> HashSet<usize> {
    let destroyed = root.all_parts().filter(|part| part.id().is_some_and(|id| ids.contains(id)));
    let keys: HashSet<_> = destroyed.flat_map(Node::document_keys).collect();
    let listed = root.children.iter().filter(|child| child.name == "Integrity").zip(1..);
    let is_named =
        |one: &Node| one.value_at(&["UnitIdentifier"]).is_some_and(|it| keys.contains(it));
    listed.filter(|(one, _)| is_named(one)).map(|(_, rank)| rank).collect()
}

pub(crate) fn redact(
    mut input: impl Read,
    output: impl Write,
    ids: &HashSet<String>,
) -> io::Result<()> {
    let mut bytes = Vec::new();
    input.read_to_end(&mut bytes)?;
    let is_reply = !Root::of(&bytes[..])?.is_transfer;
    let mut digests = HashSet::new();
    if !is_reply {
        let unreadable = |finding| io::Error::new(io::ErrorKind::InvalidData, finding);
        digests = destroyed_digests(&Message::read(&bytes[..])?.map_err(unreadable)?.root, ids);
    }
    let (mut parts, mut listed) = (0, 0);
    let mut role_of = |tag: &BytesStart, open: &[Role]| match (open, local_name(tag).as_str()) {
        ([], _) => Role::Holder,
        ([.., Role::Holder | Role::Destroyed], name) if is_part(name) => {
            parts += 1;
            let id = if is_reply { id_in_reply(tag) } else { Some(part_id(parts)) };
            if id.is_some_and(|id| ids.contains(&id)) { Role::Destroyed } else { Role::Holder }
        }
        ([_], "Comment") if is_reply => Role::Dropped,
        ([_], "Integrity") => {
            listed += 1;
            if digests.contains(&listed) { Role::Dropped } else { Role::Kept }
        }
        ([.., Role::Destroyed], "Name" | "Attachment") => Role::Emptied,
        ([.., Role::Destroyed], name) if is_reply || matches!(name, "Integrity" | "Size") => {
            Role::Kept
        }
        ([.., Role::Holder | Role::Kept], _) => Role::Kept,
        _ => Role::Dropped,
    };
    let (mut writer, mut open) = (Writer::new(output), Vec::new());
    for_each_event(&bytes[..], |mut event| {
        let is_start = matches!(event, Event::Start(_));
        let is_written = match (&mut event, open.last().copied()) {
            (Event::Start(tag) | Event::Empty(tag), _) => {
                let role = role_of(tag, &open);
                if role == Role::Emptied {
                    keep_only_namespaces(tag);
                }
                open.extend(is_start.then_some(role));
                role != Role::Dropped
            }
            (Event::End(_), _) => open.pop() != Some(Role::Dropped),
            (Event::Text(text), Some(Role::Destroyed)) => text.trim_ascii().is_empty(),
            (_, parent) => matches!(parent, None | Some(Role::Holder | Role::Kept)),
        };
        if is_written { writer.write_event(event) } else { Ok(()) }
    })?;
    writer.into_inner().flush()
}

fn keep_only_namespaces(tag: &mut BytesStart) {
    let whole = tag.to_owned();
    let bindings =
        whole.attributes().flatten().filter(|it| it.key.as_namespace_binding().is_some());
    tag.clear_attributes().extend_attributes(bindings);
}
