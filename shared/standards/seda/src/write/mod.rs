//! Writes replies and packages, one unit or group at a time.

mod authorization;
mod fit;
mod outcome;
mod output;
mod package;
mod reply;
mod trees;

pub use authorization::{Authorization, AuthorizationMessage, AuthorizationReply};
pub use outcome::REPLY_OUTCOME_XSD;
pub(crate) use output::Output;
pub use package::{Message, PackageWriter, WriteError};
pub use reply::{Reply, ReplyCode, ReplyGroup, ReplyObject, ReplyUnit, ReplyWriter};
