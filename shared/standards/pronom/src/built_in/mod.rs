//! The formats that are known without any import.
//!
//! In the tables, a format is a line `PUID | name | version | MIME type | extensions | lesser PUIDs`.
//! Each indented line below it is one way to identify it:
//!
//! - `bytes A and B`: sequences in PRONOM's notation, from the start of the data, or up to its end
//!   if they end with `$`;
//! - `zip` or `ole2`, then parts joined by `with`: a path, perhaps followed by `=` and sequences.

use std::sync::LazyLock;

use crate::file::{ContainerKind, Part, Rule};
use crate::pattern::{Gap, Sequence, Signature, parse_steps};
use crate::{ContainerFile, Format, SignatureFile};

const TABLES: [&str; 3] =
    [include_str!("documents.txt"), include_str!("office.txt"), include_str!("media.txt")];
const DATE_CREATED: &str = "2026-12-18T00:00:00";

static BUILT_IN: LazyLock<(SignatureFile, ContainerFile)> = LazyLock::new(|| {
    let date_created = DATE_CREATED.to_owned();
    let mut file = SignatureFile { version: 0, date_created, formats: vec![], signatures: vec![] };
    let mut rules = Vec::new();
    for line in TABLES.iter().flat_map(|table| table.lines()) {
        let is_read = line.is_empty() || read_line(line, &mut file, &mut rules).is_some();
        assert!(is_read, "a line of the built-in formats is malformed: {line}");
    }
    (file, ContainerFile { version: 0, rules })
});

impl SignatureFile {
    /// The commonest formats, under their PRONOM identifiers.
    pub fn built_in() -> Self {
        BUILT_IN.0.clone()
    }
}

impl ContainerFile {
    /// Rules for the commonest zip and OLE2 formats. They serve with any signature file.
    pub fn built_in() -> Self {
        BUILT_IN.1.clone()
    }
}

fn read_line(line: &str, file: &mut SignatureFile, rules: &mut Vec<Rule>) -> Option<()> {
    let Some(way) = line.strip_prefix("  ") else {
        file.formats.push(format(line)?);
        return Some(());
    };
    let position = file.formats.len().checked_sub(1)?;
    let (kind, text) = match way.split_once(' ')? {
        ("zip", text) => (ContainerKind::Zip, text),
        ("ole2", text) => (ContainerKind::Ole2, text),
        ("bytes", text) => {
            file.signatures.push((signature(text)?, vec![position]));
            return Some(());
        }
        _ => return None,
    };
    let parts = text.split(" with ").map(part).collect::<Option<_>>()?;
    rules.push(Rule { kind, puids: vec![file.formats[position].puid.clone()], parts });
    Some(())
}

fn format(line: &str) -> Option<Format> {
    let fields: Vec<_> = line.split('|').map(str::trim).collect();
    let [puid, name, version, mime_type, extensions, lesser] = fields.try_into().ok()?;
    let optional = |field: &str| (!field.is_empty()).then(|| field.to_owned());
    let words = |field: &str| field.split_whitespace().map(str::to_owned).collect();
    Some(Format {
        puid: optional(puid)?,
        name: optional(name)?,
        version: optional(version),
        mime_type: optional(mime_type),
        extensions: words(extensions),
        has_priority_over: words(lesser),
    })
}

fn part(text: &str) -> Option<Part> {
    Some(match text.split_once(" = ") {
        Some((path, text)) => Part { path: path.to_owned(), signatures: vec![signature(text)?] },
        None => Part { path: text.to_owned(), signatures: Vec::new() },
    })
}

fn signature(text: &str) -> Option<Signature> {
    let sequence = |text: &str| match text.strip_suffix('$') {
        Some(text) => parse_steps(&format!("* {text}")).map(|(steps, end)| Sequence { steps, end }),
        None => parse_steps(text).map(|(steps, _)| Sequence { steps, end: Gap::ANY }),
    };
    text.split(" and ").map(sequence).collect()
}
