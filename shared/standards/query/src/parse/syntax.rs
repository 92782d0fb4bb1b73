//! The small language of `$search`. Operators apply from left to right, and stray ones are ignored.

use chartrier_finding::Finding;

use super::text::Target;
use super::{MAX_CLAUSES, MAX_NESTING};
use crate::field::FieldType;
use crate::filter::Filter;
use crate::{analysis, messages};

/// The edits that a bare `~` allows, which is also the most.
const MAX_EDITS: u8 = 2;

pub(super) fn parse(target: Target, text: &str) -> Result<Filter, Finding> {
    let mut reader = Reader { target, rest: text, operands: 0, boosts: Vec::new() };
    let (filter, _) = reader.sequence(0)?.unwrap_or((Filter::nothing(), 0));
    let boosts = if reader.boosts.len() > 1 { reader.boosts } else { Vec::new() };
    Ok(filter.ranked(boosts))
}

/// A filter and the height of its tree; `None` for stop words, which neither match nor exclude.
type Operand = Option<(Filter, usize)>;

struct Reader<'a> {
    target: Target<'a>,
    rest: &'a str,
    operands: usize,
    boosts: Vec<Filter>,
}

impl Reader<'_> {
    fn sequence(&mut self, brackets: usize) -> Result<Operand, Finding> {
        let too_deep = || messages::query_too_deep(MAX_NESTING);
        let mut left: Operand = None;
        let (mut both, mut negated, mut last_join) = (false, false, None);
        while let Some(sign) = self.rest.chars().next() {
            let is_sign = sign.is_whitespace() || "+|-()\"".contains(sign);
            self.rest = &self.rest[if is_sign { sign.len_utf8() } else { 0 }..];
            let known_boosts = self.boosts.len();
            let operand = match sign {
                ')' if brackets > 0 => break,
                '(' if brackets == MAX_NESTING => return Err(too_deep()),
                '(' => self.sequence(brackets + 1)?,
                '"' => self.phrase()?,
                _ if !is_sign => self.word()?,
                _ => {
                    both = sign == '+' || both && sign != '|';
                    negated = sign == '-' && !negated;
                    continue;
                }
            };
            if let Some((mut right, mut height)) = operand {
                if negated {
                    self.boosts.truncate(known_boosts);
                    (right, height) = (!right, height + 1);
                }
                if let Some((left, left_height)) = left {
                    let same_join = last_join.replace(both) == Some(both);
                    height = (height + 1).max(left_height + usize::from(!same_join));
                    right =
                        if both { Filter::all([left, right]) } else { Filter::any([left, right]) };
                }
                if height > MAX_NESTING {
                    return Err(too_deep());
                }
                self.operands += 1;
                if self.operands > MAX_CLAUSES {
                    return Err(messages::query_too_many_clauses(MAX_CLAUSES));
                }
                left = Some((right, height));
            }
            (both, negated) = (false, false);
        }
        Ok(left)
    }

    /// Reads up to a character that `ends`, unless a backslash comes before it.
    fn take(&mut self, ends: impl Fn(char) -> bool) -> String {
        let (mut taken, mut characters) = (String::new(), self.rest.chars());
        while let Some(character) = characters.next().filter(|character| !ends(*character)) {
            taken.extend(if character == '\\' { characters.next() } else { Some(character) });
            self.rest = characters.as_str();
        }
        taken
    }

    fn skip(&mut self, sign: char) -> bool {
        self.rest.strip_prefix(sign).map(|rest| self.rest = rest).is_some()
    }

    fn tilde(&mut self) -> Option<u8> {
        let digits = self.skip('~').then(|| self.take(|character| !character.is_ascii_digit()))?;
        Some(digits.parse().unwrap_or(MAX_EDITS).min(MAX_EDITS))
    }

    fn phrase(&mut self) -> Result<Operand, Finding> {
        let text = self.take(|character| character == '"');
        self.skip('"');
        let filter = match self.tilde() {
            None | Some(0) => self.target.phrase(&text)?,
            Some(_) => self.target.equals(&text)?,
        };
        Ok(self.operand(filter, self.is_blank(&text)))
    }

    fn word(&mut self) -> Result<Operand, Finding> {
        let text =
            self.take(|character| character.is_whitespace() || "+|()\"~*".contains(character));
        if self.skip('*') {
            let filter = match text.as_str() {
                "" => Filter::exists(self.target.field),
                start => self.target.phrase_prefix(start)?,
            };
            return Ok(self.operand(filter, false));
        }
        let filter = match self.tilde() {
            None | Some(0) => self.target.phrase(&text)?,
            Some(edits) => self.target.near(&text, edits)?,
        };
        Ok(self.operand(filter, self.is_blank(&text)))
    }

    fn is_blank(&self, text: &str) -> bool {
        text.is_empty() || self.target.kind == FieldType::Text && analysis::words(text).is_empty()
    }

    fn operand(&mut self, filter: Filter, blank: bool) -> Operand {
        let filter = match filter {
            _ if blank => return None,
            Filter::Ranked { filter, .. } => *filter,
            other => other,
        };
        if self.target.kind == FieldType::Text {
            self.boosts.push(filter.clone());
        }
        Some((filter, 0))
    }
}
