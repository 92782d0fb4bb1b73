//! What the codes of a font stand for, and how wide their glyphs are. Its outlines are not read.

use std::borrow::Cow;
use std::collections::HashMap;

use hayro_cmap::{BfString, CMap};
use hayro_syntax::object::{Array, Dict, Name, Object, Stream};

use super::encoding;

/// The width of a glyph in a font that gives none, in heights.
const USUAL_WIDTH: f64 = 0.5;
const LAST_GLYPH: u32 = 0xffff;

pub(super) struct Glyph<'a> {
    pub(super) text: Cow<'a, str>,
    /// For a font of size 1.
    pub(super) width: f64,
}

pub(super) struct Font {
    codes: Codes,
    /// Its height at size 1, which is 1 unless it is drawn by hand at another scale.
    pub(super) height: f64,
}

enum Codes {
    /// The text and the width of each byte.
    Simple(Vec<(String, f64)>),
    Composite(Box<Composite>),
}

struct Composite {
    /// Without one, each code has two bytes and is the number of its glyph.
    glyphs: Option<CMap>,
    unicode: Option<CMap>,
    codes_are_unicode: bool,
    widths: HashMap<u32, f64>,
    default_width: f64,
}

fn cmap(font: &Dict, key: &str) -> Option<CMap> {
    CMap::parse(&font.get::<Stream>(key)?.decoded_data().ok()?, |_| None)
}

fn unicode_of(map: Option<&CMap>, code: u32) -> Option<String> {
    let text = match map?.lookup_bf_string(code)? {
        BfString::Char(character) => character.into(),
        BfString::String(text) => text,
    };
    Some(text).filter(|text| !text.starts_with(['\0', char::REPLACEMENT_CHARACTER]))
}

impl Font {
    pub(super) fn of(font: &Dict) -> Self {
        let inner = font.get::<Array>("DescendantFonts").and_then(|all| all.iter::<Dict>().next());
        match inner {
            Some(inner) => {
                Self { codes: Codes::Composite(Composite::of(font, &inner).into()), height: 1.0 }
            }
            None => Self::simple(font),
        }
    }

    fn simple(font: &Dict) -> Self {
        let matrix = font.get::<[f64; 6]>("FontMatrix");
        let scale = matrix.map_or(0.001, |matrix| matrix[0]);
        let first = font.get::<u32>("FirstChar").unwrap_or(0);
        let widths = font.get::<Vec<f64>>("Widths").unwrap_or_default();
        let unicode = cmap(font, "ToUnicode");
        let glyph = |(code, text): (u32, String)| {
            let width = code.checked_sub(first).and_then(|place| widths.get(place as usize));
            let text = unicode_of(unicode.as_ref(), code).unwrap_or(text);
            (text, width.map_or(USUAL_WIDTH, |width| width * scale))
        };
        let codes = Codes::Simple((0..).zip(encoding::of(font)).map(glyph).collect());
        let widest = widths.iter().fold(0.0_f64, |widest, width| widest.max(width * scale));
        Self { codes, height: if matrix.is_some() && widest > 0.0 { widest } else { 1.0 } }
    }

    /// The first glyph of a string, and the rest of it.
    pub(super) fn next_glyph<'a, 'b>(&'a self, codes: &'b [u8]) -> Option<(Glyph<'a>, &'b [u8])> {
        match &self.codes {
            Codes::Simple(glyphs) => {
                let (code, rest) = codes.split_first()?;
                let (text, width) = glyphs.get(usize::from(*code))?;
                Some((Glyph { text: text.into(), width: *width }, rest))
            }
            Codes::Composite(font) => font.next_glyph(codes),
        }
    }
}

impl Composite {
    fn of(font: &Dict, inner: &Dict) -> Self {
        let name = font.get::<Name>("Encoding");
        Self {
            glyphs: cmap(font, "Encoding"),
            unicode: cmap(font, "ToUnicode"),
            codes_are_unicode: name
                .is_some_and(|it| ["UCS2", "UTF16"].iter().any(|kind| it.as_str().contains(kind))),
            widths: inner.get::<Array>("W").map(|list| widths(&list)).unwrap_or_default(),
            default_width: inner.get("DW").unwrap_or(1000.0),
        }
    }

    fn next_glyph<'b>(&self, codes: &'b [u8]) -> Option<(Glyph<'_>, &'b [u8])> {
        let code = |length: u8| {
            let bytes = codes.get(..length.into())?;
            Some(bytes.iter().fold(0, |code, byte| code << 8 | u32::from(*byte)))
        };
        let mapped =
            |length| Some((length, self.glyphs.as_ref()?.lookup_cid_code(code(length)?, length)?));
        let (length, number) = (1..=4).find_map(mapped).or_else(|| Some((2, code(2)?)))?;
        let code = code(length)?;
        let own = || char::from_u32(code).filter(|_| self.codes_are_unicode).map(String::from);
        let text = unicode_of(self.unicode.as_ref(), code).or_else(own).unwrap_or_default();
        let width = self.widths.get(&number).unwrap_or(&self.default_width) / 1000.0;
        Some((Glyph { text: text.into(), width }, &codes[length.into()..]))
    }
}

/// The list has a first glyph and its followers' widths, or a first, a last and their one width.
fn widths(list: &Array) -> HashMap<u32, f64> {
    let (mut widths, mut numbers) = (HashMap::new(), Vec::new());
    for item in list.iter::<Object>() {
        match (item, &numbers[..]) {
            (Object::Array(each), &[first]) => {
                widths.extend((first..=LAST_GLYPH).zip(each.iter::<f64>()))
            }
            (Object::Number(width), &[first, last]) => {
                widths.extend((first..=LAST_GLYPH.min(last)).map(|glyph| (glyph, width.as_f64())));
            }
            (Object::Number(number), _) => {
                numbers.push(number.as_f64() as u32);
                continue;
            }
            _ => {}
        }
        numbers.clear();
    }
    widths
}
