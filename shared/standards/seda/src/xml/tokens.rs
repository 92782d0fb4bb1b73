//! Start tags, end tags and the text between them, from a document that is checked to be well formed.

use std::io::{self, BufRead, Read};
use std::rc::Rc;

use chartrier_finding::Finding;
use quick_xml::escape::{resolve_xml_entity, unescape};
use quick_xml::events::{BytesRef, BytesStart, Event};

use super::namespaces::{Namespaces, split_name};
use super::{Attributes, LINE_MARK, is_allowed, is_space, trim};
use crate::limits::{MAX_ATTRIBUTES, MAX_NAME_BYTES, MAX_TEXT_BYTES};
use crate::messages;

/// Why a document cannot be read further.
pub(crate) enum Stop {
    Io(io::Error),
    NotXml(Finding),
    OverLimit(Finding),
}

impl From<Finding> for Stop {
    fn from(finding: Finding) -> Self {
        Self::NotXml(finding)
    }
}

pub(crate) enum Token {
    Start,
    End,
    EndOfDocument,
}

/// What was read last.
pub(crate) struct Current {
    /// The text before the tag.
    pub text: String,
    pub name: String,
    pub attributes: Attributes,
    pub line: u64,
    marked_line: Option<u64>,
    prefixes: Namespaces,
    /// The namespace of each open element.
    open: Vec<Rc<str>>,
    has_root: bool,
}

pub(crate) struct Tokens<R> {
    reader: quick_xml::Reader<Counter<R>>,
    buffer: Vec<u8>,
    pub current: Current,
}

impl<R: BufRead> Tokens<R> {
    pub(crate) fn new(input: R) -> Self {
        let mut reader =
            quick_xml::Reader::from_reader(Counter { input, line: 1, bytes_since_tag: 0 });
        reader.config_mut().expand_empty_elements = true;
        reader.config_mut().check_comments = true;
        let current = Current {
            text: String::new(),
            name: String::new(),
            attributes: Attributes::new(),
            line: 1,
            marked_line: None,
            prefixes: Namespaces::new(),
            open: Vec::new(),
            has_root: false,
        };
        Self { reader, buffer: Vec::new(), current }
    }

    pub(crate) fn next(&mut self) -> Result<Token, Stop> {
        self.current.text.clear();
        self.reader.get_mut().bytes_since_tag = 0;
        loop {
            self.buffer.clear();
            self.current.line = self.current.marked_line.unwrap_or(self.reader.get_ref().line);
            let is_first = self.reader.buffer_position() == 0;
            let event = match self.reader.read_event_into(&mut self.buffer) {
                Ok(event) => event,
                Err(error) => return Err(self.explain(error)),
            };
            if let Some(token) = self.current.accept(event, is_first)? {
                return Ok(token);
            }
        }
    }

    fn explain(&mut self, error: quick_xml::Error) -> Stop {
        let quick_xml::Error::Io(error) = error else {
            return Stop::NotXml(messages::xml_malformed(error));
        };
        let counter = self.reader.get_ref();
        if counter.bytes_since_tag > MAX_TEXT_BYTES {
            return Stop::OverLimit(messages::xml_text_too_long(MAX_TEXT_BYTES >> 20));
        }
        self.current.line = counter.line;
        match error.get_ref().and_then(|inner| inner.downcast_ref::<Finding>()) {
            Some(finding) if finding.code.starts_with("XML_") => Stop::NotXml(finding.clone()),
            _ => Stop::Io(
                std::sync::Arc::try_unwrap(error)
                    .unwrap_or_else(|shared| io::Error::new(shared.kind(), shared)),
            ),
        }
    }
}

impl Current {
    /// The namespace of the element that has just started.
    pub(crate) fn namespace(&self) -> &str {
        self.open.last().map_or("", |namespace| namespace)
    }

    fn accept(&mut self, event: Event, is_first: bool) -> Result<Option<Token>, Stop> {
        let is_outside = self.open.is_empty();
        match event {
            Event::Start(_) | Event::Empty(_) if is_outside && self.has_root => {
                Err(messages::xml_second_root())?
            }
            Event::Start(tag) | Event::Empty(tag) => {
                return self.start(&tag).map(|()| Some(Token::Start));
            }
            Event::End(_) => {
                self.prefixes.leave(self.open.len().max(1));
                self.open.pop();
                return Ok(Some(Token::End));
            }
            Event::Text(text) if is_outside && utf8(&text)?.chars().all(is_space) => {}
            Event::Text(_) | Event::CData(_) | Event::GeneralRef(_) if is_outside => {
                Err(messages::xml_text_outside())?
            }
            Event::Text(text) => self.push_text(&text)?,
            Event::CData(text) => self.push_text(&text)?,
            Event::GeneralRef(reference) => self.push_reference(&reference)?,
            Event::DocType(_) => Err(messages::xml_doctype())?,
            Event::Decl(declaration) if is_first => {
                drop(declaration.version().map_err(messages::xml_malformed)?)
            }
            Event::Decl(_) => Err(messages::xml_late_declaration())?,
            Event::PI(mark) if mark.target() == LINE_MARK.as_bytes() => {
                self.marked_line = trim(utf8(mark.content())?).parse().ok();
            }
            Event::Comment(_) | Event::PI(_) => {}
            Event::Eof if is_outside && self.has_root => return Ok(Some(Token::EndOfDocument)),
            Event::Eof if is_outside => Err(messages::xml_empty())?,
            Event::Eof => Err(messages::xml_truncated())?,
        }
        Ok(None)
    }

