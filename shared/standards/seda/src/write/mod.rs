//! Writes replies and packages, one unit or group at a time.

mod fit;
mod outcome;
mod output;
mod package;
mod reply;
mod trees;

pub use outcome::REPLY_OUTCOME_XSD;
pub(crate) use output::Output;
pub use package::{Message, PackageWriter, WriteError};
pub use reply::{Reply, ReplyCode, ReplyGroup, ReplyObject, ReplyUnit, ReplyWriter};
