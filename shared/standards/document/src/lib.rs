//! Reads what is inside files: the text and tables of PDF, office, mail, HTML, XML and plain text
//! files, and the pictures of JPEG, PNG and TIFF files.
//!
//! A file is recognised by its bytes, never by its name. A hostile one can still take much time or
//! memory, so the archive calls this crate in a process of its own. This crate is internal to
//! Chartrier.
//!
//! # Example
//!
//! ```
//! let mail = b"From: mayor@town.example\r\nSubject: =?utf-8?q?D=C3=A9cision?=\r\n\r\nVoted.";
//! let document = chartrier_document::read(mail, 1 << 20).expect("a mail");
//! assert_eq!(document.text(), "mayor@town.example\nDécision\nVoted.\n");
//! ```

mod builder;
mod kind;
mod mail;
mod markup;
mod office;
mod pdf;
mod picture;
mod plain;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use builder::Builder;
pub use kind::{HEAD_BYTES, Kind};
pub use mail::attachment;
pub use picture::picture;

/// Why nothing was read from a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Unreadable {
    /// Its format has no reader here.
    Unsupported,
    Damaged,
    Encrypted,
    /// It has no page or attachment of that number.
    NoSuchPart,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum Block {
    Heading(String),
    Paragraph(String),
    /// Rows of cells.
    Table(Vec<Vec<String>>),
}

/// A file that a mail carries.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Attachment {
    pub name: String,
    pub size: u64,
    /// Empty if it has no text that can be read.
    pub blocks: Vec<Block>,
}

/// What a file holds, without its layout.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Document {
    /// The names and decoded values of a mail's main headers.
    pub headers: Vec<(String, String)>,
    pub blocks: Vec<Block>,
    pub attachments: Vec<Attachment>,
    /// How many pictures it is made of.
    pub pictures: u32,
    /// Whether it has more text than was asked for.
    pub is_cut: bool,
}

impl Document {
    /// All its words, a paragraph or a row on each line.
    pub fn text(&self) -> String {
        let mut text = String::new();
        text.extend(self.headers.iter().flat_map(|(_, value)| [value, "\n"]));
        push_blocks(&mut text, &self.blocks);
        for attachment in &self.attachments {
            text.extend([&attachment.name, "\n"]);
            push_blocks(&mut text, &attachment.blocks);
        }
        text
    }
}

fn push_blocks(text: &mut String, blocks: &[Block]) {
    for block in blocks {
        match block {
            Block::Heading(line) | Block::Paragraph(line) => text.extend([line, "\n"]),
            Block::Table(rows) => text.extend(rows.iter().map(|row| row.join("\t") + "\n")),
        }
    }
}

/// Reads a file, up to about `most` bytes of text.
pub fn read(bytes: &[u8], most: usize) -> Result<Document, Unreadable> {
    let mut builder = Builder::new(most);
    let mut document = read_into(bytes, &mut builder, 0)?;
    document.is_cut = builder.is_full();
    Ok(document)
}

/// `depth` counts the mails that the file is attached to.
fn read_into(bytes: &[u8], builder: &mut Builder, depth: usize) -> Result<Document, Unreadable> {
    let mut document = Document::default();
    match Kind::of(bytes).ok_or(Unreadable::Unsupported)? {
        Kind::Mail => return mail::read(bytes, builder, depth),
        Kind::Pdf => pdf::read(bytes, builder)?,
        Kind::Zip => office::read(bytes, builder)?,
        Kind::Compound => return Err(office::why_compound_is_unreadable(bytes)),
        Kind::Markup => markup::read(&plain::decode(bytes), builder),
        Kind::Text => builder.push_lines(&plain::decode(bytes)),
        Kind::Jpeg | Kind::Png => document.pictures = 1,
        Kind::Tiff => document.pictures = picture::count_pages(bytes)?,
    }
    document.blocks = builder.take();
    Ok(document)
}

fn damaged<E>(_: E) -> Unreadable {
    Unreadable::Damaged
}
