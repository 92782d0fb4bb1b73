//! Word and PowerPoint files, which name their paragraphs and tables alike.

use super::Package;
use super::xml::{Step, attribute, walk};
use crate::Unreadable;
use crate::builder::Builder;

#[rustfmt::skip]
const PARTS: [&str; 9] = [
    "word/header", "word/document", "word/footnotes", "word/endnotes", "word/comments",
    "word/footer", "ppt/slides/slide", "ppt/diagrams/data", "ppt/notesSlides/notesSlide",
];
/// A second copy of a drawing for older readers, and text that was moved elsewhere.
const SKIPPED: [&[u8]; 2] = [b"Fallback", b"moveFrom"];

pub(super) fn read(package: &Package, builder: &mut Builder) -> Result<(), Unreadable> {
    for part in PARTS.iter().flat_map(|start| package.parts(start)) {
        let mut is_in_text = false;
        walk(part?, &SKIPPED, builder, |step, builder| match step {
            Step::Open(b"t", _) => is_in_text = true,
            Step::Close(b"t") => is_in_text = false,
            Step::Text(text) if is_in_text => builder.push(text),
            Step::Open(b"tab" | b"br" | b"cr", _) => builder.push(" "),
            Step::Open(b"noBreakHyphen", _) => builder.push("-"),
            Step::Open(b"pStyle", tag) if is_title(attribute(tag, b"val")) => {
                builder.mark_heading()
            }
            Step::Open(b"p", _) | Step::Close(b"p") => builder.end_paragraph(),
            Step::Open(b"tbl", _) => builder.start_table(),
            Step::Close(b"tc") => builder.end_cell(),
            Step::Close(b"tr") => builder.end_row(),
            Step::Close(b"tbl") => builder.end_table(),
            _ => {}
        })?;
    }
    Ok(())
}

/// Word names its styles in the language of its user.
fn is_title(style: Option<String>) -> bool {
    style.is_some_and(|style| ["Heading", "Title", "Titre"].iter().any(|it| style.starts_with(it)))
}
