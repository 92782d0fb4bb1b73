//! PRONOM's notation for bytes: `4D 5A`, `'text'`, `[30:39]`, `[!00]`, `[&01]`, `(0A|0D0A)`, and
//! the gaps `??`, `{4}`, `{0-8}`, `{2-*}` and `*`.

use super::{Atom, ByteSet, Gap, Pattern, Step};

/// The steps in `text`, of which there is at least one, and the gap that follows them.
pub(crate) fn parse_steps(text: &str) -> Option<(Vec<Step>, Gap)> {
    let mut parser = Parser(text);
    let (mut steps, mut gap) = (Vec::new(), Gap::NONE);
    while let Some(next) = parser.peek() {
        let choices = match next {
            '{' | '*' | '?' => {
                gap = gap.plus(parser.gap()?);
                continue;
            }
            '(' => parser.choices()?,
            _ => vec![Pattern(vec![parser.atom()?])],
        };
        steps.push(Step { gap: std::mem::replace(&mut gap, Gap::NONE), choices });
    }
    (!steps.is_empty()).then_some((steps, gap))
}

/// A text without gaps or choices.
pub(crate) fn parse_pattern(text: &str) -> Option<Pattern> {
    let mut parser = Parser(text);
    parser.pattern().filter(|_| parser.peek().is_none())
}

struct Parser<'a>(&'a str);

impl Parser<'_> {
    fn peek(&mut self) -> Option<char> {
        self.0 = self.0.trim_start();
        self.0.chars().next()
    }

    fn eat(&mut self, token: &str) -> bool {
        self.0.trim_start().strip_prefix(token).map(|rest| self.0 = rest).is_some()
    }

    fn gap(&mut self) -> Option<Gap> {
        if self.eat("*") {
            return Some(Gap::ANY);
        }
        if self.eat("??") {
            return Some(Gap { min: 1, max: 1 });
        }
        let (bounds, rest) = self.0.strip_prefix('{')?.split_once('}')?;
        self.0 = rest;
        let (min, max) = bounds.split_once('-').unwrap_or((bounds, bounds));
        let max = if max.trim() == "*" { usize::MAX } else { max.trim().parse().ok()? };
        Some(Gap { min: min.trim().parse().ok().filter(|&min| min <= max)?, max })
    }

    fn choices(&mut self) -> Option<Vec<Pattern>> {
        let mut choices = Vec::new();
        while self.eat(if choices.is_empty() { "(" } else { "|" }) {
            choices.push(self.pattern()?);
        }
        self.eat(")").then_some(choices)
    }

    fn pattern(&mut self) -> Option<Pattern> {
        let mut atoms = vec![self.atom()?];
        while !matches!(self.peek(), None | Some('|' | ')')) {
            atoms.push(self.atom()?);
        }
        Some(Pattern(atoms))
    }

    fn atom(&mut self) -> Option<Atom> {
        if self.eat("[") {
            return self.bracket();
        }
        let mut bytes = self.word()?;
        while self.peek().is_some_and(|next| next == '\'' || next.is_ascii_hexdigit()) {
            bytes.extend(self.word()?);
        }
        Some(Atom::Literal(bytes))
    }

    /// A quoted Latin-1 text, or hexadecimal digits up to a space. Never empty.
    fn word(&mut self) -> Option<Vec<u8>> {
        let bytes: Option<Vec<u8>> = if self.eat("'") {
            let (text, rest) = self.0.split_once('\'')?;
            self.0 = rest;
            text.chars().map(|letter| u8::try_from(letter).ok()).collect()
        } else {
            self.peek();
            let length = self.0.bytes().take_while(u8::is_ascii_hexdigit).count();
            let (digits, rest) = self.0.split_at(length);
            self.0 = rest;
            let byte = |at| u8::from_str_radix(digits.get(at..at + 2)?, 16).ok();
            (0..length).step_by(2).map(byte).collect()
        };
        bytes.filter(|bytes| !bytes.is_empty())
    }

    /// What follows `[`: values, ranges and masks of one byte, or one value or range of several.
    fn bracket(&mut self) -> Option<Atom> {
        let inside = !self.eat("!");
        let mut set = ByteSet::EMPTY;
        for item in 0.. {
            let (all_bits, any_bit) = (self.eat("&"), self.eat("~"));
            let low = self.word()?;
            let high = if self.eat(":") || self.eat("-") { self.word()? } else { low.clone() };
            set = set.union(match (&low[..], &high[..]) {
                (&[mask], _) if all_bits => ByteSet::of((0..=255).filter(|b| b & mask == mask)),
                (&[mask], _) if any_bit => ByteSet::of((0..=255).filter(|b| b & mask != 0)),
                (&[low], &[high]) => ByteSet::of(low.min(high)..=low.max(high)),
                _ => {
                    let is_alone = item == 0 && !all_bits && !any_bit && self.eat("]");
                    let is_range = is_alone && low.len() == high.len();
                    return is_range.then_some(Atom::Range { low, high, inside });
                }
            });
            if self.eat("]") {
                break;
            }
        }
        Some(Atom::Class(if inside { set } else { set.inverse() }))
    }
}
