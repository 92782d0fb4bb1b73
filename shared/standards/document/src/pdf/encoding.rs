//! The text of each byte in a simple font: a code page, amended by the names of glyphs.

use encoding_rs::{MACINTOSH, WINDOWS_1252};
use hayro_syntax::object::{Array, Dict, Name, Object};
use unicode_normalization::char::compose;

/// The name of an accented letter is that of the letter, then that of its accent.
#[rustfmt::skip]
const ACCENTS: [(&str, char); 13] = [
    ("acute", '\u{301}'), ("grave", '\u{300}'), ("circumflex", '\u{302}'), ("dieresis", '\u{308}'),
    ("tilde", '\u{303}'), ("cedilla", '\u{327}'), ("ring", '\u{30a}'), ("caron", '\u{30c}'),
    ("breve", '\u{306}'), ("macron", '\u{304}'), ("ogonek", '\u{328}'), ("dotaccent", '\u{307}'),
    ("hungarumlaut", '\u{30b}'),
];
/// The other glyphs that matter to a search or to a passage. An unknown one is read as a space.
const NAMES: &str = "zero 0 one 1 two 2 three 3 four 4 five 5 six 6 seven 7 eight 8 nine 9 \
    ff ff fi fi fl fl ffi ffi ffl ffl oe œ OE Œ ae æ AE Æ germandbls ß oslash ø Oslash Ø lslash ł \
    Lslash Ł dotlessi i eth ð thorn þ period . comma , colon : semicolon ; exclam ! question ? \
    hyphen - minus - endash – emdash — slash / parenleft ( parenright ) bracketleft [ \
    bracketright ] quotesingle ' quoteright ’ quoteleft ‘ quotedbl \" quotedblleft “ \
    quotedblright ” guillemotleft « guillemotright » percent % ampersand & at @ plus + equal = \
    asterisk * underscore _ numbersign # dollar $ Euro € degree ° section § bullet • ellipsis …";
/// Where Adobe's standard encoding has other letters than Windows.
#[rustfmt::skip]
const STANDARD: [(usize, &str); 8] = [
    (0xae, "fi"), (0xaf, "fl"), (0xe1, "Æ"), (0xea, "Œ"), (0xf1, "æ"), (0xf5, "i"), (0xfa, "œ"),
    (0xfb, "ß"),
];

pub(super) fn of(font: &Dict) -> Vec<String> {
    let amended = font.get::<Dict>("Encoding");
    let base = font.get::<Name>("Encoding").or_else(|| amended.as_ref()?.get("BaseEncoding"));
    let page = if base.as_deref() == Some(b"MacRomanEncoding") { MACINTOSH } else { WINDOWS_1252 };
    let bytes = Vec::from_iter(0..=255);
    let mut texts: Vec<String> =
        page.decode_without_bom_handling(&bytes).0.chars().map(String::from).collect();
    if base.is_none() && font.get::<Name>("Subtype").as_deref() == Some(b"Type1") {
        STANDARD.iter().for_each(|(code, text)| texts[*code] = (*text).into());
    }
    let (differences, mut code) = (amended.and_then(|it| it.get::<Array>("Differences")), 0);
    for item in differences.iter().flat_map(|list| list.iter::<Object>()) {
        match (item, texts.get_mut(code)) {
            (Object::Number(number), _) => code = number.as_f64() as usize,
            (Object::Name(name), Some(text)) => {
                // A name such as `a12` says nothing, and the code may still be the usual one.
                let is_numbered = name.last().is_some_and(u8::is_ascii_digit);
                match text_of(name.as_str()) {
                    Some(named) => *text = named,
                    None if is_numbered => {}
                    None => *text = " ".into(),
                }
                code += 1;
            }
            _ => {}
        }
    }
    texts
}

/// Such as `eacute`, `f_i`, `a.sc` or `uni00E9`.
fn text_of(name: &str) -> Option<String> {
    name.split('.').next()?.split('_').map(part_text).collect()
}

fn part_text(name: &str) -> Option<String> {
    if name.len() == 1 {
        return Some(name.into());
    }
    for (accent, mark) in ACCENTS {
        match name.strip_suffix(accent).map(str::as_bytes) {
            // TeX draws an accent apart, in the middle of its word.
            Some([]) => return Some(String::new()),
            Some(&[letter]) => {
                return Some(compose(letter.into(), mark).unwrap_or(letter.into()).into());
            }
            _ => {}
        }
    }
    let words = || NAMES.split(' ');
    let listed = words().zip(words().skip(1)).step_by(2).find(|(known, _)| *known == name);
    listed.map(|(_, text)| text.into()).or_else(|| {
        let digits =
            name.strip_prefix("uni").or(name.strip_prefix('u')).filter(|it| it.len() >= 4)?;
        char::from_u32(u32::from_str_radix(digits, 16).ok()?).map(String::from)
    })
}
