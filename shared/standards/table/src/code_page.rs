//! Tells the code pages of Windows, DOS and the old Macintosh apart, by the words that each gives.

use encoding_rs::{MACINTOSH, WINDOWS_1252};

/// How many characters beyond ASCII are enough to judge by.
const SAMPLE: usize = 10_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum CodePage {
    Windows,
    Dos,
    Mac,
}

impl CodePage {
    /// The one in which the bytes look most like words. A tie goes to Windows.
    pub(crate) fn likeliest(bytes: &[u8]) -> Self {
        let pages = [Self::Mac, Self::Dos, Self::Windows].into_iter();
        pages.max_by_key(|page| page.score(bytes)).unwrap_or(Self::Windows)
    }

    fn score(self, bytes: &[u8]) -> i64 {
        let upper: Vec<char> = self.decode(&Vec::from_iter(128..=255)).chars().collect();
        let letter = |at: usize| match bytes.get(at) {
            Some(byte @ 128..) => upper[usize::from(byte - 128)],
            Some(byte) => char::from(*byte),
            None => ' ',
        };
        let places = (0..bytes.len()).filter(|at| !bytes[*at].is_ascii()).take(SAMPLE);
        places.map(|at| likelihood(letter(at.wrapping_sub(1)), letter(at), letter(at + 1))).sum()
    }

    fn decode(self, bytes: &[u8]) -> String {
        match self {
            Self::Windows => WINDOWS_1252.decode_without_bom_handling(bytes).0.into(),
            Self::Mac => MACINTOSH.decode_without_bom_handling(bytes).0.into(),
            Self::Dos => chartrier_container::decode_cp850(bytes),
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Windows => "Windows-1252",
            Self::Dos => "CP850",
            Self::Mac => "Mac Roman",
        }
    }
}

/// From -2 to 2: how usual a character is between two others, in French above all.
fn likelihood(before: char, character: char, after: char) -> i64 {
    let is_alone = !before.is_alphabetic() && !after.is_alphabetic();
    let is_inside = before.is_alphabetic() && after.is_lowercase();
    let lower = character.to_lowercase().next().unwrap_or(character);
    let weight = match lower {
        'é' | 'è' | 'à' | 'ê' | 'ç' | 'ô' | 'î' | 'û' | 'ù' | 'â' | 'ë' | 'ï' | 'œ' => {
            2
        }
        'ß'..='ÿ' if lower != '÷' => 1,
        '’' | '\u{a0}' => return 2,
        '…' if !before.is_alphanumeric() => return 0,
        '«' | '»' | '“' | '”' | '‘' | '–' | '—' | '…' | '€' | '°' | '²' | '§' | '•' | '©' | '®'
        | '£' | '½' | '×' | 'µ' | 'º' | '™' | '·' | '±' => {
            return if is_inside { -2 } else { 2 };
        }
        _ => return -2,
    };
    match character.is_uppercase() {
        _ if is_alone && lower != 'à' => -1,
        true if before.is_lowercase() => -2,
        true if before.is_uppercase() && after.is_lowercase() => -1,
        false if after.is_uppercase() => 0,
        _ => weight,
    }
}

/// The name of a file, with the code page that it was read in if it is not UTF-8.
pub fn decode_name(bytes: &[u8]) -> (String, Option<&'static str>) {
    match str::from_utf8(bytes) {
        Ok(name) => (name.into(), None),
        Err(_) => {
            let page = CodePage::likeliest(bytes);
            (page.decode(bytes), Some(page.name()))
        }
    }
}
