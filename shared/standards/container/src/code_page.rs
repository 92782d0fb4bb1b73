//! Names that are not UTF-8.

/// The upper halves of the two DOS code pages that zip tools write.
const CP850: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
    └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}";
const CP437: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
    └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";

/// Reads a name as UTF-8 if it can be, else as CP850, which has all the accented letters of CP437.
pub(crate) fn decode(bytes: &[u8]) -> String {
    match std::str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => decode_cp850(bytes),
    }
}

#[doc(hidden)]
pub fn decode_cp850(bytes: &[u8]) -> String {
    let upper: Vec<char> = CP850.chars().collect();
    let letter = |&byte: &u8| match byte.checked_sub(128) {
        Some(index) => upper[usize::from(index)],
        None => char::from(byte),
    };
    bytes.iter().map(letter).collect()
}

/// What [`decode`] makes of `name` if its writer used CP437 or Latin-1.
pub(crate) fn misreadings(name: &str) -> impl Iterator<Item = String> {
    let in_cp437 = |letter: char| match letter.is_ascii() {
        true => Some(letter as u8),
        false => CP437.chars().position(|known| known == letter).map(|index| index as u8 + 128),
    };
    let cp437: Option<Vec<u8>> = name.chars().map(in_cp437).collect();
    let latin1: Option<Vec<u8>> = name.chars().map(|letter| u8::try_from(letter).ok()).collect();
    [cp437, latin1].into_iter().flatten().map(|bytes| decode(&bytes))
}
