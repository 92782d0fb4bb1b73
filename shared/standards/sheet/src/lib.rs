//! Reads a spreadsheet in the convention of Resip, in which each row describes a unit.
//!
//! [`Sheet::read`] gives each row's description, rules and file names, and [`Sheet::parents`] their
//! hierarchy. No file is opened: the caller finds the files that the rows name.
//!
//! # Example
//!
//! ```
//! use chartrier_sheet::{Options, Sheet};
//!
//! let file = "File;Content.Title;Management.AccessRule.Rule\n\
//!             harbour;Harbour works;ACC-25\n\
//!             harbour\\tender.pdf;;\n";
//! let sheet = Sheet::read(file.as_bytes(), Options::default()).unwrap();
//! assert_eq!(sheet.parents().unwrap(), [None, Some(0)]);
//!
//! let [works, tender] = &sheet.rows[..] else { panic!() };
//! assert_eq!(works.unit.content["Title"], "Harbour works");
//! assert_eq!(works.unit.management.categories.len(), 1);
//! assert_eq!(tender.path().unwrap(), "harbour/tender.pdf");
//! assert!(tender.unit.content.is_empty());
//! ```

mod columns;
mod describe;
mod field;
mod hierarchy;
mod messages;
mod objects;
mod sheet;
mod values;

pub use objects::{ObjectName, is_object_name, object_names};
pub use sheet::{Options, Sheet, SheetRow, normal_path};
