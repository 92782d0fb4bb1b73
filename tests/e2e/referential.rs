//! Tests of referential.
