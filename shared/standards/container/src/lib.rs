//! Reads the zip and tar containers of packages in place, and writes zips.
//!
//! [`recognise`] tells the kind, [`Decompressor`] turns a compressed tar into a plain one, [`list`]
//! checks and lists the files, [`Package`] finds the manifest and the objects among them, and
//! [`Entry::open`] reads one file without the list. [`ZipWriter`] writes a zip to a stream.
//!
//! # Example
//!
//! ```
//! use std::io::{Cursor, read_to_string};
//!
//! use chartrier_container::{Compression, ZipWriter, list};
//!
//! let mut writer = ZipWriter::new(Vec::new());
//! writer.add_file("Content/minutes.txt", Compression::Deflated, b"The council met.")?;
//! let zip = writer.finish()?;
//!
//! let strict = false;
//! let entries = list(Cursor::new(&zip), strict)?;
//! assert_eq!(entries[0].name, "Content/minutes.txt");
//! assert_eq!(read_to_string(entries[0].open(Cursor::new(&zip))?)?, "The council met.");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod attachments;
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

#[doc(hidden)]
pub use code_page::decode_cp850;
pub use decompressor::Decompressor;
pub use entry::{Entry, EntryReader};
pub use error::{Error, Refusal};
#[doc(hidden)]
pub use listing::list_with_folders;
pub use listing::{Kind, list, recognise};
#[doc(hidden)]
pub use name::is_system_file;
pub use package::{LayoutFault, Package};
pub use uri::UriFault;
pub use writer::{Compression, ZipWriter};
pub use zip::find_in_zip;
