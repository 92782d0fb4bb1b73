//! The containers that packages travel in: zip and tar, read in place.
//!
//! [`recognise`] tells the kind, [`Decompressor`] turns a compressed tar into a plain one, [`list`]
//! checks and lists the files, [`Package`] finds the manifest and the objects among them, and
//! [`Entry::open`] reads one file without the list. [`ZipWriter`] writes a zip to a stream.

mod code_page;
mod decompressor;
mod entry;
mod error;
mod limits;
mod listing;
mod messages;
mod name;
mod package;
mod source;
mod tar;
mod uri;
mod writer;
mod zip;

pub use decompressor::Decompressor;
pub use entry::{Entry, EntryReader};
pub use error::{Error, Refusal};
pub use listing::{Kind, list, recognise};
pub use package::{LayoutFault, Package};
pub use uri::UriFault;
pub use writer::{Compression, ZipWriter};
pub use zip::find_in_zip;
