//! The limits that `docs/profiles.md` states.

/// The size of a profile, a scheme or a list of fields.
pub const MAX_PROFILE_BYTES: usize = 4 << 20;
/// The nesting of an XML profile's own elements, references followed.
pub(crate) const MAX_PROFILE_DEPTH: usize = 256;
/// The patterns or subschemas of a profile, once its references are expanded.
pub(crate) const MAX_EXPANDED_SIZE: u64 = 1_000_000;
/// The named definitions of an XML profile.
pub(crate) const MAX_DEFINITIONS: usize = 5_000;
/// The nesting of objects and lists in a JSON Schema, references followed.
pub(crate) const MAX_SCHEMA_DEPTH: usize = 100;
/// The nesting of custom fields.
pub(crate) const MAX_FIELD_DEPTH: usize = 24;
/// The nesting of a draft's tree, which must fit in what a JSON reader accepts.
pub(crate) const MAX_DRAFT_DEPTH: usize = 60;
/// The distinct elements or fields that a profile is inferred from, and the elements of a sample.
pub(crate) const MAX_DRAFT_NODES: usize = 20_000;
/// The nesting of a manifest's elements.
pub(crate) const MAX_MANIFEST_DEPTH: usize = 2_048;
/// One tag or run of text in a manifest.
pub(crate) const MAX_TEXT_BYTES: usize = 128 << 20;
/// The steps that RELAX NG matching may take at first, and what each element adds to them.
pub(crate) const MATCHING_STEPS: u64 = 5_000_000;
pub(crate) const MATCHING_STEPS_PER_ELEMENT: u64 = 50_000;
/// The states that RELAX NG matching may hold.
pub(crate) const MAX_MATCHING_STATES: usize = 1_000_000;
/// The findings that one validation reports.
pub(crate) const MAX_FINDINGS: usize = 100;
/// The memory of one compiled pattern with large counts, and the sets of characters that it names.
pub(crate) const MAX_PATTERN_BYTES: usize = 32 << 20;
pub(crate) const MAX_PATTERN_CLASSES: usize = 256;
