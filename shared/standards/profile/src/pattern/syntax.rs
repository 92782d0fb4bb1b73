//! From JavaScript's syntax to that of the `regex` crate, which is stricter.

use std::borrow::Cow;
use std::iter::Peekable;
use std::str::Chars;

type Source<'a> = Peekable<Chars<'a>>;

/// A pattern that the crate takes stays as it is, but for `\<` and `\>`, which it takes for anchors.
pub(crate) fn translate(pattern: &str) -> Cow<'_, str> {
    if regex_syntax::parse(pattern).is_ok() && !pattern.contains("\\<") && !pattern.contains("\\>")
    {
        return pattern.into();
    }
    let (mut source, mut out) = (pattern.chars().peekable(), String::new());
    while let Some(character) = source.next() {
        match character {
            '\\' => out += &escape(&mut source),
            '[' => out += &class(&mut source),
            '{' if !source.peek().is_some_and(|next| next.is_ascii_digit() || *next == ',') => {
                out += "\\{"
            }
            other => out.push(other),
        }
    }
    out.into()
}

/// What follows a backslash. One that needs none is dropped.
fn escape(source: &mut Source) -> String {
    let Some(letter) = source.next() else { return "\\".into() };
    let mut text = format!("\\{letter}");
    match letter {
        'p' | 'P' | 'u' | 'x' if source.peek() == Some(&'{') => {
            text.extend(source.take_while(|inner| *inner != '}').chain(['}']))
        }
        'u' => text.extend(source.take(4)),
        'x' => text.extend(source.take(2)),
        '0' => return "\\x00".into(),
        _ if letter.is_ascii_alphanumeric() => {}
        _ => return literal(letter),
    }
    text
}

fn literal(character: char) -> String {
    regex_syntax::escape(character.encode_utf8(&mut [0; 4]))
}

/// What follows `[`. A hyphen makes a range only between two single characters.
fn class(source: &mut Source) -> String {
    let is_negated = source.next_if_eq(&'^').is_some();
    let mut members = Vec::new();
    loop {
        match source.next() {
            None => return "[".into(),
            Some(']') => break,
            Some('-') => members.push("-".into()),
            Some('\\') if source.next_if_eq(&'b').is_some() => members.push("\\x08".into()),
            Some('\\') => members.push(escape(source)),
            Some(other) => members.push(literal(other)),
        }
    }
    if members.is_empty() {
        return if is_negated { "[\\s\\S]" } else { "[^\\s\\S]" }.into();
    }
    let is_single = |member: &String| {
        !member.strip_prefix('\\').is_some_and(|rest| rest.starts_with(|c| "wWdDsSpP".contains(c)))
    };
    let shown = |member: &String| if member == "-" { "\\-".into() } else { member.clone() };
    let (mut out, mut rest) = (String::from(if is_negated { "[^" } else { "[" }), &members[..]);
    while let [first, others @ ..] = rest {
        out += &shown(first);
        rest = match others {
            [hyphen, last, after @ ..] if hyphen == "-" && is_single(first) && is_single(last) => {
                out += &format!("-{}", shown(last));
                after
            }
            _ => others,
        };
    }
    out + "]"
}

/// A translated pattern in which `\w` and `\d` mean what they do in JavaScript.
pub(crate) fn with_ascii_classes(pattern: &str) -> String {
    let (mut source, mut out) = (pattern.chars(), String::new());
    while let Some(character) = source.next() {
        match (character, if character == '\\' { source.next() } else { None }) {
            (_, Some('w')) => out += "[0-9A-Za-z_]",
            (_, Some('W')) => out += "[^0-9A-Za-z_]",
            (_, Some('d')) => out += "[0-9]",
            (_, Some('D')) => out += "[^0-9]",
            (character, escaped) => out.extend([character].into_iter().chain(escaped)),
        }
    }
    out
}