    fn push_text(&mut self, bytes: &[u8]) -> Result<(), Finding> {
        let text = utf8(bytes)?;
        let is_unusual = |byte: u8| {
            (byte < b' ') & (byte != b'\n') & (byte != b'\t') | (byte == 0xEF) | (byte == b']')
        };
        if !bytes.iter().fold(false, |any, byte| any | is_unusual(*byte)) {
            self.text.push_str(text);
            return Ok(());
        }
        check_characters(text)?;
        if text.contains("]]>") {
            return Err(messages::xml_malformed("]]>"));
        }
        let mut lines = text.split('\r');
        self.text.extend(lines.next());
        for line in lines {
            self.text.extend(["\n", line.strip_prefix('\n').unwrap_or(line)]);
        }
        Ok(())
    }

    fn push_reference(&mut self, reference: &BytesRef) -> Result<(), Finding> {
        let name = utf8(reference)?;
        match reference.resolve_char_ref().map_err(messages::xml_malformed)? {
            Some(character) if is_allowed(character) => self.text.push(character),
            Some(character) => return Err(forbidden(character)),
            None => self
                .text
                .push_str(resolve_xml_entity(name).ok_or_else(|| messages::xml_entity(name))?),
        }
        Ok(())
    }

    fn start(&mut self, tag: &BytesStart) -> Result<(), Stop> {
        self.has_root = true;
        self.attributes.clear();
        if !tag.attributes_raw().is_empty() {
            self.read_attributes(tag)?;
        }
        let (prefix, name) = split_name(utf8(tag.name().into_inner())?)?;
        name.clone_into(&mut self.name);
        let namespace = self.prefixes.resolve(prefix)?.clone();
        if self
            .open
            .last()
            .is_some_and(|parent| !Rc::ptr_eq(parent, &namespace) && *parent != namespace)
        {
            self.attributes.push(("xmlns".into(), namespace.to_string()));
        }
        self.open.push(namespace);
        Ok(())
    }

    fn read_attributes(&mut self, tag: &BytesStart) -> Result<(), Stop> {
        for (count, attribute) in tag.attributes().enumerate() {
            if count.max(self.prefixes.count()) >= MAX_ATTRIBUTES {
                return Err(Stop::OverLimit(messages::xml_too_many_attributes(MAX_ATTRIBUTES)));
            }
            let attribute = attribute.map_err(messages::xml_malformed)?;
            let (name, value) =
                (utf8(attribute.key.into_inner())?, attribute_value(&attribute.value)?);
            match split_name(name)? {
                ("", "xmlns") | ("xmlns", _) if value.len() > MAX_NAME_BYTES => {
                    Err(messages::xml_name_too_long(MAX_NAME_BYTES))?
                }
                ("", "xmlns") => self.prefixes.bind("", trim(&value), self.open.len() + 1),
                ("xmlns", prefix) => self.prefixes.bind(prefix, trim(&value), self.open.len() + 1),
                _ => self.attributes.push((name.to_owned(), value)),
            }
        }
        Ok(self.prefixes.settle(&mut self.attributes)?)
    }
}

fn attribute_value(bytes: &[u8]) -> Result<String, Finding> {
    let raw = utf8(bytes)?;
    if bytes.iter().all(|byte| (b' '..0xEF).contains(byte) && !matches!(byte, b'&' | b'<')) {
        return Ok(raw.to_owned());
    }
    if raw.contains('<') {
        return Err(messages::xml_malformed("<"));
    }
    let spaced = raw.replace("\r\n", " ").replace(is_space, " ");
    let value = unescape(&spaced).map_err(messages::xml_malformed)?;
    check_characters(&value)?;
    Ok(value.into_owned())
}

fn utf8(bytes: &[u8]) -> Result<&str, Finding> {
    str::from_utf8(bytes).map_err(messages::xml_malformed)
}

pub(crate) fn check_characters(text: &str) -> Result<(), Finding> {
    text.chars()
        .find(|character| !is_allowed(*character))
        .map_or(Ok(()), |character| Err(forbidden(character)))
}

fn forbidden(character: char) -> Finding {
    messages::xml_forbidden_character(format_args!("U+{:04X}", u32::from(character)))
}

/// Counts lines, and stops the parser before it holds an endless text.
struct Counter<R> {
    input: R,
    line: u64,
    bytes_since_tag: usize,
}

impl<R: BufRead> BufRead for Counter<R> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.bytes_since_tag > MAX_TEXT_BYTES {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.input.fill_buf()
    }

    #[inline]
    fn consume(&mut self, amount: usize) {
        if amount > 0
            && let Some(bytes) = self.input.fill_buf().ok().and_then(|bytes| bytes.get(..amount))
        {
            self.line += bytes.iter().filter(|byte| **byte == b'\n').count() as u64;
        }
        self.bytes_since_tag += amount;
        self.input.consume(amount);
    }
}

impl<R: BufRead> Read for Counter<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
