//! Decoding text, and comparing words without their case and accents.

use chartrier_finding::Finding;
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::code_page::CodePage;
use crate::messages;

/// The text, with each line ended by `\n`, and what its reader should be warned of.
pub fn decode(bytes: &[u8], utf8_only: bool) -> Result<(String, Option<Finding>), Finding> {
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, _)), _) => encoding,
        (None, [1..=255, 0, _, 0, ..]) => UTF_16LE,
        (None, [0, 1..=255, 0, ..]) => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    let (text, is_damaged) = encoding.decode_with_bom_removal(bytes);
    if text.starts_with("%PDF-") || text.contains('\0') {
        return Err(messages::file_not_text());
    }
    if utf8_only && encoding != UTF_8 {
        return Err(messages::encoding_not_utf8(encoding.name()));
    }
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    let line_of = |at: usize| text[..at].matches('\n').count() as u64 + 1;
    if is_damaged {
        let line = line_of(text.find(char::REPLACEMENT_CHARACTER).unwrap_or_default());
        return Err(messages::encoding_damaged(encoding.name()).at_line(line));
    }
    if encoding != WINDOWS_1252 {
        return Ok((text, None));
    }
    let first_accent = || text.find(|character: char| !character.is_ascii());
    let is_other_page = || CodePage::likeliest(bytes) != CodePage::Windows;
    match foreign_character(&text).or_else(|| first_accent().filter(|_| is_other_page())) {
        Some(at) => Err(messages::encoding_ambiguous().at_line(line_of(at))),
        None => Ok((text, Some(messages::encoding_assumed()))),
    }
}

/// Where text read as Windows-1252 shows that it is partly UTF-8, or is in a DOS or Mac code page.
fn foreign_character(text: &str) -> Option<usize> {
    let mut before = ' ';
    for (at, character) in text.char_indices() {
        let is_foreign = match character {
            '\u{80}'..='\u{9f}' => true,
            '\u{a1}'..='\u{bf}' => before == 'Ã',
            '€' => before == 'â',
            '‚' | 'ˆ' | 'Š' | 'Ž' | '‡' | 'ƒ' => before.is_lowercase(),
            _ => false,
        };
        if is_foreign {
            return Some(at);
        }
        before = character;
    }
    None
}

/// The letters and digits alone, in lower case and without French accents.
pub fn fold(text: &str) -> String {
    let plain = |character| match character {
        'à' | 'â' => 'a',
        'é' | 'è' | 'ê' | 'ë' => 'e',
        'î' | 'ï' => 'i',
        'ô' => 'o',
        'ù' | 'û' => 'u',
        'ç' => 'c',
        other => other,
    };
    text.chars().flat_map(char::to_lowercase).filter(|c| c.is_alphanumeric()).map(plain).collect()
}
