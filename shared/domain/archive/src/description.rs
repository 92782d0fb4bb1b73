//! Description schemes: the fields of units, and the hooks that a scheme in code can have.

#[doc(inline)]
pub use chartrier_holdings::description::{
    Cardinality, Choice, DescriptionScheme, Field, FieldType, Row, Settings,
};

#[doc(hidden)]
pub use chartrier_holdings::description::seda_label;
