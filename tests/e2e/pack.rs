//! `chartrier pack`.
