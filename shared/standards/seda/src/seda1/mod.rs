//! SEDA 1.0 and 0.2: converts a transfer to a SEDA 2 manifest, and writes its reply.
//!
//! The two versions differ mostly by their names, so one reader takes both.

mod content;
mod convert;
mod header;
mod message;
mod messages;
mod objects;
pub(crate) mod redact;
mod reply;
mod rules;

pub use convert::{Conversion, Located, Options};
pub use message::{Message, Root, Version};
pub use reply::{Reply, ReplyCode};
pub use rules::{Period, StandardRule};
