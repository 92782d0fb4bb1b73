//! Reads a table as people save it: delimited text in any usual encoding, or an .xlsx or .ods
//! workbook. Referentials, `pack` and collect all read their tables here.
//!
//! [`Table::read`] finds the header, and [`Table::rows`] gives the rows below it. What it had to
//! guess or to leave out is in [`Table::warnings`].
//!
//! # Example
//!
//! ```
//! use chartrier_table::{Table, Tolerance};
//!
//! let file = b"Boxes of 2019\r\nCode;Title\r\nW12;\"D\xe9c\xe8s; naissances\"\r\n";
//! let table = Table::read(file, Tolerance::Lenient, |cells| cells.iter().any(|c| c == "Code"))?;
//! assert_eq!(table.header.cells, ["Code", "Title"]);
//!
//! let rows = table.rows().collect::<Result<Vec<_>, _>>()?;
//! assert_eq!((rows[0].line, rows[0].cell(1)), (3, "Décès; naissances"));
//! let warnings: Vec<_> = table.warnings.iter().map(|warning| &warning.code).collect();
//! assert_eq!(warnings, ["ENCODING_ASSUMED", "ROW_ABOVE_HEADER"]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod code_page;
mod delimited;
mod messages;
mod table;
mod text;
mod workbook;

pub use code_page::decode_name;
pub use table::{Row, Table, Tolerance, Unreadable};
pub use text::{decode, fold};

pub use workbook::is_workbook;
