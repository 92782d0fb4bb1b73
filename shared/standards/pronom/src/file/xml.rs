//! A signature file as a tree of elements that know their place.

use std::borrow::Cow;
use std::str::FromStr;

use chartrier_finding::Finding;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use crate::messages;

const MAX_FILE_BYTES: usize = 64 << 20;
const MAX_ELEMENTS: usize = 1_000_000;
const MAX_DEPTH: usize = 32;
const MAX_ATTRIBUTES: usize = 64;
const MAX_FINDINGS: usize = 100;

#[derive(Default)]
pub(super) struct Element {
    pub(super) name: String,
    attributes: Vec<(String, String)>,
    text: String,
    children: Vec<Element>,
    line: u64,
}

impl Element {
    pub(super) fn text(&self) -> &str {
        self.text.trim()
    }

    pub(super) fn children<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    /// The `name` elements inside the `list` elements.
    pub(super) fn items<'a>(
        &'a self,
        list: &'a str,
        name: &'a str,
    ) -> impl Iterator<Item = &'a Self> {
        self.children(list).flat_map(move |list| list.children(name))
    }

    pub(super) fn child<'a>(&'a self, name: &'a str) -> Result<&'a Self, Finding> {
        self.children(name).next().ok_or_else(|| self.fault(messages::signature_part_missing(name)))
    }

    /// An attribute that is present and not blank.
    pub(super) fn optional(&self, name: &str) -> Option<&str> {
        let (_, value) = self.attributes.iter().find(|(known, _)| known == name)?;
        Some(value.trim()).filter(|value| !value.is_empty())
    }

    pub(super) fn required(&self, name: &str) -> Result<&str, Finding> {
        self.optional(name).ok_or_else(|| self.fault(messages::signature_part_missing(name)))
    }

    pub(super) fn parsed<T: FromStr>(&self, name: &str) -> Result<T, Finding> {
        self.required(name)?.parse().map_err(|_| self.invalid(name))
    }

    pub(super) fn number_or(&self, name: &str, default: usize) -> Result<usize, Finding> {
        self.optional(name).map_or(Ok(default), |_| self.parsed(name))
    }

    pub(super) fn invalid(&self, name: &str) -> Finding {
        self.fault(messages::signature_value_invalid(name, self.optional(name).unwrap_or("")))
    }

    pub(super) fn fault(&self, finding: Finding) -> Finding {
        finding.at_line(self.line).at_field(&self.name)
    }
}

/// The first faults of a file.
#[derive(Default)]
pub(super) struct Faults(Vec<Finding>);

impl Faults {
    pub(super) fn add(&mut self, finding: Finding) {
        if self.0.len() < MAX_FINDINGS {
            self.0.push(finding);
        }
    }

    pub(super) fn note<T>(&mut self, result: Result<T, Finding>) -> Option<T> {
        result.map_err(|finding| self.add(finding)).ok()
    }

    pub(super) fn or<T>(mut self, value: T) -> Result<T, Vec<Finding>> {
        self.0.sort_by_key(|finding| finding.place.line);
        if self.0.is_empty() { Ok(value) } else { Err(self.0) }
    }
}

/// Reads the whole tree, or with `root_only` no more than the root's start tag.
pub(super) fn parse(bytes: &[u8], root_only: bool) -> Result<Element, Finding> {
    if bytes.len() > MAX_FILE_BYTES {
        return Err(messages::signature_file_too_large(MAX_FILE_BYTES, MAX_ELEMENTS, MAX_DEPTH));
    }
    let text = decode(bytes)?;
    let mut reader = Reader::from_str(&text);
    reader.config_mut().expand_empty_elements = true;
    let (mut tree, mut line, mut counted) = (Tree::default(), 1, 0);
    loop {
        let position = (reader.buffer_position() as usize).min(text.len());
        line += line_ends(text.as_bytes(), counted..position);
        counted = position;
        let event = reader.read_event().map_err(messages::signature_file_not_xml);
        if event.and_then(|event| tree.take(event, line)).map_err(|fault| fault.at_line(line))? {
            return tree.root.ok_or_else(|| messages::signature_file_unknown().at_line(1));
        }
        if let Some(root) = tree.open.pop_if(|_| root_only) {
            return Ok(root);
        }
    }
}

