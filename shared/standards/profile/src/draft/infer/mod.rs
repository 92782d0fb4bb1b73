//! Drafts the profile that a manifest meets: what is always there is required, what repeats is
//! repeatable, and values are left free.

mod archive;
mod order;
mod unit;

pub(super) use archive::archive;
pub(super) use unit::unit;
