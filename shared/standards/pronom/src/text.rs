//! Plain text, which has no signature.

/// How much of an object's start is looked at.
const TEXT_WINDOW: usize = 4096;

/// Whether the data starts as text: UTF-16 with its mark, or any encoding that extends ASCII.
pub(crate) fn is_text(data: &[u8]) -> bool {
    let units = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        let is_text_unit = |unit: u16| u8::try_from(unit).map_or(unit < 0xfffe, is_text_byte);
        rest.as_chunks().0.iter().copied().map(unit).all(is_text_unit)
    };
    match &data[..data.len().min(TEXT_WINDOW)] {
        [] => false,
        [0xff, 0xfe, rest @ ..] => units(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => units(rest, u16::from_be_bytes),
        // Without an early exit inside a block, the compiler tests many bytes at a time.
        start => {
            start.chunks(128).all(|block| block.iter().fold(true, |all, &b| all & is_text_byte(b)))
        }
    }
}

/// Anything but the control characters that text does not use.
fn is_text_byte(byte: u8) -> bool {
    (byte >= 0x20) & (byte != 0x7f) | (0x07..=0x0d).contains(&byte) | (byte == 0x1b)
}
