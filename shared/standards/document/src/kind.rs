//! Recognises a file by its first bytes.

use crate::plain;

/// How much of a file tells its kind.
pub const HEAD_BYTES: usize = 16 << 10;
/// A PDF's signature may come after this many bytes.
const PDF_MARGIN: usize = 1024;
#[rustfmt::skip]
const MAIL_HEADERS: [&str; 9] = [
    "from", "to", "subject", "date", "message-id", "mime-version", "received", "return-path",
    "content-type",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Pdf,
    /// Perhaps an office file.
    Zip,
    /// An older office file, or an encrypted one.
    Compound,
    Mail,
    /// HTML or XML.
    Markup,
    Text,
    Jpeg,
    Png,
    Tiff,
}

impl Kind {
    /// `None` for a format that has no reader here.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        let head = &bytes[..bytes.len().min(HEAD_BYTES)];
        Some(match head {
            [b'%', b'P', b'D', b'F', b'-', ..] => Self::Pdf,
            [b'P', b'K', 3, 4, ..] => Self::Zip,
            [0xd0, 0xcf, 0x11, 0xe0, ..] => Self::Compound,
            [0xff, 0xd8, 0xff, ..] => Self::Jpeg,
            [0x89, b'P', b'N', b'G', ..] => Self::Png,
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Self::Tiff,
            _ => return Self::of_text(&plain::decode(head)),
        })
    }

    fn of_text(text: &str) -> Option<Self> {
        let controls = text.chars().filter(|c| c.is_control() && !c.is_whitespace()).count();
        let start = text.trim_start();
        let margin = &text[..text.floor_char_boundary(PDF_MARGIN)];
        if is_mail(text) {
            Some(Self::Mail)
        } else if margin.contains("%PDF-") && text.contains(" obj") {
            Some(Self::Pdf)
        } else if text.contains('\0') || controls > 1 + text.len() / 50 {
            None
        } else if start.starts_with("{\\rtf") || start.starts_with("%!PS") {
            // Their words are encoded, so what looks like text is commands.
            None
        } else {
            let is_tag =
                |rest: &str| rest.starts_with(|c: char| c.is_alphabetic() || "?!".contains(c));
            Some(if start.strip_prefix('<').is_some_and(is_tag) {
                Self::Markup
            } else {
                Self::Text
            })
        }
    }
}

/// It starts with a header, and has two of the usual ones before its first empty line.
fn is_mail(text: &str) -> bool {
    fn name(line: &str) -> Option<&str> {
        let (name, _) = line.split_once(':')?;
        name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'-').then_some(name)
    }
    let lines = || text.lines().take_while(|line| !line.is_empty());
    let is_usual = |name: &&str| MAIL_HEADERS.iter().any(|usual| usual.eq_ignore_ascii_case(name));
    lines().next().is_some_and(|first| name(first).is_some() || first.starts_with("From "))
        && lines().filter_map(name).filter(is_usual).count() >= 2
}
