use std::collections::HashSet;
use std::io::{self, BufRead, BufReader, Read};
use std::sync::Arc;

use chartrier_finding::Finding;
use quick_xml::escape::{resolve_xml_entity, unescape};
use quick_xml::events::{BytesRef, BytesStart, Event as Raw};

use super::{Attribute, Scope, Tag, is_blank};
use crate::limits::MAX_TEXT_BYTES;
use crate::messages;

/// The most prefixes in force at once.
const MAX_PREFIXES: usize = 256;

pub(crate) enum Event {
    Start(Tag),
    /// A piece of text; a run may come in several.
    Text(String),
    Comment(String),
    End,
}

/// Reads well-formed UTF-8 XML with namespaces. A DTD is refused, so no entity is ever fetched or expanded.
pub(crate) struct Events<R> {
    reader: quick_xml::Reader<Counted<R>>,
    buffer: Vec<u8>,
    scopes: Vec<Scope>,
    max_depth: usize,
    root_seen: bool,
}

impl<R: Read> Events<R> {
    pub(crate) fn new(input: R, max_depth: usize) -> Self {
        let mut reader = quick_xml::Reader::from_reader(Counted {
            input: BufReader::new(input),
            line: 1,
            run: 0,
        });
        reader.config_mut().expand_empty_elements = true;
        reader.config_mut().check_comments = true;
        Self { reader, buffer: Vec::new(), scopes: Vec::new(), max_depth, root_seen: false }
    }

    pub(crate) fn next(&mut self) -> Result<Option<Event>, Finding> {
        let mut buffer = std::mem::take(&mut self.buffer);
        let event =
            self.read(&mut buffer).map_err(|finding| finding.at_line(self.reader.get_ref().line));
        self.buffer = buffer;
        event
    }

    fn read(&mut self, buffer: &mut Vec<u8>) -> Result<Option<Event>, Finding> {
        loop {
            buffer.clear();
            let line = self.reader.get_ref().line;
            let text = match self.reader.read_event_into(buffer).map_err(messages::xml_malformed)? {
                Raw::Start(start) => {
                    return self.open(&start, line).map(|tag| Some(Event::Start(tag)));
                }
                Raw::End(_) => {
                    self.reader.get_mut().run = 0;
                    self.scopes.pop();
                    return Ok(Some(Event::End));
                }
                Raw::Text(text) => characters(&text)?,
                Raw::CData(text) => characters(&text)?,
                Raw::GeneralRef(reference) => resolve(&reference)?,
                Raw::Comment(text) => return Ok(Some(Event::Comment(characters(&text)?))),
                Raw::DocType(_) => return Err(messages::xml_doctype()),
                Raw::Eof if self.root_seen && self.scopes.is_empty() => return Ok(None),
                Raw::Eof => return Err(messages::xml_cut_short()),
                Raw::Empty(_) | Raw::Decl(_) | Raw::PI(_) => continue,
            };
            if !self.scopes.is_empty() {
                return Ok(Some(Event::Text(text)));
            }
            if !is_blank(&text) {
                return Err(messages::xml_outside_root());
            }
        }
    }

    fn open(&mut self, start: &BytesStart, line: u64) -> Result<Tag, Finding> {
        if self.scopes.len() >= self.max_depth {
            return Err(messages::profile_too_deep(self.max_depth));
        }
        if self.root_seen && self.scopes.is_empty() {
            return Err(messages::xml_outside_root());
        }
        self.root_seen = true;
        self.reader.get_mut().run = 0;
        let mut scope = self.scopes.last().cloned().unwrap_or_default();
        let pairs = attributes(start, &mut scope)?;
        let expand = |written: &str, default| {
            scope.expand(written, default).ok_or_else(|| messages::xml_unknown_prefix(written))
        };
        let attributes = pairs
            .into_iter()
            .map(|(written, value)| Ok(Attribute { name: expand(&written, "")?, written, value }))
            .collect::<Result<_, Finding>>()?;
        let written = characters(start.name().as_ref())?;
        let name = expand(&written, scope.namespace("").unwrap_or(""))?;
        self.scopes.push(scope.clone());
        Ok(Tag { name, written, attributes, scope, line })
    }
}

/// The attributes of a tag; its namespace declarations go to `scope`.
fn attributes(start: &BytesStart, scope: &mut Scope) -> Result<Vec<(String, String)>, Finding> {
    let (mut pairs, mut seen) = (Vec::new(), HashSet::new());
    // The reader's own check for duplicates takes quadratic time.
    for attribute in start.attributes().with_checks(false) {
        let attribute = attribute.map_err(messages::xml_malformed)?;
        let written = characters(attribute.key.as_ref())?;
        if !seen.insert(attribute.key) {
            return Err(messages::xml_repeated_attribute(written));
        }
        let spaced = characters(&attribute.value)?.replace(['\t', '\n'], " ");
        let value = unescape(&spaced).map_err(messages::xml_malformed)?.into_owned();
        match written.strip_prefix("xmlns:").or((written == "xmlns").then_some("")) {
            Some(_) if scope.0.len() >= MAX_PREFIXES => {
                return Err(messages::xml_too_many_prefixes(MAX_PREFIXES));
            }
            Some(prefix) => drop(Arc::make_mut(&mut scope.0).insert(prefix.into(), value)),
            None => pairs.push((written, value)),
        }
    }
    Ok(pairs)
}

fn characters(bytes: &[u8]) -> Result<String, Finding> {
    let text = std::str::from_utf8(bytes).map_err(|_| messages::profile_encoding("UTF-8"))?;
    Ok(if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.into()
    })
}

fn resolve(reference: &BytesRef) -> Result<String, Finding> {
    if let Some(character) = reference.resolve_char_ref().map_err(messages::xml_malformed)? {
        return Ok(character.into());
    }
    let name = characters(reference)?;
    resolve_xml_entity(&name)
        .map(str::to_owned)
        .ok_or_else(|| messages::xml_malformed(format!("&{name};")))
}

/// Counts lines, and the bytes since the last tag.
struct Counted<R> {
    input: BufReader<R>,
    line: u64,
    run: usize,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R: Read> BufRead for Counted<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.run > MAX_TEXT_BYTES {
            return Err(io::Error::other(format!(
                "a tag or text is longer than {} MiB",
                MAX_TEXT_BYTES >> 20
            )));
        }
        self.input.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.line +=
            self.input.buffer().iter().take(count).filter(|byte| **byte == b'\n').count() as u64;
        self.run += count;
        self.input.consume(count);
    }
}
