//! What a package may hold.

/// The most entries, folders included.
pub(crate) const MAX_ENTRIES: u64 = 5_000_000;
/// The longest name of an entry, in bytes.
pub(crate) const MAX_NAME_BYTES: usize = 4096;
/// The most bytes in all names together, which bounds the memory of a listing.
pub(crate) const MAX_ALL_NAMES_BYTES: u64 = 1 << 30;
/// The most levels in a name.
pub(crate) const MAX_DEPTH: usize = 128;
/// The largest extended header of a tar entry.
pub(crate) const MAX_TAR_EXTENSION_BYTES: u64 = 1 << 20;
/// Deflate cannot expand further, so an entry that claims more is forged.
pub(crate) const MAX_DEFLATE_RATIO: u64 = 1040;

/// Any package may expand to this size: bzip2 packs gigabytes of zeros into kilobytes.
const EXPANSION_ALLOWANCE: u64 = 8 << 30;
/// Past the allowance, how many times its own size a package may expand to.
const MAX_EXPANSION_RATIO: u64 = 1100;

pub(crate) fn max_expanded_size(packed_size: u64) -> u64 {
    packed_size.saturating_mul(MAX_EXPANSION_RATIO).max(EXPANSION_ALLOWANCE)
}
