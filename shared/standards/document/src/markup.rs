//! The text of HTML and XML, however ill-formed. Nothing that it refers to is ever fetched.

use mail_parser::decoders::html::add_html_token;

use crate::builder::Builder;

/// The elements of HTML that may stand inside a word. Any other one ends a paragraph.
#[rustfmt::skip]
const INLINE: [&str; 20] = [
    "a", "abbr", "b", "big", "cite", "code", "em", "font", "i", "mark", "q", "s", "small", "span",
    "strike", "strong", "sub", "sup", "u", "wbr",
];
const LONGEST_ENTITY: usize = 32;

pub(crate) fn read(mut rest: &str, builder: &mut Builder) {
    while !rest.is_empty() && !builder.is_full() {
        let (text, tag) = rest.split_at(rest.find('<').unwrap_or(rest.len()));
        push_text(text, builder);
        rest = tag.strip_prefix('<').map_or("", |tag| after_tag(tag, builder));
    }
    builder.end_paragraph();
}

fn push_text(text: &str, builder: &mut Builder) {
    let mut pieces = text.split('&');
    builder.push(pieces.next().unwrap_or_default());
    for piece in pieces {
        let entity = piece.split_once(';').filter(|(name, _)| name.len() <= LONGEST_ENTITY);
        let mut decoded = String::new();
        match entity {
            Some((name, _)) => add_html_token(&mut decoded, format!("&{name};").as_bytes(), false),
            None => decoded.push('&'),
        }
        builder.push(&decoded);
        builder.push(entity.map_or(piece, |(_, rest)| rest));
    }
}

/// Reads what follows a `<`, and returns the text after it.
fn after_tag<'a>(tag: &'a str, builder: &mut Builder) -> &'a str {
    let until = |text: &'a str, end| text.split_once(end).unwrap_or((text, ""));
    if let Some(comment) = tag.strip_prefix("!--") {
        return until(comment, "-->").1;
    }
    if let Some(data) = tag.strip_prefix("![CDATA[") {
        let (data, rest) = until(data, "]]>");
        builder.push(data);
        return rest;
    }
    if !tag.starts_with(|first: char| first.is_alphabetic() || "/!?_".contains(first)) {
        builder.push("<");
        return tag;
    }
    let (inside, rest) = until(tag, ">");
    let name = inside.trim_start_matches('/').split(|c: char| c.is_whitespace() || c == '/').next();
    let name = name.unwrap_or_default().to_ascii_lowercase();
    let opens = !inside.starts_with('/') && !inside.ends_with('/');
    match name.as_str() {
        "script" | "style" if opens => return skip_to_end_of(&name, rest),
        "td" | "th" => builder.push(" "),
        "h1" | "h2" | "h3" | "h4" if opens => {
            builder.end_paragraph();
            builder.mark_heading();
        }
        name if INLINE.contains(&name) => {}
        _ => builder.end_paragraph(),
    }
    rest
}

fn skip_to_end_of<'a>(name: &str, text: &'a str) -> &'a str {
    let mut closing = text.match_indices("</").map(|(at, _)| &text[at..]);
    let is_its =
        |tag: &&str| tag.get(2..2 + name.len()).is_some_and(|it| it.eq_ignore_ascii_case(name));
    closing.find(is_its).unwrap_or_default()
}
