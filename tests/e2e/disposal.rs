//! Tests of disposal.
