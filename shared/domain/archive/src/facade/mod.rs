//! What programs can ask of an archive. Each method hands over to the capability that does the work.

mod proof;
