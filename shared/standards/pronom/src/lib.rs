//! Identifies the format of a file from its content, with PRONOM signatures.
//!
//! A [`SignatureFile`] and a [`ContainerFile`], imported or built in, compile to an [`Identifier`].
//! Its [`Probe`] takes an object chunk by chunk, in bounded memory.
//!
//! # Example
//!
//! ```
//! use std::io::Cursor;
//!
//! use chartrier_pronom::{ContainerFile, Identifier, SignatureFile};
//!
//! let identifier = Identifier::new(&SignatureFile::built_in(), &ContainerFile::built_in());
//!
//! // The content decides, whatever the extension says.
//! let found = identifier.identify("report.txt", Cursor::new(b"%PDF-1.7\n\n%%EOF\n"))?;
//! assert_eq!(found.unwrap().format.puid, "fmt/276");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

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
