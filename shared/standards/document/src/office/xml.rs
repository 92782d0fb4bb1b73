//! Walks through a part of an office file, by the local names of its elements.

use std::io::BufRead;

use quick_xml::Reader;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};

use crate::builder::Builder;
use crate::{Unreadable, damaged};

pub(super) enum Step<'a> {
    Open(&'a [u8], &'a BytesStart<'a>),
    Close(&'a [u8]),
    Text(&'a str),
}

/// The elements named in `skipped` are left out, with all that they hold.
pub(super) fn walk(
    part: impl BufRead,
    skipped: &[&[u8]],
    builder: &mut Builder,
    mut visit: impl FnMut(Step, &mut Builder),
) -> Result<(), Unreadable> {
    let (mut reader, mut buffer, mut hidden) = (Reader::from_reader(part), Vec::new(), 0_usize);
    reader.config_mut().expand_empty_elements = true;
    while !builder.is_full() {
        buffer.clear();
        match reader.read_event_into(&mut buffer).map_err(damaged)? {
            Event::Eof => break,
            Event::Start(tag) if hidden > 0 || skipped.contains(&tag.local_name().as_ref()) => {
                hidden += 1;
            }
            Event::End(_) if hidden > 0 => hidden -= 1,
            _ if hidden > 0 => {}
            Event::Start(tag) => visit(Step::Open(tag.local_name().as_ref(), &tag), builder),
            Event::End(tag) => visit(Step::Close(tag.local_name().as_ref()), builder),
            Event::Text(text) => visit(Step::Text(&String::from_utf8_lossy(&text)), builder),
            Event::CData(text) => visit(Step::Text(&String::from_utf8_lossy(&text)), builder),
            Event::GeneralRef(entity) => {
                let named = resolve_predefined_entity(&String::from_utf8_lossy(&entity));
                let numbered = entity.resolve_char_ref().ok().flatten().map(String::from);
                visit(Step::Text(numbered.as_deref().or(named).unwrap_or(" ")), builder);
            }
            _ => {}
        }
    }
    Ok(())
}

pub(super) fn attribute(tag: &BytesStart, name: &[u8]) -> Option<String> {
    let found = tag.attributes().flatten().find(|it| it.key.local_name().as_ref() == name)?;
    quick_xml::escape::unescape(&String::from_utf8_lossy(&found.value)).ok().map(String::from)
}
