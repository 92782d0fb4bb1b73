//! What a manifest may not exceed. Each limit lies far above real use.

/// Units inside units.
pub const MAX_UNIT_DEPTH: usize = 1_000;

/// Elements inside elements, counted from the nearest unit or object.
pub const MAX_ELEMENT_DEPTH: usize = 32;

/// One text, tag or comment. An inline `Attachment` is one text.
pub const MAX_TEXT_BYTES: usize = 64 << 20;

/// What is held at one time: the header, and the open units and objects without their child units.
pub const MAX_OPEN_BYTES: usize = 128 << 20;

/// What an element or an attribute counts for in [`MAX_OPEN_BYTES`], besides its text.
pub const ELEMENT_BYTES: usize = 256;

/// Attributes of one element, and namespace prefixes in force at one time.
pub const MAX_ATTRIBUTES: usize = 128;

/// The name of an element or an attribute, or a namespace.
pub const MAX_NAME_BYTES: usize = 1_000;

/// Faults reported for one manifest. One more finding says how many were left out.
pub const MAX_FINDINGS: usize = 500;

/// A SEDA 1 message, which is held whole. It is counted like [`MAX_OPEN_BYTES`].
pub(crate) const MAX_SEDA1_BYTES: usize = 256 << 20;

/// Elements inside elements in a SEDA 1 message, from its root.
pub(crate) const MAX_SEDA1_DEPTH: usize = 200;
