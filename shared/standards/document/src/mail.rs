//! A mail: its main headers, its body as text, and the files that it carries.

use mail_parser::{Addr, Address, Message, MessageParser, MessagePart, MimeHeaders, PartType};

use crate::builder::Builder;
use crate::{Attachment, Block, Document, Unreadable, markup};

/// How deep mails may be attached to one another and still be read.
const MOST_DEPTH: usize = 8;
const MOST_ATTACHMENTS: usize = 1000;
const HEADER_BYTES: usize = 16 << 10;
const NAME_BYTES: usize = 255;

fn parse(bytes: &[u8]) -> Result<Message<'_>, Unreadable> {
    MessageParser::default().parse(bytes).ok_or(Unreadable::Damaged)
}

pub(crate) fn read(
    bytes: &[u8],
    builder: &mut Builder,
    depth: usize,
) -> Result<Document, Unreadable> {
    let mail = parse(bytes)?;
    let is_sealed = |part: &MessagePart| {
        let enveloped = part.content_type().and_then(|kind| kind.attribute("smime-type"));
        part.is_content_type("multipart", "encrypted") || enveloped == Some("enveloped-data")
    };
    if mail.parts.first().is_some_and(is_sealed) {
        return Err(Unreadable::Encrypted);
    }
    for part in mail.text_bodies() {
        match &part.body {
            PartType::Html(html) => markup::read(html, builder),
            PartType::Text(text) => builder.push_lines(text),
            _ => {}
        }
    }
    let blocks = builder.take();
    let attached = |(place, part): (usize, &MessagePart)| Attachment {
        name: name_of(part, place),
        size: part.contents().len() as u64,
        blocks: blocks_of(part, builder, depth + 1),
    };
    let attachments = mail.attachments().take(MOST_ATTACHMENTS).enumerate().map(attached).collect();
    Ok(Document { headers: headers(&mail), blocks, attachments, ..Document::default() })
}

/// The name and the bytes of a mail's attachment, counted from 0.
pub fn attachment(bytes: &[u8], place: usize) -> Result<(String, Vec<u8>), Unreadable> {
    if crate::Kind::of(bytes) != Some(crate::Kind::Mail) {
        return Err(Unreadable::NoSuchPart);
    }
    let mail = parse(bytes)?;
    let part = mail.attachments().nth(place).ok_or(Unreadable::NoSuchPart)?;
    Ok((name_of(part, place), part.contents().to_vec()))
}

fn headers(mail: &Message) -> Vec<(String, String)> {
    let one = |address: &Addr| match (address.name(), address.address()) {
        (Some(name), Some(address)) => format!("{name} <{address}>"),
        (name, address) => name.or(address).unwrap_or_default().to_owned(),
    };
    let all = |list: &Address| list.iter().map(one).collect::<Vec<_>>().join(", ");
    let headers = [
        ("From", mail.from().map(all)),
        ("To", mail.to().map(all)),
        ("Cc", mail.cc().map(all)),
        ("Bcc", mail.bcc().map(all)),
        ("Date", mail.date().map(|date| date.to_rfc3339())),
        ("Subject", mail.subject().map(str::to_owned)),
    ];
    let given =
        |(name, value): (&str, Option<String>)| Some((name.into(), cut(&value?, HEADER_BYTES)));
    headers.into_iter().filter_map(given).collect()
}

fn cut(text: &str, bytes: usize) -> String {
    text[..text.floor_char_boundary(bytes)].replace(char::is_control, " ")
}

/// Without any folder, so that it cannot choose where a client saves it.
fn name_of(part: &MessagePart, place: usize) -> String {
    let name = part.attachment_name().and_then(|name| name.rsplit(['/', '\\']).next());
    match name.filter(|name| !name.trim_matches(['.', ' ']).is_empty()) {
        Some(name) => cut(name, NAME_BYTES),
        None => format!("{}{}", place + 1, if part.is_message() { ".eml" } else { "" }),
    }
}

/// An attachment that cannot be read does not spoil its mail.
fn blocks_of(part: &MessagePart, builder: &mut Builder, depth: usize) -> Vec<Block> {
    if depth > MOST_DEPTH || builder.is_full() {
        return Vec::new();
    }
    let read = match &part.body {
        // Already decoded, so any encoding that it declares is no longer true.
        PartType::Html(html) => {
            markup::read(html, builder);
            return builder.take();
        }
        _ => crate::read_into(part.contents(), builder, depth),
    };
    let Ok(Document { headers, blocks, attachments, .. }) = read else { return builder.take() };
    let headers = headers.into_iter().map(|(_, value)| Block::Paragraph(value));
    let inner = |it: Attachment| [Block::Heading(it.name)].into_iter().chain(it.blocks);
    headers.chain(blocks).chain(attachments.into_iter().flat_map(inner)).collect()
}
