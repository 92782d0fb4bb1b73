//! `$setregex`.

use chartrier_finding::Finding;
use regex::Regex;
use serde_json::Value;

use crate::parse::Node;
use crate::{messages, pattern};

/// How long replacing may make a text.
const MAX_RESULT_BYTES: usize = 1 << 20;

#[derive(Clone, Debug)]
pub(super) struct Replacement {
    pattern: Regex,
    pieces: Vec<Piece>,
}

#[derive(Clone, Debug)]
enum Piece {
    Character(char),
    Group(usize),
}

impl Replacement {
    /// In the replacement, `$1` is a group and a backslash keeps the next character as it is.
    pub(super) fn parse(node: &Node) -> Result<Self, Finding> {
        node.only(&["$target", "$controlPattern", "$updatePattern"])?;
        let (control, update) = (node.require("$controlPattern")?, node.require("$updatePattern")?);
        let pattern = pattern::unanchored(control.text()?).map_err(|fault| control.fault(fault))?;
        let (text, mut pieces) = (update.scalar()?, Vec::new());
        let mut characters = text.chars().peekable();
        while let Some(character) = characters.next() {
            let digit = characters.peek().and_then(|next| next.to_digit(10));
            pieces.push(match (character, digit) {
                ('\\', _) => Piece::Character(characters.next().unwrap_or('\\')),
                ('$', Some(group)) if group as usize >= pattern.captures_len() => {
                    return Err(update.fault(messages::update_unknown_group(group)));
                }
                ('$', Some(group)) => {
                    characters.next();
                    Piece::Group(group as usize)
                }
                _ => Piece::Character(character),
            });
        }
        Ok(Self { pattern, pieces })
    }

    /// Replaces every match in a text, or in each text of a list.
    pub(super) fn apply(&self, value: &mut Value) -> Result<(), Finding> {
        match value {
            Value::String(text) => *text = self.replace(text)?,
            Value::Array(items) => items.iter_mut().try_for_each(|item| self.apply(item))?,
            _ => {}
        }
        Ok(())
    }

    fn replace(&self, text: &str) -> Result<String, Finding> {
        let (mut result, mut done) = (String::new(), 0);
        for groups in self.pattern.captures_iter(text) {
            let whole = groups.get_match();
            result.push_str(&text[done..whole.start()]);
            done = whole.end();
            for piece in &self.pieces {
                match piece {
                    Piece::Character(character) => result.push(*character),
                    Piece::Group(group) => result.extend(groups.get(*group).map(|m| m.as_str())),
                }
                if result.len() > MAX_RESULT_BYTES.max(text.len()) {
                    return Err(messages::query_text_too_long(MAX_RESULT_BYTES));
                }
            }
        }
        Ok(result + &text[done..])
    }
}
