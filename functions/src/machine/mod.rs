//! The two sides of `infra/operation.asl.json`: the function that advances a run, and the lanes
//! that execute its batches.

mod advance;
mod failure;
mod lane;
#[cfg(test)]
mod simulation;
#[cfg(test)]
mod tests;

pub(crate) use advance::advance;
pub(crate) use failure::diagnostic;
pub(crate) use lane::{MOST_LANES, execute};
