//! The contract of [`Index`](crate::Index).