fn line_ends(text: &[u8], range: std::ops::Range<usize>) -> u64 {
    let ends_line = |&at: &usize| match text[at] {
        b'\r' => text.get(at + 1) != Some(&b'\n'),
        byte => byte == b'\n',
    };
    range.filter(ends_line).count() as u64
}

#[derive(Default)]
struct Tree {
    open: Vec<Element>,
    root: Option<Element>,
    elements: usize,
}

impl Tree {
    /// Adds an event to the tree, and tells whether it was the last.
    fn take(&mut self, event: Event, line: u64) -> Result<bool, Finding> {
        match event {
            Event::Start(_) if self.root.is_some() => {
                return Err(messages::signature_file_unknown());
            }
            Event::Start(tag) => self.start(&tag, line)?,
            Event::End(_) => match (self.open.pop(), self.open.last_mut()) {
                // DROID's own search tables, of no use here, are half of a file.
                (Some(element), _) if element.name.ends_with("Shift") => {}
                (Some(element), Some(parent)) => parent.children.push(element),
                (root, _) => self.root = root,
            },
            Event::Text(text) => self.text(&String::from_utf8_lossy(&text)),
            Event::CData(text) => self.text(&String::from_utf8_lossy(&text)),
            Event::GeneralRef(name) => {
                let reference = format!("&{};", String::from_utf8_lossy(&name));
                self.text(&unescape(&reference).map_err(messages::signature_file_not_xml)?);
            }
            Event::DocType(_) => return Err(messages::signature_file_has_dtd()),
            Event::Eof if self.open.is_empty() => return Ok(true),
            Event::Eof => return Err(messages::signature_file_truncated()),
            _ => {}
        }
        Ok(false)
    }

    fn start(&mut self, tag: &BytesStart, line: u64) -> Result<(), Finding> {
        let too_large =
            || messages::signature_file_too_large(MAX_FILE_BYTES, MAX_ELEMENTS, MAX_DEPTH);
        self.elements += 1;
        if self.elements > MAX_ELEMENTS || self.open.len() == MAX_DEPTH {
            return Err(too_large());
        }
        let owned = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let mut element =
            Element { name: owned(tag.local_name().as_ref()), line, ..Element::default() };
        for attribute in tag.attributes() {
            if element.attributes.len() == MAX_ATTRIBUTES {
                return Err(too_large());
            }
            let attribute = attribute.map_err(messages::signature_file_not_xml)?;
            let value = String::from_utf8_lossy(&attribute.value);
            let value = unescape(&value).map_err(messages::signature_file_not_xml)?;
            element.attributes.push((owned(attribute.key.as_ref()), value.into_owned()));
        }
        self.open.push(element);
        Ok(())
    }

    fn text(&mut self, text: &str) {
        if let Some(element) = self.open.last_mut().filter(|element| element.children.is_empty()) {
            element.text.push_str(text);
        }
    }
}

/// Decodes by the byte-order mark, else by the declaration, else as UTF-8.
fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Finding> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| match bytes {
        [b'<', 0, ..] => (UTF_16LE, 0),
        [0, b'<', ..] => (UTF_16BE, 0),
        _ => (declared_encoding(bytes).unwrap_or(UTF_8), 0),
    });
    let (text, is_malformed) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if is_malformed {
        let valid = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
        let line = 1 + line_ends(text.as_bytes(), 0..valid);
        return Err(messages::signature_file_encoding(encoding.name()).at_line(line));
    }
    Ok(text)
}

fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let Ok(Event::Decl(declaration)) = Reader::from_reader(bytes).read_event() else { return None };
    // A declaration that can be read byte by byte is not in UTF-16, whatever it says.
    Encoding::for_label(&declaration.encoding()?.ok()?).map(Encoding::output_encoding)
}
