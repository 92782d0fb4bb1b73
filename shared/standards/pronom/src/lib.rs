//! File formats as PRONOM describes them, and their identification by content.
//!
//! A [`SignatureFile`] and a [`ContainerFile`], imported or built in, compile to an [`Identifier`].
//! Its [`Probe`] takes an object chunk by chunk, in bounded memory.

mod built_in;
mod compound;
mod file;
mod identifier;
mod matcher;
mod messages;
mod pattern;
mod probe;
mod text;

pub use file::{ContainerFile, FileKind, Format, SignatureFile, file_kind};
pub use identifier::{Basis, Identification, Identifier};
pub use probe::Probe;
